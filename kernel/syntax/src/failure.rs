//! A kernel's answers other than acceptance, in any calculus.

use crate::OutOfFuel;
use std::fmt;

/// Why a kernel does not accept. `E` is the calculus's type error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure<E> {
    /// The judgment is not derivable.
    Rejected(Box<E>),
    /// The algorithm stops at this error, and the judgment may be derivable all the same, as when it would have to
    /// guess the type of an unannotated λ.
    Undecided(Box<E>),
    /// There is no answer within the budget.
    OutOfFuel(OutOfFuel),
    /// The search took a step that the derivation checker refuses for this reason. That is a bug in the kernel.
    // The box keeps every variant one word wide, and so keeps a kernel's results in registers.
    InvalidStep(Box<String>),
}

impl<E> Failure<E> {
    /// Gives up for lack of steps, or of any other resource.
    pub fn out_of_fuel() -> Self {
        Self::OutOfFuel(OutOfFuel::now())
    }

    /// A step that the derivation checker refuses for this reason.
    pub fn invalid_step(reason: impl Into<String>) -> Self {
        Self::InvalidStep(Box::new(reason.into()))
    }

    /// The same failure, with its type error in another form.
    pub fn map<F>(self, convert: impl FnOnce(E) -> F) -> Failure<F> {
        match self {
            Self::Rejected(error) => Failure::Rejected(Box::new(convert(*error))),
            Self::Undecided(error) => Failure::Undecided(Box::new(convert(*error))),
            Self::OutOfFuel(out_of_fuel) => Failure::OutOfFuel(out_of_fuel),
            Self::InvalidStep(reason) => Failure::InvalidStep(reason),
        }
    }

    /// The same failure, with a change to its type error if it has one.
    pub(crate) fn edited(mut self, edit: impl FnOnce(&mut E)) -> Self {
        if let Self::Rejected(error) | Self::Undecided(error) = &mut self {
            edit(error);
        }
        self
    }
}

impl<E> From<OutOfFuel> for Failure<E> {
    fn from(out_of_fuel: OutOfFuel) -> Self {
        Self::OutOfFuel(out_of_fuel)
    }
}

impl<E: fmt::Display> fmt::Display for Failure<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rejected(error) | Self::Undecided(error) => error.fmt(formatter),
            Self::OutOfFuel(out_of_fuel) => out_of_fuel.fmt(formatter),
            Self::InvalidStep(reason) => {
                write!(formatter, "the derivation checker refuses a step: {reason}")
            }
        }
    }
}

/// A side of the judgment `term : type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The subject.
    Term,
    /// The claimed type.
    Type,
}
