//! The state of the generator.
//!
//! No goal is ever hopeless: a term that cannot be built is assumed. The assumption becomes a hypothesis of the
//! definition, or an earlier field of the constructor, that is being made. So a case is closed and has no axioms.

use super::blocks::Flavor;
use super::flaws::Flaw;
use super::fuel_for;
use crate::{Choices, Rule, lettered};
use lemmafuzz_reference::inductive::Kernel;
use lemmafuzz_reference::inductive::substitution::{close, instantiate, local_type};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Case, Item, Kind, Term};
use std::mem;

/// How many rules may be tried for each node that is aimed at, and at least.
const WORK_PER_NODE: usize = 12;
const LEAST_WORK: usize = 300;

pub(super) struct Builder<'a, 'c> {
    pub choices: &'a mut Choices<'c>,
    pub kernel: Kernel,
    pub items: Vec<Item>,
    /// The inductive types that later declarations may use.
    pub types: Vec<(Name, Flavor)>,
    /// The polymorphic identity function, once it is declared.
    pub identity: Option<Name>,
    /// The mistake that is still to be made.
    pub flaw: Option<Flaw>,
    pub local: Local,
    work: usize,
    names: usize,
}

/// What belongs to the declaration that is being made.
#[derive(Default)]
pub(super) struct Local {
    pub level_parameters: Vec<Name>,
    /// Its outermost variables. The list grows as terms are assumed.
    pub hypotheses: Vec<Term>,
    /// The variables of the binders that are open inside it.
    pub scope: Vec<Term>,
    /// Hypotheses that no term may use: recursive fields, since the type must not occur around them.
    pub hidden: Vec<Term>,
    /// Whether nothing may be assumed.
    pub is_closed: bool,
}

/// The domain and the codomain of a product.
pub(super) fn product(ty: &Term) -> Option<(&Term, &Term)> {
    match ty.kind() {
        Kind::Binding(Binder::Product, _, domain, codomain) => Some((domain, codomain)),
        _ => None,
    }
}

impl<'a, 'c> Builder<'a, 'c> {
    pub fn new(choices: &'a mut Choices<'c>, size: usize, flaw: Option<Flaw>) -> Self {
        Self {
            choices,
            kernel: Kernel::new(fuel_for(size)),
            items: Vec::new(),
            types: Vec::new(),
            identity: None,
            flaw,
            local: Local::default(),
            work: LEAST_WORK + WORK_PER_NODE * size,
            names: 0,
        }
    }

    pub fn finish(self) -> Case {
        Case { items: self.items }
    }

    /// Whether this is the mistake to make. If so, it counts as made.
    pub fn errs(&mut self, flaw: Flaw) -> bool {
        self.flaw.take_if(|pending| *pending == flaw).is_some()
    }

