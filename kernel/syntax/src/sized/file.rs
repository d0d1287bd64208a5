//! A parsed file: its datatypes and a list of claims.

use super::{Case, Located, Scope, Type};
use crate::Name;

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
pub type Claim = crate::Claim<ClaimKind>;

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
