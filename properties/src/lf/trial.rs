//! One case under test, with the verdicts that its properties share.

use super::harness::Lf;
use super::kernel::{Operation, Question};
use crate::verdict::{expectation, given, lent, required};
use crate::{Outcome, Stop};
use lemmafuzz_campaign::kernel::Session;
use lemmafuzz_campaign::{Expectation, Memo};
use lemmafuzz_gen::lf::fuel_for;
use lemmafuzz_reference::lf::{Context, Derivation, Derived, Kernel, derive};
use lemmafuzz_syntax::lf::{Answer, Case, Evaluation, Failure, Level, System, Tag, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// Fails on a rejection of what is described.
pub(super) fn derived<T>(
    verdict: Result<T, Failure>,
    what: impl FnOnce() -> String,
) -> Result<T, Stop> {
    required(verdict, |error| format!("{} is not derivable: {error}", what()))
}

/// Fails unless `left : ty`, or with a right side `left ≡ right : ty`, is derivable.
pub(super) fn derivable(
    context: &Context,
    left: &Term,
    right: Option<&Term>,
    ty: &Term,
) -> Outcome {
    let equals = || right.map(|right| format!(" ≡ {right}")).unwrap_or_default();
    derived(Kernel::judge(context, left, right, ty), || format!("`{left}{} : {ty}`", equals()))
        .map(drop)
}

pub(super) struct Trial<'a> {
    pub system: System,
    pub kernel: &'a Session<'a>,
    pub case: &'a Case,
    pub fuel: Fuel,
    verdict: Memo<Result<Derived, Failure>>,
    /// The first states in the evaluation of a closed program.
    pub states: Memo<Result<Vec<Term>, OutOfFuel>>,
}

impl<'a> Trial<'a> {
    pub fn new(harness: &Lf, case: &'a Case, kernel: &'a Session<'a>) -> Self {
        let fuel = fuel_for(case.size());
        Self {
            system: harness.system,
            kernel,
            case,
            fuel,
            verdict: Memo::default(),
            states: Memo::default(),
        }
    }

    /// The reference's verdict on the case.
    pub fn verdict(&self) -> Result<&Derived, Failure> {
        lent(self.verdict.get(|| derive(self.case, self.fuel)))
    }

    pub fn expectation(&self) -> Result<Expectation, Stop> {
        expectation(self.verdict(), ToString::to_string)
    }

    pub fn question(&self, operation: Operation) -> Question {
        Question { operation, case: self.case.clone(), system: self.system }
    }

    /// Whether the kernel under test accepts a case.
    pub fn accepts(&self, case: &Case) -> Result<bool, Stop> {
        self.kernel.accepts(self.check(case))
    }

    fn check(&self, case: &Case) -> Question {
        let case = super::feature::without(case.clone(), self.kernel.excluded());
        Question { operation: Operation::Check, case, system: self.system }
    }

    /// What the kernel under test knows of a case, if it accepts it.
    pub fn answer_to(&self, case: &Case) -> Result<Option<Answer>, Stop> {
        Ok(self.kernel.ask(self.check(case))?.ok().and_then(|answer| answer.get().cloned()))
    }

    /// Goes on only if the kernel under test accepts the case.
    pub fn answer(&self) -> Result<Answer, Stop> {
        self.answer_to(self.case)?.ok_or(Stop::Vacuous)
    }

    /// What the kernel under test computes from a term with this classifier, if it accepts the declarations.
    pub fn evaluation(&self, term: &Term, ty: &Term) -> Result<Option<Evaluation>, Stop> {
        let question = self.question(Operation::Evaluate { term: term.clone(), ty: ty.clone() });
        Ok(self.kernel.ask(question)?.ok().and_then(|answer| answer.get().cloned()))
    }

    /// Goes on only if the reference accepts the case.
    pub fn derived(&self) -> Result<&Derived, Stop> {
        given(self.verdict())
    }

    pub fn is(&self, form: Tag) -> bool {
        self.case.question.tag() == form
    }

    /// The derivation of the question, if it is a typing or an equation at one of these levels.
    pub fn judgment(&self, levels: &[Level]) -> Result<&Derivation, Stop> {
        let last = self.derived()?.derivations.last().filter(|_| !self.is(Tag::Problem));
        last.filter(|it| levels.contains(&it.level)).ok_or(Stop::Vacuous)
    }

    /// The case's declarations on trust, with fresh fuel.
    pub fn context(&self) -> Context {
        Context::of(&self.case.declarations, self.fuel)
    }
}
