//! The engine: the boundary to a kernel under test, the runner, the shrinker and the record.
//!
//! It knows no calculus. A calculus implements [`Harness`], and one that the command line offers implements [`BuiltIn`]
//! too.

pub mod agreement;
mod avoid;
mod catalogue;
mod cause;
mod counterexample;
mod error;
mod evidence;
mod examination;
mod expectation;
mod fault;
mod guard;
mod harness;
mod investigation;
pub mod kernel;
mod marks;
mod memo;
mod owner;
mod plan;
mod preflight;
mod property;
mod quick;
pub mod record;
mod reproducer;
mod runner;
mod selection;
mod sequence;
mod shrink;
mod store;
mod syntax;
mod target;
mod text;
mod triage;
mod typed;
mod wording;

pub use catalogue::{BuiltIn, Catalogue, Registration};
pub use counterexample::{Counterexample, Replayed};
pub use error::{Error, nearest};
pub use evidence::{Difference, Evidence, Kind};
pub use examination::Examination;
pub use expectation::{Expectation, Reason, Request};
pub use fault::{Fault, Faults, OwnKernel, Switches, Witness};
pub use guard::{Broken, guarded, heartbeat};
pub use harness::{Derived, Harness};
pub use investigation::{Aim, Inquiry};
pub use memo::Memo;
pub use plan::{DEFAULT_SIZE, Plan, case_seed};
pub use preflight::{Preflight, Trivial};
pub use property::{About, Outcome, Property, Role, Stop, ensure, premise, worst};
pub use quick::{quickcheck, setting};
pub use runner::{Observer, STACK_BYTES, run};
pub use selection::{KernelChoice, Selection, Setup, SystemChoice, check_features};
pub use store::Store;
pub use syntax::Syntax;
pub use target::{Sample, Target};
pub use text::decode;
pub use triage::KnownBugs;
