//! A kernel's answers other than acceptance. Both kernels report in these terms, and decide for themselves.

use super::{Printer, Term, TypeError};
use crate::Names;
use crate::dependent::placing;

/// A kernel's answer other than acceptance.
pub type Failure = crate::Failure<TypeError>;

impl Failure {
    /// The failure that this problem of the subterm in hand is, where these names are in scope.
    pub fn rejected(names: impl Into<Names>, problem: Problem) -> Self {
        match problem {
            Problem::NotInferable => Self::Undecided(TypeError::new(names.into(), problem)),
            _ => Self::Rejected(TypeError::new(names.into(), problem)),
        }
    }

    placing!();
}

/// What is wrong with a subterm. A type is `None` where it is too large to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Problem {
    /// Nothing declares this name.
    Unbound,
    /// The subterm is a λ, and its type has to be inferred.
    NotInferable,
    /// The subterm is applied, and its type, this one, is no function type.
    NotAFunction(Option<Term>),
    /// The subterm is a λ, and the type that it needs, this one, is no function type.
    UnexpectedFunction(Option<Term>),
    /// The type that the subterm needs and the type that it has are not convertible.
    Mismatch(Option<Term>, Option<Term>),
}

impl TypeError {
    /// One line that says what is wrong, in the user's names.
    pub fn message(&self) -> String {
        let mut printer = Printer::new(self.names()).abbreviated(2000);
        let mut show = |ty: &Option<Term>| {
            ty.as_ref().map_or("(too large to show)".into(), |ty| format!("`{}`", printer.term(ty)))
        };
        match &self.problem {
            Problem::Unbound => "unbound name".to_owned(),
            Problem::NotInferable => "the type of a λ cannot be inferred".to_owned(),
            Problem::NotAFunction(ty) => {
                format!("expected a function, found a term of type {}", show(ty))
            }
            Problem::UnexpectedFunction(ty) => format!("expected type {}, found a λ", show(ty)),
            Problem::Mismatch(expected, found) => {
                format!("expected type {}, found type {}", show(expected), show(found))
            }
        }
    }
}
