//! The one system of the calculus.

use std::fmt;

/// The domain-free pure type system with the sort `Type`, the axiom `Type : Type` and the rule `(Type, Type, Type)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct System;

impl System {
    /// Its name, and that of the calculus.
    pub const NAME: &str = "domain-free";
}

/// The header that denotes it.
impl fmt::Display for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "system {};", Self::NAME)
    }
}
