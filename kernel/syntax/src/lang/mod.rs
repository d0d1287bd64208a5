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

use crate::dependent;

pub use crate::pts::Sort;
pub use case::Declaration;
pub use derivation::{Entry, Judgment, Role, Rule};
pub use error::{Failure, Problem};
pub use file::{parse, parse_in};
pub use node::Node;
pub use printer::Printer;
pub use system::{System, SystemError};
pub use term::{
    Alternative, Application, Binder, Constructor, Data, Let, Match, Operator, Signature, Term,
};

/// Some declarations, a term, and perhaps a type. `==` ignores names.
pub type Case = dependent::Case<Term, Declaration>;
/// A declaration or a judgment of a file.
pub type Claim = dependent::Claim<Term, Declaration>;
/// The keyword of a claim, with what it declares.
pub type ClaimKind = dependent::ClaimKind<Declaration>;
/// Parses a file claim by claim.
pub type Claims<'a> = dependent::Claims<'a, System>;
/// The paper's `D; Γ`.
pub type Context = dependent::Context<Entry>;
/// A tree of rule applications.
pub type Derivation = dependent::Derivation<Rule, Judgment>;
/// A system and a list of claims.
pub type File = dependent::File<System, Term, Declaration>;
/// A [`Problem`] and its place.
pub type TypeError = dependent::TypeError<Problem>;
