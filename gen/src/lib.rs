//! Choices in, cases out: well-typed terms, near misses, smaller variants of a case, and exhaustive enumeration.
//!
//! This crate cannot call the fast kernels, so a fault in one of them cannot hide from its own test.

pub mod domain_free;
pub mod lang;
pub mod lf;
pub mod pts;
pub mod sized;
pub mod subtyping;

pub use lemmafuzz_base::{Choices, Figures, MAX_SIZE, Statistics};
