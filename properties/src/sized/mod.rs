//! The properties of λ^ and λG (Frade 2003, chapters 3 to 5).

mod agreement;
mod faults;
mod guarded;
mod harness;
pub(crate) mod kernel;
mod lemmas;
pub(crate) mod rewriting;
mod table;
pub(crate) mod termination;
pub(crate) mod trial;

pub use harness::system_of;

pub(crate) const CALCULUS: crate::Calculus = crate::Calculus::of::<harness::Bench>();
