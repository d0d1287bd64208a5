//! A way to write questions as files, for a program that takes a file.

use crate::record::Export;
use crate::{Error, Expectation};
use lemmafuzz_base::{Greeting, OutOfFuel, Question};
use std::sync::Arc;

/// What `--syntax` chooses. A calculus offers its own through [`Harness::syntaxes`](crate::Harness::syntaxes).
///
/// Only questions whose operation is [`CHECK`](lemmafuzz_base::CHECK) are written.
pub trait Syntax: Send + Sync {
    /// What `--syntax` calls it.
    fn name(&self) -> &str;

    /// The extension of its files.
    fn extension(&self) -> &str;

    /// Its calculus, and the systems that it is used in unless others are named.
    fn home(&self) -> (&'static str, &'static [&'static str]);

    /// Whether `--checker` uses it in this system when no syntax is named. It is then also saved beside every
    /// counterexample, whatever the kernel.
    fn is_default_in(&self, _: &Greeting) -> bool {
        false
    }

    /// The features that a checker of this syntax has in this system, or why the system cannot be written in it.
    fn features(&self, greeting: &Greeting) -> Result<Vec<String>, Error>;

    /// The features that it cannot state, which are then left out of every case.
    fn avoided(&self) -> Vec<String> {
        Vec::new()
    }

    /// The file for a question, unless the syntax cannot state it.
    fn write(&self, question: &dyn Question) -> Option<String>;

    /// One file that is accepted only if each of these questions is, if the syntax has such files. They are all in one
    /// system, and each has a file of its own.
    fn write_together(&self, _questions: &[Arc<dyn Question>]) -> Option<String> {
        None
    }

    /// What a checker must do with the [file](Self::write) for a question of which the rules expect this.
    fn expect(&self, _: &dyn Question, by_rules: Expectation) -> Result<Expectation, OutOfFuel> {
        Ok(by_rules)
    }

    /// A line of text as a comment, if the syntax has comments.
    fn comment(&self, _text: &str) -> Option<String> {
        None
    }

    /// The file to save beside a counterexample.
    fn export(&self, question: &dyn Question, expectation: &Expectation) -> Option<Export> {
        let mut source = self.write(question)?;
        let expected = match expectation.holds() {
            Some(true) => "Expected: accepted.",
            Some(false) => "Expected: rejected.",
            None => "Expected: an answer.",
        };
        // At the end, since a header may have to come first.
        source.extend(self.comment(expected).map(|comment| comment + "\n"));
        Some(Export { extension: self.extension().to_owned(), source })
    }
}
