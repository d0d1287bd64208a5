//! Dependent types with universes and inductive families, as Lean's kernel has them.
//!
//! An environment has two forms. A [`Case`] is what a person writes, with no recursors. An [`Export`] is what a checker
//! reads: tables of terms, and [`Declaration`]s that also state all that Lean derives.

mod case;
mod declaration;
mod error;
mod export;
mod level;
mod lexer;
pub mod name;
mod parser;
mod printer;
mod quotients;
mod reader;
mod term;

pub use case::{Case, Count, Family, Flag, Forgery, Item, Lie, List, Mutual};
pub use declaration::{
    Block, Body, Constructor, Declaration, Definition, Header, Hint, InductiveType, Primitive,
    RecursionRule, Recursor, Safety,
};
pub use error::{Condition, Doubt, Failure, TypeError};
pub use export::{
    Export, ExportError, LevelId, LevelNode, MAX_EXPORT_BYTES, NameId, Node, Slice, TermId,
};
pub use level::{Level, MAX_LEVEL_SIZE};
pub use num_bigint::BigUint;
pub use quotients::{quotient_primitives, standard_equality};
pub use reader::{File, parse};
pub use term::{Binder, Kind, Term};
