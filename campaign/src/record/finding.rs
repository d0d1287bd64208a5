//! The counterexamples in a record.

use super::{Cause, PropertyRecord, Signature};
use crate::{About, Role, Target};
use lemmafuzz_base::Line;
use serde::{Deserialize, Serialize};

/// The failures in one system that look like one bug, with the smallest of their shrunk counterexamples.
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
    /// The smallest counterexample to the property.
    #[serde(flatten)]
    pub smallest: Shrunk,
    /// The others that were shrunk. Only a few failures are, so `merge` needs them to choose as one run would.
    #[serde(default)]
    pub others: Vec<Shrunk>,
}

impl Finding {
    /// So many of the first failures of a symptom are always shrunk, in a run with a number of cases.
    pub const SHRUNK: usize = 3;

    /// The calculus, the system, the property and the kind.
    pub fn key(&self) -> [&str; 4] {
        [&self.calculus, &self.system, &self.property, &self.kind]
    }

    /// Whether any of its counterexamples is one to this property in this system.
    pub fn breaks(&self, row: &PropertyRecord) -> bool {
        self.key()[..2] == row.key()[..2]
            && self.shrunk().any(|it| it.signature.property == row.name)
    }

    /// Every shrunk counterexample, the smallest first.
    pub fn shrunk(&self) -> impl Iterator<Item = &Shrunk> {
        std::iter::once(&self.smallest).chain(&self.others)
    }
}

/// What a counterexample means for its run, and so which list of the record has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It fails the run.
    Failure,
    /// It refutes a printed statement, as expected.
    Refutation,
    /// It shows a bug that the user has set aside.
    Known,
    /// The kernel missed its timeout on it, and answered when it was given longer.
    Slow,
}

impl Standing {
    /// Every standing.
    pub const ALL: [Self; 4] = [Self::Failure, Self::Refutation, Self::Known, Self::Slow];

    /// That of a new counterexample to a property with this role.
    pub fn of(role: Role) -> Self {
        if role == Role::Printed { Self::Refutation } else { Self::Failure }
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

/// What became of a failure when it was run again on a fresh kernel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Recurrence {
    /// It failed again.
    Alone,
    /// It failed again, but only after earlier requests.
    AfterEarlier,
    /// It was not run again, because the run ended first.
    #[default]
    Untried,
    /// It did not fail again, with the earlier requests or without.
    Flaky,
    /// It had been taken for a hang, and the kernel answered when it was given longer.
    Slow,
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
    /// Its file, relative to the folder of the record. It is empty if there is nothing to save.
    pub file: String,
    /// Where it came from. `case` and `seconds` are zero unless that is the generator.
    #[serde(default)]
    pub origin: Origin,
    /// The size before shrinking.
    #[serde(default)]
    pub original_size: usize,
    /// What the case had before shrinking, in the words of [`Signature::needs`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub original_marks: Vec<String>,
    /// Whether shrinking ran out of time or has not begun, so that the case may have more than its bug needs.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_cut_short: bool,
    /// The number of requests that shrinking took.
    #[serde(default)]
    pub requests: u64,
    /// The number of failing cases that are counted with it, its own included.
    #[serde(default)]
    pub stands_for: u64,
    /// What went wrong.
    #[serde(default)]
    pub message: String,
    /// What tells its bug from others.
    #[serde(default)]
    pub signature: Signature,
    /// The simplest failure within it, if that was looked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// Whether it fails again on a fresh kernel.
    #[serde(default)]
    pub recurrence: Recurrence,
    /// The number of requests that the kernel has to get first.
    #[serde(default)]
    pub earlier_requests: usize,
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
    /// What a reader should know if it does not simply fail again on a fresh kernel.
    pub fn caveat(&self) -> Option<String> {
        Some(match self.recurrence {
            Recurrence::Alone | Recurrence::Untried => return None,
            Recurrence::AfterEarlier => format!(
                "It depends on earlier requests: a fresh kernel fails only after the {} in the header of its file.",
                self.earlier_requests
            ),
            Recurrence::Flaky => {
                "It is flaky: it did not fail again on a fresh kernel, with the earlier requests or without.".into()
            }
            Recurrence::Slow => "The kernel is only slow: it answered when it was given longer.".into(),
        })
    }

    /// The lowest is the one to show: the smallest, and of those one that recurs and is explained.
    pub fn rank(&self) -> impl Ord {
        let unexplained = self.explanation.reference_verdict.is_empty();
        let size = (self.file.is_empty(), self.size, self.earlier_requests);
        (size, self.recurrence, unexplained, self.origin, self.case, self.file.as_str())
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

impl From<Line> for Step {
    fn from(Line { depth, rule, judgment, repeats }: Line) -> Self {
        Self { depth, rule: rule.to_owned(), judgment, repeats }
    }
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
