//! Thunks and environments in two vectors, the regions in which they are freed, and the limits on time and memory.
//!
//! A recursive definition is a cycle, which handles make harmless.

use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

/// The most bytes that a machine may use, whatever its fuel.
const MOST_BYTES: usize = 768 << 20;

/// It gets less where the terms that it is given would take the whole past this, but never less than the second.
const MOST_WITH_TERMS: usize = 1_800_000_000;
const LEAST_BYTES: usize = 64 << 20;

/// The bytes of a node and of a name that a machine is given, of a node that it builds, and of a level of recursion.
const GIVEN_BYTES: usize = 54;
const NAME_BYTES: usize = 200;
const BUILT_BYTES: usize = 96;
const LEVEL_BYTES: usize = 800;

/// A term that is evaluated at most once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Thunk(u32);

impl Thunk {
    /// The thunk that a heap allocates after so many others. The first is the value of an unbound variable.
    pub const fn numbered(number: u32) -> Self {
        Self(number)
    }
}

/// A thunk for each variable in scope. In a *scope*, the thunks are the variables themselves.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Environment(u32);

/// What a heap holds for a thunk.
pub(crate) trait Restore {
    /// What it takes to undo the thunk's evaluation.
    type Saved;

    fn restore(&mut self, saved: Self::Saved);
}

/// A link of a list, with a second pointer that makes look-up logarithmic (Myers' random-access stack).
#[derive(Clone, Copy)]
struct Link {
    thunk: Thunk,
    depth: u32,
    rest: Environment,
    jump: Environment,
}

/// The state of a heap when a region was opened.
pub(crate) struct Region {
    cells: usize,
    links: usize,
    trail: usize,
    older: usize,
    outside: usize,
    fuel: u64,
}

pub(crate) struct Heap<Cell: Restore> {
    pub fuel: Fuel,
    cells: Vec<Cell>,
    links: Vec<Link>,
    /// The number of cells from before the innermost region.
    older: usize,
    /// The thunks that were evaluated in a region, and are from before it.
    trail: Vec<(Thunk, Cell::Saved)>,
    /// The bytes that are in use outside the vectors.
    outside: usize,
    /// The bytes of the declarations.
    declared: usize,
    /// The bytes that the question in hand may bring the machine to.
    room: usize,
}

/// Doubling would reserve more memory than the limits leave.
#[inline]
fn push<T>(vector: &mut Vec<T>, item: T) -> u32 {
    if vector.len() == vector.capacity() {
        vector.reserve_exact(128 + vector.len() / 8);
    }
    vector.push(item);
    vector.len() as u32 - 1
}

impl<Cell: Restore> Heap<Cell> {
    pub fn empty() -> Self {
        let empty = Environment::default();
        let links = vec![Link { thunk: Thunk(0), depth: 0, rest: empty, jump: empty }];
        let (cells, older, trail, outside, declared, room) = Default::default();
        Self { fuel: Fuel::new(0), cells, links, older, trail, outside, declared, room }
    }

    /// Starts a question about terms of so many nodes.
    pub fn begin(&mut self, fuel: Fuel, nodes: usize) {
        let room = MOST_WITH_TERMS.saturating_sub(self.declared + nodes * GIVEN_BYTES);
        (self.fuel, self.outside, self.room) = (fuel, 0, room.clamp(LEAST_BYTES, MOST_BYTES));
    }

    /// Counts the memory of a declaration.
    pub fn declare(&mut self, names: usize, nodes: usize) {
        self.declared += names * NAME_BYTES + nodes * GIVEN_BYTES;
    }

    pub fn open(&mut self) -> Region {
        let (cells, links, trail) = (self.cells.len(), self.links.len(), self.trail.len());
        let older = std::mem::replace(&mut self.older, cells);
        Region { cells, links, trail, older, outside: self.outside, fuel: self.fuel.left() }
    }

