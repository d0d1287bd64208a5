//! Type inference for λ^ and λG (Frade 2003), which the thesis leaves open for λ^.
//!
//! `shapes` finds the types without their stages, by unification. `infer` puts an unknown on every datatype and states
//! inequalities between them, and `solver` solves those. In λG, `guard` takes the solver's place. Each pass takes
//! time in proportion to the term and its types.

mod datatypes;
mod infer;
mod kernel;
mod shapes;
mod types;
mod typing;

pub use crate::algebraic::DEFAULT_FUEL;
pub use kernel::Kernel;
