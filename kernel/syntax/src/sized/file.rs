//! A parsed file: its datatypes and a list of claims.

use super::{Case, Scope, Term, Type};
use crate::{Name, Span};

/// A parsed file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    /// The system, and every datatype of the file, with an empty context.
    pub scope: Scope,
    /// The claims, in order.
    pub claims: Vec<Claim>,
}

/// One statement of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// What it says.
    pub kind: ClaimKind,
    /// All its text.
    pub span: Span,
}

/// What a claim says.
#[derive(Clone, Debug)]
pub enum ClaimKind {
    /// The datatype with this index is valid, or, with `false`, is not.
    Data(usize, bool),
    /// `assume name : type`
    Assume(Name, Type),
    /// `def name : type = term`
    Define(Name, Located, Option<Type>),
    /// The judgment is derivable, or, with `false`, is not.
    Judge(Located, Option<Type>, bool),
}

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

impl File {
    /// The case, if the file is some datatypes and assumptions, and then one `check` or `reject`.
    pub fn to_case(&self) -> Option<Case> {
        let ((last, before), mut scope) = (self.claims.split_last()?, self.scope.clone());
        for claim in before {
            match &claim.kind {
                ClaimKind::Data(..) => {}
                ClaimKind::Assume(name, ty) => scope.assume(name.clone(), ty.clone()),
                _ => return None,
            }
        }
        let ClaimKind::Judge(subject, ty, _) = &last.kind else { return None };
        Some(Case { scope, term: subject.term.clone(), ty: ty.clone() })
    }
}
