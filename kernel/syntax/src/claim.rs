//! What a file is a list of.

use crate::Span;

/// One statement of a file, in a calculus that keeps its terms in the `Kind`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim<Kind> {
    /// What it says.
    pub kind: Kind,
    /// All its text, which is none if it is implied.
    pub span: Span,
}
