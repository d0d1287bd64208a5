//! Random signatures, environments and terms; near misses; and smaller variants.

mod environments;
mod features;
mod generator;
pub mod mutate;
mod shrink;
mod signatures;
mod terms;

pub use features::{expected_rules, features};
pub use generator::{near_miss, well_typed};
pub use shrink::smaller;