    /// Ends a region of work on so many nodes, none of whose thunks is needed any more.
    ///
    /// Freeing them undoes the evaluation of older thunks. So they stay if that was dear, and they are few.
    pub fn close(&mut self, region: Region, nodes: usize, is_finished: bool) {
        let is_dear = is_finished
            && self.trail.len() > region.trail
            && region.fuel.saturating_sub(self.fuel.left()) > 128 + 32 * nodes as u64;
        if is_dear && self.cells.len() - region.cells < 1 << 20 && self.bytes() < self.room / 4 * 3
        {
            self.keep(region);
        } else {
            self.free(region);
        }
    }

    /// Undoes all that was done in the region. An evaluation that was cut short needs this.
    pub fn free(&mut self, region: Region) {
        for (thunk, saved) in self.trail.drain(region.trail..).rev() {
            self.cells[thunk.0 as usize].restore(saved);
        }
        self.cells.truncate(region.cells);
        self.links.truncate(region.links);
        (self.older, self.outside) = (region.older, region.outside);
    }

    /// Makes what the region holds part of the one around it.
    pub fn keep(&mut self, region: Region) {
        let mut changes = self.trail.split_off(region.trail);
        changes.retain(|(thunk, _)| (thunk.0 as usize) < region.older);
        self.trail.append(&mut changes);
        self.older = region.older;
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>()
            + self.links.len() * size_of::<Link>()
            + self.trail.len() * size_of::<(Thunk, Cell::Saved)>()
            + self.outside
    }

    /// Pays for some steps. A machine that is out of memory is out of fuel.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), OutOfFuel> {
        self.spend_holding(steps, 0)
    }

    /// The same, for a caller that has so many bytes of its own.
    #[inline]
    pub fn spend_holding(&mut self, steps: u64, bytes: usize) -> Result<(), OutOfFuel> {
        if self.bytes() + bytes > self.room {
            Err(OutOfFuel::now())
        } else {
            self.fuel.spend(steps)
        }
    }

    /// Pays for a node of a term.
    pub fn build(&mut self, steps: u64) -> Result<(), OutOfFuel> {
        self.outside += BUILT_BYTES;
        self.spend(steps)
    }

    /// Runs one level of a recursion that no term's depth bounds.
    #[inline]
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        self.outside += LEVEL_BYTES;
        let result = deep(|| level(self));
        self.outside -= LEVEL_BYTES;
        result
    }

    /// The thunk that will be allocated next.
    #[cfg(feature = "lang")]
    pub fn next(&self) -> Thunk {
        Thunk(self.cells.len() as u32)
    }

    #[inline]
    pub fn add(&mut self, cell: Cell) -> Thunk {
        Thunk(push(&mut self.cells, cell))
    }

    #[inline]
    pub fn cell(&self, thunk: Thunk) -> &Cell {
        &self.cells[thunk.0 as usize]
    }

    /// Changes a cell. `edit` returns what would undo that, unless an earlier change has.
    #[inline]
    pub fn change(&mut self, thunk: Thunk, edit: impl FnOnce(&mut Cell) -> Option<Cell::Saved>) {
        if let Some(saved) = edit(&mut self.cells[thunk.0 as usize])
            && (thunk.0 as usize) < self.older
        {
            push(&mut self.trail, (thunk, saved));
        }
    }

    #[inline]
    fn link(&self, environment: Environment) -> Link {
        self.links[environment.0 as usize]
    }

    pub fn depth(&self, environment: Environment) -> u32 {
        self.link(environment).depth
    }

    pub fn push(&mut self, rest: Environment, thunk: Thunk) -> Environment {
        let first = self.link(rest);
        let second = self.link(first.jump);
        let are_even = first.depth - second.depth == second.depth - self.depth(second.jump);
        let jump = if are_even { second.jump } else { rest };
        Environment(push(&mut self.links, Link { thunk, depth: first.depth + 1, rest, jump }))
    }

    /// The environment with only its outermost variables.
    pub fn prefix(&self, mut environment: Environment, depth: u32) -> Environment {
        let mut link = self.link(environment);
        while link.depth > depth {
            environment = if self.depth(link.jump) >= depth { link.jump } else { link.rest };
            link = self.link(environment);
        }
        environment
    }

    pub fn lookup(&self, environment: Environment, index: u32) -> Thunk {
        self.link(self.prefix(environment, self.depth(environment).saturating_sub(index))).thunk
    }
}
