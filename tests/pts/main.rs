//! Pure type systems, from the specifications to the runner.

mod declared;
mod derivations;
mod files;
mod generator;
mod hierarchies;
mod languages;
mod runner;
#[path = "../support/mod.rs"]
mod support;
mod systems;
