//! The second half of the search: an unknown for every stage, and an inequality for every use of (sub).

use super::datatypes::domain;
use crate::algebraic::constraints::Constraints;

use super::shapes::Shapes;
use crate::algebraic::stages::{apply, at_stage, is_positive};
use lemmafuzz_syntax::sized::{
    Binding, Certificate, Choice, Declaration, Failure, Form, Kind, Problem, Scope, Stage,
    Substitution, System, Term, Type, Variable,
};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};
use rustc_hash::FxHashSet;

/// A typing of the term at this type, or at some type, in which each `letrec` has the type that it is annotated with.
///
/// The search is complete: a rejection means that there is none. It leaves the guard and the declarations to the rules.
pub(super) fn search(
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    mut fuel: Fuel,
) -> Result<Certificate, Failure> {
    let shapes = Shapes::infer(scope, term, ty, &mut fuel)?;
    let (constraints, choices, locals, bound) = Default::default();
    let mut search = Search { scope, shapes, constraints, choices, locals, bound, fuel };
    let found = search.infer(term)?;
    if let Some(ty) = ty {
        search.subtype(&found, ty, 0)?;
    }
    let Search { constraints, choices, mut fuel, .. } = search;
    let mut solution = constraints.solve(&mut fuel)?;
    // With no type claimed, one whose result is finite says more.
    if let (None, Form::Data(_, stage, _)) = (ty, found.uncurried().1.form())
        && let Some(base) = scope.fresh("ijk").next()
    {
        let mut share = Fuel::new(fuel.left() / 4);
        solution = constraints.solve_finite(stage, &base, &mut share).unwrap_or(solution);
    }
    let solved = |ty: &Type| ty.map_stages(|stage, _| solution.of(&stage));
    let choices = choices.into_iter().map(|choice| match choice {
        Choice::Instance(Substitution { types, stages }) => Choice::Instance(Substitution {
            types: types.into_iter().map(|(it, ty)| (it, solved(&ty))).collect(),
            stages: stages.into_iter().map(|(it, stage)| (it, solution.of(&stage))).collect(),
        }),
        Choice::Domain(ty) => Choice::Domain(solved(&ty)),
        Choice::Constructor(stage, types) => {
            Choice::Constructor(solution.of(&stage), types.iter().map(solved).collect())
        }
        Choice::Case(stage, ty) => Choice::Case(solution.of(&stage), solved(&ty)),
        Choice::Recursion(ty, stage) => Choice::Recursion(solved(&ty), solution.of(&stage)),
        other => other,
    });
    let ty = ty.cloned().unwrap_or_else(|| solved(&found));
    Ok(Certificate { choices: choices.collect(), ty })
}

struct Search<'a> {
    scope: &'a Scope,
    shapes: Shapes,
    constraints: Constraints,
    choices: Vec<Choice>,
    locals: Vec<Type>,
    /// For each `letrec` around the current subterm: the variable in its annotation, and the fresh one.
    bound: Vec<(Option<Variable>, Variable)>,
    fuel: Fuel,
}

