//! Values of datatypes, and `case` with branches that use their constraints.

use super::builder::{Builder, Built, GaveUp, Mistake};
use super::programs::Typed;
use lemmafuzz_syntax::lf::{Class, Solvability, Tag, Term};

impl Builder<'_, '_> {
    /// A value of some datatype.
    pub fn datum(&mut self, budget: i32) -> Built<Typed> {
        let mut constructors = self
            .globals
            .iter()
            .filter(|head| head.is(Class::Constructor))
            .cloned()
            .collect::<Vec<_>>();
        constructors.truncate(if budget < -2 { 0 } else { 12 });
        let head = self.pick_early(&constructors).ok_or(GaveUp)?;
        let head = self.occurrence(&head, budget.min(6))?;
        self.filled(head, budget)
    }

    /// `C[c…, P…]` with its contents.
    fn filled(&mut self, head: Term, budget: i32) -> Built<Typed> {
        let arrow = self.context.type_of(&head)?;
        let contents = self.program(&arrow[0], budget - 2)?;
        Ok((Term::new(Tag::Construct, [head, contents]), arrow[1].clone()))
    }

    /// A value of a datatype at given indices, by a constructor whose own indices can be made to fit.
    pub fn construction(&mut self, exposed: &Term, budget: i32) -> Built {
        let mut constructors = self.context.constructors(exposed);
        let turn = if budget > 0 { self.choices.below(constructors.len()) } else { 0 };
        constructors.rotate_left(turn);
        let head = constructors
            .iter()
            .filter(|_| budget > -5)
            .find_map(|it| self.fitted(it, exposed).ok());
        Ok(self.filled(head.ok_or(GaveUp)?, budget)?.0)
    }

    fn fitted(&mut self, constructor: &Term, exposed: &Term) -> Built {
        let outer = self.context.length();
        let mut trial = self.context.clone();
        trial.set_pending(Vec::new());
        let mut variables = trial.enter_branch(exposed, constructor, &[])?;
        variables.pop();
        let outcome = trial.solve()?;
        let assigned = trial.solution(&self.context).assignments;
        let outside = assigned.iter().filter(|(place, _)| *place < outer).count();
        if outcome != Solvability::Solved || outside > self.context.assignments() {
            return Err(GaveUp);
        }
        let mut rest = self.declared(constructor);
        let types = self.context.arguments(exposed)?.split_off(exposed.head().children().len());
        let mut arguments = Vec::from_iter(types.into_iter().map(|(argument, _)| argument));
        rest = arguments.iter().try_fold(rest, |rest, it| self.context.open(&rest, it))?;
        for variable in &variables {
            let argument = match trial.definition(variable) {
                Some(value) if value.reach() <= outer && self.is_visible(value) => value.clone(),
                None if variables.len() == 1 || assigned.len() == outside => {
                    self.inhabitant(&rest[0], 1)?
                }
                _ => return Err(GaveUp),
            };
            rest = self.context.open(&rest, &argument)?;
            arguments.push(argument);
        }
        Ok(constructor.with(arguments))
    }

    /// A `case` with this type, or with any.
    pub fn matching(&mut self, goal: Option<&Term>, budget: i32) -> Built<Typed> {
        let variables =
            self.visible(|head, ty| head.is(Class::Value) && ty.head().is(Class::Datatype));
        let (scrutinee, ty) =
            match self.pick_early(&variables).filter(|_| self.choices.chance(3, 4)) {
                Some(variable) => (variable.clone(), self.declared(&variable)),
                None => self.datum(budget / 4)?,
            };
        let indices = self.context.arguments(ty.head())?;
        let is_general =
            ty.subterms().any(|it| it.is(Class::Meta) && self.context.definition(it).is_none());
        let Some((index, domain)) =
            indices.last().filter(|_| !is_general && self.choices.chance(3, 4))
        else {
            return self.analysis((scrutinee, ty), goal, budget - 2);
        };
        // `(Fun f(u). fun g(x : D(u)). case x …) [P] e`, so that the branches learn something about `u`.
        let meta = self.variable(domain, true);
        let general = ty.head().with_child(indices.len() - 1, meta.clone());
        let general = self.context.replace(&ty, &[(ty.head().clone(), general)])?;
        let parameter = self.variable(&general, true);
        let scope = [meta.clone(), parameter.clone()];
        let (body, result) = self
            .under(&scope, |this| this.analysis((parameter.clone(), general), goal, budget - 6))?;
        let (inner, arrow) = self.function(&parameter, &result, |_| Ok(body))?;
        let (function, arrow) = self.redex(&meta, index.clone(), &arrow, |_| Ok(inner))?;
        Ok((Term::app(&function, &scrutinee), arrow[1].clone()))
    }

