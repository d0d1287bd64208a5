//! What the checkers of derivations say of a step.

use lemmafuzz_syntax::OutOfFuel;

/// Why a step is not an instance of its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    /// This requirement of the rule does not hold.
    #[error("the rule requires that {0}")]
    Requires(&'static str),
    /// A side condition could not be decided.
    #[error(transparent)]
    OutOfFuel(#[from] OutOfFuel),
}

pub(crate) type Checked<T = ()> = Result<T, RuleError>;

pub(crate) fn require(holds: bool, requirement: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(RuleError::Requires(requirement)) }
}
