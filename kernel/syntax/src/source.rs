//! Places in a source file, and the errors and limits of every parser.

use std::ops::Range;

/// The largest source text that a parser reads.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// The deepest nesting of binders, parentheses and applications that a parser reads.
pub const MAX_NESTING: usize = 200_000;

/// Refuses a text that is past [`MAX_FILE_BYTES`].
pub(crate) fn within_limit(source: &str) -> Result<&str, SyntaxError> {
    if source.len() > MAX_FILE_BYTES {
        let message = format!("the text is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20);
        return Err(SyntaxError { message, span: Span::default() });
    }
    Ok(source)
}

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// Precondition: the range lies within [`MAX_FILE_BYTES`].
    pub(crate) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of the other.
    pub(crate) fn to(self, other: Span) -> Self {
        Self { start: self.start, end: other.end }
    }

    /// The bytes, for slicing the source text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Text that is not in the grammar, or is past a limit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct SyntaxError {
    /// What is wrong.
    pub message: String,
    /// Where it is.
    pub span: Span,
}
