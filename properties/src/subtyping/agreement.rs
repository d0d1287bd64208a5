//! The kernel under test against the rules, and the generator and the syntax against both.

use super::trial::{Trial, flawless, meets, required};
use crate::sized::trial::given;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_reference::subtyping::{confirm, signature};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::subtyping::parse;

pub(super) fn soundness(trial: &mut Trial<'_>) -> Outcome {
    given(trial.reply())?;
    let lead = || "The kernel accepts, and the rules do not".to_owned();
    required(trial.verdict(), trial.scope, &trial.case.term, lead)
}

pub(super) fn completeness(trial: &mut Trial<'_>) -> Outcome {
    given(trial.verdict())?;
    let lead = || "The judgment is derivable, and the kernel rejects".to_owned();
    required(trial.reply(), trial.scope, &trial.case.term, lead)
}

pub(super) fn certificate(trial: &mut Trial<'_>) -> Outcome {
    let (certificate, term) =
        (given(trial.reply())?.as_ref().ok_or(Stop::Vacuous)?, &trial.case.term);
    required(&confirm(trial.scope, term, certificate, trial.fuel), trial.scope, term, || {
        "The certificate is wrong".to_owned()
    })
}

pub(super) fn signatures(trial: &mut Trial<'_>) -> Outcome {
    ensure(trial.kernel_validates() == trial.is_valid(), || {
        match signature::validate(trial.scope) {
            Ok(()) => "The signature is valid, and the kernel rejects it.".to_owned(),
            Err(defect) => format!("The kernel accepts the signature, and {}.", defect.message),
        }
    })
}

pub(super) fn environments(trial: &mut Trial<'_>) -> Outcome {
    match (meets(trial.environment())?, meets(trial.kernel_environment())?) {
        (true, _) => flawless(
            trial.kernel_environment(),
            "The environment is well formed, and the kernel says",
        ),
        (false, true) => flawless(trial.environment(), "The kernel accepts the environment"),
        (false, false) => Ok(()),
    }
}

/// Evaluation takes arguments first, so the two are compared where both stop soon.
pub(super) fn normal_forms(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    let term = &trial.case.term;
    let found = fast::Kernel::new(trial.scope.clone(), Fuel::new(30_000)).normalize(term);
    let found = found.map_err(|_| Stop::Vacuous)?;
    let wanted = trial.rules().normalize(term, &mut trial.fuel.clone())?;
    ensure(found == wanted, || {
        format!(
            "The kernel computes `{}`, and the rules `{}`.",
            trial.show(&found),
            trial.show(&wanted)
        )
    })
}

pub(super) fn generator(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.promised)?;
    ensure(trial.is_valid(), || "The generator's signature is not valid.".to_owned())?;
    flawless(trial.environment(), "The generator's environment is not well formed")?;
    required(trial.verdict(), trial.scope, &trial.case.term, || {
        "The generator's term is ill typed".to_owned()
    })
}

pub(super) fn round_trip(trial: &mut Trial<'_>) -> Outcome {
    let read = parse(&trial.case.to_source([true; 3]), None)
        .map_err(|it| Stop::wrong(format!("The text is not read: {it}.")))?;
    ensure(read.to_case().as_ref() == Some(trial.case), || {
        "The text is read as another case.".to_owned()
    })
}
