//! δ (Definitions 9.1.13 and 9.7.8), beside the β, ι and μ of `sized`.

use super::patterns::matching;
use crate::algebraic::reduction::{self, Reduction};
use crate::algebraic::substitution::instantiate;
use lemmafuzz_syntax::algebraic::{Equation, Kind, Term};
use lemmafuzz_syntax::subtyping::Environment;
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// The reductions that an environment induces.
#[derive(Clone, Copy)]
pub struct Rewriting<'a> {
    environment: &'a Environment,
    takes_last: bool,
}

impl<'a> Rewriting<'a> {
    /// Where equations overlap, the first is taken.
    pub fn new(environment: &'a Environment) -> Self {
        Self { environment, takes_last: false }
    }

    /// The same, but the last is taken.
    pub fn by_last_equation(self) -> Self {
        Self { takes_last: true, ..self }
    }

    /// `f a →δ S(e)`, if `λp. e` is an equation of `f` and `S(p) = a`.
    fn delta(&self, term: &Term) -> Option<(&Equation, Vec<Term>)> {
        let Kind::App(function, argument) = term.kind() else { return None };
        let Kind::Con(symbol) = function.kind() else { return None };
        let equations = self.environment.equations(&symbol.name).iter();
        let mut fitting = equations.filter_map(|it| Some((it, matching(&it.pattern, argument)?)));
        if self.takes_last { fitting.next_back() } else { fitting.next() }
    }

    /// The normal form, by the leftmost outermost strategy.
    pub fn normalize(&self, term: &Term, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
        if self.environment.functions().is_empty() {
            return reduction::normalize(term, fuel);
        }
        let mut term = term.clone();
        loop {
            fuel.spend(term.size() as u64)?;
            let subterms = term.subterms();
            let equations = |term: &Term| match term.kind() {
                Kind::Con(symbol) if symbol.is_function() => {
                    self.environment.equations(&symbol.name).len() as u64
                }
                _ => 0,
            };
            fuel.spend(subterms.iter().map(|it| equations(it.0) / 2).sum())?;
            match subterms.iter().position(|(subterm, _)| self.is_redex(subterm)) {
                Some(position) => term = self.step(&term, &[position], fuel)?,
                None => return Ok(term),
            }
        }
    }
}

impl Reduction for Rewriting<'_> {
    fn is_redex(&self, term: &Term) -> bool {
        reduction::redex(term).is_some() || self.delta(term).is_some()
    }

    fn contract(&self, term: &Term, fuel: &mut Fuel) -> Result<Option<Term>, OutOfFuel> {
        match self.delta(term) {
            Some((equation, values)) => instantiate(&equation.body, &values, fuel).map(Some),
            None => reduction::contract(term, fuel),
        }
    }
}
