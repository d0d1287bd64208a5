//! What the fast kernels of `sized` and `subtyping` share: evaluation, the solver for stages and the guard condition.

pub(crate) mod evaluate;
pub(crate) mod guard;
mod quote;
pub(crate) mod sharing;
pub(crate) mod solver;

use lemmafuzz_syntax::Fuel;

/// Fuel for one claim of a file. Spending all of it takes a few seconds and about a gigabyte.
pub const DEFAULT_FUEL: Fuel = Fuel::new(120_000_000);
