//! Files of claims, contexts, derivations and errors for calculi with dependent types, whose terms and types share one grammar.
//!
//! `lang` and `domain-free` each give these types their own terms and declarations, under the same names.

mod claims;
mod context;
mod derivation;
mod error;
mod file;
mod parser;
mod scope;

pub use claims::{Claims, Grammar};
pub use context::{Binding, Context};
pub use derivation::Derivation;
pub(crate) use error::placing;
pub use error::{Names, TypeError};
pub use file::{Case, Claim, ClaimKind, File, Located, Tree};
pub(crate) use parser::Parsed;
pub use parser::Parser;
pub(crate) use scope::Scope;
