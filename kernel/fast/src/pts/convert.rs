//! Conversion of values, which unfolds a definition only when it has to.

use super::evaluate::{Definitions, Machine};
use super::heap::{Cell, Level, Region, Value};
use super::memo::Memo;
use lemmafuzz_syntax::OutOfFuel;

/// The patience that a wrong guess costs. So no part of a value is compared more than a constant number of times.
const WRONG_GUESS: u32 = 32;

/// Thresholds that decide how much time and memory a comparison takes, and never its result.
///
/// The defaults come into play only on large terms. The properties lower them, so that small cases take every path.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// How many nodes a comparison looks at for a likeness in spelling, and then how much unfolding one path tries
    /// lazily, before it unfolds everything, which is cheaper.
    pub patience: u32,
    /// A subproblem that allocates this many cells is worth freeing.
    pub large_region: u32,
    /// A subproblem that takes this many steps is worth remembering.
    pub memorable: u64,
    /// Freeing forgets the older thunks that were run. It is done if the subproblem took this many times their steps.
    pub thrift: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { patience: 512, large_region: 1 << 12, memorable: 256, thrift: 16 }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Nothing is unfolded, so a difference proves nothing.
    Guess,
    /// Definitions are unfolded one at a time while this much patience lasts, and then all at once.
    Decide(u32),
}

impl Mode {
    fn spend(self, patience: u32) -> Self {
        match self {
            Mode::Guess => self,
            Mode::Decide(left) => Mode::Decide(left.saturating_sub(patience)),
        }
    }
}

impl Machine {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn convertible(&mut self, left: Value, right: Value) -> Result<bool, OutOfFuel> {
        if left == right { Ok(true) } else { self.decide(left, right) }
    }

    fn decide(&mut self, left: Value, right: Value) -> Result<bool, OutOfFuel> {
        if self.spelled_alike(left, right)? {
            return Ok(true);
        }
        let equal = self.subproblem(left, right, Mode::Decide(self.tuning.patience));
        self.memo = Memo::default();
        equal
    }

    /// Loops on the last subproblem and recurses on the others.
    fn compare(
        &mut self,
        mut left: Value,
        mut right: Value,
        mut mode: Mode,
        region: Region,
    ) -> Result<bool, OutOfFuel> {
        let (mut room, mut before) = (self.tuning.large_region, self.fuel.left());
        while left != right && !self.is_known(left, right) {
            if self.heap.extent(region) > room {
                if self.may_free(region, before)? {
                    self.memo.forget(region);
                    [left, right] = self.heap.compact(region, [left, right]);
                    before = self.fuel.left();
                }
                room = self.heap.extent(region).saturating_mul(3) + self.tuning.large_region;
            }
            let definitions =
                if mode == Mode::Decide(0) { Definitions::Unfold } else { Definitions::Keep };
            (left, right) = (self.force(left, definitions)?, self.force(right, definitions)?);
            if left == right {
                break;
            }
            self.tick()?;
            let cells = (self.heap[left], self.heap[right]);
            if mode != Mode::Guess && (unfolded(cells.0).is_some() || unfolded(cells.1).is_some()) {
                let heads = (self.defined_head(left), self.defined_head(right));
                if heads.0 == heads.1 {
                    if self.subproblem(left, right, Mode::Guess)? {
                        break;
                    }
                    mode = mode.spend(WRONG_GUESS);
                }
                // The later definition may be made of the earlier one, so it is unfolded first.
                left = unfolded(cells.0).filter(|_| heads.0 >= heads.1).unwrap_or(left);
                right = unfolded(cells.1).filter(|_| heads.1 >= heads.0).unwrap_or(right);
                mode = mode.spend(1);
                continue;
            }
            (left, right) = match cells {
                (
                    Cell::Stuck { function: f, argument: a },
                    Cell::Stuck { function: g, argument: b },
                )
                | (
                    Cell::Folded { function: f, argument: a, .. },
                    Cell::Folded { function: g, argument: b, .. },
                ) => {
                    if f != g && !self.spines(f, g, mode)? {
                        return Ok(false);
                    }
                    (a, b)
                }
                (
                    Cell::Product { code: c, environment: e, domain },
                    Cell::Product { code: d, environment: f, domain: other },
                ) => {
                    if !self.subproblem(domain, other, mode)? {
                        return Ok(false);
                    }
                    let variable = self.fresh(domain);
                    (self.instantiate(c, e, variable), self.instantiate(d, f, variable))
                }
                (
                    Cell::Lambda { code: c, environment: e },
                    Cell::Lambda { code: d, environment: f },
                ) => {
                    let (domain, other) = (self.domain(c, e), self.domain(d, f));
                    if !self.subproblem(domain, other, mode)? {
                        return Ok(false);
                    }
                    let variable = self.fresh(domain);
                    (self.instantiate(c, e, variable), self.instantiate(d, f, variable))
                }
                (
                    Cell::Lambda { code, environment },
                    Cell::Variable { .. } | Cell::Stuck { .. },
                )
                | (
                    Cell::Variable { .. } | Cell::Stuck { .. },
                    Cell::Lambda { code, environment },
                ) if self.eta => {
                    let domain = self.domain(code, environment);
                    let argument = self.fresh(domain);
                    [left, right]
                        .map(|function| self.heap.push(Cell::Pending { function, argument }))
                        .into()
                }
                _ => return Ok(false),
            };
        }
        Ok(true)
    }

