//! From a failure to a counterexample: does it recur, what is the least that it needs, and what do the kernels say?

use crate::examination::{Claimed, Examination};
use crate::kernel::{Session, Wait};
use crate::record::{Recurrence, Shrunk};
use crate::reproducer::Reproducer;
use crate::sequence::{self, Questions};
use crate::shrink::Shrinker;
use crate::target::Inquiry;
use crate::typed::TypedSample;
use crate::{Error, Evidence, Harness, Kind, Role, Stop};
use std::time::Duration;

pub(crate) struct Investigation<'a, H: Harness> {
    sample: &'a TypedSample<H>,
    inquiry: &'a Inquiry<'a>,
    /// It runs cases again, which goes on when the time for shrinking is up.
    confirmer: Reproducer<'a, H>,
    shrinker: Reproducer<'a, H>,
}

/// A case with all that it takes to make it fail.
pub(crate) struct Reproduction<Case> {
    /// What a fresh kernel gets first.
    pub earlier: Questions,
    pub claimed: Claimed<Case>,
    pub evidence: Evidence,
}

impl<'a, H: Harness> Investigation<'a, H> {
    pub fn new(sample: &'a TypedSample<H>, inquiry: &'a Inquiry<'a>) -> Self {
        let (harness, property) =
            (&sample.target.harness, &sample.target.properties[inquiry.property]);
        let until = |deadline| Reproducer::new(harness, property, inquiry, deadline);
        let confirmer = until(inquiry.deadline.clone());
        let shrinker = until(inquiry.deadline.within(inquiry.shrink_time));
        Self { sample, inquiry, confirmer, shrinker }
    }

    pub fn run(&self) -> Result<Shrunk, Error> {
        let (found, recurrence) = self.reproduce()?;
        let Reproduction { earlier, claimed, evidence } = found;
        let small = TypedSample { earlier, ..self.sample.target.sample(claimed) };
        let mut shrunk =
            small.file((self.inquiry.property, &evidence), self.inquiry.kernel, recurrence);
        shrunk.original_size = H::size(&self.sample.claimed.case);
        shrunk.requests = self.shrinker.requests();
        self.explain(&small, &mut shrunk)?;
        Ok(shrunk)
    }

    fn original(&self) -> Reproduction<H::Case> {
        Reproduction {
            earlier: self.sample.earlier.clone(),
            claimed: self.sample.claimed.clone(),
            evidence: self.inquiry.evidence.clone(),
        }
    }

    /// Whether it fails on a fresh kernel. For a hang, that is given long enough to show that it is only slow.
    fn recurs(&self, failure: &Reproduction<H::Case>) -> Result<bool, Error> {
        let wait = match failure.evidence.kind {
            Kind::Hang => Wait::Long(self.inquiry.deadline.left().unwrap_or(Duration::MAX)),
            _ => Wait::Usual,
        };
        Ok(self.confirmer.fails_afresh(&failure.earlier, &failure.claimed, wait)?.is_some())
    }

    /// The smallest form of the failure that recurs on a fresh kernel, if any does.
    fn reproduce(&self) -> Result<(Reproduction<H::Case>, Recurrence), Error> {
        let original = self.original();
        if !original.earlier.is_empty() {
            return Ok((original, Recurrence::AfterEarlier));
        }
        // The long wait for a hang is spent on its shrunk form.
        let is_hang = original.evidence.kind == Kind::Hang;
        if is_hang || self.recurs(&original)? {
            let small = self.shrink_alone()?;
            // The instance that the shrinker used may have been led astray by the variants before.
            if self.recurs(&small)? || (self.confirmer.is_out_of_time() && !is_hang) {
                return Ok((small, Recurrence::Alone));
            }
            if self.confirmer.is_out_of_time() {
                return Ok((small, Recurrence::Untried));
            }
            if !is_hang || self.recurs(&original)? {
                return Ok((original, Recurrence::Alone));
            }
        }
        let earlier = sequence::readable(self.confirmer.harness, self.inquiry.history.questions());
        let with_history = Reproduction { earlier, ..self.original() };
        if !with_history.earlier.is_empty() && self.recurs(&with_history)? {
            return Ok((sequence::shrink(&self.shrinker, with_history)?, Recurrence::AfterEarlier));
        }
        let recurrence = match is_hang {
            _ if self.confirmer.is_out_of_time() => Recurrence::Untried,
            true => Recurrence::Slow,
            false => Recurrence::Flaky,
        };
        Ok((original, recurrence))
    }

    fn shrink_alone(&self) -> Result<Reproduction<H::Case>, Error> {
        let Claimed { case, promised } = &self.sample.claimed;
        let start = (case.clone(), self.inquiry.evidence.clone());
        let (small, evidence) =
            Shrinker::new(&self.shrinker, start).run(self.sample.recipe.as_ref())?;
        let claimed = Claimed { promised: *promised && small == *case, case: small };
        Ok(Reproduction { earlier: Vec::new(), claimed, evidence })
    }

    /// Adds the kernels' verdicts, the features that the case needs, and the other properties that it fails.
    fn explain(&self, small: &TypedSample<H>, shrunk: &mut Shrunk) -> Result<(), Error> {
        let (harness, properties) = (&small.target.harness, &small.target.properties);
        let kernel = Session::fresh(harness.subject(), self.inquiry.deadline.clone(), Wait::Usual);
        if let Err(Stop::Abort(error)) = kernel.rehearse(&small.earlier) {
            return Err(error);
        }
        let mut examination = Examination::new(harness, &small.claimed, &kernel);
        shrunk.explanation = examination.explain()?;
        let is_failure = |index: &usize| properties[*index].about.role != Role::Printed;
        if self.inquiry.evidence.kind != Kind::Wrong || !is_failure(&self.inquiry.property) {
            return Ok(());
        }
        shrunk.signature.needs = examination.features();
        let others = self.inquiry.others.iter().copied().filter(is_failure);
        for other in others.filter(|&other| other != self.inquiry.property) {
            match examination.test(&properties[other]) {
                Err(Stop::Failed(found)) if found.kind == Kind::Wrong => {
                    shrunk.also_fails.push(properties[other].about.name.to_owned());
                }
                Err(Stop::Abort(error)) => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}
