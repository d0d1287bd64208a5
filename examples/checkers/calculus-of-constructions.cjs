// calculus-of-constructions 0.1.4, from npm. docs/found.md has the command.
const { serve } = require("../../clients/lemmafuzz_client.cjs");
const { App, For, Lam, Set, Var, type } = require("calculus-of-constructions/src/core.js");

const [lam, pi] = [Lam, For].map((binder) => (_name, domain, body) => binder(domain, body));
// It only infers the types of closed terms. So the claim is an argument of the identity, under the context.
const check = (context, term, expected) =>
  type(context.reduceRight((body, [, domain]) => Lam(domain, body), App(Lam(expected, Var(0)), term))) !== null;

serve({ sort: () => Set, var: (_name, index) => Var(index), app: App, lam, pi }, { check });
