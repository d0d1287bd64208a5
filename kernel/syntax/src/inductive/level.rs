//! Universe levels.

use crate::Name;
use std::fmt;
use std::sync::Arc;

/// The most nodes that a level in a file may have.
pub const MAX_LEVEL_SIZE: usize = 2_000;

/// A natural number that depends on parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    /// The level of `Prop`.
    Zero,
    /// `l + 1`.
    Successor(Arc<Level>),
    /// The greater of two levels.
    Max(Arc<(Level, Level)>),
    /// Zero where the second level is, and otherwise the greater.
    IMax(Arc<(Level, Level)>),
    /// A parameter of the declaration.
    Parameter(Name),
}

impl Level {
    /// The level that is this number.
    pub fn number(number: u32) -> Self {
        Self::Zero.plus(number)
    }

    /// `self + offset`.
    #[must_use]
    pub fn plus(self, offset: u32) -> Self {
        (0..offset).fold(self, |level, _| Self::Successor(Arc::new(level)))
    }

    /// `max left right`, as it stands.
    pub fn max_of(left: Self, right: Self) -> Self {
        Self::Max(Arc::new((left, right)))
    }

    /// `imax left right`, as it stands.
    pub fn imax_of(left: Self, right: Self) -> Self {
        Self::IMax(Arc::new((left, right)))
    }

    /// The level as `base + offset`, where the base is no successor.
    pub fn offset(&self) -> (&Self, u32) {
        let (mut base, mut offset) = (self, 0);
        while let Self::Successor(below) = base {
            (base, offset) = (below, offset + 1);
        }
        (base, offset)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        let (base, offset) = self.offset();
        offset as usize
            + match base {
                Self::Max(pair) | Self::IMax(pair) => 1 + pair.0.size() + pair.1.size(),
                _ => 1,
            }
    }

    /// Whether any parameter in it passes the test. The test sees them from left to right.
    pub fn any_parameter(&self, test: &mut impl FnMut(&Name) -> bool) -> bool {
        match self.offset().0 {
            Self::Max(pair) | Self::IMax(pair) => {
                pair.0.any_parameter(test) || pair.1.any_parameter(test)
            }
            Self::Parameter(name) => test(name),
            _ => false,
        }
    }

    /// The level in parentheses, unless it is one word.
    pub(super) fn atom(&self) -> String {
        match self.offset() {
            (Self::Zero, _) | (Self::Parameter(_), 0) => self.to_string(),
            _ => format!("({self})"),
        }
    }
}

impl fmt::Display for Level {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.offset() {
            (Self::Zero, number) => write!(formatter, "{number}"),
            (Self::Parameter(name), 0) => write!(formatter, "{name}"),
            (Self::Max(pair), 0) => write!(formatter, "max {} {}", pair.0.atom(), pair.1.atom()),
            (Self::IMax(pair), 0) => write!(formatter, "imax {} {}", pair.0.atom(), pair.1.atom()),
            (base, offset) => write!(formatter, "{} + {offset}", base.atom()),
        }
    }
}
