//! Values and environments, in arenas that are freed a region at a time.

mod compact;

use super::code::Code;
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::pts::{Sort, System};
use std::ops::Index;

/// A lazy value. Two handles that are equal are the same value, and each variable has one handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value(pub u32);

/// The values of the local variables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Environment(u32);

/// The number of variables that were in scope when a variable was bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level(pub u32);

#[derive(Clone, Copy, Debug)]
pub(super) enum Cell {
    /// Code that has not been run yet.
    Thunk {
        code: Code,
        environment: Environment,
    },
    /// An application that has not been run yet.
    Pending {
        function: Value,
        argument: Value,
    },
    /// What is left of a thunk whose result is another cell.
    Link(Value),
    Sort(Sort),
    Variable {
        level: Level,
        ty: Value,
    },
    /// A variable with one or more arguments.
    Stuck {
        function: Value,
        argument: Value,
    },
    Lambda {
        code: Code,
        environment: Environment,
    },
    Product {
        code: Code,
        environment: Environment,
        domain: Value,
    },
    /// A defined variable that has not been unfolded.
    Definition {
        level: Level,
        unfolded: Value,
    },
    /// A defined variable with one or more arguments.
    Folded {
        function: Value,
        argument: Value,
        unfolded: Value,
    },
}

/// Up to this length an environment is a plain list, which is the quickest to extend.
const SHORT: u32 = 12;

/// An entry of an environment. Past [`SHORT`], `jump` skips back a skew-binary distance, so a lookup takes logarithmic
/// time.
#[derive(Clone, Copy)]
struct Slot {
    value: Value,
    parent: Environment,
    jump: Environment,
    length: u32,
}

/// How to take back the evaluation of a thunk that is older than the current region, and what that would waste.
#[derive(Clone, Copy)]
struct Undo {
    thunk: Value,
    was: Cell,
    cost: u32,
}

pub(super) struct Heap {
    cells: Vec<Cell>,
    slots: Vec<Slot>,
    trail: Vec<Undo>,
    /// The first cell of the current region.
    boundary: Value,
}

/// The start of a region.
#[derive(Clone, Copy)]
pub(super) struct Region {
    cells: u32,
    slots: u32,
    trail: u32,
    outer: Value,
}

impl Value {
    /// For a place that is never read.
    pub const UNUSED: Self = Self(0);

    pub fn sort(sort: Sort) -> Self {
        Self(sort.index() as u32)
    }
}

impl Region {
    /// Whether the value was made after the region began.
    #[inline]
    pub fn has(self, value: Value) -> bool {
        value.0 >= self.cells
    }
}

impl Environment {
    pub const EMPTY: Self = Self(0);
}

