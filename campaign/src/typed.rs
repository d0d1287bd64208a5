//! What stands behind a [`Target`](crate::Target) and a [`Sample`], for each type of harness.

use crate::examination::{Claimed, Examination, announce};
use crate::investigation::Investigation;
use crate::kernel::{Deadline, Session, Wait};
use crate::marks::marks;
use crate::plan::mix;
use crate::record::{Recurrence, Rejections, Shrunk, Signature};
use crate::sequence::{Earlier, Questions};
use crate::shrink::{Recipe, generate};
use crate::target::{Batch, Draw, Failing, Sample, Tested};
use crate::{
    About, Counterexample, Error, Evidence, Harness, Inquiry, Outcome, Property, Request, Stop,
    avoid, case_seed,
};
use lemmafuzz_base::{Choices, Statistics};
use std::sync::Arc;
use std::time::Instant;

/// How often the generator may give up before a case is skipped.
const ATTEMPTS: u64 = 8;

/// The rules of a derivation are counted on one case in this many, since that may need a derivation of its own.
const RULE_SAMPLING: u64 = 8;

pub(crate) trait AnyTarget: Send + Sync {
    fn calculus(&self) -> &'static str;
    fn extension(&self) -> &'static str;
    fn system(&self) -> &str;
    fn properties(&self) -> &[About];
    fn preflight(&self, deadline: &Deadline) -> Option<String>;
    fn batch(&self) -> usize;
    fn exhaustive(&self) -> Option<u64>;
    fn expected_rules(&self) -> Vec<String>;
    fn draw(self: Arc<Self>, choices: Choices<'_>, size: usize, near_miss: bool) -> Option<Sample>;
    fn read(self: Arc<Self>, source: &str, earlier: &[Earlier]) -> Result<Sample, Error>;
    fn run(
        self: Arc<Self>,
        draw: Draw,
        properties: &[usize],
        deadline: &Deadline,
        next: &mut dyn FnMut() -> Option<Batch>,
        receive: &mut dyn FnMut(u64, Tested),
    ) -> Result<(), Error>;
}

pub(crate) trait AnySample: Send + Sync {
    fn size(&self) -> usize;
    fn source(&self) -> String;
    fn json(&self) -> Option<String>;
    fn count(&self, statistics: &mut Statistics);
    fn requests(&self) -> Vec<Request>;
    fn smaller(&self) -> Vec<Sample>;
    fn test(&self, properties: &[usize]) -> Result<Vec<Outcome>, Error>;
    fn investigate(&self, inquiry: &Inquiry<'_>) -> Result<Shrunk, Error>;
    fn to_shrunk(&self, property: usize, kernel: &str, evidence: &Evidence) -> Shrunk;
}

pub(crate) struct Typed<H: Harness> {
    pub harness: H,
    system: String,
    pub properties: Vec<Property<H>>,
    abouts: Vec<About>,
}

pub(crate) struct TypedSample<H: Harness> {
    pub target: Arc<Typed<H>>,
    pub claimed: Claimed<H::Case>,
    /// How the generator made it, if it did.
    pub recipe: Option<Recipe>,
    /// The questions that a fresh kernel gets before it, if it is a counterexample that needs some.
    pub earlier: Questions,
}

impl<H: Harness> Typed<H> {
    pub fn new(harness: H, mut properties: Vec<Property<H>>) -> Self {
        properties.retain(|property| property.applies_to(&harness));
        let abouts = properties.iter().map(|property| property.about).collect();
        Self { system: harness.system(), harness, properties, abouts }
    }

    pub fn sample(self: &Arc<Self>, claimed: Claimed<H::Case>) -> TypedSample<H> {
        TypedSample { target: self.clone(), claimed, recipe: None, earlier: Vec::new() }
    }

    fn generate(
        self: &Arc<Self>,
        choices: Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<TypedSample<H>> {
        let (recipe, case) = generate(&self.harness, choices, size, near_miss)?;
        let sample = self.sample(Claimed { case, promised: !near_miss });
        Some(TypedSample { recipe: Some(recipe), ..sample })
    }

    /// The case of this number. Half are near misses, by a bit of the seed, so that each shard gets both kinds.
    fn numbered(
        self: &Arc<Self>,
        draw: Draw,
        number: u64,
        gave_up: &mut u64,
    ) -> Option<TypedSample<H>> {
        if self.harness.exhaustive().is_some() {
            return Some(self.sample(avoid::enumerated(&self.harness, number)?.into()));
        }
        let seed = case_seed(draw.seed, H::CALCULUS, &self.system, draw.size, number);
        (0..ATTEMPTS).find_map(|attempt| {
            let choices = Choices::seeded(seed.wrapping_add(attempt)).for_case(number);
            let sample = self.generate(choices, draw.size, seed & 1 == 1);
            *gave_up += u64::from(sample.is_none());
            sample
        })
    }

    fn chosen(&self, indices: &[usize]) -> Vec<&Property<H>> {
        indices.iter().map(|&index| &self.properties[index]).collect()
    }
}

impl<H: Harness> AnyTarget for Typed<H> {
    fn calculus(&self) -> &'static str {
        H::CALCULUS
    }

