//! The failures of one property in one system that have one symptom.

use crate::Evidence;
use crate::marks::is_subset;
use crate::record::{Shrunk, Signature, Standing};
use crate::target::Failing;
use std::collections::{BTreeMap, BTreeSet};

/// One failure of one property.
#[derive(Clone)]
pub(crate) struct Failure {
    pub evidence: Evidence,
    /// See [`marks`](crate::marks).
    pub marks: Vec<String>,
    pub failing: Failing,
}

/// The failures with one set of marks that have not been shrunk.
#[derive(Default)]
struct Unshrunk {
    count: u64,
    /// How many of them have had a glance.
    glances: usize,
    /// The latest of this wave, in a run that goes by time.
    spare: Option<Failure>,
}

pub(super) struct Bucket {
    pub assignment: usize,
    /// The property's position in the assignment.
    pub position: usize,
    pub symptom: Signature,
    /// The failures that were chosen to be shrunk, in order.
    pub specimens: Vec<(Standing, Shrunk)>,
    /// How many of the others have had a glance.
    pub glances: usize,
    /// The signatures and the causes that those have shown.
    seen: BTreeSet<(Signature, Signature)>,
    unshrunk: BTreeMap<Vec<String>, Unshrunk>,
}

impl Bucket {
    pub fn new(assignment: usize, position: usize, symptom: Signature) -> Self {
        let (specimens, seen, unshrunk) = Default::default();
        Self { assignment, position, symptom, specimens, glances: 0, seen, unshrunk }
    }

    /// Counts a failure with the first specimen. Precondition: there is one.
    pub fn count(&mut self) {
        self.specimens[0].1.stands_for += 1;
    }

    /// Counts a failure, and keeps it in case there is time for a glance.
    pub fn keep(&mut self, failure: Failure) {
        let alike = self.unshrunk.entry(failure.marks.clone()).or_default();
        alike.count += 1;
        alike.spare = Some(failure);
    }

    /// Takes back the count of a failure that was kept, since it is to be a specimen.
    pub fn release(&mut self, failure: &Failure) {
        self.unshrunk.entry(failure.marks.clone()).and_modify(|alike| alike.count -= 1);
    }

    /// The kept failure that is likeliest to show another bug: one that lacks something which each specimen needs, and
    /// whose marks have had few glances.
    pub fn take_spare(&mut self) -> Option<Failure> {
        let spares = self.unshrunk.iter_mut().filter(|(_, alike)| alike.spare.is_some());
        let (_, alike) = spares.min_by_key(|(marks, alike)| {
            let is_explained = explanation(&self.specimens, marks).is_some();
            (alike.glances + usize::from(is_explained), is_explained, marks.len())
        })?;
        alike.glances += 1;
        self.glances += 1;
        alike.spare.take()
    }

    /// Each holds on to the requests before it, so none is kept for long.
    pub fn drop_spares(&mut self) {
        self.unshrunk.values_mut().for_each(|alike| alike.spare = None);
    }

    /// Whether no earlier glance has shown the same.
    pub fn is_first_like(&mut self, glance: &Shrunk) -> bool {
        self.seen.insert((glance.signature.clone(), glance.identity().clone()))
    }

    /// The specimens, each with the failures that it explains counted in.
    pub fn counted(&self) -> Vec<(Standing, Shrunk)> {
        let mut specimens = self.specimens.clone();
        for (marks, alike) in &self.unshrunk {
            specimens[explanation(&self.specimens, marks).unwrap_or(0)].1.stands_for += alike.count;
        }
        specimens
    }
}

/// Of the specimens that need no more than these marks, the one that needs most.
fn explanation(specimens: &[(Standing, Shrunk)], marks: &[String]) -> Option<usize> {
    let needs = |index: &usize| &specimens[*index].1.signature.needs;
    let fitting = (0..specimens.len()).rev().filter(|index| is_subset(needs(index), marks));
    fitting.max_by_key(|index| needs(index).len())
}
