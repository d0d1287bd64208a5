//! What a case has that a checker may lack, or have a known bug in.

use crate::shape::{self, Shape, Shaped};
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

impl Shaped for Term {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Term::Var(index) => Shape::Variable(*index),
            Term::App(node) => Shape::Application(&node.function, &node.argument),
            Term::Lam(node) => Shape::Lambda(Some(&node.domain), &node.body),
            Term::Pi(node) => Shape::Product(&node.domain, &node.body),
            Term::Let(node) => Shape::Other(Some(if node.is_recursive() { LETREC } else { LET })),
            Term::Data(_) => Shape::Other(Some(DATA)),
            Term::Case(_) => Shape::Other(Some(CASE)),
            Term::Operator(_) => Shape::Other(Some(ARITHMETIC)),
            _ => Shape::Other(None),
        }
    }

    fn parts(&self) -> impl Iterator<Item = &Self> {
        self.children().map(|(child, _)| child)
    }

    fn is_dependent(&self) -> bool {
        self.mentions(0..1)
    }
}

/// A declaration counts as the binder that it stands for.
pub(super) fn constructs(case: &Case) -> Vec<String> {
    let (mut terms, mut types) = (vec![case.term.clone()], Vec::from_iter(&case.ty));
    for declaration in &case.context {
        match declaration {
            Declaration::Assume(_, ty) => types.push(ty),
            _ => terms.push(declaration.around(Term::Int)),
        }
    }
    shape::constructs(&terms, types)
}
