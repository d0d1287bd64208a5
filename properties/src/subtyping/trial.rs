//! One case under test, with the verdicts that its properties share.

use super::faults::Plain;
use super::harness::{Bench, Generated};
use super::kernel::{Subject, fast_kernel};
use crate::record::Explanation;
use crate::sized::trial::decided;
use crate::{Outcome, Stop, premise};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::sized::fuel_for;
use lemmafuzz_reference::subtyping::environment::{self, Flaw};
use lemmafuzz_reference::subtyping::{Derivation, Rewriting, confirm, search, signature};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Failure, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Certificate, Scope};
use std::cell::OnceCell;

pub(super) struct Trial<'a> {
    pub kernel: Subject,
    pub case: &'a Case,
    pub scope: &'a Scope,
    pub promised: bool,
    pub fuel: Fuel,
    pub fast: fast::Kernel,
    verdict: OnceCell<Derived>,
    reply: OnceCell<Result<Option<Certificate>, Failure>>,
    /// By the reference, and by the kernel under test.
    signatures: [OnceCell<bool>; 2],
    environments: [OnceCell<Result<(), Flaw>>; 2],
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
    match confirmed(scope, term, search(scope, term, ty, fuel), fuel) {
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
pub(super) fn required<T>(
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
        let (verdict, reply, signatures, environments) = Default::default();
        let (scope, promised, fuel) = (&case.scope, *promised, fuel_for(case.size()));
        let fast = fast_kernel(scope, fuel);
        Self { kernel, case, scope, promised, fuel, fast, verdict, reply, signatures, environments }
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

    pub fn verdict(&self) -> &Derived {
        let Case { scope, term, ty } = self.case;
        self.verdict.get_or_init(|| derived(scope, term, ty.as_ref(), self.fuel))
    }

    /// The verdict of the rules on a judgment that a lemma promises. The search is asked only where the fast kernel has
    /// no certificate that they confirm.
    pub fn promised(&self, term: &Term, ty: &Type) -> Derived {
        let typing =
            self.fast.certify(term, Some(ty)).map(|it| Certificate { ty: ty.clone(), ..it });
        confirmed(self.scope, term, typing, self.fuel)
            .or_else(|_| derived(self.scope, term, Some(ty), self.fuel))
    }

    /// Puts a judgment in some context over the case's declarations to the kernel under test. Only the fast one gives a certificate.
    pub fn ask(
        &self,
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
    ) -> Result<Option<Certificate>, Failure> {
        match self.kernel {
            Subject::Fast => self.fast.certify_in(&scope.context, term, ty).map(Some),
            Subject::Plain(slip) => Plain(slip).check(scope, term, ty, self.fuel).map(|()| None),
        }
    }

    pub fn reply(&self) -> &Result<Option<Certificate>, Failure> {
        self.reply.get_or_init(|| self.ask(self.scope, &self.case.term, self.case.ty.as_ref()))
    }

    pub fn is_valid(&self) -> bool {
        *self.signatures[0].get_or_init(|| signature::validate(self.scope).is_ok())
    }

    pub fn kernel_validates(&self) -> bool {
        let Subject::Plain(slip) = self.kernel else { return self.fast.validate().is_ok() };
        *self.signatures[1].get_or_init(|| Plain(slip).is_valid(self.scope))
    }

    pub fn environment(&self) -> &Result<(), Flaw> {
        self.environments[0].get_or_init(|| well_formed(self.scope, self.fuel))
    }

    pub fn kernel_environment(&self) -> &Result<(), Flaw> {
        self.environments[1].get_or_init(|| self.kernel.well_formed(self.scope, self.fuel))
    }

    /// Goes on if the kernel under test accepts the signature and the environment.
    pub fn admitted(&self) -> Outcome {
        premise(self.kernel_validates() && meets(self.kernel_environment())?)
    }

    /// Goes on if it accepts the judgment too.
    pub fn typed(&self) -> Outcome {
        self.admitted().and_then(|()| premise(decided(self.reply())?))
    }

    pub fn rules_used(&self) -> Vec<String> {
        self.verdict().iter().flat_map(|it| it.0.rules()).collect()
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
        let printer = &mut self.scope.printer();
        Explanation::new(
            describe(self.is_valid(), self.environment(), self.verdict().as_ref().err()),
            || {
                let failure = self.reply().as_ref().err();
                describe(self.kernel_validates(), self.kernel_environment(), failure)
            },
            self.verdict().as_ref().map(|it| it.0.lines(printer)).into_iter().flatten(),
        )
    }
}
