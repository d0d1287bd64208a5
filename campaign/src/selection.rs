//! From what a user asks for to the targets of a run.

use crate::kernel::Pool;
use crate::{Catalogue, Error, Registration, Target};
use std::sync::Arc;

/// A system, as a user gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SystemChoice {
    /// A built-in one.
    Named(String),
    /// The one in the header of a file.
    Header {
        /// What reports call it, unless the header names a built-in system.
        label: String,
        /// The text of the file.
        source: String,
    },
}

impl From<&str> for SystemChoice {
    fn from(name: &str) -> Self {
        Self::Named(name.to_owned())
    }
}

/// The kernel under test.
#[derive(Clone, Default)]
pub enum KernelChoice {
    /// Each calculus's fast kernel.
    #[default]
    Fast,
    /// Each calculus's plain kernel, which faults are planted in, with none switched on.
    Plain,
    /// A plain kernel with the planted faults of these names, of which there is at least one.
    Faults(Vec<String>),
    /// Someone else's kernel.
    External(Arc<Pool>),
}

impl KernelChoice {
    /// The planted faults in a list such as `A,B`.
    pub fn faults(list: &str) -> Self {
        Self::Faults(list.split(',').map(|name| name.trim().to_owned()).collect())
    }

    /// The name in records and counterexamples.
    pub fn name(&self) -> String {
        match self {
            Self::Fast => "fast".to_owned(),
            Self::Plain => "plain".to_owned(),
            Self::Faults(names) => format!("fault:{}", names.join(",")),
            Self::External(pool) => pool.connector().name(),
        }
    }

    /// The arguments that select it on the command line.
    pub fn arguments(&self) -> Vec<String> {
        match self {
            Self::Fast => Vec::new(),
            Self::Plain | Self::Faults(_) => vec!["--kernel".to_owned(), self.name()],
            Self::External(pool) => pool.connector().arguments(),
        }
    }

    /// If it is for one calculus alone, that calculus and the systems that it is tested on by default.
    fn home(&self, catalogue: Catalogue) -> Result<Option<(&str, Vec<&str>)>, Error> {
        let names = match self {
            Self::Fast | Self::Plain => return Ok(None),
            Self::External(pool) => {
                return Ok(pool.connector().home().map(|(name, systems)| (name, systems.to_vec())));
            }
            Self::Faults(names) => names,
        };
        let faults = names.iter().map(|name| catalogue.fault(name));
        let faults = faults.collect::<Result<Vec<_>, _>>()?;
        if let Some(other) = faults.iter().find(|fault| fault.calculus != faults[0].calculus) {
            let [one, other] =
                [&faults[0], other].map(|it| format!("`{}` is in `{}`", it.name, it.calculus));
            return Err(Error::Usage(format!("{one} and {other}, so no kernel has both")));
        }
        Ok(faults
            .first()
            .map(|first| (first.calculus, faults.iter().map(|it| it.system).collect())))
    }
}

/// What shapes a target, besides its system.
#[derive(Clone, Default)]
pub struct Setup {
    /// The kernel under test.
    pub kernel: KernelChoice,
    /// The features that no request may have.
    pub avoid: Vec<String>,
    /// Every case up to this size, in place of random ones.
    pub exhaustive: Option<usize>,
    /// Whether lemmas apply even to systems that do not meet their hypotheses.
    pub ignore_hypotheses: bool,
}

impl From<KernelChoice> for Setup {
    fn from(kernel: KernelChoice) -> Self {
        Self { kernel, ..Self::default() }
    }
}

/// Which systems to run. Whatever is left empty is decided by the rest.
#[derive(Clone, Default)]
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

impl From<KernelChoice> for Selection {
    fn from(kernel: KernelChoice) -> Self {
        Self { setup: kernel.into(), ..Self::default() }
    }
}

/// Refuses a feature to avoid that none of these calculi has.
pub fn check_features(names: &[String], calculi: &[Registration]) -> Result<(), Error> {
    let features = || calculi.iter().flat_map(|calculus| calculus.features).copied();
    let unknown = names.iter().find(|name| !features().any(|it| it == *name));
    unknown.map_or(Ok(()), |name| Err(Error::unknown("feature to avoid", name, features())))
}

impl Selection {
    /// A target for each system that is selected.
    pub fn targets(&self, catalogue: Catalogue) -> Result<Vec<Target>, Error> {
        if let Some(target) = &self.custom {
            return Ok(vec![target.clone()]);
        }
        let systems = self.systems(catalogue)?;
        check_features(&self.setup.avoid, &Vec::from_iter(systems.iter().map(|(it, _)| *it)))?;
        let mut targets: Vec<Target> = Vec::new();
        for (calculus, system) in &systems {
            let target = calculus.target(system, &self.setup)?;
            let is_same = |other: &Target| {
                other.calculus() == target.calculus() && other.system() == target.system()
            };
            if !targets.iter().any(is_same) {
                targets.push(target);
            }
        }
        Ok(targets)
    }

    fn systems(&self, catalogue: Catalogue) -> Result<Vec<(Registration, SystemChoice)>, Error> {
        let named = self.calculi.iter().map(|name| catalogue.calculus(name));
        let mut calculi = named.collect::<Result<Vec<_>, _>>()?;
        let mut systems = self.systems.clone();
        if let Some((home, its_systems)) = self.setup.kernel.home(catalogue)? {
            if let Some(other) = calculi.iter().find(|calculus| calculus.name != home) {
                let (kernel, other) = (self.setup.kernel.name(), other.name);
                return Err(Error::Usage(format!(
                    "the kernel `{kernel}` is for `{home}`, not for `{other}`"
                )));
            }
            calculi = vec![catalogue.calculus(home)?];
            if systems.is_empty() {
                systems.extend(its_systems.into_iter().map(SystemChoice::from));
            }
        }
        let is_external = matches!(self.setup.kernel, KernelChoice::External(_));
        if calculi.is_empty() {
            // Someone else's kernel is taken to be for the default calculus, unless a system says otherwise.
            let count = if is_external && systems.is_empty() { 1 } else { catalogue.0.len() };
            calculi = catalogue.0[..count].to_vec();
        }
        if !systems.is_empty() {
            let owned = |system: SystemChoice| Ok((catalogue.owner(&calculi, &system)?, system));
            return systems.into_iter().map(owned).collect();
        }
        let defaults = |calculus: Registration| {
            let enumerated = (calculus.enumerated_systems)();
            // A calculus that was named and has no enumeration stays in, to say so for itself.
            let is_enumerated = !enumerated.is_empty() || self.calculi.is_empty();
            let names = match self.setup.exhaustive {
                _ if is_external => vec![(calculus.main_system)()],
                Some(_) if is_enumerated => enumerated,
                _ => (calculus.systems)(),
            };
            names.into_iter().map(move |name| (calculus, SystemChoice::from(name)))
        };
        Ok(calculi.into_iter().flat_map(defaults).collect())
    }
}
