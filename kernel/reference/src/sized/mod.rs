//! λ^ and λG as Frade 2003 prints them.
//!
//! A [`Derivation`] is made only by the functions in `rules`, one for each printed rule. [`confirm`] calls them as
//! a certificate directs, and [`derive`] searches for a certificate first.

pub(crate) mod build;
mod chain;
pub mod constraints;
mod datatypes;
pub(crate) mod derivation;
pub mod guard;
mod kernel;
pub mod reduction;
mod rules;
mod search;
pub mod shapes;
pub mod stages;
pub mod substitution;

pub use datatypes::{domain, is_recursive_position, validate};
pub use derivation::Derivation;
pub use kernel::{DEFAULT_FUEL, Kernel, confirm, derive};
