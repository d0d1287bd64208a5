//! The kernel's certificates, declarations and normal forms against the rules.

use super::kernel::Operation;
use super::trial::{Trial, derivable, flawless, meets};
use crate::{Outcome, ensure};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_reference::subtyping::confirm;
use lemmafuzz_syntax::Fuel;

/// The steps that the fast kernel gets for a term that need not have a normal form.
const EVALUATION: Fuel = Fuel::new(30_000);

pub(super) fn certificate(trial: &mut Trial<'_>) -> Outcome {
    let (scope, term) = (trial.scope, &trial.case.term);
    let derivation = confirm(scope, term, &trial.certificate()?, trial.fuel);
    derivable(derivation, scope, term, || "The certificate is wrong".to_owned())
}

pub(super) fn signatures(trial: &mut Trial<'_>) -> Outcome {
    let question = trial.question(Operation::Signature);
    let Err(defect) = trial.signature() else {
        return trial.kernel.required(question, || "a valid signature".into()).map(drop);
    };
    ensure(!trial.kernel.accepts(question)?, || {
        format!("The kernel accepts the signature, and {}.", defect.message)
    })
}

pub(super) fn environments(trial: &mut Trial<'_>) -> Outcome {
    let question = trial.question(Operation::Environment);
    if meets(trial.environment())? {
        trial.kernel.required(question, || "a well-formed environment".into()).map(drop)
    } else if trial.kernel.accepts(question)? {
        flawless(trial.environment(), "The kernel accepts the environment")
    } else {
        Ok(())
    }
}

/// Evaluation takes arguments first, so it may not stop where the rules do. The case is then unknown.
pub(super) fn normal_forms(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    let term = &trial.case.term;
    let found = fast::Kernel::new(trial.scope.clone(), EVALUATION).normalize(term)?;
    let wanted = trial.rules().normalize(term, &mut trial.fuel.clone())?;
    ensure(found == wanted, || {
        format!(
            "The kernel computes `{}`, and the rules `{}`.",
            trial.show(&found),
            trial.show(&wanted)
        )
    })
}
