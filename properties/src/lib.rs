//! The lemmas, the runner, the shrinker and the planted faults.
//!
//! A calculus implements [`Harness`] and `BuiltIn` in a module of its own, and is listed in [`calculi`]. Nothing else
//! in this crate knows one calculus from another.

mod algebraic;
mod calculus;
mod counterexample;
pub mod domain_free;
mod error;
mod fault;
mod guard;
mod harness;
pub mod lang;
pub mod lf;
mod owner;
mod plan;
mod property;
pub mod pts;
mod quick;
pub mod record;
mod runner;
mod shrink;
pub mod sized;
mod store;
pub mod subtyping;
mod target;
mod text;
mod typed;

use calculus::BuiltIn;
pub use calculus::{Calculus, KernelChoice, Setup, SystemChoice, calculi, calculus, faults};
pub use counterexample::{Counterexample, Replayed};
pub use error::{Error, nearest};
pub use fault::{Fault, Witness};
pub use guard::{Broken, guarded, heartbeat};
use harness::Generated;
pub use harness::Harness;
pub use owner::{by_extension, by_header, owner};
pub use plan::{DEFAULT_SIZE, Plan, Selection, case_seed};
pub use property::{About, Evidence, Outcome, Property, Role, Stop, ensure, premise};
pub use quick::{quickcheck, setting};
pub use runner::{Observer, run};
pub use store::Store;
pub use target::{Sample, Target};
pub use text::decode;
