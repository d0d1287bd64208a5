//! Cases of any pure type system.
//!
//! The generator runs the rules backwards from a goal. Where nothing in scope meets a goal, it adds an assumption that
//! does, so it seldom has to give up and the context holds just what the term needs.
//!
//! Inlining is forced only in an optimised build. In any other it would make the stack frames huge.

mod builder;
mod enumerate;
mod equation;
mod export;
mod expression;
mod family;
mod features;
mod generator;
mod goal;
mod heads;
mod mutate;
mod positions;
mod rewrite;
mod sharing;
mod shrink;
mod specification;
mod specification_space;
mod swarm;
mod synthesis;

pub use enumerate::{Enumeration, TooMany};
pub use family::Family;
pub use features::{expected_rules, features, rules_used};
pub use generator::Generator;
pub use shrink::{smaller, tidy_names};

use lemmafuzz_syntax::Fuel;

/// The reference's fuel for a case of this size. Honest cases need a small part of it.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(100_000 + 4_000 * size as u64)
}
