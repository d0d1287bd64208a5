//! The metatheory of the declarative rules.

use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::lang::{Classifier, enter, expose, head, head_step, observe};
use lemmafuzz_syntax::lang::{Case, Context, Derivation, Judgment, Role, Rule, Sort, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel, deep};
use rustc_hash::FxHashSet;

/// The sort of the type that a derivation gives, unless that type is a top sort.
pub(super) fn sort_of_type(trial: &mut Trial<'_>, ty: &Term) -> Result<Option<Sort>, Stop> {
    if let Term::Sort(sort) = ty {
        return Ok(trial.system.above(Some(*sort)));
    }
    let answer = trial.judge(ty, None);
    let derivation = trial.required(answer, || format!("{} has no type", trial.show(ty)))?;
    let kind = &derivation.conclusion().ty;
    match expose(&trial.context, kind, &mut { trial.fuel })? {
        Term::Sort(sort) => Ok(Some(sort)),
        _ => Err(Stop::wrong(format!("{} has the type {}", trial.show(ty), trial.show(kind)))),
    }
}

pub(super) fn correctness_of_types(trial: &mut Trial<'_>) -> Outcome {
    let derivation = trial.typed()?;
    sort_of_type(trial, &derivation.conclusion().ty).map(|_| ())
}

/// Tests the root, and those steps of the derivation that show both a type and its sort.
pub(super) fn classification(trial: &mut Trial<'_>) -> Outcome {
    let derivation = trial.typed()?;
    let element = sort_of_type(trial, &derivation.conclusion().ty)?;
    classified(trial, derivation.conclusion(), element)?;
    let sort = |step: &Derivation| match step.premises().last()?.conclusion().ty {
        Term::Sort(sort) => Some(sort),
        _ => None,
    };
    let steps =
        derivation.steps().filter(|it| matches!(it.rule(), Rule::Abs | Rule::Conv | Rule::Case));
    steps.take(12).try_for_each(|step| classified(trial, step.conclusion(), sort(step)))
}

fn classified(trial: &Trial<'_>, judgment: &Judgment, element: Option<Sort>) -> Outcome {
    let mut classifier = Classifier::new(trial.system);
    Vec::from_iter(judgment.context.entries()).iter().rev().for_each(|it| classifier.push(&it.ty));
    let found = classifier.classify(&judgment.term);
    let name = |sort: Option<Sort>| sort.map_or("↑", |it| trial.system.pure().sort_name(it));
    let wrong = |map: &str, found, expected| {
        let judgment = judgment.show(trial.system);
        format!("{map} gives {} and not {} in {judgment}", name(found), name(expected))
    };
    ensure(element.is_none() || found.element == element, || {
        wrong("elmt", found.element, element)
    })?;
    let Term::Sort(sort) = judgment.ty else { return Ok(()) };
    ensure(found.sort == Some(sort), || wrong("sort", found.sort, Some(sort)))
}

/// Runs a test on each subterm, in its context.
pub(super) fn everywhere(
    context: &Context,
    term: &Term,
    test: &mut impl FnMut(&Context, &Term) -> Outcome,
) -> Outcome {
    test(context, term)?;
    term.children().enumerate().try_for_each(|(number, (child, _))| {
        term.descend(|| everywhere(&enter(context, term, number), child, test))
    })
}

fn role<'a>(context: &'a Context, term: &Term) -> Option<&'a Role> {
    let Term::Var(index) = term else { return None };
    context.get(*index).map(|entry| &entry.role)
}

#[expect(clippy::mutable_key_type, reason = "what a term caches changes neither its hash nor `==`")]
fn is_exhaustive(context: &Context, term: &Term) -> bool {
    let Term::Case(node) = term else { return true };
    let heads: FxHashSet<&Term> = node.alternatives.iter().map(|it| &it.constructor).collect();
    heads.iter().all(|constructor| match (constructor, role(context, constructor)) {
        (Term::Var(index), Some(Role::Constructor(distance))) => {
            role(context, &Term::Var(index + distance)) == Some(&Role::Type(heads.len() as u32))
        }
        _ => false,
    })
}

