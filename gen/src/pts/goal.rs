//! The rules run backwards: a term for a given type.
//!
//! A budget is a number of nodes to aim at, which counts the assumptions that the term adds to the context.

use super::builder::{Builder, Ids, RULE_WORK, Typed, UNUSED_LOCAL, Variable};
use super::expression::{Binder, Expr, Id, Node, Type};
use super::swarm::CERTAIN;
use crate::when;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::pts::Sort;
use smallvec::SmallVec;

/// The least budgets for any rule with premises, for a redex or a `let`, and for a value that is used several times.
pub(super) const ROOM_FOR_RULE: i32 = 3;
pub(super) const ROOM_FOR_REDEX: i32 = 5;
const ROOM_FOR_SHARING: i32 = 10;

/// The weight of (abstraction), where the goal is a product.
const ABSTRACTION: usize = 40;

/// The most unused variables that one leaf is applied to.
const MOST_FED: usize = 3;

/// What stands at the head of an application that is built around its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Assumption,
    Lambda,
}

impl<'a> Builder<'a, '_> {
    /// A term of the goal's type.
    pub fn inhabit(&mut self, goal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        self.spend(RULE_WORK)?;
        let normal = Type { expr: self.normal(goal.expr)?, ..goal };
        if budget >= ROOM_FOR_RULE {
            let found = self.compound(goal, normal, budget);
            if found.is_some() || self.work == 0 {
                return found;
            }
        }
        self.leaf(goal, normal)
    }

    /// Tries the rules that have premises, in a random order.
    fn compound(&mut self, goal: Type<'a>, normal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        let swarm = self.swarm;
        let sort = if let Node::Sort(sort) = normal.expr.node { Some(sort) } else { None };
        let is_product = matches!(normal.expr.node, Node::Pi(_));
        // Redexes and `let`s are half as common in types as in terms.
        let detour =
            |weight, room| when(budget >= room, if sort.is_some() { weight } else { 2 * weight });
        // No application has the goal as its type unless a rule has the goal's sort as its second. In a system that
        // is not functional the goal may have other sorts than the one recorded, so a head is tried all the same.
        let applies = self.generator.has_rule_onto(goal.sort);
        let has_heads = applies || !self.generator.is_functional;
        self.first_of(&mut [
            (when(sort.is_some(), 2 * swarm.products), &|it| it.any_product(sort?, budget)),
            (when(is_product, ABSTRACTION), &|it| it.abstraction(goal, budget, 1)),
            (when(has_heads, 2 * swarm.heads), &|it| it.elimination(normal, budget)),
            (when(applies, 2 * swarm.calls), &|it| it.call(goal, budget, Head::Assumption)),
            (when(applies, detour(swarm.redexes, ROOM_FOR_REDEX)), &|it| {
                it.call(goal, budget, Head::Lambda)
            }),
            (detour(swarm.lets, ROOM_FOR_REDEX), &|it| it.definition(goal, budget)),
            (when(applies, detour(swarm.sharing, ROOM_FOR_SHARING)), &|it| {
                it.sharing(goal, budget)
            }),
            (when(goal.expr.has_variables(), detour(swarm.abstractions, ROOM_FOR_REDEX)), &|it| {
                it.generalisation(goal, budget)
            }),
        ])
    }

    /// A type of this sort.
    pub fn any_type(&mut self, sort: Sort, budget: i32) -> Option<Type<'a>> {
        let goal = self.sort(sort);
        Some(Type::new(self.inhabit(goal, budget)?, sort))
    }

    /// A term that is as small as the goal allows.
    fn leaf(&mut self, goal: Type<'a>, normal: Type<'a>) -> Option<Expr<'a>> {
        let fed = self.unused_locals(goal);
        if let Some(variable) = self.variable_of(normal, !fed.is_empty()) {
            return Some(variable);
        }
        self.attempt(|builder| builder.new_leaf(goal, normal, &fed))
    }

    /// A sort, a λ, or a new assumption applied to `fed`. Where the rules allow none of those, a variable in scope.
    fn new_leaf(&mut self, goal: Type<'a>, normal: Type<'a>, fed: &[Id]) -> Option<Expr<'a>> {
        match normal.expr.node {
            Node::Sort(sort) if fed.is_empty() => self.smallest_type(sort, goal),
            Node::Pi(_) if self.choices.chance(1, 2) => self.abstraction(goal, 0, 1),
            _ => self.assumption(goal, fed),
        }
        .or_else(|| match normal.expr.node {
            Node::Sort(sort) => self.smallest_type(sort, goal),
            Node::Pi(_) => self.abstraction(goal, 0, 1),
            // With `f : A → A` as the only way to `A`, this recurses until the work runs out.
            _ => self.variable_of(normal, false).or_else(|| deep(|| self.elimination(normal, 2))),
        })
    }

    /// Some of the local variables that nothing has used, if the swarm wants them used and the rules allow it.
    fn unused_locals(&mut self, goal: Type<'a>) -> Ids {
        let Some(to) = goal.sort else { return Ids::new() };
        let has_rule = |from| !self.generator.finite.products(from, to).is_empty();
        let unused = self.locals().iter().rev().copied().filter(|&id| {
            let variable = self.variable(id);
            variable.appeal == UNUSED_LOCAL && variable.ty.sort.is_some_and(has_rule)
        });
        let unused: Ids = unused.take(MOST_FED).collect();
        let is_wanted = !unused.is_empty() && self.choices.chance(self.swarm.feeding, CERTAIN);
        if is_wanted { unused } else { Ids::new() }
    }

    /// (axiom), a new type variable, or the cheapest product.
    fn smallest_type(&mut self, sort: Sort, goal: Type<'a>) -> Option<Expr<'a>> {
        let members = &self.generator.members[sort.index()];
        if goal.sort.is_some() && (members.is_empty() || self.choices.chance(1, 4)) {
            return self.assumption(goal, &[]);
        }
        match self.choices.pick(members) {
            Some(&member) => Some(&self.generator.sorts[member.index()]),
            None => self.product_by(*self.generator.rules_into[sort.index()].first()?, 0),
        }
    }

    fn any_product(&mut self, sort: Sort, budget: i32) -> Option<Expr<'a>> {
        let rule = *self.choices.pick(&self.generator.rules_into[sort.index()])?;
        self.product_by(rule, budget)
    }

    /// (product)
    pub fn product_by(&mut self, rule: [Sort; 3], mut budget: i32) -> Option<Expr<'a>> {
        let share = self.below(budget * 2 / 3);
        let domain = self.charged(&mut budget, |builder| builder.any_type(rule[0], share))?;
        let rest = budget - 1 - domain.expr.size as i32;
        let (id, body) = self.under(domain, None, |builder, _| builder.any_type(rule[1], rest))?;
        let binder = self.binder(id, rule, domain.expr, body.expr);
        Some(self.product(binder).expr)
    }

    /// (abstraction), this many times over.
    pub fn abstraction(
        &mut self,
        goal: Type<'a>,
        mut budget: i32,
        times: usize,
    ) -> Option<Expr<'a>> {
        if times == 0 {
            return self.inhabit(goal, budget);
        }
        let product = self.as_product(goal)?;
        let domain = self.charged(&mut budget, |builder| builder.write(product.domain()))?;
        let (id, body) = self.under(product.domain(), None, |builder, id| {
            let goal = builder.codomain(product, builder.variable(id).expr);
            builder.abstraction(goal, budget - 1 - domain.size as i32, times - 1)
        })?;
        Some(self.lambda(id, product.rule, domain, body))
    }

    /// (application), arguments first: their types decide what the head has to be.
    pub fn call(&mut self, goal: Type<'a>, mut budget: i32, head: Head) -> Option<Expr<'a>> {
        let arity = self.arity(budget / 3);
        let mut function = goal;
        let mut arguments = SmallVec::<[Expr<'a>; 4]>::new();
        for left in (1..=arity as i32).rev() {
            let rule = self.generator.rule_onto(function.sort?, self.choices)?;
            let share = if head == Head::Lambda {
                self.below(budget / (left + 1))
            } else {
                self.below(2 * budget / left).min(budget - 3)
            };
            let Typed { expr, ty } =
                self.charged(&mut budget, |builder| builder.synthesise(rule[0], share))?;
            budget -= 1 + expr.size as i32;
            // A new assumption's type repeats the argument's. A λ pays for its own domain.
            if head == Head::Assumption {
                budget -= 1 + ty.expr.size as i32;
            }
            let name = self.name();
            function = self.product(Binder { name, rule, domain: ty.expr, body: function.expr });
            arguments.push(expr);
        }
        let head = match head {
            Head::Assumption => self.assumption(function, &[])?,
            // With fewer λs than arguments, a kernel has to reduce the body to find the next λ.
            Head::Lambda => {
                let times = if self.choices.chance(1, 4) { 1 } else { arity };
                self.abstraction(function, budget, times)?
            }
        };
        Some(
            arguments
                .iter()
                .rev()
                .fold(head, |function, argument| self.arena.app(function, argument)),
        )
    }

    /// (let)
    fn definition(&mut self, goal: Type<'a>, mut budget: i32) -> Option<Expr<'a>> {
        let (value, annotation) = self.let_value(&mut budget)?;
        let (id, body) = self.under(value.ty, Some(value.expr), |builder, id| {
            // After `let x = y`, the goal is restated with `x` for `y`.
            let named = builder.variable(id).expr;
            let expr = match value.expr.node {
                Node::Free(old) | Node::Defined(old, _) => {
                    builder.arena.replace(goal.expr, old, 0, &mut |_| named)
                }
                _ => goal.expr,
            };
            builder.inhabit(Type { expr, ..goal }, budget)
        })?;
        Some(self.let_in(id, annotation, value.expr, body))
    }

    /// A value for a `let`, and perhaps its annotation.
    pub fn let_value(&mut self, budget: &mut i32) -> Option<(Typed<'a>, Option<Expr<'a>>)> {
        let share = self.below(*budget / 2);
        let value = self.charged(budget, |builder| builder.any_term(share))?;
        let annotation = if self.choices.chance(1, 2) {
            Some(self.charged(budget, |builder| builder.write(value.ty))?)
        } else {
            None
        };
        *budget -= 1 + value.expr.size as i32 + annotation.map_or(0, |ty| ty.size as i32);
        Some((value, annotation))
    }

    /// A dependent redex: proves the goal for any value of one of its variables, and applies the proof to it.
    fn generalisation(&mut self, goal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        let variables = self.reachable(&[goal.expr]);
        let chosen = *self.choices.pick(&variables)?;
        let mut parameters = self.dependents(&variables, chosen);
        let general = self.generalise(goal, &mut parameters)?;
        let function =
            self.abstraction(general, budget - 2 * parameters.len() as i32, parameters.len())?;
        Some(self.apply_to(function, &parameters))
    }

    /// A new assumption, applied to the local variables that the goal needs and to those in `fed`.
    pub fn assumption(&mut self, goal: Type<'a>, fed: &[Id]) -> Option<Expr<'a>> {
        let mut parameters = self.needed_locals(goal.expr, fed);
        let general = self.generalise(goal, &mut parameters)?;
        general.sort?;
        let hidden = std::mem::replace(&mut self.hidden, self.locals.len());
        let written = self.write(general);
        self.hidden = hidden;
        let id = self.assume(general, written?);
        let head = self.mention(id).expr;
        Some(self.apply_to(head, &parameters))
    }

    pub fn apply_to(&mut self, function: Expr<'a>, parameters: &[Id]) -> Expr<'a> {
        parameters.iter().fold(function, |function, &id| {
            let argument = self.mention(id).expr;
            self.arena.app(function, argument)
        })
    }

    /// The local variables among those that are [`reachable`](Self::reachable) from the expression and from `fed`.
    fn needed_locals(&self, expr: Expr<'a>, fed: &[Id]) -> Ids {
        let mut needed = Ids::new();
        for &id in self.locals().iter().rev() {
            if fed.contains(&id)
                || expr.mentions(id)
                || needed.iter().any(|&later| self.depends(later, id))
            {
                needed.push(id);
            }
        }
        needed.reverse();
        needed
    }

    /// The variables of the expressions, of their types and values, and so on, earliest first.
    pub fn reachable(&self, roots: &[Expr<'a>]) -> Ids {
        let mut found = Ids::new();
        let visit = |found: &mut Ids, expr: Expr<'a>| {
            expr.for_each_variable(&mut |id| {
                if !found.contains(&id) {
                    found.push(id);
                }
            })
        };
        roots.iter().for_each(|root| visit(&mut found, root));
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            self.dependencies(id).for_each(|expr| visit(&mut found, expr));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    fn dependencies(&self, id: Id) -> impl Iterator<Item = Expr<'a>> + use<'a> {
        let variable = self.variable(id);
        let value =
            if let Node::Defined(_, value) = variable.expr.node { Some(value) } else { None };
        std::iter::once(variable.ty.expr).chain(value)
    }

    fn depends(&self, variable: Id, other: Id) -> bool {
        self.dependencies(variable).any(|expr| expr.mentions(other))
    }

    /// The chosen one of `variables`, and those that depend on it, however indirectly.
    pub fn dependents(&self, variables: &[Id], chosen: Id) -> Ids {
        let mut bound = Ids::new();
        for &id in variables {
            if id == chosen || bound.iter().any(|&other| self.depends(id, other)) {
                bound.push(id);
            }
        }
        bound
    }

    /// The goal as a product over the variables. One that a `let` binds is replaced by its value instead, and is
    /// removed from `variables`.
    pub fn generalise(&mut self, mut goal: Type<'a>, variables: &mut Ids) -> Option<Type<'a>> {
        for position in (0..variables.len()).rev() {
            let id = variables[position];
            let Variable { expr, ty, .. } = *self.variable(id);
            if let Node::Defined(_, value) = expr.node {
                goal.expr = self.arena.replace(goal.expr, id, 0, &mut |_| value);
                variables.remove(position);
            } else {
                let rule = self.rule(ty.sort, goal.sort)?;
                let binder = self.binder(id, rule, ty.expr, goal.expr);
                goal = self.product(binder);
            }
            self.spend(goal.expr.size)?;
        }
        Some(goal)
    }
}
