//! Random inductive types, and definitions whose types are equal only by the rules for them; near misses; forged
//! exports; and smaller variants.

mod arithmetic;
mod axioms;
mod blocks;
mod builder;
mod burial;
mod claims;
mod edits;
mod equations;
mod fields;
mod figures;
mod flaws;
mod forgeries;
mod generator;
mod levels;
mod library;
mod prelude;
mod recursion;
mod shrink;
mod shrink_blocks;
mod terms;
mod types;

pub use axioms::with_axioms;
pub use edits::is_fixed;
pub use figures::{expected_rules, figures};
pub use generator::{near_miss, well_typed};
pub use library::Library;
pub use shrink::{smaller, tidy};

use lemmafuzz_syntax::Fuel;

/// The steps that the reference may take on a case of this size.
pub fn fuel_for(size: usize) -> Fuel {
    const LEAST: u64 = 200_000;
    const PER_NODE: u64 = 500;
    Fuel::new(LEAST + PER_NODE.saturating_mul(size as u64))
}
