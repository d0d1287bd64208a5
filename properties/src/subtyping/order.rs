//! Subtyping, as the kernel under test decides it.

use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::subtyping::mutate;
use lemmafuzz_reference::subtyping::signature::is_subtype;
use lemmafuzz_syntax::algebraic::{Form, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Signature};
use rustc_hash::FxHashSet;

/// Whether the kernel accepts `x : σ ⊢ x : τ`.
fn is_below(trial: &Trial<'_>, lower: &Type, upper: &Type) -> Result<bool, Stop> {
    let scope = trial.scope.with_context(vec![("x".into(), lower.clone())]);
    trial.accepts(Case { scope, term: Term::var(0), ty: Some(upper.clone()) })
}

/// A small type of the case.
fn some_type(trial: &Trial<'_>, choices: &mut Choices<'_>) -> Result<Type, Stop> {
    let types = trial.scope.context.iter().map(|it| &it.1).chain(&trial.case.ty);
    let types = types.chain(trial.scope.environment.functions().iter().flat_map(|it| &it.types));
    choices
        .pick(&Vec::from_iter(types.filter(|it| it.size() < 8)))
        .map(|&it| it.clone())
        .ok_or(Stop::Vacuous)
}

pub(super) fn preorder(trial: &mut Trial<'_>) -> Outcome {
    let (choices, signature) = (&mut trial.choices(), &trial.scope.signature);
    let middle = some_type(trial, choices)?;
    ensure(is_below(trial, &middle, &middle)?, || format!("`{middle}` is no subtype of itself."))?;
    let others = [(); 5].map(|()| mutate::datatype(choices, signature, &middle));
    let lower = others.iter().find(|it| is_subtype(signature, it, &middle)).unwrap_or(&middle);
    let upper = others.iter().rfind(|it| is_subtype(signature, &middle, it)).unwrap_or(&middle);
    premise(
        lower != upper && is_below(trial, lower, &middle)? && is_below(trial, &middle, upper)?,
    )?;
    ensure(is_below(trial, lower, upper)?, || {
        format!("`{lower}` ≤ `{middle}` ≤ `{upper}`, but the first is no subtype of the last.")
    })
}

/// Every supertype, by (trans) over steps that each use one declared pair under (func) and (data).
fn supertypes(signature: &Signature, ty: &Type) -> FxHashSet<Type> {
    let (mut found, mut pending) = (FxHashSet::from_iter([ty.clone()]), vec![ty.clone()]);
    let name = |index: usize| &signature.datatypes()[index].name;
    while let Some(ty) = pending.pop() {
        for (place, &(lower, upper)) in
            (0..ty.size()).flat_map(|it| signature.axioms().iter().map(move |pair| (it, pair)))
        {
            let mut places = 0..;
            let next = ty.rebuild(&mut |form, positive| {
                let (from, to) = if positive { (lower, upper) } else { (upper, lower) };
                match (places.next() == Some(place), form) {
                    (true, Form::Data(old, stage, parts)) if old == *name(from) => {
                        Type::data(name(to), stage, parts)
                    }
                    (_, form) => form.into(),
                }
            });
            pending.extend(found.insert(next.clone()).then_some(next));
        }
    }
    found
}

pub(super) fn algorithm(trial: &mut Trial<'_>) -> Outcome {
    let (choices, signature) = (&mut trial.choices(), &trial.scope.signature);
    let lower = some_type(trial, choices)?;
    let upper = (0..=choices.below(2))
        .fold(lower.clone(), |ty, _| mutate::datatype(choices, signature, &ty));
    premise(lower != upper && lower.size() < 6)?;
    let derivable = supertypes(signature, &lower).contains(&upper);
    let verdicts = [is_below(trial, &lower, &upper)?, is_subtype(signature, &lower, &upper)];
    ensure(verdicts == [derivable; 2], || {
        format!(
            "That `{lower}` ≤ `{upper}` is {derivable} by the rules, {} by the kernel and {} by the reference.",
            verdicts[0], verdicts[1]
        )
    })
}
