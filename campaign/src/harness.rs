//! What the runner and the shrinker need to know of a calculus.

use crate::kernel::{Deadline, Session, Subject};
use crate::{Error, Expectation, Request, Stop, Syntax, Trivial};
use lemmafuzz_base::{Choices, Figures, Line, Question};
use std::hash::Hash;
use std::sync::Arc;

/// One system of a calculus, together with the kernel under test.
///
/// The methods that have a default are those that a user's own calculus does without, since it has no reference and no
/// kernel under test.
pub trait Harness: Sized + Send + Sync + 'static {
    /// The name of the calculus.
    const CALCULUS: &str;
    /// The extension of its files.
    const EXTENSION: &str;
    /// What starts a comment to the end of the line in its files.
    const COMMENT: &str = "--";
    /// What a request may [use](Question::uses), for `--avoid`.
    const FEATURES: &[&str] = &[];
    /// Those features that are a matter of names alone, so that [`without`](Self::without) always removes them.
    const FEATURES_OF_NAMES: &[&str] = &["shadowing"];
    /// How many variants each phase of the shrinker may try in vain.
    const PATIENCE: usize = 3_000;

    /// What the properties are tested on. `==` should ignore names.
    type Case: Clone + Eq + Hash + Send + Sync + 'static;
    /// One case under test, with the verdicts that its properties share.
    type Trial<'a>;

    /// The name of the system.
    fn system(&self) -> String;

    /// The kernel under test.
    fn subject(&self) -> Option<&Subject> {
        None
    }

    /// A well-typed case or a near miss, unless this attempt gives up.
    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Self::Case>;

    /// What a user's kernel is asked about before a run. If there are none, some small cases are generated.
    fn trivial_cases(&self) -> Vec<Trivial<Self::Case>> {
        Vec::new()
    }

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

    /// Whether the case has one of the [features](Self::FEATURES).
    fn uses(&self, _case: &Self::Case, _feature: &str) -> bool {
        false
    }

    /// The case without those of these features that a rewriting, such as renaming, removes. It keeps the others.
    fn without(&self, case: Self::Case, _features: &[&str]) -> Self::Case {
        case
    }

    /// What the case is built from, in words that can follow "it needs". Two bugs with one symptom are told apart by the
    /// constructs that are left after shrinking. By default they are its features.
    fn constructs(&self, case: &Self::Case) -> Vec<String> {
        let features = Self::FEATURES.iter().filter(|it| !Self::FEATURES_OF_NAMES.contains(it));
        features.filter(|it| self.uses(case, it)).map(|&it| it.to_owned()).collect()
    }

    /// Starts to test a case.
    fn trial<'a>(&'a self, case: &'a Self::Case, kernel: &'a Session<'a>) -> Self::Trial<'a>;

    /// What the rules say of the whole case, and so of its file.
    fn expectation(_trial: &mut Self::Trial<'_>) -> Result<Expectation, Stop> {
        Err(Stop::Vacuous)
    }

    /// The kind of place that has the error, if the reference rejects a part of the case, such as "a λ's domain". A kernel
    /// that does not check that place accepts errors of every kind there.
    fn place(_trial: &mut Self::Trial<'_>) -> Option<&'static str> {
        None
    }

    /// The ways to ask the kernel whether the case is well typed, each with what the rules say of it.
    fn requests(_trial: &mut Self::Trial<'_>) -> Result<Vec<Request>, Stop> {
        Ok(Vec::new())
    }

    /// The reference's derivation of the case, if it has one, with at most this many lines.
    fn derivation(_trial: &mut Self::Trial<'_>, _lines: usize) -> Option<Derived> {
        None
    }

    /// The rules that a derivation of the case uses, if it has one.
    fn rules_used(_trial: &mut Self::Trial<'_>) -> Vec<String> {
        Vec::new()
    }

    /// All the rules that derivations can use.
    fn expected_rules(&self) -> Vec<String> {
        Vec::new()
    }

    /// The figures of `generate --stats`.
    fn figures(&self, _case: &Self::Case) -> Figures {
        Figures::default()
    }

    /// The case as a file. If it `holds`, every claim is positive; otherwise each says what the rules do.
    fn print(&self, case: &Self::Case, holds: bool) -> String;

    /// The other syntaxes that its questions can be written in.
    fn syntaxes() -> Vec<Arc<dyn Syntax>> {
        Vec::new()
    }

    /// The members of the case's object in `generate --json`, other than `well_typed`, without the braces.
    fn json(&self, _case: &Self::Case) -> Option<String> {
        None
    }

    /// The case in a file, and whether the file claims that it holds.
    fn parse(&self, source: &str) -> Result<(Self::Case, bool), Error>;

    /// A case from a user's file as it is to be tested, or why it cannot be, such as an unbound name.
    fn admit(&self, case: Self::Case) -> Result<Self::Case, Error> {
        Ok(case)
    }

    /// The question with this [operation](Question::operation) and this [text](Question::text). By default, that is the
    /// first such request about the case in the text.
    fn read_question(&self, operation: &str, text: &str) -> Result<Arc<dyn Question>, Error> {
        let case = self.admit(self.parse(text)?.0)?;
        let no_kernel = Session::pooled(None, Deadline::default());
        let requests = Self::requests(&mut self.trial(&case, &no_kernel)).unwrap_or_default();
        let found = requests.into_iter().find(|request| request.question.operation() == operation);
        let refusal =
            || Error::Usage(format!("an earlier request is no `{operation}` that is ever sent"));
        found.map(|request| request.question).ok_or_else(refusal)
    }
}

/// A derivation, for a report.
pub struct Derived {
    /// The type that it gives, if the case has one to show.
    pub ty: Option<String>,
    /// Its steps from the root down.
    pub lines: Vec<Line>,
}
