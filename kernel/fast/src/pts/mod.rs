//! Pure type systems: Barthe 1999, Figure 4, by normalisation by evaluation.
//!
//! Inference turns a term into code, and only code can be evaluated. So nothing is evaluated before it is checked.
//!
//! The machine forces inlining, without which it runs 60% more instructions. Where a function recurses, it does so only
//! in an optimised build: in any other, the stack frames would be huge.

mod check;
mod classify;
mod code;
mod convert;
mod evaluate;
mod heap;
mod infer;
mod kernel;
mod memo;
mod quote;
mod scope;
mod spelling;

pub use convert::Tuning;
pub use kernel::{DEFAULT_FUEL, Kernel, NotFunctional};
