//! The rule (rec) backwards, and the arguments of recursive calls.

use super::builder::{Builder, Entry, Role};
use super::{Mistake, Recursion};
use crate::lettered;
use lemmafuzz_reference::algebraic::stages::at_stage;
use lemmafuzz_syntax::algebraic::{Binding, Datatype, Form, Kind, Stage, Term, Type, Variable};

/// The most functions of one `letrec`, and the most arguments of one.
const MOST_FUNCTIONS: usize = 3;
const MOST_ARGUMENTS: usize = 3;

impl Builder<'_, '_> {
    /// The levels of the variables that the recursive function at this level may be called on.
    fn components(&self, level: usize) -> Vec<usize> {
        let Entry { ty, role: Role::Function(owner) } = &self.context[level] else { return vec![] };
        let Form::Arrow(domain, _) = ty.form() else { return vec![] };
        // With stages, a call can also be on something that is computed from a component.
        let fits = |ty: &Type| self.has_stages() || self.rules.is_subtype(ty.uncurried().1, domain);
        let is_component = |it: &Entry| it.role == Role::Component(*owner) && fits(&it.ty);
        (level..self.context.len()).filter(|&level| is_component(&self.context[level])).collect()
    }

    fn is_partial(&self) -> bool {
        self.forms.recursion == Recursion::General && self.swarm.is_partial
    }

    /// Whether the recursive function at this level has a use with this many arguments.
    pub(super) fn can_call(&self, level: usize, count: usize) -> bool {
        self.is_partial()
            || if count == 0 { self.has_stages() } else { !self.components(level).is_empty() }
    }

    /// The first argument of a call to the recursive function at this level, whose domain is `ty`.
    pub(super) fn smaller_argument(
        &mut self,
        level: usize,
        ty: &Type,
        size: usize,
    ) -> Option<Term> {
        let Form::Data(name, stage, parameters) = ty.form() else { return None };
        if self.makes(Mistake::Argument) {
            let is_next = self.has_stages() && self.choices.chance(1, 2);
            let stage = if is_next { stage.plus(1) } else { Stage::INFINITY };
            let ty = Type::data(name, stage, parameters.clone());
            // It is harder to see that an argument is no smaller if it is computed, perhaps from a component.
            return self.first_of(&mut [
                (4, &|it| it.term(&ty, size)),
                (1, &|it| it.term(&ty, size + 8)),
                (1, &|it| it.analyse(&ty, size + 6)),
            ]);
        }
        if self.has_stages() && size > 3 && self.choices.chance(self.swarm.exact, 16) {
            let computed = self.attempt(|this| this.call_letrec(ty, size.max(10)));
            return computed.or_else(|| self.term(ty, size));
        }
        if self.has_stages() || self.is_partial() {
            return self.term(ty, size);
        }
        let component = *self.choices.pick(&self.components(level))?;
        self.apply_variable(component, self.context[component].ty.uncurried().0.len(), size)
    }

    /// A datatype to recurse on: that of a variable, or a recursive one.
    fn inductive_type(&mut self, goal: &Type) -> Type {
        // A finite goal calls for a function that preserves the size of its argument.
        let finite = match goal.form() {
            Form::Data(_, stage, _) if stage.base.is_some() => Some(stage),
            _ => None,
        };
        let weights =
            self.context.iter().map(|Entry { ty, role }| match (ty.uncurried().1.form(), role) {
                (Form::Data(_, stage, _), _) if finite.is_some_and(|it| it.base == stage.base) => 8,
                (Form::Data(..), Role::Component(_)) => 4,
                (Form::Data(..), _) => 1,
                _ => 0,
            });
        // The level after the last stands for any datatype.
        let level = self.choices.weighted(weights.chain([2]));
        if let Some(entry) = level.and_then(|level| self.context.get(level)) {
            return entry.ty.uncurried().1.clone();
        }
        let all = self.rules.datatypes();
        let weight = |datatype: &Datatype| {
            let mut fields = datatype.variants.iter().flat_map(|it| &it.fields);
            if fields.any(|ty| ty.has_datatype(&datatype.name)) { 13 } else { 1 }
        };
        let datatype = self.choices.pick_by(all, weight).unwrap_or(&all[0]);
        let ty = self.instance(datatype);
        match (ty.form(), finite) {
            (Form::Data(name, _, parameters), Some(stage)) if stage.hats > 0 => {
                let hats = stage.hats - u64::from(stage.hats > 1 && self.choices.chance(1, 3));
                Type::data(name, Stage { hats, ..stage.clone() }, parameters.clone())
            }
            _ => ty,
        }
    }

    /// A new recursive function, applied.
    pub(super) fn call_letrec(&mut self, goal: &Type, size: usize) -> Option<Term> {
        // (sub) after (rec): the function may return less than the goal allows.
        let subtypes = self.subtypes(goal);
        let lower = self.choices.pick(&subtypes).filter(|_| self.choices.chance(2, 3));
        let goal = lower.unwrap_or(goal);
        let mut types = vec![self.inductive_type(goal)];
        while types.len() < MOST_ARGUMENTS
            && self.choices.chance(self.swarm.arguments, 4 + 4 * types.len())
        {
            // An accumulator has the type of the result, so a call can be the argument of another.
            let is_accumulator = self.mistake != Some(Mistake::Escape) && self.choices.chance(2, 3);
            types.push(if is_accumulator { goal.clone() } else { self.useful_type() });
        }
        let most = if self.stages.is_empty() { 4 + size / 8 } else { 1 + size / 4 };
        let mut argument = |(index, ty)| {
            let least = if index == 0 && self.stages.is_empty() { 3 } else { 1 };
            let size = least + self.choices.below(most);
            self.term(ty, size)
        };
        let arguments = types.iter().enumerate().map(&mut argument).collect::<Option<Vec<_>>>()?;
        let size = size.saturating_sub(arguments.iter().map(|it| 1 + it.size()).sum());
        Some(
            self.letrec(&types[0], &Type::arrows(&types[1..], goal.clone()), size)?
                .apply(arguments),
        )
    }

