//! The calculus `lang`.

mod derivations;
mod files;
mod properties;
