//! The programming language of Roorda and Jeuring: a pure type system with `let`, `data`, `case` and integers.

mod case;
mod derivation;
mod error;
mod file;
mod json;
mod node;
mod parser;
mod printer;
mod system;
mod term;
mod traversal;

use crate::shared;

pub use crate::pts::Sort;
pub use case::Declaration;
pub use derivation::{Derivation, Entry, Judgment, Role, Rule};
pub use error::{Failure, Problem};
pub use file::{parse, parse_in};
pub use node::Node;
pub use printer::Printer;
pub use system::{System, SystemError};
pub use term::{
    Alternative, Application, Binder, Constructor, Data, Let, Match, Operator, Signature, Term,
};

/// Some declarations, a term, and perhaps a type. `==` ignores names.
pub type Case = shared::Case<Term, Declaration>;
/// A declaration or a judgment of a file.
pub type Claim = shared::Claim<Term, Declaration>;
/// The keyword of a claim, with what it declares.
pub type ClaimKind = shared::ClaimKind<Declaration>;
/// Parses a file claim by claim.
pub type Claims<'a> = shared::Claims<'a, System>;
/// The paper's `D; Γ`.
pub type Context = shared::Context<Entry>;
/// A system and a list of claims.
pub type File = shared::File<System, Term, Declaration>;
/// A [`Problem`] and its place.
pub type TypeError = shared::TypeError<Problem>;
