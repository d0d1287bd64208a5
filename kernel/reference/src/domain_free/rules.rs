//! The derivation checker: one function for each rule of Abel and Altenkirch, Section 2.

use super::substitution::lift;
use super::{convertible, instantiate};
use crate::rule::{Checked, RuleError, require};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::domain_free::{Context, Declaration, Derivation, Form, Rule, Term, Typing};

/// Checks every step of a derivation. The error has the first step that fails.
pub fn verify(derivation: &Derivation, fuel: &mut Fuel) -> Result<(), (Derivation, RuleError)> {
    derivation.steps().try_for_each(|step| verify_step(step, fuel).map_err(|it| (step.clone(), it)))
}

pub(super) fn verify_step(step: &Derivation, fuel: &mut Fuel) -> Checked {
    let context = step.context();
    match (step.rule(), step.premises(), step.typing()) {
        (Rule::EmptyContext, [], None) => empty_context(context),
        (Rule::ExtendedContext, [ty], None) => extended_context(ty, context),
        (Rule::DefinedContext, [ty, value], None) => defined_context(ty, value, context),
        (Rule::TypeFormation, [ok], Some(goal)) => type_formation(ok, context, goal),
        (Rule::FunctionFormation, [body], Some(goal)) => function_formation(body, context, goal),
        (Rule::Hypothesis, [ok], Some(goal)) => hypothesis(ok, context, goal, fuel),
        (Rule::FunctionIntroduction, [body], Some(goal)) => introduction(body, context, goal),
        (Rule::FunctionElimination, [function, argument], Some(goal)) => {
            elimination(typed(function, context)?, typed(argument, context)?, goal, fuel)
        }
        (Rule::Conversion, [subject], Some(goal)) => conversion(subject, context, goal, fuel),
        _ => Err(RuleError::Requires("it has its own premises and its own kind of conclusion")),
    }
}

/// ```text
/// ────── CXT-EMPTY
/// ⋄ ⊢ ok
/// ```
fn empty_context(context: &Context) -> Checked {
    require(context.split().is_none(), "the context is empty")
}

/// ```text
/// Γ ⊢ A : Type
/// ───────────── CXT-EXT
/// Γ, x : A ⊢ ok
/// ```
fn extended_context(ty: &Derivation, context: &Context) -> Checked {
    require(declared(ty, context)?.value.is_none(), "the variable has no value")
}

/// ```text
/// Γ ⊢ A : Type    Γ ⊢ t : A
/// ───────────────────────── CXT-DEF
///     Γ, x : A = t ⊢ ok
/// ```
fn defined_context(ty: &Derivation, value: &Derivation, context: &Context) -> Checked {
    let (entry, value) = (declared(ty, context)?, typed(value, ty.context())?);
    require(entry.value.as_ref() == Some(&value.term) && entry.ty == value.ty, "t has the type A")
}

/// ```text
///     Γ ⊢ ok
/// ─────────────── TYPE-F
/// Γ ⊢ Type : Type
/// ```
fn type_formation(ok: &Derivation, context: &Context, goal: &Typing) -> Checked {
    well_formed(ok, context)?;
    require(is_sort(&goal.term) && is_sort(&goal.ty), "the conclusion is Type : Type")
}

/// ```text
/// Γ, x : A ⊢ B : Type
/// ─────────────────── FUN-F
/// Γ ⊢ Πx:A. B : Type
/// ```
fn function_formation(body: &Derivation, context: &Context, goal: &Typing) -> Checked {
    let (domain, body) = under_binder(body, context)?;
    require(is_sort(&body.ty) && is_sort(&goal.ty), "B and the product have the type Type")?;
    require(is_product(&goal.term, domain, &body.term), "the subject is Πx:A. B")
}

