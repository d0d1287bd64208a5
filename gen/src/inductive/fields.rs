//! Random constructors.

use super::blocks::{Draft, Flavor};
use super::builder::{Builder, product};
use super::flaws::{BlockFlaw, Flaw};
use super::levels::nearby;
use crate::when;
use lemmafuzz_reference::inductive::levels::max;
use lemmafuzz_reference::inductive::substitution::{close, local_type};
use lemmafuzz_syntax::inductive::{Binder, Level, Term};

/// How often a constructor is drawn, since the fields that its indices need may be in too high a universe.
const TRIES: usize = 4;

impl Builder<'_, '_> {
    fn errs_in_block(&mut self, flaw: BlockFlaw) -> bool {
        self.errs(Flaw::Block(flaw))
    }

    /// The type of a constructor of the family at this position.
    pub(super) fn constructor(&mut self, draft: &Draft, family: usize) -> Option<Term> {
        let ty = (0..TRIES).find_map(|_| self.attempt(|it| it.constructor_once(draft, family)));
        self.local.hypotheses.truncate(draft.parameters.len());
        ty
    }

    fn constructor_once(&mut self, draft: &Draft, family: usize) -> Option<Term> {
        for position in 0..self.among(&draft.plan.fields) {
            self.fitting(draft, |it| it.field(draft, position));
        }
        if self.errs_in_block(BlockFlaw::LargeField) {
            let ty = self.large_type(&draft.level)?;
            self.assume(&ty)?;
        }
        let is_closed = *draft.plan.fields.end() == 0;
        let result = match self.errs_in_block(BlockFlaw::Result) {
            true => self.wrong_result(draft, family)?,
            false if is_closed => self.closed(|it| it.occurrence(draft, family))?,
            false => self.fitting(draft, |it| it.occurrence(draft, family))?,
        };
        let rest =
            close(Binder::Product, &self.local.hypotheses[draft.parameters.len()..], &result);
        if self.errs_in_block(BlockFlaw::ConstructorParameter) {
            return self.with_other_parameter(&draft.parameters, &rest);
        }
        Some(close(Binder::Product, &draft.parameters, &rest))
    }

    /// Runs a rule, unless it adds a field that is in too high a universe.
    fn fitting<T>(
        &mut self,
        draft: &Draft,
        rule: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.attempt(|it| {
            let start = it.local.hypotheses.len();
            let found = rule(it)?;
            for field in it
                .local
                .hypotheses
                .clone()
                .iter()
                .skip(start)
                .filter(|_| draft.level != Level::Zero)
            {
                let level = it.kernel.level_of(local_type(field)).ok()?;
                it.kernel
                    .are_levels_equal(&max(level, draft.level.clone()), &draft.level)
                    .ok()?
                    .then_some(())?;
            }
            Some(found)
        })
    }

    /// A type that is in a higher universe than this, at least for some levels.
    fn large_type(&mut self, level: &Level) -> Option<Term> {
        let ty = self.first_of(&mut [
            (2, &|it| Some(it.sort(level))),
            (2, &|it| Some(Term::sort(nearby(it.choices, level, &it.local.level_parameters)))),
            (2, &|it| it.closed(|it| it.any_type(1))),
        ])?;
        self.sometimes_disguised(ty, 3)
    }

    fn wrong_result(&mut self, draft: &Draft, family: usize) -> Option<Term> {
        self.first_of(&mut [
            (when(draft.types.len() > 1, 4), &|it| it.occurrence(draft, 1 - family)),
            (2, &|it| it.any_type(0)),
        ])
    }

    fn field(&mut self, draft: &Draft, position: usize) -> Option<Term> {
        let is_flawed = matches!(self.flaw, Some(Flaw::Block(_)));
        let parameter = draft
            .parameters
            .first()
            .filter(|_| matches!(draft.plan.flavor, Flavor::Container | Flavor::Connective));
        if let Some(parameter) = parameter
            && self.errs_in_block(BlockFlaw::NegativeContainer)
        {
            return self.assume(&Term::arrow(parameter.clone(), parameter.clone()));
        }
        let must_recur = position == 0
            && matches!(draft.plan.flavor, Flavor::Nested | Flavor::RecursiveStructure);
        if must_recur
            || draft.plan.is_recursive && self.choices.chance(if is_flawed { 4 } else { 2 }, 5)
        {
            let ty = self.recursive_type(draft, 2, must_recur)?;
            let ty = self.sometimes_disguised(ty, if is_flawed { 3 } else { 12 })?;
            let field = self.assume(&ty)?;
            self.local.hidden.push(field.clone());
            return Some(field);
        }
        let ty = match parameter {
            // Any other use of the parameter might be negative, and then nothing could be nested here.
            Some(parameter) if self.choices.chance(3, 4) => parameter.clone(),
            Some(_) => self.without_parameters(draft, |it| it.any_type(0))?,
            None if draft.plan.flavor == Flavor::Conjunction => self
                .closed(|it| it.term(&Term::sort(Level::Zero), 1))
                .or_else(|| Some(true_proposition()))?,
            // A proof of a proposition that is itself a field.
            None if draft.plan.flavor == Flavor::Existential && self.choices.chance(1, 3) => {
                self.assume(&Term::sort(Level::Zero))?
            }
            None if draft.plan.flavor == Flavor::Existential
                && position > 0
                && self.choices.chance(1, 2) =>
            {
                true_proposition()
            }
            None => self.any_type(1)?,
        };
        let field = self.assume(&ty)?;
        self.local.hidden.extend(parameter.map(|_| field.clone()));
        Some(field)
    }

