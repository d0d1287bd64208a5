//! The list of calculi, and how one is asked for a [`Target`].

use crate::{About, Error, Fault, Harness, Property, Target};
use crate::{domain_free, lang, lf, pts, sized, subtyping};
use std::sync::Arc;

static CALCULI: [Calculus; 6] = [
    pts::CALCULUS,
    lang::CALCULUS,
    domain_free::CALCULUS,
    sized::CALCULUS,
    subtyping::CALCULUS,
    lf::CALCULUS,
];

/// Every calculus, `pts` first.
pub fn calculi() -> &'static [Calculus] {
    &CALCULI
}

/// The calculus with this name.
pub fn calculus(name: &str) -> Result<Calculus, Error> {
    let found = calculi().iter().copied().find(|calculus| calculus.name() == name);
    found.ok_or_else(|| {
        Error::unknown("calculus", name, calculi().iter().map(|calculus| calculus.name()))
    })
}

/// The planted faults of every calculus.
pub fn faults() -> Vec<Fault> {
    calculi().iter().flat_map(|calculus| calculus.faults()).collect()
}

/// What the harness of one of our calculi tells the command line, before a system is chosen.
pub(crate) trait BuiltIn: Harness {
    /// The paper that it comes from.
    const SOURCE: &str;

    /// The systems that a run covers by default.
    fn systems() -> Vec<&'static str>;

    /// The systems that an exhaustive run covers by default: none, unless the calculus has an enumeration.
    fn enumerated_systems() -> Vec<&'static str> {
        Vec::new()
    }

    /// Whether this names a system, be it in the default run or not.
    fn has_system(name: &str) -> bool {
        Self::systems().contains(&name)
    }

    fn properties() -> Vec<Property<Self>>;

    fn faults() -> Vec<Fault>;

    fn new(system: &SystemChoice, setup: &Setup) -> Result<Self, Error>;
}

/// One of our calculi, with its type of cases hidden.
#[derive(Clone, Copy)]
pub struct Calculus {
    name: &'static str,
    source: &'static str,
    extension: &'static str,
    systems: fn() -> Vec<&'static str>,
    enumerated_systems: fn() -> Vec<&'static str>,
    has_system: fn(&str) -> bool,
    properties: fn() -> Vec<About>,
    faults: fn() -> Vec<Fault>,
    target: fn(&SystemChoice, &Setup) -> Result<Target, Error>,
}

impl Calculus {
    pub(crate) const fn of<H: BuiltIn>() -> Self {
        Self {
            name: H::CALCULUS,
            source: H::SOURCE,
            extension: H::EXTENSION,
            systems: H::systems,
            enumerated_systems: H::enumerated_systems,
            has_system: H::has_system,
            properties: || H::properties().iter().map(|property| property.about).collect(),
            faults: H::faults,
            target: |system, setup| Ok(Target::new(H::new(system, setup)?, H::properties())),
        }
    }

    /// Its name on the command line.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The paper that it comes from.
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// The extension of its files.
    pub fn extension(&self) -> &'static str {
        self.extension
    }

    /// The systems that a run covers by default.
    pub fn systems(&self) -> Vec<&'static str> {
        (self.systems)()
    }

    pub(crate) fn enumerated_systems(&self) -> Vec<&'static str> {
        (self.enumerated_systems)()
    }

    /// Whether this names a system, be it in the default run or not.
    pub fn has_system(&self, name: &str) -> bool {
        (self.has_system)(name)
    }

    /// All its properties.
    pub fn properties(&self) -> Vec<About> {
        (self.properties)()
    }

    /// Its planted faults.
    pub fn faults(&self) -> Vec<Fault> {
        (self.faults)()
    }

    /// What to run for this system.
    pub fn target(&self, system: &SystemChoice, setup: &Setup) -> Result<Target, Error> {
        if setup.exhaustive.is_some() && self.enumerated_systems().is_empty() {
            return Err(Error::Usage(format!("`{}` has no exhaustive runs", self.name)));
        }
        (self.target)(system, setup)
    }
}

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

/// The kernel under test.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum KernelChoice {
    /// Each calculus's fast kernel.
    #[default]
    Fast,
    /// Each calculus's plain kernel, which faults are planted in, with none switched on.
    Plain,
    /// A plain kernel with the planted fault of this name.
    Fault(String),
    /// Someone else's kernel for pure type systems.
    External(Arc<pts::Pool>),
}

impl KernelChoice {
    /// The name in records and counterexamples.
    pub fn name(&self) -> String {
        match self {
            KernelChoice::Fast => "fast".to_owned(),
            KernelChoice::Plain => "plain".to_owned(),
            KernelChoice::Fault(name) => format!("fault:{name}"),
            KernelChoice::External(pool) => pool.connector().name(),
        }
    }
}

/// What shapes a target, besides its system.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Setup {
    /// The kernel under test.
    pub kernel: KernelChoice,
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
