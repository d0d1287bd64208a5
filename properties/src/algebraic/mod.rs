//! What the properties of `sized` and `subtyping` share.

pub(crate) mod feature;
pub(crate) mod plain;
pub(crate) mod rewriting;
pub(crate) mod termination;

use lemmafuzz_syntax::Fuel;

/// The fast kernel's share, given the reference's. Its steps are smaller.
pub(crate) fn in_small_steps(fuel: Fuel) -> Fuel {
    Fuel::new(4 * fuel.left())
}
