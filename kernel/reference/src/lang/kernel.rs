//! The reference kernel: a context that grows, and questions asked in it.

use super::search::{Found, Scope, Search};
use super::{entries, observe};
use crate::allowance::Allowance;
use lemmafuzz_syntax::lang::{Case, Context, Declaration, Derivation, Failure, System, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// The budget of one question, unless the user sets another.
pub const DEFAULT_FUEL: Fuel = Fuel::new(10_000_000);

/// Answers with derivations, each step of which has been checked.
pub struct Kernel {
    search: Search,
    scope: Scope,
    budget: Fuel,
    allowance: Allowance,
}

impl Kernel {
    /// A kernel with an empty context, and this budget for each question.
    pub fn new(system: &System, budget: Fuel) -> Self {
        let (search, allowance) = (Search::new(system, budget), Allowance::new(budget));
        Self { search, scope: Scope::default(), budget, allowance }
    }

    /// What has been declared.
    fn context(&self) -> Context {
        self.search.context(self.scope)
    }

    fn ask(&mut self, question: impl FnOnce(&mut Search, &mut Scope) -> Found) -> Found {
        self.search.fuel = self.allowance.grant();
        let answer = question(&mut self.search, &mut self.scope);
        match answer {
            Err(Failure::OutOfFuel(_)) => self.search.forget(self.scope),
            _ => self.allowance.settle(self.search.fuel),
        }
        answer
    }

    /// Adds a declaration if it is legal: a `def` or a `data` is if its rule can put it around the term `Int`.
    pub fn declare(&mut self, declaration: &Declaration) -> Result<Derivation, Failure> {
        self.ask(|search, scope| {
            let derivation = match declaration {
                Declaration::Assume(_, ty) => {
                    search.sorted(*scope, ty).map_err(Failure::within(0))?.0
                }
                _ => search.infer(*scope, &declaration.around(Term::Int))?,
            };
            *scope = (entries(declaration).into_iter())
                .try_fold(*scope, |scope, entry| search.extend(scope, entry))?;
            Ok(derivation)
        })
    }

    /// A derivation that the term has this type, or some type.
    pub fn judge(&mut self, term: &Term, ty: Option<&Term>) -> Result<Derivation, Failure> {
        self.ask(|search, &mut scope| {
            let subject = search.infer(scope, term)?;
            let Some(ty) = ty.filter(|it| **it != subject.conclusion().ty) else {
                return Ok(subject);
            };
            if !matches!(ty, Term::Sort(_)) {
                search.sorted(scope, ty).map_err(Failure::in_type)?;
            }
            search.convert(scope, subject, ty)
        })
    }

    /// Adds the declarations of a case, and judges its claim.
    pub fn derive(&mut self, case: &Case) -> Result<Derivation, Failure> {
        case.context.iter().try_for_each(|declaration| self.declare(declaration).map(|_| ()))?;
        self.judge(&case.term, case.ty.as_ref())
    }

    /// The normal form down to some depth, as [`observe`] gives it.
    pub fn observe(&self, term: &Term, depth: usize) -> Result<Term, OutOfFuel> {
        observe(&self.context(), term, depth, &mut { self.budget })
    }
}
