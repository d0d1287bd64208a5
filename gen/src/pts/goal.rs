//! The rules run backwards: a term for a given type.
//!
//! A budget is a number of nodes to aim at, which counts the assumptions that the term adds to the context.

use super::builder::{Builder, Ids, Typed, UNUSED_LOCAL, Variable};
use super::expression::{Binder, Expr, Id, Node, Type};
use lemmafuzz_syntax::pts::Sort;
use smallvec::SmallVec;

/// What stands at the head of an application that is built around its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Assumption,
    Lambda,
}

impl<'a> Builder<'a, '_> {
    /// A term of the goal's type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn inhabit(&mut self, goal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        self.spend(4)?;
        let normal = Type { expr: self.normal(goal.expr)?, ..goal };
        if budget >= 3 {
            let found = self.compound(goal, normal, budget);
            if found.is_some() || self.work == 0 {
                return found;
            }
        }
        self.leaf(goal, normal)
    }

    /// Tries the rules that have premises, in a random order.
    #[inline(never)]
    fn compound(&mut self, goal: Type<'a>, normal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        let swarm = &self.swarm;
        let (introduction, detours) = match normal.expr.node {
            Node::Sort(_) => (swarm.products * 2, 1),
            Node::Pi(_) => (40, 2),
            _ => (0, 2),
        };
        let roomy = usize::from(budget >= 5) * detours;
        // A rule that is bound to fail is not tried. Where a type has several sorts, a head may go by another.
        let applications = usize::from(self.generator.has_rule_onto(goal.sort));
        let heads = applications | usize::from(!self.generator.is_functional);
        let mut weights = [
            introduction,
            swarm.heads * 2 * heads,
            swarm.calls * 2 * applications,
            swarm.redexes * roomy * applications,
            swarm.lets * roomy,
            swarm.sharing * detours * applications * usize::from(budget >= 10),
            swarm.abstractions * roomy * usize::from(goal.expr.has_variables()),
        ];
        loop {
            let rule = self.choices.weighted(&weights)?;
            let found = self.attempt(|builder| match (rule, normal.expr.node) {
                (0, Node::Sort(sort)) => builder.any_product(sort, budget),
                (0, _) => builder.abstraction(goal, budget, 1),
                (1, _) => builder.elimination(normal, budget),
                (2, _) => builder.call(goal, budget, Head::Assumption),
                (3, _) => builder.call(goal, budget, Head::Lambda),
                (4, _) => builder.definition(goal, budget),
                (5, _) => builder.sharing(goal, budget),
                _ => builder.generalisation(goal, budget),
            });
            if found.is_some() || self.work == 0 {
                return found;
            }
            weights[rule] = 0;
        }
    }

    /// A type of this sort.
    pub fn any_type(&mut self, sort: Sort, budget: i32) -> Option<Type<'a>> {
        let goal = self.sort(sort);
        let expr = match self.generator.rules_into[sort.index()][..] {
            [rule] if self.is_simple() && rule == [sort; 3] => {
                let hidden = std::mem::replace(&mut self.hidden, self.locals.len());
                let expr = self.simple_type(&goal, rule, budget);
                self.hidden = hidden;
                expr
            }
            _ => self.inhabit(goal, budget),
        };
        Some(Type::new(expr?, sort))
    }

    /// What [`inhabit`](Self::inhabit) comes to where a type can only be an arrow or a variable of the context.
    fn simple_type(&mut self, goal: &Type<'a>, rule: [Sort; 3], budget: i32) -> Option<Expr<'a>> {
        self.spend(4)?;
        if budget < 3 {
            return self.variable_of(*goal, false).or_else(|| self.new_leaf(*goal, *goal, &[]));
        }
        let (share, before) = (self.below(budget * 2 / 3), self.context_size);
        let domain = self.simple_type(goal, rule, share)?;
        let rest = budget - (self.context_size - before) - 1 - domain.size as i32;
        let (body, name) = (self.simple_type(goal, rule, rest)?, self.name());
        Some(self.product(Binder { name, rule, domain, body }).expr)
    }

    /// A term that is as small as the goal allows.
    #[inline(never)]
    fn leaf(&mut self, goal: Type<'a>, normal: Type<'a>) -> Option<Expr<'a>> {
        let mut room = [Id(0); 3];
        let fed = self.unused_locals(goal, &mut room);
        if let Some(variable) = self.variable_of(normal, !fed.is_empty()) {
            return Some(variable);
        }
        self.attempt(|builder| builder.new_leaf(goal, normal, fed))
    }

    /// A leaf that is no variable in scope, unless there is no other.
    #[inline(never)]
    fn new_leaf(&mut self, goal: Type<'a>, normal: Type<'a>, fed: &[Id]) -> Option<Expr<'a>> {
        match normal.expr.node {
            Node::Sort(sort) if fed.is_empty() => self.smallest_type(sort, goal),
            Node::Pi(_) if self.choices.chance(1, 2) => self.abstraction(goal, 0, 1),
            _ => self.assumption(goal, fed),
        }
        .or_else(|| match normal.expr.node {
            Node::Sort(sort) => self.smallest_type(sort, goal),
            Node::Pi(_) => self.abstraction(goal, 0, 1),
            _ => self.variable_of(normal, false).or_else(|| self.elimination(normal, 2)),
        })
    }

    /// Some of the local variables that nothing has used, if the swarm wants them used and the rules allow it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unused_locals<'b>(&mut self, goal: Type<'a>, room: &'b mut [Id]) -> &'b [Id] {
        let Some(to) = goal.sort.filter(|_| self.generator.has_rule_onto(goal.sort)) else {
            return &[];
        };
        let has_rule = |from| !self.generator.system.products(from, to).is_empty();
        let unused = self.locals().iter().rev().filter(|&&id| {
            let variable = self.variable(id);
            variable.appeal == UNUSED_LOCAL && variable.ty.sort.is_some_and(has_rule)
        });
        let count = unused.zip(&mut *room).map(|(&id, place)| *place = id).count();
        if count > 0 && self.choices.chance(self.swarm.feeding, 16) { &room[..count] } else { &[] }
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

    #[inline]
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
        let (mut function, mut arguments) = (goal, SmallVec::<[Expr<'a>; 4]>::new());
        for left in (1..=arity as i32).rev() {
            let rule = self.generator.rule_onto(function.sort?, self.choices)?;
            let share = if head == Head::Lambda {
                self.below(budget / (left + 1))
            } else {
                self.below(2 * budget / left).min(budget - 3)
            };
            let Typed { expr, ty } =
                self.charged(&mut budget, |builder| builder.synthesise(rule[0], share))?;
            budget -= 1
                + expr.size as i32
                + if head == Head::Lambda { 0 } else { 1 + ty.expr.size as i32 };
            let name = self.name();
            function = self.product(Binder { name, rule, domain: ty.expr, body: function.expr });
            arguments.push(expr);
        }
        let head = match head {
            Head::Assumption => self.assumption(function, &[])?,
            // With fewer λs than arguments, the head takes several steps to show the next one.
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
            // The goal may speak of the value through its name.
            let (arena, named) = (builder.arena, builder.variable(id).expr);
            let expr = match value.expr.node {
                Node::Free(old) | Node::Defined(old, _) => {
                    arena.replace(goal.expr, old, 0, &mut |_| named)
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply_to(&mut self, function: Expr<'a>, parameters: &[Id]) -> Expr<'a> {
        parameters.iter().fold(function, |function, &id| {
            let argument = self.mention(id).expr;
            self.arena.app(function, argument)
        })
    }

    /// The local variables among those that are [`reachable`](Self::reachable) from the expression and from `fed`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn needed_locals(&self, expr: Expr<'a>, fed: &[Id]) -> Ids {
        let mut marks = fed.iter().fold(expr.marks, |marks, id| marks | id.mark());
        let mut needed = Ids::new();
        for &id in self.locals().iter().rev() {
            if id.may_be_among(marks)
                && (fed.contains(&id)
                    || expr.mentions(id)
                    || needed.iter().any(|&later| self.depends(later, id)))
            {
                marks = self.dependencies(id).fold(marks, |marks, expr| marks | expr.marks);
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

    /// The goal as a product over the variables, of which the parameters remain.
    /// A variable of a `let` is no parameter: its value takes its place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn generalise(&mut self, mut goal: Type<'a>, variables: &mut Ids) -> Option<Type<'a>> {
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
