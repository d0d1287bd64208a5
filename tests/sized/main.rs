//! The calculus `sized`: the thesis's examples, errors and limits, the rules, the generator and the printed lemmas.

mod files;
mod limits;
mod properties;
mod rules;
#[path = "../support/mod.rs"]
mod support;

const NAT: &str = "data Nat = o | s Nat;\n";
