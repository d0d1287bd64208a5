//! A [`Harness`] and its cases with their types hidden, so that one runner serves every calculus.

use crate::kernel::{Deadline, History};
use crate::record::{Rejections, Shrunk};
use crate::sequence::Earlier;
use crate::typed::{AnySample, AnyTarget, Typed};
use crate::{About, Error, Evidence, Harness, Inquiry, Outcome, Property, Request};
use lemmafuzz_base::{Choices, Statistics};
use std::fmt;
use std::sync::Arc;
use std::time::Instant;

/// One system of a calculus with the kernel under test, and the properties that apply. Cloning is cheap.
#[derive(Clone)]
pub struct Target(Arc<dyn AnyTarget>);

/// One case of a target. Cloning is cheap.
#[derive(Clone)]
pub struct Sample(pub(crate) Arc<dyn AnySample>);

/// What a campaign's cases depend on, besides their system and their number.
#[derive(Clone, Copy)]
pub(crate) struct Draw {
    pub seed: u64,
    pub size: usize,
}

/// Cases that are tested together. Each is its place in the schedule, and its number.
pub(crate) type Batch = Vec<(u64, u64)>;

/// What became of one numbered case.
#[derive(Default)]
pub(crate) struct Tested {
    /// How often the generator gave up on it.
    pub gave_up: u64,
    /// Nothing if the generator always did.
    pub size: Option<usize>,
    pub seconds: f64,
    /// The rules of its derivation, if it is one of the cases on which those are counted.
    pub rules: Vec<String>,
    /// For each property that was tested.
    pub outcomes: Vec<(Outcome, Rejections)>,
    /// The case, if any of them fails.
    pub failing: Option<Failing>,
    /// The [marks](crate::marks) of each failure, in order.
    pub marks: Vec<Vec<String>>,
}

/// A case of a campaign on which a property fails.
#[derive(Clone)]
pub(crate) struct Failing {
    pub number: u64,
    pub found: Instant,
    pub sample: Sample,
    /// What the kernel had been asked until then.
    pub history: History,
}

impl Target {
    /// The harness, with those of the properties that apply.
    pub fn new<H: Harness>(harness: H, properties: Vec<Property<H>>) -> Self {
        Self(Arc::new(Typed::new(harness, properties)))
    }

    /// The name of the calculus.
    pub fn calculus(&self) -> &'static str {
        self.0.calculus()
    }

    /// The extension of its files.
    pub fn extension(&self) -> &'static str {
        self.0.extension()
    }

    /// The name of the system.
    pub fn system(&self) -> &str {
        self.0.system()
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

    /// The case in a file, with the earlier requests in its header if it is a counterexample that has some.
    pub fn read(&self, source: &str) -> Result<Sample, Error> {
        self.0.clone().read(source, &Earlier::in_header(source)?)
    }

    /// What trivial judgments show to be wrong with the kernel's glue or the choice of system.
    pub(crate) fn preflight(&self, deadline: &Deadline) -> Option<String> {
        self.0.preflight(deadline)
    }

    pub(crate) fn batch(&self) -> usize {
        self.0.batch()
    }

    pub(crate) fn exhaustive(&self) -> Option<u64> {
        self.0.exhaustive()
    }

    /// Tests these properties on the cases that `next` gives, with one instance of the kernel, and passes each result to
    /// `receive` with its place in the schedule. A case that the deadline cuts short has no result.
    pub(crate) fn run(
        &self,
        draw: Draw,
        properties: &[usize],
        deadline: &Deadline,
        next: &mut dyn FnMut() -> Option<Batch>,
        receive: &mut dyn FnMut(u64, Tested),
    ) -> Result<(), Error> {
        self.0.clone().run(draw, properties, deadline, next, receive)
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

    /// The case as one line of JSON, or nothing if the reference does not decide it.
    pub fn json(&self) -> Option<String> {
        self.0.json()
    }

    /// Adds the case to the figures of `generate --stats`.
    pub fn count(&self, statistics: &mut Statistics) {
        self.0.count(statistics);
    }

    /// What the kernel under test would be asked about the case, and what it must answer. Nothing is sent.
    pub fn requests(&self) -> Vec<Request> {
        self.0.requests()
    }

    /// The variants that have fewer nodes.
    pub fn smaller(&self) -> Vec<Sample> {
        self.0.smaller()
    }

    /// The outcome of each of these properties of the target. None is [`Stop::Abort`](crate::Stop::Abort).
    pub fn test(&self, properties: &[usize]) -> Result<Vec<Outcome>, Error> {
        self.0.test(properties)
    }

    /// Runs a failure again on a fresh kernel, shrinks it, and explains the result.
    pub fn investigate(&self, inquiry: &Inquiry<'_>) -> Result<Shrunk, Error> {
        self.0.investigate(inquiry)
    }

    /// The case as it is, as a counterexample to a property under the kernel of this name. Nothing is run.
    pub fn to_shrunk(&self, property: usize, kernel: &str, evidence: &Evidence) -> Shrunk {
        self.0.to_shrunk(property, kernel, evidence)
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.source())
    }
}
