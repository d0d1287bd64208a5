//! The rules of definitional equality that are not congruences.

use super::{Concluded, abstraction, added, application, at, fits};
use crate::lf::{Derivation, Judgment};
use lemmafuzz_syntax::lf::{Failure, Tag, Term};

/// The conclusion that the subject of a judgment is equal to `right`, at its classifier.
fn equation<const N: usize>(
    rule: &'static str,
    premises: [&Derivation; N],
    subject: &Judgment,
    right: Term,
) -> Concluded {
    Derivation::new(rule, premises, Judgment { right: Some(right), ..subject.clone() })
}

/// ```text
/// ⊢ A : type   x:A ⊢ M₁ ≡ M₂ : B   ⊢ N₁ ≡ N₂ : A
/// ──────────────────────────────────────────────
///    ⊢ (λx:A.M₁) N₁ ≡ [N₂/x]M₂ : [N₁/x]B
/// ```
/// The same for families and for constructors.
pub fn beta(domain: &Derivation, body: &Derivation, argument: &Derivation) -> Concluded {
    let function = abstraction(Tag::Lam, domain, body)?;
    let redex = application(Tag::App, &function, argument)?;
    let reduct = redex.context.open(function.other(), argument.other())?;
    equation("parallel β", [domain, body, argument], &redex, reduct)
}

/// ```text
///       ⊢ ⟨M₁, M₂⟩^A ≡ ⟨N₁, N₂⟩^A : Σx:A₁.A₂
/// ─────────────────────────────────────────────────────────
/// ⊢ π₁ ⟨M₁, M₂⟩^A ≡ N₁ : A₁    ⊢ π₂ ⟨M₁, M₂⟩^A ≡ N₂ : [M₁/x]A₂
/// ```
/// The printed premises are about the components alone, and leave the annotation `A` unchecked.
pub fn pair_beta(tag: Tag, pair: &Derivation) -> Concluded {
    const RULE: &str = "parallel conversion";
    fits(
        RULE,
        [pair.left.tag(), pair.other().tag(), pair.ty.tag()] == [Tag::Pair, Tag::Pair, Tag::Sigma],
    )?;
    let (index, ty) = match tag {
        Tag::First => (0, pair.ty[0].clone()),
        Tag::Second => (1, pair.context.open(&pair.ty, &pair.left[0])?),
        _ => return Err(Failure::misapplied(RULE)),
    };
    let redex = Judgment { left: pair.left.under(tag), ty, ..Judgment::clone(pair) };
    equation(RULE, [pair], &redex, pair.other()[index].clone())
}

/// ```text
/// ⊢ c : A   c = M in Σ    ⊢ u[σ] : A   M/u in ρ
/// ────────────────────    ─────────────────────
///     ⊢ c ≡ M : A           ⊢ u[σ] ≡ [σ]M : A
/// ```
/// The paper has neither. The first is for Twelf's definitions, and the second applies the solver's `ρ` on demand.
pub fn unfolding(name: &Derivation) -> Concluded {
    let definition =
        name.context.definition(&name.left).ok_or_else(|| Failure::misapplied("unfolding"))?;
    equation("unfolding", [name], name, name.context.instantiate(definition, name.left.children())?)
}

/// ```text
/// ⊢ M₁ : Πx:A.B   ⊢ M₂ : Πx:A.B   x:A ⊢ M₁ x ≡ M₂ x : B
/// ─────────────────────────────────────────────────────
///                 ⊢ M₁ ≡ M₂ : Πx:A.B
/// ```
/// The same for families and for constructors.
pub fn function_extensionality(
    left: &Derivation,
    right: &Derivation,
    applied: &Derivation,
) -> Concluded {
    const RULE: &str = "extensionality at Π";
    let (context, ty) = (&left.context, &left.ty);
    fits(RULE, ty.tag() == Tag::Pi && at(right, context, ty))?;
    let variable = added(RULE, context, &applied.context, &ty[0])?;
    let sides = [left, right].map(|side| Term::app(&side.left, variable));
    fits(RULE, [&applied.left, applied.other()] == sides.each_ref())?;
    fits(RULE, applied.ty == context.open(ty, variable)?)?;
    equation(RULE, [left, right, applied], left, right.left.clone())
}

/// ```text
/// ⊢ M₁ : Σx:A.B   ⊢ M₂ : Σx:A.B   ⊢ π₁ M₁ ≡ π₁ M₂ : A   ⊢ π₂ M₁ ≡ π₂ M₂ : [π₁ M₁/x]B
/// ──────────────────────────────────────────────────────────────────────────────────
///                                ⊢ M₁ ≡ M₂ : Σx:A.B
/// ```
pub fn pair_extensionality(
    sides: [&Derivation; 2],
    first: &Derivation,
    second: &Derivation,
) -> Concluded {
    const RULE: &str = "extensionality at Σ";
    let ([left, right], context, ty) = (sides, &sides[0].context, &sides[0].ty);
    fits(RULE, ty.tag() == Tag::Sigma && at(right, context, ty) && at(first, context, &ty[0]))?;
    for (tag, parts) in [(Tag::First, first), (Tag::Second, second)] {
        fits(RULE, [&parts.left, parts.other()] == sides.map(|it| it.left.under(tag)).each_ref())?;
    }
    fits(RULE, at(second, context, &context.open(ty, &first.left)?))?;
    equation(RULE, [left, right, first, second], left, right.left.clone())
}

/// ```text
/// ⊢ M₁ : 1   ⊢ M₂ : 1
/// ───────────────────
///    ⊢ M₁ ≡ M₂ : 1
/// ```
pub fn unit_extensionality(left: &Derivation, right: &Derivation) -> Concluded {
    const RULE: &str = "extensionality at 1";
    fits(RULE, left.ty.tag() == Tag::One && at(right, &left.context, &left.ty))?;
    equation(RULE, [left, right], left, right.left.clone())
}

/// ```text
/// ⊢ M₂ ≡ M₁ : A
/// ─────────────
/// ⊢ M₁ ≡ M₂ : A
/// ```
pub fn symmetry(premise: &Derivation) -> Concluded {
    let turned = Judgment { left: premise.other().clone(), ..Judgment::clone(premise) };
    equation("symmetry", [premise], &turned, premise.left.clone())
}

/// ```text
/// ⊢ M₁ ≡ M₂ : A   ⊢ M₂ ≡ M₃ : A
/// ─────────────────────────────
///         ⊢ M₁ ≡ M₃ : A
/// ```
pub fn transitivity(first: &Derivation, second: &Derivation) -> Concluded {
    fits("transitivity", at(second, &first.context, &first.ty) && *first.other() == second.left)?;
    equation("transitivity", [first, second], first, second.other().clone())
}
