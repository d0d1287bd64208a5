//! The properties of `Type : Type` with unannotated λ (Abel and Altenkirch).

mod agreement;
mod erasure;
mod faults;
mod harness;
mod kernel;
mod lemmas;
mod table;
mod trial;

pub use harness::system_of;

pub(crate) const CALCULUS: crate::Calculus = crate::Calculus::of::<harness::Bench>();
