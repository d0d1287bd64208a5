//! Puts many cases in one file, for checkers that take files and stop at the first error.

use lemmafuzz_base::Question;
use lemmafuzz_campaign::kernel::Reply;
use lemmafuzz_campaign::{Error, Syntax};
use std::sync::Arc;

/// How many cases a checker of files is told of at once.
pub const BATCH: usize = 32;

/// The questions of the last shared file, if it was accepted.
///
/// Only acceptances can share a file. Any other case needs its own, and so does each case of a file that was not
/// accepted.
#[derive(Default)]
pub struct SharedFile(Vec<Arc<dyn Question>>);

impl SharedFile {
    /// Has `check` run one file with all of these questions, the first of which says what system it is in.
    pub fn try_all(
        &mut self,
        syntax: &dyn Syntax,
        acceptable: &[Arc<dyn Question>],
        check: impl FnOnce(&dyn Question, &str) -> Result<Reply, Error>,
    ) -> Result<(), Error> {
        self.0.clear();
        let [first, _, ..] = acceptable else { return Ok(()) };
        let greeting = first.greeting();
        let mut questions = acceptable.to_vec();
        questions.retain(|it| it.greeting() == greeting && syntax.write(&**it).is_some());
        if questions.len() > 1
            && let Some(file) = syntax.write_together(&questions)
            && matches!(check(&**first, &file)?, Reply::Accept(_))
        {
            self.0 = questions;
        }
        Ok(())
    }

    pub fn has_accepted(&self, question: &dyn Question) -> bool {
        // `equals` ignores names, and a checker may not.
        self.0.iter().any(|it| (**it).equals(question) && it.text() == question.text())
    }
}
