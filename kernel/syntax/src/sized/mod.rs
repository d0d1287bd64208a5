//! Type-based termination and the guard condition (Frade 2003, chapters 3 to 5).
//!
//! Terms, types and typing errors are those of [`algebraic`](crate::algebraic).

mod case;
mod certificate;
mod claims;
mod file;
pub mod json;
mod scope;
mod signature;
mod system;

pub use crate::algebraic::*;
pub use case::Case;
pub use certificate::{Certificate, Choice};
pub use claims::{Claims, header, parse};
pub use file::{Claim, ClaimKind, File};
pub use scope::{Declaration, Scope};
pub use signature::Signature;
pub use system::System;
