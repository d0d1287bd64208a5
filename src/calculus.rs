//! What a calculus from outside this repository has to supply.

use std::hash::Hash;

/// A generator of cases, with the means to shrink and to show them. [`PropertyTest`](crate::PropertyTest) runs
/// properties on it, and [`Pts`](crate::Pts) is the one for pure type systems.
///
/// ```
#[doc = include_str!("../examples/calculus.rs")]
/// ```
pub trait Calculus: Send + Sync + 'static {
    /// Its name in reports and in the names of saved counterexamples.
    const NAME: &str;

    /// The extension of a saved counterexample.
    const EXTENSION: &str = "txt";

    /// What starts a comment to the end of the line, for the header of a saved counterexample.
    const COMMENT: &str = "--";

    /// What properties are tested on, such as a judgment.
    type Case: Clone + Eq + Hash + Send + Sync + 'static;

    /// A case of about `size` nodes, unless this attempt gives up. It must depend on the arguments alone.
    ///
    /// Half of the cases are near misses: close to well typed, and perhaps not. Only those can show that a checker
    /// accepts too much.
    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Self::Case>;

    /// The number of nodes, which shrinking makes as small as it can.
    fn size(case: &Self::Case) -> usize;

    /// The case for a person to read.
    fn print(&self, case: &Self::Case) -> String;

    /// Variants for the shrinker, the most promising first. They need not be well typed, nor all smaller. With none, a
    /// case is shrunk through its choices alone.
    fn smaller(&self, _case: &Self::Case) -> Vec<Self::Case> {
        Vec::new()
    }

    /// Whether the case has what every property takes for granted, such as no unbound name. Others are never tested.
    fn admits(&self, _case: &Self::Case) -> bool {
        true
    }

    /// Reads what [`print`](Self::print) writes, for [`run_case`](crate::PropertyTest::run_case).
    fn parse(&self, _source: &str) -> Result<Self::Case, String> {
        Err(format!("`{}` has no parser", Self::NAME))
    }

    /// Which of several systems this is, in reports.
    fn system(&self) -> String {
        Self::NAME.to_owned()
    }
}

/// A generator's source of randomness. The shrinker lowers and drops choices, so let zero stand for the simplest one.
pub struct Choices<'a>(pub(crate) lemmafuzz_gen::Choices<'a>);

impl Choices<'_> {
    /// A number from `0..bound`, or zero if that range is empty.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.below(bound)
    }

    /// True in `times` out of `out_of` draws. False is the simpler outcome.
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.0.chance(times, out_of)
    }

    /// One of the items, if there are any.
    pub fn pick<'c, T>(&mut self, items: &'c [T]) -> Option<&'c T> {
        self.0.pick(items)
    }
}
