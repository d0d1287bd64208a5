//! Other people's kernels behind the same connection as ours: a program that speaks the protocol, a program that takes
//! a file, and Coq, Agda, Kontroli and Dhall.

mod checker;
mod command;
mod embedding;
mod export;
mod process;
mod protocol;
mod shared_file;
mod syntax;
mod tools;

pub use checker::{CheckerCommand, Pattern, Verdicts};
pub use command::KernelCommand;
pub use embedding::Language;
pub use export::export;
#[doc(hidden)]
pub use protocol::read_reply;
pub use syntax::Notation;
pub use tools::{TOOLS, tool};
