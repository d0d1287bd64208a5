//! One case under test, with the verdicts that its properties share.

use super::harness::{Bench, Generated};
use super::kernel::Subject;
use crate::record::Explanation;
use crate::{Outcome, Stop};
use lemmafuzz_gen::lf::fuel_for;
use lemmafuzz_reference::lf::{Context, Derivation, Derived, Kernel, derive};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lf::{Answer, Case, Failure, Level, System, Tag, Term};
use std::cell::OnceCell;

/// An acceptance or a rejection. Anything else ends the property.
pub(super) fn decided<T>(verdict: Result<T, Failure>) -> Result<Result<T, Failure>, Stop> {
    match verdict {
        Ok(_) | Err(Failure::Rejected(_)) => Ok(verdict),
        Err(Failure::OutOfFuel(_)) => Err(Stop::Unknown),
        Err(failure) => Err(Stop::wrong(format!("a derivation does not check: {failure}"))),
    }
}

/// Goes on only with an acceptance.
pub(super) fn given<T>(verdict: Result<T, Failure>) -> Result<T, Stop> {
    decided(verdict)?.map_err(|_| Stop::Vacuous)
}

/// Fails on a rejection of what is described.
pub(super) fn required<T>(
    verdict: Result<T, Failure>,
    what: impl FnOnce() -> String,
) -> Result<T, Stop> {
    decided(verdict)?
        .map_err(|failure| Stop::wrong(format!("{} is not derivable: {failure}", what())))
}

/// Fails unless `left : ty`, or with a right side `left ≡ right : ty`, is derivable.
pub(super) fn derivable(
    context: &Context,
    left: &Term,
    right: Option<&Term>,
    ty: &Term,
) -> Outcome {
    let equals = || right.map(|right| format!(" ≡ {right}")).unwrap_or_default();
    required(Kernel::judge(context, left, right, ty), || format!("`{left}{} : {ty}`", equals()))
        .map(drop)
}

pub(super) struct Trial<'a> {
    pub system: System,
    pub kernel: Subject,
    pub case: &'a Case,
    /// Whether the generator promised that the case holds.
    pub promised: bool,
    pub fuel: Fuel,
    verdict: OnceCell<Result<Derived, Failure>>,
    reply: OnceCell<Result<Answer, Failure>>,
    /// The first states in the evaluation of a closed program.
    pub states: OnceCell<Vec<Term>>,
}

impl<'a> Trial<'a> {
    pub fn new(bench: &Bench, generated: &'a Generated) -> Self {
        let (case, promised) = (&generated.case, generated.promised);
        let (verdict, reply, states) = Default::default();
        let (system, kernel, fuel) = (bench.system, bench.kernel, fuel_for(case.size()));
        Self { system, kernel, case, promised, fuel, verdict, reply, states }
    }

    /// The reference's verdict on the case.
    pub fn verdict(&self) -> Result<&Derived, Failure> {
        self.verdict.get_or_init(|| derive(self.case, self.fuel)).as_ref().map_err(Failure::clone)
    }

    /// The kernel's reply to the case.
    pub fn reply(&self) -> Result<&Answer, Failure> {
        self.reply.get_or_init(|| self.kernel.answer(self.case)).as_ref().map_err(Failure::clone)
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

    pub fn explain(&self) -> Explanation {
        let describe = |verdict: Result<&Answer, Failure>| match verdict {
            Ok(answer) if self.is(Tag::Problem) => {
                format!("accepts, and the constraints are {}", answer.solution.outcome)
            }
            Ok(Answer { inferred: Some(ty), .. }) => format!("accepts, with type {ty}"),
            Ok(_) => "accepts".to_owned(),
            Err(Failure::OutOfFuel(_)) => "has no answer".to_owned(),
            Err(failure) => format!("rejects: {failure}"),
        };
        let last = self.verdict().ok().and_then(|derived| derived.derivations.last());
        Explanation::new(
            describe(self.verdict().map(|derived| &derived.answer)),
            || describe(self.reply()),
            last.into_iter().flat_map(Derivation::lines),
        )
    }
}
