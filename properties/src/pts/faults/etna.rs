//! An evaluator with de Bruijn indices, and the ten faults of the Etna benchmark's simply typed calculus.

use super::simple::{Evaluator, Simple};
use lemmafuzz_syntax::Name;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slip {
    None,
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

impl Slip {
    fn shift(self, term: &Term, by: i32, cutoff: i32) -> Term {
        match term {
            Simple::Var(index) => {
                let moves = match self {
                    Slip::ShiftNone => false,
                    Slip::ShiftAll => true,
                    Slip::ShiftOffByOne => *index > cutoff,
                    _ => *index >= cutoff,
                };
                Simple::Var(if moves { index + by } else { *index })
            }
            Simple::Lam(name, ty, body) => Simple::lam(
                name,
                ty,
                self.shift(body, by, cutoff + i32::from(self != Slip::ShiftCutoffNotRaised)),
            ),
            Simple::App(function, argument) => {
                Simple::app(self.shift(function, by, cutoff), self.shift(argument, by, cutoff))
            }
            Simple::Constant(_) => term.clone(),
        }
    }

    fn substitute(self, term: &Term, target: i32, value: &Term) -> Term {
        match term {
            Simple::Var(_) if self == Slip::SubstituteAll => value.clone(),
            Simple::Var(index) if *index == target && self != Slip::SubstituteNone => value.clone(),
            Simple::Lam(name, ty, body) => {
                let value = if self == Slip::SubstituteNotLifted {
                    value.clone()
                } else {
                    self.shift(value, 1, 0)
                };
                Simple::lam(
                    name,
                    ty,
                    self.substitute(
                        body,
                        target + i32::from(self != Slip::SubstituteIndexNotRaised),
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

impl Evaluator for Slip {
    type Variable = i32;

    fn variable(index: u32, _: &[Name]) -> i32 {
        index as i32
    }

    fn index(variable: &i32, binders: &[Name]) -> Option<u32> {
        u32::try_from(*variable).ok().filter(|&index| (index as usize) < binders.len())
    }

    fn beta(self, _: &Name, body: &Term, argument: &Term) -> Term {
        match self {
            Slip::BetaNoShifts => self.substitute(body, 0, argument),
            Slip::BetaNoShiftBack => self.substitute(body, 0, &self.shift(argument, 1, 0)),
            _ => self.shift(&self.substitute(body, 0, &self.shift(argument, 1, 0)), -1, 0),
        }
    }
}
