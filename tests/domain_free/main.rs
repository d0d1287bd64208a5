//! The calculus `domain-free`: its files through the command line, its checker of derivations, and its properties.

mod derivations;
mod files;
mod properties;
#[path = "../support/mod.rs"]
mod support;
