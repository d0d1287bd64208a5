//! What `sized` and `subtyping` share: well-typed terms à la Curry over algebraic datatypes, near misses and smaller
//! variants.

// Each of the two calculi leaves some forms of term unused.
#![cfg_attr(not(all(feature = "sized", feature = "subtyping")), allow(dead_code, unused_imports))]

mod builder;
mod draft;
mod edits;
mod goal;
mod recursion;
mod rules;
mod shrink;
mod swarm;

pub(crate) use builder::{Builder, closed_data};
pub(crate) use draft::{Draft, Function};
pub use edits::changed_stage;
pub(crate) use rules::{Cases, Forms, Recursion, Rules};
pub(crate) use swarm::{Miss, Mistake};

use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::Stage;

/// The steps that a kernel may take on a case with this many nodes.
pub fn fuel_for(size: usize) -> Fuel {
    Fuel::new(200_000 + 2_000 * size as u64)
}

/// The stage with one hat less, if it has one.
fn predecessor(stage: &Stage) -> Stage {
    Stage { hats: stage.hats.saturating_sub(1), ..stage.clone() }
}
