//! Recursive functions over random datatypes, called on data; near misses; and smaller variants.

pub(crate) mod builder;
mod datatypes;
mod features;
mod generator;
mod goal;
pub mod mutate;
mod recursion;
pub(crate) mod shrink;
mod swarm;

pub use features::{expected_rules, features};
pub use generator::{inhabitant, near_miss, well_typed};
pub use shrink::smaller;

use lemmafuzz_syntax::Fuel;

/// The steps that a kernel may take on a case with this many nodes.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(200_000 + 2_000 * size as u64)
}
