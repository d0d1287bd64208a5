//! The state of one attempt: the variables, the growing context, and the work that is left.

use super::Generator;
use super::export::{ANONYMOUS, NameId, WANTED};
use super::expression::{Arena, Binder, Expr, Id, Node, Type};

use super::swarm::Swarm;
use crate::{Choices, Rule};
use bumpalo::collections::Vec;
use lemmafuzz_syntax::pts::Sort;
use smallvec::SmallVec;

pub(super) type Ids = SmallVec<[Id; 16]>;

#[derive(Clone, Copy)]
pub(super) struct Variable<'a> {
    pub name: NameId,
    /// The variable as a term.
    pub expr: Expr<'a>,
    pub ty: Type<'a>,
    /// The type as its binder shows it.
    pub written: Expr<'a>,
    /// The normal form of the type, or the type itself if that is too much work.
    pub normal: Expr<'a>,
    /// Its weight as a head: more if it is local, and more while it is unused.
    pub appeal: u8,
}

pub(super) const UNUSED_LOCAL: u8 = 24;
const USED_LOCAL: u8 = 4;
pub(super) const UNUSED_ASSUMPTION: u8 = 3;
const USED_ASSUMPTION: u8 = 1;

/// The work that trying a rule costs, beside the nodes that it visits.
pub(super) const RULE_WORK: u32 = 4;

/// A term with its type.
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub expr: Expr<'a>,
    pub ty: Type<'a>,
}

pub(super) struct Builder<'a, 'c> {
    pub generator: &'a Generator,
    pub arena: Arena<'a>,
    pub choices: &'a mut Choices<'c>,
    pub swarm: Swarm,
    pub variables: Vec<'a, Variable<'a>>,
    pub context: Vec<'a, Id>,
    /// The number of nodes in the context.
    pub context_size: i32,
    pub locals: Vec<'a, Id>,
    /// How many of the local variables are out of sight, because a type of the context is being written.
    pub hidden: usize,

    /// What the attempt may still spend, in nodes visited.
    pub work: u32,
    /// In a near miss that has not yet got its one wrong type: how many nodes of types to write correctly first.
    pub sabotage: Option<u32>,
}

