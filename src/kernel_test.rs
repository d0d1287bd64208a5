//! A campaign against one kernel, from a test.

use crate::campaign::{Campaign, settings};
use crate::{Checker, Counterexample, Error, Kernel, Report, System, checker};
use lemmafuzz_campaign::kernel::{self, Pool, Watched};
use lemmafuzz_campaign::{KernelChoice, SystemChoice};
use lemmafuzz_properties::pts;
use std::any::type_name;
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

/// A test of one kernel in one system, with its settings. By default it stops at the first case that fails.
///
/// The variables `LEMMAFUZZ_CASES` and `LEMMAFUZZ_SEED` override the number of cases and the seed.
///
/// Each kernel runs on a thread of its own with 256 MiB of stack, and a new one is made after a panic or a hang. A hung
/// thread cannot be stopped, so it spins until the process ends. Endless recursion aborts the process, as always in Rust.
#[must_use]
pub struct KernelTest {
    campaign: Campaign,
    timeout: Option<Duration>,
    start: Box<Start>,
}

/// Gives the kernel, with this timeout.
type Start = dyn Fn(Option<Duration>) -> Result<Arc<Pool>, Error> + Send + Sync;

impl KernelTest {
    /// A test of 10,000 cases of about 40 nodes, from seed 0. A kernel that declares η is tested with η.
    pub fn new<K: Kernel + 'static>(
        system: &System,
        make: impl Fn() -> K + Send + Sync + 'static,
    ) -> Self {
        let header = SystemChoice::Header { label: system.label(), source: system.to_string() };
        Self::of("pts", header, type_name::<K>(), move || pts::Adapted(Box::new(make())))
    }

    /// The same test of a [`Checker`], in the built-in calculus and system with these names, as `lemmafuzz list` shows them.
    pub fn of_checker<C: Checker + 'static>(
        calculus: &str,
        system: &str,
        make: impl Fn() -> C + Send + Sync + 'static,
    ) -> Self {
        Self::of(calculus, system.into(), type_name::<C>(), move || checker::Adapted(make()))
    }

    fn of<K: kernel::Kernel>(
        calculus: &str,
        system: SystemChoice,
        name: &'static str,
        make: impl Fn() -> K + Send + Sync + 'static,
    ) -> Self {
        let make = Arc::new(make);
        Self::starting(calculus, system, move |timeout| {
            let make = make.clone();
            Ok(Pool::new(Watched::new(name, move || make(), timeout)))
        })
    }

    pub(crate) fn starting(
        calculus: &str,
        system: SystemChoice,
        start: impl Fn(Option<Duration>) -> Result<Arc<Pool>, Error> + Send + Sync + 'static,
    ) -> Self {
        let mut campaign = Campaign::default();
        campaign.plan.selection.calculi = vec![calculus.to_owned()];
        campaign.plan.selection.systems = vec![system];
        Self { campaign, timeout: None, start: Box::new(start) }
    }

    settings!();

    /// Leaves a feature of the calculus out of every request, such as `shadowing`. `lemmafuzz list` shows them.
    pub fn avoid(mut self, feature: &str) -> Self {
        self.campaign.plan.selection.setup.avoid.push(feature.to_owned());
        self
    }

    /// Sets how long one call may take before it counts as a hang. Unless set, it is 5 s, and less after a hang.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    fn campaign(&self) -> Result<Campaign, Error> {
        let mut campaign = self.campaign.clone();
        campaign.plan.selection.setup.kernel = KernelChoice::External((self.start)(self.timeout)?);
        Ok(campaign)
    }

    /// Runs the test. An error means that it could not be run, and says nothing of the kernel's answers.
    pub fn run(&self) -> Result<Report, Error> {
        self.campaign()?.run()
    }

    /// Tests one case, such as the [`source`](Counterexample::source) of an earlier counterexample, and returns the
    /// properties that fail on it. It is an error if the kernel or the reference has no answer.
    pub fn run_case(&self, source: &str) -> Result<Vec<Counterexample>, Error> {
        self.campaign()?.run_case(source)
    }
}
