//! What a case has that a checker may lack, or have a known bug in.

use lemmafuzz_syntax::feature::{
    Binders, CASE, CONTEXT, DATA, LET, LETREC, REDEX, Rename, SHADOWING,
};
use lemmafuzz_syntax::lang::{Case, Declaration, System, Term};

/// There is an operator on integers.
const ARITHMETIC: &str = "arithmetic";

pub(super) const ALL: &[&str] = &[SHADOWING, LET, LETREC, REDEX, CONTEXT, DATA, CASE, ARITHMETIC];

/// A `def` counts as a `let`.
pub(super) fn uses(case: &Case, feature: &str) -> bool {
    match feature {
        SHADOWING => Folded(case.fold()).has_shadowing(),
        CONTEXT => case.context.iter().any(|it| matches!(it, Declaration::Assume(..))),
        _ => case.fold().contains(&|term| match term {
            Term::Let(node) => feature == LET || (feature == LETREC && node.is_recursive()),
            Term::App(node) => feature == REDEX && matches!(node.function, Term::Lam(_)),
            Term::Data(_) => feature == DATA,
            Term::Case(_) => feature == CASE,
            Term::Operator(_) => feature == ARITHMETIC,
            _ => false,
        }),
    }
}

/// The case without shadowing, if that is among the features.
pub(super) fn without(system: &System, case: Case, features: &[&str]) -> Case {
    if !features.contains(&SHADOWING) {
        return case;
    }
    let renamed = Folded(case.fold()).unshadowed(|it| system.pure().sort(it.as_str()).is_some());
    Case::unfold(&renamed.0).unwrap_or(case)
}

/// A case as one term.
struct Folded(Term);

impl Binders for Folded {
    fn renamed(&self, rename: &mut Rename<'_>) -> Self {
        Self(renamed(&self.0, rename))
    }
}

fn renamed(term: &Term, rename: &mut Rename<'_>) -> Term {
    let relabelled = match term {
        Term::Lam(it) => Term::lam(rename(&it.name), it.domain.clone(), it.body.clone()),
        Term::Pi(it) => Term::pi(rename(&it.name), it.domain.clone(), it.body.clone()),
        Term::Let(it) => {
            Term::let_in(rename(&it.name), it.ty.clone(), it.value.clone(), it.body.clone())
        }
        Term::Data(it) => {
            let mut signature = it.signature.clone();
            signature.name = rename(&signature.name);
            signature.constructors.iter_mut().for_each(|it| it.name = rename(&it.name));
            Term::data(signature, it.body.clone())
        }
        Term::Case(it) => {
            let mut alternatives = it.alternatives.clone();
            let names = alternatives.iter_mut().flat_map(|it| &mut it.names);
            names.for_each(|name| *name = rename(name));
            Term::case(it.scrutinee.clone(), alternatives)
        }
        other => other.clone(),
    };
    relabelled.map(|_, child, _| renamed(child, rename))
}
