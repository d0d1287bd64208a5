//! What a test found.

use lemmafuzz_properties::record::{PropertyRecord, Record};
use std::fmt;

/// The outcome of a [`KernelTest`](crate::KernelTest) or a [`PropertyTest`](crate::PropertyTest). It displays as a table
/// and the counterexamples.
#[derive(Clone, Debug)]
pub struct Report {
    record: Record,
    counterexamples: Vec<Counterexample>,
    /// Whether the user chose the properties, so that each has to be tested.
    is_chosen: bool,
}

/// A case on which a property fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// The property that fails, such as `soundness` or `completeness`.
    pub property: String,
    /// What went wrong.
    pub message: String,
    /// The case as a file. In a pure type system it is a `check` claim if it is derivable, and a `reject` claim if not.
    pub source: String,
    /// Its number of nodes.
    pub size: usize,
}

impl Report {
    pub(crate) fn of_properties(record: Record) -> Self {
        Self { is_chosen: true, ..Self::of_kernel(record) }
    }

    pub(crate) fn of_kernel(record: Record) -> Self {
        let counterexamples = record.failures.iter().map(|finding| Counterexample {
            property: finding.property.clone(),
            message: finding.smallest.message.clone(),
            source: lemmafuzz_properties::Counterexample::body(&finding.smallest.source).to_owned(),
            size: finding.smallest.size,
        });
        Self { counterexamples: counterexamples.collect(), record, is_chosen: false }
    }

    /// Whether nothing failed, and there were answers: no property has more unknown outcomes than passes.
    pub fn passed(&self) -> bool {
        self.counterexamples.is_empty() && self.is_answered() && self.untested().is_none()
    }

    /// The shrunk counterexamples.
    pub fn counterexamples(&self) -> &[Counterexample] {
        &self.counterexamples
    }

    fn untested(&self) -> Option<&str> {
        let rows = self.record.properties.iter().filter(|_| self.is_chosen);
        let mut rows = rows.filter(|row| row.counts.passed + row.counts.unknown == 0);
        rows.next().map(|row| row.name.as_str())
    }

    fn is_answered(&self) -> bool {
        let counts = || self.record.properties.iter().map(|row| row.counts);
        counts().any(|it| it.passed > 0) && counts().all(|it| it.unknown <= it.passed)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Record { cases, seed, properties, .. } = &self.record;
        let system = properties.first().map_or("no system", |row| &row.system);
        write!(formatter, "{cases} cases in {system} with seed {seed}")?;
        for PropertyRecord { name, counts, .. } in properties {
            let (passed, failed, unknown) = (counts.passed, counts.failed, counts.unknown);
            write!(
                formatter,
                "\n  {name:<19}{passed:>8} passed {failed:>3} failed {unknown:>5} unknown"
            )?;
        }
        for Counterexample { property, message, source, size } in &self.counterexamples {
            write!(formatter, "\n\n{property} fails on {size} nodes: {message}\n")?;
            source.lines().try_for_each(|line| write!(formatter, "\n    {line}"))?;
        }
        match self.untested() {
            _ if self.passed() || !self.counterexamples.is_empty() => Ok(()),
            Some(name) => write!(formatter, "\n\n`{name}` is untested: its premise never held"),
            None => {
                write!(formatter, "\n\ntoo few cases had an answer, and unknown is never a pass")
            }
        }
    }
}
