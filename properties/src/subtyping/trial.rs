//! One case under test, with the verdicts that its properties share.

use super::kernel::{Operation, Question, fast_kernel};
use crate::verdict::{expectation, lent, required};
use crate::{Outcome, Stop, premise};
use lemmafuzz_campaign::kernel::Session;
use lemmafuzz_campaign::{Expectation, Memo, Reason};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::subtyping::fuel_for;
use lemmafuzz_reference::subtyping::environment::{self, Flaw};
use lemmafuzz_reference::subtyping::{Derivation, Rewriting, confirm, search, signature};
use lemmafuzz_syntax::algebraic::{Failure, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Certificate, Defect, Scope};
use lemmafuzz_syntax::{Fuel, speculate};

pub(super) struct Trial<'a> {
    pub kernel: &'a Session<'a>,
    pub case: &'a Case,
    pub scope: &'a Scope,
    pub fuel: Fuel,
    /// A source of certificates for the rules to confirm. It is not the kernel under test.
    pub fast: fast::Kernel,
    verdict: Memo<Derived>,
    signature: Memo<Result<(), Defect>>,
    environment: Memo<Result<(), Flaw>>,
}

/// A checked derivation, and the choices in it.
type Derived = Result<(Derivation, Certificate), Failure>;

fn confirmed(
    scope: &Scope,
    term: &Term,
    typing: Result<Certificate, Failure>,
    fuel: Fuel,
) -> Derived {
    typing.and_then(|typing| Ok((confirm(scope, term, &typing, fuel)?, typing)))
}

/// The verdict of the rules. Their search is slow on large terms. Where it has no answer, a certificate of the fast
/// kernel that they confirm is a derivation all the same; a rejection is only ever their own.
pub(super) fn derived(scope: &Scope, term: &Term, ty: Option<&Type>, fuel: Fuel) -> Derived {
    match speculate(|| confirmed(scope, term, search(scope, term, ty, fuel), fuel)) {
        Err(Failure::OutOfFuel(_)) => {
            let typing = fast_kernel(scope, fuel).certify(term, ty);
            let typing = typing.ok().filter(|it| ty.is_none_or(|ty| *ty == it.ty));
            confirmed(scope, term, typing.ok_or_else(Failure::out_of_fuel), fuel)
                .map_err(|_| Failure::out_of_fuel())
        }
        verdict => verdict,
    }
}

/// The reference's verdict on an environment.
pub(super) fn well_formed(scope: &Scope, fuel: Fuel) -> Result<(), Flaw> {
    let judge =
        &|scope: &Scope, term: &Term, ty: &Type| derived(scope, term, Some(ty), fuel).map(drop);
    environment::well_formed(scope, judge, fuel)
}

/// Whether an environment meets a condition.
pub(super) fn meets(verdict: &Result<(), Flaw>) -> Result<bool, Stop> {
    if *verdict == Err(Flaw::OutOfFuel) { Err(Stop::Unknown) } else { Ok(verdict.is_ok()) }
}

/// Fails on a rejection, with this lead and the reason.
pub(super) fn derivable<T>(
    verdict: Result<T, Failure>,
    scope: &Scope,
    term: &Term,
    lead: impl FnOnce() -> String,
) -> Outcome {
    required(verdict, |error| format!("{}: {}.", lead(), scope.explain(term, error))).map(drop)
}

/// Fails on a flaw, with this lead and the reason.
pub(super) fn flawless(verdict: &Result<(), Flaw>, lead: &str) -> Outcome {
    if let Err(Flaw::Found { message, .. }) = verdict {
        return Err(Stop::wrong(format!("{lead}: {message}.")));
    }
    meets(verdict).map(drop)
}

impl<'a> Trial<'a> {
    pub fn new(case: &'a Case, kernel: &'a Session<'a>) -> Self {
        let (scope, fuel) = (&case.scope, fuel_for(case.size()));
        let (verdict, signature, environment) = Default::default();
        Self {
            kernel,
            case,
            scope,
            fuel,
            fast: fast_kernel(scope, fuel),
            verdict,
            signature,
            environment,
        }
    }

