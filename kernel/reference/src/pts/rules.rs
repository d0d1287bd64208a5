//! The derivation checker: one function for each rule of Barthe 1999, Figure 1.
//!
//! With de Bruijn indices, the side condition `x ∉ dom(Γ)` always holds, and a term is shifted when it moves under a
//! declaration.

use super::{Relation, convertible, instantiate, shift, variant_rules};
use crate::rule::{Checked, RuleError, require};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Context, Derivation, Judgment, Rule, Sort, System, Term};

/// The first step of a derivation that fails.
#[derive(Clone, Debug, thiserror::Error)]
#[error("({}): {error}", step.rule().name())]
pub struct InvalidStep {
    /// The subderivation whose last rule is misapplied.
    pub step: Derivation,
    /// What is wrong with it.
    pub error: RuleError,
}

/// Checks every step of a derivation.
pub fn verify(
    system: &System,
    derivation: &Derivation,
    fuel: &mut Fuel,
) -> Result<(), InvalidStep> {
    verify_in(Relation::Standard, system, derivation, fuel)
}

/// Checks every step of a derivation by the rules of this relation.
pub fn verify_in(
    relation: Relation,
    system: &System,
    derivation: &Derivation,
    fuel: &mut Fuel,
) -> Result<(), InvalidStep> {
    derivation.steps().try_for_each(|step| {
        verify_step(relation, system, step, fuel)
            .map_err(|error| InvalidStep { step: step.clone(), error })
    })
}

pub(super) fn verify_step(
    relation: Relation,
    system: &System,
    step: &Derivation,
    fuel: &mut Fuel,
) -> Checked {
    if relation != Relation::Standard {
        return variant_rules::verify_step(relation, system, step, fuel);
    }
    let mut premises = step.premises().map(Derivation::conclusion);
    let premises = [premises.next(), premises.next()];
    verify_instance(system, step.rule(), premises, step.conclusion(), fuel)
}

/// Whether these premises and this conclusion are an instance of the rule of Figure 1.
pub(super) fn verify_instance(
    system: &System,
    rule: Rule,
    [first, second]: [Option<&Judgment>; 2],
    goal: &Judgment,
    fuel: &mut Fuel,
) -> Checked {
    match (rule, first, second) {
        (Rule::Axiom, None, None) => axiom(system, goal),
        (Rule::Start, Some(declared), None) => start(declared, goal),
        (Rule::Weakening, Some(atom), Some(declared)) => weakening(atom, declared, goal),
        (Rule::Product, Some(domain), Some(body)) => product(system, domain, body, goal),
        (Rule::Application, Some(function), Some(argument)) => {
            application(function, argument, goal, fuel)
        }
        (Rule::Abstraction, Some(body), Some(product)) => abstraction(body, product, goal),
        (Rule::Conversion, Some(subject), Some(ty)) => conversion(system, subject, ty, goal, fuel),
        (Rule::Let, Some(value), Some(body)) => definition(value, body, goal, fuel),
        _ => Err(RuleError::Requires("it has its own number of premises")),
    }
}

/// ```text
/// ──────────── (axiom)    (s₁, s₂) ∈ 𝒜
/// ⟨⟩ ⊢ s₁ : s₂
/// ```
fn axiom(system: &System, goal: &Judgment) -> Checked {
    require(goal.context.split().is_none(), "the context is empty")?;
    require(system.types_of(sort(&goal.term)?).contains(&sort(&goal.ty)?), "(s₁, s₂) is an axiom")
}

/// ```text
///    Γ ⊢ A : s
/// ──────────────── (start)
/// Γ, x : A ⊢ x : A
/// ```
fn start(declared: &Judgment, goal: &Judgment) -> Checked {
    sort(&declared.ty)?;
    extends(&goal.context, &declared.context, &declared.term)?;
    require(goal.term == Term::Var(0), "the subject is the last variable")?;
    require(goal.ty == shift(&declared.term, 1, 0), "the type is the declared one")
}

/// ```text
/// Γ ⊢ A : B    Γ ⊢ C : s
/// ────────────────────── (weakening)    A is a variable or a sort
///    Γ, x : C ⊢ A : B
/// ```
fn weakening(atom: &Judgment, declared: &Judgment, goal: &Judgment) -> Checked {
    sort(&declared.ty)?;
    same_context(atom, declared)?;
    extends(&goal.context, &declared.context, &declared.term)?;
    require(
        matches!(atom.term, Term::Var(_) | Term::Sort(_)),
        "the subject is a variable or a sort",
    )?;
    require(goal.term == shift(&atom.term, 1, 0), "the subject stays the same")?;
    require(goal.ty == shift(&atom.ty, 1, 0), "the type stays the same")
}

