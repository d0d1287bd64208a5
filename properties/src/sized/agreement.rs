//! The kernel under test against the reference, and the generator and the syntax against both.

use super::kernel::fast_kernel;
use super::rewriting::wander;
use super::trial::{Trial, given, required};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::algebraic::reduction::{self, BetaIotaMu};
use lemmafuzz_reference::sized::{confirm, validate};
use lemmafuzz_syntax::sized::parse;

pub(super) fn soundness(trial: &mut Trial<'_>) -> Outcome {
    given(trial.reply())?;
    required(trial.verdict(), trial.subject(), || "The kernel accepts, and the rules do not".into())
}

pub(super) fn completeness(trial: &mut Trial<'_>) -> Outcome {
    given(trial.verdict())?;
    required(trial.reply(), trial.subject(), || {
        "The judgment is derivable, and the kernel rejects".into()
    })
}

/// This does not rest on the reference's search, but on its rules alone.
pub(super) fn certificate(trial: &mut Trial<'_>) -> Outcome {
    let certificate = given(trial.reply())?.as_ref().ok_or(Stop::Vacuous)?;
    let (scope, term) = trial.subject();
    let derivation = confirm(scope, term, certificate, trial.fuel);
    required(&derivation, (scope, term), || "The certificate gives no derivation".into())?;
    ensure(trial.case.ty.as_ref().is_none_or(|ty| *ty == certificate.ty), || {
        format!("The certificate is for another type, `{}`.", certificate.ty)
    })
}

pub(super) fn declarations(trial: &mut Trial<'_>) -> Outcome {
    let scope = &trial.case.scope;
    scope.signature.datatypes().iter().enumerate().try_for_each(|(index, datatype)| {
        let accepts = trial.kernel.validates(scope, index);
        match validate(scope, datatype) {
            Ok(()) => {
                ensure(accepts, || format!("The kernel rejects `{datatype}`, which is valid."))
            }
            Err(problem) => {
                ensure(!accepts, || format!("The kernel accepts, but {}.", problem.message("")))
            }
        }
    })
}

/// Reducts have no annotations, and have copies of one `letrec` at several stages.
pub(super) fn inference(trial: &mut Trial<'_>) -> Outcome {
    let (ty, mut choices) = (given(trial.verdict())?.ty(), trial.choices());
    let steps = choices.below(6);
    let reduct = wander(&BetaIotaMu, &trial.erased, steps, &mut choices, &mut trial.fuel.clone())?;
    required(&trial.ask(&reduct, Some(ty)), (&trial.case.scope, &reduct), || {
        format!("The kernel rejects the reduct `{}` at `{ty}`", trial.show(&reduct))
    })
}

pub(super) fn normal_forms(trial: &mut Trial<'_>) -> Outcome {
    given(trial.verdict())?;
    let expected = reduction::normalize(&trial.erased, &mut trial.fuel.clone())?;
    let found = fast_kernel(&trial.case.scope, trial.fuel).normalize(&trial.case.term)?;
    ensure(found == expected, || {
        format!(
            "The kernel gives `{}`, and the rules `{}`.",
            trial.show(&found),
            trial.show(&expected)
        )
    })
}

pub(super) fn generator(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.promised)?;
    required(trial.verdict(), trial.subject(), || "The generator's case is not derivable".into())
}

pub(super) fn round_trip(trial: &mut Trial<'_>) -> Outcome {
    let source = trial.case.to_source(true, |_| true);
    let file = parse(&source, None)
        .map_err(|error| Stop::wrong(format!("The text does not parse: {error}.")))?;
    ensure(file.to_case().as_ref() == Some(trial.case), || "The text is of another case.".into())
}
