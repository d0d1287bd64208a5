"""A type checker with named variables, for any functional pure type system. Edit it into yours.

lemmafuzz client python > lemmafuzz_client.py
lemmafuzz client python --starter > kernel.py
lemmafuzz run --kernel-cmd 'python3 kernel.py'
"""

from itertools import count
from typing import Any

from lemmafuzz_client import NAMED, App, IllTyped, Lam, Let, Pi, Sort, Term, Var, serve

Context = dict[str, Term]
axioms: dict[str, str] = {}
rules: dict[tuple[str, str], str] = {}
fresh_names = (f"#{number}" for number in count())


def hello(system: dict[str, Any]) -> None:
    global axioms, rules
    axioms = dict(system["axioms"])
    rules = {(domain, body): sort for domain, body, sort in system["rules"]}
    if "functional" not in system["classes"]:
        raise SystemExit("this kernel needs a functional system")


def substitute(term: Term, values: dict[str, Term]) -> Term:
    """Replaces free variables. Every binder gets a fresh name, so none captures."""
    match term:
        case Var(name):
            return values.get(name, term)
        case App(function, argument):
            return App(substitute(function, values), substitute(argument, values))
        case Lam(name, domain, body) | Pi(name, domain, body):
            fresh = next(fresh_names)
            body = substitute(body, {**values, name: Var(fresh)})
            return type(term)(fresh, substitute(domain, values), body)
        case Let(name, annotation, value, body):
            fresh = next(fresh_names)
            body = substitute(body, {**values, name: Var(fresh)})
            annotation = annotation and substitute(annotation, values)
            return Let(fresh, annotation, substitute(value, values), body)
    return term


def head_normal(term: Term) -> Term:
    match term:
        case Let(name, _, value, body):
            return head_normal(substitute(body, {name: value}))
        case App(function, argument):
            function = head_normal(function)
            if isinstance(function, Lam):
                return head_normal(substitute(function.body, {function.name: argument}))
            return App(function, argument)
    return term


def convertible(left: Term, right: Term) -> bool:
    match head_normal(left), head_normal(right):
        case App() as one, App() as other:
            same_head = convertible(one.function, other.function)
            return same_head and convertible(one.argument, other.argument)
        case (Lam() | Pi() as first, Lam() | Pi() as second) if type(first) is type(second):
            variable = Var(next(fresh_names))
            bodies = (substitute(it.body, {it.name: variable}) for it in (first, second))
            return convertible(first.domain, second.domain) and convertible(*bodies)
        case heads:
            return heads[0] == heads[1]


def infer(context: Context, term: Term) -> Term:
    match term:
        case Sort(name) if name in axioms:
            return Sort(axioms[name])
        case Var(name):
            return context[name]
        case Lam(name, domain, body) | Pi(name, domain, body):
            # With its own name, the variable could hide one that a type in the context mentions.
            fresh, domain_sort = next(fresh_names), sort_of(context, domain)
            inside, body = {**context, fresh: domain}, substitute(body, {name: Var(fresh)})
            if isinstance(term, Lam):
                product = Pi(fresh, domain, infer(inside, body))
                sort_of(context, product)
                return product
            if sort := rules.get((domain_sort, sort_of(inside, body))):
                return Sort(sort)
        case App(function, argument):
            expected = head_normal(infer(context, function))
            if isinstance(expected, Pi):
                check(context, argument, expected.domain)
                return substitute(expected.body, {expected.name: argument})
        case Let(name, annotation, value, body):
            check(context, value, annotation or infer(context, value))
            return infer(context, substitute(body, {name: value}))
    raise IllTyped(f"no rule applies to this {type(term).__name__}")


def sort_of(context: Context, term: Term) -> str:
    sort = head_normal(infer(context, term))
    if not isinstance(sort, Sort):
        raise IllTyped("not a type")
    return sort.name


def check(context: Context, term: Term, expected: Term) -> None:
    if not isinstance(expected, Sort):
        sort_of(context, expected)
    if not convertible(infer(context, term), expected):
        raise IllTyped("the types differ")


serve(
    NAMED,
    hello=hello,
    check=lambda context, term, expected: check(dict(context), term, expected),
    infer=lambda context, term: infer(dict(context), term),
    convertible=lambda _, left, right: convertible(left, right),
)
