//! Small sets of datatypes, or of the types of a function.

/// The most datatypes in a signature, and the most types of one function.
pub const MAX_OVERLOADS: usize = 128;

/// A set of numbers below [`MAX_OVERLOADS`], which iterates from the least.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set(pub u128);

impl Set {
    /// The set with one member.
    pub fn of(member: usize) -> Set {
        Set(1 << member)
    }

    /// Whether the number is a member.
    #[inline]
    pub fn has(self, member: usize) -> bool {
        self.0 >> member & 1 == 1
    }
}

impl IntoIterator for Set {
    type Item = usize;
    type IntoIter = Members;

    #[inline]
    fn into_iter(self) -> Members {
        Members(self.0)
    }
}

/// The members of a set.
pub struct Members(u128);

impl Iterator for Members {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let least = self.0.trailing_zeros() as usize;
        self.0 &= self.0.checked_sub(1)?;
        Some(least)
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Set {
        Set(members.into_iter().fold(0, |bits, member| bits | 1 << member))
    }
}
