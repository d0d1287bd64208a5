//! Each calculus's properties, its planted faults, and its kernels behind the engine's boundary.
//!
//! A calculus is a module with a `CALCULUS` for the catalogue of the `lemmafuzz` crate.

#[cfg(any(feature = "sized", feature = "subtyping"))]
mod algebraic;
#[cfg(feature = "domain-free")]
pub mod domain_free;
#[cfg(feature = "inductive")]
pub mod inductive;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(feature = "lf")]
pub mod lf;
pub mod pts;
mod shape;
#[cfg(feature = "sized")]
pub mod sized;
#[cfg(feature = "subtyping")]
pub mod subtyping;
pub mod verdict;

use lemmafuzz_campaign::{Error, Outcome, Stop, ensure, premise};
use lemmafuzz_syntax::SyntaxError;

/// A syntax error in the text with this label, where no diagnostic can be shown.
fn unreadable(label: &str, source: &str, error: &SyntaxError) -> Error {
    let line = 1 + source[..error.span.range().start].matches('\n').count();
    Error::Usage(format!("{label}, line {line}: {error}"))
}
