//! LF with pairs, unit and metavariables, and LF/Fω on top of it (Sarkar and Crary 2005).
//!
//! One type of term serves every level of both languages, and a judgment's [`Level`] says which one it is at.

mod answer;
mod case;
mod claims;
mod directives;
mod error;
mod file;
mod lexer;
mod operators;
mod parser;
mod printer;
mod programs;
mod tag;
mod term;

pub use answer::{Answer, Evaluation, Solution, Solvability};
pub use case::{Case, Declaration, System};
pub use claims::{Claims, parse};
pub use error::{Failure, Problem, TypeError};
pub use file::{Claim, ClaimKind, File};
pub use printer::Printer;
pub use tag::{Class, Level, Tag};
pub use term::{Language, MAX_TERM_SIZE, Term};
