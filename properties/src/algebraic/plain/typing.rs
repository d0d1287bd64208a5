//! The typing rules, as inequalities between types.

use super::solver::{Instances, Overloaded, Place, Solver, Ty};
use super::{Kernel, Mistake, Recursion};
use lemmafuzz_reference::algebraic::stages::{apply, at_stage, is_positive};
use lemmafuzz_syntax::algebraic::{
    Binding, Failure, Form, Kind, Problem, Stage, Substitution, Term, Type, Variable,
};
use lemmafuzz_syntax::{Fuel, deep};
use std::cell::RefCell;

impl Kernel<'_> {
    /// Decides `context ⊢ term : ty`, or without a type, whether the term has one.
    pub fn check(
        &self,
        context: &[&Type],
        term: &Term,
        ty: Option<&Type>,
        fuel: Fuel,
    ) -> Result<(), Failure> {
        // A set of datatypes has only so many bits.
        if self.above.len() < self.datatypes.len() {
            return Err(Failure::out_of_fuel());
        }
        let fuel = RefCell::new(fuel);
        let mut solver = Solver::new(self, &fuel);
        let context = context.iter().map(|ty| solver.written(ty)).collect();
        let (overloaded, renaming, depth, position) = Default::default();
        let mut typing =
            Typing { kernel: self, solver, context, overloaded, renaming, depth, position };
        let found = typing.infer(term)?;
        if let Some(claimed) = ty.map(|ty| typing.solver.written(ty)) {
            typing.solver.below(found, claimed)?;
        }
        typing.solver.solve(&mut typing.overloaded)
    }

    /// The generic types of a constant; of a `case`, as a function of its scrutinee and its branches; and of a `letrec`
    /// whose argument is data.
    fn readings(&self, term: &Term) -> Vec<Type> {
        let stage = Stage::from(Variable::from("i"));
        let result = |number| Type::from(Form::Var(Variable { number, name: "result".into() }));
        let at =
            |it: usize, stage| Type::data(&self.datatypes[it].name, stage, self.parameters(it));
        let data = |datatype| at(datatype, stage.plus(1));
        let over = |datatype, constructor, result| {
            let variant = self.variant(datatype, constructor)?;
            Some(Type::arrows(
                &self.fields(datatype, variant, &stage, &self.parameters(datatype)),
                result,
            ))
        };
        let (all, is_valid) = (0..self.datatypes.len(), |it: &usize| !self.invalid.contains(it));
        match term.kind() {
            Kind::Con(symbol) if symbol.is_function() => {
                let types =
                    self.functions.iter().filter(|it| *it.0 == symbol.name).flat_map(|it| it.1);
                types
                    .take(if self.has(Mistake::FirstTypeOnly) { 1 } else { usize::MAX })
                    .cloned()
                    .collect()
            }
            Kind::Con(constructor) => all
                .filter(is_valid)
                .filter_map(|it| over(it, &constructor.name, data(it)))
                .collect(),
            Kind::Case(_, branches) => {
                let eliminator = |datatype| {
                    let each = branches.iter().zip(2..);
                    let each = each.map(|(it, spare)| {
                        over(datatype, &it.0.name, result(1)).unwrap_or(result(spare))
                    });
                    Type::arrow(data(datatype), Type::arrows(&Vec::from_iter(each), result(1)))
                };
                self.analysed(branches).filter(is_valid).map(eliminator).collect()
            }
            _ => all.map(|datatype| Type::arrow(at(datatype, stage.clone()), result(1))).collect(),
        }
    }
}

struct Typing<'a> {
    kernel: &'a Kernel<'a>,
    solver: Solver<'a>,
    context: Vec<Ty>,
    overloaded: Vec<Overloaded>,
    /// What the stage variables of the annotations around stand for, innermost first.
    renaming: Substitution,
    /// How many `letrec`s stand around the term.
    depth: usize,
    /// The position of the next term.
    position: usize,
}

