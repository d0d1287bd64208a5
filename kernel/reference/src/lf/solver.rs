//! `Ψ ⊢ C ⇒ S` (section 3), and the constraints that a branch of a `case` adds (section 5.2).

use super::Context;
use super::patterns::{Obstacle, same_spine};
use lemmafuzz_syntax::lf::{Class, Failure, Problem, Solvability, Tag, Term};
use lemmafuzz_syntax::{Name, OutOfFuel, deep};

impl Context {
    /// Solves the pending constraints as far as it can, and leaves the rest pending.
    pub fn solve(&mut self) -> Result<Solvability, OutOfFuel> {
        self.solve_by(&mut |context, it| context.unify(&it[0], &it[1], &it[2]))
    }

    /// The rules for conjunction, over a solver for single equations. One that is left open is tried again for as
    /// long as the others make assignments.
    pub fn solve_by(
        &mut self,
        unify: &mut impl FnMut(&mut Context, &Term) -> Result<Solvability, OutOfFuel>,
    ) -> Result<Solvability, OutOfFuel> {
        while !self.pending().is_empty() {
            self.spend(self.pending().len() as u64)?;
            let (before, mut open) = (self.assignments(), Vec::new());
            for equation in self.pending().to_vec() {
                match unify(self, &equation)? {
                    Solvability::False => return Ok(Solvability::False),
                    Solvability::Open => open.push(equation),
                    Solvability::Solved => {}
                }
            }
            self.set_pending(open);
            if self.assignments() == before {
                break;
            }
        }
        Ok(if self.pending().is_empty() { Solvability::Solved } else { Solvability::Open })
    }

    /// One equation, both of whose sides have the classifier.
    fn unify(&mut self, left: &Term, right: &Term, ty: &Term) -> Result<Solvability, OutOfFuel> {
        let (left, right, ty) = (self.whnf(left)?, self.whnf(right)?, self.whnf(ty)?);
        if self.same(&left, &right, &ty)? {
            return Ok(Solvability::Solved);
        }
        deep(|| {
            // The later metavariable is tried first, so that a branch's own ones go.
            let mut sides = [(&left, &right), (&right, &left)];
            sides.sort_by_key(|(side, _)| std::cmp::Reverse(side.head().place()));
            for (meta, other) in sides {
                if meta.is(Class::Meta) && meta.tag() != other.head().tag() {
                    match self.abstracting(meta, other, &ty)? {
                        None => return self.unify(&left, &right, &ty),
                        Some(Solvability::False) if ty.tag().binds() => {}
                        Some(Solvability::Open) => {}
                        Some(outcome) => return Ok(outcome),
                    }
                }
            }
            let flexible = [&left, &right].into_iter().filter(|side| side.head().is(Class::Meta));
            match (ty.tag(), flexible.clone().find(|side| !side.is(Class::Meta))) {
                (Tag::Pi | Tag::Sigma, _) => self.decompose(&left, &right, &ty, &mut Self::unify),
                (_, Some(side)) if self.lower(side.head())? => self.unify(&left, &right, &ty),
                _ if left.is(Class::Meta) && left.tag() == right.tag() => {
                    Ok(if self.intersect(&left, &right)? {
                        Solvability::Solved
                    } else {
                        Solvability::Open
                    })
                }
                _ if flexible.count() > 0 || self.is_flexible(&ty)? => Ok(Solvability::Open),
                _ => self.decompose(&left, &right, &ty, &mut Self::unify),
            }
        })
    }

    /// The rule for patterns. There is no outcome if it has made some other assignment first.
    fn abstracting(
        &mut self,
        meta: &Term,
        other: &Term,
        ty: &Term,
    ) -> Result<Option<Solvability>, OutOfFuel> {
        let Some(atoms) = self.pattern(meta)?.map(|atoms| atoms.concat()) else {
            return Ok(Some(Solvability::Open));
        };
        let other = self.canonical(other, ty)?;
        let obstacles = self.obstacles(meta, &atoms, &other)?;
        if obstacles.is_empty() {
            self.assign(meta, self.replace(&other, &atoms)?);
            return Ok(Some(Solvability::Solved));
        }
        self.overcome(&obstacles)
    }

