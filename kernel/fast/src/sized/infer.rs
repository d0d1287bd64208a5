//! A bidirectional pass that gives every subterm a type with unknown stages, and states the inequalities.
//!
//! Precondition throughout: the term has shapes, so its names are bound and its functions have arrow types.

use super::shapes::{Cell, Shape, run};
use super::types::{Entry, Handle, Instance, Parameters, Store};
use crate::algebraic::solver::{Origin, Size};
use lemmafuzz_syntax::sized::{
    Binding, Constructor, Failure, Form, Kind, Problem, Scope, Stage, Term, Type, Variable,
};
use lemmafuzz_syntax::{Name, OutOfFuel, deep};
use rustc_hash::FxHashSet;

/// A choice of the certificate, before its unknowns are solved.
pub(super) enum Note<'a> {
    Nothing,
    Instance(Box<Instance<'a>>),
    Domain(Handle),
    Constructor(Size, Parameters),
    Case(Size, Handle),
    Recursion(Handle, Size),
}

pub(super) struct Inference<'a> {
    pub scope: &'a Scope,
    pub store: Store<'a>,
    /// One for each position visited.
    pub notes: Vec<Note<'a>>,
    /// The type of each bound variable, and whether a `letrec` binds it.
    pub locals: Vec<(Handle, bool)>,
}

/// The parameters of the domain in (rec), and `θ`, `θ[i := î]` and `θ[i := s]`.
type Recursion = (Parameters, [Handle; 3]);

impl<'a> Inference<'a> {
    fn enter(&mut self) -> (usize, Shape) {
        self.notes.push(Note::Nothing);
        (self.notes.len() - 1, self.store.shapes.of_position[self.notes.len() - 1])
    }

    pub fn check(&mut self, term: &'a Term, expected: Handle) -> Result<(), Failure> {
        let position = self.notes.len();
        deep(|| match (term.kind(), self.store.entries[expected.0]) {
            (Kind::Lam(_, body), Entry::Arrow(from, to)) => {
                self.notes.push(Note::Domain(from));
                self.locals.push((from, false));
                self.check(body, to).map(|()| self.locals.truncate(self.locals.len() - 1))
            }
            (Kind::Case(scrutinee, branches), _) => self.case(scrutinee, branches, expected),
            _ => {
                let found = self.infer(term)?;
                Ok(self.store.subtype(found, expected, Origin { position, is_call: false })?)
            }
        })
    }

    pub fn infer(&mut self, term: &'a Term) -> Result<Handle, Failure> {
        if let Kind::Case(scrutinee, branches) = term.kind() {
            let result = self.store.decorate(self.store.shapes.of_position[self.notes.len()])?;
            return deep(|| self.case(scrutinee, branches, result)).map(|()| result);
        }
        let (position, shape) = self.enter();
        deep(|| match (term.kind(), self.store.shapes.find(shape).1) {
            (Kind::Var(index), _) => self.variable(*index as usize, position, shape),
            (Kind::Con(constructor), _) => self.constructor(constructor, position, shape),
            (Kind::Lam(_, body), Cell::Arrow(from, _)) => {
                let from = self.store.decorate(from)?;
                self.notes[position] = Note::Domain(from);
                self.locals.push((from, false));
                let to = self.infer(body)?;
                self.locals.pop();
                Ok(self.store.push(Entry::Arrow(from, to))?)
            }
            (Kind::App(function, argument), _) => {
                let function = self.infer(function)?;
                let Entry::Arrow(from, to) = self.store.entries[function.0] else {
                    return Err(Problem::Rule("app").at(position));
                };
                self.check(argument, from).map(|()| to)
            }
            (Kind::Rec(_, bindings), Cell::Arrow(from, to)) => {
                self.recursion(&bindings[0], position, from, to)
            }
            _ => Err(Problem::Rule("abs").at(position)),
        })
    }

    fn variable(&mut self, index: usize, position: usize, shape: Shape) -> Result<Handle, Failure> {
        let Some(&(ty, is_recursive)) = self.locals.iter().rev().nth(index) else {
            let declared = self.scope.lookup(index - self.locals.len());
            let declared = declared.ok_or_else(|| Problem::Unbound.at(position))?;
            let stages = declared.generic_stages.iter().map(|it| (it, self.store.unknown()));
            let mut instance = Instance { stages: stages.collect(), ..Instance::default() };
            let mut generic = FxHashSet::from_iter(&declared.generic_types);
            self.match_generic(&mut generic, &declared.ty, shape, &mut instance)?;
            let ty = self.store.import(&declared.ty, &instance, false)?;
            if !instance.types.is_empty() || !instance.stages.is_empty() {
                self.notes[position] = Note::Instance(Box::new(instance));
            }
            return Ok(ty);
        };
        // Each use of a recursive function gets a stage of its own, so that a failure can name it.
        if is_recursive
            && let Entry::Arrow(from, to) = self.store.entries[ty.0]
            && let Entry::Data(name, own, parameters) = self.store.entries[from.0]
        {
            let argument = self.store.unknown();
            self.store.graph.below(argument, own, Origin { position, is_call: true });
            let from = self.store.push(Entry::Data(name, argument, parameters))?;
            return Ok(self.store.push(Entry::Arrow(from, to))?);
        }
        Ok(ty)
    }

