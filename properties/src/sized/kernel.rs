//! The kernel under test: the fast one, or the plain one with its faults.

use super::faults::{self, Slip};
use lemmafuzz_fast::sized as fast;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::sized::{Certificate, Failure, Scope, Term, Type};

pub(super) type Subject = crate::fault::Subject<Slip>;

/// The fast kernel's share, given the reference's. Its steps are smaller.
pub(crate) fn in_small_steps(fuel: Fuel) -> Fuel {
    Fuel::new(4 * fuel.left())
}

pub(super) fn fast_kernel(scope: &Scope, fuel: Fuel) -> fast::Kernel {
    fast::Kernel::new(scope.clone(), in_small_steps(fuel))
}

impl Subject {
    /// Only the fast kernel gives a certificate.
    pub(super) fn judge(
        self,
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
        fuel: Fuel,
    ) -> Result<Option<Certificate>, Failure> {
        match self {
            Subject::Fast => fast_kernel(scope, fuel).certify(term, ty).map(Some),
            Subject::Plain(slip) => faults::check(slip, scope, term, ty, fuel).map(|()| None),
        }
    }

    /// Whether it accepts the datatype with this index.
    pub(super) fn validates(self, scope: &Scope, datatype: usize) -> bool {
        match self {
            Subject::Fast => fast_kernel(scope, Fuel::new(0)).validate(datatype).is_ok(),
            Subject::Plain(slip) => {
                faults::is_valid(slip, scope, &scope.signature.datatypes()[datatype])
            }
        }
    }
}