    fn extension(&self) -> &'static str {
        H::EXTENSION
    }

    fn system(&self) -> &str {
        &self.system
    }

    fn properties(&self) -> &[About] {
        &self.abouts
    }

    fn preflight(&self, deadline: &Deadline) -> Option<String> {
        crate::preflight::advice(&self.harness, deadline)
    }

    fn batch(&self) -> usize {
        self.harness.subject().map_or(1, |subject| subject.connector().batch())
    }

    fn exhaustive(&self) -> Option<u64> {
        self.harness.exhaustive()
    }

    fn expected_rules(&self) -> Vec<String> {
        self.harness.expected_rules()
    }

    fn draw(self: Arc<Self>, choices: Choices<'_>, size: usize, near_miss: bool) -> Option<Sample> {
        self.generate(choices, size, near_miss).map(Sample::from)
    }

    fn read(self: Arc<Self>, source: &str, earlier: &[Earlier]) -> Result<Sample, Error> {
        let (case, promised) = self.harness.parse(source)?;
        let sample = self.sample(Claimed { case: avoid::admit(&self.harness, case)?, promised });
        Ok(TypedSample { earlier: Earlier::read(&self.harness, earlier)?, ..sample }.into())
    }

    fn run(
        self: Arc<Self>,
        draw: Draw,
        properties: &[usize],
        deadline: &Deadline,
        next: &mut dyn FnMut() -> Option<Batch>,
        receive: &mut dyn FnMut(u64, Tested),
    ) -> Result<(), Error> {
        let kernel = Session::pooled(self.harness.subject(), deadline.clone());
        let properties = self.chosen(properties);
        while let Some(batch) = next() {
            let mut since = Instant::now();
            let cases = Vec::from_iter(batch.into_iter().map(|(place, number)| {
                let mut tested = Tested::default();
                (place, number, self.numbered(draw, number, &mut tested.gave_up), tested)
            }));
            let samples = cases.iter().filter_map(|(_, _, sample, _)| sample.as_ref());
            announce(&self.harness, &kernel, samples.map(|sample| &sample.claimed.case))?;
            for (place, number, sample, mut tested) in cases {
                match sample.map(|it| it.examine(number, &properties, &kernel, &mut tested)) {
                    Some(Err(Stop::Abort(error))) => return Err(error),
                    Some(Err(_)) => return Ok(()),
                    _ => {}
                }
                let now = Instant::now();
                tested.seconds = (now - std::mem::replace(&mut since, now)).as_secs_f64();
                receive(place, tested);
            }
        }
        Ok(())
    }
}

impl<H: Harness> From<TypedSample<H>> for Sample {
    fn from(sample: TypedSample<H>) -> Self {
        Self(Arc::new(sample))
    }
}

impl<H: Harness> TypedSample<H> {
    /// Tests the case of a campaign, unless the run has to end.
    fn examine(
        self,
        number: u64,
        properties: &[&Property<H>],
        kernel: &Session<'_>,
        tested: &mut Tested,
    ) -> Outcome {
        let mut examination = Examination::new(&self.target.harness, &self.claimed, kernel);
        tested.outcomes = examination.test_all(properties)?;
        tested.size = Some(self.size());
        if mix(number).is_multiple_of(RULE_SAMPLING) {
            tested.rules = H::rules_used(&mut examination.trial);
        }
        drop(examination);
        if tested.outcomes.iter().any(|(outcome, _)| matches!(outcome, Err(Stop::Failed(_)))) {
            let (found, history) = (Instant::now(), kernel.history());
            for (property, (outcome, _)) in properties.iter().zip(&tested.outcomes) {
                if let Err(Stop::Failed(evidence)) = outcome {
                    let (harness, case) = (&self.target.harness, &self.claimed.case);
                    tested.marks.push(marks(harness, kernel, (property, evidence), case));
                }
            }
            tested.failing = Some(Failing { number, found, history, sample: self.into() });
        }
        Ok(())
    }