    /// Reads the instances of the type variables that are left off the shape at which it is used.
    fn match_generic(
        &mut self,
        left: &mut FxHashSet<&'a Variable>,
        ty: &'a Type,
        shape: Shape,
        instance: &mut Instance<'a>,
    ) -> Result<(), OutOfFuel> {
        if left.is_empty() {
            return Ok(());
        }
        deep(|| match (ty.form(), self.store.shapes.find(shape).1) {
            (Form::Var(variable), _) if left.remove(variable) => {
                self.store.decorate(shape).map(|ty| _ = instance.types.insert(variable, ty))
            }
            (Form::Arrow(a, b), Cell::Arrow(from, to)) => {
                self.match_generic(left, a, from, instance)?;
                self.match_generic(left, b, to, instance)
            }
            (Form::Data(_, _, types), Cell::Data(_, first, count)) => {
                (types.iter().zip(run(first, count)))
                    .try_for_each(|(ty, shape)| self.match_generic(left, ty, shape, instance))
            }
            _ => Ok(()),
        })
    }

    /// `Dom → result`, for a constructor at a stage and some parameters.
    fn fields(
        &mut self,
        constructor: &Constructor,
        (stage, parameters): (Size, Parameters),
        result: Handle,
        position: usize,
    ) -> Result<Handle, Failure> {
        let declared = self.scope.signature.variant(&constructor.name);
        let (datatype, variant) = declared.ok_or_else(|| Problem::Unbound.at(position))?;
        let types =
            datatype.parameters.iter().zip(self.store.parameters(parameters).iter().copied());
        let own = Some((&datatype.name, stage));
        let instance = Instance { types: types.collect(), own, ..Instance::default() };
        Ok(variant.fields.iter().try_rfold(result, |result, field| {
            let field = self.store.import(field, &instance, false)?;
            self.store.push(Entry::Arrow(field, result))
        })?)
    }

    fn constructor(
        &mut self,
        constructor: &Constructor,
        position: usize,
        mut shape: Shape,
    ) -> Result<Handle, Failure> {
        while let Cell::Arrow(_, to) = self.store.shapes.find(shape).1 {
            shape = to;
        }
        let Cell::Data(name, first, count) = self.store.shapes.find(shape).1 else {
            return Err(Problem::Rule("cons").at(position));
        };
        let (stage, parameters) =
            (self.store.unknown(), self.store.collect(run(first, count), Store::decorate)?);
        self.notes[position] = Note::Constructor(stage, parameters);
        let result = self.store.push(Entry::Data(name, stage.plus(1), parameters))?;
        self.fields(constructor, (stage, parameters), result, position)
    }

    fn case(
        &mut self,
        scrutinee: &'a Term,
        branches: &'a [(Constructor, Term)],
        result: Handle,
    ) -> Result<(), Failure> {
        let (position, stage) = (self.notes.len(), self.store.unknown());
        self.notes.push(Note::Case(stage, result));
        let analysed = self.infer(scrutinee)?;
        let Entry::Data(_, outer, parameters) = self.store.entries[analysed.0] else {
            return Err(Problem::Rule("case").at(position));
        };
        self.store.graph.below(
            outer,
            stage.plus(1),
            Origin { position: position + 1, is_call: false },
        );
        branches.iter().try_for_each(|(constructor, branch)| {
            let function = self.fields(constructor, (stage, parameters), result, position)?;
            self.check(branch, function)
        })
    }

