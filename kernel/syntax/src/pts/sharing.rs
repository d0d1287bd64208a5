//! Keeps a very large claim within memory: equal subterms become one, and there is a limit on those that differ.

use super::Term;
use crate::Name;
use rustc_hash::FxHashSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The most nodes that a claim may have.
pub(super) const MAX_NODES: usize = 40_000_000;

/// The most different subterms that a claim may have, besides variables and sorts.
const MAX_DIFFERENT: usize = 5_000_000;

/// Up to this many nodes, sharing them would cost more time than it is worth.
pub(super) const FEW_NODES: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Sharing {
    seen: FxHashSet<Spelling>,
    /// The nodes of the claim's terms before the one being read.
    pub earlier: usize,
    /// Whether all claims are kept, and so count as one.
    pub whole_file: bool,
}

impl Sharing {
    /// A term that is spelled like this one, which is the last of this many nodes. The error names the limit.
    pub fn share(&mut self, term: Term, nodes: usize) -> Result<Term, String> {
        let unit = if self.whole_file { "file" } else { "claim" };
        let past =
            |limit, what| Err(format!("the {unit} has more than the limit of {limit} {what}"));
        if self.earlier + nodes > MAX_NODES {
            return past(MAX_NODES, "nodes");
        }
        if matches!(term, Term::Sort(_) | Term::Var(_)) {
            return Ok(term);
        }
        let spelling = Spelling(term);
        match self.seen.get(&spelling) {
            Some(Spelling(earlier)) => Ok(earlier.clone()),
            None if self.seen.len() == MAX_DIFFERENT => past(MAX_DIFFERENT, "different subterms"),
            None => {
                let term = spelling.0.clone();
                self.seen.insert(spelling);
                Ok(term)
            }
        }
    }
}

/// A term whose children are shared already, so that their addresses tell them apart, names and all.
struct Spelling(Term);

impl Spelling {
    fn key(&self) -> (u8, Option<&Name>, [(u8, usize); 3]) {
        let mut children = [(0, 0); 3];
        for (place, (child, _)) in children.iter_mut().zip(self.0.children()) {
            *place = identity(child);
        }
        (identity(&self.0).0, self.0.bound_name(), children)
    }
}

/// The kind of node, which is not zero, and its address or its content.
fn identity(term: &Term) -> (u8, usize) {
    match term {
        Term::Sort(sort) => (1, sort.index()),
        Term::Var(index) => (2, *index as usize),
        Term::App(node) => (3, Arc::as_ptr(node).addr()),
        Term::Lam(node) => (4, Arc::as_ptr(node).addr()),
        Term::Pi(node) => (5, Arc::as_ptr(node).addr()),
        Term::Let(node) => (6, Arc::as_ptr(node).addr()),
    }
}

impl PartialEq for Spelling {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Spelling {}

impl Hash for Spelling {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}
