// A type checker with named variables, for any functional pure type system. Edit it into yours.
//
//     lemmafuzz client javascript > lemmafuzz_client.cjs
//     lemmafuzz client javascript --starter > kernel.cjs
//     lemmafuzz run --kernel-cmd 'node kernel.cjs'
"use strict";

const { IllTyped, named, serve } = require("./lemmafuzz_client.cjs");

/**
 * @typedef {import("./lemmafuzz_client.cjs").Term} Term
 * @typedef {Map<string, Term>} Bindings
 */

/** @type {Map<string, string>} */
let axioms = new Map();
/** @type {string[][]} */
let rules = [];
let freshNames = 0;

const freshName = () => `#${freshNames++}`;

/**
 * Replaces free variables. Every binder gets a fresh name, so none captures.
 * @type {(term: Term, values: Bindings) => Term}
 */
function substitute(term, values) {
  /** @type {(inner: Term) => Term} */
  const part = (inner) => substitute(inner, values);
  if (term.kind === "var") return values.get(term.name) ?? term;
  if (term.kind === "app") return named.app(part(term.callee), part(term.argument));
  if (!("body" in term)) return term;
  const name = freshName();
  const body = substitute(term.body, new Map(values).set(term.name, named.var(name, 0)));
  if (term.kind !== "let") return { kind: term.kind, name, domain: part(term.domain), body };
  return named.let(name, term.annotation && part(term.annotation), part(term.value), body);
}

/** @type {(binder: {name: string, body: Term}, value: Term) => Term} */
const instantiate = ({ name, body }, value) => substitute(body, new Map([[name, value]]));

/** @type {(term: Term) => Term} */
function headNormal(term) {
  if (term.kind === "let") return headNormal(instantiate(term, term.value));
  if (term.kind !== "app") return term;
  const callee = headNormal(term.callee);
  return callee.kind === "lam" ? headNormal(instantiate(callee, term.argument)) : named.app(callee, term.argument);
}

/** @type {(left: Term, right: Term) => boolean} */
function convertible(left, right) {
  const [one, other] = [headNormal(left), headNormal(right)];
  if (one.kind !== other.kind) return false;
  if (one.kind === "app" && other.kind === "app") {
    return convertible(one.callee, other.callee) && convertible(one.argument, other.argument);
  }
  if ("domain" in one && "domain" in other) {
    const variable = named.var(freshName(), 0);
    return convertible(one.domain, other.domain) && convertible(instantiate(one, variable), instantiate(other, variable));
  }
  return "name" in one && "name" in other && one.name === other.name;
}

/** @type {(context: Bindings, term: Term) => Term} */
function infer(context, term) {
  switch (term.kind) {
    case "sort":
      return named.sort(axioms.get(term.name) ?? reject("this sort has no type"));
    case "var":
      return context.get(term.name) ?? reject("unbound variable");
    case "lam":
    case "pi": {
      // With its own name, the variable could hide one that a type in the context mentions.
      const [name, domainSort] = [freshName(), sortOf(context, term.domain)];
      const [inside, body] = [new Map(context).set(name, term.domain), instantiate(term, named.var(name, 0))];
      if (term.kind === "lam") {
        const product = named.pi(name, term.domain, infer(inside, body));
        sortOf(context, product);
        return product;
      }
      const bodySort = sortOf(inside, body);
      const rule = rules.find(([from, to]) => from === domainSort && to === bodySort);
      return named.sort(rule?.[2] ?? reject("no rule applies to this product"));
    }
    case "app": {
      const product = headNormal(infer(context, term.callee));
      if (product.kind !== "pi") return reject("not a function");
      check(context, term.argument, product.domain);
      return instantiate(product, term.argument);
    }
    case "let":
      check(context, term.value, term.annotation ?? infer(context, term.value));
      return infer(context, instantiate(term, term.value));
    default:
      return reject("no rule applies to this term");
  }
}

/** @type {(context: Bindings, term: Term) => string} */
function sortOf(context, term) {
  const sort = headNormal(infer(context, term));
  return sort.kind === "sort" ? sort.name : reject("not a type");
}

/** @type {(context: Bindings, term: Term, expected: Term) => void} */
function check(context, term, expected) {
  if (expected.kind !== "sort") sortOf(context, expected);
  if (!convertible(infer(context, term), expected)) reject("the types differ");
}

/** @type {(reason: string) => never} */
function reject(reason) {
  throw new IllTyped(reason);
}

serve(named, {
  hello(system) {
    if (!system.classes.includes("functional")) throw new Error("this kernel needs a functional system");
    [axioms, rules] = [new Map(system.axioms), system.rules];
  },
  check: (context, term, expected) => check(new Map(context), term, expected),
  infer: (context, term) => infer(new Map(context), term),
  convertible: (_, left, right) => convertible(left, right),
});
