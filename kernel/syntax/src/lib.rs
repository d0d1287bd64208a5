//! Terms, specifications and derivations as data, with their parsers and printers.
//!
//! Nothing here substitutes, reduces or converts: each kernel does that for itself, so that a fault in one cannot hide
//! in the other.

#[cfg(any(feature = "sized", feature = "subtyping"))]
pub mod algebraic;
mod claim;
mod cursor;
#[cfg(any(feature = "lang", feature = "domain-free"))]
mod dependent;
#[cfg(feature = "domain-free")]
pub mod domain_free;
mod failure;
pub mod feature;
#[cfg(feature = "inductive")]
pub mod inductive;
#[cfg(feature = "lang")]
pub mod lang;
mod lexer;
#[cfg(feature = "lf")]
pub mod lf;
mod name;
pub mod pts;
#[cfg(feature = "sized")]
pub mod sized;
mod source;
#[cfg(feature = "subtyping")]
pub mod subtyping;

pub use claim::Claim;
#[cfg(any(feature = "lang", feature = "domain-free"))]
pub use dependent::Names;
pub use failure::{Failure, Part};
pub use lemmafuzz_base::{Fuel, Line, OutOfFuel, outline, speculate};
pub use name::Name;
pub use source::{MAX_FILE_BYTES, MAX_NESTING, Span, SyntaxError};

/// Runs one level of a recursion, on a new segment of stack if the current one is nearly full.
#[inline]
pub fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}
