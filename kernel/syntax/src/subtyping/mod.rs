//! Constructor subtyping and extensible overloaded functions (Frade 2003, chapters 7 to 9).
//!
//! Terms, types and typing errors are those of [`algebraic`](crate::algebraic). Outside `cs-hat`, every stage is ∞.

mod case;
mod certificate;
mod claims;
mod datatypes;
mod declarations;
mod environment;
mod file;
mod functions;
pub mod json;
mod scope;
mod set;
mod shorthand;
mod signature;
mod system;

pub use case::Case;
pub use certificate::{Certificate, Choice};
pub use claims::{Claims, header, parse};
pub use declarations::{Breach, Defect, Flaw, Violation};
pub use environment::{Environment, Function, number_variables};
pub use file::{Claim, ClaimKind, File, Places};
pub use scope::Scope;
pub use set::{MAX_OVERLOADS, Members, Set};
pub use signature::Signature;
pub use system::System;
