//! Simpler variants of a case. They need not be well typed: the property decides whether its premise still holds.

use super::edits::{Edits, beta_normal, normalised};
use super::{fuel_for, paradox};
use crate::lettered;
use crate::walk::{Telescope, Walk};
use lemmafuzz_reference::domain_free::{Kernel, normalize, shift};
use lemmafuzz_syntax::domain_free::{Case, Declaration, Form, Term};
use lemmafuzz_syntax::{Fuel, Name};

/// How many of the latest declarations are turned into claims, or lose their values.
const MOST_EDITED: usize = 40;

/// β-normal variants of the case.
pub fn smaller(case: &Case) -> Vec<Case> {
    let kept = paradox::prefix(case);
    let levels = (kept..case.context.len()).rev().take(MOST_EDITED);
    let mut found = vec![case.trimmed()];
    found.extend(levels.clone().map(|level| declaration_as_claim(case, level).trimmed()));
    found.extend(subclaims(case).iter().map(Case::trimmed));
    // Each test of a case that diverges burns all its fuel, so such a case gets only these coarse steps.
    if kept > 0 {
        found.extend(levels.map(|level| case.substituted(level, &Term::sort())));
        found.push(case.with(Term::sort(), None));
        return found
            .into_iter()
            .filter_map(normalised)
            .filter(|it| it.size() < case.size())
            .collect();
    }
    for level in levels {
        let mut opaque = case.clone();
        if let Some(value) = opaque.context[level].value.take() {
            found.extend([opaque, case.substituted(level, &value)]);
        }
    }
    found.extend(case.with_simpler_contexts(&[Term::sort()]));
    let found = found.into_iter().filter_map(normalised).chain(Walk::new(Edits(case)).smaller());
    found.filter(|variant| variant != case).collect()
}

/// The case without the declarations that its claim does not depend on.
pub fn without_unused(case: &Case) -> Case {
    case.trimmed()
}

/// The claim that the declaration at `level` makes, under those before it.
pub(super) fn declaration_as_claim(case: &Case, level: usize) -> Case {
    let Declaration { ty, value, .. } = case.context[level].clone();
    let context = case.context[..level].to_vec();
    match value {
        Some(term) => Case { context, term, ty: Some(ty) },
        None => Case { context, term: ty, ty: Some(Term::sort()) },
    }
}

/// The claims that this one rests on, and the same claim with its type left out or its parts replaced by assumptions.
fn subclaims(case: &Case) -> Vec<Case> {
    let under = |name: &Name, domain: &Term, term: &Term, ty: Term| {
        let mut inner = case.with(term.clone(), Some(ty));
        inner.context.push(Declaration::assumption(name.clone(), domain.clone()));
        inner
    };
    let mut found = vec![case.with(case.term.clone(), None)];
    found.extend(
        case.term.children().filter(|it| it.1 == 0).map(|it| case.with(it.0.clone(), None)),
    );
    found.extend(case.ty.iter().map(|ty| case.with(ty.clone(), None)));
    let Ok(reference) = Kernel::in_context(&case.context, fuel_for(case.size())) else {
        return found;
    };
    let normal = |term: &Term| normalize(reference.context(), term, &mut Fuel::new(5_000)).ok();
    let type_of = |term: &Term| beta_normal(&reference.judge(term, None).ok()?.typing()?.ty);
    let expected = case.ty.as_ref().and_then(normal);
    found.push(case.with(case.term.clone(), expected.clone()));
    found.extend(normal(&case.term).map(|term| case.with(term, case.ty.clone())));
    match (case.term.form(), [&case.ty, &expected].map(|ty| ty.as_ref().map(Term::form))) {
        (Form::Lam(name, body), [Some(Form::Pi(_, domain, result)), _])
        | (Form::Lam(name, body), [_, Some(Form::Pi(_, domain, result))]) => {
            found.push(under(name, domain, body, result.clone()));
        }
        (Form::Pi(name, domain, body), _) => {
            found.push(case.with(domain.clone(), Some(Term::sort())));
            found.push(under(name, domain, body, Term::sort()));
        }
        (Form::App(function, argument), _) => {
            let Some(ty) = type_of(function) else { return found };
            if let Some(Form::Pi(_, domain, _)) = normal(&ty).as_ref().map(Term::form) {
                found.push(case.with(argument.clone(), Some(domain.clone())));
            }
            if let Form::Pi(_, domain, _) = ty.form() {
                found.push(case.with(argument.clone(), Some(domain.clone())));
            }
            let call = Term::app(Term::var(0), shift(argument, 1, 0));
            let mut assumed = under(&"f".into(), &ty, &call, Term::sort());
            assumed.ty = case.ty.as_ref().map(|ty| shift(ty, 1, 0));
            found.push(assumed);
        }
        _ => {}
    }
    if let (Some(own), Some(ty)) = (type_of(&case.term), &case.ty) {
        found.push(under(&"x".into(), &own, &Term::var(0), shift(ty, 1, 0)));
    }
    found
}

/// The same case with a different name for each variable, and `_` in arrows.
pub fn tidy_names(case: &Case) -> Case {
    fn rename(term: &Term, depth: usize) -> Term {
        let term = term.map(|child, binders| rename(child, depth + binders as usize));
        match term.form().clone() {
            Form::Pi(_, domain, body) if !body.mentions(0) => Term::pi("_", domain, body),
            Form::Pi(_, domain, body) => Term::pi(lettered("xyzuvw", depth), domain, body),
            Form::Lam(_, body) => Term::lam(lettered("xyzuvw", depth), body),
            _ => term,
        }
    }
    let mut tidy = case.map(|part, _| rename(part, 0));
    let (kept, rest) = tidy.context.split_at_mut(paradox::prefix(case));
    kept.clone_from_slice(&case.context[..kept.len()]);
    rest.iter_mut().zip(0..).for_each(|(entry, at)| entry.name = lettered("abcdefgh", at));
    tidy
}
