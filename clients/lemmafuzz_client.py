"""The kernel protocol of lemmafuzz, for Python 3.10 or later. Save it as lemmafuzz_client.py.

Give `serve` a constructor for each form of term, and your checker:

    terms = Constructors(sort=Sort, var=lambda name, index: Var(name), app=App, lam=Lam, pi=Pi)
    serve(terms, check=check, rejects=MyTypeError)

Then run `lemmafuzz run --kernel-cmd 'python3 kernel.py'`.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

T = TypeVar("T")
Json = Any


@dataclass(frozen=True)
class Sort:
    name: str


@dataclass(frozen=True)
class Var:
    name: str


@dataclass(frozen=True)
class App:
    function: Term
    argument: Term


@dataclass(frozen=True)
class Lam:
    name: str
    domain: Term  # None for a kernel that declares `bidirectional`
    body: Term


@dataclass(frozen=True)
class Pi:
    name: str
    domain: Term
    body: Term


@dataclass(frozen=True)
class Let:
    name: str
    annotation: Term | None
    value: Term
    body: Term


@dataclass(frozen=True)
class Ann:
    term: Term
    type: Term


Term = Sort | Var | App | Lam | Pi | Let | Ann


class IllTyped(Exception):
    """The judgment is not derivable."""


@dataclass(frozen=True)
class Constructors(Generic[T]):
    """How to build the kernel's own terms. The arguments are the fields of the classes above.

    `var` gets the name and the de Bruijn index, and either is enough. A kernel with no `let` is
    sent none. Only one that declares `bidirectional` meets `ann`, and has no answer without it.
    """

    sort: Callable[[str], T]
    var: Callable[[str, int], T]
    app: Callable[[T, T], T]
    lam: Callable[[str, T, T], T]
    pi: Callable[[str, T, T], T]
    let: Callable[[str, T | None, T, T], T] | None = None
    ann: Callable[[T, T], T] | None = None


NAMED: Constructors[Term] = Constructors(Sort, lambda name, _: Var(name), App, Lam, Pi, Let, Ann)


def build(terms: Constructors[T], term: Json, scope: list[str]) -> T:
    """The kernel's term for one of the protocol. The scope is outermost first."""

    def part(inner: Json, *bound: str) -> Json:
        return None if inner is None else build(terms, inner, [*scope, *bound])

    match term:
        case ["sort", name]:
            return terms.sort(name)
        case ["var", name, index]:
            return terms.var(scope[-1 - index] if index < len(scope) else name, index)
        case ["app", function, argument]:
            return terms.app(part(function), part(argument))
        case ["lam", name, domain, body]:
            return terms.lam(name, part(domain), part(body, name))
        case ["pi", name, domain, body]:
            return terms.pi(name, part(domain), part(body, name))
        case ["let", name, annotation, value, body] if terms.let:
            return terms.let(name, part(annotation), part(value), part(body, name))
        case ["ann", inner, annotation] if terms.ann:
            return terms.ann(part(inner), part(annotation))
    raise NotImplementedError(f"Constructors has no `{term[0]}`")


def to_json(term: Term, scope: list[str]) -> Json:
    """The protocol's term for a named one. The scope is outermost first."""

    def part(inner: Term | None, *bound: str) -> Json:
        return None if inner is None else to_json(inner, [*scope, *bound])

    match term:
        case Sort(name):
            return ["sort", name]
        case Var(name):
            # An unbound name is the kernel's mistake, which an index past the scope shows.
            return ["var", name, [*reversed(scope), name].index(name)]
        case App(function, argument):
            return ["app", part(function), part(argument)]
        case Lam(name, domain, body):
            return ["lam", name, part(domain), part(body, name)]
        case Pi(name, domain, body):
            return ["pi", name, part(domain), part(body, name)]
        case Let(name, annotation, value, body):
            return ["let", name, part(annotation), part(value), part(body, name)]
        case Ann(inner, annotation):
            return ["ann", part(inner), part(annotation)]
    raise TypeError(f"the result must be a term of lemmafuzz_client, and is {term!r}")


def distinct_names(request: Json) -> list[str]:
    """The names of the context, with any that repeats replaced, so that a dict can hold them."""
    names: list[str] = []
    for name, _ in request["context"]:
        fresh, number = name, 0
        while fresh in names or (number > 0 and fresh in request["text"]):
            number += 1
            fresh = f"v{number}"
        names.append(fresh)
    return names


def serve_requests(answer: Callable[[Json], Json]) -> None:
    """Answers each request as it is, in any calculus. What is printed goes to standard error."""
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin.buffer:
        print(json.dumps(answer(json.loads(line))), file=replies, flush=True)


def serve(
    terms: Constructors[T],
    *,
    check: Callable[[list[tuple[str, T]], T, T], bool | None] | None = None,
    infer: Callable[[list[tuple[str, T]], T], Term] | None = None,
    normalize: Callable[[list[tuple[str, T]], T], Term] | None = None,
    convertible: Callable[[list[tuple[str, T]], T, T], bool] | None = None,
    hello: Callable[[Json], None] = lambda system: None,
    rejects: type[Exception] | tuple[type[Exception], ...] = IllTyped,
    features: Iterable[str] = (),
) -> None:
    """Serves a kernel for a pure type system. One of `check` and `infer` is enough.

    Each operation gets the context first, as pairs of a name and a type, outermost first. `check`
    then gets a term and a type, which may itself be ill typed or a top sort. `infer` and
    `normalize` return the named terms of this module. `hello` is told the sorts, axioms and rules.

    An operation rejects by returning False or by raising one of `rejects`. It has no answer if
    it raises RecursionError or NotImplementedError, and any other exception is a crash.
    """
    operations: dict[str, Callable[..., Any] | None] = {
        "check": check,
        "infer": infer,
        "normalize": normalize,
        "convertible": convertible,
    }
    given = {name: operation for name, operation in operations.items() if operation}
    declared = [*features, *(["let"] if terms.let else [])]

    def answer(request: Json) -> Json:
        if request["op"] == "hello":
            hello(request["system"])
            return {"name": sys.argv[0], "ops": list(given), "features": declared}
        names = distinct_names(request)
        fields = [request[field] for field in ("term", "type", "other") if field in request]
        try:
            entries = enumerate(request["context"])
            context = [(names[at], build(terms, entry[1], names[:at])) for at, entry in entries]
            result = given[request["op"]](context, *(build(terms, it, names) for it in fields))
        except (RecursionError, NotImplementedError):
            return {"verdict": "unknown"}
        except rejects as error:
            return {"verdict": "reject", "message": str(error) or type(error).__name__}
        if result is False:
            return {"verdict": "reject"}
        field = {"infer": "type", "normalize": "term"}.get(request["op"])
        return {"verdict": "accept", **({field: to_json(result, names)} if field else {})}

    serve_requests(answer)
