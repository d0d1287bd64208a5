//! The record of a campaign, which is `campaign.json`. Every report is made from it.
//!
//! A field that is added later has a default, so that older records still open.

mod finding;
mod group;
mod merge;
mod read;
mod signature;
mod sources;
mod status;

pub use finding::{
    Explanation, Export, Finding, Origin, Place, Recurrence, Shrunk, Standing, Step,
};
pub(crate) use group::is_chosen;
pub use merge::{Merged, merge, ranges};
pub(crate) use read::check_format;
pub(crate) use signature::which_bug;
pub use signature::{Cause, Signature, same_bug};
pub use sources::{Fuzzing, Replay, ReplayOutcome};
pub use status::{Conclusion, Counts, Doubt, Rejections, Status};

use crate::Target;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The version of records and of counterexample files.
pub const FORMAT: u32 = 1;

/// A campaign: what was asked for, what was counted and what was found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// [`FORMAT`].
    pub format: u32,
    /// The seed of every case.
    pub seed: u64,
    /// The number of cases, over all systems.
    pub cases: u64,
    /// The time on the clock.
    pub seconds: f64,
    /// When the run began, in seconds since 1970.
    #[serde(default)]
    pub started: Option<u64>,
    /// How far the run has got.
    #[serde(default)]
    pub state: State,
    /// What was asked for.
    #[serde(default)]
    pub settings: Settings,
    /// What was generated in each system.
    #[serde(default)]
    pub systems: Vec<SystemRecord>,
    /// Each property in each system.
    pub properties: Vec<PropertyRecord>,
    /// The counterexamples to properties that should hold.
    pub failures: Vec<Finding>,
    /// The counterexamples to printed statements.
    #[serde(default)]
    pub refutations: Vec<Finding>,
    /// The counterexamples to bugs that the user has set aside.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub known: Vec<Finding>,
    /// The cases on which the kernel missed its timeout, and answered when it was given longer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub slow: Vec<Finding>,
    /// What else a reader should know of the run, in whole sentences.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The saved counterexamples that were run again.
    #[serde(default)]
    pub replayed: Vec<Replay>,
    /// What each fuzz target did.
    #[serde(default)]
    pub fuzzing: Vec<Fuzzing>,
    /// The shards, if the record was joined from some.
    #[serde(default)]
    pub merged: Option<Merged>,
}

/// How far a run has got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum State {
    /// It is still going, or was killed.
    Running,
    /// It was stopped early, by the user or by an error.
    Interrupted,
    /// It did all that was asked.
    #[default]
    Finished,
}

/// What a run was asked to do.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The version of the program.
    pub version: String,
    /// The user's name for the campaign, such as a commit.
    pub label: String,
    /// The kernel under test.
    pub kernel: String,
    /// The arguments that select that kernel on the command line.
    pub kernel_arguments: Vec<String>,
    /// A digest of each file that gave a system.
    pub system_files: Vec<String>,
    /// The size aimed at.
    pub size: usize,
    /// The cases for each system, over all shards.
    pub cases: Option<u64>,
    /// The time budget in seconds.
    pub time: Option<f64>,
    /// The size up to which every case was run.
    pub exhaustive: Option<usize>,
    /// Whether lemmas were tested outside their hypotheses.
    pub ignore_hypotheses: bool,
    /// The properties that were asked for by name.
    pub properties: Vec<String>,
    /// The features that no request had.
    pub avoid: Vec<String>,
    /// The share of the cases.
    pub shard: Shard,
    /// The number of threads.
    pub jobs: usize,
    /// Whether the run stopped at its first failure.
    pub fail_fast: bool,
}

/// The cases whose number is `index` modulo `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// From zero.
    pub index: u64,
    /// The number of shards.
    pub count: u64,
}

impl Shard {
    /// The most shards of one campaign.
    pub const MAX: u64 = 100_000;
}

impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

/// What was generated in one system.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SystemRecord {
    /// The calculus.
    pub calculus: String,
    /// The system.
    pub system: String,
    /// The number of cases.
    pub cases: u64,
    /// The attempts on which the generator gave up.
    pub gave_up: u64,
    /// The time that threads spent on the cases.
    pub seconds: f64,
    /// The number of cases in each class of sizes, by the least size of the class.
    pub sizes: BTreeMap<usize, u64>,
    /// For each rule, how many derivations use it, among those of about one case in eight.
    pub rules: BTreeMap<String, u64>,
}

impl SystemRecord {
    /// The record of a target that has had no case yet.
    pub(crate) fn of(target: &Target) -> Self {
        Self {
            calculus: target.calculus().to_owned(),
            system: target.system().to_owned(),
            rules: target.expected_rules().into_iter().map(|rule| (rule, 0)).collect(),
            ..Self::default()
        }
    }

    /// Counts a case. There are four classes of sizes between one power of two and the next.
    pub(crate) fn count(&mut self, size: usize, rules: Vec<String>) {
        let dropped = size.max(1).ilog2().saturating_sub(2);
        self.cases += 1;
        *self.sizes.entry(size >> dropped << dropped).or_default() += 1;
        rules.into_iter().for_each(|rule| *self.rules.entry(rule).or_default() += 1);
    }

    /// Adds the figures of another part of the same campaign.
    pub fn add(&mut self, other: &SystemRecord) {
        raise(&mut self.cases, other.cases);
        raise(&mut self.gave_up, other.gave_up);
        self.seconds += other.seconds;
        for (size, count) in &other.sizes {
            raise(self.sizes.entry(*size).or_default(), *count);
        }
        for (rule, count) in &other.rules {
            raise(self.rules.entry(rule.clone()).or_default(), *count);
        }
    }
}

/// Counts can come from a file, so no sum may overflow.
fn raise(count: &mut u64, more: u64) {
    *count = count.saturating_add(more);
}

/// One property in one system.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PropertyRecord {
    /// The calculus.
    pub calculus: String,
    /// The system.
    pub system: String,
    /// The property.
    pub name: String,
    /// The author and the theorem's number.
    pub source: String,
    /// What it says.
    #[serde(default)]
    pub statement: String,
    /// Whether a counterexample refutes a printed statement, and so is no failure.
    #[serde(default)]
    pub printed: bool,
    /// What the counts amount to.
    pub status: Status,
    /// The outcomes.
    #[serde(flatten)]
    pub counts: Counts,
}

impl PropertyRecord {
    /// The calculus, the system and the name, which no two rows of a record share.
    pub fn key(&self) -> [&str; 3] {
        [&self.calculus, &self.system, &self.name]
    }
}

impl Record {
    /// A record that begins now, with nothing in it yet.
    pub fn new(seed: u64, settings: Settings) -> Self {
        let started = std::time::UNIX_EPOCH.elapsed().ok().map(|time| time.as_secs());
        Self { format: FORMAT, seed, started, settings, ..Self::default() }
    }

    /// The findings of every standing, the failures first.
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        Standing::ALL.into_iter().flat_map(|standing| self.list(standing))
    }
}
