//! The syntax-directed algorithms, tuned.
//!
//! This crate shares no substitution, reduction or conversion with the reference kernels, which test it.

#[cfg(any(feature = "sized", feature = "subtyping"))]
mod algebraic;
#[cfg(feature = "domain-free")]
pub mod domain_free;
#[cfg(feature = "inductive")]
pub mod inductive;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(any(feature = "lang", feature = "domain-free"))]
mod lazy;
#[cfg(feature = "lf")]
pub mod lf;
pub mod pts;
#[cfg(feature = "sized")]
pub mod sized;
#[cfg(feature = "subtyping")]
pub mod subtyping;
