//! What a test found.

use lemmafuzz_campaign::record::{Conclusion, Doubt, Finding, PropertyRecord, Record, Shrunk};
use std::fmt;

/// The outcome of a [`KernelTest`](crate::KernelTest) or a [`PropertyTest`](crate::PropertyTest). It displays as a table
/// and the counterexamples.
#[derive(Clone, Debug)]
pub struct Report {
    record: Record,
    counterexamples: Vec<Counterexample>,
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
    pub(crate) fn of(record: Record) -> Self {
        Self { counterexamples: record.failures.iter().flat_map(of_finding).collect(), record }
    }

    /// Whether nothing failed, and there were answers.
    ///
    /// There were not if a property was unknown more often than it passed, if the kernel rejected next to none of what it
    /// must, or if the premise of one of your own properties never held.
    pub fn passed(&self) -> bool {
        self.record.conclusion() == Conclusion::Passed
    }

    /// The shrunk counterexamples.
    pub fn counterexamples(&self) -> &[Counterexample] {
        &self.counterexamples
    }
}

/// The counterexample to one bug, or where no cause was looked for, one for each property that it breaks.
fn of_finding(finding: &Finding) -> Vec<Counterexample> {
    let mut firsts: Vec<&Shrunk> = Vec::new();
    // Counterexamples that were traced to one cause are one bug's, which one of them is enough to show.
    let untraced = finding.others.iter().filter(|_| finding.smallest.cause.is_none());
    for shrunk in std::iter::once(&finding.smallest).chain(untraced) {
        if firsts.iter().all(|first| first.signature.property != shrunk.signature.property) {
            firsts.push(shrunk);
        }
    }
    let counterexample = |shrunk: &Shrunk| Counterexample {
        property: shrunk.signature.property.clone(),
        message: match shrunk.caveat() {
            Some(caveat) => format!("{}\n{caveat}", shrunk.message),
            None => shrunk.message.clone(),
        },
        // The earlier requests are in the header.
        source: match shrunk.earlier_requests {
            0 => lemmafuzz_campaign::Counterexample::body(&shrunk.source).to_owned(),
            _ => shrunk.source.clone(),
        },
        size: shrunk.size,
    };
    firsts.into_iter().map(counterexample).collect()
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
        for doubt in self.record.doubts().into_iter().filter(|_| self.counterexamples.is_empty()) {
            match doubt {
                Doubt::Untested(name) => {
                    write!(formatter, "\n\n`{name}` is untested: its premise never held")?
                }
                _ => write!(formatter, "\n\n{doubt}, and unknown is never a pass")?,
            }
        }
        self.record.notes.iter().try_for_each(|note| write!(formatter, "\n\n{note}"))
    }
}
