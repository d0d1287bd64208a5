//! Constructor subtyping and overloaded functions as Frade 2003 prints them, in chapters 8 and 9.
//!
//! A [`Derivation`] is made only by the functions in `rules`, one for each printed rule. [`confirm`] calls them as
//! a certificate directs, and [`derive`] searches for a certificate first. [`procedure`] is the thesis's own algorithm.

mod annotations;
mod build;
pub mod compile;
mod constraints;
pub mod decreasing;
pub mod environment;
mod kernel;
pub mod patterns;
pub mod procedure;
mod reduction;
mod rules;
mod search;
pub mod signature;
mod stages;

pub use crate::algebraic::{DEFAULT_FUEL, Derivation};
pub use annotations::{annotations, tags};
pub use kernel::{Kernel, confirm, derive, derive_annotated, search};
pub use reduction::Rewriting;
pub use rules::is_recursive_position;
