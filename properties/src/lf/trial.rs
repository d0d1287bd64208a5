//! One case under test, with the verdicts that its properties share.

use super::faults::{Plain, Slip};
use super::harness::{Bench, Generated};
use crate::record::Explanation;
use crate::{Outcome, Stop};
use lemmafuzz_fast::lf as fast;
use lemmafuzz_gen::lf::fuel_for;
use lemmafuzz_reference::lf::{Context, Derivation, Derived, Kernel, derive};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lf::{Answer, Case, Evaluation, Failure, Level, System, Tag, Term};
use std::cell::OnceCell;

pub(super) type Subject = crate::fault::Subject<Slip>;

impl Subject {
    fn fast(case: &Case) -> Result<fast::Kernel, Failure> {
        let mut kernel = fast::Kernel::new(fuel_for(case.size()));
        case.declarations
            .iter()
            .try_for_each(|entry| kernel.declare(entry).map(drop))
            .map(|()| kernel)
    }

    pub fn answer(self, case: &Case) -> Result<Answer, Failure> {
        match self {
            Subject::Fast => Self::fast(case)?.answer(&case.question),
            Subject::Plain(slip) => Plain::new(slip).answer(case),
        }
    }

    /// The value or the canonical form of a term that has this classifier in the case's context.
    pub fn evaluate(self, case: &Case, term: &Term, ty: &Term) -> Result<Evaluation, Failure> {
        match self {
            Subject::Fast => Self::fast(case)?.evaluate(term, ty),
            Subject::Plain(_) => Plain::evaluate(case, term, ty),
        }
    }

    /// Whether the kernel accepts.
    pub fn accepts(self, case: &Case) -> Result<bool, Stop> {
        Ok(decided(self.answer(case))?.is_ok())
    }
}

/// An acceptance or a rejection. Anything else ends the property.
pub(super) fn decided<T>(verdict: Result<T, Failure>) -> Result<Result<T, Failure>, Stop> {
    match verdict {
        Ok(_) | Err(Failure::Rejected(_)) => Ok(verdict),
        Err(Failure::OutOfFuel) => Err(Stop::Unknown),
        Err(failure) => Err(Stop::wrong(format!("a derivation does not check: {failure}"))),
    }
}

/// Goes on only with an acceptance.
pub(super) fn granted<T>(verdict: Result<T, Failure>) -> Result<T, Stop> {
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
    reference: OnceCell<Result<Derived, Failure>>,
    answer: OnceCell<Result<Answer, Failure>>,
    /// The first states in the evaluation of a closed program.
    pub states: OnceCell<Vec<Term>>,
}

impl<'a> Trial<'a> {
    pub fn new(bench: &Bench, generated: &'a Generated) -> Self {
        let (case, promised) = (&generated.case, generated.promised);
        let (reference, answer, states) = Default::default();
        let (system, kernel, fuel) = (bench.system, bench.kernel, fuel_for(case.size()));
        Self { system, kernel, case, promised, fuel, reference, answer, states }
    }

    pub fn reference(&self) -> Result<&Derived, Failure> {
        self.reference.get_or_init(|| derive(self.case, self.fuel)).as_ref().map_err(Failure::clone)
    }

    pub fn answer(&self) -> Result<&Answer, Failure> {
        self.answer.get_or_init(|| self.kernel.answer(self.case)).as_ref().map_err(Failure::clone)
    }

    /// Goes on only if the reference accepts the case.
    pub fn derived(&self) -> Result<&Derived, Stop> {
        granted(self.reference())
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
            Err(Failure::OutOfFuel) => "has no answer".to_owned(),
            Err(failure) => format!("rejects: {failure}"),
        };
        let last = self.reference().ok().and_then(|derived| derived.derivations.last());
        Explanation::new(
            describe(self.reference().map(|derived| &derived.answer)),
            || describe(self.answer()),
            last.into_iter().flat_map(Derivation::lines),
        )
    }
}