/// ```text
/// Γ ⊢ ok    (x : A) ∈ Γ
/// ───────────────────── HYP
///       Γ ⊢ x : A
/// ```
fn hypothesis(ok: &Derivation, context: &Context, goal: &Typing, fuel: &mut Fuel) -> Checked {
    well_formed(ok, context)?;
    let Form::Var(index) = *goal.term.form() else { return require(false, "the subject is x") };
    let entry = context.get(index).ok_or(RuleError::Requires("x is declared"))?;
    require(goal.ty == lift(&entry.ty, index + 1, fuel)?, "the type is the declared one")
}

/// ```text
///  Γ, x : A ⊢ t : B
/// ────────────────── FUN-I
/// Γ ⊢ λx t : Πx:A. B
/// ```
fn introduction(body: &Derivation, context: &Context, goal: &Typing) -> Checked {
    let (domain, body) = under_binder(body, context)?;
    let built = matches!(goal.term.form(), Form::Lam(_, inside) if *inside == body.term);
    require(built, "the subject is λx t")?;
    require(is_product(&goal.ty, domain, &body.ty), "the type is Πx:A. B")
}

/// ```text
/// Γ ⊢ t : Πx:A. B    Γ ⊢ u : A
/// ──────────────────────────── FUN-E
///      Γ ⊢ t u : B[u/x]
/// ```
fn elimination(function: &Typing, argument: &Typing, goal: &Typing, fuel: &mut Fuel) -> Checked {
    let Form::Pi(_, domain, body) = function.ty.form() else {
        return require(false, "the type of t is a product");
    };
    require(*domain == argument.ty, "the type of u is its domain")?;
    let application = Term::app(function.term.clone(), argument.term.clone());
    require(goal.term == application, "the subject is t u")?;
    require(goal.ty == instantiate(body, &argument.term, fuel)?, "the type is B[u/x]")
}

/// ```text
/// Γ ⊢ t : A    A =β B
/// ─────────────────── CONV
///      Γ ⊢ t : B
/// ```
fn conversion(subject: &Derivation, context: &Context, goal: &Typing, fuel: &mut Fuel) -> Checked {
    let subject = typed(subject, context)?;
    require(subject.term == goal.term, "the subject stays the same")?;
    require(convertible(context, &subject.ty, &goal.ty, fuel)?, "A and B are convertible")
}

fn is_sort(term: &Term) -> bool {
    matches!(term.form(), Form::Type)
}

fn is_product(term: &Term, domain: &Term, body: &Term) -> bool {
    matches!(term.form(), Form::Pi(_, first, second) if first == domain && second == body)
}

fn well_formed(premise: &Derivation, context: &Context) -> Checked {
    require(premise.typing().is_none() && premise.context() == context, "the premise is Γ ⊢ ok")
}

/// What a premise `Γ ⊢ t : A` says.
fn typed<'a>(premise: &'a Derivation, context: &Context) -> Result<&'a Typing, RuleError> {
    let typing = premise.typing().filter(|_| premise.context() == context);
    typing.ok_or(RuleError::Requires("the premise is a typing in the same context"))
}

/// The `A` and the `t : B` of a premise `Γ, x : A ⊢ t : B`.
fn under_binder<'a>(
    premise: &'a Derivation,
    context: &Context,
) -> Result<(&'a Term, &'a Typing), RuleError> {
    match (premise.context().split(), premise.typing()) {
        (Some((rest, entry)), Some(typing)) if rest == context && entry.value.is_none() => {
            Ok((&entry.ty, typing))
        }
        _ => Err(RuleError::Requires("the premise is a typing under one more assumption")),
    }
}

/// The last declaration of the context, if the premise says that its type is a type.
fn declared<'a>(premise: &Derivation, context: &'a Context) -> Result<&'a Declaration, RuleError> {
    let (rest, entry) = context.split().ok_or(RuleError::Requires("the context is not empty"))?;
    let premise = typed(premise, rest)?;
    require(premise.term == entry.ty && is_sort(&premise.ty), "the premise is Γ ⊢ A : Type")?;
    Ok(entry)
}
