//! The properties of LF with pairs and of LF/Fω (Sarkar and Crary 2005).

mod agreement;
mod certified;
mod constructors;
mod embedding;
mod faults;
mod feature;
mod harness;
mod kernel;
mod lemmas;
mod needs;
mod programs;
mod solving;
mod table;
mod trial;

pub use harness::system_of;

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::Lf>();
