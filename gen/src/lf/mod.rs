//! Cases of LF with pairs and of LF/Fω.
//!
//! The generator runs the rules backwards from a goal. Where nothing in scope meets a goal, it declares something that
//! does, and in the end it keeps only the declarations that the question needs.

mod builder;
mod constructors;
mod disguise;
mod edits;
mod features;
mod generator;
mod matching;
mod objects;
mod problems;
mod programs;
mod shrink;

pub use features::{expected_rules, features, rules_used};
pub use generator::generate;
pub use shrink::smaller;

use lemmafuzz_syntax::Fuel;

/// A kernel's fuel for one claim of a case of this size. Honest cases need a small part of it.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(200_000 + 4_000 * size as u64)
}
