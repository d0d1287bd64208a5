//! The one boundary between the properties and a kernel under test.
//!
//! The fast kernel, a planted fault, a user's kernel in Rust and another program are all a [`Connector`]. A property
//! reaches one only through a [`Session`].

mod deadline;
mod history;
mod in_process;
mod pool;
mod session;
mod timeout;
mod watched;

pub use deadline::Deadline;
pub use history::History;
pub use in_process::{InProcess, Kernel};
pub use pool::Pool;
pub use session::{Session, Subject};
pub use timeout::{Timeout, no_answer};
pub use watched::Watched;

use crate::record::Export;
use crate::{Broken, Error, Expectation, Preflight};
use lemmafuzz_base::{Answer, Greeting, OutOfFuel, Question};
use std::sync::Arc;
use std::time::Duration;

/// A kernel's reply to one question.
#[derive(Clone, Debug)]
pub enum Reply {
    /// Yes.
    Accept(Answer),
    /// No, with the reason.
    Reject(String),
    /// It could not decide.
    Unknown,
    /// It does not take this question, so nothing follows.
    Unsupported,
    /// It panicked, crashed or hung.
    Broken(Broken),
}

impl Reply {
    /// An acceptance with no result.
    pub fn accept() -> Self {
        Self::Accept(Answer::default())
    }
}

/// What a kernel says that it has, as in its reply to `hello`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Capabilities {
    /// The operations that it answers, such as `check`.
    pub operations: Vec<String>,
    /// What it has beyond the basics of its calculus, such as `let`.
    pub features: Vec<String>,
    /// What it cannot be sent, as if the user avoided it, such as `context`.
    pub avoided: Vec<String>,
}

impl Capabilities {
    /// These operations and these features.
    pub fn new(operations: &[&str], features: &[&str]) -> Self {
        let owned = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect();
        Self { operations: owned(operations), features: owned(features), avoided: Vec::new() }
    }

    /// Whether it answers this operation.
    pub fn answers(&self, operation: &str) -> bool {
        self.operations.iter().any(|it| it == operation)
    }

    /// Whether it declares this feature.
    pub fn declares(&self, feature: &str) -> bool {
        self.features.iter().any(|it| it == feature)
    }
}

/// How long to wait for one reply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wait {
    /// As long as the kernel's timeout says.
    #[default]
    Usual,
    /// Several times as long, but no longer than this, to tell a hang from an answer that is only slow.
    Long(Duration),
}

/// One running instance of a kernel.
pub trait Connection: Send {
    /// What the kernel can be asked in this system.
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error>;

    /// The reply to one question. An error ends the run. After [`Reply::Broken`], the next question goes to a kernel
    /// that has been started anew.
    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error>;

    /// Tells of questions that are about to be asked and that must all be accepted, so that they can share a file.
    fn announce(&mut self, _acceptable: &[Arc<dyn Question>]) -> Result<(), Error> {
        Ok(())
    }
}

/// A kind of kernel, which can be started once for each job.
pub trait Connector: Send + Sync {
    /// Its name in records and counterexamples.
    fn name(&self) -> String;

    /// Starts an instance, which remembers nothing of any other.
    fn connect(&self) -> Result<Box<dyn Connection>, Error>;

    /// The arguments that select it on the command line, if any do.
    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }

    /// If it is for one calculus alone, that calculus and the systems that it is tested on unless others are named.
    fn home(&self) -> Option<(&'static str, &'static [&'static str])> {
        None
    }

    /// What it must answer to a question of which the rules expect this. A kernel whose theory is larger than the system
    /// under test turns some rejections into [`Expectation::Either`].
    fn expect(&self, _: &dyn Question, by_rules: Expectation) -> Result<Expectation, OutOfFuel> {
        Ok(by_rules)
    }

    /// How many cases it wants [announced](Connection::announce) at once. With more than one, it is asked only about the
    /// cases themselves.
    fn batch(&self) -> usize {
        1
    }

    /// Whether a request costs more than generating a case does.
    fn is_slow(&self) -> bool {
        false
    }

    /// The most requests that one phase of the shrinker may send it in vain.
    fn patience(&self) -> usize {
        usize::MAX
    }

    /// If a user's glue connects it, a copy that waits this long for a reply, to try some trivial judgments on.
    fn preflight(&self, _timeout: Duration) -> Option<Preflight> {
        None
    }

    /// The question in the kernel's own language, with what was expected of it.
    fn export(&self, _: &dyn Question, _: &Expectation) -> Option<Export> {
        None
    }
}
