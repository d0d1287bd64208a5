//! Joins the answers of the two kernels, and holds them against what a claim says.

use super::reporter::{Reporter, Stop};
use crate::output::Exit;
use lemmafuzz_syntax::{Failure, OutOfFuel, Span};

/// What the fast kernel and the reference answer, where they were asked.
pub type Answers<T, F> = [Option<Result<T, F>>; 2];

const KERNELS: [&str; 2] = ["fast", "reference"];

/// What is shown for a refusal. Only one that is shown is put into words, since that can take long.
pub struct Diagnostic {
    pub span: Span,
    pub title: String,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(span: Span, title: impl Into<String>) -> Self {
        Self { span, title: title.into(), notes: Vec::new() }
    }

    pub fn noting(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }
}

impl Reporter<'_> {
    /// The first kernel's result if the claim holds, and nothing if it is rightly rejected.
    pub fn verdict<T, E>(
        &self,
        (claim, holds): (Span, bool),
        answers: Answers<T, Failure<E>>,
        explain: impl FnOnce(&Failure<E>) -> Option<Diagnostic>,
    ) -> Result<Option<T>, Stop> {
        let (mut accepted, mut refused) = (None, None::<(&str, Failure<E>)>);
        for (kernel, answer) in KERNELS.into_iter().zip(answers) {
            match answer {
                Some(Ok(result)) => accepted = accepted.or(Some(result)),
                // A rejection stands only if the other kernel has an answer too.
                Some(Err(failure))
                    if refused.is_none() || !matches!(failure, Failure::Rejected(_)) =>
                {
                    refused = Some((kernel, failure));
                }
                _ => {}
            }
        }
        let Some((kernel, failure)) = refused else {
            let wrongly = || self.unexpected(claim, "the judgment is derivable");
            return if holds { Ok(accepted) } else { Err(wrongly()) };
        };
        let (exit, lead, note) = match &failure {
            Failure::OutOfFuel(_) => return Err(self.out_of_fuel(claim, kernel, None)),
            Failure::Rejected(_) if accepted.is_some() => {
                let note = "the kernels disagree, which is a bug";
                (Exit::Failure, "", Some(format!("{note}: only the {kernel} kernel rejects")))
            }
            Failure::Rejected(_) if !holds => return Ok(None),
            Failure::Rejected(_) => (Exit::Failure, "", None),
            Failure::Undecided(_) => (Exit::NoAnswer, "no answer: ", None),
            Failure::InvalidStep(reason) => {
                (Exit::Failure, "", Some(format!("that is a bug in the {kernel} kernel: {reason}")))
            }
        };
        let Diagnostic { span, title, notes } =
            explain(&failure).unwrap_or(Diagnostic::new(claim, "the claim fails")).noting(note);
        Err(self.show(exit, span, &format!("{lead}{title}"), &notes))
    }

    pub fn unexpected(&self, claim: Span, what: &str) -> Stop {
        self.show(Exit::Failure, claim, &format!("{what}, and the file says to reject it"), &[])
    }

    pub fn out_of_fuel(&self, claim: Span, kernel: &str, note: Option<String>) -> Stop {
        let advice = "a term may diverge, or be very large; --fuel sets the number of steps";
        let notes = Vec::from_iter(note.into_iter().chain([advice.to_owned()]));
        let title = format!("no answer: the {kernel} kernel ran out of fuel");
        self.show(Exit::NoAnswer, claim, &title, &notes)
    }

    /// The normal form on which the kernels have to agree. Without one, `glimpse` may say how it begins.
    pub fn normal_form<T: PartialEq>(
        &self,
        claim: Span,
        answers: Answers<T, OutOfFuel>,
        glimpse: impl FnOnce() -> Option<String>,
    ) -> Result<T, Stop> {
        let answers = KERNELS.into_iter().zip(answers);
        let forms = answers.filter_map(|(kernel, answer)| Some(answer?.map_err(|_| kernel)));
        let mut forms = (forms.collect::<Result<Vec<T>, _>>())
            .map_err(|kernel| self.out_of_fuel(claim, kernel, glimpse()))?;
        let is_agreed = forms.windows(2).all(|pair| pair[0] == pair[1]);
        forms.truncate(1);
        forms.pop().filter(|_| is_agreed).ok_or_else(|| {
            let title = "the kernels compute different normal forms, which is a bug";
            self.show(Exit::Failure, claim, title, &[])
        })
    }
}