    /// A `θ` with `θ[own := at] ≤ result`.
    fn generalise(&mut self, result: &Type, own: &Stage, at: &Stage) -> Type {
        result.map_stages(|stage, positive| match stage.base {
            _ if !positive && stage == *at && self.makes(Mistake::Positivity) => own.clone(),
            _ if !positive => stage,
            None if self.choices.chance(self.swarm.exact, 8) => {
                own.plus(self.choices.chance(1, 4).into())
            }
            Some(_)
                if stage.base == at.base && stage.hats >= at.hats && self.choices.chance(7, 8) =>
            {
                own.plus(stage.hats - at.hats)
            }
            _ => stage,
        })
    }

    /// A `letrec` of the type `from → to`.
    pub(super) fn letrec(&mut self, from: &Type, to: &Type, size: usize) -> Option<Term> {
        let Form::Data(name, at, parameters) = from.form() else { return None };
        let (depth, mistake) = (self.stages.len(), self.mistake);
        let captured = at.base.clone().filter(|_| self.makes(Mistake::Freshness));
        let variable = captured.unwrap_or(Variable { number: 0, name: lettered("ijk", depth) });
        let own = if self.has_stages() { variable.clone().into() } else { Stage::INFINITY };
        let result = if self.has_stages() { self.generalise(to, &own, at) } else { to.clone() };
        let ty = Type::arrow(Type::data(name, own.clone(), parameters.clone()), result.clone());
        // A mistake in the type shows only if that is written.
        let is_mistaken = self.mistake != mistake;
        let is_annotated = !self.forms.is_mutual
            && (is_mistaken || self.choices.chance(self.swarm.annotated, 8))
            && self.stages.iter().all(|(outer, is_bound)| *is_bound || !ty.has_stage(outer));
        let is_named = is_annotated
            && (is_mistaken || result.has_stage(&variable) || !self.choices.chance(1, 2));
        let written =
            if is_named { ty.clone() } else { at_stage(&ty, &variable, &Stage::INFINITY) };
        let mut types = self.group(ty, &result, &own);
        let chosen = self.choices.below(types.len());
        types.swap(0, chosen);
        let (owner, size) = (self.context.len(), size.saturating_sub(2) / types.len());
        self.stages.push((variable.clone(), is_named));
        let term = self.attempt(|this| {
            let role = Role::Function(owner);
            this.context.extend(types.iter().map(|ty| Entry { ty: ty.clone(), role }));
            let bindings = types.iter().zip(depth..).map(|(ty, number)| {
                let body = this.body(owner, &at_stage(ty, &variable, &own.plus(1)), size)?;
                let annotation = is_annotated.then(|| written.clone());
                Some(Binding { name: lettered("fgh", number), annotation, body })
            });
            Some(Kind::Rec(chosen, bindings.collect::<Option<_>>()?).into())
        });
        self.stages.pop();
        term
    }

    /// The types of the functions of a `letrec`. The first has the type `ty`, and the others mostly have its result.
    fn group(&mut self, ty: Type, result: &Type, own: &Stage) -> Vec<Type> {
        let mut types = vec![ty];
        while self.forms.is_mutual && types.len() < MOST_FUNCTIONS && self.choices.chance(1, 4) {
            let from = match self.random_type(0).form() {
                Form::Data(name, _, parameters) if self.choices.chance(1, 2) => {
                    Type::data(name, own.clone(), parameters.clone())
                }
                _ => types[0].uncurried().0[0].clone(),
            };
            let to = if self.choices.chance(1, 4) { self.random_type(1) } else { result.clone() };
            types.push(Type::arrow(from, to));
        }
        types
    }

    /// The body of a function of the `letrec` at this level, which most often takes its arguments and analyses the first.
    fn body(&mut self, owner: usize, goal: &Type, size: usize) -> Option<Term> {
        let Form::Arrow(from, to) = goal.form() else { return None };
        if self.has_stages() && self.choices.chance(1, 24) {
            return self.term(goal, size / 2);
        }
        let argument = self.context.len();
        self.bind(from, Role::Argument(owner), |this| this.after_argument(argument, to, size))
    }

    /// The rest of a body, whose first argument is the variable at this level.
    fn after_argument(&mut self, argument: usize, goal: &Type, size: usize) -> Option<Term> {
        let Entry { ty, role } = self.context[argument].clone();
        match goal.form() {
            Form::Arrow(next, rest) if !self.choices.chance(1, 6) => {
                let size = size.saturating_sub(1);
                self.bind(next, Role::Plain, |this| this.after_argument(argument, rest, size))
            }
            // Only a call on a component needs a `case`.
            _ if self.choices.chance(1, if self.is_partial() { 2 } else { 12 }) => {
                self.term(goal, size)
            }
            _ => self.branches(self.variable(argument), &ty, role, goal, size),
        }
    }
}
