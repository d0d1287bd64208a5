//! A case as a draft, which gives its smaller variants and its blind near misses; and terms that have no type in mind.

pub use crate::algebraic::changed_stage as stage;

use crate::algebraic::Draft;
use crate::{Choices, Rule, when};
use lemmafuzz_reference::algebraic::stages::at_stage;
use lemmafuzz_syntax::algebraic::{Form, Kind, Term, Variable};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::sized::{Case, Scope, Signature, System};
use std::sync::Arc;

fn draft(Case { scope, term, ty }: &Case) -> Draft {
    Draft {
        datatypes: scope.signature.datatypes().to_vec(),
        axioms: Vec::new(),
        functions: Vec::new(),
        context: scope.declarations().iter().map(|it| (it.name.clone(), it.ty.clone())).collect(),
        term: term.clone(),
        ty: ty.clone(),
    }
}

/// The case in the system of an old one, unless a datatype uses a later one.
fn assemble(draft: Draft, old: &Scope) -> Option<Case> {
    let signature = match draft.datatypes == old.signature.datatypes() {
        true => old.signature.clone(),
        false => Arc::new(Signature::from_iter(draft.datatypes)),
    };
    for (stratum, datatype) in signature.datatypes().iter().enumerate() {
        let is_later = &mut |form: &Form| matches!(form, Form::Data(name, ..) if signature.stratum(name) > Some(stratum));
        if datatype.variants.iter().flat_map(|variant| &variant.fields).any(|ty| ty.any(is_later)) {
            return None;
        }
    }
    let mut scope = Scope::new(old.system, signature);
    draft.context.into_iter().for_each(|(name, ty)| scope.assume(name, ty));
    Some(Case { scope, term: draft.term, ty: draft.ty })
}

/// Variants of the case for the shrinker. They need not be well typed, nor all smaller.
pub fn smaller(case: &Case) -> Vec<Case> {
    draft(case).smaller().into_iter().filter_map(|draft| assemble(draft, &case.scope)).collect()
}

/// The case with one change to its term or to its stages.
pub(super) fn case(choices: &mut Choices<'_>, case: &Case) -> Option<Case> {
    let variables = ["i", "j", "p", "q"].map(Variable::from);
    let has_stages = case.scope.system == System::Hat;
    let old = draft(case);
    let changes: [Rule<'_, Choices<'_>, _>; 3] = [
        (6, &|choices| old.with_changed_term(choices, true)),
        (when(has_stages, 4), &|choices| {
            Some(old.with_changed_type(choices, |choices, ty| stage(choices, ty, &variables[..3])))
        }),
        // One name for two variables, so that an annotation may capture.
        (when(has_stages, 1), &|choices| {
            let gone = choices.pick(&variables[1..])?;
            let heir = choices.pick(&variables[..2])?.clone().into();
            Some(old.edited(|it| it.change_claimed_types(&mut |ty| at_stage(ty, gone, &heir))))
        }),
    ];
    assemble(choices.choose(&changes)?(choices)?, &case.scope)
}

/// Any term of about this size in a context of this length. Its `case`s are exhaustive, as Definition 3.2.2 asks.
pub(super) fn untyped(
    choices: &mut Choices<'_>,
    signature: &Signature,
    variables: u32,
    size: usize,
) -> Option<Term> {
    let part = |choices: &mut Choices<'_>, binders: u32, size: usize| {
        deep(|| untyped(choices, signature, variables + binders, size))
    };
    let variants = &choices.pick(signature.datatypes())?.variants;
    let variant = choices.pick(variants)?;
    let constructor = Term::from(Kind::Con(variant.constructor()));
    if size <= 1 {
        let is_variable = variables > 0 && choices.chance(3, 4);
        return Some(if is_variable {
            Term::var(choices.below(variables as usize) as u32)
        } else {
            constructor
        });
    }
    let forms: [Rule<'_, Choices<'_>, Option<Term>>; 5] = [
        (3, &|choices| Some(Term::lam("x", part(choices, 1, size - 1)?))),
        (2, &|choices| Some(Term::rec("f", None, Term::lam("x", part(choices, 2, size - 2)?)))),
        (4, &|choices| {
            let share = choices.below(size);
            Some(part(choices, 0, size - 1 - share)?.apply([part(choices, 0, share)?]))
        }),
        (2, &|choices| {
            let share = size / (1 + variants.len());
            let scrutinee = part(choices, 0, share / 2)?;
            let branches =
                variants.iter().map(|it| Some((it.constructor(), part(choices, 0, share)?)));
            Some(Kind::Case(scrutinee, branches.collect::<Option<_>>()?).into())
        }),
        (1, &|choices| {
            let arguments =
                variant.fields.iter().map(|_| part(choices, 0, size / (1 + variant.fields.len())));
            Some(constructor.clone().apply(arguments.collect::<Option<Vec<_>>>()?))
        }),
    ];
    choices.choose(&forms)?(choices)
}
