//! Whole cases: well-typed judgments and near misses.
//!
//! A near miss comes from the same generator, which makes one mistake: it pursues a goal with a wrong stage, or
//! forgets a side condition. The rest of the term is then as well typed as ever.

use super::{datatypes, mutate};
use crate::algebraic::{Builder, Cases, Forms, Miss, Mistake, Recursion, Rules};
use crate::{Choices, near_miss_size, when};
use lemmafuzz_reference::algebraic::stages::is_subtype;
use lemmafuzz_reference::sized::{domain, is_recursive_position, validate};
use lemmafuzz_syntax::sized::{
    Case, Datatype, Scope, Signature, Stage, System, Term, Type, Variant,
};
use std::sync::Arc;

impl Rules for Scope {
    fn forms(&self) -> Forms {
        let has_stages = self.system == System::Hat;
        let recursion = if has_stages { Recursion::Staged } else { Recursion::Guarded };
        Forms { cases: Cases::Exact, recursion, is_mutual: false }
    }

    fn datatypes(&self) -> &[Datatype] {
        self.signature.datatypes()
    }

    fn is_subtype(&self, lower: &Type, upper: &Type) -> bool {
        is_subtype(lower, upper)
    }

    fn fields(
        &self,
        of: &Datatype,
        variant: &Variant,
        at: &Stage,
        parameters: &[Type],
    ) -> Vec<Type> {
        domain(of, variant, at, parameters)
    }

    fn is_recursive(&self, of: &Datatype, variant: &Variant, field: usize) -> bool {
        match self.system {
            System::Hat => variant.fields[field].has_datatype(&of.name),
            System::Guard => is_recursive_position(&self.signature, &variant.constructor(), field),
        }
    }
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
        (if has_stages { 4 } else { 6 }, Miss::Aimed(Mistake::Argument)),
        (when(!has_stages, 6), Miss::Aimed(Mistake::Escape)),
        (when(has_stages, 3), Miss::Aimed(Mistake::Stage)),
        (when(has_stages, 2), Miss::Aimed(Mistake::Positivity)),
        (when(has_stages, 3), Miss::Aimed(Mistake::Freshness)),
        (4, Miss::Blind),
        (1, Miss::Signature),
        (2, Miss::Untyped),
    ])?;
    // A mistake in a recursive call needs room for the function around it.
    let is_in_call = matches!(miss, Miss::Aimed(Mistake::Argument | Mistake::Escape));
    let size = if is_in_call { size } else { near_miss_size(choices, size) };
    let signature = datatypes::signature(choices, system, size, miss == Miss::Signature);
    let (mut case, is_mistaken) = draw(system, choices, signature, size, miss.mistake())?;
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
    let context = scope.declarations().iter().map(|it| it.ty.clone());
    Builder::new(choices, scope, context, size, None).term(ty, size).map(|term| term.erased())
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
    let mut scope = empty.clone();
    let mut builder = Builder::new(choices, &empty, [], size, mistake);
    builder.assume().into_iter().for_each(|(name, ty)| scope.assume(name, ty));
    // The signature takes about a fifth of the size.
    let (term, ty) = builder.claim((size * 4).div_ceil(5), 3)?;
    let ty = (!builder.choices.chance(1, 6)).then_some(ty);
    Some((Case { scope, term, ty }, mistake != builder.mistake))
}
