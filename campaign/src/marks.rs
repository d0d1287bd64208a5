//! The marks of a failing case: all that it has on which its failure may depend.
//!
//! They are the [steps](crate::Difference) to where its types differ, or else its [constructs](Harness::constructs), and
//! whether it fails only with the names that it has. The marks that are left after shrinking are what the bug needs.

use crate::examination::{Claimed, Examination};
use crate::kernel::Session;
use crate::record::Signature;
use crate::{Evidence, Harness, Kind, Property, Role, Stop};

/// The mark of a case that no longer fails once each binder has a plain name of its own.
const NAMES: &str = "these names";

/// The feature of assuming something.
const CONTEXT: &str = "context";

/// The marks, in order. A panic or a crash is known by its site and a refutation needs no telling apart, so they have none.
pub(crate) fn marks<H: Harness>(
    harness: &H,
    kernel: &Session<'_>,
    (property, evidence): (&Property<H>, &Evidence),
    case: &H::Case,
) -> Vec<String> {
    if property.about.role == Role::Printed || matches!(evidence.kind, Kind::Panic | Kind::Crash) {
        return Vec::new();
    }
    let mut marks = evidence.steps();
    if marks.is_empty() {
        marks = harness.constructs(case);
    }
    if evidence.kind == Kind::Wrong && needs_names(harness, kernel, property, case) {
        marks.push(NAMES.to_owned());
    }
    marks.sort();
    marks.dedup();
    marks
}

/// The signature of a failure that has been shrunk.
pub(crate) fn signature<H: Harness>(
    harness: &H,
    kernel: &Session<'_>,
    (property, evidence): (&Property<H>, &Evidence),
    case: &H::Case,
) -> Signature {
    let mut signature = Signature::of(property.about, evidence);
    signature.needs = marks(harness, kernel, (property, evidence), case);
    if signature.is_unsound() {
        signature.place = H::place(&mut harness.trial(case, kernel)).unwrap_or_default().to_owned();
    }
    signature
}

/// Whether a case on which the property fails is no counterexample once it is renamed.
pub(crate) fn needs_names<H: Harness>(
    harness: &H,
    kernel: &Session<'_>,
    property: &Property<H>,
    case: &H::Case,
) -> bool {
    H::FEATURES_OF_NAMES.iter().any(|feature| harness.uses(case, feature)) && {
        let renamed = Claimed::from(harness.without(case.clone(), H::FEATURES_OF_NAMES));
        let outcome = Examination::new(harness, &renamed, kernel).test(property);
        matches!(outcome, Ok(()) | Err(Stop::Vacuous | Stop::Unknown))
    }
}

/// The features that a variant of this case must not gain, since another bug may need them: turning a redex into a `let`
/// would slip to any bug in `let`. Names are only ever made plainer, and a context comes of taking a subterm.
pub(crate) fn absent_features<H: Harness>(harness: &H, case: &H::Case) -> Vec<&'static str> {
    let is_free = |feature: &str| feature == CONTEXT || H::FEATURES_OF_NAMES.contains(&feature);
    H::FEATURES.iter().copied().filter(|it| !is_free(it) && !harness.uses(case, it)).collect()
}

/// Whether each of the first marks is among the second.
pub(crate) fn is_subset(marks: &[String], others: &[String]) -> bool {
    marks.iter().all(|mark| others.contains(mark))
}
