//! Choices in, cases out: well-typed terms, near misses, smaller variants of a case, and exhaustive enumeration.
//!
//! This crate cannot call the fast kernels, so a fault in one of them cannot hide from its own test.

#[cfg(feature = "domain-free")]
pub mod domain_free;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(feature = "lf")]
pub mod lf;
pub mod pts;
#[cfg(any(feature = "sized", feature = "subtyping"))]
pub mod sized;
#[cfg(feature = "subtyping")]
pub mod subtyping;

pub use lemmafuzz_base::{Choices, Figures, MAX_SIZE, Statistics};
