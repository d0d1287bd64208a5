//! The bidirectional checker of Abel and Altenkirch (Sections 3 and 6), on lazy closures.
//!
//! Their closures are evaluated by name. These are evaluated by need, which gives the same answers.

mod convert;
mod evaluate;
mod infer;
mod kernel;
mod quote;

pub use kernel::{DEFAULT_FUEL, Kernel};
