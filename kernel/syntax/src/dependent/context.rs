//! The contexts of judgments.

use crate::{Name, deep};
use std::sync::Arc;

/// One variable of a context.
pub trait Binding {
    /// Its name.
    fn name(&self) -> &Name;

    /// Whether the two are the same apart from their names.
    fn is_like(&self, other: &Self) -> bool;
}

/// A list of variables whose prefixes are shared between judgments. `==` ignores names.
#[derive(Debug)]
pub struct Context<E>(Option<Arc<Link<E>>>);

#[derive(Debug)]
struct Link<E> {
    rest: Context<E>,
    entry: E,
    depth: u32,
    /// The prefix whose depth is this one's without its lowest set bit, which makes look-up fast.
    shortcut: Context<E>,
}

impl<E: Binding> Context<E> {
    /// This context with more entries.
    #[must_use]
    pub fn extended(&self, entries: impl IntoIterator<Item = E>) -> Self {
        entries.into_iter().fold(self.clone(), |rest, entry| {
            let depth = rest.depth() + 1;
            let shortcut = rest.prefix(depth & (depth - 1)).clone();
            Context(Some(Arc::new(Link { rest, entry, depth, shortcut })))
        })
    }

    /// The number of entries.
    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    /// The context before the last entry, and that entry.
    #[inline]
    pub fn split(&self) -> Option<(&Self, &E)> {
        self.0.as_deref().map(|link| (&link.rest, &link.entry))
    }

    /// The entries by index: innermost first.
    pub fn entries(&self) -> impl Iterator<Item = &E> {
        std::iter::successors(self.split(), |(rest, _)| rest.split()).map(|(_, entry)| entry)
    }

    /// The entry of a variable.
    pub fn get(&self, index: u32) -> Option<&E> {
        self.prefix(self.depth().checked_sub(index)?).split().map(|(_, entry)| entry)
    }

    /// The names, outermost first.
    pub fn names(&self) -> Vec<Name> {
        Vec::from_iter(self.entries()).into_iter().rev().map(|it| it.name().clone()).collect()
    }

    pub(crate) fn prefix(&self, depth: u32) -> &Self {
        let mut context = self;
        while let Some(link) = context.0.as_deref().filter(|link| link.depth > depth) {
            context = if link.shortcut.depth() >= depth { &link.shortcut } else { &link.rest };
        }
        context
    }

    /// The depth of the longest prefix that is one and the same in both.
    pub(super) fn shared_depth(&self, other: &Self) -> u32 {
        let depth = self.depth().min(other.depth());
        depth - self.prefix(depth).unshared(other.prefix(depth)).count() as u32
    }

    fn unshared<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a E, &'a E)> {
        self.entries().zip(other.entries()).take_while(|(left, right)| !std::ptr::eq(*left, *right))
    }
}

impl<E> Clone for Context<E> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<E> Default for Context<E> {
    fn default() -> Self {
        Self(None)
    }
}

impl<E: Binding> PartialEq for Context<E> {
    fn eq(&self, other: &Self) -> bool {
        self.depth() == other.depth() && self.unshared(other).all(|(one, two)| one.is_like(two))
    }
}

impl<E> Drop for Link<E> {
    fn drop(&mut self) {
        if self.depth > 100 {
            deep(|| (self.shortcut.0, self.rest.0) = (None, None));
        }
    }
}
