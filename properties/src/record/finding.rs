//! Failures in a record, and how they get there.

use super::{Counts, PropertyRecord, Record, raise};
use crate::{About, Role, Target};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The failures of one kind, of one property in one system, with the smallest of their shrunk counterexamples.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The calculus.
    pub calculus: String,
    /// The system.
    pub system: String,
    /// The property.
    pub property: String,
    /// `wrong`, `panic`, `crash` or `hang`.
    #[serde(default)]
    pub kind: String,
    /// How many cases failed in this way.
    #[serde(default)]
    pub count: u64,
    /// The smallest counterexample.
    #[serde(flatten)]
    pub smallest: Shrunk,
    /// The others that were shrunk. Only the first few failures are, so `merge` needs them to choose as one run would.
    #[serde(default)]
    pub others: Vec<Shrunk>,
}

impl Finding {
    /// How many of a finding's failures are shrunk: those with the lowest numbers.
    pub const SHRUNK: usize = 3;

    /// The calculus, the system, the property and the kind, which no two findings of a record share.
    pub fn key(&self) -> [&str; 4] {
        [&self.calculus, &self.system, &self.property, &self.kind]
    }

    /// Every shrunk counterexample, the smallest first.
    pub fn shrunk(&self) -> impl Iterator<Item = &Shrunk> {
        std::iter::once(&self.smallest).chain(&self.others).filter(|it| !it.file.is_empty())
    }

    /// The numbers of the generated cases that it holds.
    pub(crate) fn cases(&self) -> impl Iterator<Item = u64> {
        self.shrunk().filter(|it| it.origin == Origin::Generator).map(|it| it.case)
    }

    /// Takes in more counterexamples. It keeps the first few generated cases, and the smallest of each other origin,
    /// so the order of arrival does not matter, except that one from the same case as an earlier one replaces it.
    pub fn absorb(&mut self, more: impl IntoIterator<Item = Shrunk>) {
        let all = self.shrunk().cloned().chain(more).filter(|shrunk| !shrunk.file.is_empty());
        let (generated, mut rest): (Vec<_>, Vec<_>) =
            all.partition(|shrunk| shrunk.origin == Origin::Generator);
        rest.sort_by(|one, other| (one.origin, one.rank()).cmp(&(other.origin, other.rank())));
        rest.dedup_by_key(|shrunk| shrunk.origin);
        let by_case: BTreeMap<u64, Shrunk> =
            generated.into_iter().map(|shrunk| (shrunk.case, shrunk)).collect();
        self.others = by_case.into_values().take(Self::SHRUNK).chain(rest).collect();
        self.others.sort_by(|one, other| one.rank().cmp(&other.rank()));
        if !self.others.is_empty() {
            self.smallest = self.others.remove(0);
        }
    }
}

/// Where a counterexample came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Origin {
    /// A numbered case of the campaign.
    #[default]
    Generator,
    /// An artifact of a fuzz target.
    Fuzzer,
    /// A file from an earlier run.
    Saved,
}

/// One shrunk counterexample.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shrunk {
    /// The number of the case that it was shrunk from.
    pub case: u64,
    /// When that case was run, from the start of the campaign.
    pub seconds: f64,
    /// Its size.
    pub size: usize,
    /// Its file, relative to the folder of the record.
    pub file: String,
    /// Where it came from. `case` and `seconds` are zero unless that is the generator.
    #[serde(default)]
    pub origin: Origin,
    /// The size before shrinking.
    #[serde(default)]
    pub original_size: usize,
    /// What went wrong.
    #[serde(default)]
    pub message: String,
    /// The other properties that it fails in the same way.
    #[serde(default)]
    pub also_fails: Vec<String>,
    /// The text of its file.
    #[serde(default)]
    pub source: String,
    /// What the kernels make of it.
    #[serde(flatten)]
    pub explanation: Explanation,
}

impl Shrunk {
    /// The lowest is the one to show: the smallest, and of those one that is explained.
    pub fn rank(&self) -> impl Ord {
        let unexplained = self.explanation.reference_verdict.is_empty();
        (self.size, unexplained, self.origin, self.case, self.file.as_str())
    }
}

/// What the kernels make of a case.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Explanation {
    /// The reference's verdict.
    pub reference_verdict: String,
    /// The verdict of the kernel under test.
    pub kernel_verdict: String,
    /// The reference's derivation from the root down, if there is one. A long one is cut short.
    pub derivation: Vec<Step>,
    /// The case in the kernel's own language, if it has one.
    pub export: Option<Export>,
}

