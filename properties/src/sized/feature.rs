//! What a case has that a checker may lack, or have a known bug in.

use crate::algebraic::feature::{self, ANNOTATION, PARAMETER, renamed};
use lemmafuzz_syntax::feature::{Binders, CASE, CONTEXT, LETREC, REDEX, Rename, SHADOWING};
use lemmafuzz_syntax::sized::{Case, Scope};

pub(super) const ALL: &[&str] = &[SHADOWING, LETREC, ANNOTATION, REDEX, CONTEXT, CASE, PARAMETER];

pub(super) fn uses(case: &Case, feature: &str) -> bool {
    match feature {
        SHADOWING => Named(case.clone()).has_shadowing(),
        CONTEXT => !case.scope.declarations().is_empty(),
        _ => feature::uses(case.scope.signature.datatypes(), [&case.term], feature),
    }
}

/// The case without those of the features that erasing or renaming removes.
pub(super) fn without(mut case: Case, features: &[&str]) -> Case {
    if features.contains(&ANNOTATION) {
        case.term = case.term.erased();
    }
    if !features.contains(&SHADOWING) {
        return case;
    }
    let signature = case.scope.signature.clone();
    Named(case).unshadowed(|name| signature.variant(name).is_some()).0
}

struct Named(Case);

impl Binders for Named {
    fn renamed(&self, rename: &mut Rename<'_>) -> Self {
        let Case { scope: old, term, ty } = &self.0;
        let mut scope = Scope::new(old.system, old.signature.clone());
        old.declarations().iter().for_each(|it| scope.assume(rename(&it.name), it.ty.clone()));
        Self(Case { scope, term: renamed(term, rename), ty: ty.clone() })
    }
}
