//! A lazy machine that runs code to a weak head normal form. Its stack is on the heap.

use super::code::{Code, Codes, Node};
use super::convert::Tuning;
use super::heap::{Cell, Environment, Heap, Level, Value, make_room};
use super::memo::Memo;
use lemmafuzz_syntax::pts::System;
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};

/// Running out of this many bytes counts as running out of fuel.
const MEMORY_LIMIT: usize = 1 << 30;

/// The same, where a term may have no normal form. A paradox misses the cache at each step, so it is slow to fill
/// memory. To this comes an allowance for each node of the input.
const DIVERGENCE_LIMIT: usize = 256 << 20;
const NODE_BYTES: usize = 64;

/// A generous estimate of the native stack that one level of recursion takes.
const FRAME_BYTES: usize = 320;

/// Whether evaluation stops at a defined variable in head position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Definitions {
    Keep,
    Unfold,
}

#[derive(Clone, Copy)]
enum Frame {
    Argument(Value),
    /// A thunk that waits for its result, and the low bits of the fuel when it was entered.
    Update(Value, u32),
}

pub(super) struct Machine {
    pub codes: Codes,
    pub heap: Heap,
    pub fuel: Fuel,
    pub eta: bool,
    pub tuning: Tuning,
    pub memo: Memo,
    stack: Vec<Frame>,
    recursion: usize,
    normalises: bool,
}

impl Machine {
    pub fn new(system: &System, fuel: Fuel) -> Self {
        let (codes, heap) = (Codes::new(), Heap::new(system));
        Self {
            codes,
            heap,
            fuel,
            eta: system.eta(),
            tuning: Tuning::default(),
            memo: Memo::default(),
            stack: Vec::with_capacity(32),
            recursion: 0,
            normalises: system.is_known_to_normalise(),
        }
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), OutOfFuel> {
        self.fuel.spend(1)?;
        if self.fuel.left() as u16 == 0 { self.audit() } else { Ok(()) }
    }

    #[cold]
    fn audit(&mut self) -> Result<(), OutOfFuel> {
        let bytes = self.heap.bytes() + size_of_val(&self.stack[..]) + self.recursion * FRAME_BYTES;
        let diverges = !self.normalises && bytes > DIVERGENCE_LIMIT + self.codes.len() * NODE_BYTES;
        if diverges || bytes + self.codes.bytes() > MEMORY_LIMIT {
            return Err(OutOfFuel::now());
        }
        self.heap.make_room().and(self.codes.make_room()).and(make_room(&mut self.stack))
    }

    /// Runs one level of a recursion over values, whose depth no source text bounds.
    #[inline]
    pub fn recurse<T>(&mut self, level: impl FnOnce(&mut Self) -> T) -> T {
        self.recursion += 1;
        let result = if self.recursion % 16 == 1 { deep(|| level(self)) } else { level(self) };
        self.recursion -= 1;
        result
    }

    /// The value of the code, which is not run until it is forced.
    #[inline(always)]
    pub fn delay(&mut self, code: Code, environment: Environment) -> Value {
        match self.atom(code, environment) {
            Some(value) => value,
            None => self.heap.push(Cell::Thunk { code, environment }),
        }
    }

