//! What the thunks of this machine hold. A value is a thunk whose code is in weak head normal form.

use crate::lazy::{self, Restore};
pub(super) use crate::lazy::{Environment, Thunk};
use lemmafuzz_syntax::lang::{Operator, Term};

pub(super) type Heap = lazy::Heap<Cell>;

/// What a thunk stands for. It never changes, so a type can be read back as it was written.
#[derive(Clone)]
pub(super) enum Code {
    Closure(Term, Environment),
    /// `let x : A = a in a`, in which `x` is this very thunk.
    Recursion(Term, Environment),
    /// A variable by its level, with its definition if it has one.
    Variable(u32, Option<Thunk>),
    /// In a value, the frame cannot use the thunk, which is a variable or a `data` at heart.
    Eliminate(Thunk, Frame),
}

/// What waits for a value.
#[derive(Clone)]
pub(super) enum Frame {
    Argument(Thunk),
    /// A `case`, whose own scrutinee is ignored.
    Match(Term, Environment),
    /// `□ + right`
    Left(Operator, Thunk),
    /// `left + □`
    Right(Operator, i64),
}

#[derive(Clone, Copy)]
pub(super) enum State {
    Suspended,
    Running,
    Evaluated(Thunk),
}

pub(super) struct Cell {
    code: Code,
    state: State,
    /// What is left when every `Eliminate` is peeled off.
    heart: Thunk,
}

impl Restore for Cell {
    type Saved = ();

    fn restore(&mut self, (): ()) {
        self.state = State::Suspended;
    }
}

impl Heap {
    /// The value of a variable that nothing binds or mentions.
    pub const NOTHING: Thunk = Thunk::numbered(0);
    pub const INT: Thunk = Thunk::numbered(1);

    pub fn new() -> Self {
        let mut heap = Self::empty();
        heap.constant(Term::Elided);
        heap.constant(Term::Int);
        heap
    }

    #[inline]
    fn with_state(&mut self, code: Code, state: State) -> Thunk {
        let heart = if let Code::Eliminate(it, _) = code { self.heart(it) } else { self.next() };
        self.add(Cell { code, state, heart })
    }

    pub fn allocate(&mut self, code: Code) -> Thunk {
        self.with_state(code, State::Suspended)
    }

    /// Precondition: the code is in weak head normal form.
    pub fn value(&mut self, code: Code) -> Thunk {
        self.with_state(code, State::Evaluated(self.next()))
    }

    /// Precondition: the term is closed and in weak head normal form.
    pub fn constant(&mut self, term: Term) -> Thunk {
        self.value(Code::Closure(term, Environment::default()))
    }

    pub fn delay(&mut self, term: &Term, environment: Environment) -> Thunk {
        match term {
            Term::Var(index) => self.lookup(environment, *index),
            Term::Int => Self::INT,
            _ => self.allocate(Code::Closure(term.clone(), environment)),
        }
    }

    /// The scope with one more variable, whose definition may mention it.
    pub fn define(&mut self, scope: Environment, value: &Term) -> Environment {
        let variable = self.allocate(Code::Variable(self.depth(scope), None));
        let inside = self.push(scope, variable);
        let definition = self.allocate(Code::Closure(value.clone(), inside));
        let code = Code::Variable(self.depth(scope), Some(definition));
        self.change(variable, |cell| {
            cell.code = code;
            None
        });
        inside
    }

    #[inline]
    pub fn code(&self, thunk: Thunk) -> &Code {
        &self.cell(thunk).code
    }

    /// The term of a closure, and its environment.
    pub fn closure(&self, thunk: Thunk) -> Option<(&Term, Environment)> {
        match self.code(thunk) {
            Code::Closure(term, environment) => Some((term, *environment)),
            _ => None,
        }
    }

    pub fn heart(&self, thunk: Thunk) -> Thunk {
        self.cell(thunk).heart
    }

    #[inline]
    pub fn state(&self, thunk: Thunk) -> State {
        self.cell(thunk).state
    }

    #[inline]
    pub fn set_state(&mut self, thunk: Thunk, state: State) {
        self.change(thunk, |cell| {
            matches!(std::mem::replace(&mut cell.state, state), State::Suspended).then_some(())
        });
    }
}