/// ```text
/// Γ ⊢ A : s₁    Γ, x : A ⊢ B : s₂
/// ─────────────────────────────── (product)    (s₁, s₂, s₃) ∈ ℛ
///        Γ ⊢ Πx:A. B : s₃
/// ```
fn product(system: &System, domain: &Judgment, body: &Judgment, goal: &Judgment) -> Checked {
    same_context(domain, goal)?;
    extends(&body.context, &goal.context, &domain.term)?;
    let built = matches!(&goal.term, Term::Pi(node) if node.domain == domain.term && node.body == body.term);
    require(built, "the subject is Πx:A. B")?;
    require(
        system.products(sort(&domain.ty)?, sort(&body.ty)?).contains(&sort(&goal.ty)?),
        "(s₁, s₂, s₃) is a rule",
    )
}

/// ```text
/// Γ ⊢ F : Πx:A. B    Γ ⊢ a : A
/// ──────────────────────────── (application)
///     Γ ⊢ F a : B{x := a}
/// ```
fn application(
    function: &Judgment,
    argument: &Judgment,
    goal: &Judgment,
    fuel: &mut Fuel,
) -> Checked {
    same_context(function, goal)?;
    same_context(argument, goal)?;
    let Term::Pi(product) = &function.ty else {
        return require(false, "the function's type is a product");
    };
    require(argument.ty == product.domain, "the argument's type is the domain")?;
    let built = matches!(&goal.term, Term::App(node) if node.function == function.term && node.argument == argument.term);
    require(built, "the subject is F a")?;
    require(goal.ty == instantiate(&product.body, &argument.term, fuel)?, "the type is B{x := a}")
}

/// ```text
/// Γ, x : A ⊢ b : B    Γ ⊢ Πx:A. B : s
/// ─────────────────────────────────── (abstraction)
///        Γ ⊢ λx:A. b : Πx:A. B
/// ```
fn abstraction(body: &Judgment, product: &Judgment, goal: &Judgment) -> Checked {
    sort(&product.ty)?;
    same_context(product, goal)?;
    let Term::Lam(function) = &goal.term else { return require(false, "the subject is a λ") };
    extends(&body.context, &goal.context, &function.domain)?;
    require(function.body == body.term, "the subject is λx:A. b")?;
    let built = matches!(&goal.ty, Term::Pi(node) if node.domain == function.domain && node.body == body.ty);
    require(built && goal.ty == product.term, "the type is Πx:A. B")
}

/// ```text
/// Γ ⊢ A : B    Γ ⊢ B′ : s
/// ─────────────────────── (conversion)    B =β B′
///       Γ ⊢ A : B′
/// ```
fn conversion(
    system: &System,
    subject: &Judgment,
    ty: &Judgment,
    goal: &Judgment,
    fuel: &mut Fuel,
) -> Checked {
    sort(&ty.ty)?;
    same_context(subject, goal)?;
    same_context(ty, goal)?;
    require(goal.term == subject.term && goal.ty == ty.term, "the conclusion is A : B′")?;
    require(convertible(&subject.ty, &ty.term, system.eta(), fuel)?, "B and B′ are convertible")
}

/// ```text
/// Γ ⊢ a : A    Γ ⊢ b{x := a} : B
/// ────────────────────────────── (let)    the annotation may be left out
///   Γ ⊢ let x : A = a in b : B
/// ```
fn definition(value: &Judgment, body: &Judgment, goal: &Judgment, fuel: &mut Fuel) -> Checked {
    same_context(value, goal)?;
    same_context(body, goal)?;
    let Term::Let(node) = &goal.term else { return require(false, "the subject is a let") };
    require(node.value == value.term, "the first premise types the value")?;
    require(
        node.annotation.iter().all(|ty| *ty == value.ty),
        "the value's type is the annotation",
    )?;
    require(
        body.term == instantiate(&node.body, &node.value, fuel)?,
        "the second premise types b{x := a}",
    )?;
    require(goal.ty == body.ty, "the type is B")
}

pub(super) fn sort(term: &Term) -> Result<Sort, RuleError> {
    match term {
        Term::Sort(sort) => Ok(*sort),
        _ => Err(RuleError::Requires("a sort stands where it has s")),
    }
}

pub(super) fn same_context(left: &Judgment, right: &Judgment) -> Checked {
    require(left.context == right.context, "the contexts are the same")
}

pub(super) fn extends(longer: &Context, shorter: &Context, ty: &Term) -> Checked {
    require(longer.split() == Some((shorter, ty)), "the context is extended by the declared type")
}
