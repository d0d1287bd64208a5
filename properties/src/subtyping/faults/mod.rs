//! Planted faults: a plain kernel that can be made to skip one condition.

mod checker;
mod table;

pub(super) use checker::Plain;
pub(super) use table::FAULTS;

/// A mistake. The table says what each is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slip {
    NoStrictOverloading,
    OverloadingIgnoresStages,
    CovariantDomain,
    GuardsOwnCallsOnly,
    FirstTypeOnly,
    LaterTypesUnchecked,
    NoOverlapCheck,
    NoExhaustivenessCheck,
}
