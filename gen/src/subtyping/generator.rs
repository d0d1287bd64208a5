//! Whole cases.

use super::terms::Terms;
use super::{environments, mutate, signatures};
use crate::algebraic::fuel_for;
use crate::{Choices, when};
use lemmafuzz_reference::subtyping::compile::{Specializer, translate};
use lemmafuzz_reference::subtyping::environment::{sides, well_typed as is_well_typed};
use lemmafuzz_reference::subtyping::search;
use lemmafuzz_syntax::algebraic::{Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Scope, System};
use lemmafuzz_syntax::{Fuel, Name};

/// One case in three has at most this size, which is within reach of the printed decision procedure.
const SMALL: usize = 20;

/// A condition that the generator ignores, for a near miss.
#[derive(Clone, Copy, PartialEq)]
enum Ignored {
    StrictOverloading,
    Termination,
}

/// A derivable judgment over a valid signature and a well-formed environment, unless this attempt gives up.
pub fn well_typed(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    draw(system, choices, size, None)
}

/// A case with one thing loosened or changed: the signature, a recursion, the environment, the term or a type.
pub fn near_miss(system: System, choices: &mut Choices<'_>, size: usize) -> Option<Case> {
    let terminates = matches!(system, System::Guard | System::Hat);
    let ignored = choices.choose(&[
        (6, None),
        (1, Some(Ignored::StrictOverloading)),
        (when(terminates, 3), Some(Ignored::Termination)),
    ])?;
    let case = draw(system, choices, size, ignored)?;
    if ignored.is_some() { Some(case) } else { mutate::case(choices, &case) }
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
    ignored: Option<Ignored>,
) -> Option<Case> {
    let is_whole = ignored == Some(Ignored::Termination) || choices.chance(2, 3);
    let size = if is_whole { size } else { 1 + choices.below(size.min(SMALL)) };
    let mut scope =
        signatures::scope(choices, system, ignored == Some(Ignored::StrictOverloading))?;
    if system.has_functions() {
        scope.system = System::Fun;
        scope = environments::with_functions(choices, &scope, size / 2)?;
        if system == System::Def {
            scope = compiled(&scope, size)?;
        }
    }
    let typed =
        scope.environment.functions().iter().flat_map(|it| it.types.iter().map(move |ty| (it, ty)));
    let calls = Vec::from_iter(
        typed.map(|(it, ty)| (it.symbol(), environments::instance(choices, &scope.signature, ty))),
    );
    let (term, ty, assumed) = (0..3).find_map(|failures| {
        let mut terms = Terms::new(choices, &scope, &[]);
        terms.assumed = (failures > 0 || terms.choices.chance(1, 2)).then(Vec::new);
        terms.calls = calls.clone();
        terms.reckless = ignored == Some(Ignored::Termination);
        let called = terms.choices.pick(&calls).and_then(|it| sides(&it.1)).map(|it| it.1.clone());
        let ty = called.filter(|_| terms.choices.chance(5, 6)).unwrap_or_else(|| terms.ty(2));
        let term =
            terms.term(&ty, (if calls.is_empty() { size } else { 1 + size / 2 }) as isize)?;
        Some((term, ty, terms.assumed.unwrap_or_default()))
    })?;
    let names = (1..).map(|number| Name::fixed("v").numbered(number));
    scope.context = names.zip(assumed.into_iter().rev()).collect();
    Some(Case { scope, term, ty: choices.chance(7, 8).then_some(ty) })
}
