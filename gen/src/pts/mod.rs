//! Cases of any pure type system.
//!
//! The generator runs the rules backwards from a goal. Where nothing in scope meets a goal, it adds an assumption that
//! does, so it seldom has to give up and the context holds just what the term needs.

mod builder;
mod contrast;
mod edits;
mod enumerate;
mod equation;
mod export;
mod expression;
mod family;
mod features;
mod generator;
mod goal;
mod heads;
mod names;
mod rewrite;
mod sharing;
mod shrink;
mod specification;
mod specification_space;
mod swarm;
mod synthesis;
mod together;

pub use enumerate::{Enumeration, TooMany};
pub use family::Family;
pub use features::{expected_rules, features, rules_used};
pub use generator::Generator;
pub use names::tidy_names;
pub use shrink::smaller;

use lemmafuzz_syntax::Fuel;

/// The reference's fuel for a case of this size. Honest cases need a small part of it.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(100_000 + 4_000 * size as u64)
}

/// The fuel for one step of an edit, which is skipped if it needs more.
fn small_fuel() -> Fuel {
    Fuel::new(10_000)
}
