//! Cases that are cut from a user's export: one declaration, perhaps with one change, and what it depends on.

use super::burial::buried;
use super::edits::{is_fixed, mutated, needed_by};
use super::forgeries::forged;
use crate::Choices;
use lemmafuzz_syntax::inductive::{Body, Case, Declaration, Item, Primitive, Term};
use lemmafuzz_syntax::{Name, speculate};
use rustc_hash::{FxHashMap, FxHashSet};

/// A case may have this many nodes for each one that is aimed at, since even a short proof depends on much.
const NODES_PER_SIZE: usize = 200;

/// How many declarations are drawn until one is small enough.
const TRIES: usize = 64;

/// The declarations of an export.
pub struct Library {
    items: Vec<Item>,
    positions: FxHashMap<Name, usize>,
}

impl Library {
    /// The safe ones among these declarations.
    pub fn new(declarations: &[Declaration]) -> Self {
        let mut library = Self { items: Vec::new(), positions: FxHashMap::default() };
        for declaration in declarations.iter().filter(|declaration| declaration.is_safe()) {
            library.positions.extend(
                declaration
                    .headers()
                    .iter()
                    .map(|header| (header.name.clone(), library.items.len())),
            );
            library.items.push(declaration.into());
        }
        library
    }

    /// The declaration at this position after all that it depends on, unless that has more nodes than this.
    fn cut(&self, last: usize, mut nodes: usize) -> Option<Case> {
        let (mut pending, mut needed) = (vec![last], FxHashSet::from_iter([last]));
        while let Some(position) = pending.pop() {
            let item = &self.items[position];
            nodes = nodes.checked_sub(item.size())?;
            let mut need = |name: &Name| {
                pending
                    .extend(self.positions.get(name).filter(|position| needed.insert(**position)))
            };
            for term in item.terms() {
                term.any(&mut |part: &Term, _| {
                    needed_by(part).iter().for_each(&mut need);
                    false
                });
            }
            if matches!(item, Item::Definition(definition) if matches!(definition.body, Body::Quotient(_)))
            {
                Primitive::ALL.iter().for_each(|primitive| need(&Name::fixed(primitive.name())));
            }
        }
        let mut positions = Vec::from_iter(needed);
        positions.sort_unstable();
        Some(Case {
            items: positions.into_iter().map(|position| self.items[position].clone()).collect(),
        })
    }

    /// One of the declarations, as it is.
    pub fn original(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        (0..TRIES).find_map(|_| {
            let last = choices.below(self.items.len());
            self.items.get(last).filter(|item| !is_fixed(item))?;
            self.cut(last, size.saturating_mul(NODES_PER_SIZE))
        })
    }

    /// One of the declarations with a node changed, or with a lie in the export of a block.
    pub fn near_miss(&self, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
        let case = self.original(choices, size)?;
        if matches!(case.items.last()?, Item::Inductive(_)) && choices.chance(1, 2) {
            return speculate(|| forged(choices, case));
        }
        let change = if choices.chance(1, 5) { buried } else { mutated };
        change(choices, &case, case.items.len() - 1)
    }
}
