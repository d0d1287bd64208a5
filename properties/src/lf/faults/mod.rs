//! A plain kernel with switches: the planted faults, and the printed forms of the rules that we changed.

mod checker;
mod equality;
mod solver;
mod table;

pub(super) use checker::Plain;
pub(super) use table::FAULTS;

/// How the plain kernel departs from the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mistake {
    NoUnitEta,
    NoPairEta,
    NoFunctionEta,
    SecondProjection,
    SubstitutionsIgnored,
    NoOccursCheck,
    NonPattern,
    NoScopeCheck,
    ConstraintsLeak,
    UnpackEscape,
    OpenIsFalse,
    /// As printed: distinct heads clash even at a type that may turn out to be `1`.
    RigidAtAnyType,
    /// As printed: a conjunction returns the substitution of its last part alone.
    LastSubstitutionOnly,
    /// As printed: the body of `Fun` may have any type.
    AnyBody,
    /// As printed: a branch's constraints count only if they are contradictory.
    NoRefinement,
    /// To measure what a case needs.
    NoEta,
    /// To measure what a case needs.
    NoConstraints,
}