impl Heap {
    pub fn new(system: &System) -> Self {
        let (mut cells, mut slots) = (Vec::with_capacity(256), Vec::with_capacity(128));
        cells.extend(system.all_sorts().iter().copied().map(Cell::Sort));
        slots.push(Slot {
            value: Value::UNUSED,
            parent: Environment::EMPTY,
            jump: Environment::EMPTY,
            length: 0,
        });
        Self { cells, slots, trail: Vec::new(), boundary: Value(0) }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.slots[..]) + size_of_val(&self.trail[..])
    }

    pub fn make_room(&mut self) -> Result<(), OutOfFuel> {
        make_room(&mut self.cells).and(make_room(&mut self.slots)).and(make_room(&mut self.trail))
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) -> Value {
        self.cells.push(cell);
        Value(self.cells.len() as u32 - 1)
    }

    /// Overwrites a thunk with its result, which took `cost` steps.
    #[inline(always)]
    pub fn update(&mut self, thunk: Value, result: Cell, cost: u32) {
        let cell = &mut self.cells[thunk.0 as usize];
        if thunk < self.boundary {
            self.trail.push(Undo { thunk, was: *cell, cost });
        }
        *cell = result;
    }

    #[inline]
    fn slot(&self, environment: Environment) -> Slot {
        self.slots[environment.0 as usize]
    }

    #[inline(always)]
    pub fn extend(&mut self, parent: Environment, value: Value) -> Environment {
        let near = self.slot(parent);
        let jump = if near.length < SHORT { parent } else { self.jump(parent) };
        self.slots.push(Slot { value, parent, jump, length: near.length + 1 });
        Environment(self.slots.len() as u32 - 1)
    }

    /// Two jumps of one length merge into one.
    #[inline(never)]
    fn jump(&self, parent: Environment) -> Environment {
        let near = self.slot(parent);
        let far = self.slot(near.jump);
        let merges = near.length - far.length == far.length - self.slot(far.jump).length;
        if merges { far.jump } else { parent }
    }

    /// The environment without its last `count` entries.
    #[inline(always)]
    pub fn skip(&self, environment: Environment, count: u32) -> Environment {
        match count {
            0 => environment,
            1 => self.slot(environment).parent,
            _ => self.leap(environment, count),
        }
    }

    #[inline]
    fn leap(&self, mut environment: Environment, count: u32) -> Environment {
        let length = self.slot(environment).length - count;
        loop {
            let slot = self.slot(environment);
            if slot.length == length {
                return environment;
            }
            environment =
                if self.slot(slot.jump).length >= length { slot.jump } else { slot.parent };
        }
    }

    #[inline(always)]
    pub fn lookup(&self, environment: Environment, index: u32) -> Value {
        self.slot(self.skip(environment, index)).value
    }

    /// Starts a region, which ends with [`keep`](Self::keep) or [`free`](Self::free).
    #[inline]
    pub fn open(&mut self) -> Region {
        let cells = self.cells.len() as u32;
        let outer = std::mem::replace(&mut self.boundary, Value(cells));
        Region { cells, slots: self.slots.len() as u32, trail: self.trail.len() as u32, outer }
    }

    /// The number of cells in the region.
    #[inline]
    pub fn extent(&self, region: Region) -> u32 {
        self.cells.len() as u32 - region.cells
    }

    /// The steps of evaluation that freeing the region would take back, and the records that it took to count them.
    #[inline]
    pub fn waste(&self, region: Region) -> (u64, u64) {
        let trail = &self.trail[region.trail as usize..];
        let older = trail.iter().filter(|undo| !region.has(undo.thunk));
        (older.map(|undo| u64::from(undo.cost)).sum(), trail.len() as u64)
    }

    /// Makes the region a part of the one around it.
    #[inline]
    pub fn keep(&mut self, region: Region) {
        self.boundary = region.outer;
    }

    /// Returns to the state at the region's start. Precondition: none of its handles is used again.
    #[inline]
    pub fn free(&mut self, region: Region) {
        self.forget(region);
        self.cells.truncate(region.cells as usize);
        self.slots.truncate(region.slots as usize);
        self.boundary = region.outer;
    }

    /// Takes back the evaluation of the thunks that are older than the region, so that none points into it.
    #[inline]
    fn forget(&mut self, region: Region) {
        for undo in &self.trail[region.trail as usize..] {
            if !region.has(undo.thunk) {
                self.cells[undo.thunk.0 as usize] = undo.was;
            }
        }
        self.trail.truncate(region.trail as usize);
    }
}

impl Index<Value> for Heap {
    type Output = Cell;

    #[inline]
    fn index(&self, value: Value) -> &Cell {
        &self.cells[value.0 as usize]
    }
}

/// Lets a large arena grow until the next audit without doubling, which could be more than the process may have.
pub(super) fn make_room<T>(arena: &mut Vec<T>) -> Result<(), OutOfFuel> {
    const ROOM: usize = 1 << 20;
    if arena.len() < ROOM || arena.capacity() - arena.len() >= ROOM {
        return Ok(());
    }
    arena.try_reserve_exact(ROOM + arena.len() / 4).map_err(|_| OutOfFuel::now())
}
