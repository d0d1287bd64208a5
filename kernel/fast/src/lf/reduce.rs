//! Weak-head reduction, and the way back from a value to a term.

use super::machine::{Cell, Environment, Machine, Step, Value};
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::lf::{Language, MAX_TERM_SIZE, Tag, Term};
use rustc_hash::FxHashMap;

pub(super) type Fueled<T = Value> = Result<T, OutOfFuel>;

/// The term, unless it is too large to be of use.
pub(super) fn bounded(term: Term) -> Fueled<Term> {
    if term.size() > MAX_TERM_SIZE { Err(OutOfFuel::now()) } else { Ok(term) }
}

impl Machine {
    /// The weak-head normal form, with definitions left folded. It does not depend on the assignments, so it is cached.
    pub fn weak(&mut self, start: Value) -> Fueled {
        let mut value = start;
        loop {
            let (term, environment) = match self.cell(value) {
                Cell::Forward(next) => {
                    value = *next;
                    continue;
                }
                Cell::Closure(term, environment)
                    if matches!(
                        term.tag(),
                        Tag::Free(..) | Tag::App | Tag::First | Tag::Second
                    ) =>
                {
                    (term.clone(), *environment)
                }
                _ => break,
            };
            let mut children = term.children().iter().map(|child| self.delay(child, environment));
            value = match (term.tag(), children.next()) {
                (Tag::Free(_, place), first) => {
                    let arguments = Vec::from_iter(first.into_iter().chain(children));
                    let substitution = self.extend_all(Environment::EMPTY, &arguments);
                    self.allocate(Cell::Neutral(place, Step::Root(substitution)))
                }
                (tag, Some(subject)) => match children.next() {
                    Some(argument) => self.nested(|machine| machine.apply(subject, argument))?,
                    None => self.nested(|machine| machine.project(tag, subject))?,
                },
                (_, None) => break,
            };
        }
        self.update(start, value);
        Ok(value)
    }

    /// The result is not evaluated.
    pub fn apply(&mut self, function: Value, argument: Value) -> Fueled {
        let function = self.weak(function)?;
        Ok(match self.neutral(function) {
            Some((place, _)) => {
                self.allocate(Cell::Neutral(place, Step::Apply(function, argument)))
            }
            None => self.body(function, argument),
        })
    }

    /// The result is not evaluated.
    pub fn project(&mut self, tag: Tag, pair: Value) -> Fueled {
        let pair = self.weak(pair)?;
        Ok(match self.neutral(pair) {
            Some((place, _)) => self.allocate(Cell::Neutral(place, Step::Project(tag, pair))),
            None => self.child(pair, usize::from(tag == Tag::Second)),
        })
    }

    /// The place of an evaluated value's head, if that has a definition.
    pub fn defined(&self, value: Value) -> Option<u32> {
        let (place, _) = self.neutral(value)?;
        self.entry(place).definition.is_some().then_some(place)
    }

    /// Puts the definition for the head of a neutral value, and evaluates.
    pub fn unfold(&mut self, value: Value) -> Fueled {
        let unfolded = self.nested(|machine| match machine.neutral(value) {
            Some((place, Step::Root(substitution))) => {
                let definition = machine.entry(place).definition.clone();
                Ok(definition.map_or(value, |it| machine.delay(&it, substitution)))
            }
            Some((_, Step::Apply(function, argument))) => {
                machine.unfold(function).and_then(|function| machine.apply(function, argument))
            }
            Some((_, Step::Project(tag, pair))) => {
                machine.unfold(pair).and_then(|pair| machine.project(tag, pair))
            }
            None => Ok(value),
        })?;
        self.weak(unfolded)
    }

    /// The weak-head normal form.
    pub fn force(&mut self, value: Value) -> Fueled {
        let mut value = self.weak(value)?;
        while self.defined(value).is_some() {
            value = self.unfold(value)?;
        }
        Ok(value)
    }

    /// Whether a classifier belongs to LF/Fω and not to LF.
    pub fn is_fomega(&self, mut value: Value) -> bool {
        loop {
            value = match self.cell(value) {
                Cell::Forward(next) => *next,
                Cell::Neutral(place, _) => {
                    return self.entry(*place).head.language() == Language::Fomega;
                }
                Cell::Closure(term, environment) => match term.language() {
                    Language::OfVariable(index) => self.lookup(*environment, index),
                    known => return known == Language::Fomega,
                },
            };
        }
    }

    /// The value as a term, with no more reduction than has been done.
    pub fn reify(&mut self, value: Value) -> Fueled<Term> {
        self.shared(value, &mut FxHashMap::default())
    }

    fn shared(&mut self, value: Value, done: &mut FxHashMap<Value, Term>) -> Fueled<Term> {
        if let Some(term) = done.get(&value) {
            return Ok(term.clone());
        }
        let term = self.nested(|machine| match machine.cell(value).clone() {
            Cell::Forward(next) => machine.shared(next, done),
            Cell::Closure(term, environment) => machine.close(&term, environment, 0, done),
            Cell::Neutral(place, Step::Root(substitution)) => {
                let arguments = machine.values(substitution).into_iter();
                let arguments: Fueled<Vec<_>> =
                    arguments.map(|it| machine.shared(it, done)).collect();
                Ok(machine.entry(place).head.with(arguments?))
            }
            Cell::Neutral(_, Step::Apply(function, argument)) => {
                Ok(Term::app(&machine.shared(function, done)?, &machine.shared(argument, done)?))
            }
            Cell::Neutral(_, Step::Project(tag, pair)) => {
                Ok(machine.shared(pair, done)?.under(tag))
            }
        })?;
        done.insert(value, term.clone());
        bounded(term)
    }

    fn close(
        &mut self,
        term: &Term,
        environment: Environment,
        depth: u32,
        done: &mut FxHashMap<Value, Term>,
    ) -> Fueled<Term> {
        match term.tag() {
            _ if term.loose() <= depth => Ok(term.clone()),
            Tag::Bound(index) => self.shared(self.lookup(environment, index - depth), done),
            _ => self.nested(|machine| {
                term.try_map(|child, binders| {
                    machine.close(child, environment, depth + binders, done)
                })
            }),
        }
    }

    /// The term with loose indices for the entries at these places, which ascend. The last becomes 0.
    pub fn abstracted(&mut self, term: &Term, places: &[u32], depth: u32) -> Fueled<Term> {
        if places.first().is_none_or(|&least| term.reach() <= least) {
            return Ok(term.clone());
        }
        self.fuel.spend(1)?;
        match term.place().and_then(|place| places.binary_search(&place).ok()) {
            Some(position) => Ok(Tag::Bound(depth + (places.len() - 1 - position) as u32).into()),
            None => term.try_map(|child, binders| self.abstracted(child, places, depth + binders)),
        }
    }
}
