//! One case under test, with the verdicts that its properties share.

use super::faults::{Plain, Slip};
use super::harness::{Bench, Generated};
use crate::record::Explanation;
use crate::{Outcome, Stop, premise};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::sized::fuel_for;
use lemmafuzz_reference::subtyping::environment::{self, Flaw};
use lemmafuzz_reference::subtyping::{Derivation, Rewriting, confirm, derive, search, signature};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::sized::{Failure, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Certificate, Scope};
use std::cell::OnceCell;

pub(super) type Subject = crate::fault::Subject<Slip>;

pub(super) struct Trial<'a> {
    pub kernel: Subject,
    pub case: &'a Case,
    pub scope: &'a Scope,
    pub promised: bool,
    pub fuel: Fuel,
    reference: OnceCell<Result<(Derivation, Certificate), Failure>>,
    verdict: OnceCell<Result<Option<Certificate>, Failure>>,
    /// By the reference, and by the kernel under test.
    signatures: [OnceCell<bool>; 2],
    environments: [OnceCell<Result<(), Flaw>>; 2],
}

/// A checked derivation of a judgment that a lemma promises. The search is slow on large terms, so it is asked only
/// where the fast kernel has no certificate that the rules confirm.
pub(super) fn derivation(
    scope: &Scope,
    term: &Term,
    ty: &Type,
    fuel: Fuel,
) -> Result<Derivation, Failure> {
    let confirmed =
        fast::check(scope, term, Some(ty), fuel).and_then(|it| confirm(scope, term, &it));
    confirmed.or_else(|_| derive(scope, term, Some(ty), fuel))
}

/// The reference's verdict on an environment.
pub(super) fn well_formed(scope: &Scope, fuel: Fuel) -> Result<(), Flaw> {
    environment::well_formed(
        scope,
        &|scope, term, ty| derive(scope, term, Some(ty), fuel).map(drop),
        fuel,
    )
}

/// Whether a judgment is derivable.
pub(super) fn decided<T>(verdict: &Result<T, Failure>) -> Result<bool, Stop> {
    match verdict {
        Ok(_) | Err(Failure::Rejected(_)) => Ok(verdict.is_ok()),
        Err(_) => Err(Stop::Unknown),
    }
}

/// Whether an environment meets a condition.
pub(super) fn meets(verdict: &Result<(), Flaw>) -> Result<bool, Stop> {
    if *verdict == Err(Flaw::OutOfFuel) { Err(Stop::Unknown) } else { Ok(verdict.is_ok()) }
}

/// Fails on a rejection, with this lead and the reason.
pub(super) fn accepted<T>(
    verdict: &Result<T, Failure>,
    scope: &Scope,
    term: &Term,
    lead: impl FnOnce() -> String,
) -> Outcome {
    if let Err(Failure::Rejected(error)) = verdict {
        return Err(Stop::wrong(format!("{}: {}.", lead(), scope.explain(term, error))));
    }
    decided(verdict).map(drop)
}

/// Fails on a flaw, with this lead and the reason.
pub(super) fn flawless(verdict: &Result<(), Flaw>, lead: &str) -> Outcome {
    if let Err(Flaw::Found { message, .. }) = verdict {
        return Err(Stop::wrong(format!("{lead}: {message}.")));
    }
    meets(verdict).map(drop)
}

impl<'a> Trial<'a> {
    pub fn new(&Bench { kernel, .. }: &Bench, generated: &'a Generated) -> Self {
        let (case, promised) = (&generated.case.0, &generated.promised);
        let (reference, verdict, signatures, environments) = Default::default();
        let (scope, promised, fuel) = (&case.scope, *promised, fuel_for(case.size()));
        Self { kernel, case, scope, promised, fuel, reference, verdict, signatures, environments }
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

    pub fn reference(&self) -> &Result<(Derivation, Certificate), Failure> {
        self.reference.get_or_init(|| {
            let certificate =
                search(self.scope, &self.case.term, self.case.ty.as_ref(), self.fuel)?;
            Ok((confirm(self.scope, &self.case.term, &certificate)?, certificate))
        })
    }

    /// Puts a judgment to the kernel under test. Only the fast one gives a certificate.
    pub fn ask(
        &self,
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
    ) -> Result<Option<Certificate>, Failure> {
        match self.kernel {
            Subject::Fast => fast::check(scope, term, ty, self.fuel).map(Some),
            Subject::Plain(slip) => Plain(slip).check(scope, term, ty, self.fuel).map(|()| None),
        }
    }

    pub fn verdict(&self) -> &Result<Option<Certificate>, Failure> {
        self.verdict.get_or_init(|| self.ask(self.scope, &self.case.term, self.case.ty.as_ref()))
    }

    pub fn is_valid(&self) -> bool {
        *self.signatures[0].get_or_init(|| signature::validate(self.scope).is_ok())
    }

    pub fn kernel_validates(&self) -> bool {
        let Subject::Plain(slip) = self.kernel else { return self.is_valid() };
        *self.signatures[1].get_or_init(|| Plain(slip).is_valid(self.scope))
    }

    pub fn environment(&self) -> &Result<(), Flaw> {
        self.environments[0].get_or_init(|| well_formed(self.scope, self.fuel))
    }

    pub fn kernel_environment(&self) -> &Result<(), Flaw> {
        let judge =
            &|scope: &Scope, term: &Term, ty: &Type| self.ask(scope, term, Some(ty)).map(drop);
        self.environments[1].get_or_init(|| match self.kernel {
            Subject::Fast => environment::well_formed(self.scope, judge, self.fuel),
            Subject::Plain(slip) => Plain(slip).well_formed(self.scope, judge, self.fuel),
        })
    }

    /// Goes on if the kernel under test accepts the signature and the environment.
    pub fn admitted(&self) -> Outcome {
        premise(self.kernel_validates() && meets(self.kernel_environment())?)
    }

    /// Goes on if it accepts the judgment too.
    pub fn typed(&self) -> Outcome {
        self.admitted().and_then(|()| premise(decided(self.verdict())?))
    }

    pub fn rules_used(&self) -> Vec<String> {
        self.reference.get().into_iter().flatten().flat_map(|it| it.0.rules()).collect()
    }

    pub fn explain(&self) -> Explanation {
        let describe = |is_valid: bool,
                        environment: &Result<(), Flaw>,
                        failure: Option<&Failure>| {
            let judgment = match failure {
                None => "accepts".to_owned(),
                Some(Failure::Rejected(error)) => {
                    format!("rejects: {}", self.scope.explain(&self.case.term, error))
                }
                Some(_) => "has no answer".to_owned(),
            };
            match environment {
                _ if !is_valid => "rejects the signature".to_owned(),
                Err(Flaw::Found { message, .. }) => format!("rejects the environment: {message}"),
                _ => judgment,
            }
        };
        Explanation::new(
            describe(self.is_valid(), self.environment(), self.reference().as_ref().err()),
            || {
                let failure = self.verdict().as_ref().err();
                describe(self.kernel_validates(), self.kernel_environment(), failure)
            },
            self.reference().iter().flat_map(|it| it.0.lines(self.scope)),
        )
    }
}
