//! The kernel under test.

use super::faults::{Plain, Slip};
use super::trial::decided;
use crate::Stop;
use lemmafuzz_fast::lf as fast;
use lemmafuzz_gen::lf::fuel_for;
use lemmafuzz_syntax::lf::{Answer, Case, Evaluation, Failure, Term};

pub(super) type Subject = crate::fault::Subject<Slip>;

impl Subject {
    fn fast(case: &Case) -> Result<fast::Kernel, Failure> {
        let mut kernel = fast::Kernel::new(fuel_for(case.size()));
        case.declarations
            .iter()
            .try_for_each(|entry| kernel.declare(entry).map(drop))
            .map(|()| kernel)
    }

    pub fn answer(self, case: &Case) -> Result<Answer, Failure> {
        match self {
            Subject::Fast => Self::fast(case)?.answer(&case.question),
            Subject::Plain(slip) => Plain::new(slip).answer(case),
        }
    }

    /// The value or the canonical form of a term that has this classifier in the case's context.
    pub fn evaluate(self, case: &Case, term: &Term, ty: &Term) -> Result<Evaluation, Failure> {
        match self {
            Subject::Fast => Self::fast(case)?.evaluate(term, ty),
            Subject::Plain(_) => Plain::evaluate(case, term, ty),
        }
    }

    /// Whether the kernel accepts.
    pub fn accepts(self, case: &Case) -> Result<bool, Stop> {
        Ok(decided(self.answer(case))?.is_ok())
    }
}
