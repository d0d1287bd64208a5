//! What a generator produces, in figures that any calculus can supply.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// What is noteworthy about one case.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    /// For each named share: how many things in the case have the feature, out of how many that could.
    pub shares: Vec<(&'static str, u64, u64)>,
    /// The rules that its derivation uses.
    pub rules: Vec<String>,
}

impl Figures {
    /// Notes whether the case as a whole has a feature.
    pub fn flag(&mut self, name: &'static str, holds: bool) {
        self.shares.push((name, holds.into(), 1));
    }
}

/// A summary of many cases.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    cases: u64,
    gave_up: u64,
    nodes: u64,
    distinct: FxHashSet<u64>,
    shares: Vec<(&'static str, u64, u64)>,
    rules: BTreeMap<String, u64>,
}

impl Statistics {
    /// An empty summary, which expects these rules to be reached.
    pub fn new(rules: Vec<String>) -> Self {
        Self { rules: rules.into_iter().map(|rule| (rule, 0)).collect(), ..Self::default() }
    }

    /// Counts an attempt that produced no case.
    pub fn give_up(&mut self) {
        self.gave_up += 1;
    }

    /// Counts a case.
    pub fn add(&mut self, case: &impl Hash, size: usize, features: Figures) {
        self.cases += 1;
        self.nodes += size as u64;
        self.distinct.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(case));
        for (name, count, out_of) in features.shares {
            match self.shares.iter_mut().find(|share| share.0 == name) {
                Some(share) => *share = (name, share.1 + count, share.2 + out_of),
                None => self.shares.push((name, count, out_of)),
            }
        }
        features.rules.into_iter().for_each(|rule| *self.rules.entry(rule).or_default() += 1);
    }

    /// The number of cases.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// The number of attempts that produced no case.
    pub fn gave_up(&self) -> u64 {
        self.gave_up
    }

    /// The mean number of nodes in a case.
    pub fn mean_size(&self) -> f64 {
        ratio(self.nodes, self.cases)
    }

    /// Each share by name, from 0 to 1.
    pub fn shares(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let own = [
            ("gave up", self.gave_up, self.cases + self.gave_up),
            ("distinct", self.distinct.len() as u64, self.cases),
        ];
        own.into_iter()
            .chain(self.shares.iter().copied())
            .map(|(name, count, out_of)| (name, ratio(count, out_of)))
    }

    /// The share with this name.
    pub fn share(&self, name: &str) -> Option<f64> {
        self.shares().find(|share| share.0 == name).map(|share| share.1)
    }

    /// For each rule, the number of cases that use it.
    pub fn rules(&self) -> &BTreeMap<String, u64> {
        &self.rules
    }
}

fn ratio(count: u64, out_of: u64) -> f64 {
    count as f64 / out_of.max(1) as f64
}

impl fmt::Display for Statistics {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{:<40}{:>8}", "cases", self.cases)?;
        writeln!(formatter, "{:<40}{:>8}", "attempts", self.cases + self.gave_up)?;
        writeln!(formatter, "{:<40}{:>8.1}", "mean size", self.mean_size())?;
        self.shares().try_for_each(|(name, share)| {
            writeln!(formatter, "{name:<40}{:>7.1}%", 100.0 * share)
        })?;
        let reached = self.rules.values().filter(|&&count| count > 0).count();
        writeln!(
            formatter,
            "{:<40}{:>8}",
            "rules reached",
            format!("{reached}/{}", self.rules.len())
        )?;
        self.rules
            .iter()
            .try_for_each(|(rule, count)| writeln!(formatter, "  {rule:<38}{count:>8}"))
    }
}
