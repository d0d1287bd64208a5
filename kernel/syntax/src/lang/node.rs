//! The shared inner nodes of a term, and what they cache.

use crate::deep;
use std::ops::Deref;
use std::sync::Arc;

/// A tree of at most this many nodes is too shallow to overflow the stack.
pub(super) const SHALLOW: u32 = 100;

/// What a node caches about the tree below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Summary {
    pub size: u32,
    pub loose: u32,
    /// No free index is less than this.
    pub nearest: u32,
    pub hash: u32,
}

/// Large and odd, so that a product spreads each bit of a hash over those above it.
const MULTIPLIERS: [u32; 2] = [0x2C1B_3C6D, 0x297A_2D39];

impl Summary {
    pub fn leaf(tag: u32, content: u32) -> Self {
        let hash = (content.rotate_left(4) ^ tag).wrapping_mul(MULTIPLIERS[0]);
        Self { size: 1, loose: 0, nearest: u32::MAX, hash }
    }

    /// This node with one more child, which stands under some binders.
    pub fn above(mut self, child: Summary, binders: u32) -> Self {
        self.size = self.size.saturating_add(child.size);
        self.loose = self.loose.max(child.loose.saturating_sub(binders));
        if child.loose > binders {
            self.nearest = self.nearest.min(child.nearest.saturating_sub(binders));
        }
        self.hash = (self.hash.wrapping_mul(MULTIPLIERS[1]) ^ child.hash).rotate_left(11);
        self
    }
}

/// The parts of a term that has subterms. Cloning is cheap.
#[derive(Debug)]
pub struct Node<T>(Arc<Shared<T>>);

#[derive(Debug)]
struct Shared<T> {
    summary: Summary,
    /// Empty only while it is dropped.
    parts: Option<T>,
}

impl<T> Node<T> {
    pub(super) fn new(summary: Summary, parts: T) -> Self {
        Self(Arc::new(Shared { summary, parts: Some(parts) }))
    }

    pub(super) fn summary(&self) -> Summary {
        self.0.summary
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Node<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.parts.as_ref().expect("a node that is in use has its parts")
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if self.summary.size > SHALLOW {
            deep(|| self.parts = None);
        }
    }
}
