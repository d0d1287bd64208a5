//! Decides whether a variant of a counterexample fails in the same way.

use crate::examination::{Claimed, Examination, announce};
use crate::kernel::{Deadline, Session, Wait};
use crate::{Error, Evidence, Harness, Inquiry, Kind, Outcome, Property, Stop};
use lemmafuzz_base::Question;
use std::cell::Cell;
use std::sync::Arc;

/// One failure of one property, and the means to look for it on other cases.
///
/// The same failure has the same kind and the same [gist](Evidence::gist), so that shrinking does not slip from one bug
/// to another.
pub(crate) struct Reproducer<'a, H: Harness> {
    pub harness: &'a H,
    pub property: &'a Property<H>,
    kind: Kind,
    /// Nothing if any failure of this kind will do.
    gist: Option<String>,
    deadline: Deadline,
    /// An instance that has had nothing but variants of this failure.
    kernel: Session<'a>,
    /// The requests that went to other instances.
    other_requests: Cell<u64>,
}

impl<'a, H: Harness> Reproducer<'a, H> {
    pub fn new(
        harness: &'a H,
        property: &'a Property<H>,
        &Inquiry { evidence, keeps_bug, .. }: &Inquiry<'_>,
        deadline: Deadline,
    ) -> Self {
        Self {
            harness,
            property,
            kind: evidence.kind,
            gist: keeps_bug.then(|| evidence.gist()),
            kernel: Session::fresh(harness.subject(), deadline.clone(), Wait::Usual),
            deadline,
            other_requests: Cell::new(0),
        }
    }

    /// How the case fails, if that is in the same way. Once the time is up, nothing does.
    pub fn fails(&self, case: &H::Case) -> Result<Option<Evidence>, Error> {
        self.same(self.test(&Claimed::from(case.clone()), &self.kernel))
    }

    /// The same, on a fresh instance that first gets the `earlier` questions.
    pub fn fails_afresh(
        &self,
        earlier: &[Arc<dyn Question>],
        claimed: &Claimed<H::Case>,
        wait: Wait,
    ) -> Result<Option<Evidence>, Error> {
        let kernel = Session::fresh(self.harness.subject(), self.deadline.clone(), wait);
        let outcome = match kernel.rehearse(earlier) {
            Ok(()) => self.test(claimed, &kernel),
            // What breaks on an earlier question is not this case's failure.
            Err(Stop::Failed(_)) => Err(Stop::Vacuous),
            Err(stop) => Err(stop),
        };
        self.other_requests.set(self.other_requests.get() + kernel.requests());
        self.same(outcome)
    }

    fn test(&self, claimed: &Claimed<H::Case>, kernel: &Session<'_>) -> Outcome {
        let mut examination = Examination::new(self.harness, claimed, kernel);
        examination.seeks_wrong_answer = self.kind == Kind::Wrong;
        examination.test(self.property)
    }

    fn same(&self, outcome: Outcome) -> Result<Option<Evidence>, Error> {
        match outcome {
            Err(Stop::Failed(found)) if found.kind == self.kind => {
                Ok(self.gist.as_ref().is_none_or(|gist| found.gist() == *gist).then_some(found))
            }
            Err(Stop::Abort(error)) => Err(error),
            _ => Ok(None),
        }
    }

    /// How many cases the kernel wants to be told of at once.
    pub fn batch(&self) -> usize {
        self.harness.subject().map_or(1, |subject| subject.connector().batch())
    }

    /// Tells such a kernel which cases come next.
    pub fn announce<'c>(&self, cases: impl IntoIterator<Item = &'c H::Case>) -> Result<(), Error> {
        announce(self.harness, &self.kernel, cases)
    }

    /// How many variants in a row may be tried in vain.
    pub fn patience(&self) -> usize {
        let kernel = self.harness.subject().map(|subject| subject.connector().patience());
        kernel.map_or(H::PATIENCE, |patience| patience.min(H::PATIENCE))
    }

    pub fn is_out_of_time(&self) -> bool {
        self.deadline.has_passed()
    }

    /// The number of requests that it has taken.
    pub fn requests(&self) -> u64 {
        self.kernel.requests() + self.other_requests.get()
    }
}
