//! A [`Harness`] and its cases with their types hidden, so that one runner serves every calculus.

use crate::record::{Counts, Explanation, Shrunk, SystemRecord};
use crate::typed::{AnySample, AnyTarget, Typed};
use crate::{About, Error, Evidence, Harness, Outcome, Property};
use lemmafuzz_gen::{Choices, Statistics};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// One system of a calculus with the kernel under test, and the properties that apply. Cloning is cheap.
#[derive(Clone)]
pub struct Target(Arc<dyn AnyTarget>);

/// One case of a target. Cloning is cheap.
#[derive(Clone)]
pub struct Sample(pub(crate) Arc<dyn AnySample>);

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

impl Target {
    /// The harness, with those of the properties that apply.
    pub fn new<H: Harness>(harness: H, properties: Vec<Property<H>>) -> Self {
        Self(Arc::new(Typed::new(harness, properties)))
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
