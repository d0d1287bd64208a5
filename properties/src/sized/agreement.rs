//! The kernel's certificates, declarations and normal forms against the reference.

use super::kernel::{Operation, fast_kernel};
use super::trial::{Trial, derivable};
use crate::algebraic::rewriting::wander;
use crate::verdict::given;
use crate::{Outcome, Stop, ensure};
use lemmafuzz_reference::algebraic::reduction::{self, BetaIotaMu};
use lemmafuzz_reference::sized::{confirm, validate};
use lemmafuzz_syntax::sized::Certificate;

/// This does not rest on the reference's search, but on its rules alone.
pub(super) fn certificate(trial: &mut Trial<'_>) -> Outcome {
    let answer = trial.accepted()?;
    let certificate: &Certificate = answer.get().ok_or(Stop::Vacuous)?;
    let (scope, term) = (&trial.case.scope, &trial.case.term);
    let derivation = confirm(scope, term, certificate, trial.fuel);
    derivable(derivation, (scope, term), || "The certificate gives no derivation".into())?;
    ensure(trial.case.ty.as_ref().is_none_or(|ty| *ty == certificate.ty), || {
        format!("The certificate is for another type, `{}`.", certificate.ty)
    })
}

pub(super) fn declarations(trial: &mut Trial<'_>) -> Outcome {
    let scope = &trial.case.scope;
    scope.signature.datatypes().iter().enumerate().try_for_each(|(index, datatype)| {
        let accepts = trial.kernel.accepts(trial.question(Operation::Validate(index)))?;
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
    let mut question = trial.question(Operation::Check);
    question.case.term = reduct.clone();
    question.case.ty = Some(ty.clone());
    trial
        .kernel
        .required(question, || format!("the reduct `{}` at `{ty}`", trial.show(&reduct)))
        .map(drop)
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
