//! What the references of `sized` and `subtyping` share: substitution, reduction, stages and the guard condition.

mod chain;
pub mod constraints;
pub(crate) mod derivation;
pub mod guard;
pub mod reduction;
pub mod stages;
pub mod substitution;

pub use derivation::Derivation;

use lemmafuzz_syntax::Fuel;

/// Fuel for one claim of a file. Spending all of it takes a few seconds and up to a gigabyte.
pub const DEFAULT_FUEL: Fuel = Fuel::new(20_000_000);
