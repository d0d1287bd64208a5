//! A list that shares its tail.

use lemmafuzz_syntax::deep;
use std::rc::Rc;

pub(crate) struct Chain<T>(Option<Rc<Link<T>>>);

struct Link<T> {
    item: T,
    rest: Chain<T>,
}

impl<T> Chain<T> {
    pub const EMPTY: Self = Chain(None);

    pub fn with(&self, item: T) -> Self {
        Chain(Some(Rc::new(Link { item, rest: self.clone() })))
    }

    /// The latest item, and the list before it.
    pub fn split(&self) -> Option<(&T, &Self)> {
        self.0.as_deref().map(|link| (&link.item, &link.rest))
    }

    /// The latest first.
    pub fn items(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(), |(_, rest)| rest.split()).map(|(item, _)| item)
    }

    /// Whether the two are one list, and not merely equal.
    pub fn is(&self, other: &Self) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl<T> Clone for Chain<T> {
    fn clone(&self) -> Self {
        Chain(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        deep(|| drop(self.rest.0.take()));
    }
}
