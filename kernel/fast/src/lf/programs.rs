//! Type inference for the programs that have no counterpart in LF (section 5.2).

use super::infer::below;
use super::machine::{Environment, Machine, Value};
use super::reduce::Fueled;
use lemmafuzz_syntax::lf::{Class, Failure, Level, Problem, Solvability, Tag, Term};
use rustc_hash::FxHashSet;

impl Machine {
    /// The type of a pair, a function, an unpacking or a `case`.
    pub fn program(&mut self, term: &Term, environment: Environment) -> Result<Value, Failure> {
        match term.tag() {
            Tag::Fun => self.function(term, environment),
            Tag::Unpack => self.unpack(term, environment),
            Tag::Case => self.case(term, environment),
            _ => {
                let problem = Problem::PairWithoutType;
                let first = self.type_of_program(&term[0], environment, problem)?;
                let second = self.type_of_program(&term[1], environment, problem)?;
                Ok(self.node(Tag::Sigma, &[first, second]))
            }
        }
    }

    fn type_of_program(
        &mut self,
        term: &Term,
        environment: Environment,
        problem: Problem,
    ) -> Result<Value, Failure> {
        let ((ty, level), subject) =
            (self.infer(term, environment)?, self.delay(term, environment));
        if level == Level::Program {
            Ok(ty)
        } else {
            Err(self.reject(problem, [subject]).within(term))
        }
    }

    /// The level of the elements of a classifier that is not a kind of LF/Fω.
    fn elements(&mut self, classifier: Value) -> Fueled<Level> {
        let classifier = self.weak(classifier)?;
        Ok(below(match self.neutral(classifier) {
            _ if self.is_fomega(classifier) => Level::Constructor,
            None if self.parts(classifier).0.ending() == Tag::Type => Level::Kind,
            _ => Level::Family,
        }))
    }

    /// Adds `w : Q` or `x : τ` for the domain of an evaluated binder, under the name that `scope` binds.
    fn open(&mut self, binder: Value, scope: &Term) -> Fueled<(Value, Value)> {
        let domain = self.child(binder, 0);
        let level = self.elements(domain)?;
        let variable = self.assume(Class::Meta, scope.name(), domain, level);
        Ok((variable, self.body(binder, variable)))
    }

    fn function(&mut self, term: &Term, environment: Environment) -> Result<Value, Failure> {
        let ((product, _), scope) =
            (self.among(&term[0], environment, &[Level::Constructor])?, &term[1]);
        if term[0][0].ending() == Tag::Base {
            return Err(Failure::rejected(Problem::FunctionOverKind, [&term[0][0]]));
        }
        let itself = self.assume(Class::Value, scope.name(), product, Level::Program);
        let (parameter, result) = self.open(product, &scope[0])?;
        let inner = self.extend_all(environment, &[itself, parameter]);
        self.check(&scope[0][0], inner, result).map(|_| product)
    }

    fn unpack(&mut self, term: &Term, environment: Environment) -> Result<Value, Failure> {
        let ((sum, level), scope) = (self.exposed(&term[0], environment, Tag::Sigma)?, &term[1]);
        let domain = self.child(sum, 0);
        if level != Level::Program || self.is_fomega(domain) {
            let subject = self.delay(&term[0], environment);
            return Err(self.reject(Problem::NotAPackage, [subject, sum]));
        }
        let place = self.entries.len() as u32;
        let (witness, contents) = self.open(sum, scope)?;
        let contents = self.assume(Class::Value, scope[0].name(), contents, Level::Program);
        let inner = self.extend_all(environment, &[witness, contents]);
        let ty = self.type_of_program(&scope[0][0], inner, Problem::NotAProgram)?;
        if !self.reify(ty)?.uses(place) {
            return Ok(ty);
        }
        match self.normal(ty)? {
            ty if ty.uses(place) => {
                Err(Failure::rejected(Problem::Escape, [&self.entry(place).head, &ty]))
            }
            ty => Ok(self.closed(&ty)),
        }
    }

