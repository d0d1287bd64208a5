//! What a record says of the cases that the campaign did not generate: saved counterexamples, and a fuzzer's inputs.

use super::{Record, raise};
use serde::{Deserialize, Serialize};

/// A saved counterexample that was run again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Replay {
    /// Its file, as it was given.
    pub file: String,
    /// The property.
    pub property: String,
    /// What became of it.
    pub outcome: ReplayOutcome,
    /// Why it fails, or cannot be run.
    pub message: String,
}

/// What became of a saved counterexample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ReplayOutcome {
    /// The property still fails.
    StillFails,
    /// The file is malformed, or does not suit the kernel.
    Unreadable,
    /// Fuel ran out.
    #[default]
    Unknown,
    /// It was flaky when it was found, and did not fail this time.
    Flaky,
    /// The property holds now, or its premise does not.
    Fixed,
    /// The printed statement is still refuted, as expected.
    StillRefutes,
}

impl ReplayOutcome {
    /// The words in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::StillFails => "still failing",
            Self::Unreadable => "unreadable",
            Self::Unknown => "without an answer",
            Self::Flaky => "flaky",
            Self::Fixed => "fixed",
            Self::StillRefutes => "still refuted",
        }
    }
}

/// What one fuzz target did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Fuzzing {
    /// The target's name.
    pub target: String,
    /// The inputs that it ran.
    pub runs: u64,
    /// The time on the clock, summed over shards.
    pub seconds: f64,
    /// The edges of the program that it reached, in the shard that reached most.
    pub edges: u64,
    /// The inputs that it saved.
    pub artifacts: u64,
    /// Those of them that pass when they are run alone.
    pub unreproduced: u64,
}

impl Record {
    /// Adds a run of a fuzz target.
    pub fn add_fuzzing(&mut self, more: &Fuzzing) {
        let Some(known) = self.fuzzing.iter_mut().find(|known| known.target == more.target) else {
            return self.fuzzing.push(more.clone());
        };
        raise(&mut known.runs, more.runs);
        raise(&mut known.artifacts, more.artifacts);
        raise(&mut known.unreproduced, more.unreproduced);
        known.seconds += more.seconds;
        known.edges = known.edges.max(more.edges);
    }
}
