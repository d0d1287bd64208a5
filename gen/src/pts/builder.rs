//! The state of one attempt: the variables, the growing context, and the work that is left.

use super::Generator;
use super::export::{ANONYMOUS, NameId, WANTED};
use super::expression::{Arena, Binder, Expr, Id, Node, Type};
use super::heads::Ticket;
use super::swarm::Swarm;
use crate::Choices;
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
    /// How much it is preferred as a head: more if it is local, and more while it is unused.
    pub appeal: u8,
}

pub(super) const UNUSED_LOCAL: u8 = 24;
const USED_LOCAL: u8 = 4;
pub(super) const UNUSED_ASSUMPTION: u8 = 3;
const USED_ASSUMPTION: u8 = 1;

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
    /// The heads that the latest goal could have.
    pub tickets: Vec<'a, Ticket>,
    /// What the next name is made from. All names come of one choice, since there are so many.
    pub spelling: u32,
    /// Whether no term will be rewritten or put in a type.
    pub terms_are_final: bool,
    /// What the attempt may still spend, in nodes visited.
    pub work: u32,
    /// While a near miss awaits its one wrong type: the nodes of written types to let pass first.
    pub sabotage: Option<u32>,
}

impl<'a> Builder<'a, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn spend(&mut self, work: u32) -> Option<()> {
        self.work = self.work.saturating_sub(work);
        (self.work > 0).then_some(())
    }

    /// A number from `0..bound`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn below(&mut self, bound: i32) -> i32 {
        self.choices.below(bound.max(0) as usize) as i32
    }

    /// A number of arguments that the swarm and the room allow, and often the greatest.
    pub fn arity(&mut self, room: i32) -> usize {
        let most = self.swarm.arity.min(room.max(1) as usize);
        if self.choices.chance(1, 3) { most } else { 1 + self.choices.below(most) }
    }

    /// Whether each type is an arrow or a variable of the context.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_simple(&self) -> bool {
        self.generator.is_simple && self.swarm.lets == 0
    }

    /// The local variables in sight, outermost first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn locals(&self) -> &[Id] {
        &self.locals[self.hidden..]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn variable(&self, id: Id) -> &Variable<'a> {
        &self.variables[id.0 as usize]
    }

    /// The variable as a term, which now counts as used.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mention(&mut self, id: Id) -> Typed<'a> {
        let variable = &mut self.variables[id.0 as usize];
        variable.appeal = if variable.appeal >= USED_LOCAL { USED_LOCAL } else { USED_ASSUMPTION };
        Typed { expr: variable.expr, ty: variable.ty }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn name(&mut self) -> NameId {
        WANTED[self.spell(self.swarm.names)]
    }

    /// A number from `0..bound` that decides only how something is spelled.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spell(&mut self, bound: usize) -> usize {
        self.spelling = self.spelling.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        ((self.spelling >> 16) as usize * bound) >> 16
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn normal(&mut self, expr: Expr<'a>) -> Option<Expr<'a>> {
        self.arena.normal(expr, &mut self.work)
    }

    /// The type as a product, if it reduces to one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_product(&mut self, ty: Type<'a>) -> Option<Binder<'a>> {
        match self.arena.weak_head(ty.expr, &mut self.work)?.node {
            Node::Pi(binder) => Some(binder),
            _ => None,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn codomain(&self, product: Binder<'a>, argument: Expr<'a>) -> Type<'a> {
        Type::new(self.arena.open(product.body, argument), product.rule[1])
    }

    /// A sort as a type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sort(&mut self, sort: Sort) -> Type<'a> {
        Type {
            expr: &self.generator.sorts[sort.index()],
            sort: self.choices.pick(self.generator.system.types_of(sort)).copied(),
        }
    }

    /// A rule for a product from one type to another, if the system has one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rule(&mut self, domain: Option<Sort>, body: Option<Sort>) -> Option<[Sort; 3]> {
        let (domain, body) = (domain?, body?);
        Some([domain, body, *self.choices.pick(self.generator.system.products(domain, body))?])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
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
        let (name, normal) = (self.name(), self.normal(ty.expr).unwrap_or(ty.expr));
        self.variables.push(Variable { name, expr, ty, written, normal, appeal });
        id
    }

    /// Adds an assumption to the context. Precondition: its type has a sort and mentions no local variable.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn assume(&mut self, ty: Type<'a>, written: Expr<'a>) -> Id {
        let id = self.create(ty, written, None, UNUSED_ASSUMPTION);
        self.context.push(id);
        self.context_size += written.size as i32;
        id
    }

    /// Runs `inside` with a new local variable in scope, which a `let` binds if it has a value.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
        if self.terms_are_final {
            let name = self.variable(id).name;
            return self.arena.make(Node::Open(id, Binder { name, rule, domain, body }));
        }
        let binder = self.binder(id, rule, domain, body);
        self.arena.make(Node::Lam(binder))
    }

    /// A product, mostly written as an arrow where it is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn product(&mut self, mut binder: Binder<'a>) -> Type<'a> {
        let is_arrow = (binder.body.loose == 0) & (self.spell(4) > 0);
        binder.name = if is_arrow { ANONYMOUS } else { binder.name };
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = (self.context.len(), self.context_size, self.sabotage);
        let result = rule(self);
        if result.is_none() {
            self.context.truncate(before.0);
            (self.context_size, self.sabotage) = (before.1, before.2);
        }
        result
    }

    /// Runs `build`, and takes what it adds to the context out of `budget`.
    #[cfg_attr(not(debug_assertions), inline(always))]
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
