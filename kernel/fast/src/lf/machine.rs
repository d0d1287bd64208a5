//! The arenas of values, environments and context entries.

use lemmafuzz_syntax::lf::{Class, Level, Tag, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, Span, deep};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The deepest recursion. It bounds the stack, as fuel bounds the arenas.
const MAX_DEPTH: u32 = 700_000;

/// The most cells and links for which room is kept from one claim to the next.
const SPARE: usize = 1 << 20;

/// A term with no loose index, evaluated as far as anyone has asked.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Value(u32);

/// The values of a term's loose indices.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Environment(u32);

impl Environment {
    pub const EMPTY: Self = Self(0);
}

#[derive(Clone)]
pub(super) enum Cell {
    Closure(Term, Environment),
    /// A closure that has been evaluated to this.
    Forward(Value),
    /// The entry at this place, under eliminations. It may have a definition.
    Neutral(u32, Step),
}

/// The last elimination of a neutral value.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// None. The environment is the explicit substitution.
    Root(Environment),
    Apply(Value, Value),
    Project(Tag, Value),
}

#[derive(Clone, Copy)]
struct Link {
    value: Value,
    rest: Environment,
    /// A shorter environment, chosen so that a lookup takes logarithmic time.
    jump: Environment,
    length: u32,
}

/// A name in scope, or one that has been: entries are dropped only when a claim ends.
pub(super) struct Entry {
    pub head: Term,
    pub ty: Value,
    pub level: Level,
    /// A definition, or an assignment to a metavariable. Its loose indices are the parameters.
    pub definition: Option<Term>,
}

pub(super) struct Machine {
    cells: Vec<Cell>,
    links: Vec<Link>,
    pub entries: Vec<Entry>,
    /// The cells and entries before these outlive the claim, so such a cell is never updated.
    kept: (usize, usize),
    /// The metavariables that have been assigned, in order.
    pub trail: Vec<u32>,
    /// The constraints in force that are not solved: two sides and their classifier.
    pub pending: Vec<[Value; 3]>,
    /// For each constructor, by the place of its datatype and its own, the number of its `α`.
    pub constructors: BTreeMap<(u32, u32), usize>,
    /// One copy of each leaf that names no entry.
    leaves: FxHashMap<Tag, Term>,
    pub missing: Option<(Span, Term)>,
    pub fuel: Fuel,
    depth: u32,
}

impl Machine {
    pub fn new(fuel: Fuel) -> Self {
        let empty =
            Link { value: Value(0), rest: Environment::EMPTY, jump: Environment::EMPTY, length: 0 };
        let (entries, trail, pending, constructors) = Default::default();
        let (cells, links, kept) = (Vec::with_capacity(256), vec![empty], (0, 0));
        Self {
            cells,
            links,
            entries,
            kept,
            trail,
            pending,
            constructors,
            leaves: FxHashMap::default(),
            missing: None,
            fuel,
            depth: 0,
        }
    }

    /// Forgets all that the last claim made, and starts one with this fuel.
    pub fn reset(&mut self, fuel: Fuel) {
        self.undo(0);
        self.cells.truncate(self.kept.0);
        self.entries.truncate(self.kept.1);
        self.links.truncate(1);
        self.links.shrink_to(SPARE);
        if self.cells.capacity() > 2 * self.cells.len() + SPARE {
            self.cells.shrink_to_fit();
        }
        self.pending.clear();
        (self.missing, self.fuel) = (None, fuel);
    }

    /// Adds an entry for good. Precondition: the machine has just been reset.
    pub fn keep(&mut self, head: Term, ty: &Term, level: Level, definition: Option<Term>) {
        let (ty, definition) = (self.compact(ty), definition.map(|it| self.compact(&it)));
        let ty = self.closed(&ty);
        self.entries.push(Entry { head, ty, level, definition });
        self.kept = (self.cells.len(), self.entries.len());
    }

    /// The term with its leaves shared, which halves a signature. Where evaluation can get stuck, a leaf keeps its span.
    fn compact(&mut self, term: &Term) -> Term {
        match term.tag() {
            _ if term.size() > 1 => term.map(|child, _| self.compact(child)),
            Tag::Free(Class::Value, place) if self.entry(place).definition.is_none() => {
                term.clone()
            }
            Tag::Free(_, place) => self.entry(place).head.clone(),
            tag => self.leaves.entry(tag).or_insert_with(|| tag.into()).clone(),
        }
    }

    /// The number of entries that outlive the claim.
    pub fn declared(&self) -> usize {
        self.kept.1
    }

    /// Takes back the assignments after the first `length`.
    pub fn undo(&mut self, length: usize) {
        for place in self.trail.drain(length..) {
            self.entries[place as usize].definition = None;
        }
    }

    pub fn assign(&mut self, place: u32, value: Term) {
        self.entries[place as usize].definition = Some(value);
        self.trail.push(place);
    }

    /// Runs one level of a recursion.
    #[inline]
    pub fn nested<T, E: From<OutOfFuel>>(
        &mut self,
        level: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.fuel.spend(if self.depth < MAX_DEPTH { 1 } else { u64::MAX })?;
        self.depth += 1;
        let found = if self.depth.is_multiple_of(16) { deep(|| level(self)) } else { level(self) };
        self.depth -= 1;
        found
    }

