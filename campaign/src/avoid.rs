//! Keeps the features that are avoided, or that the kernel has not declared, out of the cases.
//!
//! A case that has one is rewritten if its calculus can do that, and is otherwise passed over. The generator, the
//! enumeration and the shrinker get their cases from here. [`Session`] refuses whatever still slips through.

use crate::examination::{Claimed, Examination};
use crate::kernel::{Deadline, Session};
use crate::{Error, Harness};
use lemmafuzz_base::Choices;

/// How many cases are drawn to get one that is allowed.
const DRAWS: usize = 48;

/// A small case has fewer features, so the size is halved after each run of this many draws.
const DRAWS_AT_ONE_SIZE: usize = 16;

fn excluded<H: Harness>(harness: &H) -> &[&'static str] {
    harness.subject().map_or(&[], |subject| &subject.excluded)
}

fn offence<H: Harness>(harness: &H, case: &H::Case) -> Option<&'static str> {
    excluded(harness).iter().copied().find(|feature| harness.uses(case, feature))
}

/// The case, rewritten if need be, unless it still has an excluded feature then.
pub(crate) fn allowed<H: Harness>(harness: &H, case: H::Case) -> Option<H::Case> {
    if offence(harness, &case).is_none() {
        return Some(case);
    }
    Some(harness.without(case, excluded(harness))).filter(|it| offence(harness, it).is_none())
}

/// [`Harness::generate`], drawing again until the case is allowed.
pub(crate) fn generate<H: Harness>(
    harness: &H,
    choices: &mut Choices<'_>,
    size: usize,
    near_miss: bool,
) -> Option<H::Case> {
    for draw in 0..DRAWS {
        let size = size.div_ceil(1 << (draw / DRAWS_AT_ONE_SIZE));
        let Some(drawn) = harness.generate(choices, size, near_miss) else {
            // The caller counts how often the generator gives up, and tries again itself.
            if draw == 0 {
                return None;
            }
            continue;
        };
        let Some(case) = allowed(harness, drawn.clone()) else { continue };
        // A system may lack a rule that the rewritten case needs, such as one to abstract over its context.
        if near_miss || case == drawn || !is_rejected(harness, &case) {
            return Some(case);
        }
    }
    None
}

fn is_rejected<H: Harness>(harness: &H, case: &H::Case) -> bool {
    let (claimed, kernel) =
        (Claimed::from(case.clone()), Session::pooled(None, Deadline::default()));
    let expectation = Examination::new(harness, &claimed, &kernel).expectation();
    expectation.is_some_and(|it| it.holds() == Some(false))
}

/// [`Harness::enumerated`], if new names are enough to make the case allowed. Any other rewriting gives another case of
/// the enumeration.
pub(crate) fn enumerated<H: Harness>(harness: &H, number: u64) -> Option<H::Case> {
    let case = harness.enumerated(number)?;
    allowed(harness, case.clone()).filter(|renamed| *renamed == case)
}

/// [`Harness::smaller`], with each variant allowed.
pub(crate) fn smaller<H: Harness>(harness: &H, case: &H::Case) -> Vec<H::Case> {
    harness.smaller(case).into_iter().filter_map(|variant| allowed(harness, variant)).collect()
}

/// [`Harness::tidy`], with the result allowed.
pub(crate) fn tidy<H: Harness>(harness: &H, case: &H::Case) -> Option<H::Case> {
    allowed(harness, harness.tidy(case)?)
}

/// Refuses a case from a file that has an excluded feature. It is not rewritten, since the failure may need the feature.
pub(crate) fn admit<H: Harness>(harness: &H, case: H::Case) -> Result<H::Case, Error> {
    let case = harness.admit(case)?;
    offence(harness, &case).map_or(Ok(case), |feature| Err(refusal("the case", feature)))
}

/// The error for something that cannot be put to the kernel.
pub(crate) fn refusal(what: &str, feature: &str) -> Error {
    Error::Usage(format!(
        "{what} has the feature `{feature}`, which is avoided or which the kernel does not declare"
    ))
}
