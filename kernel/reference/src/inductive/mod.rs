//! Lean's type theory, after Carneiro, *The Type Theory of Lean* (2019), with what Lean 4 adds: projections, η for
//! structures, nested types and literals.
//!
//! Equality is undecidable here, so a failed comparison proves nothing. The kernel first compares as Lean does. If that
//! fails, it compares again with every liberty that a sound kernel could take. Only a comparison that fails both times
//! breaks a rule; one that passes the second time gives [`Verdict::Either`].

mod admissibility;
mod conversion;
mod declarations;
mod forgery;
mod kernel;
pub mod levels;
mod literals;
mod quotients;
mod recursors;
mod reduction;
mod shape;
mod statements;
pub mod substitution;
mod typing;

pub use declarations::{Verdict, elaborate};
pub use kernel::{Constant, DEFAULT_FUEL, Departure, Kernel, Role, Rule};
pub use literals::is_known_by_name;
