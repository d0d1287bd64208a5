//! Small changes that know nothing of types.

use crate::Choices;
use lemmafuzz_reference::algebraic::stages::at_stage;
use lemmafuzz_reference::algebraic::substitution::shift;
use lemmafuzz_syntax::sized::{Case, Kind, Signature, Stage, System, Term, Type, Variable};
use lemmafuzz_syntax::{Fuel, deep};

/// The type with one stage changed: by a hat, to ∞, or to another of its own or of these variables.
pub fn stage(choices: &mut Choices<'_>, ty: &Type, others: &[Variable]) -> Type {
    let (mut variables, mut weights) = (others.to_vec(), Vec::new());
    ty.map_stages(|stage, _| {
        weights.push(if stage.base.is_some() { 4 } else { 1 });
        variables.extend(stage.base.clone());
        stage
    });
    let (chosen, mut indices) = (choices.weighted(&weights), 0..);
    ty.map_stages(|stage, _| match (indices.next() == chosen).then(|| choices.below(4)) {
        None => stage,
        Some(0) if stage.base.is_some() => stage.plus(1),
        Some(1) if stage.hats > 0 => Stage { hats: stage.hats - 1, ..stage },
        Some(2) if stage.base.is_some() => Stage::INFINITY,
        Some(3) if choices.chance(1, 4) => stage.plus(1),
        _ => Stage { base: choices.pick(&variables).cloned(), ..stage },
    })
}

/// The case with one change to its term or to its stages.
pub(super) fn case(choices: &mut Choices<'_>, case: &Case) -> Option<Case> {
    let variables = ["i", "j", "p", "q"].map(Variable::from);
    let stages = usize::from(case.scope.system == System::Hat);
    match choices.weighted(&[6, 4 * stages, stages])? {
        0 => {
            let depth = case.scope.declarations().len() as u32;
            Some(Case {
                term: term(choices, &case.scope.signature, depth, &case.term)?,
                ..case.clone()
            })
        }
        1 => {
            let mut count = 0;
            case.map_types(&mut |ty| {
                count += 1;
                ty.clone()
            });
            let (chosen, mut indices) = (Some(choices.below(count)), 0..);
            Some(case.map_types(&mut |ty| match indices.next() == chosen {
                true => stage(choices, ty, &variables[..3]),
                false => ty.clone(),
            }))
        }
        // One name for two variables, so that an annotation may capture.
        _ => {
            let (old, new) = (choices.pick(&variables[1..])?, choices.pick(&variables[..2])?);
            Some(case.map_types(&mut |ty| at_stage(ty, old, &new.clone().into())))
        }
    }
}

fn constructor(choices: &mut Choices<'_>, signature: &Signature) -> Option<Term> {
    let variants = &choices.pick(signature.datatypes())?.variants;
    Some(Kind::Con(choices.pick(variants)?.constructor()).into())
}

fn leaf(choices: &mut Choices<'_>, signature: &Signature, variables: u32) -> Term {
    let variable =
        (variables > 0 && choices.chance(3, 4)).then(|| choices.below(variables as usize));
    let variable = variable.map(|index| Term::var(index as u32));
    variable
        .or_else(|| constructor(choices, signature))
        .unwrap_or_else(|| Term::lam("x", Term::var(0)))
}

/// The term with one subterm replaced, wrapped or pruned. `variables` is the length of its context.
pub fn term(
    choices: &mut Choices<'_>,
    signature: &Signature,
    variables: u32,
    whole: &Term,
) -> Option<Term> {
    let subterms = whole.subterms();
    let weights =
        subterms.iter().map(|(it, _)| if matches!(it.kind(), Kind::Var(_)) { 4 } else { 1 });
    let position = choices.weighted(&Vec::from_iter(weights))?;
    let (old, variables) = (subterms[position].0, variables + subterms[position].1);
    let under = |term: &Term, binders: usize| {
        let shifted = shift(term, binders as u32, &mut Fuel::new(u64::MAX)).ok()?;
        Some((0..binders).fold(shifted, |body, _| Term::lam("u", body)))
    };
    let new = match (choices.weighted(&[6, 1, 2, 3, 2, 1, 2])?, old.kind()) {
        (1, _) => Term::lam("u", Term::var(0)).apply([old.clone()]),
        (2, _) => under(old, 1)?.apply([leaf(choices, signature, variables)]),
        (3, _) => {
            let variants = &choices.pick(signature.datatypes())?.variants;
            let branches = variants.iter().map(|variant| {
                let body = if choices.chance(1, 2) {
                    leaf(choices, signature, variables)
                } else {
                    old.clone()
                };
                Some((variant.constructor(), under(&body, variant.fields.len())?))
            });
            let branches = branches.collect::<Option<_>>()?;
            Kind::Case(leaf(choices, signature, variables), branches).into()
        }
        (4, _) => constructor(choices, signature)?.apply([old.clone()]),
        (5, _) => choices.pick(&subterms).filter(|it| it.0.loose() <= variables)?.0.clone(),
        (6, Kind::Case(scrutinee, branches)) if branches.len() > 1 => {
            let mut branches = branches.clone();
            match choices.below(3) {
                0 => branches.reverse(),
                1 => branches.truncate(branches.len() - 1),
                _ => branches[0] = branches[1].clone(),
            }
            Kind::Case(scrutinee.clone(), branches).into()
        }
        _ => leaf(choices, signature, variables),
    };
    Some(whole.with(position, &new))
}

/// Any term of about this size in a context of this length. Its `case`s are exhaustive, as Definition 3.2.2 asks.
pub fn untyped(
    choices: &mut Choices<'_>,
    signature: &Signature,
    variables: u32,
    size: usize,
) -> Term {
    let part = |choices: &mut Choices<'_>, binders: u32, size: usize| {
        deep(|| untyped(choices, signature, variables + binders, size))
    };
    let (share, datatype) = (choices.below(size), choices.pick(signature.datatypes()));
    match (size > 1).then(|| choices.weighted(&[3, 4, 2, 2, 1])).flatten().zip(datatype) {
        None => leaf(choices, signature, variables),
        Some((0, _)) => Term::lam("x", part(choices, 1, size - 1)),
        Some((1, _)) => part(choices, 0, size - 1 - share).apply([part(choices, 0, share)]),
        Some((2, datatype)) => {
            let size = size / (1 + datatype.variants.len());
            let scrutinee = part(choices, 0, size / 2);
            let branches =
                datatype.variants.iter().map(|it| (it.constructor(), part(choices, 0, size)));
            Kind::Case(scrutinee, branches.collect()).into()
        }
        Some((3, _)) => Term::rec("f", None, Term::lam("x", part(choices, 2, size - 2))),
        Some((_, datatype)) => {
            let variant = &datatype.variants[choices.below(datatype.variants.len())];
            let arguments =
                variant.fields.iter().map(|_| part(choices, 0, size / (1 + variant.fields.len())));
            Term::from(Kind::Con(variant.constructor())).apply(Vec::from_iter(arguments))
        }
    }
}
