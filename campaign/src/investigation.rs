//! From a failure to a counterexample: does it recur, what is the least that it needs, and what do the kernels say?

use crate::cause::Tracer;
use crate::examination::{Claimed, Examination};
use crate::kernel::{Deadline, History, Session, Wait};
use crate::marks::signature;
use crate::record::{Recurrence, Shrunk};
use crate::reproducer::Reproducer;
use crate::sequence::{self, Questions};
use crate::shrink::Shrinker;
use crate::typed::TypedSample;
use crate::{Error, Evidence, Harness, Kind, Property, Role, Stop};
use std::time::Duration;

/// What an inquiry is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// The smallest counterexample to the property, whichever bug it shows.
    Smallest,
    /// The smallest counterexample that shows this bug, and what tells the bug from others.
    Bug,
    /// Only what tells the bug from others, from a greedy descent.
    Glance,
    /// What tells the bug from others, with the case left as it is.
    AsItIs,
}

/// A failure that is to be run again, shrunk and explained.
pub struct Inquiry<'a> {
    /// The index of the property that fails.
    pub property: usize,
    /// How it fails.
    pub evidence: &'a Evidence,
    /// The indices of the properties that the result is tried on too.
    pub others: &'a [usize],
    /// The name of the kernel under test.
    pub kernel: &'a str,
    /// What that kernel had been asked before.
    pub history: History,
    /// After this, nothing more is asked of it.
    pub deadline: Deadline,
    /// What it is after.
    pub aim: Aim,
    /// The most time for shrinking.
    pub shrink_time: Option<Duration>,
}

