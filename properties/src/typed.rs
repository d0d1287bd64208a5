//! What stands behind a [`Target`](crate::Target) and a [`Sample`], for each type of harness.

use crate::record::Explanation;
use crate::shrink::{Recipe, Shrinker, generate};
use crate::target::{Chunk, Failing, Sample, Tally};
use crate::{
    About, Counterexample, Error, Evidence, Harness, Outcome, Property, Stop, case_seed, guarded,
};
use lemmafuzz_gen::{Choices, Statistics};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// How often the generator may give up before a case is skipped.
const ATTEMPTS: usize = 8;

pub(crate) trait AnyTarget: Send + Sync {
    fn names(&self) -> (&'static str, &str);
    fn properties(&self) -> &[About];
    fn limits(&self) -> (usize, Option<u64>);
    fn expected_rules(&self) -> Vec<String>;
    fn draw(self: Arc<Self>, choices: Choices<'_>, size: usize, near_miss: bool) -> Option<Sample>;
    fn read(self: Arc<Self>, source: &str) -> Result<Sample, Error>;
    fn run(self: Arc<Self>, chunk: Chunk<'_>, tally: &mut Tally) -> Result<(), Error>;
}

pub(crate) trait AnySample: Send + Sync {
    fn size(&self) -> usize;
    fn source(&self) -> String;
    fn json(&self) -> Option<String>;
    fn count(&self, statistics: &mut Statistics);
    fn smaller(&self) -> Vec<Sample>;
    fn test(&self, properties: &[usize]) -> Result<Vec<Outcome>, Error>;
    fn shrink(
        &self,
        property: usize,
        evidence: &Evidence,
        stop: &AtomicBool,
    ) -> Result<(Sample, Evidence), Error>;
    fn explain(&self) -> Result<Explanation, Error>;
    fn counterexample(&self, property: usize, kernel: &str) -> (String, String);
}

pub(crate) struct Typed<H: Harness> {
    harness: H,
    system: String,
    properties: Vec<Property<H>>,
    abouts: Vec<About>,
}

struct TypedSample<H: Harness> {
    target: Arc<Typed<H>>,
    case: H::Case,
    recipe: Option<Recipe>,
}

/// Tests one property. A panic in it is a failure like any other.
pub(crate) fn test_guarded<H: Harness>(
    property: &Property<H>,
    trial: &mut H::Trial<'_>,
) -> Outcome {
    guarded(u64::MAX, || (property.test)(trial))?
}

impl<H: Harness> Typed<H> {
    pub fn new(harness: H, mut properties: Vec<Property<H>>) -> Self {
        properties.retain(|property| (property.applies)(&harness));
        let abouts = properties.iter().map(|property| property.about).collect();
        Self { system: harness.system(), harness, properties, abouts }
    }

    fn sample(self: &Arc<Self>, case: H::Case, recipe: Option<Recipe>) -> Sample {
        Sample(Arc::new(TypedSample { target: self.clone(), case, recipe }))
    }

    fn generate(
        &self,
        choices: Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<(H::Case, Option<Recipe>)> {
        generate(&self.harness, choices, size, near_miss).map(|(recipe, case)| (case, Some(recipe)))
    }

    /// The case of this number. Half are near misses, by a bit of the seed, so that each shard gets both kinds.
    fn numbered(
        &self,
        chunk: &Chunk<'_>,
        number: u64,
        gave_up: &mut u64,
    ) -> Option<(H::Case, Option<Recipe>)> {
        if self.harness.exhaustive().is_some() {
            return Some((self.harness.enumerated(number)?, None));
        }
        let seed = case_seed(chunk.seed, H::CALCULUS, &self.system, chunk.size, number);
        (0..ATTEMPTS as u64).find_map(|attempt| {
            let case = self.generate(
                Choices::seeded(seed.wrapping_add(attempt)).for_case(number),
                chunk.size,
                seed & 1 == 1,
            );
            *gave_up += u64::from(case.is_none());
            case
        })
    }
}

impl<H: Harness> AnyTarget for Typed<H> {
    fn names(&self) -> (&'static str, &str) {
        (H::CALCULUS, &self.system)
    }

    fn properties(&self) -> &[About] {
        &self.abouts
    }

    fn limits(&self) -> (usize, Option<u64>) {
        (self.harness.batch(), self.harness.exhaustive())
    }

    fn expected_rules(&self) -> Vec<String> {
        self.harness.expected_rules()
    }

    fn draw(self: Arc<Self>, choices: Choices<'_>, size: usize, near_miss: bool) -> Option<Sample> {
        self.generate(choices, size, near_miss).map(|(case, recipe)| self.sample(case, recipe))
    }

    fn read(self: Arc<Self>, source: &str) -> Result<Sample, Error> {
        Ok(self.sample(self.harness.read(source)?, None))
    }

    fn run(self: Arc<Self>, chunk: Chunk<'_>, tally: &mut Tally) -> Result<(), Error> {
        let mut session = self.harness.open()?;
        let (batch, mut cases) = (self.harness.batch(), Vec::new());
        while !(chunk.cancelled)() {
            let Some(number) = chunk.numbers.next() else { break };
            let numbers: Vec<u64> =
                std::iter::once(number).chain((&mut *chunk.numbers).take(batch - 1)).collect();
            cases.extend(numbers.into_iter().filter_map(|number| {
                Some((number, self.numbered(&chunk, number, &mut tally.system.gave_up)?))
            }));
            if batch > 1 {
                self.harness.prepare(
                    &mut session,
                    &cases.iter().map(|(_, (case, _))| case).collect::<Vec<_>>(),
                )?;
            }
            for (number, (case, recipe)) in cases.drain(..) {
                let mut trial = self.harness.trial(&mut session, &case);
                for (position, &property) in chunk.properties.iter().enumerate() {
                    let counts = &mut tally.counts[position];
                    match test_guarded(&self.properties[property], &mut trial) {
                        Ok(()) => counts.passed += 1,
                        Err(Stop::Vacuous) => counts.vacuous += 1,
                        Err(Stop::Unknown) => counts.unknown += 1,
                        Err(Stop::Abort(error)) => return Err(error),
                        Err(Stop::Failed(evidence)) => {
                            counts.failed += 1;
                            tally.stopped |= (chunk.stops_at)(property);
                            let sample = self.sample(case.clone(), recipe.clone());
                            tally.failures.push(Failing {
                                property: position,
                                number,
                                found: Instant::now(),
                                sample,
                                evidence,
                            });
                        }
                    }
                }
                tally.system.count(H::size(&case));
                if number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 61 == 0 {
                    H::rules_used(&mut trial)
                        .into_iter()
                        .for_each(|rule| *tally.system.rules.entry(rule).or_default() += 1);
                }
                if tally.stopped {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

impl<H: Harness> AnySample for TypedSample<H> {
    fn size(&self) -> usize {
        H::size(&self.case)
    }

    fn source(&self) -> String {
        self.target.harness.source(&self.case)
    }

    fn json(&self) -> Option<String> {
        self.target.harness.json(&self.case)
    }

    fn count(&self, statistics: &mut Statistics) {
        statistics.add(&self.case, self.size(), self.target.harness.features(&self.case));
    }

    fn smaller(&self) -> Vec<Sample> {
        let variants = self.target.harness.smaller(&self.case).into_iter();
        variants
            .filter(|case| H::size(case) < self.size())
            .map(|case| self.target.sample(case, None))
            .collect()
    }

    fn test(&self, properties: &[usize]) -> Result<Vec<Outcome>, Error> {
        let mut session = self.target.harness.open()?;
        let mut trial = self.target.harness.trial(&mut session, &self.case);
        let outcomes = properties.iter().map(|&index| {
            match test_guarded(&self.target.properties[index], &mut trial) {
                Err(Stop::Abort(error)) => Err(error),
                outcome => Ok(outcome),
            }
        });
        outcomes.collect()
    }

    fn shrink(
        &self,
        property: usize,
        evidence: &Evidence,
        stop: &AtomicBool,
    ) -> Result<(Sample, Evidence), Error> {
        let (harness, property) = (&self.target.harness, &self.target.properties[property]);
        let mut session = harness.open()?;
        let shrinker = Shrinker::new(
            harness,
            &mut session,
            property,
            stop,
            (self.case.clone(), evidence.clone()),
        );
        let (case, evidence) = shrinker.run(self.recipe.as_ref())?;
        Ok((self.target.sample(case, None), evidence))
    }

    fn explain(&self) -> Result<Explanation, Error> {
        let mut session = self.target.harness.open()?;
        let explained = guarded(u64::MAX, || {
            H::explain(&mut self.target.harness.trial(&mut session, &self.case))
        });
        Ok(explained.unwrap_or_else(|broken| Explanation {
            reference_verdict: broken.to_string(),
            ..Explanation::default()
        }))
    }

    fn counterexample(&self, property: usize, kernel: &str) -> (String, String) {
        let header = Counterexample {
            calculus: H::CALCULUS.to_owned(),
            system: self.target.system.clone(),
            property: self.target.abouts[property].name.to_owned(),
            kernel: kernel.to_owned(),
            source: self.source(),
        };
        (header.file_name(H::EXTENSION), header.to_text(H::COMMENT))
    }
}
