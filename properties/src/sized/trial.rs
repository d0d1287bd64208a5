//! One case under test, with the verdicts that its properties share.

use super::harness::{Bench, Generated};
use super::kernel::Subject;
use crate::Stop;
use crate::record::Explanation;

use lemmafuzz_gen::Choices;
use lemmafuzz_gen::sized::fuel_for;
use lemmafuzz_reference::sized::{Derivation, derive};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::sized::{Case, Certificate, Failure, Scope, Term, Type};
use std::cell::OnceCell;

/// An acceptance by the kernel under test. Only the fast one gives a certificate.
type Accepted = Option<Certificate>;

pub(super) struct Trial<'a> {
    pub kernel: Subject,
    pub case: &'a Case,
    pub promised: bool,
    /// The term without annotations, which is what reduces.
    pub erased: Term,
    pub fuel: Fuel,
    verdict: OnceCell<Result<Derivation, Failure>>,
    reply: OnceCell<Result<Accepted, Failure>>,
}

/// What was accepted, where that is a premise.
pub(crate) fn given<T>(verdict: &Result<T, Failure>) -> Result<&T, Stop> {
    verdict.as_ref().map_err(|failure| match failure {
        Failure::Rejected(_) => Stop::Vacuous,
        _ => Stop::Unknown,
    })
}

/// Whether a judgment is derivable.
pub(crate) fn decided<T>(verdict: &Result<T, Failure>) -> Result<bool, Stop> {
    match verdict {
        Ok(_) | Err(Failure::Rejected(_)) => Ok(verdict.is_ok()),
        Err(_) => Err(Stop::Unknown),
    }
}

/// Passes on an acceptance, and fails on a rejection with this message and the reason.
pub(super) fn required<T>(
    verdict: &Result<T, Failure>,
    (scope, term): (&Scope, &Term),
    message: impl FnOnce() -> String,
) -> Result<(), Stop> {
    if let Err(Failure::Rejected(error)) = verdict {
        return Err(Stop::wrong(format!("{}: {}.", message(), error.message(scope, term))));
    }
    decided(verdict).map(drop)
}

impl<'a> Trial<'a> {
    pub fn new(&Bench { kernel, .. }: &Bench, generated: &'a Generated) -> Self {
        let (case, promised) = (&generated.case, generated.promised);
        let (erased, fuel) = (case.term.erased(), fuel_for(case.size()));
        Self {
            kernel,
            case,
            promised,
            erased,
            fuel,
            verdict: OnceCell::new(),
            reply: OnceCell::new(),
        }
    }

    /// Choices that depend on the case alone.
    pub fn choices(&self) -> Choices<'static> {
        Choices::seeded(self.erased.digest())
    }

    pub fn subject(&self) -> (&'a Scope, &'a Term) {
        (&self.case.scope, &self.case.term)
    }

    pub fn show(&self, term: &Term) -> String {
        self.case.scope.printer().abbreviated(400).term(term)
    }

    pub fn verdict(&self) -> &Result<Derivation, Failure> {
        let Case { scope, term, ty } = self.case;
        self.verdict.get_or_init(|| derive(scope, term, ty.as_ref(), self.fuel))
    }

    /// Puts a judgment in the case's scope to the kernel under test.
    pub fn ask(&self, term: &Term, ty: Option<&Type>) -> Result<Accepted, Failure> {
        self.kernel.judge(&self.case.scope, term, ty, self.fuel)
    }

    pub fn reply(&self) -> &Result<Accepted, Failure> {
        self.reply.get_or_init(|| self.ask(&self.case.term, self.case.ty.as_ref()))
    }

    pub fn rules_used(&self) -> Vec<String> {
        self.verdict().iter().flat_map(Derivation::rules).collect()
    }

    pub fn explain(&self) -> Explanation {
        let (scope, term) = self.subject();
        let describe = |verdict: Result<Option<&Type>, &Failure>| match verdict {
            Ok(Some(ty)) => format!("accepts, with type {}", ty.abbreviated(400)),
            Ok(None) => "accepts".to_owned(),
            Err(Failure::Rejected(error)) => format!("rejects: {}", error.message(scope, term)),
            Err(_) => "has no answer".to_owned(),
        };
        let printer = &mut scope.printer();
        Explanation::new(
            describe(self.verdict().as_ref().map(|it| Some(it.ty()))),
            || describe(self.reply().as_ref().map(|it| it.as_ref().map(|it| &it.ty))),
            self.verdict().as_ref().map(|it| it.lines(printer)).into_iter().flatten(),
        )
    }
}
