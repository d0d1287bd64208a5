//! An evaluator with de Bruijn indices, and the ten faults of the Etna benchmark's simply typed calculus.

use super::simple::{Binders, Evaluator, Label, Simple};
use bumpalo::Bump;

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

type Term<'a> = &'a Simple<'a, i32>;

impl Slip {
    fn shift<'a>(self, arena: &'a Bump, term: Term<'a>, by: i32, cutoff: i32) -> Term<'a> {
        let shift = |term, cutoff| self.shift(arena, term, by, cutoff);
        match *term {
            Simple::Var(index) => {
                let moves = match self {
                    Slip::ShiftNone => false,
                    Slip::ShiftAll => true,
                    Slip::ShiftOffByOne => index > cutoff,
                    _ => index >= cutoff,
                };
                arena.alloc(Simple::Var(if moves { index + by } else { index }))
            }
            Simple::Lam(name, ty, body) => {
                let cutoff = cutoff + i32::from(self != Slip::ShiftCutoffNotRaised);
                Simple::lam(arena, name, ty, shift(body, cutoff))
            }
            Simple::App(function, argument) => {
                Simple::app(arena, shift(function, cutoff), shift(argument, cutoff))
            }
            Simple::Constant(_) => term,
        }
    }

    fn substitute<'a>(
        self,
        arena: &'a Bump,
        term: Term<'a>,
        target: i32,
        value: Term<'a>,
    ) -> Term<'a> {
        match *term {
            Simple::Var(_) if self == Slip::SubstituteAll => value,
            Simple::Var(index) if index == target && self != Slip::SubstituteNone => value,
            Simple::Lam(name, ty, body) => {
                let value = match self {
                    Slip::SubstituteNotLifted => value,
                    _ => self.shift(arena, value, 1, 0),
                };
                let target = target + i32::from(self != Slip::SubstituteIndexNotRaised);
                Simple::lam(arena, name, ty, self.substitute(arena, body, target, value))
            }
            Simple::App(function, argument) => Simple::app(
                arena,
                self.substitute(arena, function, target, value),
                self.substitute(arena, argument, target, value),
            ),
            _ => term,
        }
    }
}

impl Evaluator for Slip {
    type Variable<'a> = i32;

    fn variable(index: u32, _: &Binders<'_, '_>) -> Option<i32> {
        Some(index as i32)
    }

    fn index(variable: &i32, binders: &Binders<'_, '_>) -> Option<u32> {
        u32::try_from(*variable).ok().filter(|&index| index < binders.count)
    }

    fn beta<'a>(
        self,
        arena: &'a Bump,
        _: Label<'a>,
        body: Term<'a>,
        argument: Term<'a>,
    ) -> Term<'a> {
        let substitute = |value| self.substitute(arena, body, 0, value);
        match self {
            Slip::BetaNoShifts => substitute(argument),
            Slip::BetaNoShiftBack => substitute(self.shift(arena, argument, 1, 0)),
            _ => self.shift(arena, substitute(self.shift(arena, argument, 1, 0)), -1, 0),
        }
    }
}
