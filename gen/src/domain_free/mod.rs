//! Cases of `Type : Type` with unannotated λ.
//!
//! Each starts as a judgment of the pure type system `star`. Its redexes become definitions, which leaves a list of
//! β-normal declarations, and then the domains are erased.

mod edits;
mod enumerate;
mod features;
mod generator;
mod lifting;
mod paradox;
mod shrink;

pub use enumerate::Enumeration;
pub use features::{features, rules_used};
pub use generator::{Drawn, Generator};
pub use paradox::PARADOX;
pub use shrink::{smaller, tidy_names, without_unused};

use lemmafuzz_syntax::Fuel;

/// The fuel for one declaration or claim of a case of this size. Honest cases need a small part of it.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(20_000 + 200 * size as u64 + (size as u64).pow(2) / 4)
}
