//! The declarative rules, as the papers print them: slow, and meant to be obviously right.
//!
//! Each calculus has a checker for derivations, with one function for each printed rule, and a search that builds
//! derivations. Whatever the search finds goes through the checker.

pub mod algebraic;
mod allowance;
pub mod domain_free;
pub mod lang;
pub mod lf;
pub mod pts;
mod rule;
pub mod sized;
pub mod subtyping;

pub use rule::RuleError;
