//! An evaluator with de Bruijn indices, and the ten faults of the Etna benchmark's simply typed calculus.

use super::simple::{Evaluator, Simple};
use lemmafuzz_campaign::Switches;
use lemmafuzz_syntax::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mistake {
    ShiftNone,
    ShiftAll,
    ShiftOffByOne,
    ShiftCutoffNotRaised,
    SubstituteAll,
    SubstituteNone,
    SubstituteNotLifted,
    SubstituteIndexNotRaised,
    BetaNoShifts,
    BetaNoShiftBack,
}

type Term = Simple<i32>;

/// The evaluator, with these mistakes.
#[derive(Clone, Copy)]
pub(super) struct Etna(pub Switches<Mistake>);

impl Etna {
    fn shift(self, term: &Term, by: i32, cutoff: i32) -> Term {
        match term {
            Simple::Var(index) => {
                let first = cutoff + i32::from(self.0.has(Mistake::ShiftOffByOne));
                let moves = !self.0.has(Mistake::ShiftNone)
                    && (*index >= first || self.0.has(Mistake::ShiftAll));
                Simple::Var(if moves { index + by } else { *index })
            }
            Simple::Lam(name, ty, body) => Simple::lam(
                name,
                ty,
                self.shift(
                    body,
                    by,
                    cutoff + i32::from(!self.0.has(Mistake::ShiftCutoffNotRaised)),
                ),
            ),
            Simple::App(function, argument) => {
                Simple::app(self.shift(function, by, cutoff), self.shift(argument, by, cutoff))
            }
            Simple::Constant(_) => term.clone(),
        }
    }

    fn substitute(self, term: &Term, target: i32, value: &Term) -> Term {
        match term {
            Simple::Var(_) if self.0.has(Mistake::SubstituteAll) => value.clone(),
            Simple::Var(index) if *index == target && !self.0.has(Mistake::SubstituteNone) => {
                value.clone()
            }
            Simple::Lam(name, ty, body) => {
                let value = if self.0.has(Mistake::SubstituteNotLifted) {
                    value.clone()
                } else {
                    self.shift(value, 1, 0)
                };
                Simple::lam(
                    name,
                    ty,
                    self.substitute(
                        body,
                        target + i32::from(!self.0.has(Mistake::SubstituteIndexNotRaised)),
                        &value,
                    ),
                )
            }
            Simple::App(function, argument) => Simple::app(
                self.substitute(function, target, value),
                self.substitute(argument, target, value),
            ),
            _ => term.clone(),
        }
    }
}

impl Evaluator for Etna {
    type Variable = i32;

    fn variable(index: u32, _: &[Name]) -> i32 {
        index as i32
    }

    fn index(variable: &i32, binders: &[Name]) -> Option<u32> {
        u32::try_from(*variable).ok().filter(|&index| (index as usize) < binders.len())
    }

    fn beta(self, _: &Name, body: &Term, argument: &Term) -> Term {
        if self.0.has(Mistake::BetaNoShifts) {
            return self.substitute(body, 0, argument);
        }
        let substituted = self.substitute(body, 0, &self.shift(argument, 1, 0));
        if self.0.has(Mistake::BetaNoShiftBack) {
            substituted
        } else {
            self.shift(&substituted, -1, 0)
        }
    }
}
