//! The properties of constructor subtyping and overloaded functions (Frade 2003, chapters 7 to 9).

mod agreement;
mod compilation;
mod faults;
mod harness;
mod kernel;
mod order;
mod patterns;
mod procedure;
mod rewriting;
mod table;
mod trial;

pub use harness::system_of;

pub(crate) const CALCULUS: crate::Calculus = crate::Calculus::of::<harness::Bench>();
