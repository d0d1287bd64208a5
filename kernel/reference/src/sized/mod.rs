//! λ^ and λG as Frade 2003 prints them.
//!
//! A [`Derivation`] can be made only by the functions in `rules`, one for each printed rule. [`confirm`] calls them as
//! a certificate directs, and [`derive`] searches for a certificate first.

mod build;
pub mod constraints;
mod datatypes;
pub mod guard;
pub mod reduction;
mod rules;
mod search;
pub mod shapes;
pub mod stages;
pub mod substitution;

pub use build::confirm;
pub use datatypes::{domain, is_recursive_position, validate};
pub use rules::Derivation;
pub use search::derive;

/// The steps that one claim of a file may take.
pub const DEFAULT_FUEL: lemmafuzz_syntax::Fuel = lemmafuzz_syntax::Fuel::new(20_000_000);
