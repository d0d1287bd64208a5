//! What a verdict of any calculus's kernel means to a property.

use crate::Stop;
use lemmafuzz_base::Answer;
use lemmafuzz_campaign::kernel::Reply;
use lemmafuzz_campaign::{Expectation, Reason};
use lemmafuzz_syntax::Failure;

/// The reference's acceptance or rejection. Anything else ends the property.
pub fn decided<T, E>(verdict: Result<T, Failure<E>>) -> Result<Result<T, Box<E>>, Stop> {
    match verdict {
        Ok(accepted) => Ok(Ok(accepted)),
        Err(Failure::Rejected(error)) => Ok(Err(error)),
        // No theorem about the algorithm speaks of such a case.
        Err(Failure::Undecided(_)) => Err(Stop::Vacuous),
        Err(Failure::OutOfFuel(out_of_fuel)) => Err(out_of_fuel.into()),
        Err(Failure::InvalidStep(reason)) => {
            Err(Stop::wrong(format!("the derivation checker refuses a step: {reason}")))
        }
    }
}

/// What the reference accepts, where that is a premise.
pub fn given<T, E>(verdict: Result<T, Failure<E>>) -> Result<T, Stop> {
    decided(verdict)?.map_err(|_| Stop::Vacuous)
}

/// What the reference accepts, where that is the conclusion. `message` says what a rejection shows.
pub fn required<T, E>(
    verdict: Result<T, Failure<E>>,
    message: impl FnOnce(&E) -> String,
) -> Result<T, Stop> {
    decided(verdict)?.map_err(|error| Stop::wrong(message(&error)))
}

/// What a kernel must answer, given the reference's verdict. `describe` puts a type error into words.
pub fn expectation<T, E: 'static>(
    verdict: Result<T, Failure<E>>,
    describe: impl Fn(&E) -> String + 'static,
) -> Result<Expectation, Stop> {
    let reason = |error: Box<E>| Reason::new(move || describe(&error));
    Ok(match verdict {
        Err(Failure::Undecided(error)) => Expectation::Either(reason(error)),
        verdict => match decided(verdict)? {
            Ok(_) => Expectation::Accept,
            Err(error) => Expectation::Reject(reason(error)),
        },
    })
}

/// The verdict of one of our own kernels under test, as it crosses the boundary.
///
/// # Panics
///
/// If the kernel has noticed a bug of its own, which is then reported as any panic is.
pub fn reply<E>(verdict: Result<Answer, Failure<E>>, describe: impl FnOnce(&E) -> String) -> Reply {
    match verdict {
        Ok(answer) => Reply::Accept(answer),
        Err(Failure::Rejected(error)) => Reply::Reject(describe(&error)),
        Err(Failure::Undecided(_) | Failure::OutOfFuel(_)) => Reply::Unknown,
        Err(Failure::InvalidStep(reason)) => panic!("{reason}"),
    }
}

/// A verdict that a trial keeps, for one of its properties.
pub fn lent<T, E: Clone>(verdict: &Result<T, Failure<E>>) -> Result<&T, Failure<E>> {
    verdict.as_ref().map_err(Failure::clone)
}
