//! The properties of Lean's type theory.

mod export;
mod faults;
mod feature;
mod harness;
mod kernel;
mod lemmas;
mod table;
mod trial;

pub use harness::{SYSTEM, require_system};

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::Inductive>();
