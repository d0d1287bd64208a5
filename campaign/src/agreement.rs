//! The properties that every calculus has: the kernel under test, the generator and the syntax against the reference.
//!
//! The reference accepts only with a checked derivation, so a disagreement with an acceptance is the kernel's fault.

use crate::kernel::Reply;
use crate::{
    Evidence, Examination, Expectation, Harness, Kind, Outcome, Reason, Request, Stop, ensure,
    premise, worst,
};

/// The name of [`soundness`].
pub(crate) const SOUNDNESS: &str = "soundness";

/// The name of [`completeness`].
pub(crate) const COMPLETENESS: &str = "completeness";

/// What the kernel accepts is derivable.
///
/// A rejection makes this vacuous, so a kernel that never rejects anything would pass. The rejections are therefore
/// counted as well, for [`Status::Inconclusive`](crate::record::Status::Inconclusive).
pub fn soundness<H: Harness>(examination: &mut Examination<'_, H>) -> Outcome {
    let mut requests = examination.requests()?;
    let unsound = |reason: &Reason| format!("the kernel accepts what is not derivable: {reason}");
    if let Some(is_sought) = examination.sought {
        // The reference alone gives the message that an acceptance would fail with.
        requests.retain(|request| match &request.expectation {
            Expectation::Reject(reason) => {
                is_sought(&Evidence { kind: Kind::Wrong, message: unsound(reason) })
            }
            _ => false,
        });
    }
    worst(requests.iter().map(|Request { question, expectation, .. }| {
        let rejections = &mut examination.rejections;
        match expectation {
            Expectation::Accept => premise(examination.kernel.decide(question)?.is_ok()),
            Expectation::Reject(reason) => {
                rejections.must_reject += 1;
                ensure(examination.kernel.decide(question)?.is_err(), || unsound(reason))?;
                rejections.rejected += 1;
                Err(Stop::Vacuous)
            }
            Expectation::Either(_) => {
                rejections.either += 1;
                match examination.kernel.reply(question)? {
                    Reply::Broken(broken) => Err(broken.into()),
                    _ => Err(Stop::Vacuous),
                }
            }
        }
    }))
}

/// The kernel accepts what it must.
pub fn completeness<H: Harness>(examination: &mut Examination<'_, H>) -> Outcome {
    worst(examination.requests()?.iter().map(|request| {
        premise(request.expectation.holds() == Some(true))?;
        examination.kernel.demand(&request.question, || "a derivable judgment".to_owned()).map(drop)
    }))
}

/// What the generator calls well typed breaks no rule.
pub fn generator<H: Harness>(examination: &mut Examination<'_, H>) -> Outcome {
    premise(examination.promised)?;
    match H::expectation(&mut examination.trial)? {
        Expectation::Accept => Ok(()),
        Expectation::Reject(reason) => {
            Err(Stop::wrong(format!("the generator's case is not derivable: {reason}")))
        }
        Expectation::Either(_) => Err(Stop::Vacuous),
    }
}

/// Printing a case and parsing it gives the same case.
pub fn round_trip<H: Harness>(examination: &mut Examination<'_, H>) -> Outcome {
    reads_back(examination.harness, examination.case)
}

/// [`round_trip`] on any case. What is read must print as the same text, since `==` on cases ignores names.
pub fn reads_back<H: Harness>(harness: &H, case: &H::Case) -> Outcome {
    let text = harness.print(case, true);
    let (read, _) = harness
        .parse(&text)
        .map_err(|error| Stop::wrong(format!("the printed case does not parse: {error}")))?;
    ensure(read == *case && harness.print(&read, true) == text, || {
        "the printed case parses as another".to_owned()
    })
}
