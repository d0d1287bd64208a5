//! The first half of the search: types without stages, by unification.
//!
//! Subtyping never changes a shape, so every derivation has an instance of the shapes found here.

use super::datatypes::domain;
use crate::algebraic::stages::apply;
use lemmafuzz_syntax::sized::{
    Datatype, Failure, Form, Kind, Problem, Scope, Stage, Substitution, Term, Type, Variable,
    Variant,
};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel, deep};
use rustc_hash::FxHashSet;

/// The most general shape of the subterm at each position.
pub struct Shapes {
    of_position: Vec<Type>,
    /// What each unknown stands for. The unknown with index `n` is the type variable with number `n + 1`.
    solved: Vec<Option<Type>>,
}

impl Shapes {
    /// Finds the shapes. It looks at no stage, no guard and no condition on declarations.
    pub fn infer(
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
        fuel: &mut Fuel,
    ) -> Result<Shapes, Failure> {
        fuel.spend(32 * term.size() as u64)?;
        let shapes = Shapes { of_position: Vec::new(), solved: Vec::new() };
        let mut walk = Walk { shapes, scope, locals: Vec::new(), domains: Vec::new(), fuel };
        let expected = ty.cloned().unwrap_or_else(|| walk.unknown());
        walk.check(term, &expected)?;
        // A `letrec` whose argument nothing constrains recurses on some datatype, and any will do.
        for domain in std::mem::take(&mut walk.domains) {
            if let Some(datatype) = scope.signature.datatypes().first() {
                let any = Type::data(&datatype.name, Stage::INFINITY, walk.parameters(datatype));
                if matches!(walk.shapes.head(&domain, walk.fuel)?.form(), Form::Var(_)) {
                    walk.unify(&domain, &any)?;
                }
            }
        }
        let mut shapes = walk.shapes;
        // What is still unknown may be anything, and is given a name that the claim does not fix.
        let open = shapes.solved.iter_mut().filter(|solved| solved.is_none());
        for (solved, variable) in open.zip(scope.fresh("abc")) {
            *solved = Some(Form::Var(variable).into());
        }
        Ok(shapes)
    }

    /// The shape at a position, with every stage ∞.
    pub fn at(&self, position: usize, fuel: &mut Fuel) -> Result<Type, OutOfFuel> {
        self.resolve(&self.of_position[position], fuel)
    }

    /// The shape of the variable that the `λ` at a position binds.
    pub fn domain_at(&self, position: usize, fuel: &mut Fuel) -> Result<Type, OutOfFuel> {
        match self.head(&self.of_position[position], fuel)?.form() {
            Form::Arrow(domain, _) => self.resolve(domain, fuel),
            _ => unreachable!("the shape of a λ is an arrow"),
        }
    }

    fn head<'a>(&'a self, mut ty: &'a Type, fuel: &mut Fuel) -> Result<&'a Type, OutOfFuel> {
        let mut steps = 0;
        while let Form::Var(Variable { number: number @ 1.., .. }) = ty.form()
            && let Some(solution) = &self.solved[number - 1]
        {
            (ty, steps) = (solution, steps + 1);
        }
        fuel.spend(steps / 8).map(|()| ty)
    }

    fn resolve(&self, ty: &Type, fuel: &mut Fuel) -> Result<Type, OutOfFuel> {
        fuel.spend(4)?;
        let ty = self.head(ty, fuel)?;
        deep(|| match ty.form() {
            Form::Var(_) => Ok(ty.clone()),
            Form::Arrow(from, to) => {
                Ok(Type::arrow(self.resolve(from, fuel)?, self.resolve(to, fuel)?))
            }
            Form::Data(name, _, parameters) => {
                let parameters = parameters.iter().map(|ty| self.resolve(ty, fuel));
                Ok(Type::data(name, Stage::INFINITY, parameters.collect::<Result<_, _>>()?))
            }
        })
    }
}

struct Walk<'a> {
    shapes: Shapes,
    scope: &'a Scope,
    locals: Vec<Type>,
    /// The domain of each `letrec`.
    domains: Vec<Type>,
    fuel: &'a mut Fuel,
}

