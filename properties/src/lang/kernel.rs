//! The kernel under test.

use super::faults::{Plain, Slip};
use lemmafuzz_fast::lang as fast;
use lemmafuzz_reference::lang::context_of;
use lemmafuzz_syntax::lang::{Case, Failure, System, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

pub(super) type Subject = crate::fault::Subject<Slip>;

fn loaded(system: &System, case: &Case, fuel: Fuel) -> Result<fast::Kernel, Failure> {
    let mut kernel = fast::Kernel::new(system, fuel);
    case.context.iter().try_for_each(|declaration| kernel.declare(declaration))?;
    Ok(kernel)
}

impl Subject {
    /// Decides the case.
    pub fn check(self, system: &System, case: &Case, fuel: Fuel) -> Result<(), Failure> {
        match self {
            Self::Fast => loaded(system, case, fuel)?.check(&case.term, case.ty.as_ref()),
            Self::Plain(slip) => Plain::new(system, slip, fuel).judge(case, true).map(|_| ()),
        }
    }

    /// The type of the case's term.
    pub fn infer(self, system: &System, case: &Case, fuel: Fuel) -> Result<Term, Failure> {
        match self {
            Self::Fast => loaded(system, case, fuel)?.infer(&case.term),
            Self::Plain(slip) => Plain::new(system, slip, fuel).judge(case, false),
        }
    }

    /// The normal form of the case's term, down to some depth. Nothing if the declarations are not accepted.
    pub fn observe(
        self,
        system: &System,
        case: &Case,
        depth: usize,
        fuel: Fuel,
    ) -> Option<Result<Term, OutOfFuel>> {
        Some(match self {
            Self::Fast => loaded(system, case, fuel).ok()?.observe(&case.term, depth),
            Self::Plain(slip) => Plain::new(system, slip, fuel).observe(
                &context_of(&case.context),
                &case.term,
                depth,
            ),
        })
    }
}
