//! The terms of a bidirectional checker: a λ with no domain, and the annotation `(M : A)`.
//!
//! Both are spelt with the forms that [`Term`] has. The domain is a placeholder, and an annotation is the `let` that it
//! abbreviates. So substitution and reduction need no further cases, and conversion ignores the missing domains.

use super::{Binder, Case, Declaration, MAX_SORTS, Sort, Term};
use crate::Name;

impl Sort {
    /// What stands for the domain of a λ that has none. It is a sort of no system, and has no type.
    #[doc(hidden)]
    pub const ERASED: Sort = Sort(MAX_SORTS as u32);
}

impl Binder {
    /// The domain, unless this is a λ for a bidirectional kernel, which has none.
    #[inline]
    pub fn given_domain(&self) -> Option<&Term> {
        Some(&self.domain).filter(|domain| !matches!(domain, Term::Sort(Sort::ERASED)))
    }
}

impl Term {
    /// `λname → body`, with no domain.
    pub fn bare_lam(name: impl Into<Name>, body: Term) -> Term {
        Term::lam(name, Term::Sort(Sort::ERASED), body)
    }

    /// `(term : ty)`, which is `let _ : ty = term in _`.
    pub fn annotation(term: Term, ty: Term) -> Term {
        Term::let_in(Name::ANONYMOUS, Some(ty), term, Term::Var(0))
    }

    /// The term and the type of an [`annotation`](Self::annotation).
    #[inline]
    pub fn as_annotation(&self) -> Option<(&Term, &Term)> {
        match self {
            Term::Let(node) if node.name.is_anonymous() && matches!(node.body, Term::Var(0)) => {
                Some((&node.value, node.annotation.as_ref()?))
            }
            _ => None,
        }
    }

    /// The term without the domain of any λ.
    #[doc(hidden)]
    #[must_use]
    pub fn erased(&self) -> Term {
        match self {
            Term::Lam(node) => {
                Term::bare_lam(node.name.clone(), self.descend(|| node.body.erased()))
            }
            _ => self.map(|child, _| child.erased()),
        }
    }
}

impl Case {
    /// The case without the domain of any λ.
    #[doc(hidden)]
    #[must_use]
    pub fn erased(&self) -> Case {
        let erased = |it: &Declaration| Declaration { name: it.name.clone(), ty: it.ty.erased() };
        Case {
            context: self.context.iter().map(erased).collect(),
            term: self.term.erased(),
            ty: self.ty.as_ref().map(Term::erased),
        }
    }
}
