//! A checker of Lean's exports, by evaluation.
//!
//! It works on the export's own tables. A term is evaluated in an environment, with β and ζ at once and every other
//! reduction on demand. Values and environments are hash-consed, so a value's number is the key to what is known of it:
//! its type, its weak head normal form, and what it equals. A variable carries its type, so none of that depends on a
//! context, and it all stays true from one declaration to the next.
//!
//! It accepts whatever Lean accepts, and compares levels by their meaning.

mod blocks;
mod convert;
mod declarations;
mod evaluate;
mod heap;
mod infer;
mod kernel;
mod levels;
mod literals;
mod program;
mod quote;
mod recursors;
mod reduce;

pub use kernel::{DEFAULT_FUEL, Stopped, check};