impl<'a> Inquiry<'a> {
    /// An inquiry into one bug with no history, no other property and no limit of its own on shrinking.
    pub fn new(
        property: usize,
        evidence: &'a Evidence,
        kernel: &'a str,
        deadline: &Deadline,
    ) -> Self {
        Self {
            property,
            evidence,
            others: &[],
            kernel,
            history: History::default(),
            deadline: deadline.clone(),
            aim: Aim::Bug,
            shrink_time: None,
        }
    }
}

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
        let case = &sample.claimed.case;
        let until = |deadline| Reproducer::new(harness, property, case, inquiry, deadline);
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
        shrunk.is_cut_short = self.shrinker.is_out_of_time();
        shrunk.signature = shrunk.signature.recurring(recurrence);
        if matches!(recurrence, Recurrence::Alone | Recurrence::Untried) {
            self.identify(&small.claimed.case, &evidence, &mut shrunk)?;
        }
        if self.inquiry.aim != Aim::Glance {
            self.explain(&small, &mut shrunk)?;
        }
        Ok(shrunk)
    }

    /// The properties that should hold, of the inquiry's own and its others.
    fn properties(&self) -> Vec<&'a Property<H>> {
        let is_ours =
            |index| index == self.inquiry.property || self.inquiry.others.contains(&index);
        let all = self.sample.target.properties.iter().enumerate();
        let ours = all.filter(|(index, it)| is_ours(*index) && it.about.role != Role::Printed);
        ours.map(|(_, property)| property).collect()
    }

    /// Adds what the failure needs, and its cause.
    fn identify(
        &self,
        case: &H::Case,
        evidence: &Evidence,
        shrunk: &mut Shrunk,
    ) -> Result<(), Error> {
        let Reproducer { harness, property, kernel, .. } = &self.shrinker;
        shrunk.signature = signature(*harness, kernel, (property, evidence), case);
        if self.inquiry.aim != Aim::Smallest && matches!(evidence.kind, Kind::Wrong | Kind::Hang) {
            let tracer = Tracer { harness: *harness, kernel, properties: self.properties() };
            shrunk.cause = tracer.trace(case)?;
            shrunk.is_cut_short = self.shrinker.is_out_of_time();
        }
        Ok(())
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
        let (confirmer, Reproduction { earlier, claimed, evidence }) = (&self.confirmer, failure);
        let found = match evidence.kind {
            Kind::Hang => {
                let wait = Wait::Long(self.inquiry.deadline.left().unwrap_or(Duration::MAX));
                confirmer.fails_afresh(earlier, claimed, wait)
            }
            // The confirmer's own instance is still fresh, and will be needed for the explanation.
            _ if earlier.is_empty() && confirmer.requests() == 0 => confirmer.fails(claimed),
            _ => confirmer.fails_afresh(earlier, claimed, Wait::Usual),
        };
        Ok(found?.is_some())
    }

    /// The smallest form of the failure that recurs on a fresh kernel, if any does.
    fn reproduce(&self) -> Result<(Reproduction<H::Case>, Recurrence), Error> {
        let original = self.original();
        match self.inquiry.aim {
            _ if !original.earlier.is_empty() => return Ok((original, Recurrence::AfterEarlier)),
            Aim::AsItIs => return Ok((original, Recurrence::Alone)),
            Aim::Glance => return Ok((self.shrink_alone()?, Recurrence::Untried)),
            Aim::Smallest | Aim::Bug => {}
        }
        // Starting a kernel and waiting out a hang are slow, so they are spent on the shrunk form first.
        let small = self.shrink_alone()?;
        if self.recurs(&small)? {
            return Ok((small, Recurrence::Alone));
        }
        if self.confirmer.is_out_of_time() {
            return Ok((small, Recurrence::Untried));
        }
        // The instance that the shrinker used may have been led astray by the variants before.
        if self.recurs(&original)? {
            return Ok((original, Recurrence::Alone));
        }
        let earlier = sequence::readable(self.confirmer.harness, self.inquiry.history.questions());
        let with_history = Reproduction { earlier, ..self.original() };
        if !with_history.earlier.is_empty() && self.recurs(&with_history)? {
            return Ok((sequence::shrink(&self.shrinker, with_history)?, Recurrence::AfterEarlier));
        }
        let recurrence = match original.evidence.kind == Kind::Hang {
            _ if self.confirmer.is_out_of_time() => Recurrence::Untried,
            true => Recurrence::Slow,
            false => Recurrence::Flaky,
        };
        Ok((original, recurrence))
    }

    fn shrink_alone(&self) -> Result<Reproduction<H::Case>, Error> {
        let Claimed { case, promised } = &self.sample.claimed;
        let start =
            self.renamed()?.unwrap_or_else(|| (case.clone(), self.inquiry.evidence.clone()));
        // Other starting points from the generator may show other bugs.
        let recipe = self.sample.recipe.as_ref().filter(|_| self.inquiry.aim == Aim::Smallest);
        let (small, evidence) = Shrinker::new(&self.shrinker, start).run(recipe)?;
        let claimed = Claimed { promised: *promised && small == *case, case: small };
        Ok(Reproduction { earlier: Vec::new(), claimed, evidence })
    }

    /// The case with plain names, if it fails so too. The shrinker then does not slip to a bug that needs other names.
    fn renamed(&self) -> Result<Option<(H::Case, Evidence)>, Error> {
        let (harness, case) = (self.shrinker.harness, &self.sample.claimed.case);
        if self.inquiry.aim == Aim::Smallest || self.inquiry.evidence.kind != Kind::Wrong {
            return Ok(None);
        }
        if !H::FEATURES_OF_NAMES.iter().any(|feature| harness.uses(case, feature)) {
            self.shrinker.ignores_names.set(true);
            return Ok(None);
        }
        let renamed = Claimed::from(harness.without(case.clone(), H::FEATURES_OF_NAMES));
        let evidence = self.shrinker.fails(&renamed)?;
        self.shrinker.ignores_names.set(evidence.is_some());
        Ok(evidence.map(|evidence| (renamed.case, evidence)))
    }

    /// Adds the kernels' verdicts, and the other properties that the case fails.
    fn explain(&self, small: &TypedSample<H>, shrunk: &mut Shrunk) -> Result<(), Error> {
        let (harness, own) = (&small.target.harness, self.shrinker.property.about);
        let fresh = Session::fresh(harness.subject(), self.inquiry.deadline.clone(), Wait::Usual);
        let kernel = if small.earlier.is_empty() { &self.confirmer.kernel } else { &fresh };
        if let Err(Stop::Abort(error)) = kernel.rehearse(&small.earlier) {
            return Err(error);
        }
        let mut examination = Examination::new(harness, &small.claimed, kernel);
        shrunk.explanation = examination.explain()?;
        if self.inquiry.evidence.kind != Kind::Wrong || own.role == Role::Printed {
            return Ok(());
        }
        for other in self.properties().into_iter().filter(|other| other.about != own) {
            match examination.test(other) {
                Err(Stop::Failed(found)) if found.kind == Kind::Wrong => {
                    shrunk.also_fails.push(other.about.name.to_owned());
                }
                Err(Stop::Abort(error)) => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}
