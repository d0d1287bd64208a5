//! A property is a value: a statement, its source, where it applies, and a test.

use crate::{Broken, Error, Harness};
use lemmafuzz_syntax::OutOfFuel;

/// What a property is about, which decides when it runs and what a counterexample means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It tests the kernel under test, whichever that is.
    Kernel,
    /// It tests the rules, the generator or the syntax. With another kernel under test, it runs only if named.
    Lemma,
    /// A statement exactly as a paper prints it, or one that a paper leaves open. A counterexample refutes it, and is
    /// no failure.
    Printed,
}

/// What reports say of a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct About {
    /// Its name on the command line.
    pub name: &'static str,
    /// The author and the theorem's number.
    pub source: &'static str,
    /// What it says.
    pub statement: &'static str,
    /// What it is about.
    pub role: Role,
}

type Test<H> = dyn Fn(&mut <H as Harness>::Trial<'_>) -> Outcome + Send + Sync;

/// A property of the calculus that `H` tests.
pub struct Property<H: Harness> {
    pub(crate) about: About,
    pub(crate) applies: Box<dyn Fn(&H) -> bool + Send + Sync>,
    pub(crate) test: Box<Test<H>>,
}

impl<H: Harness> Property<H> {
    /// A property of every system. The test's result must depend on the case alone, so that a saved counterexample can
    /// be run again.
    pub fn new(
        about: About,
        test: impl Fn(&mut H::Trial<'_>) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Self { about, applies: Box::new(|_| true), test: Box::new(test) }
    }

    /// The same, but only where the system meets a hypothesis, or the kernel has an operation that the test needs.
    pub(crate) fn when(self, condition: impl Fn(&H) -> bool + Send + Sync + 'static) -> Self {
        let Self { about, applies, test } = self;
        Self { about, applies: Box::new(move |it| applies(it) && condition(it)), test }
    }
}

/// The properties of a harness. A row is the role, the name, the test and any conditions; the source; the statement.
macro_rules! table {
    (for $harness:ty; $(
        $role:ident $name:literal = $test:expr $(, $condition:ident($argument:expr))*;
        $source:literal, $statement:literal;
    )*) => {
        vec![$($crate::Property::<$harness>::new(
            $crate::About { name: $name, source: $source, statement: $statement, role: $crate::Role::$role },
            $test,
        )$(.$condition($argument))*),*]
    };
}
pub(crate) use table;

/// The property passed, or why it did not.
pub type Outcome = Result<(), Stop>;

/// Every outcome other than a pass.
#[derive(Debug)]
pub enum Stop {
    /// The premise does not hold of this case.
    Vacuous,
    /// Fuel ran out.
    Unknown,
    /// The case is a counterexample.
    Failed(Evidence),
    /// The run cannot go on.
    Abort(Error),
}

/// What went wrong on a counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    /// `wrong`, `panic`, `crash` or `hang`. Shrinking keeps it, and failures are grouped by it.
    pub kind: &'static str,
    /// One or two sentences for a person.
    pub message: String,
}

impl Stop {
    /// The property's conclusion is false.
    pub fn wrong(message: impl Into<String>) -> Self {
        Stop::Failed(Evidence { kind: "wrong", message: message.into() })
    }
}

impl From<OutOfFuel> for Stop {
    fn from(_: OutOfFuel) -> Self {
        Stop::Unknown
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Abort(error)
    }
}

impl From<Broken> for Stop {
    fn from(broken: Broken) -> Self {
        Stop::Failed(Evidence { kind: broken.kind(), message: broken.to_string() })
    }
}

/// Goes on only if the premise holds.
pub fn premise(holds: bool) -> Outcome {
    if holds { Ok(()) } else { Err(Stop::Vacuous) }
}

/// Fails unless the conclusion holds.
pub fn ensure(holds: bool, message: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(Stop::wrong(message())) }
}
