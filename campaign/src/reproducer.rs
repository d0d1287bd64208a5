//! Decides whether a variant of a counterexample fails in the same way.

use crate::examination::{Claimed, Examination, announce};
use crate::kernel::{Deadline, Session, Wait};
use crate::marks::{absent_features, is_subset, needs_names};
use crate::{Aim, Error, Evidence, Harness, Inquiry, Kind, Outcome, Property, Stop};
use lemmafuzz_base::Question;
use std::cell::Cell;
use std::sync::Arc;

/// What came of trying one variant.
pub(crate) enum Attempt {
    /// It fails in the same way.
    Fails(Evidence),
    /// It does not.
    Passes,
    /// It may, but the kernel was not asked.
    Deferred,
}

/// One failure of one property, and the means to look for it on other cases.
///
/// The same failure has the same kind and the same [gist](Evidence::gist), takes no new step to where its types
/// differ, and has no new feature. So shrinking does not slip from one bug to another.
pub(crate) struct Reproducer<'a, H: Harness> {
    pub harness: &'a H,
    pub property: &'a Property<H>,
    kind: Kind,
    gist: String,
    steps: Vec<String>,
    absent_features: Vec<&'static str>,
    /// Whether the failure is known not to depend on names, so that no variant may.
    pub ignores_names: Cell<bool>,
    aim: Aim,
    deadline: Deadline,
    /// Unless it is for a glance, an instance that has had nothing but variants of this failure.
    pub kernel: Session<'a>,
    /// The requests that went to other instances.
    other_requests: Cell<u64>,
}

impl<'a, H: Harness> Reproducer<'a, H> {
    pub fn new(
        harness: &'a H,
        property: &'a Property<H>,
        case: &H::Case,
        &Inquiry { evidence, aim, .. }: &Inquiry<'_>,
        deadline: Deadline,
    ) -> Self {
        let kernel = match aim {
            // Starting a program can take longer than a glance does, and what a glance shows is confirmed later.
            Aim::Glance => Session::pooled(harness.subject(), deadline.clone()),
            _ => Session::fresh(harness.subject(), deadline.clone(), Wait::Usual),
        };
        let mut absent_features = absent_features(harness, case);
        absent_features.retain(|_| aim != Aim::Smallest);
        Self {
            harness,
            property,
            kind: evidence.kind,
            gist: evidence.gist(),
            steps: evidence.steps(),
            absent_features,
            ignores_names: Cell::new(false),
            aim,
            kernel: kernel.remembering(),
            deadline,
            other_requests: Cell::new(0),
        }
    }

    /// Whether the case fails in the same way. Once the time is up, nothing does.
    ///
    /// Where the reference can tell what the failure would be, the kernel is asked only if that `is_wanted`.
    pub fn attempt(
        &self,
        case: &H::Case,
        is_wanted: &dyn Fn(&Evidence) -> bool,
    ) -> Result<Attempt, Error> {
        if self.absent_features.iter().any(|feature| self.harness.uses(case, feature)) {
            return Ok(Attempt::Passes);
        }
        let is_deferred = Cell::new(false);
        let outcome = self.test(&Claimed::from(case.clone()), &self.kernel, |possible| {
            is_wanted(possible) || {
                is_deferred.set(true);
                false
            }
        });
        Ok(match self.same(outcome)? {
            Some(_)
                if self.ignores_names.get()
                    && needs_names(self.harness, &self.kernel, self.property, case) =>
            {
                Attempt::Passes
            }
            Some(evidence) => Attempt::Fails(evidence),
            None if is_deferred.get() => Attempt::Deferred,
            None => Attempt::Passes,
        })
    }

    /// How the case fails, if that is in the same way, on its own instance.
    pub fn fails(&self, claimed: &Claimed<H::Case>) -> Result<Option<Evidence>, Error> {
        self.same(self.test(claimed, &self.kernel, |_| true))
    }

    /// How the case fails, if that is in the same way, on a fresh instance that first gets the `earlier` questions.
    pub fn fails_afresh(
        &self,
        earlier: &[Arc<dyn Question>],
        claimed: &Claimed<H::Case>,
        wait: Wait,
    ) -> Result<Option<Evidence>, Error> {
        let kernel = Session::fresh(self.harness.subject(), self.deadline.clone(), wait);
        let outcome = match kernel.rehearse(earlier) {
            Ok(()) => self.test(claimed, &kernel, |_| true),
            // What breaks on an earlier question is not this case's failure.
            Err(Stop::Failed(_)) => Err(Stop::Vacuous),
            Err(stop) => Err(stop),
        };
        self.other_requests.set(self.other_requests.get() + kernel.requests());
        self.same(outcome)
    }

    fn test(
        &self,
        claimed: &Claimed<H::Case>,
        kernel: &Session<'_>,
        is_wanted: impl Fn(&Evidence) -> bool,
    ) -> Outcome {
        let is_sought = |possible: &Evidence| self.is_alike(possible) && is_wanted(possible);
        let mut examination = Examination::new(self.harness, claimed, kernel);
        if self.kind == Kind::Wrong {
            examination.sought = Some(&is_sought);
        }
        examination.test(self.property)
    }

    fn is_alike(&self, evidence: &Evidence) -> bool {
        self.aim == Aim::Smallest
            || (evidence.gist() == self.gist && is_subset(&evidence.steps(), &self.steps))
    }

    fn same(&self, outcome: Outcome) -> Result<Option<Evidence>, Error> {
        match outcome {
            Err(Stop::Failed(found)) if found.kind == self.kind => {
                Ok(self.is_alike(&found).then_some(found))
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

    /// How many requests in a row may be sent in vain.
    pub fn patience(&self) -> usize {
        if self.aim == Aim::Glance {
            return 0;
        }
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
