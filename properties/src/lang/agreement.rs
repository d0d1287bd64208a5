//! The kernel under test against the reference.

use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::lang::{convertible, head_step};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lang::Term;

/// How many steps of a program's run are typed.
const RUN: usize = 4;

pub(super) fn soundness(trial: &mut Trial<'_>) -> Outcome {
    trial.given(trial.reply())?;
    let answer = trial.verdict();
    trial.required(answer, || "the kernel accepts, and the reference rejects".to_owned())?;
    Ok(())
}

pub(super) fn completeness(trial: &mut Trial<'_>) -> Outcome {
    let answer = trial.verdict();
    trial.given(answer)?;
    trial.required(trial.reply(), || "there is a derivation, and the kernel rejects".to_owned())
}

pub(super) fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    let expected = trial.typed()?.conclusion().ty.clone();
    let found = trial.bench.kernel.infer(trial.system, trial.case, trial.fuel);
    let found =
        trial.required(found, || "the kernel infers no type for a typable term".to_owned())?;
    ensure(convertible(&trial.context, &found, &expected, &mut { trial.fuel })?, || {
        format!(
            "the kernel infers {}, and the type is {}",
            trial.show(&found),
            trial.show(&expected)
        )
    })?;
    let answer = trial.judge(&trial.case.term, Some(&found));
    trial.required(answer, || format!("the kernel infers the illegal {}", trial.show(&found)))?;
    Ok(())
}

/// What the interpreter makes of the term, if the reference gets that far.
fn interpreted(trial: &Trial<'_>) -> Result<Term, Stop> {
    // Sharing only saves steps, so an interpreter that is this much slower than normal order is not lazy.
    let (expected, steps) = trial.observation()?;
    let fuel = Fuel::new(trial.fuel.left() + 50 * steps);
    let value = trial.bench.kernel.observe(trial.system, trial.case, trial.depth(), fuel);
    value.ok_or(Stop::Vacuous)?.map_err(|_| {
        let expected = trial.show(&expected);
        let limit = fuel.left();
        Stop::wrong(format!(
            "normal order reaches {expected} in {steps} steps, and the interpreter nothing in {limit}"
        ))
    })
}

pub(super) fn interpreter_agrees(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    let (found, (expected, _)) = (interpreted(trial)?, trial.observation()?);
    ensure(found == expected, || {
        let (found, expected) = (trial.show(&found), trial.show(&expected));
        format!("the interpreter gives {found}, and the reference reduction {expected}")
    })
}

pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    let (ty, term) = (trial.typed()?.conclusion().ty.clone(), &trial.case.term);
    let (mut later, mut current) = (trial.reducts(term)?, term.clone());
    for _ in 0..RUN {
        let Some(next) = head_step(&trial.context, &current, &mut { trial.fuel })? else { break };
        later.push(next.clone());
        current = next;
    }
    premise(!later.is_empty())?;
    let is_finite = |value: &Term| !value.contains(&|it| matches!(it, Term::Elided));
    later.extend(interpreted(trial).ok().filter(is_finite));
    // Every reduct is tried before an unknown counts, so that one that diverges hides no other.
    let mut outcome = Ok(());
    for reduct in later {
        let answer = trial.judge(&reduct, Some(&ty));
        let message =
            || format!("{} does not keep the type {}", trial.show(&reduct), trial.show(&ty));
        match trial.required(answer, message) {
            Err(Stop::Unknown) => outcome = Err(Stop::Unknown),
            other => drop(other?),
        }
    }
    outcome
}
