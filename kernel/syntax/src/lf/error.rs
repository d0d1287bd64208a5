//! Why a kernel rejects a judgment. Both kernels report in these terms, and decide for themselves.

use super::{Printer, Solvability, Term};
use crate::Span;
use std::fmt;

macro_rules! problems {
    ($($name:ident: $text:literal,)*) => {
        /// What is wrong. Each `{}` in a message stands for the next of the error's terms.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Problem {
            $(#[doc = $text] $name,)*
        }

        impl Problem {
            fn message(self) -> &'static str {
                match self {
                    $(Problem::$name => $text,)*
                }
            }
        }
    };
}

problems! {
    Unbound: "unbound name {}",
    NoClassifier: "{} has no classifier",
    Mismatch: "{} has {}, but {} is expected",
    NotEqual: "{} and {} are not equal",
    NotAClassifier: "{} is not a type or a kind: it has {}",
    WrongLevel: "{} is of the wrong level for this place",
    NotAFunction: "{} has {}, so it takes no argument",
    NotAPair: "{} has {}, so it is not a pair or a package",
    NotAPackage: "{} has {}, so it is not a package",
    NotADatatype: "{} has {}, which is not a datatype",
    NotAProgram: "{} is not a program",
    NotAProgramType: "{} is not a type of programs",
    NotAConstructor: "{} is not a constructor of {}",
    NoFormation: "no rule joins {} and {} in this way",
    NoAbstraction: "no rule abstracts {} over {}",
    NoApplication: "{} cannot take {} in this way: brackets go around a program's static arguments",
    FunctionOverKind: "only `Λ` abstracts over {}",
    ArgumentCount: "{} has the wrong number of arguments",
    PatternCount: "this pattern has the wrong number of names for {}",
    PairWithoutType: "{} is not a program, so the pair needs its type",
    PairWithoutSum: "the type of a pair is written as a Σ, not {}",
    PairOfWrongForm: "{} is not a type of this form of pair",
    ProjectedPackage: "a package of type {} has no projections",
    Escape: "{} escapes its scope in the type {}",
    ConstructorShape: "a constructor's type must be `∀α… Πw… τ -> D(P…) α…`",
    IllTyped: "{} is ill typed",
}

/// A kernel's answer other than acceptance.
pub type Failure = crate::Failure<TypeError>;

/// The reason for a rejection.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TypeError {
    /// The smallest part of the file that is known to hold the fault, or an empty span.
    pub span: Span,
    /// Whether the fault lies in a branch whose constraints the solver left open.
    pub under_open_constraints: bool,
    /// What is wrong.
    pub problem: Problem,
    terms: Vec<Term>,
}

impl Failure {
    /// A rejection, with the terms that the problem's message mentions.
    pub fn rejected<const N: usize>(problem: Problem, terms: [&Term; N]) -> Self {
        let terms = terms.into_iter().cloned().collect();
        let span = Span::default();
        Failure::Rejected(Box::new(TypeError {
            span,
            under_open_constraints: false,
            problem,
            terms,
        }))
    }

    /// The rule of this name was given premises that do not fit it.
    pub fn misapplied(rule: &str) -> Self {
        Self::invalid_step(format!("the premises do not fit the rule ({rule})"))
    }

    /// Places a rejection at this term, unless it has a place.
    #[must_use]
    pub fn within(mut self, term: &Term) -> Self {
        if let Failure::Rejected(error) = &mut self
            && error.span == Span::default()
        {
            error.span = term.span();
        }
        self
    }

    /// Notes what became of the constraints under which a rejection arose.
    #[must_use]
    pub fn under(mut self, constraints: Solvability) -> Self {
        if let Failure::Rejected(error) = &mut self {
            error.under_open_constraints |= constraints == Solvability::Open;
        }
        self
    }
}

impl TypeError {
    /// The most bytes of each term in a message.
    pub const SHOWN: usize = 400;

    /// The message, with each term written by a copy of this printer.
    pub fn message(&self, printer: &Printer<'_>) -> String {
        let mut terms = self.terms.iter().map(|term| format!("`{}`", printer.clone().term(term)));
        let pieces = self.problem.message().split("{}");
        pieces.map(|piece| piece.to_owned() + &terms.next().unwrap_or_default()).collect()
    }
}

impl fmt::Display for TypeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message(&Printer::new(Self::SHOWN)))
    }
}