impl Explanation {
    /// The most lines of a derivation that go into a record.
    const LINES: usize = 300;

    /// Each verdict starts with `accepts`, `rejects` or `has no answer`. The kernel under test may panic over its own.
    pub(crate) fn new(
        reference_verdict: String,
        kernel_verdict: impl FnOnce() -> String,
        derivation: impl Iterator<Item = lemmafuzz_syntax::Line>,
    ) -> Self {
        let steps = derivation.take(Self::LINES).map(|line| Step {
            depth: line.depth,
            rule: line.rule.to_owned(),
            judgment: line.judgment,
            repeats: line.repeats,
        });
        let kernel_verdict =
            crate::guarded(u64::MAX, kernel_verdict).unwrap_or_else(|broken| broken.to_string());
        Self { reference_verdict, kernel_verdict, derivation: steps.collect(), export: None }
    }
}

/// One line of a derivation. Its premises follow it, one level deeper.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// The distance from the root.
    pub depth: usize,
    /// The rule.
    pub rule: String,
    /// The conclusion.
    pub judgment: String,
    /// The index of an earlier line that has this one's premises.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub repeats: Option<usize>,
}

/// A file for another tool, which is saved beside the counterexample under the same stem.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Export {
    /// Its extension.
    pub extension: String,
    /// Its text.
    pub source: String,
}

/// One property in one system.
#[derive(Clone, Copy, Debug)]
pub struct Place<'a> {
    /// The calculus.
    pub calculus: &'a str,
    /// The system.
    pub system: &'a str,
    /// The property.
    pub about: About,
}

impl<'a> Place<'a> {
    /// The target's property with this index.
    pub fn of(target: &'a Target, property: usize) -> Self {
        let about = target.properties()[property];
        Self { calculus: target.calculus(), system: target.system(), about }
    }

    pub(crate) fn row(self) -> PropertyRecord {
        PropertyRecord {
            calculus: self.calculus.to_owned(),
            system: self.system.to_owned(),
            name: self.about.name.to_owned(),
            source: self.about.source.to_owned(),
            statement: self.about.statement.to_owned(),
            printed: self.about.role == Role::Printed,
            ..PropertyRecord::default()
        }
    }
}

impl Record {
    /// The row of a property in a system.
    pub fn row(&self, calculus: &str, system: &str, property: &str) -> Option<&PropertyRecord> {
        let key = (calculus, system, property);
        self.properties.iter().find(|row| (&*row.calculus, &*row.system, &*row.name) == key)
    }

    /// Adds outcomes to a row, which is made if need be.
    pub fn count(&mut self, place: Place<'_>, counts: Counts) {
        let key = (place.calculus, place.system, place.about.name);
        let rows = &mut self.properties;
        let index = rows.iter().position(|row| (&*row.calculus, &*row.system, &*row.name) == key);
        let index = index.unwrap_or_else(|| {
            rows.push(place.row());
            rows.len() - 1
        });
        rows[index].add(counts);
    }

    /// Counts one failure, in its row and in its finding.
    pub fn count_failure(&mut self, place: Place<'_>, kind: &str) -> &mut Finding {
        self.count(place, Counts { failed: 1, ..Counts::default() });
        let finding = self.finding(place, kind);
        raise(&mut finding.count, 1);
        finding
    }

    /// The finding of this kind, which is made if need be.
    pub fn finding(&mut self, place: Place<'_>, kind: &str) -> &mut Finding {
        let printed = place.about.role == Role::Printed;
        let findings = if printed { &mut self.refutations } else { &mut self.failures };
        entry(findings, [place.calculus, place.system, place.about.name, kind])
    }
}

/// The finding with this key in a sorted list, which is made if need be.
pub(super) fn entry<'a>(findings: &'a mut Vec<Finding>, key: [&str; 4]) -> &'a mut Finding {
    let index = findings.iter().position(|finding| finding.key() == key).unwrap_or_else(|| {
        let index = findings.partition_point(|finding| finding.key() < key);
        let [calculus, system, property, kind] = key.map(str::to_owned);
        findings.insert(index, Finding { calculus, system, property, kind, ..Finding::default() });
        index
    });
    &mut findings[index]
}
