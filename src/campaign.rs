//! What [`KernelTest`](crate::KernelTest) and [`PropertyTest`](crate::PropertyTest) have in common.

use crate::{CALCULI, Counterexample, Error, Report};
use lemmafuzz_campaign::{Plan, Role, Stop, Store, setting};
use std::path::PathBuf;

const CASES: u64 = 10_000;

/// The settings of a test.
#[derive(Clone)]
pub(crate) struct Campaign {
    pub plan: Plan,
    pub folder: Option<PathBuf>,
    pub known: Vec<PathBuf>,
}

impl Default for Campaign {
    fn default() -> Self {
        Self { plan: Plan { fail_fast: true, ..Plan::default() }, folder: None, known: Vec::new() }
    }
}

impl Campaign {
    pub fn run(self) -> Result<Report, Error> {
        let mut plan = self.plan;
        plan.cases =
            setting("LEMMAFUZZ_CASES")?.or(plan.cases).or(plan.time.is_none().then_some(CASES));
        plan.seed = setting("LEMMAFUZZ_SEED")?.unwrap_or(plan.seed);
        for path in &self.known {
            plan.known.extend(lemmafuzz_campaign::Counterexample::load(CALCULI, path)?);
        }
        let record = lemmafuzz_campaign::run(CALCULI, &plan, &mut ())?;
        self.folder.map_or(Ok(()), |folder| Store::new(folder).save(&record))?;
        Ok(Report::of(record))
    }

    pub fn run_case(self, source: &str) -> Result<Vec<Counterexample>, Error> {
        let mut failures = Vec::new();
        for target in self.plan.selection.targets(CALCULI)? {
            let sample = target.read(source)?;
            let properties = target.properties().iter().enumerate();
            for (index, about) in properties.filter(|(_, about)| about.role == Role::Kernel) {
                match sample.test(&[index])?.remove(0) {
                    Err(Stop::Failed(evidence)) => failures.push(Counterexample {
                        property: about.name.to_owned(),
                        message: evidence.message,
                        source: sample.source(),
                        size: sample.size(),
                    }),
                    Err(Stop::Unknown) if failures.is_empty() => {
                        return Err(Error::Kernel(format!("`{}` has no answer", about.name)));
                    }
                    _ => {}
                }
            }
        }
        Ok(failures)
    }
}

/// The methods that set a test's field `campaign`.
macro_rules! settings {
    () => {
        /// Sets the number of cases.
        pub fn cases(mut self, cases: u64) -> Self {
            self.campaign.plan.cases = Some(cases);
            self
        }

        /// Sets how long the test runs, shrinking included. Unless a number of cases is set too, only this ends it.
        pub fn time(mut self, time: std::time::Duration) -> Self {
            self.campaign.plan.time = Some(time);
            self
        }

        /// Sets the most time for shrinking one failure. Zero turns shrinking off.
        pub fn shrink_time(mut self, time: std::time::Duration) -> Self {
            self.campaign.plan.shrink_time = Some(time);
            self
        }

        /// Sets the seed.
        pub fn seed(mut self, seed: u64) -> Self {
            self.campaign.plan.seed = seed;
            self
        }

        /// Sets the number of nodes that a case aims at.
        pub fn size(mut self, nodes: usize) -> Self {
            self.campaign.plan.size = nodes;
            self
        }

        /// Goes on after the first failure, so that the report has a counterexample for each distinct bug.
        pub fn all_bugs(mut self) -> Self {
            self.campaign.plan.fail_fast = false;
            self
        }

        /// Sets aside the bugs of the counterexamples in this file or folder, as [`out`](Self::out) saves them. The
        /// same bugs again fail no test.
        pub fn known(mut self, path: impl Into<std::path::PathBuf>) -> Self {
            self.campaign.known.push(path.into());
            self
        }

        /// Saves `campaign.json` and the counterexamples in this folder, for `lemmafuzz report`.
        pub fn out(mut self, folder: impl Into<std::path::PathBuf>) -> Self {
            self.campaign.folder = Some(folder.into());
            self
        }
    };
}
pub(crate) use settings;
