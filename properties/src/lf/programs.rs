//! The lemmas of sections 5 and 6, about programs.

use super::faults::{Mistake, Plain};
use super::lemmas::{self, sample, unless_open};
use super::solving::applied;
use super::trial::{Trial, derivable, derived};
use crate::verdict::{decided, given};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::Switches;
use lemmafuzz_reference::lf::{Kernel, Progress, derive, step};
use lemmafuzz_syntax::lf::Solvability::Solved;
use lemmafuzz_syntax::lf::{Class, Evaluation, Language, Level, Tag, Term};

/// How far a program is run.
const STEPS: usize = 60;

/// How many of its first states are typed again, besides the last.
const RETYPED: usize = 8;

pub fn weakening(trial: &mut Trial<'_>) -> Outcome {
    lemmas::weakening(trial, Level::Program)
}

pub fn substitution(trial: &mut Trial<'_>) -> Outcome {
    trial.judgment(&[Level::Program])?;
    lemmas::substitution(trial, &[Class::Meta, Class::TypeVariable, Class::Value])
}

pub fn constraint_solving(trial: &mut Trial<'_>) -> Outcome {
    let (question, solution) = (&trial.case.question, &trial.derived()?.answer.solution);
    premise(trial.is(Tag::Typing) && question.children().len() > 2 && solution.outcome == Solved)?;
    let unconstrained = question.with(question.children()[..2].iter().cloned());
    let mut case = applied(trial, solution, &[unconstrained])?.map_err(Stop::wrong)?;
    case.question = case.question.last().clone();
    derived(unless_open(derive(&case, trial.fuel))?, || format!("`{}`", case.question)).map(drop)
}

pub fn regularity(trial: &mut Trial<'_>) -> Outcome {
    let steps = sample(trial, |step| step.level == Level::Program)?;
    steps
        .into_iter()
        .try_for_each(|step| derivable(&step.context, &step.ty, None, &Tag::Base.into()))
}

/// With the printed rule for `Fun`, a body may have any type. Lemma 5.8 says that it has the stated one.
pub fn typing_inversion_as_printed(trial: &mut Trial<'_>) -> Outcome {
    let question = &trial.case.question;
    premise(
        question.subterms().any(|it| it.tag() == Tag::Fun && it[0][0].language() == Language::Lf),
    )?;
    let case = trial.case.asking(Tag::Typing, [question[0].clone(), Tag::Omitted.into()]);
    premise(question.children().len() == 2)?;
    if decided(trial.verdict())?.is_ok() {
        return Ok(());
    }
    given(Plain::new(Switches::only(Mistake::AnyBody)).answer(&case))?;
    let verdict = decided(derive(&case, trial.fuel))?.map(drop);
    verdict.map_err(|failure| Stop::wrong(format!("the printed rules type it, although {failure}")))
}

/// The type of a closed, well-typed program, and the states that it goes through until it stops or repeats.
fn run<'a>(trial: &'a Trial<'_>) -> Result<(&'a Term, &'a [Term]), Stop> {
    let judgment = trial.judgment(&[Level::Program])?;
    let is_closed =
        |it: &Term| !it.is(Class::Meta) && !it.is(Class::TypeVariable) && !it.is(Class::Value);
    premise(
        trial.case.question.children().len() == 2 && trial.case.question.subterms().all(is_closed),
    )?;
    let states = trial.states.get(|| {
        let (context, mut states) = (trial.context(), vec![judgment.left.clone()]);
        while let Progress::Next(next) = step(&context, &states[states.len() - 1])? {
            if states.len() == STEPS
                || states.contains(&next)
                || next.size() > 40 * judgment.left.size()
            {
                break;
            }
            states.push(next);
        }
        Ok(states)
    });
    Ok((&judgment.ty, states.as_ref().map_err(|out_of_fuel| *out_of_fuel)?))
}

/// The last of those states, and what it can do.
fn end<'a>(trial: &'a Trial<'_>) -> Result<(&'a Term, Progress), Stop> {
    let last = run(trial)?.1.last().ok_or(Stop::Vacuous)?;
    Ok((last, step(&trial.context(), last)?))
}

/// The state in which the program stops. Only one that is seen to repeat a state is known to have none.
fn result<'a>(trial: &'a Trial<'_>) -> Result<(&'a Term, Progress), Stop> {
    match end(trial)? {
        (_, Progress::Next(next)) if run(trial)?.1.contains(&next) => Err(Stop::Vacuous),
        (_, Progress::Next(_)) => Err(Stop::Unknown),
        stopped => Ok(stopped),
    }
}

fn preserves(trial: &Trial<'_>, open_counts: bool) -> Outcome {
    let (ty, states) = run(trial)?;
    premise(states.len() > 1)?;
    let (context, later) = (trial.context(), states.get(RETYPED + 1..).unwrap_or_default());
    states[1..].iter().take(RETYPED).chain(later.last()).try_for_each(|state| {
        let verdict = Kernel::judge(&context, state, None, ty).map(drop);
        let verdict = if open_counts { verdict } else { unless_open(verdict)? };
        derived(verdict, || format!("it steps to `{state}`, whose typing at `{ty}`"))
    })
}

pub fn preservation(trial: &mut Trial<'_>) -> Outcome {
    preserves(trial, false)
}

/// Only a program with a metavariable of function type can leave the patterns.
pub fn preservation_as_printed(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.case.parts().flat_map(Term::subterms).any(|it| {
        matches!(it.tag(), Tag::App | Tag::First | Tag::Second)
            && matches!(it[0].tag(), Tag::Bound(_))
    }))?;
    preserves(trial, true)
}

pub fn progress_as_printed(trial: &mut Trial<'_>) -> Outcome {
    let (last, progress) = end(trial)?;
    ensure(!matches!(progress, Progress::Stuck(_)), || {
        format!("`{last}` is not a value, and takes no step")
    })
}

pub fn progress(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.derived()?.answer.missing.is_none())?;
    progress_as_printed(trial)
}

pub fn canonical_values(trial: &mut Trial<'_>) -> Outcome {
    let ((value, Progress::Value), ty) = (result(trial)?, trial.context().whnf(run(trial)?.0)?)
    else {
        return Err(Stop::Vacuous);
    };
    let expected = match ty.tag() {
        Tag::UnitType => Tag::Unit,
        Tag::Pi if ty[0].ending() == Tag::Base => Tag::Generic,
        Tag::Pi => Tag::Fun,
        Tag::Sigma if ty[0].classifies_programs() => Tag::Tuple,
        Tag::Sigma => Tag::Pack,
        _ => Tag::Construct,
    };
    let fits = match value.tag() {
        Tag::Fun => {
            value[0][0].classifies_programs()
                == ty.children().first().is_some_and(Term::classifies_programs)
        }
        Tag::Construct => {
            trial.context().constructors(&ty).iter().any(|it| it.tag() == value[0].tag())
        }
        _ => true,
    };
    ensure(value.tag() == expected && fits, || format!("the value `{value}` has the type `{ty}`"))
}

pub fn evaluation_agrees(trial: &mut Trial<'_>) -> Outcome {
    let ((last, progress), (ty, states)) = (result(trial)?, run(trial)?);
    match (trial.evaluation(&states[0], ty)?.ok_or(Stop::Vacuous)?, progress) {
        (Evaluation::Value(value), Progress::Value) if value == *last => Ok(()),
        (Evaluation::Stuck(_), Progress::Stuck(_)) => Ok(()),
        (found, _) => {
            Err(Stop::wrong(format!("the steps end at `{last}`, and the kernel gives {found:?}")))
        }
    }
}
