//! The programming language of Roorda and Jeuring: a pure type system with `let`, `data`, `case` and integers.

mod case;
mod derivation;
mod error;
mod file;
mod json;
mod language;
mod node;
mod parser;
mod printer;
mod term;

pub use crate::pts::{Part, Sort};
pub use case::{Case, Declaration};
pub use derivation::{Context, Derivation, Entry, Judgment, Role, Rule};
pub use error::{Failure, Problem, TypeError};
pub use file::{Claim, ClaimKind, File, Located};
pub use language::{Language, LanguageError};
pub use node::Node;
pub use parser::{parse, parse_in};
pub use printer::Printer;
pub use term::{
    Alternative, Application, Binder, Constructor, Data, Let, Match, Operator, Signature, Term,
};
