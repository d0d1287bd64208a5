//! The λ-calculus à la Curry with algebraic datatypes, `case` and `letrec`, on which `sized` and `subtyping` build.
//!
//! A *position* is the number of a node of a term in preorder, from 0.

mod datatype;
pub(crate) mod error;
pub(crate) mod json;
pub(crate) mod lexer;
mod located;
mod parser;
mod printer;
pub(crate) mod reader;
mod term;
mod type_parser;
mod types;

pub use datatype::{Datatype, Variant};
pub use error::{Failure, Problem, ReadError, TypeError};
pub use located::Located;
pub use printer::Printer;
pub use term::{Binding, Constructor, Equation, Kind, RecursivePosition, Term};
pub use types::{Form, MAX_HATS, Stage, Substitution, Type, Variable};
