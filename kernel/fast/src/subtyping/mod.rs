//! Type checking with constructor subtyping and overloading, without enumerating annotations.
//!
//! `schemes` groups the types of each overloaded name by their shape. `infer` states inequalities between types, and
//! `shapes` solves them for shape by unification. `grow` and `atoms` then put an unknown on every datatype, and `network` finds
//! the datatypes by propagation; it searches only where that leaves a choice. `settle` picks among the shapes of a name
//! that has several. In `cs-hat`, `stages` comes last. `signature`, `environment` and `patterns` check the declarations.

mod atoms;
mod environment;
mod grow;
mod infer;
mod kernel;
mod network;
mod patterns;
mod schemes;
mod settle;
mod shapes;
mod signature;
mod stages;
mod typing;

pub use crate::algebraic::DEFAULT_FUEL;
pub use kernel::Kernel;
