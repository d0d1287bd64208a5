//! Planted faults: a small, plain kernel with one mistake switched on. The real kernels have no such switches.

mod checker;
mod table;

pub(super) use checker::answer;
pub(super) use table::FAULTS;

use lemmafuzz_campaign::{Fault, Witness};
use lemmafuzz_gen::domain_free::PARADOX;
use std::sync::LazyLock;

/// One mistake. `table.rs` says what each is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mistake {
    GenericReused,
    HeadsIgnored,
    SpineLengthIgnored,
    LastArgumentOnly,
    DomainsIgnored,
    FunctionBodiesIgnored,
    UndeclaredEta,
    ArgumentInWrongScope,
    ArgumentUnchecked,
    ResultNotInstantiated,
    DomainUnchecked,
    DeclaredTypeUnchecked,
    ValueUnchecked,
    DefinitionsOpaque,
    EagerContext,
    FuelRejects,
}

/// The faults with their witnesses in full. A type that diverges needs the paradox before it.
pub(super) static WHOLE: LazyLock<Vec<Fault>> = LazyLock::new(|| {
    let whole = |witness: &Witness| match witness.source.contains("loop") {
        true => Witness { source: [PARADOX, witness.source].concat().leak(), ..*witness },
        false => *witness,
    };
    let fault = |fault: Fault| Fault {
        witnesses: Vec::from_iter(fault.witnesses.iter().map(whole)).leak(),
        ..fault
    };
    FAULTS.all().into_iter().map(fault).collect()
});
