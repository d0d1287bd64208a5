//! The bugs that a user has set aside.

use crate::kernel::Deadline;
use crate::record::{Shrunk, which_bug};
use crate::{Catalogue, Counterexample, Error, Selection};

/// How each known bug shows with one kernel.
#[derive(Default)]
pub struct KnownBugs {
    /// Those that still show, each with its calculus.
    bugs: Vec<(String, Shrunk)>,
    /// What a user should hear of the others, in whole sentences.
    pub notes: Vec<String>,
}

impl KnownBugs {
    /// Runs these counterexamples, each with the name of its file, on the kernel of the selection.
    pub fn examine<'a>(
        files: impl IntoIterator<Item = &'a (String, Counterexample)>,
        catalogue: Catalogue,
        selection: &Selection,
        deadline: &Deadline,
    ) -> Result<Self, Error> {
        let mut known = Self::default();
        for (file, saved) in files.into_iter().take_while(|_| !deadline.has_passed()) {
            let mut note = |what: &str| known.notes.push(format!("The known bug {file} {what}."));
            match saved.examine(catalogue, selection, deadline) {
                Ok(Some(shrunk)) => known.bugs.push((saved.calculus.clone(), shrunk)),
                Ok(None) if saved.is_flaky => note("is flaky, and did not show this time"),
                Ok(None) => note("does not show any more"),
                Err(Error::Usage(why)) => note(&format!("was not run: {why}")),
                Err(error) => return Err(error),
            }
        }
        Ok(known)
    }

    /// Whether none shows.
    pub fn is_empty(&self) -> bool {
        self.bugs.is_empty()
    }

    /// Whether a counterexample in this calculus looks like one of them.
    pub fn include(&self, calculus: &str, shrunk: &Shrunk) -> bool {
        let bugs = self.bugs.iter().filter(|(its_own, _)| its_own == calculus);
        which_bug(bugs.map(|(_, known)| known), shrunk).is_some()
    }
}
