//! The rules run forwards: a term first, and then whatever type it has. This is where types get substituted into.

use super::builder::{Builder, RULE_WORK, Typed};
use super::expression::{Expr, Type};
use super::goal::{Head, ROOM_FOR_REDEX, ROOM_FOR_RULE};
use crate::when;
use lemmafuzz_syntax::pts::Sort;
use smallvec::SmallVec;

/// The least budget for a value that is used several times.
const ROOM_FOR_SHARING: i32 = 8;

/// From this budget on, an applied variable is tried less, since it seldom fills the budget.
const LARGE_BUDGET: i32 = 12;

impl<'a> Builder<'a, '_> {
    /// A term at any level: an object, a type, or a member of a top sort.
    pub fn any_term(&mut self, budget: i32) -> Option<Typed<'a>> {
        // With the rules (*, *, *) and (*, *, □), only the claim `A → A : □` needs the second, so make such claims.
        if !self.generator.is_functional
            && self.choices.chance(1, 4)
            && let Some(&rule) = self.choices.pick(&self.generator.rules_into.concat())
        {
            let share = self.below(budget);
            return Some(Typed { expr: self.product_by(rule, share / 2)?, ty: self.sort(rule[2]) });
        }
        let (sort, is_type) = self.generator.level(self.choices)?;
        if is_type {
            let ty = self.sort(sort);
            return Some(Typed { expr: self.inhabit(ty, budget)?, ty });
        }
        self.synthesise(sort, budget)
    }

    /// A term whose type has this sort.
    pub fn synthesise(&mut self, sort: Sort, budget: i32) -> Option<Typed<'a>> {
        self.spend(RULE_WORK)?;
        let swarm = self.swarm;
        let heads = if budget < LARGE_BUDGET { swarm.heads * 2 } else { swarm.heads / 2 };
        self.first_of(&mut [
            (heads, &|it| it.applied_variable(sort, budget)),
            (if budget < ROOM_FOR_RULE { 1 } else { 6 }, &|it| it.for_new_goal(sort, budget)),
            (when(budget >= ROOM_FOR_RULE, 6), &|it| it.any_function(sort, budget)),
            (when(budget >= ROOM_FOR_REDEX, swarm.redexes), &|it| it.redex(sort, budget)),
            (when(budget >= ROOM_FOR_REDEX, swarm.lets / 2), &|it| {
                it.scoped_definition(sort, budget)
            }),
            (when(budget >= ROOM_FOR_SHARING, swarm.sharing), &|it| it.any_sharing(sort, budget)),
        ])
    }

    fn any_function(&mut self, sort: Sort, budget: i32) -> Option<Typed<'a>> {
        let rule = *self.choices.pick(&self.generator.rules_into[sort.index()])?;
        self.function(&[rule], budget)
    }

    fn any_sharing(&mut self, sort: Sort, budget: i32) -> Option<Typed<'a>> {
        let ty = self.any_type(sort, 0)?;
        Some(Typed { expr: self.sharing(ty, budget)?, ty })
    }

    fn for_new_goal(&mut self, sort: Sort, mut budget: i32) -> Option<Typed<'a>> {
        let share = self.type_share(budget);
        let ty = self.charged(&mut budget, |builder| builder.any_type(sort, share))?;
        Some(Typed { expr: self.inhabit(ty, budget - ty.expr.size as i32)?, ty })
    }

    /// The budget for a type, which will be written several times over. It grows slowly with the term's.
    fn type_share(&mut self, budget: i32) -> i32 {
        self.below(1 + (budget / 2).min(10 + budget / 8))
    }

    /// Nested λs, one for each rule. Precondition: each rule's second sort is the next rule's third.
    fn function(&mut self, rules: &[[Sort; 3]], mut budget: i32) -> Option<Typed<'a>> {
        let (&rule, inner) = rules.split_first()?;
        let share = self.type_share(budget / rules.len() as i32);
        let domain = self.charged(&mut budget, |builder| builder.any_type(rule[0], share))?;
        // The domain stands in the type as well.
        budget -= 1 + 3 * domain.expr.size as i32 / 2;
        let (id, body) = self.under(domain, None, |builder, _| match inner {
            [] => builder.synthesise(rule[1], budget),
            _ => builder.function(inner, budget),
        })?;
        let product = self.binder(id, rule, domain.expr, body.ty.expr);
        Some(Typed {
            expr: self.lambda(id, rule, domain.expr, body.expr),
            ty: self.product(product),
        })
    }

    /// A function and then its arguments, so that the result's type can depend on them.
    fn redex(&mut self, sort: Sort, mut budget: i32) -> Option<Typed<'a>> {
        let mut rules = SmallVec::<[[Sort; 3]; 4]>::new();
        for _ in 0..self.arity(budget / 5) {
            rules.insert(
                0,
                self.generator
                    .rule_onto(rules.first().map_or(sort, |rule| rule[2]), self.choices)?,
            );
        }
        let share = budget / 2 + self.below(budget / 3);
        let function = self.charged(&mut budget, |builder| builder.function(&rules, share))?;
        let arguments = std::iter::repeat_n(None, rules.len());
        self.saturate(function, arguments, budget - function.expr.size as i32)
    }

    /// A `let` whose variable may occur in the body's type, from which it must not escape.
    fn scoped_definition(&mut self, sort: Sort, mut budget: i32) -> Option<Typed<'a>> {
        let (value, annotation) = self.let_value(&mut budget)?;
        self.defining(value, annotation, |builder| builder.synthesise(sort, budget))
    }

    /// `let x = value in body`, with the value in place of `x` in its type.
    pub fn defining(
        &mut self,
        value: Typed<'a>,
        annotation: Option<Expr<'a>>,
        body: impl FnOnce(&mut Self) -> Option<Typed<'a>>,
    ) -> Option<Typed<'a>> {
        let (id, body) = self.under(value.ty, Some(value.expr), |builder, _| body(builder))?;
        let ty = self.arena.replace(body.ty.expr, id, 0, &mut |_| value.expr);
        self.spend(ty.size)?;
        Some(Typed {
            expr: self.let_in(id, annotation, value.expr, body.expr),
            ty: Type { expr: ty, ..body.ty },
        })
    }

    /// A larger term of the same type, for when the rules stopped short of the size.
    pub fn enlarge(&mut self, typed: Typed<'a>, budget: i32) -> Option<Typed<'a>> {
        let rule = self.rule(typed.ty.sort, typed.ty.sort)?;
        let (id, body) = self
            .under(typed.ty, None, |builder, _| builder.call(typed.ty, budget, Head::Assumption))?;
        let domain = self.write(typed.ty)?;
        let function = self.lambda(id, rule, domain, body);
        Some(Typed { expr: self.arena.app(function, typed.expr), ..typed })
    }
}