    fn analysis(
        &mut self,
        (scrutinee, ty): Typed,
        goal: Option<&Term>,
        budget: i32,
    ) -> Built<Typed> {
        let result = match goal {
            Some(goal) => goal.clone(),
            None if self.choices.chance(2, 3) => ty.clone(),
            None => self.constructor(&Tag::Base.into(), 2)?,
        };
        let mut constructors = self.context.constructors(&ty);
        let turn = self.choices.below(constructors.len());
        constructors.rotate_left(turn);
        let outer = self.context.clone();
        let share = budget / constructors.len().max(1) as i32;
        let mut children = vec![self.disguise_classifier(&result)?, scrutinee];
        let built = constructors.iter().try_for_each(|constructor| {
            let branch = self.branch(constructor, &ty, &result, share);
            if !self.makes(Mistake::Leak, 2) {
                self.context.restore(&outer);
            }
            branch.map(|branch| children.extend(branch))
        });
        self.context.restore(&outer);
        built.map(|()| (Term::new(Tag::Case, children), result))
    }

    fn branch(
        &mut self,
        constructor: &Term,
        scrutinee: &Term,
        result: &Term,
        budget: i32,
    ) -> Built<Option<Term>> {
        let scope = self.context.enter_branch(scrutinee, constructor, &[])?;
        let outcome = self.context.solve()?;
        let is_impossible = outcome == Solvability::False
            || self.makes(Mistake::Reachable, if outcome == Solvability::Open { 1 } else { 6 });
        let body = match is_impossible {
            true if self.choices.chance(1, 4) => return Ok(None),
            false if self.swarm.partial && self.choices.chance(1, 3) => return Ok(None),
            true => {
                let unit = Term::from(Tag::Unit);
                let variable = scope[self.choices.below(scope.len())].clone();
                self.among(&[(2, unit.clone()), (2, variable), (1, Term::app(&unit, &unit))])?
            }
            false => self.under(&scope, |this| this.refined(result, budget))?,
        };
        Ok(Some(Term::new(Tag::Branch, [constructor.clone(), self.context.scope(&scope, &body)?])))
    }

    /// A program that, more often than not, needs the constraints in force.
    pub fn refined(&mut self, goal: &Term, budget: i32) -> Built {
        let is_refined = |ty: &Term| {
            ty.subterms().any(|it| it.is(Class::Meta) && self.context.definition(it).is_some())
        };
        let variables = self.visible(|head, ty| head.is(Class::Value) && is_refined(ty));
        let has_changed = is_refined(goal);
        if let Some(variable) = self
            .pick_early(&variables)
            .filter(|_| self.choices.chance(if has_changed { 2 } else { 6 }, 6))
        {
            let ty = self.context.normal(&self.declared(&variable))?;
            if self.is_visible(&ty) {
                let parameter = self.variable(&ty, true);
                return Ok(self
                    .redex(&parameter, variable, goal, |this| this.program(goal, budget - 4))?
                    .0);
            }
        }
        if has_changed && budget < 6 && self.choices.chance(2, 3) {
            let exposed = self.context.whnf(goal)?;
            return self.construction(&exposed, budget).or_else(|_| self.program(goal, budget));
        }
        self.program(goal, budget)
    }
}
