//! A plain checker for both systems, with a switch for each fault. It borrows the reference's unification and solver.

use super::Slip;
use super::guard::is_guarded;
use lemmafuzz_reference::algebraic::constraints::{Constraints, Link};
use lemmafuzz_reference::algebraic::stages::{apply, at_stage, is_positive, only_occurs};
use lemmafuzz_reference::sized::shapes::Shapes;
use lemmafuzz_reference::sized::{domain, validate};
use lemmafuzz_syntax::sized::{
    Binding, Constructor, Datatype, Failure, Form, Kind, Problem, Scope, Stage, Substitution,
    System, Term, Type, Variable,
};
use lemmafuzz_syntax::{Fuel, deep};

pub fn is_valid(slip: Option<Slip>, scope: &Scope, datatype: &Datatype) -> bool {
    let is_own = |form: &Form| matches!(form, Form::Data(name, ..) if *name == datatype.name);
    let mut fields = datatype.variants.iter().flat_map(|variant| &variant.fields);
    validate(scope, datatype).is_ok()
        || slip == Some(Slip::NegativeDatatype) && fields.any(|it| !only_occurs(it, true, &is_own))
}

/// Precondition: the scope has no definitions.
pub fn check(
    slip: Option<Slip>,
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    mut fuel: Fuel,
) -> Result<(), Failure> {
    let shapes = Shapes::infer(scope, term, ty, &mut fuel)?;
    let context = scope.declarations().iter().map(|declaration| declaration.ty.clone()).collect();
    let (constraints, renaming) = Default::default();
    let mut checker =
        Checker { slip, scope, shapes, constraints, context, renaming, depth: 0, fuel };
    let expected = ty.cloned().map_or_else(|| checker.guess(0), Ok)?;
    checker.check(term, 0, &expected)?;
    match scope.system {
        System::Hat => checker.constraints.solve(&mut checker.fuel).map(drop),
        System::Guard => Ok(()),
    }
}

struct Checker<'a> {
    slip: Option<Slip>,
    scope: &'a Scope,
    shapes: Shapes,
    constraints: Constraints,
    context: Vec<Type>,
    /// What the stage variables of the annotations around stand for, innermost first.
    renaming: Substitution,
    depth: usize,
    fuel: Fuel,
}

