//! The properties of `Type : Type` with unannotated λ (Abel and Altenkirch).

mod agreement;
mod erasure;
mod faults;
mod feature;
mod harness;
mod kernel;
mod lemmas;
mod table;
mod trial;

pub use harness::system_of;

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::DomainFree>();
