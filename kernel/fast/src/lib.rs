//! The syntax-directed algorithms, tuned.
//!
//! This crate shares no substitution, reduction or conversion with the reference kernels, which test it.

mod algebraic;
pub mod domain_free;
pub mod lang;
mod lazy;
pub mod lf;
pub mod pts;
pub mod sized;
pub mod subtyping;
