//! What the kernels answer.

use super::Term;
use crate::Span;
use std::fmt;

/// What a kernel knows of a question that it accepts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Answer {
    /// The subject's type, if the question omits it.
    pub inferred: Option<Term>,
    /// The first `case` that lacks a branch which the constraints do not rule out, with that constructor.
    pub missing: Option<(Span, Term)>,
    /// What the solver makes of the question's equations.
    pub solution: Solution,
}

/// What becomes of some constraints (section 3).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Solvability {
    /// The assignments are a most general solution.
    #[default]
    Solved,
    /// Every solution is an instance of the assignments, but some constraints remain.
    Open,
    /// There is no solution.
    False,
}

impl fmt::Display for Solvability {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Solvability::Solved => "solved",
            Solvability::Open => "open",
            Solvability::False => "false",
        })
    }
}

/// The solver's `(C, ρ, Ψ)`.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// The verdict.
    pub outcome: Solvability,
    /// The metavariables that the solver made, each with its classifier.
    pub fresh: Vec<(Term, Term)>,
    /// For the metavariable at each place, a term whose loose indices are its parameters. It may mention
    /// metavariables that are assigned in turn.
    pub assignments: Vec<(u32, Term)>,
}

/// Where the evaluation of a program ends.
#[derive(Clone, Debug)]
pub enum Evaluation {
    /// In this value.
    Value(Term),
    /// At this place, where no rule applies.
    Stuck(Span),
}
