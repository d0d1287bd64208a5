//! What a run is to do: which systems and properties, how many cases, and from which seed.

use crate::record::{Settings, Shard};
use crate::{
    Calculus, Error, KernelChoice, Role, Setup, SystemChoice, Target, calculi, calculus, faults,
    owner,
};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The number of nodes that cases aim at unless told otherwise.
pub const DEFAULT_SIZE: usize = 40;

/// Which systems to run. Whatever is left empty is decided by the rest.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Selection {
    /// The calculi.
    pub calculi: Vec<String>,
    /// The systems.
    pub systems: Vec<SystemChoice>,
    /// The kernel, and how cases are made.
    pub setup: Setup,
    /// The target of a user's own calculus or properties, in place of all the above.
    pub custom: Option<Target>,
}

impl Selection {
    /// A target for each system that is selected.
    pub fn targets(&self) -> Result<Vec<Target>, Error> {
        if let Some(target) = &self.custom {
            return Ok(vec![target.clone()]);
        }
        let mut chosen: Vec<Calculus> =
            self.calculi.iter().map(|name| calculus(name)).collect::<Result<_, _>>()?;
        let mut systems = self.systems.clone();
        // Any other kernel belongs to one calculus, and has systems of its own.
        let home = match &self.setup.kernel {
            KernelChoice::Fast | KernelChoice::Plain => None,
            KernelChoice::External(pool) => Some(("pts", pool.connector().default_systems())),
            KernelChoice::Fault(name) => {
                let all = faults();
                let fault = all.iter().find(|fault| fault.name == name);
                let fault = fault.ok_or_else(|| {
                    Error::unknown("planted fault", name, all.iter().map(|fault| fault.name))
                })?;
                Some((fault.calculus, vec![fault.system.to_owned()]))
            }
        };
        if let Some((home, defaults)) = home {
            if let Some(other) = chosen.iter().find(|calculus| calculus.name() != home) {
                let kernel = self.setup.kernel.name();
                return Err(Error::Usage(format!(
                    "the kernel `{kernel}` is for `{home}`, not for `{}`",
                    other.name()
                )));
            }
            chosen = vec![calculus(home)?];
            if systems.is_empty() {
                systems = defaults.into_iter().map(SystemChoice::Named).collect();
            }
        }
        if chosen.is_empty() {
            chosen = calculi().to_vec();
        }
        let mut pairs = systems
            .into_iter()
            .map(|system| Ok((owner(&chosen, &system)?, system)))
            .collect::<Result<Vec<_>, Error>>()?;
        if pairs.is_empty() {
            for &calculus in &chosen {
                let names = match (self.setup.exhaustive, calculus.enumerated_systems()) {
                    // A calculus that was named says for itself that it has no enumeration.
                    (Some(_), names) if !names.is_empty() || self.calculi.is_empty() => names,
                    _ => calculus.systems(),
                };
                pairs.extend(
                    names.into_iter().map(|name| (calculus, SystemChoice::Named(name.to_owned()))),
                );
            }
        }
        let mut targets: Vec<Target> = Vec::new();
        for (calculus, system) in pairs {
            let target = calculus.target(&system, &self.setup)?;
            if !targets.iter().any(|other| {
                (other.calculus(), other.system()) == (target.calculus(), target.system())
            }) {
                targets.push(target);
            }
        }
        Ok(targets)
    }
}

/// A campaign that has not been run yet.
#[derive(Clone)]
#[non_exhaustive]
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
            shard: Shard::default(),
            jobs: 0,
            fail_fast: false,
            stop: Arc::default(),
        }
    }
}

impl Plan {
    /// The targets, each with the indices of the properties to run on it.
    pub(crate) fn work(&self) -> Result<Vec<(Target, Vec<usize>)>, Error> {
        if !(1..=lemmafuzz_gen::MAX_SIZE).contains(&self.size) {
            return Err(Error::Usage(format!(
                "the size must be from 1 to {}",
                lemmafuzz_gen::MAX_SIZE
            )));
        }
        if self.shard.index >= self.shard.count {
            return Err(Error::Usage("a shard I/N needs I from 0 to N - 1".to_owned()));
        }
        let known: Vec<&str> = calculi()
            .iter()
            .flat_map(|calculus| calculus.properties())
            .map(|about| about.name)
            .collect();
        if let Some(name) = self.properties.iter().find(|name| !known.contains(&name.as_str())) {
            return Err(Error::unknown("property", name, known));
        }
        let own_kernel = matches!(self.selection.setup.kernel, KernelChoice::Fast);
        let work = self.selection.targets()?.into_iter().map(|target| {
            let wanted = target.properties().iter().enumerate().filter(|(_, about)| {
                match self.properties.is_empty() {
                    true => own_kernel || about.role == Role::Kernel,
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
            kernel_arguments: match kernel {
                KernelChoice::Fast => Vec::new(),
                KernelChoice::Plain | KernelChoice::Fault(_) => {
                    vec!["--kernel".to_owned(), kernel.name()]
                }
                KernelChoice::External(pool) => pool.connector().arguments(),
            },
            size: self.size,
            cases: self.cases,
            time: self.time.map(|time| time.as_secs_f64()),
            exhaustive: self.selection.setup.exhaustive,
            ignore_hypotheses: self.selection.setup.ignore_hypotheses,
            properties: self.properties.clone(),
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

/// A hash that is the same on every platform and in every version.
pub(crate) fn stable_hash(seed: u64, texts: &[&str]) -> u64 {
    let bytes = texts.iter().flat_map(|text| text.bytes().chain([0xff]));
    mix(bytes.fold(mix(seed), |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)))
}

/// One step of SplitMix64.
fn mix(state: u64) -> u64 {
    let state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let state = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let state = (state ^ (state >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    state ^ (state >> 31)
}
