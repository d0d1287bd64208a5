//! The kernel under test: the fast one, or the plain one with its faults.

use super::faults::{Plain, Slip};
use crate::sized::kernel::in_small_steps;
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_reference::subtyping::environment::Flaw;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::subtyping::Scope;

pub(super) type Subject = crate::fault::Subject<Slip>;

pub(super) fn fast_kernel(scope: &Scope, fuel: Fuel) -> fast::Kernel {
    fast::Kernel::new(scope.clone(), in_small_steps(fuel))
}

impl Subject {
    /// Its verdict on the environment.
    pub(super) fn well_formed(self, scope: &Scope, fuel: Fuel) -> Result<(), Flaw> {
        match self {
            Subject::Fast => fast_kernel(scope, fuel).well_formed(),
            Subject::Plain(slip) => Plain(slip).well_formed(scope, fuel),
        }
    }
}
