//! What a case has that a checker may lack, or have a known bug in.

use crate::shape::{self, Shape, Shaped, difference};
use lemmafuzz_syntax::domain_free::{Case, Form, Problem, Term, TypeError};
use lemmafuzz_syntax::feature::{Binders, CONTEXT, LET, Rename, SHADOWING};

pub(super) const ALL: &[&str] = &[SHADOWING, LET, CONTEXT];

/// A `def` counts as a `let`.
pub(super) fn uses(case: &Case, feature: &str) -> bool {
    match feature {
        SHADOWING => Named(case.clone()).has_shadowing(),
        LET => case.context.iter().any(|entry| entry.value.is_some()),
        CONTEXT => case.context.iter().any(|entry| entry.value.is_none()),
        _ => false,
    }
}

/// The case without those of the features that abstracting or renaming removes.
pub(super) fn without(mut case: Case, features: &[&str]) -> Case {
    while features.contains(&CONTEXT)
        && let Some(ty) = case.ty.clone()
        && let Some(last) = case.context.pop_if(|entry| entry.value.is_none())
    {
        case.term = Term::lam(last.name.clone(), case.term);
        case.ty = Some(Term::pi(last.name, last.ty, ty));
    }
    with_allowed_names(case, features)
}

/// The case without shadowing, if that is among the features.
pub(super) fn with_allowed_names(case: Case, features: &[&str]) -> Case {
    if features.contains(&SHADOWING) { Named(case).unshadowed(|_| false).0 } else { case }
}

struct Named(Case);

impl Binders for Named {
    fn renamed(&self, rename: &mut Rename<'_>) -> Self {
        let mut case = self.0.clone();
        case.context.iter_mut().for_each(|entry| entry.name = rename(&entry.name));
        Self(case.map(|part, _| renamed(part, rename)))
    }
}

fn renamed(term: &Term, rename: &mut Rename<'_>) -> Term {
    let relabelled = match term.form() {
        Form::Lam(name, body) => Term::lam(rename(name), body.clone()),
        Form::Pi(name, domain, body) => Term::pi(rename(name), domain.clone(), body.clone()),
        _ => term.clone(),
    };
    relabelled.map(|child, _| renamed(child, rename))
}

impl Shaped for Term {
    fn shape(&self) -> Shape<'_, Self> {
        match self.form() {
            Form::Var(index) => Shape::Variable(*index),
            Form::App(function, argument) => Shape::Application(function, argument),
            Form::Lam(_, body) => Shape::Lambda(None, body),
            Form::Pi(_, domain, body) => Shape::Product(domain, body),
            Form::Type => Shape::Other(None),
        }
    }

    fn parts(&self) -> impl Iterator<Item = &Self> {
        self.children().map(|(child, _)| child)
    }

    fn is_dependent(&self) -> bool {
        self.mentions(0)
    }
}

pub(super) fn constructs(case: &Case) -> Vec<String> {
    let values = case.context.iter().filter_map(|entry| entry.value.as_ref());
    let types = case.context.iter().map(|entry| &entry.ty).chain(&case.ty);
    let mut constructs = shape::constructs(values.chain([&case.term]), types);
    constructs.extend(uses(case, LET).then(|| LET.to_owned()));
    constructs
}

/// The reference's reason to reject, with the place at which two types differ as they are written.
pub(super) fn reason(error: &TypeError) -> String {
    match &error.problem {
        Problem::Mismatch(Some(expected), Some(found)) => {
            format!("{}{}", error.message(), difference(expected, found))
        }
        _ => error.message(),
    }
}