    /// Compares the functions of two applications: their heads first, and then each pair of arguments.
    fn spines(&mut self, left: Value, right: Value, mode: Mode) -> Result<bool, OutOfFuel> {
        let (Cell::Stuck { function: f, argument: a }, Cell::Stuck { function: g, argument: b }) =
            (self.heap[left], self.heap[right])
        else {
            return self.subproblem(left, right, mode);
        };
        self.tick()?;
        let functions = f == g || self.recurse(|machine| machine.spines(f, g, mode))?;
        Ok(functions && self.subproblem(a, b, mode)?)
    }

    /// Compares in a region of its own, so that comparing two large trees takes memory for one branch at a time.
    fn subproblem(&mut self, left: Value, right: Value, mode: Mode) -> Result<bool, OutOfFuel> {
        if left == right {
            return Ok(true);
        }
        let (region, before) = (self.heap.open(), self.fuel.left());
        let cells = (self.heap[left], self.heap[right]);
        let equal = self.recurse(|machine| machine.compare(left, right, mode, region))?;
        if self.heap.extent(region) >= self.tuning.large_region && self.may_free(region, before)? {
            self.memo.forget(region);
            self.heap.free(region);
        } else {
            self.heap.keep(region);
        }
        if equal && before - self.fuel.left() >= self.tuning.memorable {
            self.memo.add([self.key(left, cells.0), self.key(right, cells.1)]);
        }
        Ok(equal)
    }

    #[inline]
    fn is_known(&self, left: Value, right: Value) -> bool {
        !self.memo.is_empty() && self.memo.has(&[left, right].map(|it| self.key(it, self.heap[it])))
    }

    /// Whether freeing the region wastes little of the work since the fuel stood at `before`.
    fn may_free(&mut self, region: Region, before: u64) -> Result<bool, OutOfFuel> {
        let (waste, records) = self.heap.waste(region);
        if waste.saturating_mul(self.tuning.thrift) > before - self.fuel.left() {
            return self.fuel.spend(records / 16).map(|()| false);
        }
        Ok(true)
    }

    /// Variables are compared by their handles, so the level of one that is never quoted does not matter.
    pub fn fresh(&mut self, ty: Value) -> Value {
        self.variable(Level(0), ty)
    }

    /// The definition at the head of a forced value. Later definitions have greater handles.
    pub fn defined_head(&self, mut value: Value) -> Option<Value> {
        while let Cell::Folded { function, .. } = self.heap[value] {
            value = function;
        }
        matches!(self.heap[value], Cell::Definition { .. }).then_some(value)
    }
}

fn unfolded(cell: Cell) -> Option<Value> {
    match cell {
        Cell::Definition { unfolded, .. } | Cell::Folded { unfolded, .. } => Some(unfolded),
        _ => None,
    }
}