    /// Runs a rule, and takes back what it assumed if it fails. What it declared stays, since that is closed.
    pub fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.work = self.work.checked_sub(1)?;
        let (hypotheses, scope, flaw) =
            (self.local.hypotheses.len(), self.local.scope.len(), self.flaw);
        let found = rule(self);
        if found.is_none() {
            self.local.hypotheses.truncate(hypotheses);
            self.local.scope.truncate(scope);
            self.flaw = flaw;
        }
        found
    }

    /// Attempts the rules in a random order, the heavier ones sooner, until one succeeds.
    pub fn first_of<T>(&mut self, rules: &mut [Rule<'_, Self, Option<T>>]) -> Option<T> {
        loop {
            let rule = self.choices.take(rules)?;
            if let Some(found) = self.attempt(rule) {
                return Some(found);
            }
        }
    }

    /// Makes a declaration with these level parameters, perhaps in the middle of another.
    pub fn declaration<T>(
        &mut self,
        level_parameters: Vec<Name>,
        make: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let outer = mem::replace(&mut self.local, Local { level_parameters, ..Local::default() });
        let made = self.attempt(make);
        self.local = outer;
        made
    }

    /// Runs a rule that may assume nothing.
    pub fn closed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let was_closed = mem::replace(&mut self.local.is_closed, true);
        let found = rule(self);
        self.local.is_closed = was_closed;
        found
    }

    pub fn push(&mut self, item: Item) -> Option<()> {
        self.kernel.assume(&item).ok()?;
        self.items.push(item);
        Some(())
    }

    /// A new name for a constant.
    pub fn name(&mut self, letters: &str) -> Name {
        self.names += 1;
        lettered(letters, self.names - 1)
    }

    /// A fresh variable. Names are reused on purpose.
    pub fn variable(&mut self, ty: &Term) -> Term {
        let names = match ty.kind() {
            Kind::Sort(_) => ["α", "β"],
            Kind::Binding(..) => ["f", "g"],
            _ => ["x", "y"],
        };
        Term::local(Name::fixed(self.choices.one_of(names)), ty.clone())
    }

    /// The variables that a term may use, outermost first.
    pub fn variables(&self) -> Vec<Term> {
        let visible = self
            .local
            .hypotheses
            .iter()
            .filter(|hypothesis| !self.local.hidden.contains(hypothesis));
        visible.chain(&self.local.scope).cloned().collect()
    }

    /// A new hypothesis that gives a term of this type. It is a function of the open variables that the type needs.
    pub fn assume(&mut self, ty: &Term) -> Option<Term> {
        self.assume_over(ty, false)
    }

    /// The same, or else a function of all the open variables.
    pub fn assume_over(&mut self, ty: &Term, takes_all: bool) -> Option<Term> {
        if self.local.is_closed {
            return None;
        }
        let mut needed: Vec<Term> = Vec::new();
        for variable in self.local.scope.iter().rev() {
            let is_in =
                |term: &Term| term.has_locals() && term.any(&mut |part, _| part.is(variable));
            if takes_all || is_in(ty) || needed.iter().map(local_type).any(is_in) {
                needed.insert(0, variable.clone());
            }
        }
        let hypothesis = self.variable(&close(Binder::Product, &needed, ty));
        self.local.hypotheses.push(hypothesis.clone());
        Some(hypothesis.apply(&needed))
    }

    /// Runs a rule with one more open variable, and gives that variable too.
    pub fn under<T>(
        &mut self,
        domain: &Term,
        rule: impl FnOnce(&mut Self, &Term) -> Option<T>,
    ) -> Option<(Term, T)> {
        let variable = self.variable(domain);
        self.local.scope.push(variable.clone());
        let found = rule(self, &variable);
        self.local.scope.pop();
        Some((variable, found?))
    }

    /// A binder over what the rule makes.
    pub fn bind(
        &mut self,
        binder: Binder,
        domain: &Term,
        body: impl FnOnce(&mut Self, &Term) -> Option<Term>,
    ) -> Option<Term> {
        let (variable, body) = self.under(domain, body)?;
        Some(close(binder, &[variable], &body))
    }

    pub fn whnf(&mut self, term: &Term) -> Option<Term> {
        self.kernel.whnf(term).ok()
    }

    pub fn type_of(&mut self, term: &Term) -> Option<Term> {
        self.kernel.type_of(term).ok()
    }

    /// The type, in weak head normal form.
    pub fn exposed_type(&mut self, term: &Term) -> Option<Term> {
        self.kernel.exposed_type(term).ok()
    }

    pub fn is_equal(&mut self, left: &Term, right: &Term) -> bool {
        self.kernel.is_equal(left, right) == Ok(true)
    }

    /// The function applied to at most `count` arguments, as far as its type allows. The rule gets the position and the
    /// type of each.
    pub fn apply(
        &mut self,
        function: &Term,
        count: usize,
        mut argument: impl FnMut(&mut Self, usize, &Term) -> Option<Term>,
    ) -> Option<Term> {
        let (mut applied, mut ty, mut pending) =
            (function.clone(), self.type_of(function)?, Vec::new());
        for position in 0..count {
            if product(&ty).is_none() {
                ty = self.whnf(&instantiate(&ty, &mem::take(&mut pending)))?;
            }
            let Some((domain, codomain)) = product(&ty) else { break };
            let next = argument(self, position, &instantiate(domain, &pending))?;
            applied = applied.apply([&next]);
            pending.push(next);
            ty = codomain.clone();
        }
        Some(applied)
    }

    /// The function applied to any arguments, at most `count` of them.
    pub fn saturate(&mut self, function: &Term, count: usize, depth: usize) -> Option<Term> {
        self.apply(function, count, |it, _, domain| it.term(domain, depth))
    }
}
