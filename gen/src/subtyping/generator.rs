//! Whole cases.

use super::terms::Calls;
use super::{environments, mutate, signatures};
use crate::algebraic::{Builder, Miss, Mistake, fuel_for};
use crate::{Choices, when};
use lemmafuzz_reference::subtyping::compile::{Specializer, translate};
use lemmafuzz_reference::subtyping::environment::{sides, well_typed as is_well_typed};
use lemmafuzz_reference::subtyping::search;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Scope, System};

/// One case in three has at most this size, which is within reach of the printed decision procedure.
const SMALL: usize = 20;

/// A derivable judgment over a valid signature and a well-formed environment, unless this attempt gives up.
pub fn well_typed(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    draw(system, choices, size, None)
}

/// A case with one thing loosened or changed: the signature, a recursion, the environment, the term or a type.
pub fn near_miss(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let has_stages = system == System::Hat;
    let miss = choices.choose(&[
        (8, Miss::Blind),
        (if has_stages { 2 } else { 1 }, Miss::Signature),
        (when(has_stages || system == System::Guard, 2), Miss::Aimed(Mistake::Argument)),
        (when(system == System::Guard, 1), Miss::Aimed(Mistake::Escape)),
        (when(has_stages, 1), Miss::Aimed(Mistake::Stage)),
    ])?;
    draw(system, choices, size, Some(miss))
}

/// The environment compiled to `cs-def`. The printed translation is preferred, because it has branches that are never
/// taken. Where a brief search cannot show its result well formed, the repaired one is used.
fn compiled(scope: &Scope, size: usize) -> Option<Scope> {
    let fuel = fuel_for(size);
    let typist = |scope: &Scope, term: &Term, ty: &Type| search(scope, term, Some(ty), fuel);
    let printed = translate(scope, &mut fuel.clone()).ok()?;
    let brief = Fuel::new(fuel.left() / 10);
    match is_well_typed(&printed, &|scope, term, ty| search(scope, term, Some(ty), brief).map(drop))
    {
        Ok(()) => Some(printed),
        Err(_) => Specializer::new(scope).scope(&typist, &mut fuel.clone()).ok(),
    }
}

fn draw(
    system: System,
    choices: &mut Choices<'_>,
    size: usize,
    miss: Option<Miss>,
) -> Option<Case> {
    let mistake = miss.and_then(Miss::mistake);
    // A mistake in a recursive call needs room for the function around it.
    let is_small = mistake.is_none() && choices.chance(1, 3);
    let size = if is_small { 1 + choices.below(size.min(SMALL)) } else { size };
    let mut scope = signatures::scope(choices, system, miss == Some(Miss::Signature))?;
    if system.has_functions() {
        scope.system = System::Fun;
        scope = environments::with_functions(choices, &scope, size / 2)?;
        if system == System::Def {
            scope = compiled(&scope, size)?;
        }
    }
    scope.context = Builder::new(choices, &scope, [], size, None).assume();
    let typed =
        scope.environment.functions().iter().flat_map(|it| it.types.iter().map(move |ty| (it, ty)));
    let calls =
        typed.map(|(it, ty)| (it.symbol(), environments::instance(choices, &scope.signature, ty)));
    let calls = Calls(calls.collect());
    let size = if calls.0.is_empty() { size } else { 1 + size / 2 };
    let mut builder = calls.builder(choices, &scope, size, mistake);
    let chosen = builder.choices.below(calls.0.len());
    let called =
        calls.0.get(chosen).filter(|_| builder.choices.chance(2, 3)).and_then(|(_, ty)| {
            let term =
                builder.attempt(|it| it.apply_variable(scope.context.len() + chosen, 1, size))?;
            Some((term, sides(ty)?.1.clone()))
        });
    let (term, ty) = called
        .or_else(|| builder.claim(size, if is_small || mistake.is_some() { 3 } else { 1 }))?;
    let is_blind = miss == Some(Miss::Blind) || builder.mistake.is_some();
    let case =
        Case { term: calls.substituted(&term)?, ty: choices.chance(7, 8).then_some(ty), scope };
    if is_blind { mutate::case(choices, &case) } else { Some(case) }
}
