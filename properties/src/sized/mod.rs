//! The properties of λ^ and λG (Frade 2003, chapters 3 to 5).

mod agreement;
mod faults;
mod feature;
mod guarded;
mod harness;
mod kernel;
mod lemmas;
mod rewriting;
mod table;
mod termination;
mod trial;

pub use harness::system_of;

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::SizedTypes>();