impl<'a> Builder<'a, '_> {
    pub fn spend(&mut self, work: u32) -> Option<()> {
        self.work = self.work.saturating_sub(work);
        (self.work > 0).then_some(())
    }

    /// A number from `0..bound`.
    pub fn below(&mut self, bound: i32) -> i32 {
        self.choices.below(bound.max(0) as usize) as i32
    }

    /// A number of arguments that the swarm and the room allow, and often the greatest.
    pub fn arity(&mut self, room: i32) -> usize {
        let most = self.swarm.arity.min(room.max(1) as usize);
        if self.choices.chance(1, 3) { most } else { 1 + self.choices.below(most) }
    }

    /// The local variables in sight, outermost first.
    pub fn locals(&self) -> &[Id] {
        &self.locals[self.hidden..]
    }

    pub fn variable(&self, id: Id) -> &Variable<'a> {
        &self.variables[id.0 as usize]
    }

    /// The variable as a term, which now counts as used.
    pub fn mention(&mut self, id: Id) -> Typed<'a> {
        let variable = &mut self.variables[id.0 as usize];
        variable.appeal = if variable.appeal >= USED_LOCAL { USED_LOCAL } else { USED_ASSUMPTION };
        Typed { expr: variable.expr, ty: variable.ty }
    }

    pub fn name(&mut self) -> NameId {
        WANTED[self.choices.below(self.swarm.names)]
    }

    /// Gives the variable another name, for the binders that are made from now on.
    pub fn rename(&mut self, id: Id, name: NameId) {
        self.variables[id.0 as usize].name = name;
    }

    pub fn normal(&mut self, expr: Expr<'a>) -> Option<Expr<'a>> {
        self.arena.normal(expr, &mut self.work)
    }

    /// The type as a product, if it reduces to one.
    pub fn as_product(&mut self, ty: Type<'a>) -> Option<Binder<'a>> {
        match self.arena.weak_head(ty.expr, &mut self.work)?.node {
            Node::Pi(binder) => Some(binder),
            _ => None,
        }
    }

    pub fn codomain(&self, product: Binder<'a>, argument: Expr<'a>) -> Type<'a> {
        Type::new(self.arena.open(product.body, argument), product.rule[1])
    }

    /// A sort as a type.
    pub fn sort(&mut self, sort: Sort) -> Type<'a> {
        Type {
            expr: &self.generator.sorts[sort.index()],
            sort: self.choices.pick(self.generator.finite.types_of(sort)).copied(),
        }
    }

    /// A rule for a product from one type to another, if the system has one.
    pub fn rule(&mut self, domain: Option<Sort>, body: Option<Sort>) -> Option<[Sort; 3]> {
        let (domain, body) = (domain?, body?);
        Some([domain, body, *self.choices.pick(self.generator.finite.products(domain, body))?])
    }

    fn create(
        &mut self,
        ty: Type<'a>,
        written: Expr<'a>,
        value: Option<Expr<'a>>,
        appeal: u8,
    ) -> Id {
        let id = Id(self.variables.len() as u32);
        let expr = match value {
            Some(value) => self.arena.make(Node::Defined(id, value)),
            None => self.arena.make(Node::Free(id)),
        };
        let name = self.name();
        let normal = self.normal(ty.expr).unwrap_or(ty.expr);
        self.variables.push(Variable { name, expr, ty, written, normal, appeal });
        id
    }

    /// Adds an assumption to the context. Precondition: its type has a sort and mentions no local variable.
    pub fn assume(&mut self, ty: Type<'a>, written: Expr<'a>) -> Id {
        let id = self.create(ty, written, None, UNUSED_ASSUMPTION);
        self.context.push(id);
        self.context_size += written.size as i32;
        id
    }

    /// Runs `inside` with a new local variable in scope, which a `let` binds if it has a value.
    pub fn under<T>(
        &mut self,
        ty: Type<'a>,
        value: Option<Expr<'a>>,
        inside: impl FnOnce(&mut Self, Id) -> Option<T>,
    ) -> Option<(Id, T)> {
        let id = self.create(ty, ty.expr, value, UNUSED_LOCAL);
        self.locals.push(id);
        let result = inside(self, id);
        self.locals.pop();
        Some((id, result?))
    }

    /// Binds a variable in `body`, for a λ or a product.
    pub fn binder(
        &mut self,
        id: Id,
        rule: [Sort; 3],
        domain: Expr<'a>,
        body: Expr<'a>,
    ) -> Binder<'a> {
        Binder { name: self.variable(id).name, rule, domain, body: self.arena.close(body, id) }
    }

    pub fn lambda(
        &mut self,
        id: Id,
        rule: [Sort; 3],
        domain: Expr<'a>,
        body: Expr<'a>,
    ) -> Expr<'a> {
        let binder = self.binder(id, rule, domain, body);
        self.arena.make(Node::Lam(binder))
    }

    /// A product, mostly written as an arrow where it is one.
    pub fn product(&mut self, mut binder: Binder<'a>) -> Type<'a> {
        if binder.body.loose == 0 && self.choices.chance(3, 4) {
            binder.name = ANONYMOUS;
        }
        Type::new(self.arena.make(Node::Pi(binder)), binder.rule[2])
    }

    /// `A → B`, if a rule allows it.
    pub fn arrow(&mut self, domain: Type<'a>, codomain: Type<'a>) -> Option<Type<'a>> {
        let rule = self.rule(domain.sort, codomain.sort)?;
        let name = self.name();
        Some(self.product(Binder { name, rule, domain: domain.expr, body: codomain.expr }))
    }

    pub fn let_in(
        &mut self,
        id: Id,
        annotation: Option<Expr<'a>>,
        value: Expr<'a>,
        body: Expr<'a>,
    ) -> Expr<'a> {
        self.arena.make(Node::Let {
            name: self.variable(id).name,
            annotation,
            value,
            body: self.arena.close(body, id),
        })
    }

    /// Runs a rule that may fail, and takes back its assumptions if it does.
    pub fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let Self { context_size, sabotage, .. } = *self;
        let assumptions = self.context.len();
        let result = rule(self);
        if result.is_none() {
            self.context.truncate(assumptions);
            self.context_size = context_size;
            self.sabotage = sabotage;
        }
        result
    }

    /// Attempts the rules in a random order, the heavier ones sooner, until one succeeds or the work runs out.
    pub fn first_of<T>(&mut self, rules: &mut [Rule<'_, Self, Option<T>>]) -> Option<T> {
        loop {
            let rule = self.choices.take(rules)?;
            let found = self.attempt(rule);
            if found.is_some() || self.work == 0 {
                return found;
            }
        }
    }

    /// Runs `build`, and takes what it adds to the context out of `budget`.
    pub fn charged<T>(
        &mut self,
        budget: &mut i32,
        build: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let before = self.context_size;
        let result = build(self);
        *budget -= self.context_size - before;
        result
    }
}
