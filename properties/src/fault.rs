//! Planted faults, and the choice between a fast kernel and the plain one that they are planted in.

use crate::{Error, KernelChoice};

/// A planted fault.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    /// Its name after `--kernel fault:`.
    pub name: &'static str,
    /// The calculus that it is in.
    pub calculus: &'static str,
    /// The system in which it is looked for by default.
    pub system: &'static str,
    /// What is wrong.
    pub description: &'static str,
    /// The smallest known counterexamples. They prove the fault live and judge the shrinker; no search sees them.
    pub witnesses: &'static [Witness],
}

/// The smallest known counterexample to one property, under one fault.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    /// The property that fails.
    pub property: &'static str,
    /// The case, as a file without a header.
    pub source: &'static str,
}

/// The faults of one calculus, each with the slip that switches it on.
pub(crate) struct Faults<Slip: 'static>(pub &'static [(Slip, Fault)]);

impl<Slip: Copy> Faults<Slip> {
    pub fn all(&self) -> Vec<Fault> {
        self.0.iter().map(|(_, fault)| *fault).collect()
    }

    pub fn named(&self, name: &str) -> Result<Slip, Error> {
        let found = self.0.iter().find(|(_, fault)| fault.name == name).map(|(slip, _)| *slip);
        let names = self.0.iter().map(|(_, fault)| fault.name);
        found.ok_or_else(|| Error::unknown("planted fault", name, names))
    }

    /// The kernel that was chosen, in a calculus that takes nobody else's.
    pub fn subject(&self, choice: &KernelChoice) -> Result<Subject<Slip>, Error> {
        match choice {
            KernelChoice::Fast => Ok(Subject::Fast),
            KernelChoice::Plain => Ok(Subject::Plain(None)),
            KernelChoice::Fault(name) => Ok(Subject::Plain(Some(self.named(name)?))),
            KernelChoice::External(_) => {
                Err(Error::Usage(format!("the kernel `{}` is for `pts` alone", choice.name())))
            }
        }
    }
}

/// The kernel under test.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject<Slip> {
    Fast,
    /// A small, plain kernel with at most one mistake switched on. The real kernels have no such switches.
    Plain(Option<Slip>),
}

/// The [`Faults`] of a calculus. A row is the slip, the name and the system; what is wrong; the witnesses.
macro_rules! faults {
    (in $calculus:literal; $(
        $slip:expr, $name:literal in $system:literal,
        $description:literal,
        $($($property:literal)|+ => $source:expr),+;
    )*) => {
        $crate::fault::Faults(&[$(($slip, $crate::Fault {
            name: $name,
            calculus: $calculus,
            system: $system,
            description: $description,
            witnesses: &[$($($crate::Witness { property: $property, source: $source }),+),+],
        })),*])
    };
}
pub(crate) use faults;
