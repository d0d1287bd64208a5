//! What the runner and the shrinker need to know of a calculus.

use crate::Error;
use crate::record::Explanation;
use lemmafuzz_gen::{Choices, Figures};
use std::hash::Hash;

/// One system of a calculus, together with the kernel under test.
pub trait Harness: Sized + Send + Sync + 'static {
    /// The name of the calculus.
    const CALCULUS: &str;
    /// The extension of its files.
    const EXTENSION: &str;
    /// What starts a comment to the end of the line in its files.
    const COMMENT: &str = "--";

    /// What the properties are tested on. `==` should ignore names.
    type Case: Clone + Eq + Hash + Send + Sync + 'static;
    /// What one thread holds while it tests several cases, such as its connection to the kernel.
    type Session;
    /// One case under test, with the verdicts that its properties share.
    type Trial<'a>;

    /// The name of the system.
    fn system(&self) -> String;

    /// A well-typed case or a near miss, unless this attempt gives up.
    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Self::Case>;

    /// In an exhaustive run, the number of cases.
    fn exhaustive(&self) -> Option<u64> {
        None
    }

    /// In an exhaustive run, the case of this number.
    fn enumerated(&self, _number: u64) -> Option<Self::Case> {
        None
    }

    /// The number of nodes.
    fn size(case: &Self::Case) -> usize;

    /// Variants for the shrinker, the most promising first. They need not be well typed, nor all smaller.
    fn smaller(&self, case: &Self::Case) -> Vec<Self::Case>;

    /// The same case, made easier to read. It is used only if it still fails.
    fn tidy(&self, _case: &Self::Case) -> Option<Self::Case> {
        None
    }

    /// How many variants in a row the shrinker may try in vain. A slow kernel wants fewer.
    fn patience(&self) -> usize {
        3_000
    }

    /// How many cases the kernel wants to be told of at once.
    fn batch(&self) -> usize {
        1
    }

    /// Starts a session.
    fn open(&self) -> Result<Self::Session, Error>;

    /// Tells the kernel which cases come next, if [`batch`](Self::batch) is more than one.
    fn prepare(&self, _session: &mut Self::Session, _cases: &[&Self::Case]) -> Result<(), Error> {
        Ok(())
    }

    /// Starts to test a case.
    fn trial<'a>(&'a self, session: &'a mut Self::Session, case: &'a Self::Case)
    -> Self::Trial<'a>;

    /// Both kernels' verdicts, and the derivation, for a report.
    fn explain(trial: &mut Self::Trial<'_>) -> Explanation;

    /// The rules that a derivation of the case uses, if it has one.
    fn rules_used(trial: &mut Self::Trial<'_>) -> Vec<String>;

    /// All the rules that derivations can use.
    fn expected_rules(&self) -> Vec<String>;

    /// The figures of `generate --stats`.
    fn features(&self, case: &Self::Case) -> Figures;

    /// The case as a file whose claims hold, and which [`read`](Self::read) reads.
    fn source(&self, case: &Self::Case) -> String;

    /// The case as one line of JSON, or nothing if the reference cannot decide it.
    fn json(&self, case: &Self::Case) -> Option<String>;

    /// Reads a case from a file.
    fn read(&self, source: &str) -> Result<Self::Case, Error>;
}

/// A case, and whether the generator promised that it holds. A variant of it has no such promise.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Generated<Case> {
    pub case: Case,
    pub promised: bool,
}

impl<Case> From<Case> for Generated<Case> {
    fn from(case: Case) -> Self {
        Self { case, promised: false }
    }
}

impl<Case> Generated<Case> {
    /// Whether the case is to be saved as one that holds. That is so unless the reference, which is asked only where
    /// there is no promise, rejects it.
    pub fn is_claimed(&self, reference: impl FnOnce() -> Option<bool>) -> bool {
        self.promised || crate::guarded(u64::MAX, reference) != Ok(Some(false))
    }
}
