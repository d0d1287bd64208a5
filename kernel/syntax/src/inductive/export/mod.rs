//! Lean's export format: a line of JSON for each name, level, term and declaration.

mod entries;
mod objects;
mod read;
mod tables;
mod write;

pub use read::{ExportError, MAX_EXPORT_BYTES};

use super::name::{Component, ROOT, extend};
use super::{BigUint, Binder, Declaration};
use crate::Name;
use rustc_hash::FxHashMap;

/// The position of a name in its table. Equal names have one position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(pub u32);

/// The position of a level in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LevelId(pub u32);

/// The position of a term in its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

/// The levels of a constant, which [`Export::level_list`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slice {
    start: u32,
    end: u32,
}

/// A [`Level`](super::Level) whose parts are earlier in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum LevelNode {
    Zero,
    Successor(LevelId),
    Max(LevelId, LevelId),
    IMax(LevelId, LevelId),
    Parameter(NameId),
}

/// A [`Kind`](super::Kind) whose parts are earlier in the tables. A literal is a position among those of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Node {
    Variable(u32),
    Sort(LevelId),
    Constant(NameId, Slice),
    Application(TermId, TermId),
    Binding(Binder, NameId, TermId, TermId),
    Let(NameId, TermId, TermId, TermId),
    Projection(NameId, u32, TermId),
    Number(u32),
    Text(u32),
}

/// The contents of an export. Every position in it is within its table.
#[derive(Clone, Debug)]
pub struct Export {
    /// The prefix and the last component of each name. The first entry only keeps the place of [`ROOT`].
    names: Vec<(NameId, Component)>,
    positions: FxHashMap<(NameId, Component), NameId>,
    levels: Vec<LevelNode>,
    level_lists: Vec<LevelId>,
    terms: Vec<Node>,
    numbers: Vec<BigUint>,
    texts: Vec<Box<str>>,
    declarations: Vec<Declaration<NameId, TermId>>,
}

impl Export {
    const ROOT: NameId = NameId(0);

    fn empty() -> Self {
        Self {
            names: vec![(Self::ROOT, Component::Number(0))],
            positions: FxHashMap::default(),
            levels: vec![LevelNode::Zero],
            level_lists: Vec::new(),
            terms: Vec::new(),
            numbers: Vec::new(),
            texts: Vec::new(),
            declarations: Vec::new(),
        }
    }

    fn add_name(&mut self, prefix: NameId, last: Component) -> NameId {
        *self.positions.entry((prefix, last)).or_insert_with_key(|entry| {
            self.names.push(entry.clone());
            NameId(self.names.len() as u32 - 1)
        })
    }

    fn add_level_list(&mut self, levels: impl IntoIterator<Item = LevelId>) -> Slice {
        let start = self.level_lists.len() as u32;
        self.level_lists.extend(levels);
        Slice { start, end: self.level_lists.len() as u32 }
    }

    /// The number of names.
    pub fn name_count(&self) -> usize {
        self.names.len()
    }

    /// The name at this position.
    pub fn name(&self, name: NameId) -> Name {
        let entries = std::iter::successors(Some(name), |name| Some(self.names[name.0 as usize].0));
        let path: Vec<_> = entries.take_while(|&name| name != Self::ROOT).collect();
        path.iter().rev().fold(ROOT, |prefix, name| extend(&prefix, &self.names[name.0 as usize].1))
    }

    /// The position of `prefix.last`, if the export has that name.
    pub fn child(&self, prefix: NameId, last: &str) -> Option<NameId> {
        self.positions.get(&(prefix, Component::Text(last.into()))).copied()
    }

    /// The position of a name whose components are identifiers, such as `Nat.add`, if the export has it.
    pub fn find(&self, name: &str) -> Option<NameId> {
        name.split('.').try_fold(Self::ROOT, |prefix, last| self.child(prefix, last))
    }

    /// The table of levels.
    pub fn levels(&self) -> &[LevelNode] {
        &self.levels
    }

    /// The levels of a constant.
    #[inline]
    pub fn level_list(&self, slice: Slice) -> &[LevelId] {
        &self.level_lists[slice.start as usize..slice.end as usize]
    }

    /// The table of terms.
    #[inline]
    pub fn terms(&self) -> &[Node] {
        &self.terms
    }

    /// The value of [`Node::Number`].
    pub fn number(&self, position: u32) -> &BigUint {
        &self.numbers[position as usize]
    }

    /// The value of [`Node::Text`].
    pub fn text(&self, position: u32) -> &str {
        &self.texts[position as usize]
    }

    /// The declarations, in order.
    #[inline]
    pub fn declarations(&self) -> &[Declaration<NameId, TermId>] {
        &self.declarations
    }
}
