//! Joins the answers of the two kernels, and holds them against what a claim says.

use super::driver::Statement;
use super::{Abort, Diagnostic, Reporter};
use crate::arguments::Kernels;
use crate::output::Exit;
use lemmafuzz_syntax::{Failure, Fuel, OutOfFuel, Span};

/// The fast kernel and the reference, or something from each. One that is not in use has nothing.
pub struct PerKernel<Fast, Reference = Fast> {
    pub fast: Option<Fast>,
    pub reference: Option<Reference>,
}

/// What the kernels say of a claim. The reference may add a derivation to what it finds.
pub type Answers<Finding, Derivation, Error> = PerKernel<
    Result<Finding, Failure<Error>>,
    Result<(Finding, Option<Derivation>), Failure<Error>>,
>;

impl<Fast, Reference> PerKernel<Fast, Reference> {
    pub fn ask<A, B>(
        &mut self,
        fast: impl FnOnce(&mut Fast) -> A,
        reference: impl FnOnce(&mut Reference) -> B,
    ) -> PerKernel<A, B> {
        PerKernel {
            fast: self.fast.as_mut().map(fast),
            reference: self.reference.as_mut().map(reference),
        }
    }
}

impl<T> PerKernel<T> {
    /// What there is, with the name of its kernel.
    fn named(self) -> impl Iterator<Item = (&'static str, T)> {
        let fast = self.fast.map(|it| ("fast", it));
        fast.into_iter().chain(self.reference.map(|it| ("reference", it)))
    }
}

impl Reporter<'_> {
    /// Makes the kernels that the options ask for. Each comes with its default fuel.
    pub fn kernels<Fast, Reference>(
        &self,
        (fast_fuel, fast): (Fuel, impl FnOnce(Fuel) -> Fast),
        (reference_fuel, reference): (Fuel, impl FnOnce(Fuel) -> Reference),
    ) -> PerKernel<Fast, Reference> {
        let chosen = self.options.kernels.unwrap_or(Kernels::Fast);
        PerKernel {
            fast: (chosen != Kernels::Reference).then(|| fast(self.fuel(fast_fuel))),
            reference: (chosen != Kernels::Fast || self.options.derivation)
                .then(|| reference(self.fuel(reference_fuel))),
        }
    }

    /// What the first kernel finds if the claim holds, and nothing if it is rightly rejected.
    pub fn verdict<T, Error>(
        &self,
        Statement { span, holds, meaning, .. }: Statement,
        answers: PerKernel<Result<T, Failure<Error>>>,
        agree: impl FnOnce(&T, &T) -> bool,
        explain: impl FnOnce(&Error) -> Diagnostic,
    ) -> Result<Option<T>, Abort> {
        const DISAGREE: &str = "the kernels disagree, which is a bug";
        let fail = |title: String| Err(self.show(Exit::Failure, Diagnostic::new(span, title)));
        if let (Some(Ok(one)), Some(Ok(other))) = (&answers.fast, &answers.reference)
            && !agree(one, other)
        {
            return fail(format!("{DISAGREE}: both accept, with different results"));
        }
        let (mut accepted, mut refused) = (None, None);
        for (kernel, answer) in answers.named() {
            match answer {
                Ok(found) => accepted = accepted.or(Some(found)),
                // A rejection stands only if the other kernel has an answer too.
                Err(Failure::Rejected(_)) if refused.is_some() => {}
                Err(failure) => refused = Some((kernel, failure)),
            }
        }
        let (exit, diagnostic) = match refused {
            None if holds => return Ok(accepted),
            None => {
                let meaning = meaning.unwrap_or("the judgment is derivable");
                return fail(format!("{meaning}, and the file says to reject it"));
            }
            Some((kernel, Failure::Rejected(error))) if accepted.is_some() => {
                let note = format!("{DISAGREE}: only the {kernel} kernel rejects");
                (Exit::Failure, explain(&error).noting(Some(note)))
            }
            Some((_, Failure::Rejected(_))) if !holds => return Ok(None),
            Some((_, Failure::Rejected(error))) => (Exit::Failure, explain(&error)),
            Some((_, Failure::Undecided(error))) => {
                let mut diagnostic = explain(&error);
                diagnostic.title.insert_str(0, "no answer: ");
                (Exit::NoAnswer, diagnostic)
            }
            Some((kernel, Failure::OutOfFuel(_))) => {
                let note = meaning.map(|meaning| format!("the question was whether {meaning}"));
                (Exit::NoAnswer, out_of_fuel(span, kernel, note))
            }
            Some((kernel, Failure::InvalidStep(reason))) => {
                let title = format!("the derivation checker refuses a step: {reason}");
                let note = format!("that is a bug in the {kernel} kernel");
                (Exit::Failure, Diagnostic::new(span, title).noting(Some(note)))
            }
        };
        Err(self.show(exit, diagnostic))
    }

    /// The normal form on which the kernels have to agree. Without one, `glimpse` may say how it begins.
    pub fn normal_form<T: PartialEq>(
        &self,
        span: Span,
        answers: PerKernel<Result<T, OutOfFuel>>,
        glimpse: impl FnOnce() -> Option<String>,
    ) -> Result<T, Abort> {
        let forms = answers.named().map(|(kernel, answer)| answer.map_err(|_| kernel));
        let mut forms = (forms.collect::<Result<Vec<T>, _>>())
            .map_err(|kernel| self.show(Exit::NoAnswer, out_of_fuel(span, kernel, glimpse())))?;
        forms.dedup();
        forms.pop().filter(|_| forms.is_empty()).ok_or_else(|| {
            let title = "the kernels compute different normal forms, which is a bug";
            self.show(Exit::Failure, Diagnostic::new(span, title))
        })
    }
}

fn out_of_fuel(span: Span, kernel: &str, note: Option<String>) -> Diagnostic {
    Diagnostic::new(span, format!("no answer: the {kernel} kernel ran out of fuel"))
        .noting(note)
        .noting(Some("a term may diverge, or be very large; --fuel sets the number of steps"))
}
