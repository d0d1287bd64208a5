//! Evaluation, by a machine with its own stack. It needs no types, and so serves every calculus with these terms.

use lemmafuzz_syntax::algebraic::{Constructor, Equation, Kind, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};
use rustc_hash::FxHashMap;

/// What a value or a cell of an environment costs, so that fuel bounds memory.
pub(super) const ALLOCATION: u64 = 8;

/// How many values and cells are kept from one call to the next, for the definitions among them.
const KEPT: usize = 8 << 20;

/// What the names of a term stand for.
pub(crate) trait Program {
    /// The number of assumptions and definitions.
    fn length(&self) -> usize;

    /// The value of the declaration at this level, if it is a definition.
    fn definition(&self, level: usize) -> Option<&Term>;

    /// The δ-rules of a function symbol.
    fn equations(&self, symbol: &Name) -> &[Equation];
}

#[derive(Clone, Copy)]
pub(super) struct Handle(u32);

#[derive(Clone, Copy)]
pub(super) enum Environment {
    /// This many declarations of the context.
    Globals(u32),
    Cell(u32),
}

#[derive(Clone)]
pub(super) enum Value {
    /// By its level.
    Variable(usize),
    /// A constructor, a `λ` or a `letrec`, and for the last, the index of the function.
    Closure(Term, Environment, u32),
    /// An application that is no redex.
    Applied(Handle, Handle),
    /// A `case` that is no redex, and the value of its scrutinee.
    Stuck(Term, Environment, Handle),
}

/// What is to be done with a value.
enum Frame {
    /// Evaluate this argument for it.
    Argument(Term, Environment),
    /// Apply this function to it.
    Call(Handle),
    /// Apply it to this argument.
    With(Handle),
    /// Take a branch of this `case`.
    Branch(Term, Environment),
    /// Keep it as the value of the definition at this level.
    Remember(u32),
}

enum State {
    Evaluate(Term, Environment),
    Return(Handle),
}

/// The values of one growing context.
#[derive(Default)]
pub(crate) struct Heap {
    values: Vec<Value>,
    cells: Vec<(Handle, Environment)>,
    /// The value of each declaration that has been needed.
    globals: FxHashMap<u32, Handle>,
}

impl Heap {
    /// The normal form, without annotations. A term with an unbound name has none.
    pub fn normalize(
        &mut self,
        program: &dyn Program,
        term: &Term,
        fuel: Fuel,
    ) -> Result<Term, OutOfFuel> {
        let (values, cells, globals) = (self.values.len(), self.cells.len(), self.globals.len());
        let mut machine = Machine { program, heap: self, stack: Vec::new(), fuel };
        let depth = program.length();
        let normal = machine.open(term, Environment::Globals(depth as u32), (depth, 0), 0);
        if self.globals.len() == globals {
            self.values.truncate(values);
            self.cells.truncate(cells);
        } else if self.values.len() + self.cells.len() > KEPT {
            *self = Heap::default();
        }
        normal
    }
}

pub(super) struct Machine<'a> {
    program: &'a dyn Program,
    heap: &'a mut Heap,
    stack: Vec<Frame>,
    pub fuel: Fuel,
}

