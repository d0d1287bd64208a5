//! A campaign against one kernel, from a test.

use crate::campaign::{self, CASES};
use crate::{Counterexample, Error, Kernel, Report, System};
use lemmafuzz_adapters::Watched;
use lemmafuzz_properties::pts::Pool;
use lemmafuzz_properties::{KernelChoice, Plan, SystemChoice};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// Tests the kernels that `make` makes, with the defaults of [`KernelTest`].
///
/// # Panics
///
/// With shrunk counterexamples if a property fails, and also if the kernel gives too few answers to be judged.
#[track_caller]
pub fn test_kernel<K: Kernel + 'static>(
    system: &System,
    make: impl Fn() -> K + Send + Sync + 'static,
) -> Report {
    match KernelTest::new(system, make).run() {
        Ok(report) if report.passed() => report,
        Ok(report) => panic!("{report}"),
        Err(error) => panic!("{error}"),
    }
}

/// A test of one kernel in one system, with its settings. It stops at the first case that fails.
///
/// The variables `LEMMAFUZZ_CASES` and `LEMMAFUZZ_SEED` override the number of cases and the seed.
///
/// Each kernel runs on a thread of its own with 256 MiB of stack, and a new one is made after a panic or a hang. A hung
/// thread cannot be stopped, so it spins until the process ends. Endless recursion aborts the process, as always in Rust.
#[must_use]
pub struct KernelTest {
    plan: Plan,
    timeout: Option<Duration>,
    folder: Option<PathBuf>,
    start: Box<dyn Fn(Option<Duration>) -> Arc<Pool> + Send + Sync>,
}

impl KernelTest {
    /// A test of 10,000 cases of about 40 nodes, from seed 0. A kernel that declares η is tested with η.
    pub fn new<K: Kernel + 'static>(
        system: &System,
        make: impl Fn() -> K + Send + Sync + 'static,
    ) -> Self {
        let mut plan = Plan::default();
        let header = SystemChoice::Header { label: system.label(), source: system.to_string() };
        plan.selection.systems = vec![header];
        (plan.cases, plan.fail_fast) = (Some(CASES), true);
        let make: Arc<dyn Fn() -> K + Send + Sync> = Arc::new(make);
        let start = move |timeout| Pool::new(Watched::new(make.clone(), timeout));
        Self { plan, timeout: None, folder: None, start: Box::new(start) }
    }

    /// Sets the number of cases.
    pub fn cases(mut self, cases: u64) -> Self {
        self.plan.cases = Some(cases);
        self
    }

    /// Sets the seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.plan.seed = seed;
        self
    }

    /// Sets the number of nodes that a case aims at.
    pub fn size(mut self, nodes: usize) -> Self {
        self.plan.size = nodes;
        self
    }

    /// Sets how long one call may take before it counts as a hang. Unless set, it is 5 s, and less after a hang.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Saves `campaign.json` and the counterexamples in this folder, for `lemmafuzz report`.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    fn plan(&self) -> Plan {
        let mut plan = self.plan.clone();
        plan.selection.setup.kernel = KernelChoice::External((self.start)(self.timeout));
        plan
    }

    /// Runs the test. An error means that it could not be run, and says nothing of the kernel's answers.
    pub fn run(&self) -> Result<Report, Error> {
        campaign::run(self.plan(), self.folder.as_deref()).map(Report::of_kernel)
    }

    /// Tests one case, such as the [`source`](Counterexample::source) of an earlier counterexample, and returns the
    /// properties that fail on it. It is an error if the kernel or the reference has no answer.
    pub fn run_case(&self, source: &str) -> Result<Vec<Counterexample>, Error> {
        campaign::run_case(&self.plan(), source)
    }
}
