//! The properties of pure type systems (Barthe 1999), and the trait for a user's kernel.

mod agreement;
mod avoid;
mod declared;
mod fast;
mod faults;
mod harness;
mod kernel;
mod lemmas;
mod relation_table;
mod relations;
mod selection;
mod shape;
mod specifications;
mod table;
mod trial;
mod trivial;

pub use faults::{lazy_kernel, plain_evaluators};
pub use harness::system_of;
pub use kernel::{Adapted, Features, Kernel, Verdict};

use lemmafuzz_campaign::Registration;

/// The calculus, for the catalogue.
pub const CALCULUS: Registration = Registration::of::<harness::Pts>();
