//! One value that is used several times. Reduction copies it, and a kernel that is lazy or has a cache meets it again.
//!
//! The other rules prefer the variables that nothing has used, so they seldom make such terms.

use super::builder::{Builder, Ids};
use super::expression::{Expr, Id, Type};

impl<'a> Builder<'a, '_> {
    /// `let x = v in f x … x` or `(λx:A. f x … x) v`, for any goal.
    pub fn sharing(&mut self, goal: Type<'a>, mut budget: i32) -> Option<Expr<'a>> {
        if self.swarm.lets > 0 && self.choices.chance(1, 2) {
            let (value, annotation) = self.let_value(&mut budget)?;
            let (id, body) = self
                .under(value.ty, Some(value.expr), |builder, id| builder.uses(id, goal, budget))?;
            return Some(self.let_in(id, annotation, value.expr, body));
        }
        let rule = self.generator.rule_onto(goal.sort?, self.choices)?;
        let share = budget / 2 + self.below(budget / 3);
        let value = self.charged(&mut budget, |builder| builder.synthesise(rule[0], share))?;
        let domain = self.charged(&mut budget, |builder| builder.write(value.ty))?;
        budget -= 2 + (value.expr.size + domain.size) as i32;
        let (id, body) =
            self.under(value.ty, None, |builder, id| builder.uses(id, goal, budget))?;
        let function = self.lambda(id, rule, domain, body);
        Some(self.arena.app(function, value.expr))
    }

    /// `f x … x`, where `f` is a new assumption or a λ.
    fn uses(&mut self, id: Id, goal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        let times = self.choices.one_of([2, 3, 4]);
        let ty = self.mention(id).ty;
        let mut function = goal;
        for _ in 0..times {
            function = self.arrow(ty, function)?;
        }
        let head = match self.choices.chance(1, 3) {
            true => self.abstraction(function, budget - 2 * times as i32, times)?,
            false => self.assumption(function, &[])?,
        };
        Some(self.apply_to(head, &Ids::from_elem(id, times)))
    }
}
