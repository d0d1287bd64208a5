//! What the kernel under test promises of the terms that it accepts: that they stop, and how large they get.

use super::trial::Trial;
use crate::algebraic::termination::normalizes;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::algebraic::reduction::{BetaIotaMu, normalize};
use lemmafuzz_reference::sized::domain;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::sized::{Certificate, Form, Kind, Signature, Stage, Term, Type};

pub(super) fn strong_normalization(trial: &mut Trial<'_>) -> Outcome {
    trial.accepted()?;
    normalizes(&BetaIotaMu, &trial.erased, &mut trial.choices(), trial.fuel)?.map_or(
        Ok(()),
        |looping| {
            let looping = trial.show(&looping);
            Err(Stop::wrong(format!(
                "The kernel accepts, and `{looping}` reduces to a term that contains it."
            )))
        },
    )
}

/// Whether no path in the value has more constructors than the stages allow, with each stage variable at zero.
fn fits(signature: &Signature, value: &Term, ty: &Type) -> bool {
    let (head, arguments) = value.spine();
    deep(|| match (head.kind(), ty.form()) {
        (Kind::Lam(_, body), Form::Arrow(_, to)) => fits(signature, body, to),
        (Kind::Con(constructor), Form::Data(_, stage, parameters)) => {
            let below = Stage { hats: stage.hats.saturating_sub(1), ..stage.clone() };
            (stage.base.is_none() || stage.hats > 0)
                && signature.variant(&constructor.name).is_some_and(|(datatype, variant)| {
                    let fields = domain(datatype, variant, &below, parameters);
                    arguments.iter().zip(&fields).all(|(value, ty)| fits(signature, value, ty))
                })
        }
        _ => true,
    })
}

pub(super) fn depth_bound(trial: &mut Trial<'_>) -> Outcome {
    let answer = trial.accepted()?;
    let inferred = answer.get::<Certificate>().map(|certificate| &certificate.ty);
    let ty = trial.case.ty.as_ref().or(inferred).ok_or(Stop::Vacuous)?;
    let is_bounded = matches!(ty.form(), Form::Data(_, stage, _) if stage.base.is_some());
    premise(is_bounded && trial.erased.loose() == 0)?;
    let value = normalize(&trial.erased, &mut trial.fuel.clone())?;
    let is_value = matches!(value.spine().0.kind(), Kind::Con(_));
    ensure(is_value && fits(&trial.case.scope.signature, &value, ty), || {
        format!("The normal form `{}` is no value within `{ty}`.", trial.show(&value))
    })
}
