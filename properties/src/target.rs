//! A [`Harness`] and its cases with their types hidden, so that one runner serves every calculus.

use crate::record::{Counts, Explanation, Shrunk, SystemRecord};
use crate::shrink::{Recipe, Shrinker, generate};
use crate::{
    About, Counterexample, Error, Evidence, Harness, Outcome, Property, Stop, case_seed, guarded,
};
use lemmafuzz_gen::{Choices, Statistics};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// How often the generator may give up before a case is skipped.
const ATTEMPTS: usize = 8;

/// One system of a calculus with the kernel under test, and the properties that apply. Cloning is cheap.
#[derive(Clone)]
pub struct Target(Arc<dyn AnyTarget>);

/// One case of a target. Cloning is cheap.
#[derive(Clone)]
pub struct Sample(Arc<dyn AnySample>);

/// Some cases of a target, to be run by one thread.
pub(crate) struct Chunk<'a> {
    pub seed: u64,
    pub size: usize,
    pub numbers: &'a mut dyn Iterator<Item = u64>,
    /// Indices into the target's properties.
    pub properties: &'a [usize],
    /// Whether to stop at a failure of the property with this index.
    pub stops_at: &'a dyn Fn(usize) -> bool,
    pub cancelled: &'a dyn Fn() -> bool,
}

/// What a chunk found. Counts and failures go by position in the chunk's properties.
#[derive(Default)]
pub(crate) struct Tally {
    pub system: SystemRecord,
    pub counts: Vec<Counts>,
    pub failures: Vec<Failing>,
    pub stopped: bool,
    /// What cut the chunk short. The cases before it still count.
    pub error: Option<Error>,
}

pub(crate) struct Failing {
    pub property: usize,
    pub number: u64,
    pub found: Instant,
    pub sample: Sample,
    pub evidence: Evidence,
}

trait AnyTarget: Send + Sync {
    fn names(&self) -> (&'static str, &str);
    fn properties(&self) -> &[About];
    fn limits(&self) -> (usize, Option<u64>);
    fn expected_rules(&self) -> Vec<String>;
    fn draw(self: Arc<Self>, choices: Choices<'_>, size: usize, near_miss: bool) -> Option<Sample>;
    fn read(self: Arc<Self>, source: &str) -> Result<Sample, Error>;
    fn run(self: Arc<Self>, chunk: Chunk<'_>, tally: &mut Tally) -> Result<(), Error>;
}

trait AnySample: Send + Sync {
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

struct Typed<H: Harness> {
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

impl Target {
    /// The harness, with those of the properties that apply.
    pub fn new<H: Harness>(harness: H, mut properties: Vec<Property<H>>) -> Self {
        properties.retain(|property| (property.applies)(&harness));
        let abouts = properties.iter().map(|property| property.about).collect();
        Self(Arc::new(Typed { system: harness.system(), harness, properties, abouts }))
    }

    /// The name of the calculus.
    pub fn calculus(&self) -> &'static str {
        self.0.names().0
    }

    /// The name of the system.
    pub fn system(&self) -> &str {
        self.0.names().1
    }

    /// The properties that apply. Other methods name one by its index here.
    pub fn properties(&self) -> &[About] {
        self.0.properties()
    }

    /// The index of the property with this name, if it applies.
    pub fn property(&self, name: &str) -> Option<usize> {
        self.properties().iter().position(|about| about.name == name)
    }

    /// All the rules that derivations can use.
    pub fn expected_rules(&self) -> Vec<String> {
        self.0.expected_rules()
    }

    /// A well-typed case or a near miss, unless this one attempt gives up.
    pub fn draw(&self, choices: Choices<'_>, size: usize, near_miss: bool) -> Option<Sample> {
        self.0.clone().draw(choices, size, near_miss)
    }

    /// The case in a file.
    pub fn read(&self, source: &str) -> Result<Sample, Error> {
        self.0.clone().read(source)
    }

    pub(crate) fn batch(&self) -> usize {
        self.0.limits().0
    }

    pub(crate) fn exhaustive(&self) -> Option<u64> {
        self.0.limits().1
    }

    pub(crate) fn run(&self, chunk: Chunk<'_>) -> Tally {
        let start = Instant::now();
        let mut tally =
            Tally { counts: vec![Counts::default(); chunk.properties.len()], ..Tally::default() };
        tally.error = self.0.clone().run(chunk, &mut tally).err();
        tally.system.seconds = start.elapsed().as_secs_f64();
        tally
    }
}

impl Sample {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.0.size()
    }

    /// The case as a file whose claims hold.
    pub fn source(&self) -> String {
        self.0.source()
    }

    /// The case as one line of JSON, or nothing if the reference cannot decide it.
    pub fn json(&self) -> Option<String> {
        self.0.json()
    }

    /// Adds the case to the figures of `generate --stats`.
    pub fn count(&self, statistics: &mut Statistics) {
        self.0.count(statistics);
    }

    /// The variants that have fewer nodes.
    pub fn smaller(&self) -> Vec<Sample> {
        self.0.smaller()
    }

    /// The outcome of each of these properties of the target. None is [`Stop::Abort`].
    pub fn test(&self, properties: &[usize]) -> Result<Vec<Outcome>, Error> {
        self.0.test(properties)
    }

    /// The smallest case found that fails as this one does. Setting `stop` ends the search early.
    pub fn shrink(
        &self,
        property: usize,
        evidence: &Evidence,
        stop: &AtomicBool,
    ) -> Result<(Sample, Evidence), Error> {
        self.0.shrink(property, evidence, stop)
    }

    /// What the kernels make of the case.
    pub fn explain(&self) -> Result<Explanation, Error> {
        self.0.explain()
    }

    /// The case as a counterexample to a property under the kernel of this name, ready to be saved.
    pub fn to_shrunk(&self, property: usize, kernel: &str, evidence: &Evidence) -> Shrunk {
        let (file, source) = self.0.counterexample(property, kernel);
        let (size, message) = (self.size(), evidence.message.clone());
        Shrunk { size, original_size: size, file, source, message, ..Shrunk::default() }
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.source())
    }
}

impl<H: Harness> Typed<H> {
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
