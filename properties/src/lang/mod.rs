//! The properties of the programming language of Roorda and Jeuring.

mod agreement;
mod faults;
mod harness;
mod kernel;
mod lemmas;
mod printed;
mod table;
mod trial;

pub use harness::system_of;

pub(crate) const CALCULUS: crate::Calculus = crate::Calculus::of::<harness::Bench>();
