//! The names of binders and sorts.

use smol_str::SmolStr;
use std::fmt;

/// A name as the user wrote it. Short names are stored inline, and every name is cheap to clone.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(SmolStr);

impl Name {
    /// The name that `A → B` binds.
    pub const ANONYMOUS: Name = Name::fixed("_");

    /// A name that is known at compile time.
    #[inline]
    pub const fn fixed(text: &'static str) -> Self {
        Self(SmolStr::new_static(text))
    }

    /// The text of the name.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether this is `_`.
    #[inline]
    pub fn is_anonymous(&self) -> bool {
        self.as_str() == "_"
    }

    /// This name with a number after it.
    pub fn numbered(&self, number: usize) -> Self {
        let stem = if self.0.starts_with(char::is_alphabetic) { self.as_str() } else { "x" };
        Self(smol_str::format_smolstr!("{stem}{number}"))
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(SmolStr::new(text))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
