"""poussins 0.4.1, from PyPI. docs/found.md has the command."""

from lemmafuzz_client import Constructors, serve
from poussins.ast import EApp, ELam, EPi, EVar
from poussins.ast.ops import sort
from poussins.errors import KernelTypeError
from poussins.kernel.typecheck import check_type, infer_type


def check(context: list[tuple[str, object]], term: object, expected: object) -> bool:
    for part in (term, expected):  # `check_type` trusts the type, and hides its reasons
        infer_type(part, dict(context), {})
    return bool(check_type(term, expected, dict(context), {}))


terms = Constructors(lambda name: sort(int(name[4:])), lambda name, _: EVar(name), EApp, ELam, EPi)
serve(terms, check=check, rejects=KernelTypeError, features=["cumulative", "partial-eta"])
