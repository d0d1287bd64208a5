//! `Type : Type` with unannotated λ (Abel and Altenkirch), over lists of declarations.

mod case;
mod derivation;
mod error;
mod file;
mod json;
mod parser;
mod printer;
mod system;
mod term;

use crate::dependent;

pub use case::Declaration;
pub use derivation::{Judgment, Rule, Typing};
pub use error::{Failure, Problem};
pub use file::parse;
pub use printer::Printer;
pub use system::System;
pub use term::{Form, Term};

/// Some declarations, a term, and perhaps a type, which must then be one. `==` ignores names.
pub type Case = dependent::Case<Term, Declaration>;
/// One statement of a file.
pub type Claim = dependent::Claim<Term, Declaration>;
/// What a statement says.
pub type ClaimKind = dependent::ClaimKind<Declaration>;
/// The claims of a file, one at a time.
pub type Claims<'a> = dependent::Claims<'a, System>;
/// The declarations in scope.
pub type Context = dependent::Context<Declaration>;
/// A tree of rule applications.
pub type Derivation = dependent::Derivation<Rule, Judgment>;
/// A parsed file.
pub type File = dependent::File<System, Term, Declaration>;
/// A problem, and the subterm that has it.
pub type TypeError = dependent::TypeError<Problem>;
