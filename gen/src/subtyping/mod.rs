//! Random signatures, environments and terms; near misses; and smaller variants.

mod environments;
mod features;
mod generator;
pub mod mutate;
mod signatures;
mod terms;

pub use crate::algebraic::fuel_for;
pub use features::{expected_rules, features};
pub use generator::{near_miss, well_typed};
pub use mutate::smaller;
