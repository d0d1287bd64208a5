//! `Σ; Ψ; Δ; Γ; C` as one list, with what the solver has made of `C`.

use lemmafuzz_syntax::lf::{Class, Declaration, Level, Solution, Tag, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A context. Its extensions share it, and its fuel. Two are `==` only if one is a clone of the other.
#[derive(Clone)]
pub struct Context {
    last: Option<Rc<Node>>,
    constraints: Rc<Constraints>,
    /// The places of each datatype and constructor, in any context that shares the fuel.
    constructors: Rc<RefCell<BTreeSet<(u32, u32)>>>,
    fuel: Rc<Cell<Fuel>>,
}

struct Node {
    head: Term,
    entry: Declaration,
    parent: Option<Rc<Node>>,
    /// An ancestor, chosen so that any other is logarithmically many steps away.
    jump: Option<Rc<Node>>,
}

#[derive(Clone, Default)]
struct Constraints {
    assigned: FxHashMap<u32, Term>,
    pending: Vec<Term>,
}

fn length(node: &Option<Rc<Node>>) -> u32 {
    node.as_ref().map_or(0, |node| node.head.reach())
}

fn identity(node: &Option<Rc<Node>>) -> *const Node {
    node.as_ref().map_or(std::ptr::null(), Rc::as_ptr)
}

impl Context {
    /// The empty context, with the fuel for all that is done in it and in its extensions.
    pub fn new(fuel: Fuel) -> Self {
        let (constraints, constructors) = Default::default();
        Self { last: None, constraints, constructors, fuel: Rc::new(Cell::new(fuel)) }
    }

    /// A context of these declarations, which are taken on trust.
    pub fn of(declarations: &[Declaration], fuel: Fuel) -> Self {
        let mut context = Self::new(fuel);
        declarations.iter().for_each(|entry| drop(context.push(entry.clone())));
        context
    }

    pub(super) fn refuel(&self, fuel: Fuel) {
        self.fuel.set(fuel);
    }

    /// Pays for some steps.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<(), OutOfFuel> {
        let mut fuel = self.fuel.get();
        fuel.spend(steps).map(|()| self.fuel.set(fuel))
    }

    /// The number of entries, which is the place of the next.
    pub fn length(&self) -> u32 {
        length(&self.last)
    }

    /// Adds an entry, and returns the term that names it.
    pub fn push(&mut self, entry: Declaration) -> Term {
        let (head, parent) = (entry.at(self.length()), self.last.take());
        if let Some((datatype, _)) = entry.constructs() {
            self.constructors.borrow_mut().insert((datatype, length(&parent)));
        }
        let jump = match parent.as_ref().and_then(|parent| parent.jump.as_ref()) {
            Some(far) if length(&parent) + length(&far.jump) == 2 * far.head.reach() => &far.jump,
            _ => &parent,
        };
        self.last = Some(Rc::new(Node { head: head.clone(), entry, jump: jump.clone(), parent }));
        head
    }

    /// Adds `name : ty`, and returns the term that names it.
    pub fn assume(&mut self, class: Class, name: &Name, ty: &Term) -> Term {
        let name = if name.is_anonymous() { Name::fixed("x") } else { name.clone() };
        self.push(Declaration::new(class, name, ty.clone()))
    }

    /// This context with the variable of a binder, and that variable.
    pub fn entering(&self, binder: &Term) -> (Context, Term) {
        let mut inner = self.clone();
        let variable = inner.assume(Class::of_variable(&binder[0]), binder.name(), &binder[0]);
        (inner, variable)
    }

    /// The context before the last entry, the term that names that entry, and its classifier.
    pub(super) fn split(&self) -> Option<(Context, &Term, &Term)> {
        let node = self.last.as_ref().filter(|node| node.entry.definition.is_none())?;
        Some((Context { last: node.parent.clone(), ..self.clone() }, &node.head, &node.entry.ty))
    }

    fn node(&self, place: u32) -> Option<&Node> {
        let mut node = self.last.as_deref().filter(|_| place < self.length())?;
        while node.head.reach() > place + 1 {
            node = if length(&node.jump) > place { &node.jump } else { &node.parent }.as_deref()?;
        }
        Some(node)
    }

    /// The entry at this place.
    pub fn entry(&self, place: u32) -> Option<&Declaration> {
        self.node(place).map(|node| &node.entry)
    }

    /// The classifier of the entry that a term names, under its parameters.
    pub fn declared(&self, head: &Term) -> Option<&Term> {
        let node = self.node(head.place()?)?;
        (node.head.tag() == head.tag()).then_some(&node.entry.ty)
    }

    /// The level of the entry that a term names.
    pub(super) fn level(&self, head: &Term) -> Option<Level> {
        Some(match (head.tag(), self.declared(head)?.ending()) {
            (Tag::Free(Class::Value | Class::Constructor, _), _) => Level::Program,
            (_, Tag::Base) => Level::Constructor,
            (_, Tag::Type) => Level::Family,
            _ => Level::Object,
        })
    }

    /// What the entry that a term names is defined as, or what the solver has assigned to it.
    pub fn definition(&self, head: &Term) -> Option<&Term> {
        match head.tag() {
            Tag::Free(Class::Meta, place) => self.constraints.assigned.get(&place),
            Tag::Free(Class::Constant | Class::Value, place) => {
                self.entry(place)?.definition.as_ref()
            }
            _ => None,
        }
    }

    /// The constructors of the datatype at the head of this type.
    pub fn constructors(&self, ty: &Term) -> Vec<Term> {
        let (Some(datatype), all) = (ty.head().place(), self.constructors.borrow()) else {
            return Vec::new();
        };
        let nodes = all.range((datatype, 0)..(datatype + 1, 0)).filter_map(|it| self.node(it.1));
        let own = nodes.filter(|node| node.entry.constructs().is_some_and(|it| it.0 == datatype));
        own.map(|node| node.head.clone()).collect()
    }

    /// Records `value / u`, where `meta` is an occurrence of `u`.
    pub fn assign(&mut self, meta: &Term, value: Term) {
        Rc::make_mut(&mut self.constraints).assigned.extend(meta.place().map(|it| (it, value)));
    }

    /// The number of assignments.
    pub fn assignments(&self) -> usize {
        self.constraints.assigned.len()
    }

    /// The constraints that have not been solved.
    pub fn pending(&self) -> &[Term] {
        &self.constraints.pending
    }

    /// Replaces the constraints that have not been solved.
    pub fn set_pending(&mut self, pending: Vec<Term>) {
        Rc::make_mut(&mut self.constraints).pending = pending;
    }

    /// Puts these equations before the constraints that have not been solved.
    pub fn constrain(&mut self, equations: &[Term]) {
        self.set_pending([equations, self.pending()].concat());
    }

    /// Goes back to the constraints and assignments of an earlier context, and keeps the entries.
    pub fn restore(&mut self, earlier: &Context) {
        self.constraints = earlier.constraints.clone();
    }

    /// The assignments, with the metavariables that have been added to an earlier context.
    pub fn solution(&self, earlier: &Context) -> Solution {
        let added = (earlier.length()..self.length()).filter_map(|place| self.node(place));
        let fresh = added.filter(|node| node.head.is(Class::Meta));
        let mut assignments = Vec::from_iter(self.constraints.assigned.clone());
        assignments.sort_by_key(|(place, _)| *place);
        let fresh = fresh.map(|node| (node.head.clone(), node.entry.ty.clone())).collect();
        Solution { fresh, assignments, ..Solution::default() }
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        identity(&self.last) == identity(&other.last)
            && Rc::ptr_eq(&self.constraints, &other.constraints)
    }
}

impl Eq for Context {}

impl Hash for Context {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (identity(&self.last), Rc::as_ptr(&self.constraints)).hash(state);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.head.reach() > 100 {
            deep(|| (self.jump, self.parent) = (None, None));
        }
    }
}
