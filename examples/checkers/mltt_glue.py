"""mltt-resolver 0.1.0.0.2, from PyPI. It ignores a λ's domain. docs/found.md has the command."""

from lemmafuzz_client import Constructors, serve
from mltt.core import checker
from mltt.syntax import App, Lambda, Pi, Universe, Var


def check(context: list[tuple[str, object]], term: object, expected: object) -> bool:
    kernel = checker.TypeChecker()
    kernel.context.vars = dict(context)
    return bool(kernel.check(term, expected))


terms = Constructors(lambda it: Universe(int(it[4:])), lambda name, _: Var(name), App, Lambda, Pi)
serve(terms, check=check, rejects=checker.TypeError, features=["bidirectional", "cumulative"])
