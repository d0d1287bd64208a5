//! Where a kernel has found a problem.

use super::{Binding, Context};
use crate::Name;
use crate::Part;
use std::fmt;
use std::sync::Arc;

/// The names in scope at an error.
///
/// They are listed only if the error is put into words, since a file may have a million of them and as many `reject`s.
#[derive(Clone)]
pub struct Names(Arc<dyn Fn() -> Vec<Name> + Send + Sync>);

impl Names {
    /// The names that this function lists, outermost first.
    pub fn new(list: impl Fn() -> Vec<Name> + Send + Sync + 'static) -> Self {
        Self(Arc::new(list))
    }
}

impl<E: Binding + Send + Sync + 'static> From<&Context<E>> for Names {
    fn from(context: &Context<E>) -> Self {
        let context = context.clone();
        Self::new(move || context.names())
    }
}

impl fmt::Debug for Names {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0().fmt(formatter)
    }
}

/// A problem, and the subterm that has it.
#[derive(Clone, Debug)]
pub struct TypeError<Problem> {
    /// What is wrong.
    pub problem: Problem,
    context: Names,
    pub(crate) part: Part,
    /// The number of each child on the way from the subterm up to the root.
    pub(crate) steps_up: Vec<usize>,
}

impl<Problem> TypeError<Problem> {
    pub(crate) fn new(context: Names, problem: Problem) -> Box<Self> {
        Box::new(Self { problem, context, part: Part::Term, steps_up: Vec::new() })
    }

    /// The side that has the problem, and the numbers of the children that lead from its root to the subterm.
    pub fn place(&self) -> (Part, impl Iterator<Item = usize>) {
        (self.part, self.steps_up.iter().rev().copied())
    }

    pub(crate) fn names(&self) -> Vec<Name> {
        self.context.0()
    }
}

/// The methods that move the place of a `Failure`, which must have a method `edited` that reaches its error.
macro_rules! placing {
    () => {
        /// For `map_err`: the same failure, seen from the parent of the subterm, whose child of this number it is.
        pub fn within(child: usize) -> impl FnOnce(Self) -> Self {
            move |failure| failure.edited(|error| error.steps_up.push(child))
        }

        /// The same failure, as one of the claimed type.
        #[must_use]
        pub fn in_type(self) -> Self {
            self.edited(|error| error.part = crate::Part::Type)
        }

        /// The same failure, in a term that the kernel made up and that therefore has no place in the file.
        #[must_use]
        pub fn unplaced(self) -> Self {
            self.edited(|error| error.steps_up.clear())
        }
    };
}

pub(crate) use placing;
