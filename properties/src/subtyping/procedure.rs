//! The printed decision procedure, on terms that are small enough for it.

use super::trial::Trial;
use crate::verdict::{decided, given};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::subtyping::procedure::{Version, decide, derivable, instance};
use lemmafuzz_reference::subtyping::{annotations, derive_annotated, tags};

/// The most nodes in a term whose annotations are tried one at a time.
const SMALL: usize = 24;

/// The most annotations that are all tried.
const FEW: usize = 16;

/// Lemma 8.5.12 and Corollary 8.5.60.
pub(super) fn annotated(trial: &mut Trial<'_>) -> Outcome {
    let (scope, term, ty) = (trial.scope, &trial.case.term, trial.case.ty.as_ref());
    premise(term.size() <= SMALL && annotations(scope, term).nth(FEW).is_none())?;
    let mut some = false;
    for annotation in annotations(scope, term) {
        some = some || decided(derive_annotated(scope, term, &annotation, ty, trial.fuel))?.is_ok();
    }
    let (kernel, printed) = (
        trial.accepts(trial.case.clone())?,
        decide(Version::Repaired, scope, term, ty, &mut trial.fuel.clone())?,
    );
    ensure(kernel == some && printed == some, || {
        format!(
            "That some annotated term has the type is {some}. The kernel says {kernel}, and the thesis's procedure {printed}."
        )
    })
}

/// The annotation of a derivation, if there is one, with a tag or two drawn again.
fn annotation(trial: &Trial<'_>) -> Result<Vec<usize>, Stop> {
    let (choices, term) = (&mut trial.choices(), &trial.case.term);
    premise(term.size() <= SMALL)?;
    let derived = decided(trial.verdict())?.ok().map(|it| it.1.annotation());
    let mut annotation =
        derived.or_else(|| annotations(trial.scope, term).next()).ok_or(Stop::Vacuous)?;
    let all = term.subterms().into_iter().map(|it| tags(trial.scope, it.0)).enumerate();
    let open = Vec::from_iter(all.filter(|(_, tags)| tags.len() > 1));
    for _ in 0..choices.below(3) {
        let Some((position, tags)) = choices.pick(&open) else { break };
        annotation[*position] = tags[choices.below(tags.len())];
    }
    Ok(annotation)
}

/// Theorem 8.5.43, for an instance that has no constraints left.
pub(super) fn instances_hold(trial: &mut Trial<'_>) -> Outcome {
    let (term, annotation) = (&trial.case.term, annotation(trial)?);
    let found =
        instance(trial.scope, term, &annotation, trial.choices().below(usize::MAX), trial.fuel);
    let (scope, ty) = &given(found)?;
    super::trial::derivable(
        derive_annotated(scope, term, &annotation, Some(ty), trial.fuel),
        scope,
        term,
        || {
            format!(
                "An instance of typeJudg gives the type `{ty}`, with the tags {annotation:?}, and is not derivable"
            )
        },
    )
}

/// Theorem 8.5.47, for the typing that the kernel picks.
fn covers(trial: &Trial<'_>, version: Version) -> Outcome {
    let (scope, term) = (trial.scope, &trial.case.term);
    premise(term.size() <= SMALL)?;
    let typing = trial.certificate()?;
    let (annotation, ty) = (typing.annotation(), &typing.ty);
    let is_instance =
        derivable(version, scope, term, &annotation, Some(ty), &mut trial.fuel.clone())?;
    ensure(is_instance, || format!("The typing at `{ty}` is no instance of typeJudg."))
}

pub(super) fn most_general(trial: &mut Trial<'_>) -> Outcome {
    covers(trial, Version::Repaired)
}

/// A refutation has to meet the thesis's standing assumption that the signature is valid.
pub(super) fn most_general_as_printed(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.is_valid())?;
    covers(trial, Version::Printed)
}

/// That `derivable` returns `verdict` only where the annotated rules agree.
fn agrees(trial: &Trial<'_>, version: Version, verdict: bool) -> Outcome {
    let (term, ty, annotation) = (&trial.case.term, trial.case.ty.as_ref(), annotation(trial)?);
    let printed = derivable(version, trial.scope, term, &annotation, ty, &mut trial.fuel.clone())?;
    let rules = decided(derive_annotated(trial.scope, term, &annotation, ty, trial.fuel))?.is_ok();
    premise(if verdict { printed } else { rules })?;
    ensure(printed == rules, || {
        format!(
            "With the tags {annotation:?}, derivable returns {printed}, and the rules disagree."
        )
    })
}

/// Theorem 8.5.57, for both versions.
pub(super) fn sound(trial: &mut Trial<'_>) -> Outcome {
    agrees(trial, Version::Repaired, true).and_then(|()| agrees(trial, Version::Printed, true))
}

/// Theorem 8.5.58.
pub(super) fn complete(trial: &mut Trial<'_>) -> Outcome {
    agrees(trial, Version::Repaired, false)
}

pub(super) fn complete_as_printed(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.is_valid())?;
    agrees(trial, Version::Printed, false)
}
