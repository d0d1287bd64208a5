//! Pure type systems (Barthe 1999), with a non-recursive `let`.

mod builtin;
mod case;
mod classes;
mod derivation;
mod erasure;
mod error;
pub mod feature;
mod file;
pub(crate) mod header;
mod hierarchy;
pub mod json;
mod naming;
mod parser;
mod printer;
mod question;
mod scope;
mod sharing;
mod system;
mod term;

pub use crate::Part;
pub use case::{Case, Declaration};
pub use classes::{Class, Morphism, Offence};
pub use derivation::{Context, Derivation, Judgment, Rule};
pub use error::{Failure, Problem, TypeError};
pub use file::{Claim, ClaimKind, File, Located};
pub use hierarchy::Hierarchy;
pub use parser::{Claims, is_reserved_by_dhall, parse, parse_in, parse_term};
pub use printer::Printer;
pub use question::{Operation, Question};
pub use system::{MAX_SORTS, Sort, System, SystemError};
pub use term::{Application, Binder, Let, Term};
