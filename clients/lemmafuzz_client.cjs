// The kernel protocol of lemmafuzz, for Node 18 or later. Save it as lemmafuzz_client.cjs, and `require` or `import` it.
//
// Give `serve` a constructor for each form of term, and your checker:
//
//     const terms = { sort: Sort, var: (name, index) => Var(name), app: App, lam: Lam, pi: Pi };
//     serve(terms, { check, rejects: (error) => error instanceof MyTypeError });
//
// Then run `lemmafuzz run --kernel-cmd 'node kernel.cjs'`.
"use strict";

const readline = require("node:readline");

/**
 * @typedef {{kind: "sort", name: string}} Sort
 * @typedef {{kind: "var", name: string}} Var
 * @typedef {{kind: "app", callee: Term, argument: Term}} App
 * @typedef {{kind: "lam" | "pi", name: string, domain: Term, body: Term}} Binder
 *   The domain of a λ is null for a kernel that declares `bidirectional`.
 * @typedef {{kind: "let", name: string, annotation: Term | null, value: Term, body: Term}} Let
 * @typedef {{kind: "ann", term: Term, type: Term}} Ann
 * @typedef {Sort | Var | App | Binder | Let | Ann} Term
 * @typedef {{name: string, sorts: string[], axioms: [string, string][], rules: string[][], classes: string[]}} System
 */

/**
 * How to build the kernel's own terms. `var` gets the name and the de Bruijn index, and either is enough. A kernel with no
 * `let` is sent none. Only one that declares `bidirectional` meets `ann`, and has no answer without it.
 * @template T
 * @typedef {object} Constructors
 * @property {(name: string) => T} sort
 * @property {(name: string, index: number) => T} var
 * @property {(callee: T, argument: T) => T} app
 * @property {(name: string, domain: T, body: T) => T} lam
 * @property {(name: string, domain: T, body: T) => T} pi
 * @property {(name: string, annotation: T | null, value: T, body: T) => T} [let]
 * @property {(term: T, type: T) => T} [ann]
 */

/**
 * A kernel for a pure type system. One of `check` and `infer` is enough, and any operation may return a promise.
 *
 * The context is pairs of a name and a type, outermost first. The type of a `check` may itself be ill typed, or a top sort.
 * An operation rejects by returning false, or by throwing what `rejects` is true of: by default, an IllTyped. It has no
 * answer if it throws NoAnswer or overflows the stack, and any other exception is a crash.
 * @template T
 * @typedef {object} Kernel
 * @property {(context: [string, T][], term: T, type: T) => unknown} [check]
 * @property {(context: [string, T][], term: T) => Term | Promise<Term>} [infer]
 * @property {(context: [string, T][], term: T) => Term | Promise<Term>} [normalize]
 * @property {(context: [string, T][], left: T, right: T) => boolean | Promise<boolean>} [convertible]
 * @property {(system: System) => void} [hello]
 * @property {(error: any) => boolean} [rejects]
 * @property {string[]} [features]
 */

/** The judgment is not derivable. */
class IllTyped extends Error {}

/** The kernel cannot decide it. */
class NoAnswer extends Error {}

/** @type {Required<Constructors<Term>>} */
const named = {
  sort: (name) => ({ kind: "sort", name }),
  var: (name) => ({ kind: "var", name }),
  app: (callee, argument) => ({ kind: "app", callee, argument }),
  lam: (name, domain, body) => ({ kind: "lam", name, domain, body }),
  pi: (name, domain, body) => ({ kind: "pi", name, domain, body }),
  let: (name, annotation, value, body) => ({ kind: "let", name, annotation, value, body }),
  ann: (term, type) => ({ kind: "ann", term, type }),
};

const OPERATIONS = /** @type {const} */ (["check", "infer", "normalize", "convertible"]);

/**
 * The kernel's term for one of the protocol. The scope is outermost first.
 * @template T
 * @param {Constructors<T>} terms
 * @param {any[]} term
 * @param {string[]} scope
 * @returns {T}
 */
