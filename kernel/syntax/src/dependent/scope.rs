//! The names in scope, which a parser turns into indices and a printer turns back.

use super::{Binding, Context};
use crate::Name;
use rustc_hash::FxHashMap;
use std::hash::Hash;

#[derive(Debug)]
pub(crate) struct Scope<N> {
    names: Vec<N>,
    /// For each name, its places in `names`.
    levels: FxHashMap<N, Vec<u32>>,
}

impl<N: Clone + Eq + Hash> Scope<N> {
    pub fn new(names: impl IntoIterator<Item = N>) -> Self {
        let mut scope = Self { names: Vec::new(), levels: FxHashMap::default() };
        scope.bind(names);
        scope
    }

    pub fn depth(&self) -> usize {
        self.names.len()
    }

    pub fn bind(&mut self, names: impl IntoIterator<Item = N>) {
        for name in names {
            self.levels.entry(name.clone()).or_default().push(self.names.len() as u32);
            self.names.push(name);
        }
    }

    /// Keeps only the outermost names.
    pub fn truncate(&mut self, depth: usize) {
        for name in self.names.drain(depth..) {
            self.levels.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// The level of `name@skipped`.
    pub fn level(&self, name: &N, skipped: usize) -> Option<usize> {
        self.levels.get(name)?.iter().nth_back(skipped).map(|&level| level as usize)
    }

    /// The name of the variable with this index, and the number of nearer binders that have it.
    fn variable(&self, index: u32) -> Option<(&N, usize)> {
        let level = self.names.len().checked_sub(index as usize + 1)?;
        let (name, levels) = (&self.names[level], &self.levels[&self.names[level]]);
        Some((name, levels.len() - levels.partition_point(|&other| other as usize <= level)))
    }
}

impl Scope<Name> {
    /// Writes the variable with this index as a parser would read it.
    pub fn write(&self, index: u32, text: &mut String) {
        match self.variable(index) {
            Some((name, 0)) => text.push_str(name.as_str()),
            Some((name, skipped)) => text.push_str(&format!("{name}@{skipped}")),
            None => text.push_str("unbound"),
        }
    }

    /// Goes from the names of the `current` context to those of the next, in as many steps as the two differ.
    pub fn follow<E: Binding>(&mut self, current: &mut Context<E>, next: &Context<E>) {
        let shared = current.shared_depth(next);
        self.truncate(shared as usize);
        let added = Vec::from_iter(next.entries().take((next.depth() - shared) as usize));
        self.bind(added.into_iter().rev().map(|entry| entry.name().clone()));
        *current = next.clone();
    }
}
