//! Closures and weak head normal forms. Evaluation is a loop, so it needs no stack of the host's.

use crate::lazy::{self, Environment, Restore, Thunk};
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::domain_free::{Form, Term};

pub(super) type Heap = lazy::Heap<Cell>;

/// A weak head normal form.
#[derive(Clone)]
pub(super) enum Value {
    Type,
    /// The whole λ.
    Function(Term, Environment),
    /// The whole product, and the closure of its domain.
    Product(Term, Environment, Thunk),
    /// A variable that has no value, by its level.
    Generic(u32),
    /// A neutral term, which is evaluated, and an argument.
    Applied(Thunk, Thunk),
    /// `Type` or a product with arguments, or an unbound variable. No typable term comes to this.
    Stuck,
}

#[derive(Clone)]
pub(super) enum Cell {
    Delayed(Term, Environment),
    Evaluated(Value),
}

impl Restore for Cell {
    type Saved = Self;

    fn restore(&mut self, saved: Self) {
        *self = saved;
    }
}

enum Pending {
    Argument(Thunk),
    Update(Thunk),
}

/// Precondition: the term is a λ or a product.
fn body(binder: &Term) -> &Term {
    match binder.form() {
        Form::Lam(_, body) | Form::Pi(_, _, body) => body,
        _ => binder,
    }
}

impl Heap {
    pub const TYPE: Thunk = Thunk::numbered(1);

    pub fn new() -> Self {
        let mut heap = Self::empty();
        heap.evaluated(Value::Stuck);
        heap.evaluated(Value::Type);
        heap
    }

    pub fn evaluated(&mut self, value: Value) -> Thunk {
        self.add(Cell::Evaluated(value))
    }

    /// The closure of a term. That of a variable is the one that it is bound to, so that work stays shared.
    pub fn delay(&mut self, term: &Term, environment: Environment) -> Thunk {
        match term.form() {
            Form::Type => Self::TYPE,
            Form::Var(index) => self.lookup(environment, *index),
            _ => self.add(Cell::Delayed(term.clone(), environment)),
        }
    }

    /// The closure of a binder's body, with this value for its variable.
    pub fn instance(&mut self, binder: &Term, environment: Environment, value: Thunk) -> Thunk {
        let inside = self.push(environment, value);
        self.delay(body(binder), inside)
    }

    /// The weak head normal form of a closure. If fuel runs out, closures that were begun are as they were before.
    pub fn force(&mut self, thunk: Thunk) -> Result<Value, OutOfFuel> {
        let mut pending = Vec::new();
        let mut state = self.enter(thunk, &mut pending);
        loop {
            self.spend_holding(1, pending.capacity() * size_of::<Pending>())?;
            state = match state {
                Cell::Delayed(term, environment) => self.inspect(term, environment, &mut pending),
                Cell::Evaluated(value) => match pending.pop() {
                    None => return Ok(value),
                    Some(Pending::Update(thunk)) => {
                        let state = Cell::Evaluated(value);
                        self.change(thunk, |cell| Some(std::mem::replace(cell, state.clone())));
                        state
                    }
                    Some(Pending::Argument(argument)) => self.apply(value, argument),
                },
            };
        }
    }

    fn enter(&self, thunk: Thunk, pending: &mut Vec<Pending>) -> Cell {
        let cell = self.cell(thunk).clone();
        if let Cell::Delayed(..) = cell {
            pending.push(Pending::Update(thunk));
        }
        cell
    }

    fn inspect(
        &mut self,
        term: Term,
        environment: Environment,
        pending: &mut Vec<Pending>,
    ) -> Cell {
        Cell::Evaluated(match term.form() {
            Form::Type => Value::Type,
            Form::Lam(..) => Value::Function(term, environment),
            Form::Pi(_, domain, _) => {
                let domain = self.delay(domain, environment);
                Value::Product(term, environment, domain)
            }
            Form::Var(index) => return self.enter(self.lookup(environment, *index), pending),
            Form::App(function, argument) => {
                pending.push(Pending::Argument(self.delay(argument, environment)));
                return Cell::Delayed(function.clone(), environment);
            }
        })
    }

    fn apply(&mut self, function: Value, argument: Thunk) -> Cell {
        match function {
            Value::Function(term, inside) => {
                Cell::Delayed(body(&term).clone(), self.push(inside, argument))
            }
            Value::Generic(_) | Value::Applied(..) => {
                Cell::Evaluated(Value::Applied(self.evaluated(function), argument))
            }
            Value::Type | Value::Product(..) | Value::Stuck => Cell::Evaluated(Value::Stuck),
        }
    }
}
