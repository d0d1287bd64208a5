//! What the generators of `sized` and `subtyping` share: near misses and smaller variants of terms à la Curry over
//! algebraic datatypes.

mod draft;
mod edits;
mod shrink;

pub(crate) use draft::{Draft, Function};
pub use edits::changed_stage;

use lemmafuzz_syntax::Fuel;

/// The steps that a kernel may take on a case with this many nodes.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(200_000 + 2_000 * size as u64)
}

/// How many of the innermost variables a goal looks at.
pub(crate) const CANDIDATES: usize = 24;

/// What a variable is to the `letrec` with this number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Function(usize),
    /// The argument that it recurses on.
    Argument(usize),
    /// A recursive field of that argument, however deep.
    Component(usize),
}