    /// Runs a rule. In a container, it does not see the parameter.
    fn without_parameters<T>(
        &mut self,
        draft: &Draft,
        rule: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if matches!(draft.plan.flavor, Flavor::Container | Flavor::Connective) {
            self.local.hidden.extend(draft.parameters.iter().cloned());
        }
        rule(self)
    }

    /// A type in which one of the block's types is strictly positive, unless a mistake is made.
    fn recursive_type(
        &mut self,
        draft: &Draft,
        depth: usize,
        prefers_nesting: bool,
    ) -> Option<Term> {
        let family = self.choices.below(draft.types.len());
        let is_deep = depth > 0;
        self.first_of(&mut [
            (if prefers_nesting && draft.container.is_some() { 1 } else { 8 }, &|it| {
                let occurrence = it.occurrence(draft, family)?;
                it.misplaced(draft, occurrence)
            }),
            (when(is_deep, 2), &|it| {
                let domain = it.without_parameters(draft, |it| it.any_type(0))?;
                it.bind(Binder::Product, &domain, |it, _| {
                    it.recursive_type(draft, depth - 1, false)
                })
            }),
            (
                when(is_deep && draft.container.is_some(), if prefers_nesting { 30 } else { 2 }),
                &|it| it.nested(draft, depth - 1),
            ),
        ])
    }

    /// The occurrence in a place where it may not be, if that mistake is to be made.
    fn misplaced(&mut self, draft: &Draft, occurrence: Term) -> Option<Term> {
        if self.errs_in_block(BlockFlaw::UnderVariable) {
            let sort = Term::sort(draft.level.clone());
            let function = draft
                .parameters
                .iter()
                .find(|parameter| product(local_type(parameter)) == Some((&sort, &sort)))?;
            return Some(function.apply([&occurrence]));
        }
        if !self.errs_in_block(BlockFlaw::Negative) {
            return Some(occurrence);
        }
        let result = if self.choices.chance(1, 2) {
            occurrence.clone()
        } else {
            self.term(&Term::sort(draft.level.clone()), 0)?
        };
        let negative = Term::arrow(self.sometimes_disguised(occurrence, 4)?, result.clone());
        Some(if self.choices.chance(1, 3) { Term::arrow(negative, result) } else { negative })
    }

    /// The container, with a recursive type for its parameter. That may mention the block's parameters, and no field.
    fn nested(&mut self, draft: &Draft, depth: usize) -> Option<Term> {
        let levels = match &draft.level {
            Level::Successor(below) => vec![(**below).clone()],
            _ => Vec::new(),
        };
        let container = Term::constant(draft.container.clone()?, levels);
        let inner = if self.errs_in_block(BlockFlaw::DependentNesting) {
            let proposition = self.assume(&Term::sort(Level::Zero))?;
            Term::arrow(proposition, self.recursive_type(draft, 0, false)?)
        } else {
            let (fields, scope) = (
                self.local.hypotheses.split_off(draft.parameters.len()),
                std::mem::take(&mut self.local.scope),
            );
            let inner = self.closed(|it| it.recursive_type(draft, depth, false));
            self.local.hypotheses.extend(fields);
            self.local.scope = scope;
            inner?
        };
        self.is_at_level(&inner, &draft.level).then_some(())?;
        self.saturate(&container.apply([&inner]), usize::MAX, 0)
    }

    /// The family at the block's parameters, and at any indices.
    fn occurrence(&mut self, draft: &Draft, family: usize) -> Option<Term> {
        let (mut head, mut parameters) = (draft.types[family].clone(), draft.parameters.clone());
        if self.choices.chance(1, 2) && self.errs_in_block(BlockFlaw::Level) {
            let levels = head
                .kind()
                .levels()
                .iter()
                .map(|level| nearby(self.choices, level, &self.local.level_parameters));
            head = Term::constant(head.head_name()?.clone(), levels.collect::<Vec<_>>());
        }
        if self.has_flaw(BlockFlaw::Parameter) && self.choices.chance(1, 2) {
            self.flaw = None;
            let last = parameters.pop()?;
            parameters.push(self.term(local_type(&last), 1).filter(|other| *other != last)?);
        }
        let family = head.apply(&parameters);
        let occurrence =
            self.without_parameters(draft, |it| it.saturate(&family, usize::MAX, 1))?;
        if self.choices.chance(1, 2) && self.errs_in_block(BlockFlaw::InIndex) {
            // The last index is a proposition.
            let (head, mut arguments) = occurrence.spine();
            let index = Term::arrow(occurrence.clone(), arguments.pop()?.clone());
            return Some(head.apply(arguments).apply([&index]));
        }
        Some(occurrence)
    }
}

/// `∀ (p : Prop), p → p`
fn true_proposition() -> Term {
    let proposition = Term::local("p".into(), Term::sort(Level::Zero));
    close(
        Binder::Product,
        std::slice::from_ref(&proposition),
        &Term::arrow(proposition.clone(), proposition.clone()),
    )
}
