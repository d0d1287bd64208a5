//! One case under test, with the verdicts that its properties share.

use super::kernel::{Operation, Question};
use crate::verdict::{expectation, lent, required};
use crate::{Outcome, Stop};
use lemmafuzz_base::Answer;
use lemmafuzz_campaign::kernel::Session;
use lemmafuzz_campaign::{Expectation, Memo};
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::sized::fuel_for;
use lemmafuzz_reference::sized::{Derivation, derive, validate};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::sized::{Case, Failure, Scope, Term};

/// The most bytes of a term or a type that a message shows.
pub(super) const SHOWN: usize = 400;

pub(super) struct Trial<'a> {
    pub kernel: &'a Session<'a>,
    pub case: &'a Case,
    /// The term without annotations, which is what reduces.
    pub erased: Term,
    pub fuel: Fuel,
    verdict: Memo<Result<Derivation, Failure>>,
}

/// Fails on a rejection of this term, with this lead and the reason.
pub(super) fn derivable<T>(
    verdict: Result<T, Failure>,
    (scope, term): (&Scope, &Term),
    lead: impl FnOnce() -> String,
) -> Outcome {
    required(verdict, |error| format!("{}: {}.", lead(), error.message(scope, term))).map(drop)
}

impl<'a> Trial<'a> {
    pub fn new(case: &'a Case, kernel: &'a Session<'a>) -> Self {
        let fuel = fuel_for(case.size());
        Self { kernel, case, erased: case.term.erased(), fuel, verdict: Memo::default() }
    }

    /// Choices that depend on the case alone.
    pub fn choices(&self) -> Choices<'static> {
        Choices::seeded(self.erased.digest())
    }

    pub fn show(&self, term: &Term) -> String {
        self.case.scope.printer().abbreviated(SHOWN).term(term)
    }

    /// The reference's verdict on the datatypes and the judgment.
    pub fn verdict(&self) -> Result<&Derivation, Failure> {
        let Case { scope, term, ty } = self.case;
        lent(self.verdict.get(|| {
            let mut datatypes = scope.signature.datatypes().iter();
            datatypes.try_for_each(|datatype| validate(scope, datatype)).map_err(|it| it.at(0))?;
            derive(scope, term, ty.as_ref(), self.fuel)
        }))
    }

    pub fn expectation(&self) -> Result<Expectation, Stop> {
        let Case { scope, term, .. } = self.case.clone();
        expectation(self.verdict(), move |error| error.message(&scope, &term))
    }

    pub fn question(&self, operation: Operation) -> Question {
        Question { operation, case: self.case.clone(), fuel: self.fuel }
    }

    /// Goes on only if the kernel under test accepts the case.
    pub fn accepted(&self) -> Result<Answer, Stop> {
        self.kernel.given(self.question(Operation::Check))
    }
}
