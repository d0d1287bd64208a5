//! Generated cases for QuickCheck and for fuzzers.

use crate::{Case, System};
use arbitrary::Unstructured;
use lemmafuzz_campaign::DEFAULT_SIZE;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::pts::{Generator, fuel_for, smaller};
use lemmafuzz_reference::pts::Kernel;
use lemmafuzz_syntax::pts::Failure;
use quickcheck::Gen;
use std::any::TypeId;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt;
use std::marker::PhantomData;

/// How often the generator may give up in a row before the system is taken to have no cases.
const ATTEMPTS: usize = 100;

/// Says, as a type, which system [`WellTyped`] and [`NearMiss`] are drawn from.
pub trait Theory: 'static {
    /// Whether terms may contain `let`.
    const LET: bool = false;

    /// The system, which must have an axiom.
    fn system() -> System;
}

/// The calculus of constructions, without `let`.
#[derive(Clone, Copy, Debug)]
pub struct Coc;

impl Theory for Coc {
    fn system() -> System {
        System::named("coc").expect("`coc` is built in")
    }
}

/// A derivable judgment. It shrinks to derivable judgments, and `Debug` shows it in the file syntax.
///
/// Under QuickCheck it has about as many nodes as the generator's size, and under `arbitrary` about 40.
pub struct WellTyped<T = Coc> {
    /// The judgment. It always has a type.
    pub case: Case,
    theory: PhantomData<fn() -> T>,
}

/// A judgment that is close to a derivable one, in a well-formed context. It keeps its verdict as it shrinks.
pub struct NearMiss<T = Coc> {
    /// The judgment. With no type, it says that the term has one.
    pub case: Case,
    /// Whether the judgment is derivable all the same.
    pub well_typed: bool,
    theory: PhantomData<fn() -> T>,
}

/// The reference's verdict, if it has one and the context is well formed.
fn verdict(system: &System, case: &Case) -> Option<bool> {
    let mut reference = Kernel::in_context(system, &case.context, fuel_for(case.size())).ok()?;
    match reference.judge(&case.term, case.ty.as_ref()) {
        Ok(_) => Some(true),
        Err(Failure::Rejected(_)) => Some(false),
        Err(_) => None,
    }
}

/// The first result of some attempts with the theory's generator.
fn draw<T: Theory, C>(mut attempt: impl FnMut(&Generator) -> Option<C>) -> Option<C> {
    thread_local! {
        static GENERATORS: RefCell<HashMap<TypeId, Generator>> = RefCell::default();
    }
    GENERATORS.with_borrow_mut(|generators| {
        let generator = generators.entry(TypeId::of::<T>());
        let generator = generator.or_insert_with(|| Generator::new(&T::system(), T::LET));
        (0..ATTEMPTS).find_map(|_| attempt(generator))
    })
}

/// The variants with fewer nodes and the same verdict.
fn shrunk<T: Theory>(case: &Case, well_typed: bool) -> impl Iterator<Item = Case> + use<T> {
    let (system, size) = (T::system(), case.size());
    smaller(&system, case).into_iter().filter(move |variant| {
        variant.size() < size
            && (T::LET || !variant.has_let())
            && verdict(&system, variant) == Some(well_typed)
    })
}

impl<T: Theory> WellTyped<T> {
    fn new(case: Case) -> Self {
        Self { case, theory: PhantomData }
    }

    fn draw(mut choices: Choices<'_>, size: usize) -> Option<Self> {
        draw::<T, _>(|generator| generator.well_typed(&mut choices, size)).map(Self::new)
    }

    fn smaller(&self) -> impl Iterator<Item = Self> + use<T> {
        shrunk::<T>(&self.case, true).filter(|case| case.ty.is_some()).map(Self::new)
    }

    fn judgment(&self) -> (&Case, bool) {
        (&self.case, true)
    }
}

impl<T: Theory> NearMiss<T> {
    fn new(case: Case, well_typed: bool) -> Self {
        Self { case, well_typed, theory: PhantomData }
    }

    fn draw(mut choices: Choices<'_>, size: usize) -> Option<Self> {
        draw::<T, _>(|generator| {
            let case = generator.near_miss(&mut choices, size)?;
            verdict(generator.system(), &case).map(|well_typed| Self::new(case, well_typed))
        })
    }

    fn smaller(&self) -> impl Iterator<Item = Self> + use<T> {
        let well_typed = self.well_typed;
        shrunk::<T>(&self.case, well_typed).map(move |case| Self::new(case, well_typed))
    }

    fn judgment(&self) -> (&Case, bool) {
        (&self.case, self.well_typed)
    }
}

/// The traits that both kinds of case have. Deriving would ask them of the theory too.
macro_rules! arbitrary_case {
    ($kind:ident) => {
        impl<T: Theory> Clone for $kind<T> {
            fn clone(&self) -> Self {
                Self { case: self.case.clone(), ..*self }
            }
        }

        impl<T: Theory> fmt::Debug for $kind<T> {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                let (case, holds) = self.judgment();
                formatter.write_str(&case.to_source(&T::system(), holds))
            }
        }

        impl<T: Theory> quickcheck::Arbitrary for $kind<T> {
            fn arbitrary(source: &mut Gen) -> Self {
                let size = source.size();
                Self::draw(Choices::from_quickcheck(source), size)
                    .expect("no judgment is derivable in this system")
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                Box::new(self.smaller())
            }
        }

        impl<'a, T: Theory> arbitrary::Arbitrary<'a> for $kind<T> {
            fn arbitrary(source: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
                Self::draw(Choices::from_bytes(source), DEFAULT_SIZE)
                    .ok_or(arbitrary::Error::IncorrectFormat)
            }
        }
    };
}

arbitrary_case!(WellTyped);
arbitrary_case!(NearMiss);
