//! Type-based termination and the guard condition (Frade 2003, chapters 3 to 5).
//!
//! A *position* is the number of a node of a term in preorder, from 0.

mod case;
mod certificate;
mod claims;
pub(crate) mod error;
mod file;
pub mod json;
pub(crate) mod lexer;
mod parser;
mod printer;
pub(crate) mod reader;
mod scope;
mod signature;
mod system;
mod term;
mod type_parser;
mod types;

pub use case::Case;
pub use certificate::{Certificate, Choice, Substitution};
pub use claims::{Claims, header, parse};
pub use error::{Failure, Problem, ReadError, TypeError};
pub use file::{Claim, ClaimKind, File, Located};
pub use printer::Printer;
pub use scope::{Declaration, Scope};
pub use signature::{Datatype, Signature, Variant};
pub use system::System;
pub use term::{Binding, Constructor, Equation, Kind, RecursivePosition, Term};
pub use types::{Form, MAX_HATS, Stage, Type, Variable};
