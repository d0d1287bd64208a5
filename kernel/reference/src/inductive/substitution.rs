//! Opening and closing binders. Whatever is put for a variable has no loose variables, so no index is ever shifted.

use super::levels;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Kind, Level, Term};
use std::borrow::Borrow;

/// The term with these values for its loose variables. The last value is for index 0.
pub fn instantiate(term: &Term, values: &[impl Borrow<Term>]) -> Term {
    fn visit(term: &Term, values: &[impl Borrow<Term>], depth: u32) -> Term {
        match term.kind() {
            _ if term.loose() <= depth => term.clone(),
            Kind::Variable(index) => match values.iter().rev().nth((index - depth) as usize) {
                Some(value) => value.borrow().clone(),
                None => term.clone(),
            },
            _ => term.descend(|| term.map(|child, bound| visit(child, values, depth + bound))),
        }
    }
    if values.is_empty() { term.clone() } else { visit(term, values, 0) }
}

/// The term with loose variables for these locals: the inverse of [`instantiate`].
pub fn abstracted(term: &Term, locals: &[Term]) -> Term {
    fn visit(term: &Term, locals: &[Term], depth: u32) -> Term {
        match term.kind() {
            _ if !term.has_locals() => term.clone(),
            Kind::Local(..) => match locals.iter().rev().position(|local| local.is(term)) {
                Some(index) => Term::variable(depth + index as u32),
                None => term.clone(),
            },
            _ => term.descend(|| term.map(|child, bound| visit(child, locals, depth + bound))),
        }
    }
    if locals.is_empty() { term.clone() } else { visit(term, locals, 0) }
}

/// The body under a binder for each of the locals.
pub fn close(binder: Binder, locals: &[Term], body: &Term) -> Term {
    locals.iter().enumerate().rev().fold(abstracted(body, locals), |body, (position, local)| {
        match local.kind() {
            Kind::Local(name, ty) => Term::new(Kind::Binding(
                binder,
                name.clone(),
                abstracted(ty, &locals[..position]),
                body,
            )),
            _ => body,
        }
    })
}

/// The type of a local. Any other term is returned as it is.
pub fn local_type(local: &Term) -> &Term {
    match local.kind() {
        Kind::Local(_, ty) => ty,
        _ => local,
    }
}

/// The term with each outermost subterm replaced for which there is a replacement.
pub fn replace(term: &Term, replacement: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
    replacement(term)
        .unwrap_or_else(|| term.descend(|| term.map(|child, _| replace(child, replacement))))
}

/// The term with these levels for these level parameters.
pub fn instantiate_levels(term: &Term, names: &[Name], values: &[Level]) -> Term {
    let is_itself =
        |(name, level): (&Name, &Level)| matches!(level, Level::Parameter(own) if own == name);
    if names.iter().zip(values).all(is_itself) {
        return term.clone();
    }
    fn visit(term: &Term, instantiate: &impl Fn(&Level) -> Level) -> Term {
        match term.kind() {
            _ if !term.has_level_parameters() => term.clone(),
            Kind::Sort(level) => Term::sort(instantiate(level)),
            Kind::Constant(name, levels) => {
                Term::constant(name.clone(), levels.iter().map(instantiate))
            }
            _ => term.descend(|| term.map(|child, _| visit(child, instantiate))),
        }
    }
    visit(term, &|level| levels::instantiate(level, names, values))
}
