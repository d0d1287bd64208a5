//! The properties of the programming language of Roorda and Jeuring.

mod agreement;
mod faults;
mod feature;
mod harness;
mod kernel;
mod lemmas;
mod printed;
mod table;
mod trial;

pub use harness::system_of;

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::Lang>();
