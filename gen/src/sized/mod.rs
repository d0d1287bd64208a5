//! Recursive functions over random datatypes, called on data; near misses; and smaller variants.

mod datatypes;
mod features;
mod generator;
pub mod mutate;

pub use crate::algebraic::fuel_for;
pub use features::{expected_rules, features};
pub use generator::{inhabitant, near_miss, well_typed};
pub use mutate::smaller;
