//! The declarative rules, as the papers print them: slow, and meant to be obviously right.
//!
//! Each calculus has a checker for derivations, with one function for each printed rule, and a search that builds
//! derivations. Whatever the search finds goes through the checker.

#[cfg(any(feature = "sized", feature = "subtyping"))]
pub mod algebraic;
#[cfg(any(feature = "lang", feature = "domain-free"))]
mod allowance;
#[cfg(feature = "domain-free")]
pub mod domain_free;
#[cfg(feature = "inductive")]
pub mod inductive;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(feature = "lf")]
pub mod lf;
pub mod pts;
mod rule;
#[cfg(feature = "sized")]
pub mod sized;
#[cfg(feature = "subtyping")]
pub mod subtyping;

pub use rule::RuleError;
