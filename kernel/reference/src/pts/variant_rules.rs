//! The derivation checker for the other relations: one function for each rule that is not that of Figure 1.

use super::relation::{Abstraction, Conversion, Relation};
use super::rules::{extends, same_context, sort, verify_instance};
use super::{convertible, reduces_to, weak_head};
use crate::rule::{Checked, require};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Derivation, Judgment, Rule, System, Term};
use smallvec::SmallVec;

pub(super) fn verify_step(
    relation: Relation,
    system: &System,
    step: &Derivation,
    fuel: &mut Fuel,
) -> Checked {
    let (rule, goal) = (step.rule(), step.conclusion());
    let mut premises: SmallVec<[Judgment; 2]> =
        step.premises().map(|premise| premise.conclusion().clone()).collect();
    if relation.conversion() == Conversion::Distributed {
        distribute(rule, &mut premises, fuel)?;
    }
    match (rule, &premises[..], relation.abstraction(), relation.conversion()) {
        (Rule::Let, ..) => require(false, "the relation is that of Figure 1"),
        (Rule::Product, premises, ..) if relation.has_short_product() => match premises {
            [body] => short_product(relation, system, body, goal, *fuel),
            _ => require(false, "it has one premise"),
        },
        (Rule::Abstraction, [body, domain], Abstraction::SemiFull, _) => {
            semi_full_abstraction(system, body, domain, goal, *fuel)
        }
        (Rule::Abstraction, premises, form, _) if form != Abstraction::Premise => match premises {
            [body] if form != Abstraction::SemiFull => {
                short_abstraction(relation, system, body, goal, *fuel)
            }
            _ => require(false, "it has its own number of premises"),
        },
        (Rule::Conversion, [subject], _, Conversion::Reduction) => reduction(subject, goal, fuel),
        (Rule::Conversion, [subject, ty], _, Conversion::TypedReduction) => {
            typed_reduction(subject, ty, goal, fuel)
        }
        (Rule::Conversion, .., form) if form != Conversion::Typed => {
            require(false, "the relation has it in this form")
        }
        _ => verify_instance(system, rule, [premises.first(), premises.get(1)], goal, fuel),
    }
}

/// Figures 2 and 4 have `:↠wh` wherever Figure 1 wants a sort or a product, and this rule:
///
/// ```text
/// Γ ⊢ F :↠wh Πx:A′. B    Γ ⊢ a : A
/// ──────────────────────────────── (application)    A =β A′
///       Γ ⊢ F a : B{x := a}
/// ```
///
/// So the premises' types are reduced and converted here, and what remains to check is the rule of Figure 1.
fn distribute(rule: Rule, premises: &mut [Judgment], fuel: &mut Fuel) -> Checked {
    for (position, premise) in premises.iter_mut().enumerate() {
        if let (Rule::Start | Rule::Application, 0)
        | (Rule::Weakening | Rule::Abstraction, 1)
        | (Rule::Product, _) = (rule, position)
        {
            premise.ty = weak_head(&premise.ty, fuel)?;
        }
    }
    if let (Rule::Application, [function, argument]) = (rule, premises)
        && let Term::Pi(product) = &function.ty
    {
        let fits = convertible(&argument.ty, &product.domain, false, fuel)?;
        require(fits, "A and A′ are convertible")?;
        argument.ty = product.domain.clone();
    }
    Ok(())
}

/// ```text
/// Γ, x : A ⊢ B : s₂
/// ───────────────── (product)    s₃ = ρ(sort(Γ|A), s₂)
/// Γ ⊢ Πx:A. B : s₃
/// ```
///
/// Modulo `H`, the side condition is that `(s₁, s₂, s₃)` is a rule, for some `s₁` with `H s₁ = sort(HΓ|HA)`.
fn short_product(
    relation: Relation,
    system: &System,
    body: &Judgment,
    goal: &Judgment,
    fuel: Fuel,
) -> Checked {
    let Term::Pi(node) = &goal.term else { return require(false, "the subject is a product") };
    extends(&body.context, &goal.context, &node.domain)?;
    require(node.body == body.term, "the subject is Πx:A. B")?;
    let (second, third) = (sort(&body.ty)?, sort(&goal.ty)?);
    let firsts = relation.domain_sorts(system, &goal.context, &node.domain, fuel)?;
    let formed = firsts.iter().any(|&first| system.products(first, second).contains(&third));
    require(formed, "s₃ is ρ(sort(Γ|A), s₂)")
}

/// ```text
///    Γ, x : A ⊢ b : B                    ⊢cl, ⊢sd, ⊢ep:  elmt(Γ|λx:A. b)↓
/// ───────────────────── (abstraction)    ⊢clm:           B ∈ 𝒮 ⇒ B ∈ 𝒮•, and elmt(HΓ|H(λx:A. b))↓
/// Γ ⊢ λx:A. b : Πx:A. B                  full systems:   B ∈ 𝒮 ⇒ B ∈ 𝒮•
/// ```
fn short_abstraction(
    relation: Relation,
    system: &System,
    body: &Judgment,
    goal: &Judgment,
    fuel: Fuel,
) -> Checked {
    let (Term::Lam(function), Term::Pi(product)) = (&goal.term, &goal.ty) else {
        return require(false, "the subject is a λ and the type a product");
    };
    extends(&body.context, &goal.context, &function.domain)?;
    require(function.body == body.term, "the subject is λx:A. b")?;
    require(product.domain == function.domain && product.body == body.ty, "the type is Πx:A. B")?;
    let unmet = relation.unmet_condition(system, &goal.context, [&goal.term, &body.ty], fuel)?;
    unmet.map_or(Ok(()), |condition| require(false, condition))
}

/// ```text
/// Γ, x : A ⊢ b : B    Γ ⊢ A : s₁
/// ────────────────────────────── (abstraction)    B ∈ 𝒮 ⇒ B ∈ 𝒮•, and (s₁, s₂, s₃) ∈ ℛ for some s₂, s₃
///     Γ ⊢ λx:A. b : Πx:A. B
/// ```
fn semi_full_abstraction(
    system: &System,
    body: &Judgment,
    domain: &Judgment,
    goal: &Judgment,
    fuel: Fuel,
) -> Checked {
    short_abstraction(Relation::SemiFull, system, body, goal, fuel)?;
    extends(&body.context, &domain.context, &domain.term)?;
    let first = sort(&domain.ty)?;
    require(system.rules().iter().any(|rule| rule[0] == first), "a rule starts with s₁")
}

/// ```text
/// Γ ⊢ A : B
/// ────────── (conversion)    B ↠β B′
/// Γ ⊢ A : B′
/// ```
fn reduction(subject: &Judgment, goal: &Judgment, fuel: &mut Fuel) -> Checked {
    same_context(subject, goal)?;
    require(goal.term == subject.term, "the subject stays the same")?;
    require(reduces_to(&subject.ty, &goal.ty, fuel)?, "B reduces to B′")
}

/// ```text
/// Γ ⊢ A : B    Γ ⊢ B′ : s
/// ─────────────────────── (conversion)    B ↠β B′
///       Γ ⊢ A : B′
/// ```
fn typed_reduction(subject: &Judgment, ty: &Judgment, goal: &Judgment, fuel: &mut Fuel) -> Checked {
    sort(&ty.ty)?;
    same_context(ty, goal)?;
    require(goal.ty == ty.term, "the second premise is about B′")?;
    reduction(subject, goal, fuel)
}
