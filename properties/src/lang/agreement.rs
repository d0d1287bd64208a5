//! The kernel's other operations against the reference.

use super::kernel::Operation;
use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::{Kind, worst};
use lemmafuzz_reference::lang::{convertible, head_step};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lang::Term;

/// How many steps of a program's run are typed.
const RUN: usize = 4;

/// Sharing only saves steps, so an interpreter that takes this many times those of normal order is not lazy.
const SLOWEST: u64 = 50;

pub(super) fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    let expected = trial.typed()?.conclusion().ty.clone();
    let answer =
        trial.kernel.required(trial.question(Operation::Infer), || "a typable term".into())?;
    let found = answer.get::<Term>().ok_or(Stop::Vacuous)?.clone();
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
    let (expected, steps) = trial.observation()?;
    let fuel = Fuel::new(trial.fuel.left() + SLOWEST * steps);
    match trial.kernel.given(trial.question(Operation::Observe { depth: trial.depth(), fuel })) {
        Err(Stop::Unknown) => {
            let (expected, limit) = (trial.show(&expected), fuel.left());
            Err(Stop::wrong(format!(
                "normal order reaches {expected} in {steps} steps, and the interpreter nothing in {limit}"
            )))
        }
        answer => answer?.get().cloned().ok_or(Stop::Vacuous),
    }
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
    match interpreted(trial) {
        Ok(value) => later.extend(Some(value).filter(is_finite)),
        // An interpreter that does not stop is the concern of `interpreter-agrees`.
        Err(Stop::Failed(evidence)) if evidence.kind == Kind::Wrong => {}
        Err(stop) => return Err(stop),
    }
    worst(later.iter().map(|reduct| {
        let answer = trial.judge(reduct, Some(&ty));
        let message =
            || format!("{} does not keep the type {}", trial.show(reduct), trial.show(&ty));
        trial.required(answer, message).map(drop)
    }))
}
