//! The reference kernel as a whole: search, then check what the search found.

use super::normalize;
use super::rules::verify_step;
use super::search::Search;
use crate::RuleError;
use crate::allowance::Allowance;
use lemmafuzz_syntax::domain_free::{
    Context, Declaration, Derivation, Failure, Judgment, Rule, Term,
};
use lemmafuzz_syntax::{Fuel, OutOfFuel};
use rustc_hash::FxHashSet;

/// Fuel for one claim of a file.
pub const DEFAULT_FUEL: Fuel = Fuel::new(10_000_000);

/// Decides judgments about β-normal terms under a growing list of declarations.
pub struct Kernel {
    /// The checked derivation that the context is well formed.
    ok: Derivation,
    budget: Fuel,
    allowance: Allowance,
}

impl Kernel {
    /// A kernel with an empty context, which may spend `fuel` on each call.
    pub fn new(fuel: Fuel) -> Self {
        let ok = Derivation::new(Rule::EmptyContext, Vec::new(), Judgment::ok(Context::default()));
        Self { ok, budget: fuel, allowance: Allowance::new(fuel) }
    }

    /// A kernel that has made these declarations.
    pub fn in_context(context: &[Declaration], fuel: Fuel) -> Result<Self, Failure> {
        let mut kernel = Self::new(fuel);
        context.iter().try_for_each(|entry| kernel.declare(entry).map(drop)).map(|()| kernel)
    }

    /// The declarations so far.
    pub fn context(&self) -> &Context {
        self.ok.context()
    }

    /// Adds a declaration, and returns the checked derivation that the context is still well formed.
    pub fn declare(&mut self, entry: &Declaration) -> Result<Derivation, Failure> {
        self.ok = self.search(|search| search.extend(&self.ok, entry))?;
        Ok(self.ok.clone())
    }

    /// A checked derivation of `term : ty`, if `ty : Type` has one too. With no type, one for a type of the term.
    pub fn judge(&self, term: &Term, ty: Option<&Term>) -> Result<Derivation, Failure> {
        let Some(ty) = ty else { return self.search(|search| Ok(search.infer(&self.ok, term)?.0)) };
        self.search(|search| search.check(&self.ok, ty, &Term::sort()))
            .map_err(Failure::in_type)?;
        self.search(|search| search.check(&self.ok, term, ty))
    }

    /// The normal form of a term.
    pub fn normalize(&self, term: &Term) -> Result<Term, OutOfFuel> {
        normalize(self.context(), term, &mut { self.budget })
    }

    fn search(
        &self,
        question: impl FnOnce(&mut Search) -> Result<Derivation, Failure>,
    ) -> Result<Derivation, Failure> {
        let mut search = Search { fuel: self.allowance.grant() };
        let answer = question(&mut search);
        if !matches!(answer, Err(Failure::OutOfFuel(_))) {
            self.allowance.settle(search.fuel);
        }
        self.verify(answer?)
    }

    /// Checks every step above those for the context.
    fn verify(&self, derivation: Derivation) -> Result<Derivation, Failure> {
        let (mut pending, mut fuel) = (vec![&derivation], self.budget);
        let mut seen = FxHashSet::from_iter([self.ok.identity()]);
        while let Some(step) = pending.pop() {
            match verify_step(step, &mut fuel) {
                Ok(()) => {}
                Err(RuleError::OutOfFuel(_)) => return Err(Failure::out_of_fuel()),
                Err(error) => {
                    let (rule, conclusion) = (step.rule().name(), step.conclusion());
                    return Err(Failure::invalid_step(format!(
                        "({rule}) for {conclusion}: {error}"
                    )));
                }
            }
            pending.extend(step.premises().iter().filter(|it| seen.insert(it.identity())));
        }
        Ok(derivation)
    }
}