impl Walk<'_> {
    fn unknown(&mut self) -> Type {
        self.shapes.solved.push(None);
        Form::Var(Variable { number: self.shapes.solved.len(), name: Name::fixed("a") }).into()
    }

    fn parameters(&mut self, datatype: &Datatype) -> Vec<Type> {
        datatype.parameters.iter().map(|_| self.unknown()).collect()
    }

    fn fields(
        &mut self,
        (datatype, variant): (&Datatype, &Variant),
        parameters: &[Type],
    ) -> Result<Vec<Type>, OutOfFuel> {
        let nodes = parameters.len() + variant.fields.iter().map(Type::size).sum::<usize>();
        self.fuel.spend(8 * nodes as u64)?;
        Ok(domain(datatype, variant, &Stage::INFINITY, parameters))
    }

    fn occurs(&mut self, unknown: &Type, ty: &Type) -> Result<bool, OutOfFuel> {
        self.fuel.spend(1)?;
        let ty = self.shapes.head(ty, self.fuel)?.clone();
        deep(|| match ty.form() {
            Form::Var(_) => Ok(ty == *unknown),
            Form::Arrow(from, to) => Ok(self.occurs(unknown, from)? || self.occurs(unknown, to)?),
            Form::Data(_, _, parameters) => parameters
                .iter()
                .try_fold(false, |found, ty| Ok(found || self.occurs(unknown, ty)?)),
        })
    }

    fn unify(&mut self, one: &Type, two: &Type) -> Result<bool, OutOfFuel> {
        self.fuel.spend(1)?;
        let (one, two) =
            (self.shapes.head(one, self.fuel)?.clone(), self.shapes.head(two, self.fuel)?.clone());
        deep(|| match (one.form(), two.form()) {
            _ if one == two => Ok(true),
            (Form::Var(Variable { number: number @ 1.., .. }), _) => {
                let is_finite = !self.occurs(&one, &two)?;
                self.shapes.solved[number - 1] = is_finite.then(|| two.clone());
                Ok(is_finite)
            }
            (_, Form::Var(Variable { number: 1.., .. })) => self.unify(&two, &one),
            (Form::Arrow(a, b), Form::Arrow(c, d)) => Ok(self.unify(a, c)? && self.unify(b, d)?),
            (Form::Data(one, _, these), Form::Data(two, _, those)) if one == two => {
                these.iter().zip(those).try_fold(true, |all, (a, b)| Ok(all && self.unify(a, b)?))
            }
            _ => Ok(false),
        })
    }

    fn same(&mut self, found: &Type, expected: &Type, position: usize) -> Result<(), Failure> {
        if self.unify(found, expected)? {
            return Ok(());
        }
        let found = self.shapes.resolve(found, self.fuel)?;
        Err(Problem::Mismatch { expected: self.shapes.resolve(expected, self.fuel)?, found }
            .at(position))
    }

    fn under(&mut self, bound: Type, body: &Term, expected: &Type) -> Result<(), Failure> {
        self.locals.push(bound);
        self.check(body, expected).map(|()| drop(self.locals.pop()))
    }

    /// The domain and the codomain of a type that has to be a function's.
    fn split(&mut self, ty: &Type, position: usize) -> Result<(Type, Type), Failure> {
        if let Form::Arrow(from, to) = self.shapes.head(ty, self.fuel)?.form() {
            return Ok((from.clone(), to.clone()));
        }
        let (from, to) = (self.unknown(), self.unknown());
        self.same(&Type::arrow(from.clone(), to.clone()), ty, position).map(|()| (from, to))
    }

    fn check(&mut self, term: &Term, expected: &Type) -> Result<(), Failure> {
        let (position, scope) = (self.shapes.of_position.len(), self.scope);
        self.shapes.of_position.push(expected.clone());
        let declared = |name: &Name| {
            scope.signature.variant(name).ok_or_else(|| Problem::Unbound.at(position))
        };
        deep(|| match term.kind() {
            Kind::Var(index) => {
                let found = match self.locals.iter().rev().nth(*index as usize) {
                    Some(local) => local.clone(),
                    None => {
                        let declared = scope.lookup(*index as usize - self.locals.len());
                        let declared = declared.ok_or_else(|| Problem::Unbound.at(position))?;
                        self.fuel.spend(4 * declared.ty.size() as u64)?;
                        let types =
                            declared.generic_types.iter().map(|it| (it.clone(), self.unknown()));
                        apply(
                            &Substitution { types: types.collect(), stages: Vec::new() },
                            &declared.ty,
                        )
                    }
                };
                self.same(&found, expected, position)
            }
            Kind::Con(constructor) => {
                let (datatype, variant) = declared(&constructor.name)?;
                let parameters = self.parameters(datatype);
                let fields = self.fields((datatype, variant), &parameters)?;
                let result = Type::data(&datatype.name, Stage::INFINITY, parameters);
                self.same(&Type::arrows(&fields, result), expected, position)
            }
            Kind::Lam(_, body) => {
                let (from, to) = self.split(expected, position)?;
                self.under(from, body, &to)
            }
            Kind::App(function, argument) => {
                let from = self.unknown();
                self.check(function, &Type::arrow(from.clone(), expected.clone()))?;
                self.check(argument, &from)
            }
            Kind::Case(scrutinee, branches) => {
                let (first, _) =
                    branches.first().ok_or_else(|| Problem::Rule("case").at(position))?;
                let (datatype, _) = declared(&first.name)?;
                let handled = FxHashSet::from_iter(branches.iter().map(|(it, _)| &it.name));
                let variants = &datatype.variants;
                if branches.len() != variants.len()
                    || !variants.iter().all(|it| handled.contains(&it.name))
                {
                    return Err(Problem::Branches(datatype.name.clone()).at(position));
                }
                let parameters = self.parameters(datatype);
                self.check(
                    scrutinee,
                    &Type::data(&datatype.name, Stage::INFINITY, parameters.clone()),
                )?;
                branches.iter().try_for_each(|(constructor, branch)| {
                    let (_, variant) = declared(&constructor.name)?;
                    let fields = self.fields((datatype, variant), &parameters)?;
                    self.check(branch, &Type::arrows(&fields, expected.clone()))
                })
            }
            Kind::Rec(_, bindings) => {
                let [binding] = &bindings[..] else {
                    return Err(Problem::Rule("rec").at(position));
                };
                if let Some(annotation) = &binding.annotation {
                    self.same(annotation, expected, position)?;
                }
                let (domain, _) = self.split(expected, position)?;
                self.domains.push(domain);
                self.under(expected.clone(), &binding.body, expected)
            }
        })
    }
}
