//! The calculi that a program offers, and how one is asked for a [`Target`].

use crate::kernel::{Pool, Subject};
use crate::{
    About, Error, Fault, Harness, KernelChoice, Property, Setup, Syntax, SystemChoice, Target,
};
use lemmafuzz_base::{CHECK, Greeting};
use std::sync::Arc;

/// What the harness of one of our calculi tells the command line, before a system is chosen.
pub trait BuiltIn: Harness {
    /// The paper that it comes from.
    const SOURCE: &str;

    /// Those of its [features](Harness::FEATURES) that are sent only to a kernel that declares them.
    const OPTIONAL_FEATURES: &[&str] = &[];

    /// The operations that someone else's kernel can be asked. It needs the first, or an `infer` among them.
    const PROTOCOL_OPERATIONS: &[&str] = &[CHECK];

    /// All that a kernel can declare, so that a slip in `--features` is refused. With none, any name is taken.
    fn declarable() -> Vec<&'static str> {
        Vec::new()
    }

    /// The systems that a run covers by default.
    fn systems() -> Vec<&'static str>;

    /// The system that is meant where one is needed and none is named.
    fn main_system() -> &'static str {
        Self::systems()[0]
    }

    /// The systems that an exhaustive run covers by default: none, unless the calculus has an enumeration.
    fn enumerated_systems() -> Vec<&'static str> {
        Vec::new()
    }

    /// Whether this names a system, be it in the default run or not.
    fn has_system(name: &str) -> bool {
        Self::systems().contains(&name)
    }

    /// Whether a text that has no header can only be one of its files.
    fn recognizes(_text: &str) -> bool {
        false
    }

    /// All its properties.
    fn properties() -> Vec<Property<Self>>;

    /// Its planted faults.
    fn faults() -> Vec<Fault>;

    /// The kernel that was chosen. See [`Faults::pool`](crate::Faults::pool).
    fn pool(choice: &KernelChoice) -> Result<Arc<Pool>, Error>;

    /// The harness for a system. It gets its kernel from [`connect`](Self::connect).
    fn new(system: &SystemChoice, setup: &Setup) -> Result<Self, Error>;

    /// Tells the kernel of `setup` of a system, and finds out what it has.
    fn connect(greeting: &Greeting, setup: &Setup) -> Result<Subject, Error> {
        let pool = Self::pool(&setup.kernel)?;
        let mut capabilities = pool.greet(greeting)?;
        if let KernelChoice::External(_) = setup.kernel {
            capabilities.operations.retain(|it| Self::PROTOCOL_OPERATIONS.contains(&it.as_str()));
            if !capabilities.answers(CHECK) && !capabilities.answers("infer") {
                let (kernel, calculus) = (setup.kernel.name(), Self::CALCULUS);
                let lack = match Self::PROTOCOL_OPERATIONS.contains(&"infer") {
                    true => "has neither `check` nor `infer`".to_owned(),
                    false => format!("has no `check`, which `{calculus}` needs"),
                };
                return Err(Error::Kernel(format!("the kernel `{kernel}` {lack}")));
            }
        }
        let is_excluded = |feature: &&str| {
            setup.avoid.iter().chain(&capabilities.avoided).any(|avoided| avoided == feature)
                || (Self::OPTIONAL_FEATURES.contains(feature) && !capabilities.declares(feature))
        };
        let excluded = Self::FEATURES.iter().copied().filter(is_excluded).collect();
        let mut subject = Subject::new(pool, capabilities);
        subject.is_fast = matches!(setup.kernel, KernelChoice::Fast);
        subject.is_external = matches!(setup.kernel, KernelChoice::External(_));
        subject.excluded = excluded;
        Ok(subject)
    }
}