    fn recursion(
        &mut self,
        binding: &'a Binding,
        position: usize,
        from: Shape,
        to: Shape,
    ) -> Result<Handle, Failure> {
        let Cell::Data(name, first, count) = self.store.shapes.find(from).1 else {
            let reason = "the first argument of a `letrec` must be of a datatype";
            return Err(Problem::Recursion(reason).at(position));
        };
        let (at, mut own) = (self.store.unknown(), Size::INFINITY);
        let written = binding.annotation.as_ref().map(split).transpose();
        let written = written.map_err(|reason| Problem::Recursion(reason).at(position))?;
        let variable = written.and_then(|(variable, ..)| variable);
        if self.store.has_stages {
            own = self.store.graph.variable(self.store.depth + 1);
            let name = variable.map_or(Name::fixed("i"), |it| it.name.clone());
            self.store.names.insert(own.node, Variable { number: position + 1, name });
        }
        let stages = [own, own.plus(1), at];
        let (parameters, results) = match written {
            Some(written) => self.annotated(written, stages)?,
            None => (
                self.store.collect(run(first, count), Store::decorate)?,
                self.unannotated(to, own, at)?,
            ),
        };
        let mut function = |index: usize| {
            let from = self.store.push(Entry::Data(name, stages[index], parameters))?;
            self.store.push(Entry::Arrow(from, results[index]))
        };
        let (call, body, result) = (function(0)?, function(1)?, function(2)?);
        self.notes[position] = Note::Recursion(call, at);
        let hidden = variable.map(|it| (it, self.store.bound.insert(it, own)));
        self.locals.push((call, true));
        self.store.depth += 1;
        self.check(&binding.body, body)?;
        self.store.depth -= 1;
        self.locals.pop();
        match hidden {
            Some((variable, Some(outer))) => self.store.bound.insert(variable, outer),
            Some((variable, None)) => self.store.bound.remove(variable),
            None => None,
        };
        Ok(result)
    }

    fn annotated(
        &mut self,
        written: Written<'a>,
        stages: [Size; 3],
    ) -> Result<Recursion, OutOfFuel> {
        let (variable, parameters, result) = written;
        let mut at = |stage: Size| {
            let stages = variable.map(|variable| (variable, stage)).into_iter().collect();
            self.store.import(result, &Instance { stages, ..Instance::default() }, true)
        };
        let results = [at(stages[0])?, at(stages[1])?, at(stages[2])?];
        let import = |store: &mut Store<'a>, ty| store.import(ty, &Instance::default(), true);
        Ok((self.store.collect(parameters.iter(), import)?, results))
    }

    /// Each positive position may follow the argument's stage. A negative one is the same in all three types.
    fn unannotated(&mut self, shape: Shape, own: Size, at: Size) -> Result<[Handle; 3], OutOfFuel> {
        if self.store.shares(shape) {
            return Ok([self.store.decorate(shape)?; 3]);
        }
        let mut triples = Vec::new();
        let call = self.store.decorate_with(shape, true, &mut |store, positive| {
            let is_linked = positive && store.has_stages;
            triples.push(if is_linked { store.graph.link(own, at) } else { [store.unknown(); 3] });
            triples[triples.len() - 1][0]
        })?;
        let mut copy = |index: usize| {
            let mut stages = triples.iter().map(|triple| triple[index]);
            self.store
                .decorate_with(shape, true, &mut |_, _| stages.next().unwrap_or(Size::INFINITY))
        };
        Ok([call, copy(1)?, copy(2)?])
    }
}

/// `i`, `τ⃗` and `θ` in an annotation `dⁱ τ⃗ → θ`. Where the domain is at ∞, `i` occurs nowhere else.
type Written<'a> = (Option<&'a Variable>, &'a [Type], &'a Type);

fn split(annotation: &Type) -> Result<Written<'_>, &'static str> {
    let form = "the type of a `letrec` must start with a datatype at a stage without hats, as in `Nat^i → …`";
    let Form::Arrow(from, result) = annotation.form() else { return Err(form) };
    let Form::Data(_, Stage { base, hats: 0 }, parameters) = from.form() else { return Err(form) };
    match base {
        Some(own) if parameters.iter().any(|ty| ty.has_stage(own)) => {
            Err("the stage of a `letrec` must not occur in the parameters of its datatype")
        }
        Some(own) if occurs_negatively(own, result, true) => {
            Err("the stage of a `letrec` must not occur negatively in its result type")
        }
        _ => Ok((base.as_ref(), parameters, result)),
    }
}

fn occurs_negatively(variable: &Variable, ty: &Type, positive: bool) -> bool {
    deep(|| match ty.form() {
        Form::Var(_) => false,
        Form::Arrow(from, to) => {
            occurs_negatively(variable, from, !positive)
                || occurs_negatively(variable, to, positive)
        }
        Form::Data(_, stage, parameters) => {
            !positive && stage.has(variable)
                || parameters.iter().any(|ty| occurs_negatively(variable, ty, positive))
        }
    })
}
