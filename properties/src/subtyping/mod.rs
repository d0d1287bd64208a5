//! The properties of constructor subtyping and overloaded functions (Frade 2003, chapters 7 to 9).

mod agreement;
mod compilation;
mod faults;
mod feature;
mod harness;
mod kernel;
mod order;
mod patterns;
mod procedure;
mod rewriting;
mod table;
mod trial;

pub use harness::system_of;

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::Subtyping>();