impl Typing<'_> {
    fn infer(&mut self, term: &Term) -> Result<Ty, Failure> {
        let position = self.position;
        self.position += 1;
        deep(|| match term.kind() {
            Kind::Var(index) => self
                .context
                .iter()
                .nth_back(*index as usize)
                .copied()
                .ok_or_else(|| Problem::Unbound.at(position)),
            Kind::Lam(_, body) => {
                let from = self.solver.unknown(self.depth);
                self.context.push(from);
                let to = self.infer(body)?;
                self.context.pop();
                Ok(self.solver.arrow(from, to))
            }
            Kind::App(function, argument) => {
                let [from, to] = [(); 2].map(|()| self.solver.unknown(self.depth));
                let arrow = self.solver.arrow(from, to);
                self.check(function, arrow)?;
                self.check(argument, from).map(|()| to)
            }
            Kind::Con(_) | Kind::Case(..) => {
                let arguments =
                    term.children().map(|it| self.infer(it.0)).collect::<Result<_, _>>()?;
                let result = self.solver.unknown(self.depth);
                self.overload(term, arguments, result).map(|()| result)
            }
            Kind::Rec(chosen, bindings) => {
                self.recursion(term, bindings, position).map(|all| all[*chosen])
            }
        })
    }

    fn check(&mut self, term: &Term, expected: Ty) -> Result<(), Failure> {
        let found = self.infer(term)?;
        self.solver.below(found, expected)
    }

    fn overload(&mut self, term: &Term, arguments: Vec<Ty>, result: Ty) -> Result<(), Failure> {
        let node =
            Overloaded { readings: self.kernel.readings(term), arguments, result, failures: 0 };
        match &node.readings[..] {
            [] => return Err(Problem::NoDatatype.at(0)),
            [only] => self.solver.choose(&node, only)?,
            _ => self.overloaded.push(node),
        }
        Ok(())
    }

    /// The type of each function outside the `letrec`.
    fn recursion(
        &mut self,
        term: &Term,
        bindings: &[Binding],
        position: usize,
    ) -> Result<Vec<Ty>, Failure> {
        let (kernel, misfit) = (self.kernel, || Problem::Rule("rec").at(position));
        let (outer, at) = (self.renaming.clone(), self.solver.unknown_stage(self.depth));
        let own = Variable { number: position + 1, name: "i".into() };
        self.depth += 1;
        if !kernel.has(Mistake::StageNotFresh) {
            self.solver.stages.confine(own.clone(), self.depth);
        }
        let mut functions = Vec::new();
        for Binding { annotation, .. } in bindings {
            let types = match (kernel.recursion, annotation) {
                (Recursion::Absent, _) => return Err(misfit()),
                (Recursion::Staged, Some(ty)) => self
                    .annotated(ty, &own, &at)
                    .ok_or_else(misfit)?
                    .map(|ty| self.solver.written(&ty)),
                (Recursion::Staged, None) => {
                    let types =
                        [self.depth, self.depth, self.depth - 1].map(|it| self.solver.unknown(it));
                    self.solver.relate(Instances {
                        types,
                        stages: (own.clone(), at.clone()),
                        place: Place::Whole,
                    });
                    types
                }
                (_, Some(ty)) => [self.solver.written(ty); 3],
                (_, None) => [self.solver.unknown(self.depth); 3],
            };
            match kernel.recursion {
                Recursion::Staged if annotation.is_some() => {}
                Recursion::Staged | Recursion::GuardedOnData => {
                    self.overload(term, Vec::new(), types[0])?
                }
                _ => {}
            }
            functions.push(types);
        }
        if matches!(kernel.recursion, Recursion::Guarded | Recursion::GuardedOnData)
            && !kernel.is_guarded(bindings)
        {
            return Err(Problem::Unguarded.at(position));
        }
        self.context.extend(functions.iter().map(|&[call, ..]| call));
        bindings
            .iter()
            .zip(&functions)
            .try_for_each(|(it, &[_, body, _])| self.check(&it.body, body))?;
        self.context.truncate(self.context.len() - bindings.len());
        self.renaming = outer;
        self.depth -= 1;
        Ok(functions.iter().map(|&[.., result]| result).collect())
    }

    /// The types for calls, for the body and for the result that an annotation gives, if it meets the side conditions.
    /// It binds the annotation's stage variable.
    fn annotated(&mut self, ty: &Type, fresh: &Variable, at: &Stage) -> Option<[Type; 3]> {
        let kernel = self.kernel;
        let Form::Arrow(from, _) = ty.form() else { return None };
        let Form::Data(_, Stage { base: written, hats: 0 }, _) = from.form() else { return None };
        let is_fresh = !kernel.has(Mistake::StageNotFresh);
        let variable = written.as_ref().filter(|_| !is_fresh).unwrap_or(fresh);
        let own = Stage::from(variable.clone());
        self.renaming.stages.splice(..0, written.iter().map(|it| (it.clone(), own.clone())));
        let ty = apply(&self.renaming, ty);
        let Form::Arrow(from, to) = ty.form() else { return None };
        let Form::Data(name, _, parameters) = from.form() else { return None };
        if is_fresh && parameters.iter().any(|ty| ty.has_stage(variable))
            || !is_positive(variable, to) && !kernel.has(Mistake::NoPositivity)
        {
            return None;
        }
        let is_infinite = written.is_none() && kernel.has(Mistake::InfinityBelowItself);
        let argument = if is_infinite { &Stage::INFINITY } else { &own };
        let callable = argument.plus(kernel.has(Mistake::CallAtSameStage).into());
        let stages =
            [(callable, own.clone()), (argument.plus(1), own.plus(1)), (at.clone(), at.clone())];
        Some(stages.map(|(argument, result)| {
            Type::arrow(
                Type::data(name, argument, parameters.clone()),
                at_stage(to, variable, &result),
            )
        }))
    }
}