impl Checker<'_> {
    fn has(&self, slip: Slip) -> bool {
        self.slip == Some(slip)
    }

    /// The shape at a position, with an unknown for each stage.
    fn guess(&mut self, position: usize) -> Result<Type, Failure> {
        let shape = self.shapes.at(position, &mut self.fuel)?;
        Ok(shape.map_stages(|_, _| self.constraints.unknown(self.depth)))
    }

    fn subtype(&mut self, lower: &Type, upper: &Type, position: usize) {
        let mut pending = vec![(lower, upper)];
        while let Some((lower, upper)) = pending.pop() {
            match (lower.form(), upper.form()) {
                (Form::Arrow(a, b), Form::Arrow(c, d)) => {
                    pending.extend([
                        if self.has(Slip::CovariantDomain) { (a, c) } else { (c, a) },
                        (b, d),
                    ]);
                }
                (Form::Data(_, s, these), Form::Data(_, r, those)) => {
                    let (s, r) = if self.has(Slip::StagesReversed) { (r, s) } else { (s, r) };
                    self.constraints.below(s, r, position);
                    pending.extend(these.iter().zip(those));
                }
                _ => {}
            }
        }
    }

    /// The fields of a constructor, and its result, on the parameters of a guessed type.
    fn instance(
        &self,
        constructor: &Constructor,
        guessed: &Type,
        position: usize,
    ) -> Result<(Vec<Type>, Type), Failure> {
        match (self.scope.signature.variant(&constructor.name), guessed.uncurried().1.form()) {
            (Some((datatype, variant)), Form::Data(name, stage, parameters))
                if is_valid(self.slip, self.scope, datatype) =>
            {
                let fields = domain(datatype, variant, stage, parameters);
                Ok((fields, Type::data(name, stage.plus(1), parameters.clone())))
            }
            _ => Err(Problem::Rule("cons").at(position)),
        }
    }

    fn under(
        &mut self,
        bound: &Type,
        body: &Term,
        position: usize,
        expected: &Type,
    ) -> Result<(), Failure> {
        self.context.push(bound.clone());
        self.check(body, position + 1, expected).map(|()| drop(self.context.pop()))
    }

    fn check(&mut self, term: &Term, position: usize, expected: &Type) -> Result<(), Failure> {
        let found = deep(|| match (term.kind(), expected.form()) {
            (Kind::Var(index), _) => {
                Ok(Some(self.context[self.context.len() - 1 - *index as usize].clone()))
            }
            (Kind::Con(constructor), _) => {
                let guessed = self.guess(position)?;
                let (fields, result) = self.instance(constructor, &guessed, position)?;
                Ok(Some(Type::arrows(&fields, result)))
            }
            (Kind::Lam(_, body), Form::Arrow(from, to)) => {
                self.under(from, body, position, to).map(|()| None)
            }
            (Kind::Lam(..), _) => Err(Problem::Rule("abs").at(position)),
            (Kind::App(function, argument), _) => {
                let second = position + 1 + function.size();
                let from = self.guess(second)?;
                self.check(function, position + 1, &Type::arrow(from.clone(), expected.clone()))?;
                self.check(argument, second, &from).map(|()| None)
            }
            (Kind::Case(scrutinee, branches), _) => {
                let (guessed, mut next) =
                    (self.guess(position + 1)?, position + 1 + scrutinee.size());
                let (_, analysed) = self.instance(&branches[0].0, &guessed, position)?;
                self.check(scrutinee, position + 1, &analysed)?;
                for (constructor, branch) in branches {
                    let (fields, _) = self.instance(constructor, &guessed, position)?;
                    self.check(branch, next, &Type::arrows(&fields, expected.clone()))?;
                    next += branch.size();
                }
                Ok(None)
            }
            (Kind::Rec(_, bindings), _) => self.recursion(&bindings[0], position).map(Some),
        })?;
        found.iter().for_each(|found| self.subtype(found, expected, position));
        Ok(())
    }

    fn recursion(&mut self, binding: &Binding, position: usize) -> Result<Type, Failure> {
        let (guessed, misfit) = (self.guess(position)?, Problem::Rule("rec").at(position));
        let ty = binding.annotation.as_ref().unwrap_or(&guessed);
        let Form::Arrow(from, _) = ty.form() else { return Err(misfit) };
        let Form::Data(_, written @ Stage { hats: 0, .. }, _) = from.form() else {
            return Err(misfit);
        };
        if self.scope.system == System::Guard {
            if !is_guarded(self.slip, &self.scope.signature, &binding.body) {
                return Err(misfit);
            }
            return self.under(ty, &binding.body, position, ty).map(|()| ty.clone());
        }
        let written = written.base.clone().filter(|_| binding.annotation.is_some());
        let is_fresh = !self.has(Slip::StageNotFresh);
        let fresh = Variable { number: position + 1, name: "i".into() };
        let variable = written.clone().filter(|_| !is_fresh).unwrap_or(fresh);
        let (mut own, at) = (Stage::from(variable.clone()), self.constraints.unknown(self.depth));
        let outer = self.renaming.clone();
        self.renaming.stages.splice(..0, written.iter().map(|it| (it.clone(), own.clone())));
        self.depth += 1;
        if is_fresh {
            self.constraints.confine(variable.clone(), self.depth);
        }
        let ty = apply(&self.renaming, ty);
        let Form::Arrow(from, to) = ty.form() else { return Err(misfit) };
        let Form::Data(name, _, parameters) = from.form() else { return Err(misfit) };
        if is_fresh && parameters.iter().any(|ty| ty.has_stage(&variable))
            || !is_positive(&variable, to) && !self.has(Slip::NoPositivity)
        {
            return Err(misfit);
        }
        let [call, body, result] = match binding.annotation {
            Some(_) => [&own, &own.plus(1), &at].map(|stage| at_stage(to, &variable, stage)),
            None => self.linked(to, &variable, &at),
        };
        if binding.annotation.is_some() && written.is_none() && self.has(Slip::InfinityBelowItself)
        {
            own = Stage::INFINITY;
        }
        let function = |stage, to| Type::arrow(Type::data(name, stage, parameters.clone()), to);
        let call = function(own.plus(self.has(Slip::CallAtSameStage).into()), call);
        self.under(&call, &binding.body, position, &function(own.plus(1), body))?;
        (self.renaming, self.depth) = (outer, self.depth - 1);
        Ok(function(at, result))
    }

    /// `θ` and `θ[i := î]`, to go with a guess at `θ[i := s]`.
    fn linked(&mut self, result: &Type, own: &Variable, at: &Stage) -> [Type; 3] {
        let mut bodies = Vec::new();
        let call = result.map_stages(|result, positive| {
            let [call, body] = [(); 2].map(|()| self.constraints.unknown(self.depth));
            bodies.push(if positive { body.clone() } else { result.clone() });
            if !positive {
                return result;
            }
            self.constraints.link(Link {
                own: own.clone(),
                at: at.clone(),
                call: call.clone(),
                body,
                result,
            });
            call
        });
        let mut bodies = bodies.into_iter();
        [call, result.map_stages(|stage, _| bodies.next().unwrap_or(stage)), result.clone()]
    }
}
