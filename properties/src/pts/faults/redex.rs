//! An evaluator with named variables, and five faults of the model stlc-sub in the Redex benchmark.

use super::simple::{Evaluator, Simple};
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
    NeverReplaced,
    RenamesBackwards,
    OperandsExchanged,
    FreshNameCaptures,
    AllReplaced,
}

type Term = Simple<Name>;

/// Whether the name occurs anywhere, bound or free.
fn occurs(term: &Term, name: &Name) -> bool {
    match term {
        Simple::Var(found) => found == name,
        Simple::Lam(bound, _, body) => bound == name || occurs(body, name),
        Simple::App(function, argument) => occurs(function, name) || occurs(argument, name),
        Simple::Constant(_) => false,
    }
}

fn rename(term: &Term, old: &Name, new: &Name) -> Term {
    let swap = |name: &Name| if name == old { new.clone() } else { name.clone() };
    match term {
        Simple::Var(name) => Simple::Var(swap(name)),
        Simple::Lam(name, ty, body) => Simple::lam(&swap(name), ty, rename(body, old, new)),
        Simple::App(function, argument) => {
            Simple::app(rename(function, old, new), rename(argument, old, new))
        }
        Simple::Constant(_) => term.clone(),
    }
}

/// The evaluator, with these mistakes.
#[derive(Clone, Copy)]
pub(super) struct Redex(pub Switches<Mistake>);

impl Redex {
    fn substitute(self, term: &Term, target: &Name, value: &Term) -> Term {
        match term {
            Simple::Var(_) if self.0.has(Mistake::AllReplaced) => value.clone(),
            Simple::Var(name) if name == target && !self.0.has(Mistake::NeverReplaced) => {
                value.clone()
            }
            Simple::Lam(name, ty, body) if name != target => {
                let taken = |fresh: &Name| {
                    fresh == target
                        || fresh == name
                        || occurs(body, fresh)
                        || (!self.0.has(Mistake::FreshNameCaptures) && occurs(value, fresh))
                };
                // As Redex does: the name without its digits, and then the first number that is free.
                let stem =
                    Name::from(name.as_str().trim_end_matches(|last: char| last.is_ascii_digit()));
                let fresh = (1..)
                    .map(|number| stem.numbered(number))
                    .find(|fresh| !taken(fresh))
                    .unwrap_or(stem);
                let body = if self.0.has(Mistake::RenamesBackwards) {
                    rename(body, &fresh, name)
                } else {
                    rename(body, name, &fresh)
                };
                Simple::lam(&fresh, ty, self.substitute(&body, target, value))
            }
            Simple::App(function, argument) => {
                let (function, argument) = (
                    self.substitute(function, target, value),
                    self.substitute(argument, target, value),
                );
                if self.0.has(Mistake::OperandsExchanged) {
                    Simple::app(argument, function)
                } else {
                    Simple::app(function, argument)
                }
            }
            _ => term.clone(),
        }
    }
}

impl Evaluator for Redex {
    type Variable = Name;

    fn variable(index: u32, binders: &[Name]) -> Name {
        binders[binders.len() - 1 - index as usize].clone()
    }

    fn index(variable: &Name, binders: &[Name]) -> Option<u32> {
        binders.iter().rev().position(|name| name == variable).map(|index| index as u32)
    }

    fn beta(self, name: &Name, body: &Term, argument: &Term) -> Term {
        self.substitute(body, name, argument)
    }
}
