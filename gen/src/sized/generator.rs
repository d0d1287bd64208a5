//! Whole cases: well-typed judgments and near misses.
//!
//! A near miss comes from the same generator, which makes one mistake: it pursues a goal with a wrong stage, or
//! forgets a side condition. The rest of the term is then as well typed as ever.

use super::builder::{Builder, Entry};
use super::swarm::Mistake;
use super::{datatypes, mutate};
use crate::algebraic::Role;
use crate::{Choices, near_miss_size, when};
use lemmafuzz_reference::sized::validate;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{Case, Form, Scope, Signature, Stage, System, Term, Type, Variable};
use std::sync::Arc;

/// The kinds of near miss.
#[derive(Clone, Copy, PartialEq)]
enum Miss {
    Aimed(Mistake),
    /// One node or stage is changed, whatever its type.
    Blind,
    /// A field may break the conditions on datatypes.
    Signature,
    /// The term is any term at all.
    Untyped,
}

/// A derivable judgment of about this many nodes, unless this attempt gives up.
pub fn well_typed(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let signature = datatypes::signature(choices, system, size, false);
    draw(system, choices, signature, size, None).map(|(case, _)| case)
}

/// A judgment that is one small change away from a derivable one, or now and then any term at all.
pub fn near_miss(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let has_stages = system == System::Hat;
    let miss = choices.choose(&[
        (4, Miss::Aimed(Mistake::Argument)),
        (when(!has_stages, 4), Miss::Aimed(Mistake::Escape)),
        (when(has_stages, 3), Miss::Aimed(Mistake::Stage)),
        (when(has_stages, 1), Miss::Aimed(Mistake::Positivity)),
        (when(has_stages, 2), Miss::Aimed(Mistake::Freshness)),
        (4, Miss::Blind),
        (1, Miss::Signature),
        (2, Miss::Untyped),
    ])?;
    // A mistake in a recursive call needs room for the function around it.
    let is_in_call = matches!(miss, Miss::Aimed(Mistake::Argument | Mistake::Escape));
    let size = if is_in_call { size } else { near_miss_size(choices, size) };
    let signature = datatypes::signature(choices, system, size, miss == Miss::Signature);
    let mistake = if let Miss::Aimed(mistake) = miss { Some(mistake) } else { None };
    let (mut case, is_mistaken) = draw(system, choices, signature, size, mistake)?;
    let scope = &case.scope;
    if miss == Miss::Untyped {
        case.term =
            mutate::untyped(choices, &scope.signature, scope.declarations().len() as u32, size)?;
        case.ty = None;
    } else if !is_mistaken
        && scope.signature.datatypes().iter().all(|it| validate(scope, it).is_ok())
    {
        case =
            (0..8).find_map(|_| mutate::case(choices, &case).filter(|changed| *changed != case))?;
    }
    // Written types would let a kernel reject the case without having seen the flaw, so some cases have none.
    if choices.chance(1, 4) {
        let assumptions = case.scope.declarations().iter();
        case.term =
            assumptions.rfold(case.term.erased(), |body, it| Term::lam(it.name.clone(), body));
        case.scope = Scope::new(system, case.scope.signature.clone());
        case.ty = None;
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

/// A case, and whether the mistake was made.
fn draw(
    system: System,
    choices: &mut Choices<'_>,
    signature: Signature,
    size: usize,
    mistake: Option<Mistake>,
) -> Option<(Case, bool)> {
    let empty = Scope::new(system, Arc::new(signature));
    let signature = &empty.signature;
    let mut scope = empty.clone();
    let mut builder = Builder { mistake, ..Builder::new(choices, &empty, size) };
    let mut assumptions = Vec::new();
    if signature.datatypes().iter().all(|it| !it.parameters.is_empty())
        || builder.choices.chance(1, 12)
    {
        assumptions.push(Form::Var("v".into()).into());
    }
    while assumptions.len() < 3 && builder.choices.chance(1, 5) {
        assumptions.push(builder.staged_type());
    }
    if mistake == Some(Mistake::Freshness) {
        let stage = Stage::from(Variable::from("p"));
        assumptions.push(builder.random_type(0).map_stages(|_, _| stage.clone()));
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
    Some((Case { scope, term, ty }, mistake != builder.mistake))
}
