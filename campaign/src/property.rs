//! A property is a value: a statement, its source, where it applies, and a test.

use crate::kernel::Subject;
use crate::{Broken, Error, Evidence, Examination, Harness, Kind};
use lemmafuzz_base::OutOfFuel;

/// What a property is about, which decides when it runs and what a counterexample means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It tests the kernel under test, whichever that is.
    Kernel,
    /// It tests the rules, the generator or the syntax. With another kernel under test, it runs only if named.
    Lemma,
    /// A statement that is known to be false, or that a paper leaves open. A counterexample refutes it, and is no
    /// failure.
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

type Test<H> = dyn Fn(&mut Examination<'_, H>) -> Outcome + Send + Sync;
type Condition<H> = dyn Fn(&H) -> bool + Send + Sync;

/// A property of the calculus that `H` tests.
pub struct Property<H: Harness> {
    pub(crate) about: About,
    conditions: Vec<Box<Condition<H>>>,
    pub(crate) test: Box<Test<H>>,
}

impl<H: Harness> Property<H> {
    /// A property of every system. The test's result must depend on the case alone, so that a saved counterexample can
    /// be run again.
    pub fn new(
        about: About,
        test: impl Fn(&mut H::Trial<'_>) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Self::shared(about, move |examination| test(&mut examination.trial))
    }

    /// One of the properties in [`agreement`](crate::agreement), which every calculus has.
    pub fn shared(
        about: About,
        test: impl Fn(&mut Examination<'_, H>) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Self { about, conditions: Vec::new(), test: Box::new(test) }
    }

    /// The same, but only where the system meets a hypothesis.
    #[must_use]
    pub fn when(mut self, condition: impl Fn(&H) -> bool + Send + Sync + 'static) -> Self {
        self.conditions.push(Box::new(condition));
        self
    }

    /// The same, but only with a kernel that answers this operation.
    #[must_use]
    pub fn needs(self, operation: &'static str) -> Self {
        self.when(move |harness| harness.subject().is_some_and(|it| it.answers(operation)))
    }

    /// The same, but only with the calculus's fast kernel.
    #[must_use]
    pub fn fast_only(self) -> Self {
        self.when(|harness| harness.subject().is_some_and(|it: &Subject| it.is_fast))
    }

    /// The same, but vacuous on the cases that do not meet this premise.
    #[must_use]
    pub fn given(self, holds: impl Fn(&H::Trial<'_>) -> bool + Send + Sync + 'static) -> Self {
        let test = self.test;
        let test = move |examination: &mut Examination<'_, H>| {
            premise(holds(&examination.trial))?;
            test(examination)
        };
        Self { test: Box::new(test), ..self }
    }

    /// The same, with one more conclusion.
    #[must_use]
    pub fn and(self, more: impl Fn(&mut H::Trial<'_>) -> Outcome + Send + Sync + 'static) -> Self {
        let test = self.test;
        let test = move |examination: &mut Examination<'_, H>| {
            test(examination)?;
            more(&mut examination.trial)
        };
        Self { test: Box::new(test), ..self }
    }

    pub(crate) fn applies_to(&self, harness: &H) -> bool {
        self.conditions.iter().all(|condition| condition(harness))
    }
}

/// The properties of a harness.
///
/// A row is the role and the name; `= test`, or `is` and a property of [`agreement`](crate::agreement); any methods of
/// [`Property`] to apply; the source; the statement.
#[macro_export]
macro_rules! table {
    (for $harness:ty; $(
        $role:ident $name:literal $(is $shared:ident)? $(= $test:expr)? $(, $method:ident($($argument:expr)?))*;
        $source:literal, $statement:literal;
    )*) => {
        vec![$({
            let about = $crate::About { name: $name, source: $source, statement: $statement, role: $crate::Role::$role };
            let property =
                $($crate::Property::<$harness>::new(about, $test))?
                $($crate::Property::<$harness>::shared(about, $crate::agreement::$shared))?;
            property$(.$method($($argument)?))*
        }),*]
    };
}

/// The property passed, or why it did not.
pub type Outcome = Result<(), Stop>;

/// Every outcome other than a pass.
#[derive(Debug)]
pub enum Stop {
    /// The premise does not hold of this case.
    Vacuous,
    /// Fuel ran out, or the kernel had no answer.
    Unknown,
    /// The case is a counterexample.
    Failed(Evidence),
    /// The run's time is up, so the case does not count.
    OutOfTime,
    /// The run cannot go on.
    Abort(Error),
}

impl Stop {
    /// The property's conclusion is false.
    pub fn wrong(message: impl Into<String>) -> Self {
        Stop::Failed(Evidence { kind: Kind::Wrong, message: message.into() })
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
        Stop::Failed(broken.into())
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

/// The outcome of a property that tests several things: the first failure, or else unknown if any is, or else a pass if
/// any passes. An unknown outcome hides no failure that comes after it.
pub fn worst(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    let mut so_far = Err(Stop::Vacuous);
    for outcome in outcomes {
        so_far = match (so_far, outcome) {
            (_, end @ Err(Stop::Failed(_) | Stop::OutOfTime | Stop::Abort(_))) => return end,
            (Err(Stop::Unknown), _) | (_, Err(Stop::Unknown)) => Err(Stop::Unknown),
            (earlier, later) => earlier.or(later),
        };
    }
    so_far
}
