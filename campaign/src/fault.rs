//! Planted faults, and the choice between a calculus's fast kernel and the plain one that they are planted in.

use crate::kernel::{InProcess, Kernel, Pool};
use crate::{Error, KernelChoice};
use std::sync::Arc;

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

/// The most mistakes that a plain kernel can have at once.
const MAX_MISTAKES: usize = 8;

/// The mistakes that are switched on in a plain kernel. The real kernels have no such switches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Switches<Mistake>([Option<Mistake>; MAX_MISTAKES]);

impl<Mistake: Copy + PartialEq> Switches<Mistake> {
    /// A plain kernel that is correct.
    pub const NONE: Self = Self([None; MAX_MISTAKES]);

    /// This mistake alone.
    pub fn only(mistake: Mistake) -> Self {
        Self::from_iter([mistake])
    }

    /// Whether this mistake is switched on.
    pub fn has(self, mistake: Mistake) -> bool {
        self.0.contains(&Some(mistake))
    }

    /// Those that concern one part of a kernel, as that part knows them.
    pub fn part<Part: Copy + PartialEq>(
        self,
        select: impl Fn(Mistake) -> Option<Part>,
    ) -> Switches<Part> {
        self.0.into_iter().flatten().filter_map(select).collect()
    }
}

/// Precondition: there are no more than can be on at once.
impl<Mistake: Copy + PartialEq> FromIterator<Mistake> for Switches<Mistake> {
    fn from_iter<I: IntoIterator<Item = Mistake>>(mistakes: I) -> Self {
        let mut mistakes = mistakes.into_iter().fuse();
        Self(std::array::from_fn(|_| mistakes.next()))
    }
}

/// One of a calculus's own kernels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OwnKernel<Mistake> {
    /// The fast kernel.
    Fast,
    /// A small, plain kernel.
    Plain(Switches<Mistake>),
}

/// The faults of one calculus, each with the mistake that makes it.
pub struct Faults<Mistake: 'static>(pub &'static [(Mistake, Fault)]);

impl<Mistake: Copy + PartialEq + Send + Sync> Faults<Mistake> {
    /// The faults alone.
    pub fn all(&self) -> Vec<Fault> {
        self.0.iter().map(|(_, fault)| *fault).collect()
    }

    /// The mistake of the fault with this name.
    pub fn named(&self, name: &str) -> Result<Mistake, Error> {
        let found =
            self.0.iter().find(|(_, fault)| fault.name == name).map(|(mistake, _)| *mistake);
        let names = self.0.iter().map(|(_, fault)| fault.name);
        found.ok_or_else(|| Error::unknown("planted fault", name, names))
    }

    /// The kernel that was chosen. `make` makes one of the calculus's own.
    pub fn pool<K: Kernel + Send>(
        &self,
        choice: &KernelChoice,
        make: fn(OwnKernel<Mistake>) -> K,
    ) -> Result<Arc<Pool>, Error> {
        let own = match choice {
            KernelChoice::External(pool) => return Ok(pool.clone()),
            KernelChoice::Fast => OwnKernel::Fast,
            KernelChoice::Plain => OwnKernel::Plain(Switches::NONE),
            KernelChoice::Faults(names) if names.len() > MAX_MISTAKES => {
                return Err(Error::Usage(format!(
                    "at most {MAX_MISTAKES} faults can be planted at once"
                )));
            }
            KernelChoice::Faults(names) => OwnKernel::Plain(
                names.iter().map(|name| self.named(name)).collect::<Result<_, _>>()?,
            ),
        };
        Ok(Pool::new(InProcess::new(choice.name(), move || make(own))))
    }
}

/// The [`Faults`] of a calculus. A row is the mistake, the name and the system; what is wrong; the witnesses.
#[macro_export]
macro_rules! faults {
    (in $calculus:literal; $(
        $mistake:expr, $name:literal in $system:literal,
        $description:literal,
        $($($property:literal)|+ => $source:expr),+;
    )*) => {
        $crate::Faults(&[$(($mistake, $crate::Fault {
            name: $name,
            calculus: $calculus,
            system: $system,
            description: $description,
            witnesses: &[$($($crate::Witness { property: $property, source: $source }),+),+],
        })),*])
    };
}