    /// Choices that depend on the case alone.
    pub fn choices(&self) -> Choices<'static> {
        Choices::seeded(self.case.term.digest() ^ self.case.size() as u64)
    }

    pub fn rules(&self) -> Rewriting<'a> {
        Rewriting::new(&self.scope.environment)
    }

    pub fn show(&self, term: &Term) -> String {
        self.scope.printer().abbreviated(400).term(term)
    }

    /// The reference's verdict on the judgment, whatever the declarations are like.
    pub fn verdict(&self) -> Result<&(Derivation, Certificate), Failure> {
        let Case { scope, term, ty } = self.case;
        lent(self.verdict.get(|| derived(scope, term, ty.as_ref(), self.fuel)))
    }

    /// The verdict of the rules on a judgment that a lemma promises. The search is asked only where the fast kernel has
    /// no certificate that they confirm.
    pub fn promised(&self, term: &Term, ty: &Type) -> Derived {
        let shortcut = speculate(|| {
            let typing =
                self.fast.certify(term, Some(ty)).map(|it| Certificate { ty: ty.clone(), ..it });
            confirmed(self.scope, term, typing, self.fuel)
        });
        shortcut.or_else(|_| derived(self.scope, term, Some(ty), self.fuel))
    }

    pub fn signature(&self) -> &Result<(), Defect> {
        self.signature.get(|| signature::validate(self.scope))
    }

    pub fn is_valid(&self) -> bool {
        self.signature().is_ok()
    }

    pub fn environment(&self) -> &Result<(), Flaw> {
        self.environment.get(|| well_formed(self.scope, self.fuel))
    }

    /// What the rules say of the signature, the environment and the judgment together.
    pub fn expectation(&self) -> Result<Expectation, Stop> {
        let rejection = |message: &String| {
            let message = message.clone();
            Ok(Expectation::Reject(Reason::new(move || message.clone())))
        };
        if let Err(defect) = self.signature() {
            return rejection(&defect.message);
        }
        if let Err(Flaw::Found { message, .. }) = self.environment() {
            return rejection(message);
        }
        meets(self.environment())?;
        let Case { scope, term, .. } = self.case.clone();
        expectation(self.verdict(), move |error| scope.explain(&term, error))
    }

    pub fn question(&self, operation: Operation) -> Question {
        Question { operation, case: self.case.clone(), fuel: self.fuel }
    }

    /// Goes on if the kernel under test accepts the whole case.
    pub fn typed(&self) -> Outcome {
        self.kernel.given(self.question(Operation::Check)).map(drop)
    }

    /// Goes on if it accepts the signature and the environment. One that takes only whole cases has to accept this one.
    pub fn admitted(&self) -> Outcome {
        if !self.kernel.answers(Operation::Signature.name()) {
            return self.typed();
        }
        self.kernel.given(self.question(Operation::Signature))?;
        self.kernel.given(self.question(Operation::Environment)).map(drop)
    }

    /// Whether it accepts another judgment over the case's declarations. One that takes only whole cases is asked
    /// only where those are well formed.
    pub fn accepts(&self, case: Case) -> Result<bool, Stop> {
        let takes_parts = self.kernel.answers(Operation::Judgment.name());
        premise(takes_parts || (self.is_valid() && meets(self.environment())?))?;
        let operation = if takes_parts { Operation::Judgment } else { Operation::Check };
        let case = super::feature::without(case, self.kernel.excluded());
        self.kernel.accepts(Question { operation, case, fuel: self.fuel })
    }

    /// The certificate of the kernel under test, if it accepts the judgment with one.
    pub fn certificate(&self) -> Result<Certificate, Stop> {
        self.kernel.given(self.question(Operation::Judgment))?.get().cloned().ok_or(Stop::Vacuous)
    }
}
