//! The reference kernel as a whole: search, then check what the search found.

use super::rules::verify_step;
use super::search::{Scope, Search};
use super::{Relation, normalize, shift};
use crate::RuleError;
use lemmafuzz_syntax::pts::{Case, Declaration, Derivation, Failure, Sort, System, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};
use rustc_hash::FxHashMap;

/// Fuel for one claim of a file. Spending all of it takes a few seconds and about a gigabyte.
pub const DEFAULT_FUEL: Fuel = Fuel::new(20_000_000);

/// The nodes that a context may hold, unless half the fuel for a claim is more.
const CONTEXT_NODES: u64 = 10_000_000;

/// Decides judgments in a growing context of assumptions and definitions.
///
/// A definition is substituted away, as the rule for `let` does. So the terms that go in count assumptions and
/// definitions in their indices, and the terms that come out count assumptions alone.
pub struct Kernel {
    search: Search,
    budget: Fuel,
    scope: Scope,
    names: Vec<Name>,
    /// For each variable: the term that it stands for, and the number of assumptions in that term's scope.
    meanings: Vec<(Term, usize)>,
    /// The nodes that the context may still take, and those of the current claim, with its copies of definitions.
    room: Fuel,
    nodes: u64,
    /// Steps that have been checked. Holding them keeps their identities unique.
    verified: FxHashMap<usize, Derivation>,
}

/// Decides one case.
pub fn derive(system: &System, case: &Case, fuel: Fuel) -> Result<Derivation, Failure> {
    Kernel::in_context(system, &case.context, fuel)?.judge(&case.term, case.ty.as_ref())
}

impl Kernel {
    /// A kernel with an empty context, which may spend `fuel` on each call.
    pub fn new(system: &System, fuel: Fuel) -> Self {
        Self {
            search: Search::new(system, fuel),
            budget: fuel,
            scope: Scope::default(),
            names: Vec::new(),
            meanings: Vec::new(),
            room: Fuel::new(CONTEXT_NODES.max(fuel.left() / 2)),
            nodes: 0,
            verified: FxHashMap::with_capacity_and_hasher(200, Default::default()),
        }
    }

    /// A kernel that has assumed these declarations.
    pub fn in_context(
        system: &System,
        context: &[Declaration],
        fuel: Fuel,
    ) -> Result<Self, Failure> {
        Self::for_relation(Relation::Standard, system, context, fuel)
    }

    /// A kernel that has assumed these declarations, and derives by the rules of this relation.
    ///
    /// Where the relation cannot expand a type, [`judge`](Self::judge) derives the nearest that it can: a type that is
    /// convertible with the one asked for, or where types only reduce, a reduct of it.
    pub fn for_relation(
        relation: Relation,
        system: &System,
        context: &[Declaration],
        fuel: Fuel,
    ) -> Result<Self, Failure> {
        let mut kernel = Self::new(system, fuel);
        if relation != Relation::Standard {
            kernel.search.system = system.clone().with_eta(false);
            kernel.search.relation = relation;
        }
        context.iter().try_for_each(|entry| kernel.assume(&entry.name, &entry.ty))?;
        Ok(kernel)
    }

    /// The names of the assumptions, which are the scope of the terms that come out.
    pub fn names(&self) -> &[Name] {
        &self.names
    }

    /// Adds `name : ty` to the context.
    pub fn assume(&mut self, name: &Name, ty: &Term) -> Result<(), Failure> {
        let ty = self.begin(ty)?;
        let scope = self.search.extend(self.scope, name, &ty)?;
        self.room.spend(self.nodes)?;
        self.scope = scope;
        self.names.push(name.clone());
        self.meanings.push((Term::Var(0), self.names.len()));
        Ok(())
    }

    /// Adds a variable that stands for `value`, and returns the derivation that the value is typable.
    pub fn define(&mut self, value: &Term, ty: Option<&Term>) -> Result<Derivation, Failure> {
        let derivation = self.judge(value, ty)?;
        self.room.spend(self.nodes)?;
        self.meanings.push((derivation.conclusion().term.clone(), self.names.len()));
        Ok(derivation)
    }

    /// A checked derivation of `term : ty`, or with no type, of one type of the term.
    pub fn judge(&mut self, term: &Term, ty: Option<&Term>) -> Result<Derivation, Failure> {
        let term = self.begin(term)?;
        let ty = ty.map(|ty| self.expand(ty, 0)).transpose()?;
        let derivation = self.search.judge(self.scope, &term, ty.as_ref())?;
        self.verify(derivation)
    }