function build(terms, [tag, first, second, third, fourth], scope) {
  /** @type {(inner: any, ...bound: string[]) => T} */
  const part = (inner, ...bound) => inner && build(terms, inner, [...scope, ...bound]);
  if (tag === "sort") return terms.sort(first);
  if (tag === "var") return terms.var(scope.at(-1 - second) ?? first, second);
  if (tag === "app") return terms.app(part(first), part(second));
  if (tag === "lam") return terms.lam(first, part(second), part(third, first));
  if (tag === "pi") return terms.pi(first, part(second), part(third, first));
  if (tag === "let" && terms.let) return terms.let(first, part(second), part(third), part(fourth, first));
  if (tag === "ann" && terms.ann) return terms.ann(part(first), part(second));
  throw new NoAnswer(`the constructors have no \`${tag}\``);
}

/**
 * The protocol's term for a named one. The scope is outermost first.
 * @param {Term} term
 * @param {string[]} scope
 * @returns {unknown[]}
 */
function toJson(term, scope) {
  /** @type {(inner: Term | null, ...bound: string[]) => unknown} */
  const part = (inner, ...bound) => inner && toJson(inner, [...scope, ...bound]);
  switch (term?.kind) {
    case "sort":
      return ["sort", term.name];
    case "var":
      // A name that nothing binds is the kernel's mistake, which an index past the scope shows.
      return ["var", term.name, scope.length - 1 - scope.lastIndexOf(term.name)];
    case "app":
      return ["app", part(term.callee), part(term.argument)];
    case "lam":
    case "pi":
      return [term.kind, term.name, part(term.domain), part(term.body, term.name)];
    case "let":
      return ["let", term.name, part(term.annotation), part(term.value), part(term.body, term.name)];
    case "ann":
      return ["ann", part(term.term), part(term.type)];
    default:
      throw new TypeError(`the result must be a term of lemmafuzz_client, and is ${JSON.stringify(term)}`);
  }
}

/**
 * The names of the context, with any that repeats replaced, so that a Map can hold them.
 * @param {{context: [string, unknown][], text: string}} request
 */
function distinctNames({ context, text }) {
  /** @type {string[]} */
  const names = [];
  for (const [name] of context) {
    let [fresh, number] = [name, 0];
    while (names.includes(fresh) || (number > 0 && text.includes(fresh))) fresh = `v${++number}`;
    names.push(fresh);
  }
  return names;
}

/**
 * Answers each request as it is, in any calculus. Whatever is logged goes to standard error.
 * @param {(request: any) => unknown} answer
 */
async function serveRequests(answer) {
  const reply = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  for await (const line of readline.createInterface({ input: process.stdin })) {
    reply(`${JSON.stringify(await answer(JSON.parse(line)))}\n`);
  }
}

/**
 * Serves a kernel for a pure type system.
 * @template T
 * @param {Constructors<T>} terms
 * @param {Kernel<T>} kernel
 */
function serve(terms, kernel) {
  const { rejects = (error) => error instanceof IllTyped, features = [] } = kernel;
  return serveRequests(async (request) => {
    if (request.op === "hello") {
      kernel.hello?.(request.system);
      const ops = OPERATIONS.filter((operation) => kernel[operation]);
      return { name: process.argv[1], ops, features: terms.let ? [...features, "let"] : features };
    }
    const names = distinctNames(request);
    const fields = [request.term, request.type, request.other].filter(Boolean);
    let result;
    try {
      const context = names.map((name, at) => [name, build(terms, request.context[at][1], names.slice(0, at))]);
      result = await /** @type {any} */ (kernel)[request.op](context, ...fields.map((it) => build(terms, it, names)));
    } catch (error) {
      const isOverflow = error instanceof RangeError && error.message.includes("call stack");
      if (isOverflow || error instanceof NoAnswer) return { verdict: "unknown" };
      if (!rejects(error)) throw error;
      const message = error instanceof Error ? error.message : JSON.stringify(error);
      return { verdict: "reject", message };
    }
    if (result === false) return { verdict: "reject" };
    if (request.op === "infer") return { verdict: "accept", type: toJson(result, names) };
    if (request.op === "normalize") return { verdict: "accept", term: toJson(result, names) };
    return { verdict: "accept" };
  });
}

module.exports = { IllTyped, NoAnswer, named, serve, serveRequests };
