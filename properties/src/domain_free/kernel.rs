//! The questions for a kernel under test, and the fast kernel's answers.

use super::faults::{self, Slip};
use lemmafuzz_fast::domain_free as fast;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::domain_free::{Declaration, Failure, Term};

pub(super) type Subject = crate::fault::Subject<Slip>;

/// What is asked after the declarations, which the kernel checks too.
#[derive(Clone, Copy)]
pub(super) enum Question<'a> {
    Check(&'a Term, Option<&'a Term>),
    Infer(&'a Term),
    Normalize(&'a Term, Option<&'a Term>),
    /// Algorithmic equality. The terms need not be typable.
    Equal(&'a Term, &'a Term),
}

/// Every answer but yes.
#[derive(Clone, Debug)]
pub(super) enum Refusal {
    Rejects(String),
    /// The question needs the type of a λ.
    Outside,
    Unknown,
}

/// Yes comes with the type or the normal form, if one was asked for.
pub(super) type Reply = Result<Option<Term>, Refusal>;

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rejected(error) => Refusal::Rejects(error.message()),
            Failure::Undecided(_) => Refusal::Outside,
            _ => Refusal::Unknown,
        }
    }
}

impl Subject {
    pub fn ask(self, context: &[Declaration], question: Question<'_>, fuel: Fuel) -> Reply {
        if let Subject::Plain(slip) = self {
            return faults::answer(slip, context, question, fuel);
        }
        let mut kernel = fast::Kernel::new(fuel);
        context.iter().try_for_each(|entry| kernel.declare(entry))?;
        Ok(match question {
            Question::Check(term, ty) => kernel.check(term, ty).map(|()| None)?,
            Question::Infer(term) => Some(kernel.infer(term)?),
            Question::Normalize(term, ty) => Some(kernel.normalize(term, ty)?),
            Question::Equal(left, right) => match kernel.convertible(left, right) {
                Ok(true) => None,
                Ok(false) => return Err(Refusal::Rejects("they are not equal".to_owned())),
                Err(_) => return Err(Refusal::Unknown),
            },
        })
    }
}