    /// What some obstacles to a pattern come to. There is no outcome if one of them has been removed.
    pub fn overcome(&mut self, obstacles: &[Obstacle]) -> Result<Option<Solvability>, OutOfFuel> {
        if obstacles.iter().any(|it| matches!(it, Obstacle::Occurs(true) | Obstacle::Escapes(true)))
        {
            return Ok(Some(Solvability::False));
        }
        for obstacle in obstacles {
            match obstacle {
                Obstacle::Lower(meta) if self.lower(meta)? => return Ok(None),
                Obstacle::Prune(meta, keep) if self.prune(meta, keep)? => return Ok(None),
                _ => {}
            }
        }
        Ok(Some(Solvability::Open))
    }

    /// The structural rules, for terms and a classifier in weak-head normal form, over a solver for the parts.
    pub fn decompose(
        &mut self,
        left: &Term,
        right: &Term,
        ty: &Term,
        unify: &mut impl FnMut(&mut Context, &Term, &Term, &Term) -> Result<Solvability, OutOfFuel>,
    ) -> Result<Solvability, OutOfFuel> {
        let parts = |context: &Context, pair: &Term| {
            let first = pair.under(Tag::First);
            let second = (pair.under(Tag::Second), context.open(ty, &first)?);
            Ok::<_, OutOfFuel>(vec![(first, ty[0].clone()), second])
        };
        let (lefts, rights) = match ty.tag() {
            Tag::Pi => {
                let variable = self.assume(Class::Variable, ty.name(), &ty[0]);
                let ty = self.open(ty, &variable)?;
                return unify(self, &Term::app(left, &variable), &Term::app(right, &variable), &ty);
            }
            Tag::Sigma => (parts(self, left)?, parts(self, right)?),
            _ if !same_spine(left, right) => return Ok(Solvability::False),
            _ if left.tag().binds() => {
                let domains = unify(self, &left[0], &right[0], ty)?;
                if domains != Solvability::Solved {
                    return Ok(domains);
                }
                let variable = self.assume(Class::Variable, left.name(), &left[0]);
                let (left, right) = (self.open(left, &variable)?, self.open(right, &variable)?);
                return unify(self, &left, &right, ty);
            }
            _ => (self.arguments(left)?, self.arguments(right)?),
        };
        let mut outcome = Solvability::Solved;
        for ((left, ty), (right, other)) in lefts.iter().zip(&rights) {
            // After a part that is left open, the next two may not have one type yet.
            if outcome == Solvability::Solved
                || (outcome == Solvability::Open && self.same_classifier(ty, other)?)
            {
                outcome = outcome.max(unify(self, left, right, ty)?);
            }
        }
        Ok(outcome)
    }

    /// Enters a branch for this constructor, on a scrutinee of a type `D(P…) c…` in weak-head normal form. It adds
    /// `w…` and `x`, which get these names as far as there are any, and the constraints. Returns the variables.
    pub fn enter_branch(
        &mut self,
        scrutinee: &Term,
        constructor: &Term,
        names: &[&Name],
    ) -> Result<Vec<Term>, Failure> {
        let entry = constructor.place().and_then(|place| self.entry(place));
        let Some((mut rest, (_, types))) = entry
            .and_then(|entry| Some((entry.ty.clone(), entry.constructs()?)))
            .filter(|(_, (datatype, _))| scrutinee.head().place() == Some(*datatype))
        else {
            return Err(Failure::rejected(Problem::NotAConstructor, [constructor, scrutinee]));
        };
        let applications = std::iter::successors(Some(scrutinee), |it| it.children().first());
        for application in Vec::from_iter(applications.take(types)).into_iter().rev() {
            rest = self.open(&rest, application.last())?;
        }
        let mut variables: Vec<Term> = Vec::new();
        while rest.tag().binds() {
            let class = if rest.tag() == Tag::Given { Class::Meta } else { Class::Value };
            let name = names.get(variables.len()).copied().unwrap_or(rest.name());
            variables.push(self.assume(class, name, &rest[0]));
            rest = self.open(&rest, &variables[variables.len() - 1])?;
        }
        self.constrain(&[Term::new(Tag::Equation, [rest, scrutinee.clone(), Tag::Base.into()])]);
        Ok(variables)
    }
}
