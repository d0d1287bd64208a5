//! What a run is to do: which systems and properties, how many cases, and from which seed.

use crate::record::{Settings, Shard};
use crate::{
    Catalogue, Counterexample, Error, KernelChoice, Role, Selection, SystemChoice, Target,
};
use lemmafuzz_base::MAX_SIZE;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The number of nodes that cases aim at unless told otherwise.
pub const DEFAULT_SIZE: usize = 40;

/// A campaign that has not been run yet.
#[derive(Clone)]
pub struct Plan {
    /// The systems and the kernel.
    pub selection: Selection,
    /// The properties by name, or none for all that suit the kernel.
    pub properties: Vec<String>,
    /// A name for the campaign, such as a commit.
    pub label: String,
    /// The seed.
    pub seed: u64,
    /// The number of nodes to aim at.
    pub size: usize,
    /// The number of cases for each system, over all shards.
    pub cases: Option<u64>,
    /// When to stop, even if cases remain.
    pub time: Option<Duration>,
    /// The most time for shrinking one failure.
    pub shrink_time: Option<Duration>,
    /// Counterexamples to bugs that fail no run, each with the name of its file.
    pub known: Vec<(String, Counterexample)>,
    /// The share of the cases.
    pub shard: Shard,
    /// The number of threads, or zero for one on each core.
    pub jobs: usize,
    /// Whether to stop at the first failure.
    pub fail_fast: bool,
    /// Set it from any thread to end the run early, with a record of what it has done.
    pub stop: Arc<AtomicBool>,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            selection: Selection::default(),
            properties: Vec::new(),
            label: String::new(),
            seed: 0,
            size: DEFAULT_SIZE,
            cases: None,
            time: None,
            shrink_time: None,
            known: Vec::new(),
            shard: Shard::default(),
            jobs: 0,
            fail_fast: false,
            stop: Arc::default(),
        }
    }
}

impl Plan {
    /// Whether only the clock ends it. What it finds then depends on the machine anyway, so its work may too.
    pub(crate) fn goes_by_time(&self) -> bool {
        self.cases.is_none() && self.time.is_some()
    }

    /// The targets, each with the indices of the properties to run on it.
    pub(crate) fn work(&self, catalogue: Catalogue) -> Result<Vec<(Target, Vec<usize>)>, Error> {
        if !(1..=MAX_SIZE).contains(&self.size) {
            return Err(Error::Usage(format!("the size must be from 1 to {MAX_SIZE}")));
        }
        if self.shard.index >= self.shard.count {
            return Err(Error::Usage("a shard I/N needs I from 0 to N - 1".to_owned()));
        }
        if self.selection.custom.is_none() {
            catalogue.check_properties(&self.properties)?;
        }
        let is_fast = matches!(self.selection.setup.kernel, KernelChoice::Fast);
        let work = self.selection.targets(catalogue)?.into_iter().map(|target| {
            let wanted = target.properties().iter().enumerate().filter(|(_, about)| {
                match self.properties.is_empty() {
                    true => is_fast || about.role == Role::Kernel,
                    false => self.properties.iter().any(|name| name == about.name),
                }
            });
            let wanted: Vec<usize> = wanted.map(|(index, _)| index).collect();
            (target, wanted)
        });
        Ok(work.filter(|(_, wanted)| !wanted.is_empty()).collect())
    }

    pub(crate) fn settings(&self, jobs: usize) -> Settings {
        let kernel = &self.selection.setup.kernel;
        Settings {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            label: self.label.clone(),
            system_files: Vec::from_iter(self.selection.systems.iter().filter_map(|system| {
                let SystemChoice::Header { source, .. } = system else { return None };
                Some(format!("{:016x}", stable_hash(0, &[source])))
            })),
            kernel: kernel.name(),
            kernel_arguments: kernel.arguments(),
            size: self.size,
            cases: self.cases,
            time: self.time.map(|time| time.as_secs_f64()),
            exhaustive: self.selection.setup.exhaustive,
            ignore_hypotheses: self.selection.setup.ignore_hypotheses,
            properties: self.properties.clone(),
            avoid: self.selection.setup.avoid.clone(),
            shard: self.shard,
            jobs,
            fail_fast: self.fail_fast,
        }
    }
}

/// The seed of one case. It depends on nothing else, so jobs and shards do not change the cases.
pub fn case_seed(seed: u64, calculus: &str, system: &str, size: usize, number: u64) -> u64 {
    mix(mix(stable_hash(seed, &[calculus, system]) ^ size as u64) ^ number)
}

/// FNV-1a between two [mixes](mix): a hash that is the same on every platform and in every version.
pub(crate) fn stable_hash(seed: u64, texts: &[&str]) -> u64 {
    let bytes = texts.iter().flat_map(|text| text.bytes().chain([0xff]));
    mix(bytes.fold(mix(seed), |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)))
}

/// One step of SplitMix64.
pub(crate) fn mix(state: u64) -> u64 {
    let state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ (state >> 31)
}
