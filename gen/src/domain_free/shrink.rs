//! Simpler variants of a case. They need not be well typed: the property decides whether its premise still holds.

use super::positions::{is_decidable, moved, nodes, replace, rewrite};
use super::{fuel_for, paradox};
use lemmafuzz_reference::domain_free::{Kernel, normalize, shift, substitute};
use lemmafuzz_syntax::domain_free::{Case, Context, Declaration, Form, Term};
use lemmafuzz_syntax::{Fuel, Name};

/// How many of the nearest variables may replace a subterm.
const REACH: u32 = 8;

/// Each variant is a copy of the case, so the number of places that are changed is this divided by its size.
const EFFORT: usize = 40_000;

/// β-normal variants of the case, the most promising first.
pub fn smaller(case: &Case) -> Vec<Case> {
    let kept = paradox::prefix(case);
    let (all, places) = (nodes(case), (EFFORT / case.size()).max(8));
    let levels = (kept..case.context.len()).rev().step_by(1 + case.context.len() / places);
    let mut found = vec![without_unused(case)];
    found.extend(levels.clone().map(|level| without_unused(&declaration_as_claim(case, level))));
    found.extend(subclaims(case).iter().map(without_unused));
    // Each test of a case that diverges burns all its fuel, so such a case gets only these coarse steps.
    if kept > 0 {
        let emptied = levels.filter_map(|level| substituted(case, level, &Term::sort()));
        found.extend(emptied.chain([case.with(Term::sort(), None)]));
        found.retain(|variant| variant.size() < case.size() && is_decidable(variant));
        return found;
    }
    for level in levels {
        let mut opaque = case.clone();
        let value = opaque.context[level].value.take();
        found.extend(value.is_some().then_some(opaque));
        let values = value.into_iter().chain(atoms(level as u32));
        found.extend(values.filter_map(|value| substituted(case, level, &value)));
        found.extend(without_parameter(case, level));
    }
    let mut largest = Vec::from_iter(0..all.len());
    largest.sort_by_key(|&number| std::cmp::Reverse(all[number].0.size()));
    largest.truncate(places);
    largest.sort_unstable();
    for (number, (term, depth)) in largest.into_iter().map(|number| (number, all[number])) {
        let inside = all[number + 1..number + term.size()].iter().take(12);
        let inside = inside.filter_map(|(inner, from)| moved(inner, *from, depth));
        let is_copy = |other: &Term, at: u32| {
            other.size() == term.size() && moved(term, depth, at).is_some_and(|it| it == *other)
        };
        let copies = all.iter().enumerate().filter(|(_, (other, at))| is_copy(other, *at));
        let copies: Vec<usize> = copies.map(|(number, _)| number).take(2).collect();
        for new in inside.chain(atoms(depth)).filter(|new| new != term) {
            // All copies at once, so that types which have to agree still do.
            if copies.len() == 2 && copies[0] == number {
                let copy = |_, old: &Term, at| is_copy(old, at).then(|| moved(&new, depth, at))?;
                found.push(rewrite(case, copy));
            }
            found.push(replace(case, number, &new));
        }
    }
    found.retain(|variant| variant != case && is_decidable(variant));
    found
}

fn atoms(depth: u32) -> impl Iterator<Item = Term> {
    std::iter::once(Term::sort()).chain((0..depth.min(REACH)).map(Term::var))
}

fn beta_normal(term: &Term) -> Option<Term> {
    normalize(&Context::default(), term, &mut Fuel::new(2_000 + 10 * term.size() as u64)).ok()
}

/// The case without the declaration at `level`, with `value` in place of its variable.
fn substituted(case: &Case, level: usize, value: &Term) -> Option<Case> {
    let mut complete = true;
    let mut result = case.map(|part, depth| {
        let Some(index) = depth.checked_sub(level as u32 + 1) else { return part.clone() };
        let new = substitute(part, index, value, &mut fuel_for(part.size())).ok();
        let new = new.and_then(|new| if new.is_normal() { Some(new) } else { beta_normal(&new) });
        complete &= new.is_some();
        new.unwrap_or_else(Term::sort)
    });
    result.context.remove(level);
    complete.then_some(result)
}

/// The case without the declarations that its claim does not depend on.
pub fn without_unused(case: &Case) -> Case {
    let mut is_used = vec![false; case.context.len()];
    for (part, depth) in Vec::from_iter(case.parts()).into_iter().rev() {
        // The claim is the only part whose depth is that of no declaration.
        if is_used.get(depth as usize) == Some(&false) {
            continue;
        }
        for (term, binders) in part.subterms() {
            if let Form::Var(index) = *term.form()
                && index >= binders
                && let Some(level) = (depth + binders).checked_sub(index + 1)
            {
                is_used[level as usize] = true;
            }
        }
    }
    let mut removed = vec![0];
    is_used.iter().for_each(|&it| removed.push(removed[removed.len() - 1] + u32::from(!it)));
    let mut case = case.map(|part, depth| renumbered(part, 0, &removed[..=depth as usize]));
    let mut is_used = is_used.into_iter();
    case.context.retain(|_| is_used.next() == Some(true));
    case
}

/// `removed` says, for each level up to the term's own, how many declarations before it are gone.
fn renumbered(term: &Term, binders: u32, removed: &[u32]) -> Term {
    match *term.form() {
        _ if term.loose() <= binders => term.clone(),
        Form::Var(index) => {
            let depth = removed.len() - 1;
            let next = depth.saturating_sub((index - binders) as usize);
            Term::var(index - (removed[depth] - removed[next]))
        }
        _ => term.map(|child, more| renumbered(child, binders + more, removed)),
    }
}

/// A declaration of a function that ignores its first argument, as one of the function's result.
fn without_parameter(case: &Case, level: usize) -> Option<Case> {
    let entry = &case.context[level];
    let Form::Pi(_, _, result) = entry.ty.form() else { return None };
    let value = match entry.value.as_ref().map(Term::form) {
        Some(Form::Lam(_, body)) => Some(moved(body, 1, 0)?),
        Some(_) => return None,
        None => None,
    };
    let shorter = Declaration { name: entry.name.clone(), ty: moved(result, 1, 0)?, value };
    let mut longer = case.map(|part, depth| match depth.checked_sub(level as u32) {
        Some(cutoff) => shift(part, 1, cutoff),
        None => part.clone(),
    });
    longer.context.insert(level, shorter);
    substituted(&longer, level + 1, &Term::lam("_", Term::var(1)))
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
    fn name(letters: &str, number: usize) -> Name {
        let name = Name::from(&letters[number % letters.len()..][..1]);
        if number < letters.len() { name } else { name.numbered(number / letters.len()) }
    }
    fn rename(term: &Term, depth: usize) -> Term {
        let term = term.map(|child, binders| rename(child, depth + binders as usize));
        match term.form().clone() {
            Form::Pi(_, domain, body) if !body.mentions(0) => Term::pi("_", domain, body),
            Form::Pi(_, domain, body) => Term::pi(name("xyzuvw", depth), domain, body),
            Form::Lam(_, body) => Term::lam(name("xyzuvw", depth), body),
            _ => term,
        }
    }
    let mut tidy = case.map(|part, _| rename(part, 0));
    let (kept, rest) = tidy.context.split_at_mut(paradox::prefix(case));
    kept.clone_from_slice(&case.context[..kept.len()]);
    rest.iter_mut().zip(0..).for_each(|(entry, at)| entry.name = name("abcdefgh", at));
    tidy
}
