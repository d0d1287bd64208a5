//! The properties of pure type systems (Barthe 1999), and the ways to put a kernel under test.

mod agreement;
mod connection;
mod fast;
mod faults;
mod harness;
mod kernel;
mod lemmas;
mod relation_table;
mod relations;
mod specifications;
mod table;
mod trial;

pub use connection::{Capabilities, Connection, Connector, Pool, Reply, Request};
pub use faults::plain_kernel;
pub use harness::system_of;
pub use kernel::{Direct, Features, InProcess, Kernel, Verdict};

pub(crate) const CALCULUS: crate::Calculus = crate::Calculus::of::<harness::Bench>();
