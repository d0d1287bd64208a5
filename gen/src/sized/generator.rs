//! Whole cases: well-typed judgments and near misses.
//!
//! A near miss comes from the same generator, which is allowed one lie: it pursues a goal with a wrong stage, or
//! forgets a side condition. The rest of the term is then as well typed as ever.

use super::builder::{Builder, Entry, Role};
use super::{datatypes, mutate};
use crate::Choices;
use lemmafuzz_reference::sized::validate;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{Case, Form, Scope, Signature, System, Term, Type};
use std::sync::Arc;

/// A derivable judgment of about this many nodes, unless this attempt gives up.
pub fn well_typed(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let signature = datatypes::signature(choices, system, size, false);
    draw(system, choices, signature, size, false).map(|(case, _)| case)
}

/// A judgment that is one small change away from a derivable one, or now and then any term at all.
pub fn near_miss(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let kind = choices.weighted(&[10, 5, 1, 2])?;
    let signature = datatypes::signature(choices, system, size, kind == 2);
    let (mut case, has_lied) = draw(system, choices, signature, size, kind == 0)?;
    let scope = &case.scope;
    if kind == 3 {
        let variables = scope.declarations().len() as u32;
        (case.term, case.ty) =
            (mutate::untyped(choices, &scope.signature, variables, size / 2), None);
    } else if !has_lied && scope.signature.datatypes().iter().all(|it| validate(scope, it).is_ok())
    {
        case =
            (0..8).find_map(|_| mutate::case(choices, &case).filter(|changed| *changed != case))?;
    }
    Some(case)
}

/// A term of this type in a scope of assumptions, unless this attempt gives up.
pub fn inhabitant(
    choices: &mut Choices<'_>,
    scope: &Scope,
    ty: &Type,
    size: usize,
) -> Option<Term> {
    Builder::new(choices, scope, size).term(ty, size).map(|term| term.erased())
}

/// A case, and whether the lie was told.
fn draw(
    system: System,
    choices: &mut Choices<'_>,
    signature: Signature,
    size: usize,
    may_lie: bool,
) -> Option<(Case, bool)> {
    let empty = Scope::new(system, Arc::new(signature));
    let (mut scope, signature) = (empty.clone(), &empty.signature);
    let mut builder = Builder { may_lie, ..Builder::new(choices, &empty, size) };
    let mut assumptions = Vec::new();
    if signature.datatypes().iter().all(|it| !it.parameters.is_empty())
        || builder.choices.chance(1, 12)
    {
        assumptions.push(Form::Var("v".into()).into());
    }
    while assumptions.len() < 3 && builder.choices.chance(1, 5) {
        assumptions.push(builder.staged_type());
    }
    for (index, ty) in assumptions.into_iter().enumerate() {
        scope.assume(Name::fixed("e").numbered(index), ty.clone());
        builder.context.push(Entry { ty, role: Role::Plain });
    }
    let size = (size * 4).div_ceil(5);
    let (term, ty) = (0..3).find_map(|_| {
        let ty = builder.staged_type();
        let calls = builder.choices.chance(3, 4) && size > 8;
        let term = builder
            .attempt(|it| if calls { it.call_letrec(&ty, size) } else { it.term(&ty, size) });
        Some((term?, ty))
    })?;
    let ty = (!builder.choices.chance(1, 6)).then_some(ty);
    Some((Case { scope, term, ty }, may_lie && !builder.may_lie))
}
