//! The lemmas on stages, subtyping and typing. The reference decides each judgment.

use super::trial::{Trial, derivable};
use crate::algebraic::rewriting::wander;
use crate::verdict::given;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_gen::sized::{inhabitant, mutate};
use lemmafuzz_reference::algebraic::reduction::BetaIotaMu;
use lemmafuzz_reference::algebraic::reduction::{Redex, redex, step};
use lemmafuzz_reference::algebraic::stages::{at_stage, is_below, is_subtype};
use lemmafuzz_reference::algebraic::substitution::{instantiate, occurrences};
use lemmafuzz_reference::sized::{derive, validate};
use lemmafuzz_syntax::sized::{Case, Form, Kind, Scope, Stage, System, Term, Type, Variable};

/// The types in the context, the annotations and the claim.
fn types(case: &Case) -> Vec<Type> {
    let mut all = Vec::new();
    case.map_types(&mut |ty| {
        all.push(ty.clone());
        ty.clone()
    });
    all
}

fn stages(types: &[Type]) -> Vec<Stage> {
    let mut all = Vec::new();
    for ty in types {
        ty.any(&mut |form| {
            if let Form::Data(_, stage, _) = form
                && !all.contains(stage)
            {
                all.push(stage.clone());
            }
            false
        });
    }
    all
}

/// Lemma 3.3.10, on a type of the case and some that differ from it in their stages.
pub(super) fn transitivity(trial: &mut Trial<'_>) -> Outcome {
    let (mut choices, variables) = (trial.choices(), ["i", "j"].map(Variable::from));
    let mut family = Vec::from_iter(choices.pick(&types(trial.case)).cloned());
    while (1..6).contains(&family.len()) {
        let from = choices.below(family.len());
        family.push(mutate::stage(&mut choices, &family[from], &variables));
    }
    let pairs = family.iter().flat_map(|lower| family.iter().map(move |upper| (lower, upper)));
    let below =
        Vec::from_iter(pairs.filter(|(lower, upper)| lower != upper && is_subtype(lower, upper)));
    let chains = below
        .iter()
        .flat_map(|&(a, b)| below.iter().filter(move |it| it.0 == b).map(move |it| (a, b, it.1)));
    let mut chains = chains.peekable();
    premise(chains.peek().is_some())?;
    chains.try_for_each(|(a, b, c)| {
        ensure(is_subtype(a, c), || format!("`{a}` ≤ `{b}` ≤ `{c}`, and no more."))
    })
}

/// Lemma 3.3.11, on every pair of the case's stages.
pub(super) fn hat_cancellation(trial: &mut Trial<'_>) -> Outcome {
    let stages = stages(&types(trial.case));
    let pairs = stages.iter().flat_map(|r| stages.iter().map(move |s| (r, s)));
    let mut pairs = pairs.filter(|(r, s)| r != s && is_below(&r.plus(1), &s.plus(1))).peekable();
    premise(pairs.peek().is_some())?;
    pairs.try_for_each(|(r, s)| {
        ensure(is_below(r, s), || format!("{r} ≼ {s} holds only under a hat."))
    })
}

/// Lemma 4.2.6, for the last assumption of the case, or else for the variable of its `λ`.
pub(super) fn substitution(trial: &mut Trial<'_>) -> Outcome {
    let (ty, whole) = (given(trial.verdict())?.ty(), &trial.case.scope);
    let (outer, bound, body, ty) =
        match (trial.erased.kind(), ty.form(), whole.declarations().split_last()) {
            (_, _, Some((last, before))) if !occurrences(&trial.erased, 0).is_empty() => {
                let mut outer = Scope::new(whole.system, whole.signature.clone());
                before.iter().for_each(|it| outer.assume(it.name.clone(), it.ty.clone()));
                (outer, &last.ty, &trial.erased, ty)
            }
            (Kind::Lam(_, body), Form::Arrow(from, to), _) => (whole.clone(), from, body, to),
            _ => return Err(Stop::Vacuous),
        };
    let value = inhabitant(&mut trial.choices(), &outer, bound, 14).ok_or(Stop::Vacuous)?;
    given(derive(&outer, &value, Some(bound), trial.fuel))?;
    let term = instantiate(body, std::slice::from_ref(&value), &mut trial.fuel.clone())?;
    derivable(derive(&outer, &term, Some(ty), trial.fuel), (&outer, &term), || {
        format!("With `{}` for the variable, the type `{ty}` is lost", outer.printer().term(&value))
    })
}

/// Lemma 4.2.7.
pub(super) fn stage_substitution(trial: &mut Trial<'_>) -> Outcome {
    let (ty, mut choices) = (given(trial.verdict())?.ty(), trial.choices());
    let case =
        Case { scope: trial.case.scope.clone(), term: trial.erased.clone(), ty: Some(ty.clone()) };
    let variables =
        Vec::from_iter(stages(&types(&case)).into_iter().filter_map(|stage| stage.base));
    let variable = choices.pick(&variables).ok_or(Stop::Vacuous)?;
    let base = variables.get(choices.below(variables.len() + 1)).cloned();
    let stage = Stage { base, hats: choices.below(3) as u64 };
    let Case { scope, term, ty } = case.map_types(&mut |ty| at_stage(ty, variable, &stage));
    derivable(derive(&scope, &term, ty.as_ref(), trial.fuel), (&scope, &term), || {
        format!("The judgment is lost under [{variable} := {stage}]")
    })
}

/// Theorem 4.2.8, for one redex of each kind, and for a few random steps.
pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    let (ty, scope) = (given(trial.verdict())?.ty(), &trial.case.scope);
    let (mut choices, mut fuel, subterms) = (trial.choices(), trial.fuel, trial.erased.subterms());
    let mut reducts = Vec::<Term>::new();
    for kind in [Redex::Beta, Redex::Iota, Redex::Mu] {
        let positions =
            Vec::from_iter((0..subterms.len()).filter(|&at| redex(subterms[at].0) == Some(kind)));
        if let Some(&position) = choices.pick(&positions) {
            reducts.push(step(&trial.erased, &[position], &mut fuel)?);
        }
    }
    let first = reducts.last().ok_or(Stop::Vacuous)?;
    reducts.push(wander(&BetaIotaMu, first, 1 + choices.below(8), &mut choices, &mut fuel)?);
    reducts.dedup();
    reducts.iter().try_for_each(|reduct| {
        derivable(derive(scope, reduct, Some(ty), trial.fuel), (scope, reduct), || {
            format!("The reduct `{}` does not have the type `{ty}`", trial.show(reduct))
        })
    })
}

/// Theorem 5.2.2. It presupposes datatypes that both systems allow, and λG alone allows a negative parameter.
pub(super) fn embedding(trial: &mut Trial<'_>) -> Outcome {
    let (ty, mut scope) = (given(trial.verdict())?.ty(), trial.case.scope.clone());
    scope.system = System::Hat;
    premise(scope.signature.datatypes().iter().all(|datatype| validate(&scope, datatype).is_ok()))?;
    let derivation = derive(&scope, &trial.erased, Some(ty), trial.fuel);
    derivable(derivation, (&scope, &trial.erased), || {
        format!("λG gives the type `{ty}`, and λ^ does not")
    })
}
