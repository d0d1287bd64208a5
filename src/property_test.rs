//! A campaign over a user's own properties, from a test.

use crate::campaign::{Campaign, settings};
use crate::foreign::Foreign;
use crate::{Calculus, Counterexample, Error, Report};
use lemmafuzz_campaign::{About, Property, Role, Stop, Target, premise};
use std::sync::Arc;

/// What a property says of one case. A panic counts as a failure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The premise and the conclusion hold.
    Passed,
    /// The premise holds and the conclusion does not, for this reason.
    Failed(String),
    /// The premise does not hold.
    Vacuous,
    /// Fuel ran out. This is never a pass.
    Unknown,
}

type Test<C> = Arc<dyn Fn(&<C as Calculus>::Case) -> Outcome + Send + Sync>;

/// A test of your own properties, on the cases of [`Pts`](crate::Pts) or of your own [`Calculus`]. It runs on all
/// cores, and by default stops at the first case that fails.
///
/// The variables `LEMMAFUZZ_CASES` and `LEMMAFUZZ_SEED` override the number of cases and the seed.
///
/// ```
#[doc = include_str!("../examples/property.rs")]
/// ```
#[must_use]
pub struct PropertyTest<C: Calculus> {
    calculus: Arc<C>,
    properties: Vec<(About, Test<C>)>,
    campaign: Campaign,
}

impl<C: Calculus> PropertyTest<C> {
    /// A test of 10,000 cases of about 40 nodes, from seed 0, with no property yet.
    pub fn new(calculus: C) -> Self {
        Self { calculus: Arc::new(calculus), properties: Vec::new(), campaign: Campaign::default() }
    }

    /// Adds a property. Its name is made of ASCII letters, digits, `-` and `_`. The test must end, and must depend on
    /// the case alone.
    pub fn property(
        mut self,
        name: &'static str,
        statement: &'static str,
        test: impl Fn(&C::Case) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        let about = About { name, source: C::NAME, statement, role: Role::Kernel };
        self.properties.push((about, Arc::new(test)));
        self
    }

    settings!();

    /// Runs the test. A property whose premise never held keeps the report from [passing](Report::passed).
    pub fn run(&self) -> Result<Report, Error> {
        self.campaign()?.run()
    }

    /// Tests one case, such as the [`source`](Counterexample::source) of an earlier counterexample, and returns the
    /// properties that fail on it. It is an error if one has no answer.
    pub fn run_case(&self, source: &str) -> Result<Vec<Counterexample>, Error> {
        self.campaign()?.run_case(source)
    }

    fn campaign(&self) -> Result<Campaign, Error> {
        let names = Vec::from_iter(self.properties.iter().map(|(about, _)| about.name));
        // These go into the names of files.
        let is_plain = |it: char| it.is_ascii_alphanumeric() || matches!(it, '-' | '_');
        let is_odd = |name: &&&str| name.is_empty() || !name.chars().all(is_plain);
        if let Some(name) = names.iter().chain(&[C::NAME, C::EXTENSION]).find(is_odd) {
            let rule = "a name is made of ASCII letters, digits, `-` and `_`";
            return Err(Error::Usage(format!("{rule}, and {name:?} is not")));
        }
        if let Some(twice) = (1..names.len()).find(|&at| names[..at].contains(&names[at])) {
            return Err(Error::Usage(format!("two properties are named `{}`", names[twice])));
        }
        if names.is_empty() {
            return Err(Error::Usage("the test has no property".to_owned()));
        }
        let properties = self.properties.iter().cloned().map(|(about, test)| {
            Property::<Foreign<C>>::new(about, move |&mut (is_admitted, case)| {
                premise(is_admitted)?;
                match test(case) {
                    Outcome::Passed => Ok(()),
                    Outcome::Failed(reason) => Err(Stop::wrong(reason)),
                    Outcome::Vacuous => Err(Stop::Vacuous),
                    Outcome::Unknown => Err(Stop::Unknown),
                }
            })
        });
        let mut campaign = self.campaign.clone();
        // Each was asked for by name, so each has to be tested.
        campaign.plan.properties = names.into_iter().map(String::from).collect();
        campaign.plan.selection.custom =
            Some(Target::new(Foreign(self.calculus.clone()), properties.collect()));
        Ok(campaign)
    }
}
