//! What a case has that a checker may lack, or have a known bug in.

use super::{Case, Declaration, Sort, System, Term};
use crate::Name;
use crate::feature::{Binders, CONTEXT, LET, REDEX, Rename, SHADOWING};

/// A `let` has no annotation.
pub const UNANNOTATED_LET: &str = "unannotated-let";

/// A name is not made of letters alone: `_`, or one like the fresh names of a kernel, such as `x'` and `x0`.
pub const UNUSUAL_NAMES: &str = "unusual-names";

/// A sort that has no type is written, such as `□`.
pub const TOP_SORT: &str = "top-sort";

/// All the features.
pub const ALL: &[&str] =
    &[SHADOWING, UNUSUAL_NAMES, LET, UNANNOTATED_LET, REDEX, CONTEXT, TOP_SORT];

/// Whether a name is no instance of [`UNUSUAL_NAMES`].
pub fn is_usual(name: &Name) -> bool {
    name.as_str().bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// Whether this node itself is an instance of the feature.
pub fn is_instance(system: &System, term: &Term, feature: &str) -> bool {
    match term {
        // Every bidirectional checker has `(M : A)`.
        Term::Let(_) if system.is_bidirectional() && term.as_annotation().is_some() => false,
        Term::Let(node) => {
            feature == LET || (feature == UNANNOTATED_LET && node.annotation.is_none())
        }
        Term::App(_) => feature == REDEX && term.is_redex(),
        Term::Sort(Sort::ERASED) => false,
        Term::Sort(sort) => feature == TOP_SORT && system.types_of(*sort).is_empty(),
        _ => false,
    }
}

/// Whether the case has the feature.
pub fn uses(system: &System, case: &Case, feature: &str) -> bool {
    match feature {
        SHADOWING => case.has_shadowing(),
        UNUSUAL_NAMES => !case.names().iter().all(is_usual),
        CONTEXT => !case.context.is_empty(),
        LET if !system.is_bidirectional() => case.has_let(),
        _ => case.parts().any(|(part, _)| part.contains(&|it| is_instance(system, it, feature))),
    }
}

impl Binders for Case {
    fn renamed(&self, rename: &mut Rename<'_>) -> Self {
        let declare = |entry: &Declaration| Declaration {
            name: rename(&entry.name),
            ty: renamed(&entry.ty, rename),
        };
        let context = self.context.iter().map(declare).collect();
        let term = renamed(&self.term, rename);
        Case { context, term, ty: self.ty.as_ref().map(|ty| renamed(ty, rename)) }
    }
}

fn renamed(term: &Term, rename: &mut Rename<'_>) -> Term {
    // `(M : A)` is written with no name.
    let name = term.bound_name().filter(|_| term.as_annotation().is_none());
    let name = name.map(&mut *rename);
    match (term.map(|child, _| renamed(child, rename)), name) {
        (Term::Lam(ref it), Some(name)) => Term::lam(name, it.domain.clone(), it.body.clone()),
        (Term::Pi(ref it), Some(name)) => Term::pi(name, it.domain.clone(), it.body.clone()),
        (Term::Let(ref it), Some(name)) => {
            Term::let_in(name, it.annotation.clone(), it.value.clone(), it.body.clone())
        }
        (other, _) => other,
    }
}