impl Search<'_> {
    fn unknown(&mut self) -> Stage {
        match self.scope.system {
            System::Hat => self.constraints.unknown(self.bound.len()),
            System::Guard => Stage::INFINITY,
        }
    }

    fn decorate(&mut self, shape: &Type) -> Type {
        shape.map_stages(|_, _| self.unknown())
    }

    /// Precondition: the types have one shape.
    fn subtype(&mut self, lower: &Type, upper: &Type, position: usize) -> Result<(), OutOfFuel> {
        self.fuel.spend(4)?;
        deep(|| match (lower.form(), upper.form()) {
            (Form::Arrow(from, to), Form::Arrow(upper_from, upper_to)) => {
                self.subtype(upper_from, from, position)?;
                self.subtype(to, upper_to, position)
            }
            (Form::Data(_, s, lower), Form::Data(_, r, upper)) => {
                self.constraints.below(s, r, position);
                lower.iter().zip(upper).try_for_each(|(one, two)| self.subtype(one, two, position))
            }
            _ => Ok(()),
        })
    }

    fn check(&mut self, term: &Term, ty: &Type) -> Result<(), Failure> {
        let (position, found) = (self.choices.len(), self.infer(term)?);
        Ok(self.subtype(&found, ty, position)?)
    }

    fn infer(&mut self, term: &Term) -> Result<Type, Failure> {
        let position = self.choices.len();
        self.choices.push(Choice::Nothing);
        let (choice, ty) = deep(|| self.choose(term, position))?;
        self.choices[position] = choice;
        Ok(ty)
    }

    /// Precondition: the term has a shape, which is why its variables are bound and its functions have arrow types.
    fn choose(&mut self, term: &Term, position: usize) -> Result<(Choice, Type), Failure> {
        let (scope, misfit) = (self.scope, |rule| Problem::Rule(rule).at(position));
        match term.kind() {
            Kind::Var(index) => match self.locals.iter().rev().nth(*index as usize) {
                Some(local) => Ok((Choice::Nothing, local.clone())),
                None => {
                    let declared = scope.lookup(*index as usize - self.locals.len());
                    self.instance(declared.ok_or_else(|| misfit("var"))?, position)
                }
            },
            Kind::Con(constructor) => {
                let declared = scope.signature.variant(&constructor.name);
                let shape = self.shapes.at(position, &mut self.fuel)?;
                let (Some((datatype, variant)), Form::Data(name, _, shapes)) =
                    (declared, shape.uncurried().1.form())
                else {
                    return Err(misfit("cons"));
                };
                let parameters = Vec::from_iter(shapes.iter().map(|shape| self.decorate(shape)));
                let stage = self.unknown();
                let result = Type::data(name, stage.plus(1), parameters.clone());
                let ty = Type::arrows(&domain(datatype, variant, &stage, &parameters), result);
                Ok((Choice::Constructor(stage, parameters), ty))
            }
            Kind::Lam(_, body) => {
                let shape = self.shapes.domain_at(position, &mut self.fuel)?;
                let from = self.decorate(&shape);
                self.locals.push(from.clone());
                let to = self.infer(body)?;
                self.locals.pop();
                Ok((Choice::Domain(from.clone()), Type::arrow(from, to)))
            }
            Kind::App(function, argument) => {
                let function = self.infer(function)?;
                let Form::Arrow(from, to) = function.form() else { return Err(misfit("app")) };
                self.check(argument, from).map(|()| (Choice::Nothing, to.clone()))
            }
            Kind::Case(scrutinee, branches) => {
                let (found, stage) = (self.infer(scrutinee)?, self.unknown());
                let Form::Data(_, outer, parameters) = found.form() else {
                    return Err(misfit("case"));
                };
                self.constraints.below(outer, &stage.plus(1), position + 1);
                let shape = self.shapes.at(position, &mut self.fuel)?;
                let result = self.decorate(&shape);
                for (constructor, branch) in branches {
                    let declared = scope.signature.variant(&constructor.name);
                    let (datatype, variant) = declared.ok_or_else(|| misfit("case"))?;
                    let fields = domain(datatype, variant, &stage, parameters);
                    self.check(branch, &Type::arrows(&fields, result.clone()))?;
                }
                Ok((Choice::Case(stage, result.clone()), result))
            }
            Kind::Rec(_, bindings) => self.recursion(&bindings[0], position),
        }
    }

    fn instance(
        &mut self,
        declared: &Declaration,
        position: usize,
    ) -> Result<(Choice, Type), Failure> {
        let (mut instance, shape) =
            (Substitution::default(), self.shapes.at(position, &mut self.fuel)?);
        let (mut pending, mut left) =
            (vec![(&declared.ty, &shape)], FxHashSet::from_iter(&declared.generic_types));
        while let Some((ty, shape)) = pending.pop() {
            match (ty.form(), shape.form()) {
                (Form::Var(variable), _) if left.remove(variable) => {
                    instance.types.push((variable.clone(), self.decorate(shape)));
                }
                (Form::Arrow(a, b), Form::Arrow(c, d)) => pending.extend([(a, c), (b, d)]),
                (Form::Data(_, _, one), Form::Data(_, _, two)) => {
                    pending.extend(one.iter().zip(two))
                }
                _ => {}
            }
        }
        instance
            .stages
            .extend(declared.generic_stages.iter().map(|it| (it.clone(), self.unknown())));
        let ty = apply(&instance, &declared.ty);
        Ok((Choice::Instance(instance), ty))
    }

    fn recursion(&mut self, binding: &Binding, position: usize) -> Result<(Choice, Type), Failure> {
        let (shape, misfit) = (self.shapes.at(position, &mut self.fuel)?, Problem::Rule("rec"));
        let Form::Arrow(from, to) = binding.annotation.as_ref().unwrap_or(&shape).form() else {
            return Err(misfit.at(position));
        };
        let Form::Data(name, written @ Stage { hats: 0, .. }, parameters) = from.form() else {
            return Err(misfit.at(position));
        };
        // Three copies of the type, and what ties them together.
        self.fuel.spend(32 * shape.size() as u64)?;
        let own = Variable { number: position + 1, name: "i".into() };
        let (stage, at, depth) = (Stage::from(own.clone()), self.unknown(), self.bound.len() + 1);
        self.constraints.confine(own.clone(), depth);
        let (parameters, results) = if self.scope.system == System::Guard {
            (parameters.clone(), [to.clone(), to.clone(), to.clone()])
        } else if binding.annotation.is_some() {
            self.fuel.spend((from.size() + to.size()) as u64 * self.bound.len() as u64 / 16)?;
            let rename = |ty: &Type| {
                ty.map_stages(|old, _| {
                    let binders = self.bound.iter().map(|(written, own)| (written, own));
                    let mut binders = binders.chain([(&written.base, &own)]).rev();
                    let binder = binders.find(|it| old.base.is_some() && *it.0 == old.base);
                    binder.map(|(_, own)| Stage::from(own.clone()).plus(old.hats)).unwrap_or(old)
                })
            };
            let (parameters, to) = (Vec::from_iter(parameters.iter().map(rename)), rename(to));
            if parameters.iter().any(|ty| ty.has_stage(&own)) || !is_positive(&own, &to) {
                return Err(misfit.at(position));
            }
            (parameters, [&stage, &stage.plus(1), &at].map(|stage| at_stage(&to, &own, stage)))
        } else {
            let parameters = parameters.iter().map(|shape| self.decorate(shape)).collect();
            (parameters, self.constraints.results(to, (&own, &at), self.bound.len()))
        };
        let stages = match self.scope.system {
            System::Hat => [stage.clone(), stage.plus(1), at.clone()],
            System::Guard => [Stage::INFINITY; 3],
        };
        let [call, body, result] = [0, 1, 2].map(|index| {
            let from = Type::data(name, stages[index].clone(), parameters.clone());
            Type::arrow(from, results[index].clone())
        });
        self.bound.push((written.base.clone(), own));
        self.locals.push(call.clone());
        self.check(&binding.body, &body)?;
        self.bound.pop();
        self.locals.pop();
        Ok((Choice::Recursion(call, at), result))
    }
}