    /// Whether the rules accept the case, if they decide it.
    fn holds(&self) -> Option<bool> {
        let no_kernel = Session::pooled(None, Deadline::default());
        Examination::new(&self.target.harness, &self.claimed, &no_kernel).expectation()?.holds()
    }

    /// The case as a counterexample that recurs in this way.
    pub fn file(
        &self,
        (property, evidence): (usize, &Evidence),
        kernel: &str,
        recurrence: Recurrence,
    ) -> Shrunk {
        let about = self.target.abouts[property];
        let saved = Counterexample {
            calculus: H::CALCULUS.to_owned(),
            system: self.target.system.clone(),
            property: about.name.to_owned(),
            kernel: kernel.to_owned(),
            is_flaky: recurrence == Recurrence::Flaky,
            earlier: Earlier::of(&self.earlier),
            source: self.source(),
        };
        Shrunk {
            size: self.size(),
            original_size: self.size(),
            file: saved.file_name(H::EXTENSION),
            source: saved.to_text(H::COMMENT),
            message: evidence.message.clone(),
            signature: Signature::of(about, evidence),
            recurrence,
            earlier_requests: self.earlier.len(),
            ..Shrunk::default()
        }
    }
}

impl<H: Harness> AnySample for TypedSample<H> {
    fn size(&self) -> usize {
        H::size(&self.claimed.case)
    }

    /// The reference is asked only where there is no promise, and the claim is positive unless it rejects.
    fn source(&self) -> String {
        let holds = self.claimed.promised || self.holds() != Some(false);
        self.target.harness.print(&self.claimed.case, holds)
    }

    fn json(&self) -> Option<String> {
        let fields = self.target.harness.json(&self.claimed.case)?;
        Some(format!(r#"{{{fields},"well_typed":{}}}"#, self.holds()?))
    }

    fn count(&self, statistics: &mut Statistics) {
        let case = &self.claimed.case;
        statistics.add(case, self.size(), self.target.harness.figures(case));
    }

    fn requests(&self) -> Vec<Request> {
        let harness = &self.target.harness;
        let kernel = Session::pooled(harness.subject(), Deadline::default());
        Examination::new(harness, &self.claimed, &kernel).requests().unwrap_or_default()
    }

    fn smaller(&self) -> Vec<Sample> {
        let mut variants = avoid::smaller(&self.target.harness, &self.claimed.case);
        variants.retain(|case| H::size(case) < self.size());
        variants.into_iter().map(|case| self.target.sample(case.into()).into()).collect()
    }

    fn test(&self, properties: &[usize]) -> Result<Vec<Outcome>, Error> {
        let harness = &self.target.harness;
        let kernel = match self.earlier.is_empty() {
            true => Session::pooled(harness.subject(), Deadline::default()),
            false => Session::fresh(harness.subject(), Deadline::default(), Wait::Usual),
        };
        let outcomes = kernel.rehearse(&self.earlier).and_then(|()| {
            Examination::new(harness, &self.claimed, &kernel)
                .test_all(&self.target.chosen(properties))
        });
        let outcomes: Vec<(Outcome, Rejections)> = match outcomes {
            Ok(outcomes) => outcomes,
            Err(Stop::Abort(error)) => return Err(error),
            // The kernel broke on one of the earlier requests, which fails every property alike.
            Err(Stop::Failed(evidence)) => {
                return Ok(properties
                    .iter()
                    .map(|_| Err(Stop::Failed(evidence.clone())))
                    .collect());
            }
            Err(_) => return Ok(properties.iter().map(|_| Err(Stop::Unknown)).collect()),
        };
        let outcomes = Vec::from_iter(outcomes.into_iter().map(|(outcome, _)| outcome));
        let fails = outcomes.iter().any(|outcome| matches!(outcome, Err(Stop::Failed(_))));
        // A saved failure may lie in the very request that was not sent.
        match kernel.withheld().filter(|_| !fails && self.recipe.is_none()) {
            Some(feature) => Err(avoid::refusal("a request that the case needs", feature)),
            None => Ok(outcomes),
        }
    }

    fn investigate(&self, inquiry: &Inquiry<'_>) -> Result<Shrunk, Error> {
        Investigation::new(self, inquiry).run()
    }

    fn to_shrunk(&self, property: usize, kernel: &str, evidence: &Evidence) -> Shrunk {
        Shrunk {
            is_cut_short: true,
            ..self.file((property, evidence), kernel, Recurrence::Untried)
        }
    }
}
