//! Edits of a context in which each declaration binds one de Bruijn variable.

use super::shrink::MOST_PARAMETERS;
use super::{Shape, Tree};

/// The unused declarations are dropped all at once, then each half of them, and so on this many times.
const HALVINGS: usize = 3;

/// How many of the latest declarations are edited one at a time.
const MOST_EDITED: usize = 40;

/// How many of the declarations before it may take a declaration's place.
const REACH: usize = 12;

/// A case with a list of declarations.
pub(crate) trait Telescope: Clone {
    type Tree: Tree;

    /// The number of declarations.
    fn length(&self) -> usize;

    /// The case with each term changed, in order. `change` also gets the number of declarations in scope, which for
    /// the terms of a declaration is its level.
    fn map_parts(&self, change: &mut dyn FnMut(&Self::Tree, u32) -> Self::Tree) -> Self;

    /// Removes a declaration, and adjusts no index.
    fn remove(&mut self, level: usize);

    /// The levels of the declarations that the claim does not depend on, in rising order.
    fn unused(&self) -> Vec<usize> {
        let mut parts = Vec::new();
        self.map_parts(&mut |part, scope| {
            parts.push((part.clone(), scope));
            part.clone()
        });
        let mut is_used = vec![false; self.length()];
        for (part, scope) in parts.iter().rev() {
            if is_used.get(*scope as usize) == Some(&false) {
                continue;
            }
            for (tree, binders) in part.descendants() {
                if let Shape::Variable(index) = tree.shape()
                    && (binders..binders + scope).contains(&index)
                {
                    is_used[(scope + binders - 1 - index) as usize] = true;
                }
            }
        }
        (0..is_used.len()).filter(|&level| !is_used[level]).collect()
    }

    /// The case without the declarations at these levels, which rise, unless one that stays uses them.
    fn without(&self, levels: &[usize]) -> Option<Self> {
        let removed_before =
            |level: u32| levels.partition_point(|&gone| gone < level as usize) as u32;
        let is_removed = |level: u32| levels.binary_search(&(level as usize)).is_ok();
        let mut is_whole = true;
        let mut case = self.map_parts(&mut |part, scope| {
            let renumbered = part.map_free(|index, binders| {
                let level = scope.checked_sub(index + 1).filter(|&level| !is_removed(level))?;
                Tree::variable(index + binders + removed_before(level) - removed_before(scope))
            });
            is_whole &= renumbered.is_some() || is_removed(scope);
            renumbered.unwrap_or_else(|| part.clone())
        });
        levels.iter().rev().for_each(|&level| case.remove(level));
        is_whole.then_some(case)
    }

    /// The case without the declarations that its claim does not depend on.
    fn trimmed(&self) -> Self {
        self.without(&self.unused()).unwrap_or_else(|| self.clone())
    }

    /// The case without the declaration at `level`, with `value` for its variable.
    fn substituted(&self, level: usize, value: &Self::Tree) -> Self {
        let mut case = self.map_parts(&mut |part, scope| {
            let index = scope.checked_sub(level as u32 + 1);
            let new = index.and_then(|index| part.without_variables(index, 1, Some(value)));
            new.unwrap_or_else(|| part.clone())
        });
        case.remove(level);
        case
    }

    /// The case in which the function declared at `level` lacks a parameter that its type does not depend on.
    fn without_parameter(&self, level: usize, position: usize) -> Option<Self> {
        let mut has_parameter = true;
        let case = self.map_parts(&mut |part, scope| match (scope as usize).checked_sub(level) {
            None => part.clone(),
            Some(0) => part.without_binder(position, None).unwrap_or_else(|| {
                has_parameter = false;
                part.clone()
            }),
            Some(distance) => part.without_argument_of(distance as u32 - 1, position),
        });
        has_parameter.then_some(case)
    }

    /// The case with declarations dropped, or with one replaced by an earlier one, a constant or the identity, or
    /// stripped of a parameter.
    fn with_simpler_contexts(&self, constants: &[Self::Tree]) -> Vec<Self> {
        let unused = self.unused();
        let lengths =
            (0..=HALVINGS).map(|times| unused.len() >> times).filter(|&length| length > 1);
        let runs = lengths.flat_map(|length| unused.chunks(length));
        let mut found = Vec::from_iter(runs.filter_map(|run| self.without(run)));
        for level in (0..self.length()).rev().take(MOST_EDITED) {
            if let Some(shorter) = self.without(&[level]) {
                found.push(shorter);
                continue;
            }
            let earlier = (0..level.min(REACH) as u32).filter_map(Tree::variable);
            let values = earlier.chain(constants.iter().cloned());
            found.extend(values.map(|value| self.substituted(level, &value)));
            found.push(self.map_parts(
                &mut |part, scope| match scope.checked_sub(level as u32 + 1) {
                    Some(index) => part.without_calls_of(index),
                    None => part.clone(),
                },
            ));
            let positions = 0..MOST_PARAMETERS;
            found.extend(positions.filter_map(|position| self.without_parameter(level, position)));
        }
        found
    }
}