    /// The value of a variable or a constant.
    #[inline(always)]
    pub fn atom(&self, code: Code, environment: Environment) -> Option<Value> {
        if !code.is_atom() {
            return None;
        }
        match self.codes.node(code) {
            Node::Local(index) => Some(self.heap.lookup(environment, index)),
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The body of a closure at an argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn instantiate(
        &mut self,
        binder: Code,
        environment: Environment,
        argument: Value,
    ) -> Value {
        let (body, environment) = self.enter(binder, environment, argument);
        self.delay(body, environment)
    }

    /// The body of a closure, and its environment at an argument.
    #[inline(always)]
    fn enter(
        &mut self,
        binder: Code,
        environment: Environment,
        argument: Value,
    ) -> (Code, Environment) {
        let body = self.codes.binding(binder).body;
        (
            body,
            if binder.is_arrow() { environment } else { self.heap.extend(environment, argument) },
        )
    }

    /// The domain of a closure.
    #[inline]
    pub fn domain(&mut self, binder: Code, environment: Environment) -> Value {
        self.delay(self.codes.binding(binder).domain, environment)
    }

    #[inline]
    pub fn variable(&mut self, level: Level, ty: Value) -> Value {
        self.heap.push(Cell::Variable { level, ty })
    }

    /// The weak head normal form. The value itself keeps its definitions folded, for later comparisons and messages.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn weak_head(&mut self, value: Value) -> Result<Cell, OutOfFuel> {
        match self.heap[value] {
            cell @ (Cell::Sort(_) | Cell::Product { .. }) => Ok(cell),
            Cell::Thunk { code, environment } if code.is_product() => {
                let cell =
                    Cell::Product { code, environment, domain: self.domain(code, environment) };
                self.heap.update(value, cell, 1);
                Ok(cell)
            }
            _ => self.unfolded_head(value),
        }
    }

    fn unfolded_head(&mut self, mut value: Value) -> Result<Cell, OutOfFuel> {
        loop {
            value = self.force(value, Definitions::Keep)?;
            match self.heap[value] {
                Cell::Definition { unfolded, .. } | Cell::Folded { unfolded, .. } => {
                    value = unfolded
                }
                cell => return Ok(cell),
            }
            self.tick()?;
        }
    }

    /// A handle to the same value whose cell is no thunk and no link.
    #[inline(always)]
    pub fn force(&mut self, value: Value, definitions: Definitions) -> Result<Value, OutOfFuel> {
        match self.heap[value] {
            Cell::Variable { .. } | Cell::Stuck { .. } | Cell::Sort(_) | Cell::Product { .. } => {
                return Ok(value);
            }
            // A variable with one argument is the commonest thunk in a long normal form, and needs no stack.
            Cell::Thunk { code, environment } if code.is_application() => {
                let [function, argument] = self.codes.parts(code);
                if let Some(function) = self.atom(function, environment)
                    && let Cell::Variable { .. } = self.heap[function]
                {
                    let argument = self.delay(argument, environment);
                    self.heap.update(value, Cell::Stuck { function, argument }, 1);
                    return Ok(value);
                }
            }
            _ => {}
        }
        let base = self.stack.len();
        let result = self.run(value, base, definitions);
        self.stack.truncate(base);
        result
    }

    /// Feeds the value to the frames above `base`.
    fn run(
        &mut self,
        mut value: Value,
        base: usize,
        definitions: Definitions,
    ) -> Result<Value, OutOfFuel> {
        loop {
            // Taking a frame off the stack was paid for when it was put there.
            value = match self.heap[value] {
                Cell::Link(target) => self.tick().map(|()| target)?,
                Cell::Thunk { code, environment } => {
                    self.stack.push(Frame::Update(value, self.fuel.left() as u32));
                    self.evaluate(code, environment, base)?
                }
                Cell::Pending { function, argument } => {
                    self.tick()?;
                    self.stack.push(Frame::Update(value, self.fuel.left() as u32));
                    self.stack.push(Frame::Argument(argument));
                    function
                }
                Cell::Definition { unfolded, .. } | Cell::Folded { unfolded, .. }
                    if definitions == Definitions::Unfold =>
                {
                    self.tick().map(|()| unfolded)?
                }
                cell => match (self.pop(base), cell) {
                    (None, _) => return Ok(value),
                    (Some(Frame::Update(thunk, entered)), _) => {
                        self.heap.update(thunk, Cell::Link(value), self.since(entered));
                        value
                    }
                    (Some(Frame::Argument(argument)), Cell::Lambda { code, environment }) => {
                        let environment = self.heap.extend(environment, argument);
                        self.evaluate(self.codes.binding(code).body, environment, base)?
                    }
                    (
                        Some(Frame::Argument(argument)),
                        Cell::Definition { unfolded, .. } | Cell::Folded { unfolded, .. },
                    ) => {
                        let unfolded =
                            self.heap.push(Cell::Pending { function: unfolded, argument });
                        self.store(Cell::Folded { function: value, argument, unfolded }, base)
                    }
                    (Some(Frame::Argument(argument)), _) => {
                        self.store(Cell::Stuck { function: value, argument }, base)
                    }
                },
            };
        }
    }

    /// Runs code, taking its arguments from the stack, until it reaches a value.
    #[inline(always)]
    fn evaluate(
        &mut self,
        mut code: Code,
        mut environment: Environment,
        base: usize,
    ) -> Result<Value, OutOfFuel> {
        loop {
            self.tick()?;
            (code, environment) = match self.codes.node(code) {
                Node::Local(index) => return Ok(self.heap.lookup(environment, index)),
                Node::Constant(value) => return Ok(value),
                Node::Apply { function, argument } => {
                    let argument = self.delay(argument, environment);
                    let head = self.atom(function, environment);
                    match head.map(|head| (head, self.heap[head])) {
                        Some((_, Cell::Lambda { code, environment })) => {
                            (self.codes.binding(code).body, self.heap.extend(environment, argument))
                        }
                        Some((function, Cell::Variable { .. })) => {
                            return Ok(self.store(Cell::Stuck { function, argument }, base));
                        }
                        _ => {
                            self.stack.push(Frame::Argument(argument));
                            let Some(head) = head else {
                                code = function;
                                continue;
                            };
                            return Ok(head);
                        }
                    }
                }
                Node::Lambda(binding) => match self.top(base) {
                    Some(Frame::Argument(argument)) => {
                        self.stack.pop();
                        (binding.body, self.heap.extend(environment, argument))
                    }
                    _ => return Ok(self.store(Cell::Lambda { code, environment }, base)),
                },
                Node::Product(binding) | Node::Arrow(binding) => {
                    let domain = self.delay(binding.domain, environment);
                    return Ok(self.store(Cell::Product { code, environment, domain }, base));
                }
                Node::Let { value, body } => {
                    let value = self.delay(value, environment);
                    (body, self.heap.extend(environment, value))
                }
                Node::Outer { skip, code } => (code, self.heap.skip(environment, skip)),
                Node::Codomain { product, argument } => {
                    self.codomain(product, argument, environment)?
                }
            };
        }
    }

    #[inline(never)]
    fn codomain(
        &mut self,
        product: Code,
        argument: Code,
        environment: Environment,
    ) -> Result<(Code, Environment), OutOfFuel> {
        let (product, argument) =
            (self.delay(product, environment), self.delay(argument, environment));
        let Cell::Product { code, environment, .. } =
            self.recurse(|machine| machine.weak_head(product))?
        else {
            unreachable!("the application was checked")
        };
        Ok(self.enter(code, environment, argument))
    }

    /// Puts a new result in the thunk that waits for it, if one does, and otherwise in a new cell.
    #[inline(always)]
    fn store(&mut self, cell: Cell, base: usize) -> Value {
        let Some(Frame::Update(thunk, entered)) = self.top(base) else {
            return self.heap.push(cell);
        };
        self.stack.pop();
        self.heap.update(thunk, cell, self.since(entered));
        thunk
    }

    #[inline]
    fn since(&self, entered: u32) -> u32 {
        entered.wrapping_sub(self.fuel.left() as u32)
    }

    #[inline]
    fn top(&self, base: usize) -> Option<Frame> {
        if self.stack.len() > base { self.stack.last().copied() } else { None }
    }

    #[inline]
    fn pop(&mut self, base: usize) -> Option<Frame> {
        if self.stack.len() > base { self.stack.pop() } else { None }
    }
}
