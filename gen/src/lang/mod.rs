//! Programs of `lang`, with random data types: well typed, nearly so, and smaller.

mod builder;
mod declarations;
mod disguise;
mod edits;
mod features;
mod generator;
mod goal;
mod heads;
mod matches;
mod naming;
mod shrink;
mod swarm;
mod synthesis;

pub use features::{expected_rules, features, rules_used};
pub use generator::Generator;
pub use naming::tidy_names;
pub use shrink::{plain_number, smaller};

use lemmafuzz_syntax::Fuel;

/// The budget of a derivation for a case of this size. Weakening makes it quadratic, and the cap bounds memory.
pub fn fuel_for(size: usize) -> Fuel {
    let size = size as u64;
    Fuel::new((10_000 + 500 * size + size * size).min(8_000_000))
}