/// One of our calculi, with its type of cases hidden. The fields are those of [`BuiltIn`] and [`Harness`].
#[derive(Clone, Copy)]
pub struct Registration {
    /// Its name on the command line.
    pub name: &'static str,
    /// The paper that it comes from.
    pub source: &'static str,
    /// The extension of its files.
    pub extension: &'static str,
    /// What starts a comment in them.
    pub comment: &'static str,
    /// What `--avoid` can leave out.
    pub features: &'static [&'static str],
    /// All that a kernel can declare, if that is known.
    pub declarable: fn() -> Vec<&'static str>,
    /// The systems that a run covers by default.
    pub systems: fn() -> Vec<&'static str>,
    /// The system that is meant where none is named.
    pub main_system: fn() -> &'static str,
    /// Whether this names a system, be it in the default run or not.
    pub has_system: fn(&str) -> bool,
    /// All its properties.
    pub properties: fn() -> Vec<About>,
    /// Its planted faults.
    pub faults: fn() -> Vec<Fault>,
    /// The kernel that was chosen.
    pub pool: fn(&KernelChoice) -> Result<Arc<Pool>, Error>,
    /// The other syntaxes that its questions can be written in.
    pub syntaxes: fn() -> Vec<Arc<dyn Syntax>>,
    pub(crate) recognizes: fn(&str) -> bool,
    pub(crate) enumerated_systems: fn() -> Vec<&'static str>,
    target: fn(&SystemChoice, &Setup) -> Result<Target, Error>,
}

impl Registration {
    /// The calculus of this harness.
    pub const fn of<H: BuiltIn>() -> Self {
        Self {
            name: H::CALCULUS,
            source: H::SOURCE,
            extension: H::EXTENSION,
            comment: H::COMMENT,
            features: H::FEATURES,
            declarable: H::declarable,
            systems: H::systems,
            main_system: H::main_system,
            has_system: H::has_system,
            properties: || H::properties().iter().map(|property| property.about).collect(),
            faults: H::faults,
            pool: H::pool,
            syntaxes: H::syntaxes,
            recognizes: H::recognizes,
            enumerated_systems: H::enumerated_systems,
            target: |system, setup| Ok(Target::new(H::new(system, setup)?, H::properties())),
        }
    }

    /// What to run for this system.
    pub fn target(&self, system: &SystemChoice, setup: &Setup) -> Result<Target, Error> {
        if setup.exhaustive.is_some() && (self.enumerated_systems)().is_empty() {
            return Err(Error::Usage(format!("`{}` has no exhaustive runs", self.name)));
        }
        (self.target)(system, setup)
    }
}

/// Every calculus that is built in. The first is the default.
#[derive(Clone, Copy)]
pub struct Catalogue(pub &'static [Registration]);

impl Catalogue {
    /// The calculus with this name.
    pub fn calculus(self, name: &str) -> Result<Registration, Error> {
        let found = self.0.iter().copied().find(|calculus| calculus.name == name);
        found.ok_or_else(|| Error::unknown("calculus", name, self.0.iter().map(|it| it.name)))
    }

    /// The extensions of the calculi's files.
    pub fn extensions(self) -> Vec<&'static str> {
        self.0.iter().map(|calculus| calculus.extension).collect()
    }

    /// The planted faults of every calculus.
    pub fn faults(self) -> Vec<Fault> {
        self.0.iter().flat_map(|calculus| (calculus.faults)()).collect()
    }

    /// The planted fault with this name.
    pub fn fault(self, name: &str) -> Result<Fault, Error> {
        let all = self.faults();
        let found = all.iter().copied().find(|fault| fault.name == name);
        found.ok_or_else(|| Error::unknown("planted fault", name, all.iter().map(|it| it.name)))
    }

    /// Refuses a name that no calculus has for a property.
    pub fn check_properties(self, names: &[String]) -> Result<(), Error> {
        let known = self.0.iter().flat_map(|calculus| (calculus.properties)());
        let known = Vec::from_iter(known.map(|about| about.name));
        match names.iter().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(Error::unknown("property", name, known)),
            None => Ok(()),
        }
    }
}
