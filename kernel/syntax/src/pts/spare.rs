//! A few dropped nodes that each thread keeps for its next terms.
//!
//! A campaign drops a case and builds the next. The system's allocator caches too few blocks of one size for that.

use super::{Application, Binder, Term};
use std::cell::Cell;
use std::sync::Arc;

/// The most nodes of each kind that are kept. Each still has its children, which follow it here when it is reused.
const CAPACITY: usize = 64;

pub(super) struct Shelf<T> {
    count: Cell<usize>,
    nodes: [Cell<Option<Arc<T>>>; CAPACITY],
}

pub(super) struct Spare {
    pub applications: Shelf<Application>,
    pub binders: Shelf<Binder>,
}

impl<T> Shelf<T> {
    const fn new() -> Self {
        Self { count: Cell::new(0), nodes: [const { Cell::new(None) }; CAPACITY] }
    }
}

thread_local! {
    static SPARE: Spare = const { Spare { applications: Shelf::new(), binders: Shelf::new() } };
}

/// A spare node of a kind. There is none while the thread ends.
#[inline(always)]
pub(super) fn take<T>(kind: impl FnOnce(&Spare) -> &Shelf<T>) -> Option<Arc<T>> {
    let last = |spare: &Spare| {
        let Shelf { count, nodes } = kind(spare);
        let node = nodes.get(count.get().wrapping_sub(1))?;
        count.set(count.get() - 1);
        node.take()
    };
    SPARE.try_with(last).ok()?
}

/// Keeps the child of a small node that has gone, if nothing else has it and there is room.
#[inline(always)]
pub(super) fn offer(child: Term) {
    match child {
        Term::App(node) => keep(node, |spare| &spare.applications),
        Term::Lam(node) | Term::Pi(node) => keep(node, |spare| &spare.binders),
        Term::Let(node) => drop(node),
        // There is nothing to free, and a call to find that out would cost more than the rest.
        leaf => std::mem::forget(leaf),
    }
}

#[inline(never)]
fn keep<T>(node: Arc<T>, kind: impl FnOnce(&Spare) -> &Shelf<T>) {
    let _ = SPARE.try_with(|spare| {
        let Shelf { count, nodes } = kind(spare);
        if let Some(place) = nodes.get(count.get())
            && Arc::strong_count(&node) == 1
        {
            count.set(count.get() + 1);
            place.set(Some(node));
        }
    });
}