/// Whether the term is no value, cannot step, and does not wait for a variable.
fn is_stuck(context: &Context, term: &Term, fuel: &mut Fuel) -> Result<bool, OutOfFuel> {
    let Some(heart) = std::iter::successors(head(term), |inner| head(inner)).last() else {
        return Ok(false);
    };
    let is_value = match term.spine() {
        (Term::Operator(_), operands) => operands.len() < 2,
        (head, _) => matches!(role(context, head), Some(Role::Type(_) | Role::Constructor(_))),
    };
    let waits = matches!(heart, Term::Elided) || role(context, heart) == Some(&Role::Assumed);
    Ok(!is_value && !waits && head_step(context, term, fuel)?.is_none())
}

/// No subterm is stuck, in the term or in its normal form. What is stuck stays so, and would show there.
pub(super) fn progress(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    if !trial.harness.ignore_hypotheses {
        let test = &mut |context: &Context, term: &Term| premise(is_exhaustive(context, term));
        everywhere(&Context::default(), &trial.case.fold(), test)?;
    }
    let test = &mut |context: &Context, term: &Term| {
        ensure(!is_stuck(context, term, &mut { trial.fuel })?, || {
            format!("{} is no value, and cannot step", trial.show_in(context, term))
        })
    };
    everywhere(&trial.context, &trial.case.term, test)?;
    everywhere(&trial.context, &trial.observation()?.0, test)
}

pub(super) fn confluence(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    let (reducts, depth) = (trial.reducts(&trial.case.term)?, trial.depth());
    premise(!reducts.is_empty())?;
    let (expected, _) = trial.observation()?;
    reducts.iter().try_for_each(|reduct| {
        let found = observe(&trial.context, reduct, depth, &mut { trial.fuel })?;
        ensure(found == expected, || {
            let [reduct, found, expected] = [reduct, &found, &expected].map(|it| trial.show(it));
            format!("the term leads to {expected}, and its reduct {reduct} to {found}")
        })
    })
}

/// The term's type has a normal form, and so has the term if it is a type. Where something is recursive, the type of
/// each variable is tested too. Only a proof that there is no normal form fails.
pub(super) fn types_normalise(trial: &mut Trial<'_>) -> Outcome {
    let ty = trial.typed()?.conclusion().ty.clone();
    let test = |context: &Context, ty: &Term| {
        ensure(!cycle(context, ty, &mut FxHashSet::default(), &mut { trial.fuel })?, || {
            format!("the type {} has no normal form", trial.show_in(context, ty))
        })
    };
    let term = Some(&trial.case.term).filter(|_| matches!(ty, Term::Sort(_)));
    [&ty].into_iter().chain(term).try_for_each(|ty| test(&trial.context, ty))?;
    if !trial.has_recursion() {
        return Ok(());
    }
    let subject = Case { ty: None, ..trial.case.clone() };
    everywhere(&Context::default(), &subject.fold(), &mut |context, term| match term {
        Term::Lam(node) | Term::Pi(node) => test(context, &node.domain),
        Term::Let(node) => test(context, &node.ty),
        _ => Ok(()),
    })
}

/// Whether normal order comes back to a term that it is still working on, in the same context.
#[expect(clippy::mutable_key_type, reason = "what a term caches changes neither its hash nor `==`")]
fn cycle(
    context: &Context,
    term: &Term,
    pending: &mut FxHashSet<(u32, Term)>,
    fuel: &mut Fuel,
) -> Result<bool, OutOfFuel> {
    let (mut passed, mut next) = (Vec::new(), Some(term.clone()));
    let mut value = term.clone();
    while let Some(current) = next {
        fuel.spend(16)?;
        if !pending.insert((context.depth(), current.clone())) {
            return Ok(true);
        }
        passed.push((context.depth(), current.clone()));
        (next, value) = (head_step(context, &current, fuel)?, current);
    }
    // The signature of a `data` may be dropped later, so it proves nothing.
    let skipped = if let Term::Data(node) = &value { node.signature.width() as usize } else { 0 };
    for (number, (child, _)) in value.children().enumerate().skip(skipped) {
        if deep(|| cycle(&enter(context, &value, number), child, pending, fuel))? {
            return Ok(true);
        }
    }
    passed.iter().for_each(|done| _ = pending.remove(done));
    Ok(false)
}
