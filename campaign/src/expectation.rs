//! What a kernel must answer.

use lemmafuzz_base::Question;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

/// What a correct kernel does with a question.
///
/// Real kernels are incomplete on purpose, and more generous than any one set of rules. So an alarm needs evidence that
/// no design choice explains.
#[derive(Clone)]
pub enum Expectation {
    /// It accepts: there is a derivation in the part that every kernel has.
    Accept,
    /// It rejects, because of this broken rule.
    Reject(Reason),
    /// Correct kernels differ, for this reason. Only a panic, a crash or a hang is a failure.
    Either(Reason),
}

impl Expectation {
    /// Whether the kernel must accept, unless it may do either.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Accept => Some(true),
            Self::Reject(_) => Some(false),
            Self::Either(_) => None,
        }
    }
}

/// A message that is put into words only if it is shown, since most never are.
#[derive(Clone)]
pub struct Reason(Rc<dyn Fn() -> String>);

impl Reason {
    /// The message that this function gives.
    pub fn new(message: impl Fn() -> String + 'static) -> Self {
        Self(Rc::new(message))
    }
}

impl From<&'static str> for Reason {
    fn from(message: &'static str) -> Self {
        Self::new(|| message.to_owned())
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0())
    }
}

/// One way to ask a kernel whether a case is well typed, with the answer that it owes.
#[derive(Clone)]
pub struct Request {
    /// What is asked.
    pub question: Arc<dyn Question>,
    /// What it must answer.
    pub expectation: Expectation,
    /// What tells this way from the others, in reports: the operation, unless several ways have the same.
    pub label: &'static str,
}

impl Request {
    /// This question, with this expectation.
    pub fn new(question: impl Question, expectation: Expectation) -> Self {
        Self { label: question.operation(), question: Arc::new(question), expectation }
    }
}
