//! What the counts amount to: the one policy behind the exit status, the library's `passed` and every report.

use super::{Place, PropertyRecord, Record, Standing, raise};
use crate::{Outcome, Stop};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A kernel has rejected next to none of what it must if that is less than one request in this many.
const NEXT_TO_NONE: u64 = 10;

/// What a property's counts amount to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It never failed, and had enough answers.
    Held,
    /// There is a counterexample.
    Failed,
    /// There is a counterexample to a printed statement.
    Refuted,
    /// It was unknown more often than it passed, or the kernel rejected next to none of what it must.
    Inconclusive,
    /// Its premise never held.
    #[default]
    Untested,
}

/// How often each outcome occurred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// The premise and the conclusion held.
    pub passed: u64,
    /// The premise held and the conclusion did not.
    pub failed: u64,
    /// The premise did not hold.
    pub vacuous: u64,
    /// Fuel ran out, or the kernel had no answer.
    pub unknown: u64,
    /// It failed through a bug that is known.
    #[serde(default, skip_serializing_if = "is_default")]
    pub known: u64,
    /// For soundness, what became of the requests that are not derivable.
    #[serde(default, skip_serializing_if = "is_default")]
    pub rejections: Rejections,
}

/// The requests that the rules do not accept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Rejections {
    /// Those that the kernel must reject.
    pub must_reject: u64,
    /// Those of them that it did reject.
    pub rejected: u64,
    /// Those on which it may do either.
    pub either: u64,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Counts {
    /// So many counterexamples with this standing.
    pub(crate) fn of(standing: Standing, cases: u64) -> Self {
        match standing {
            Standing::Failure | Standing::Refutation => Self { failed: cases, ..Self::default() },
            Standing::Known => Self { known: cases, ..Self::default() },
            Standing::Slow => Self { unknown: cases, ..Self::default() },
        }
    }

    /// Counts one outcome.
    pub(crate) fn count(&mut self, outcome: &Outcome) {
        *match outcome {
            Ok(()) => &mut self.passed,
            Err(Stop::Failed(_)) => &mut self.failed,
            Err(Stop::Vacuous) => &mut self.vacuous,
            Err(Stop::Unknown | Stop::OutOfTime | Stop::Abort(_)) => &mut self.unknown,
        } += 1;
    }

    /// Why they prove too little, if they do.
    pub fn doubt(&self) -> Option<String> {
        let Rejections { must_reject, rejected, .. } = self.rejections;
        if self.unknown > self.passed {
            Some(format!("it was unknown on {} cases and passed on {}", self.unknown, self.passed))
        } else if rejected.saturating_mul(NEXT_TO_NONE) < must_reject {
            Some(format!(
                "the kernel rejected {rejected} of the {must_reject} requests that it must"
            ))
        } else {
            None
        }
    }
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        raise(&mut self.passed, more.passed);
        raise(&mut self.failed, more.failed);
        raise(&mut self.vacuous, more.vacuous);
        raise(&mut self.unknown, more.unknown);
        raise(&mut self.known, more.known);
        self.rejections += more.rejections;
    }
}

impl std::ops::AddAssign for Rejections {
    fn add_assign(&mut self, more: Self) {
        raise(&mut self.must_reject, more.must_reject);
        raise(&mut self.rejected, more.rejected);
        raise(&mut self.either, more.either);
    }
}

impl PropertyRecord {
    /// Adds more outcomes, and brings the status up to date.
    pub fn add(&mut self, more: Counts) {
        self.counts += more;
        self.status = match self.counts {
            Counts { failed: 1.., .. } if self.printed => Status::Refuted,
            Counts { failed: 1.., .. } => Status::Failed,
            counts if counts.doubt().is_some() => Status::Inconclusive,
            Counts { passed: 1.., .. } => Status::Held,
            _ => Status::Untested,
        };
    }

    /// The status in reports. A run that does not refute a printed statement is no sign that it holds.
    pub fn status_name(&self) -> &'static str {
        match self.status {
            Status::Held if self.printed => "not refuted in this run",
            Status::Held => "held",
            Status::Failed => "failed",
            Status::Refuted => "refuted",
            Status::Inconclusive => "inconclusive",
            Status::Untested => "untested",
        }
    }
}

/// What a whole record amounts to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// Nothing failed, and there were answers.
    Passed,
    /// A property failed.
    Failed,
    /// Nothing failed, but see [`Record::doubts`].
    NoAnswer,
}

/// A reason why the lack of a failure proves too little. It displays as a sentence without its full stop.
#[derive(Clone, Copy, Debug)]
pub enum Doubt<'a> {
    /// This property had too few answers.
    Inconclusive(&'a PropertyRecord),
    /// The property with this name was asked for, and its premise never held.
    Untested(&'a str),
    /// The property with this name was asked for, and applies to none of the systems.
    Inapplicable(&'a str),
    /// No property was tested at all.
    NothingTested,
}

impl fmt::Display for Doubt<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inconclusive(row) => {
                let [calculus, system, name] = row.key();
                write!(formatter, "`{name}` is inconclusive in {calculus}/{system}")?;
                row.counts.doubt().map_or(Ok(()), |reason| write!(formatter, ": {reason}"))
            }
            Self::Untested(name) => {
                write!(formatter, "`{name}` was never tested: its premise never held")
            }
            Self::Inapplicable(name) => write!(
                formatter,
                "`{name}` was never tested: it does not apply to these systems and this kernel"
            ),
            Self::NothingTested => formatter.write_str("no property was ever tested"),
        }
    }
}

impl Record {
    /// The row of a property in a system.
    pub fn row(&self, calculus: &str, system: &str, property: &str) -> Option<&PropertyRecord> {
        self.properties.iter().find(|row| row.key() == [calculus, system, property])
    }

    /// Adds outcomes to a row, which is made if need be.
    pub fn count(&mut self, place: Place<'_>, counts: Counts) {
        self.add_row(&PropertyRecord { counts, ..place.row() });
    }

    pub(super) fn add_row(&mut self, more: &PropertyRecord) {
        let index = self.properties.iter().position(|row| row.key() == more.key());
        let index = index.unwrap_or_else(|| {
            self.properties.push(PropertyRecord { counts: Counts::default(), ..more.clone() });
            self.properties.len() - 1
        });
        self.properties[index].add(more.counts);
    }

    /// Why the lack of a failure proves too little, if it does.
    pub fn doubts(&self) -> Vec<Doubt<'_>> {
        let inconclusive = self.properties.iter().filter(|row| row.status == Status::Inconclusive);
        let mut doubts = Vec::from_iter(inconclusive.map(Doubt::Inconclusive));
        let is_silent =
            |row: &PropertyRecord| row.status == Status::Untested && row.counts.known == 0;
        for name in &self.settings.properties {
            let mut rows = self.properties.iter().filter(|row| row.name == *name).peekable();
            let doubt = if rows.peek().is_some() { Doubt::Untested } else { Doubt::Inapplicable };
            doubts.extend(rows.all(is_silent).then(|| doubt(name)));
        }
        if doubts.is_empty() && self.properties.iter().all(is_silent) {
            doubts.push(Doubt::NothingTested);
        }
        doubts
    }

    /// What it all amounts to.
    pub fn conclusion(&self) -> Conclusion {
        match self.failures.is_empty() {
            false => Conclusion::Failed,
            true if self.doubts().is_empty() => Conclusion::Passed,
            true => Conclusion::NoAnswer,
        }
    }
}
