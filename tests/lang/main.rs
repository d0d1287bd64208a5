//! The calculus `lang`.

mod derivations;
mod files;
mod limits;
mod properties;
