//! Where the nodes of a term are written.

use super::Term;
use crate::Span;

/// A term with the place of each of its nodes.
#[derive(Clone, Debug)]
pub struct Located {
    /// The term. An unbound name is an index past the end of the context.
    pub term: Term,
    /// Its text, or that of its pattern if it is the body of an equation.
    pub span: Span,
    /// Children before their parent.
    pub(crate) spans: Box<[Span]>,
}

impl Located {
    /// The text of the subterm at this position.
    pub fn locate(&self, position: usize) -> Span {
        let path = self.term.path(position);
        let index = position + path[path.len() - 1].size() - path.len();
        self.spans.get(index).copied().unwrap_or(self.span)
    }
}
