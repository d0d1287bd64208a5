//! Joins the records of shards into the record that one run would have made.

use super::{Record, Shard, Standing, State, raise};
use crate::Error;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// The shards that a record was joined from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Merged {
    /// How many the campaign was split into.
    pub shards: u64,
    /// Those that had no record.
    pub missing: Vec<u64>,
    /// Those that were interrupted or killed.
    pub unfinished: Vec<u64>,
}

/// Joins records, each with a name for messages. Shards may be missing: the result says which.
pub fn merge(records: &[(String, Record)]) -> Result<Record, Error> {
    let Some((first_name, first)) = records.first() else {
        return Err(Error::Usage("there are no records to merge".to_owned()));
    };
    let (expected, mut shards) = (identity(first), BTreeMap::new());
    for (name, record) in records {
        let mut pairs = expected.iter().zip(identity(record));
        if let Some(((what, one), (_, other))) = pairs.find(|(one, other)| one.1 != other.1) {
            return Err(Error::Usage(format!(
                "{first_name} and {name} are not of one campaign: they differ in {what} ({one} and {other})"
            )));
        }
        let Shard { index, count } = record.settings.shard;
        if let Some((twin, _)) = shards.insert(index, (name, record)) {
            return Err(Error::Usage(format!("{twin} and {name} are both shard {index}/{count}")));
        }
    }
    let count = first.settings.shard.count;
    if count == 1 {
        return Ok(first.clone());
    }
    let unfinished = shards.iter().filter(|(_, (_, record))| record.state != State::Finished);
    let merged = Merged {
        shards: count,
        missing: (0..count).filter(|index| !shards.contains_key(index)).collect(),
        unfinished: unfinished.map(|(index, _)| *index).collect(),
    };
    let mut parts = shards.into_values().map(|(_, record)| record);
    let mut whole = parts.next().unwrap_or(first).clone();
    parts.for_each(|part| whole.add(part));
    let complete = merged.missing.is_empty() && merged.unfinished.is_empty();
    whole.state = if complete { State::Finished } else { State::Interrupted };
    (whole.settings.shard, whole.merged) = (Shard::default(), Some(merged));
    Ok(whole)
}

/// What the shards of one campaign have in common.
fn identity(record: &Record) -> [(&'static str, Value); 16] {
    let settings = &record.settings;
    let systems = record.systems.iter().map(|it| format!("{}/{}", it.calculus, it.system));
    [
        ("the number of shards", json!(settings.shard.count)),
        ("the seed", json!(record.seed)),
        ("the version", json!(settings.version)),
        ("the label", json!(settings.label)),
        ("the kernel", json!(settings.kernel)),
        ("the kernel's flags", json!(settings.kernel_arguments)),
        ("the size", json!(settings.size)),
        ("--cases", json!(settings.cases)),
        ("--time", json!(settings.time)),
        ("--exhaustive", json!(settings.exhaustive)),
        ("--ignore-hypotheses", json!(settings.ignore_hypotheses)),
        ("--avoid", json!(settings.avoid)),
        ("--fail-fast", json!(settings.fail_fast)),
        ("the properties", json!(settings.properties)),
        ("the systems", Value::from_iter(systems)),
        ("the content of the system files", json!(settings.system_files)),
    ]
}

impl Record {
    /// Precondition: both have the same [`identity`].
    fn add(&mut self, part: &Record) {
        raise(&mut self.cases, part.cases);
        self.seconds = self.seconds.max(part.seconds);
        self.started = self.started.into_iter().chain(part.started).min();
        self.settings.jobs = self.settings.jobs.saturating_add(part.settings.jobs);
        self.systems.iter_mut().zip(&part.systems).for_each(|(system, more)| system.add(more));
        part.properties.iter().for_each(|row| self.add_row(row));
        for standing in Standing::ALL {
            for more in part.list(standing).chunk_by(|one, next| one.key()[..2] == next.key()[..2])
            {
                let shrunk = more.iter().flat_map(|finding| finding.shrunk().cloned());
                let shrunk = shrunk.map(|shrunk| (standing, shrunk));
                self.add_counterexamples(&more[0].calculus, &more[0].system, shrunk);
            }
        }
        self.replayed.extend_from_slice(&part.replayed);
        part.fuzzing.iter().for_each(|fuzzing| self.add_fuzzing(fuzzing));
    }
}

/// Ascending numbers for a person, such as `1, 2, 5 to 9`.
pub fn ranges(numbers: &[u64]) -> String {
    let runs = numbers.chunk_by(|one, next| one.checked_add(1) == Some(*next));
    let runs = runs.flat_map(|run| match run {
        [first, _, _, .., last] => vec![format!("{first} to {last}")],
        _ => run.iter().map(u64::to_string).collect(),
    });
    runs.collect::<Vec<_>>().join(", ")
}
