//! Random types, and disguises that reduce to a given term.

use super::builder::{Builder, product};
use super::levels::level_parameters;
use crate::when;
use lemmafuzz_reference::inductive::substitution::{close, local_type};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Kind, Level, Term};

impl Builder<'_, '_> {
    /// A type in any universe.
    pub(super) fn any_type(&mut self, depth: usize) -> Option<Term> {
        self.first_of(&mut [
            (5, &|it| it.type_variable()),
            (6, &|it| {
                let (name, _) = it.choices.pick(&it.types)?.clone();
                it.instance(&name, depth.saturating_sub(1))
            }),
            (2, &|it| {
                let level = it.level();
                it.assume(&Term::sort(level))
            }),
            (1, &|it| Some(Term::sort(it.level()))),
            (when(depth > 0, 2), &|it| {
                let domain = it.any_type(depth - 1)?;
                it.bind(Binder::Product, &domain, |it, _| it.any_type(depth - 1))
            }),
            (when(depth > 0, 1), &|it| {
                let level = it.level();
                it.dependent_type(&level)
            }),
        ])
    }

    /// A type that is not always a proposition.
    pub(super) fn data_type(&mut self, depth: usize) -> Option<Term> {
        let found = self.attempt(|it| {
            it.any_type(depth)
                .filter(|ty| it.kernel.level_of(ty).is_ok_and(|level| level != Level::Zero))
        });
        Some(found.unwrap_or_else(|| Term::sort(Level::Zero)))
    }

    /// A variable that is a type, or a family at some arguments.
    fn type_variable(&mut self) -> Option<Term> {
        let mut variables = self.variables();
        variables.retain(|variable| {
            let ty = local_type(variable);
            matches!(product(ty).map_or(ty, |(_, codomain)| codomain).kind(), Kind::Sort(_))
        });
        let variable = self.choices.pick(&variables)?.clone();
        self.saturate(&variable, 1, 0)
    }

    /// A new family at one of the variables.
    fn dependent_type(&mut self, level: &Level) -> Option<Term> {
        let variable = self.choices.pick(&self.variables())?.clone();
        let family =
            self.assume(&Term::arrow(local_type(&variable).clone(), Term::sort(level.clone())))?;
        Some(family.apply([&variable]))
    }

    /// The inductive type at any levels, parameters and indices.
    pub(super) fn instance(&mut self, name: &Name, depth: usize) -> Option<Term> {
        let constant = self.at_some_levels(name)?;
        self.saturate(&constant, usize::MAX, depth)
    }

    pub(super) fn is_at_level(&mut self, ty: &Term, level: &Level) -> bool {
        self.kernel
            .level_of(ty)
            .is_ok_and(|own| self.kernel.are_levels_equal(&own, level) == Ok(true))
    }

    /// A type in this very universe, since none includes another.
    pub(super) fn type_at(&mut self, level: &Level, depth: usize) -> Option<Term> {
        self.first_of(&mut [
            (1, &|_| match level {
                Level::Successor(below) => Some(Term::sort((**below).clone())),
                _ => None,
            }),
            (4, &|it| {
                let (name, _) = it.choices.pick(&it.types)?.clone();
                let count = it.kernel.get(&name)?.header.level_parameters.len();
                let guess = if let Level::Successor(below) = level { below } else { level };
                let constant = Term::constant(name, vec![guess.clone(); count]);
                let arity = it.type_of(&constant)?;
                let sort = it.kernel.telescope(&arity).ok()?.1;
                // Its parameters may be types too, so without a bound on the depth this could go on and on.
                let fits = it.is_equal(&sort, &Term::sort(level.clone()))
                    && (depth > 0 || product(&arity).is_none());
                fits.then(|| it.saturate(&constant, usize::MAX, depth.saturating_sub(1)))?
            }),
            (when(depth > 0, 2), &|it| {
                let domain = it.any_type(depth - 1)?;
                let ty = it.bind(Binder::Product, &domain, |it, _| {
                    it.term(&Term::sort(level.clone()), depth - 1)
                })?;
                it.is_at_level(&ty, level).then_some(ty)
            }),
            (when(depth > 0, 1), &|it| it.dependent_type(level)),
        ])
    }

    fn identity(&mut self) -> Option<Name> {
        if self.identity.is_none() {
            self.identity = self.declaration(level_parameters(1), |it| {
                let level = it.level_parameter()?;
                let ty = it.assume(&Term::sort(level))?;
                let value = it.assume(&ty)?;
                it.define(&ty, &value)
            });
        }
        self.identity.clone()
    }

    /// A term that reduces to this one, by δ, β or ζ.
    pub(super) fn disguise(&mut self, term: &Term) -> Option<Term> {
        let ty = self.type_of(term)?;
        let variable = self.variable(&ty);
        self.first_of(&mut [
            (2, &|it| {
                let level = it.kernel.level_of(&ty).ok()?;
                Some(Term::constant(it.identity()?, [level]).apply([&ty, term]))
            }),
            (1, &|_| {
                Some(
                    close(Binder::Lambda, std::slice::from_ref(&variable), &variable).apply([term]),
                )
            }),
            (1, &|_| {
                Some(Term::new(Kind::Let(
                    Name::fixed("z"),
                    ty.clone(),
                    term.clone(),
                    Term::variable(0),
                )))
            }),
        ])
    }

    /// The term, or in one of so many cases a disguise of it.
    pub(super) fn sometimes_disguised(&mut self, term: Term, one_in: usize) -> Option<Term> {
        if self.choices.chance(1, one_in) { self.disguise(&term) } else { Some(term) }
    }
}
