//! A kernel in Rust for any built-in calculus.

use crate::{Error, Features, Verdict};
use lemmafuzz_base::{Answer, CHECK, Greeting, Question};
use lemmafuzz_campaign::kernel::{Capabilities, Kernel, Reply};

/// A type checker for any of the built-in calculi, which takes each case as a file or as JSON.
///
/// [`KernelTest::of_checker`](crate::KernelTest::of_checker) tests one. A closure is a checker too.
///
/// ```
/// use lemmafuzz::{KernelTest, Query, Verdict};
///
/// let credulous = || |query: &Query<'_>| match query.text().contains('λ') {
///     true => Verdict::Accept(()),
///     false => Verdict::Unknown,
/// };
/// let report = KernelTest::of_checker("pts", "f", credulous).cases(500).run()?;
/// assert_eq!(report.counterexamples()[0].property, "soundness");
/// # Ok::<(), lemmafuzz::Error>(())
/// ```
pub trait Checker {
    /// What the checker has beyond the basics of its calculus: by default, nothing.
    fn features(&self) -> Features {
        Features::default()
    }

    /// Whether the file is well formed: its declarations are, and its one claim holds.
    fn check(&mut self, query: &Query<'_>) -> Verdict;
}

impl<F: FnMut(&Query<'_>) -> Verdict> Checker for F {
    fn check(&mut self, query: &Query<'_>) -> Verdict {
        self(query)
    }
}

/// One case for a [`Checker`]. It has what a `check` request of the protocol has.
pub struct Query<'a>(&'a dyn Question);

impl Query<'_> {
    /// The case in its calculus's file syntax, with a header that gives the system.
    pub fn text(&self) -> String {
        self.0.text()
    }

    /// The case as a JSON object, in the form that its calculus's page describes.
    pub fn json(&self) -> String {
        format!("{{{}}}", self.0.fields())
    }
}

/// A [`Checker`] behind the engine's boundary.
pub(crate) struct Adapted<C>(pub C);

impl<C: Checker + 'static> Kernel for Adapted<C> {
    type Question = dyn Question;

    fn capabilities(&mut self, _: &Greeting) -> Result<Capabilities, Error> {
        Ok(Capabilities::new(&[CHECK], &self.0.features().names()))
    }

    fn answer(&mut self, question: &dyn Question) -> Reply {
        self.0.check(&Query(question)).into_reply(|()| Answer::default())
    }
}