    #[inline]
    pub fn cell(&self, value: Value) -> &Cell {
        &self.cells[value.0 as usize]
    }

    #[inline]
    pub fn allocate(&mut self, cell: Cell) -> Value {
        self.cells.push(cell);
        Value(self.cells.len() as u32 - 1)
    }

    /// Remembers what a closure evaluates to.
    #[inline]
    pub fn update(&mut self, closure: Value, result: Value) {
        if closure != result && closure.0 as usize >= self.kept.0 {
            self.cells[closure.0 as usize] = Cell::Forward(result);
        }
    }

    #[inline]
    pub fn entry(&self, place: u32) -> &Entry {
        &self.entries[place as usize]
    }

    /// A new variable or metavariable.
    pub fn assume(&mut self, class: Class, name: &Name, ty: Value, level: Level) -> Value {
        let class = match level {
            Level::Constructor => Class::TypeVariable,
            Level::Program => Class::Value,
            _ => class,
        };
        let name = if name.is_anonymous() { Name::fixed("x") } else { name.clone() };
        let place = self.entries.len() as u32;
        let head = Term::named(Tag::Free(class, place), name, []);
        self.entries.push(Entry { head, ty, level, definition: None });
        self.allocate(Cell::Neutral(place, Step::Root(Environment::EMPTY)))
    }

    #[inline]
    fn link(&self, environment: Environment) -> Link {
        self.links[environment.0 as usize]
    }

    pub fn extend(&mut self, rest: Environment, value: Value) -> Environment {
        let near = self.link(rest);
        let far = self.link(near.jump);
        let is_even = near.length + self.link(far.jump).length == 2 * far.length;
        let jump = if is_even { far.jump } else { rest };
        self.links.push(Link { value, rest, jump, length: near.length + 1 });
        Environment(self.links.len() as u32 - 1)
    }

    pub fn extend_all(&mut self, rest: Environment, values: &[Value]) -> Environment {
        values.iter().fold(rest, |rest, &value| self.extend(rest, value))
    }

    pub fn lookup(&self, environment: Environment, index: u32) -> Value {
        let mut link = self.link(environment);
        let wanted = link.length - index;
        while link.length > wanted {
            let far = self.link(link.jump);
            link = if far.length >= wanted { far } else { self.link(link.rest) };
        }
        link.value
    }

    /// The values of an environment, outermost first.
    pub fn values(&self, environment: Environment) -> Vec<Value> {
        (0..self.link(environment).length)
            .rev()
            .map(|index| self.lookup(environment, index))
            .collect()
    }

    #[inline]
    pub fn delay(&mut self, term: &Term, environment: Environment) -> Value {
        match term.tag() {
            Tag::Bound(index) => self.lookup(environment, index),
            _ => self.allocate(Cell::Closure(term.clone(), environment)),
        }
    }

    pub fn closed(&mut self, term: &Term) -> Value {
        self.allocate(Cell::Closure(term.clone(), Environment::EMPTY))
    }

    /// A node with this tag whose children are these values. If it binds a variable, that is not used.
    pub fn node(&mut self, tag: Tag, children: &[Value]) -> Value {
        let index = |at: u32| Tag::Bound(if at == 0 { tag.binds().into() } else { at }).into();
        let term = Term::new(tag, (0..children.len() as u32).rev().map(index));
        let environment = self.extend_all(Environment::EMPTY, children);
        self.allocate(Cell::Closure(term, environment))
    }

    /// The tag of an evaluated value, or of its head.
    #[inline]
    pub fn tag(&self, value: Value) -> Tag {
        match self.cell(value) {
            Cell::Closure(term, _) => term.tag(),
            Cell::Forward(value) => self.tag(*value),
            Cell::Neutral(place, _) => self.entry(*place).head.tag(),
        }
    }

    /// Precondition: the value is evaluated and is not neutral.
    #[inline]
    pub fn parts(&self, value: Value) -> (Term, Environment) {
        match self.cell(value) {
            Cell::Closure(term, environment) => (term.clone(), *environment),
            _ => unreachable!("a well-typed value has the form that its type calls for"),
        }
    }

    /// A child that is under no binder.
    pub fn child(&mut self, value: Value, index: usize) -> Value {
        let (term, environment) = self.parts(value);
        self.delay(&term[index], environment)
    }

    /// The body of a binder, with this value for its variable.
    pub fn body(&mut self, binder: Value, argument: Value) -> Value {
        let (term, environment) = self.parts(binder);
        let environment = self.extend(environment, argument);
        self.delay(term.last(), environment)
    }

    /// A new variable for a binder, which is only compared or quoted and never typed.
    pub fn variable(&mut self, binder: Value) -> Value {
        let ((term, _), domain) = (self.parts(binder), self.child(binder, 0));
        let level = if term[0].ending() == Tag::Base { Level::Constructor } else { Level::Object };
        self.assume(Class::Variable, term.name(), domain, level)
    }

    /// The place of a neutral value's head, and its last elimination.
    #[inline]
    pub fn neutral(&self, value: Value) -> Option<(u32, Step)> {
        if let Cell::Neutral(place, step) = self.cell(value) { Some((*place, *step)) } else { None }
    }
}