    /// A checked derivation for each type of the term, up to conversion.
    pub fn typings(&mut self, term: &Term) -> Result<Vec<Derivation>, Failure> {
        let term = self.begin(term)?;
        self.search
            .typings(self.scope, &term)?
            .into_iter()
            .map(|typing| self.verify(typing))
            .collect()
    }

    /// Every `s` for which `term : s` has a checked derivation. A term that is no type is rejected.
    pub fn sorts(&mut self, term: &Term) -> Result<Vec<Sort>, Failure> {
        let term = self.begin(term)?;
        let sorts = self.search.sorts(self.scope, &term)?;
        sorts.into_iter().map(|(sort, typing)| self.verify(typing).map(|_| sort)).collect()
    }

    /// The normal form of a term, if it is typable.
    pub fn normalize(&mut self, term: &Term) -> Result<Term, Failure> {
        let derivation = self.judge(term, None)?;
        Ok(normalize(&derivation.conclusion().term, &mut self.budget.clone())?)
    }

    fn begin(&mut self, term: &Term) -> Result<Term, OutOfFuel> {
        self.search.fuel = self.budget;
        self.search.forget();
        self.nodes = term.size() as u64;
        if self.verified.len() > 1 << 20 {
            self.verified.clear();
        }
        self.expand(term, 0)
    }

    /// The term with every definition put in its place.
    fn expand(&mut self, term: &Term, depth: u32) -> Result<Term, OutOfFuel> {
        let definitions = (self.meanings.len() - self.names.len()) as u32;
        match term {
            _ if definitions == 0 || term.loose() <= depth => Ok(term.clone()),
            Term::Var(index) => match self.meanings.iter().nth_back((index - depth) as usize) {
                Some((meaning, scope)) => {
                    self.search.fuel.spend(meaning.size() as u64)?;
                    let distance = (self.names.len() - scope) as u32 + depth;
                    if distance > 0 && meaning.loose() > 0 {
                        self.nodes += meaning.size() as u64;
                    }
                    Ok(shift(meaning, distance, 0))
                }
                None => Ok(Term::Var(index - definitions)),
            },
            _ => term.try_map(|child, binders| self.expand(child, depth + binders)),
        }
    }

    /// Checks the steps that no earlier call has checked.
    ///
    /// # Panics
    ///
    /// If the search built a wrong derivation. That is a fault of this crate, and no verdict on the input.
    fn verify(&mut self, derivation: Derivation) -> Result<Derivation, Failure> {
        let (mut pending, mut fuel) = (vec![&derivation], self.budget);
        while let Some(step) = pending.pop() {
            if self.verified.insert(step.identity(), step.clone()).is_some() {
                continue;
            }
            if let Err(error) =
                verify_step(self.search.relation, &self.search.system, step, &mut fuel)
            {
                self.verified.clear();
                let judgment = step.conclusion().show(&self.search.system);
                assert!(
                    matches!(error, RuleError::OutOfFuel(_)),
                    "the search misapplied ({}) for {judgment}: {error}",
                    step.rule().name()
                );
                return Err(Failure::out_of_fuel());
            }
            pending.extend(step.premises());
        }
        Ok(derivation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lemmafuzz_syntax::pts::parse_term;

    #[test]
    fn a_full_context_takes_no_more_and_still_answers() {
        let system = System::named("coc").unwrap();
        let term = |text, context: &[&str]| parse_term(text, &system, context).unwrap();
        let mut kernel = Kernel::new(&system, DEFAULT_FUEL);
        kernel.room = Fuel::new(10);
        kernel.assume(&"A".into(), &term("*", &[])).unwrap();
        kernel.define(&term("A → A", &["A"]), None).unwrap();
        // Three nodes are written, and three are copied under the binder.
        kernel.define(&term("A → F", &["A", "F"]), None).unwrap();
        assert_eq!(kernel.room.left(), 0);
        let variable = term("A", &["A", "F", "G"]);
        assert!(matches!(kernel.define(&variable, None), Err(Failure::OutOfFuel(_))));
        assert!(matches!(kernel.assume(&"a".into(), &variable), Err(Failure::OutOfFuel(_))));
        assert!(kernel.judge(&variable, Some(&term("*", &[]))).is_ok());
    }
}
