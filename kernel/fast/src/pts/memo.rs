//! Pairs of values that a comparison has found convertible, so that a shared part is compared once.

use super::code::Node;
use super::evaluate::Machine;
use super::heap::{Cell, Region, Value};

/// The most pairs that are kept. A comparison goes depth first, so it is the latest that come again.
const CAPACITY: usize = 4;

/// What determines a value: its handle, or for a thunk like `f x y`, the handles of `y`, `x` and `f`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key([Option<Value>; 6]);

#[derive(Default)]
pub(super) struct Memo(Vec<[Key; 2]>);

impl Memo {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, pair: &[Key; 2]) -> bool {
        self.0.contains(pair)
    }

    pub fn add(&mut self, pair: [Key; 2]) {
        self.0.truncate(CAPACITY - 1);
        self.0.insert(0, pair);
    }

    /// Drops the pairs that mention the region, whose handles are about to be used for other values.
    pub fn forget(&mut self, region: Region) {
        let stale = |key: &Key| key.0.iter().flatten().any(|&value| region.has(value));
        self.0.retain(|pair| !pair.iter().any(stale));
    }
}

impl Machine {
    /// The key of a value whose cell was once this one.
    pub fn key(&self, value: Value, cell: Cell) -> Key {
        let mut handle = Key([None; 6]);
        handle.0[0] = Some(value);
        let Cell::Thunk { mut code, environment } = cell else { return handle };
        let atom = |code| self.atom(code, environment);
        let mut parts = [None; 6];
        for part in &mut parts {
            let Node::Apply { function, argument } = self.codes.node(code) else {
                *part = atom(code);
                return if part.is_some() { Key(parts) } else { handle };
            };
            (*part, code) = (atom(argument), function);
            if part.is_none() {
                break;
            }
        }
        handle
    }
}
