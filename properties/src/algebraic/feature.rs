//! The features of the terms that `sized` and `subtyping` share.

use lemmafuzz_syntax::algebraic::{Datatype, Kind, Term};
use lemmafuzz_syntax::feature::{CASE, LETREC, REDEX, Rename};

/// A `letrec` is written with its type.
pub(crate) const ANNOTATION: &str = "annotation";

/// A datatype has a parameter.
pub(crate) const PARAMETER: &str = "parameter";

/// A `letrec` defines several functions.
pub(crate) const MUTUAL: &str = "mutual-recursion";

/// Whether one of the datatypes or the terms has the feature.
pub(crate) fn uses<'a>(
    datatypes: &[Datatype],
    terms: impl IntoIterator<Item = &'a Term>,
    feature: &str,
) -> bool {
    if feature == PARAMETER {
        return datatypes.iter().any(|datatype| !datatype.parameters.is_empty());
    }
    terms.into_iter().flat_map(Term::subterms).any(|(term, _)| match (term.kind(), feature) {
        (Kind::App(function, _), REDEX) => matches!(function.kind(), Kind::Lam(..)),
        (Kind::Case(..), CASE) | (Kind::Rec(..), LETREC) => true,
        (Kind::Rec(_, bindings), ANNOTATION) => bindings.iter().any(|it| it.annotation.is_some()),
        (Kind::Rec(_, bindings), MUTUAL) => bindings.len() > 1,
        _ => false,
    })
}

/// The term with the name of each binder changed.
pub(crate) fn renamed(term: &Term, rename: &mut Rename<'_>) -> Term {
    let mut kind = term.kind().clone();
    match &mut kind {
        Kind::Lam(name, _) => *name = rename(name),
        Kind::Rec(_, bindings) => bindings.iter_mut().for_each(|it| it.name = rename(&it.name)),
        _ => {}
    }
    Term::from(kind).map(|child, _| renamed(child, rename))
}