impl Machine<'_> {
    pub fn value(&self, handle: Handle) -> &Value {
        &self.heap.values[handle.0 as usize]
    }

    pub fn push(&mut self, value: Value) -> Result<Handle, OutOfFuel> {
        self.fuel.spend(ALLOCATION)?;
        self.heap.values.push(value);
        u32::try_from(self.heap.values.len() - 1).map(Handle).map_err(|_| OutOfFuel::now())
    }

    pub fn extend(&mut self, outer: Environment, value: Handle) -> Result<Environment, OutOfFuel> {
        self.fuel.spend(ALLOCATION)?;
        self.heap.cells.push((value, outer));
        u32::try_from(self.heap.cells.len() - 1)
            .map(Environment::Cell)
            .map_err(|_| OutOfFuel::now())
    }

    pub fn evaluate(&mut self, term: &Term, environment: Environment) -> Result<Handle, OutOfFuel> {
        let mut state = State::Evaluate(term.clone(), environment);
        loop {
            // This pays for a frame too.
            self.fuel.spend(3)?;
            state = match state {
                State::Evaluate(term, environment) => self.enter(term, environment)?,
                State::Return(value) => match self.stack.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return Ok(value),
                },
            };
        }
    }

    fn enter(&mut self, term: Term, environment: Environment) -> Result<State, OutOfFuel> {
        let (first, frame) = match term.kind() {
            Kind::Var(index) => return self.lookup(environment, *index),
            Kind::App(function, argument) => {
                (function.clone(), Frame::Argument(argument.clone(), environment))
            }
            Kind::Case(scrutinee, _) => (scrutinee.clone(), Frame::Branch(term, environment)),
            kind => {
                let index = if let Kind::Rec(index, _) = kind { *index as u32 } else { 0 };
                return self.push(Value::Closure(term, environment, index)).map(State::Return);
            }
        };
        self.stack.push(frame);
        Ok(State::Evaluate(first, environment))
    }

    fn resume(&mut self, frame: Frame, value: Handle) -> Result<State, OutOfFuel> {
        match frame {
            Frame::Argument(argument, environment) => {
                self.stack.push(Frame::Call(value));
                Ok(State::Evaluate(argument, environment))
            }
            Frame::Call(function) => self.apply(function, value),
            Frame::With(argument) => self.apply(value, argument),
            Frame::Branch(case, environment) => self.branch(case, environment, value),
            Frame::Remember(level) => {
                self.heap.globals.insert(level, value);
                Ok(State::Return(value))
            }
        }
    }

    fn lookup(&mut self, mut environment: Environment, mut index: u32) -> Result<State, OutOfFuel> {
        let level = loop {
            match environment {
                Environment::Cell(cell) => {
                    let (value, outer) = self.heap.cells[cell as usize];
                    let Some(rest) = index.checked_sub(1) else { return Ok(State::Return(value)) };
                    self.fuel.spend(index.is_multiple_of(16).into())?;
                    (environment, index) = (outer, rest);
                }
                Environment::Globals(count) => {
                    break count.checked_sub(index + 1).ok_or_else(OutOfFuel::now)?;
                }
            }
        };
        if let Some(&value) = self.heap.globals.get(&level) {
            return Ok(State::Return(value));
        }
        self.stack.push(Frame::Remember(level));
        Ok(match self.program.definition(level as usize) {
            Some(term) => State::Evaluate(term.clone(), Environment::Globals(level)),
            None => State::Return(self.push(Value::Variable(level as usize))?),
        })
    }

    /// The constructor, if the value applies one to as many arguments as it takes.
    fn saturated(&mut self, mut value: Handle) -> Result<Option<&Constructor>, OutOfFuel> {
        let mut count = 0;
        while let Value::Applied(function, _) = self.value(value) {
            (value, count) = (*function, count + 1);
        }
        self.fuel.spend(count as u64)?;
        let Value::Closure(head, ..) = self.value(value) else { return Ok(None) };
        let Kind::Con(constructor) = head.kind() else { return Ok(None) };
        Ok((constructor.arity == count).then_some(constructor))
    }

    fn branch(
        &mut self,
        case: Term,
        environment: Environment,
        mut scrutinee: Handle,
    ) -> Result<State, OutOfFuel> {
        if let Kind::Case(_, branches) = case.kind()
            && let Some(constructor) = self.saturated(scrutinee)?
        {
            let index = branches.iter().position(|it| it.0 == *constructor);
            self.fuel.spend(index.unwrap_or(branches.len()) as u64 / 2)?;
            if let Some(index) = index {
                while let Value::Applied(function, argument) = *self.value(scrutinee) {
                    self.stack.push(Frame::With(argument));
                    scrutinee = function;
                }
                return Ok(State::Evaluate(branches[index].1.clone(), environment));
            }
        }
        self.push(Value::Stuck(case, environment, scrutinee)).map(State::Return)
    }

    fn apply(&mut self, function: Handle, argument: Handle) -> Result<State, OutOfFuel> {
        if let Value::Closure(term, outer, index) = self.value(function).clone() {
            match term.kind() {
                Kind::Lam(_, body) => {
                    return Ok(State::Evaluate(body.clone(), self.extend(outer, argument)?));
                }
                Kind::Rec(_, bindings) if self.saturated(argument)?.is_some() => {
                    let inner = (0..bindings.len() as u32).try_fold(outer, |inner, each| {
                        let function = match each == index {
                            true => function,
                            false => self.push(Value::Closure(term.clone(), outer, each))?,
                        };
                        self.extend(inner, function)
                    })?;
                    self.stack.push(Frame::With(argument));
                    return Ok(State::Evaluate(bindings[index as usize].body.clone(), inner));
                }
                Kind::Con(symbol) if symbol.is_function() => {
                    for equation in self.program.equations(&symbol.name) {
                        if let Some(environment) = self.matches(&equation.pattern, argument)? {
                            return Ok(State::Evaluate(equation.body.clone(), environment));
                        }
                    }
                }
                _ => {}
            }
        }
        self.push(Value::Applied(function, argument)).map(State::Return)
    }

    /// The values of the pattern's variables, if the value is an instance of it.
    fn matches(&mut self, pattern: &Term, value: Handle) -> Result<Option<Environment>, OutOfFuel> {
        let (mut next, mut pending) = (Some((pattern, value)), Vec::new());
        let mut environment = Environment::Globals(0);
        while let Some((pattern, value)) = next.take().or_else(|| pending.pop()) {
            self.fuel.spend(2)?;
            match (pattern.kind(), self.value(value)) {
                (Kind::Var(_), _) => environment = self.extend(environment, value)?,
                (Kind::Con(_), Value::Closure(constant, ..)) if pattern == constant => {}
                (Kind::App(head, last), &Value::Applied(function, argument)) => {
                    pending.push((last, argument));
                    next = Some((head, function));
                }
                _ => return Ok(None),
            }
        }
        Ok(Some(environment))
    }
}
