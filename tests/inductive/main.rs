//! The calculus `inductive`: its files, its rules, its exports and its generator.

mod exports;
mod files;
mod generation;
mod rules;
#[path = "../support/mod.rs"]
mod support;

use lemmafuzz_reference::inductive::{DEFAULT_FUEL, elaborate};
use lemmafuzz_syntax::inductive::{Export, parse};

/// The export of a file in the readable notation.
#[track_caller]
fn export(source: &str) -> Export {
    Export::new(&elaborate(&parse(source).unwrap().case, DEFAULT_FUEL).unwrap())
}

const NAT: &str = "inductive Nat : Type | zero : Nat | succ : Nat → Nat ";
const EQ: &str = "inductive Eq.{u} (α : Sort u) (a : α) : α → Prop | refl : Eq.{u} α a a ";
