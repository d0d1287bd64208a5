//! λ^ and λG as Frade 2003 prints them.
//!
//! A [`Derivation`] is made only by the functions in `rules`, one for each printed rule. [`confirm`] calls them as
//! a certificate directs, and [`derive`] searches for a certificate first.

mod build;
mod datatypes;
mod kernel;
mod rules;
mod search;
pub mod shapes;

pub use crate::algebraic::{DEFAULT_FUEL, Derivation};
pub use datatypes::{domain, is_recursive_position, validate};
pub use kernel::{Kernel, confirm, derive};
