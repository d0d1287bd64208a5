//! Other people's kernels behind the same connection as ours: a program that speaks the protocol,
//! and Coq, Agda, Kontroli and Dhall.

mod command;
mod embedding;
mod export;
mod process;
mod protocol;
mod tools;

pub use command::KernelCommand;
pub use embedding::Language;
pub use export::export;
#[doc(hidden)]
pub use protocol::read_reply;
pub use tools::{TOOLS, tool};