    /// Solves these equations with the pending ones, and runs `inside` unless they are contradictory. Afterwards
    /// they are forgotten, with all that follows from them.
    pub fn assuming(
        &mut self,
        equations: &[[Value; 3]],
        inside: impl FnOnce(&mut Self) -> Result<(), Failure>,
    ) -> Result<Solvability, Failure> {
        self.fuel.spend(self.pending.len() as u64)?;
        let (assigned, all) = (self.trail.len(), [equations, &self.pending].concat());
        let outer = std::mem::replace(&mut self.pending, all);
        let outcome = self.solve()?;
        if outcome != Solvability::False {
            inside(self).map_err(|failure| failure.under(outcome))?;
        }
        self.undo(assigned);
        self.pending = outer;
        Ok(outcome)
    }

    /// The variables `w…` and `x` of a branch for the constructor at this place, and its constraint.
    fn alternative(
        &mut self,
        place: u32,
        scrutinee: Value,
        types: &[Value],
        mut scope: &Term,
    ) -> Fueled<(Vec<Value>, [Value; 3])> {
        let mut ty = types.iter().fold(self.entry(place).ty, |ty, &it| self.body(ty, it));
        let mut variables = Vec::new();
        while self.tag(ty).binds() {
            let (variable, rest) = self.open(ty, scope)?;
            variables.push(variable);
            (ty, scope) = (rest, if scope.tag() == Tag::Bind { &scope[0] } else { scope });
        }
        Ok((variables, [ty, scrutinee, self.closed(&Tag::Base.into())]))
    }

    fn case(&mut self, term: &Term, environment: Environment) -> Result<Value, Failure> {
        let (result, _) = self.among(&term[0], environment, &[Level::Constructor])?;
        let (scrutinee, _) = self.infer(&term[1], environment)?;
        let (scrutinee, branches, mut arguments) =
            (self.force(scrutinee)?, &term.children()[2..], Vec::new());
        let Tag::Free(Class::Datatype, datatype) = self.tag(scrutinee) else {
            let subject = self.delay(&term[1], environment);
            return Err(self.reject(Problem::NotADatatype, [subject, scrutinee]));
        };
        self.arguments(scrutinee, &mut arguments)?;
        let own = (datatype, 0)..(datatype + 1, 0);
        let count = self.constructors.range(own.clone()).next().map_or(0, |(_, &count)| count);
        let types = Vec::from_iter(arguments[arguments.len() - count..].iter().map(|it| it.0));
        for branch in branches {
            let (constructor, (binders, body)) = (&branch[0], branch[1].telescope(Tag::Bind));
            let is_own = |&place: &u32| self.constructors.contains_key(&(datatype, place));
            let Some(place) = constructor.place().filter(is_own) else {
                let constructor = self.closed(constructor);
                return Err(self
                    .reject(Problem::NotAConstructor, [constructor, scrutinee])
                    .within(branch));
            };
            let (variables, equation) = self.alternative(place, scrutinee, &types, &branch[1])?;
            if variables.len() != binders.len() {
                let problem = Problem::PatternCount;
                return Err(Failure::rejected(problem, [constructor]).within(branch));
            }
            let inner = self.extend_all(environment, &variables);
            self.assuming(&[equation], |machine| machine.check(body, inner, result).map(drop))?;
        }
        let written = FxHashSet::from_iter(branches.iter().filter_map(|it| it[0].place()));
        let mut rest = own;
        while self.missing.is_none()
            && let Some((&(_, place), _)) = self.constructors.range(rest.clone()).next()
        {
            rest.start.1 = place + 1;
            if !written.contains(&place) {
                let (_, equation) = self.alternative(place, scrutinee, &types, term)?;
                if self.assuming(&[equation], |_| Ok(()))? != Solvability::False {
                    self.missing = Some((term.span(), self.entry(place).head.clone()));
                }
            }
        }
        Ok(result)
    }
}
