//! Planted faults: slips in the rules of λ^, and kinds of fault that guard checkers have shipped with.

mod checker;
mod guard;
mod table;

pub(super) use checker::{check, is_valid};
pub(super) use table::FAULTS;

/// A mistake. The table says what each is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    StageNotFresh,
    CallAtSameStage,
    StagesReversed,
    CovariantDomain,
    NegativeDatatype,
    InfinityBelowItself,
    NoPositivity,
    ArgumentsNotScanned,
    OneBranchSmaller,
    EscapesToInnerLetrec,
}
