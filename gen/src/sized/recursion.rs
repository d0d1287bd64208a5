//! The rule (rec) backwards, and the arguments of recursive calls.

use super::builder::{Builder, Entry};
use super::datatypes;
use super::swarm::Mistake;
use crate::algebraic::Role;
use lemmafuzz_reference::algebraic::stages::at_stage;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{Form, Stage, System, Term, Type, Variable};

impl Builder<'_, '_> {
    fn components(&self, owner: usize) -> Vec<usize> {
        let is_component = |&level: &usize| self.context[level].role == Role::Component(owner);
        (owner..self.context.len()).filter(is_component).collect()
    }

    /// Whether the recursive function at this level has a use with this many arguments.
    pub(super) fn can_call(&self, level: usize, count: usize) -> bool {
        if count == 0 { self.system == System::Hat } else { !self.components(level).is_empty() }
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
            let is_next = self.system == System::Hat && self.choices.chance(1, 2);
            let stage = if is_next { stage.plus(1) } else { Stage::INFINITY };
            let size = size + 8 * usize::from(self.choices.chance(1, 4));
            return self.term(&Type::data(name, stage, parameters.clone()), size);
        }
        match self.system {
            System::Hat if size > 3 && self.choices.chance(self.swarm.exact, 16) => self
                .attempt(|this| this.call_letrec(ty, size.max(10)))
                .or_else(|| self.term(ty, size)),
            System::Hat => self.term(ty, size),
            System::Guard => {
                let component = *self.choices.pick(&self.components(level))?;
                self.apply_variable(component, self.context[component].ty.uncurried().0.len(), size)
            }
        }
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
        let all = self.signature.datatypes();
        let weight = |it: &_| if datatypes::is_recursive(it) { 13 } else { 1 };
        let datatype = self.choices.pick_by(all, weight).unwrap_or(&all[0]);
        let ty = datatypes::instance(self.choices, self.signature, datatype);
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
        let mut types = vec![self.inductive_type(goal)];
        while types.len() < 3 && self.choices.chance(self.swarm.arguments, 4 + 4 * types.len()) {
            // An accumulator has the type of the result, so a call can be the argument of another.
            let is_accumulator = self.mistake != Some(Mistake::Escape) && self.choices.chance(1, 2);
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
        let is_higher = result.any(&mut |form| matches!(form, Form::Arrow(..)));
        let is_careless = is_higher && self.makes(Mistake::Positivity);
        result.map_stages(|stage, positive| match stage.base {
            _ if !positive && is_careless && stage == *at && self.choices.chance(3, 4) => {
                own.clone()
            }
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
        let depth = self.stages.len();
        let level = self.context.len();
        let letter = |letters: [&str; 3]| match letters.get(depth) {
            Some(&letter) => Name::from(letter),
            None => Name::from(letters[0]).numbered(depth),
        };
        let captured = at.base.clone().filter(|_| self.makes(Mistake::Freshness));
        let is_captured = captured.is_some();
        let variable = captured.unwrap_or(Variable { number: 0, name: letter(["i", "j", "k"]) });
        let (own, result) = match self.system {
            System::Hat => {
                (variable.clone().into(), self.generalise(to, &variable.clone().into(), at))
            }
            System::Guard => (Stage::INFINITY, to.clone()),
        };
        let ty = Type::arrow(Type::data(name, own.clone(), parameters.clone()), result.clone());
        let is_annotated = (is_captured || self.choices.chance(self.swarm.annotated, 8))
            && self.stages.iter().all(|(outer, is_bound)| *is_bound || !ty.has_stage(outer));
        let is_named = is_annotated
            && (is_captured || result.has_stage(&variable) || !self.choices.chance(1, 4));
        let written =
            if is_named { ty.clone() } else { at_stage(&ty, &variable, &Stage::INFINITY) };
        let next = at_stage(&ty, &variable, &own.plus(1));
        self.stages.push((variable, is_named));
        let body = self.attempt(|this| {
            this.context.push(Entry { ty, role: Role::Function(level) });
            this.body(level, &next, size.saturating_sub(2))
        });
        self.stages.pop();
        Some(Term::rec(letter(["f", "g", "h"]), is_annotated.then_some(written), body?))
    }

    /// The body of the `letrec` at this level, which most often takes its arguments and analyses the first.
    fn body(&mut self, owner: usize, goal: &Type, size: usize) -> Option<Term> {
        let Form::Arrow(from, to) = goal.form() else { return None };
        if self.system == System::Hat && self.choices.chance(1, 24) {
            return self.term(goal, size / 2);
        }
        self.bind(from, Role::Argument(owner), |this| this.after_argument(owner, from, to, size))
    }

    fn after_argument(
        &mut self,
        owner: usize,
        from: &Type,
        goal: &Type,
        size: usize,
    ) -> Option<Term> {
        match goal.form() {
            Form::Arrow(next, rest) if !self.choices.chance(1, 6) => {
                self.bind(next, Role::Plain, |this| {
                    this.after_argument(owner, from, rest, size.saturating_sub(1))
                })
            }
            _ if self.choices.chance(1, 12) => self.term(goal, size),
            _ => self.branches(self.variable(owner + 1), from, Role::Argument(owner), goal, size),
        }
    }
}
