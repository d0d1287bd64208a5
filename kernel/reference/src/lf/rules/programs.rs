//! The rules for programs that have no counterpart in LF (section 5.2).

use super::{Concluded, added, at, fits, last_variable};
use crate::lf::{Context, Derivation, Judgment};
use lemmafuzz_syntax::lf::{Class, Failure, Level, Problem, Solvability, Tag, Term};

fn typing<'a>(
    rule: &'static str,
    premises: impl IntoIterator<Item = &'a Derivation>,
    context: &Context,
    (left, ty): (Term, &Term),
) -> Concluded {
    let (context, ty) = (context.clone(), ty.clone());
    Derivation::new(
        rule,
        premises,
        Judgment { context, left, right: None, ty, level: Level::Program },
    )
}

/// Checks a premise `⊢ τ : T`.
pub fn program_type(premise: &Derivation) -> Result<(), Failure> {
    let error = || Failure::rejected(Problem::NotAProgramType, [&premise.left]);
    if premise.ty.tag() == Tag::Base { Ok(()) } else { Err(error()) }
}

/// ```text
/// ⊢ τ₁ → τ₂ : T   f:τ₁→τ₂, x:τ₁ ⊢ e : τ₂    ⊢ Πw:Q.τ : T   f:Πw:Q.τ, w:Q ⊢ e : τ
/// ──────────────────────────────────────    ────────────────────────────────────
///     ⊢ fun f(x:τ₁):τ₂.e : τ₁ → τ₂               ⊢ Fun f(w:Q):τ.e : Πw:Q.τ
/// ```
/// The second is printed with a type `c` for the body that no premise relates to `τ`.
pub fn function(product: &Derivation, body: &Derivation) -> Concluded {
    let (context, ty) = (&product.context, &product.left);
    program_type(product)?;
    fits("function", ty.tag() == Tag::Pi)?;
    if ty[0].ending() == Tag::Base {
        return Err(Failure::rejected(Problem::FunctionOverKind, [&ty[0]]));
    }
    let rule = if ty[0].classifies_programs() { "function" } else { "LF function" };
    let (inner, parameter) = last_variable(rule, &body.context, &ty[0])?;
    let itself = added(rule, context, &inner, ty)?;
    fits(rule, body.ty == context.open(ty, parameter)?)?;
    let scope = context.scope(&[itself.clone(), parameter.clone()], &body.left)?;
    typing(rule, [product, body], context, (Term::new(Tag::Fun, [ty.clone(), scope]), ty))
}

/// ```text
/// ⊢ τ : T   ⊢ e₁ : Σw:Q.τ₁   w:Q, x:τ₁ ⊢ e₂ : τ
/// ─────────────────────────────────────────────
///    ⊢ let pack ⟨w, x⟩ = e₁ in e₂ end : τ
/// ```
pub fn unpack(result: &Derivation, package: &Derivation, body: &Derivation) -> Concluded {
    const RULE: &str = "unpack";
    let (context, sum) = (&package.context, &package.ty);
    fits(RULE, at(result, context, &Tag::Base.into()) && body.ty == result.left)?;
    fits(
        RULE,
        package.level == Level::Program && sum.tag() == Tag::Sigma && !sum[0].classifies_programs(),
    )?;
    let (inner, contents, ty) = body.context.split().ok_or_else(|| Failure::misapplied(RULE))?;
    let witness = added(RULE, context, &inner, &sum[0])?;
    fits(RULE, *ty == context.open(sum, witness)?)?;
    let scope = context.scope(&[witness.clone(), contents.clone()], &body.left)?;
    let subject = Term::new(Tag::Unpack, [package.left.clone(), scope]);
    typing(RULE, [result, package, body], context, (subject, &result.left))
}

/// ```text
///  Ψ ⊢ C ⇒ false     Ψ ⊢ C ⇒ (C₁, ρ, Ψ₁)   Ψ₁; [ρ]Γ; C₁ ⊢ [ρ]e : [ρ]τ
/// ───────────────    ─────────────────────────────────────────────────
/// Ψ; Γ; C ⊢ e : τ                    Ψ; Γ; C ⊢ e : τ
/// ```
/// `derive` gives the premise in the context that the solver leaves. The paper lacks the second rule, so that no
/// printed rule can use a solution, although section 7.5 does. Precondition: `⊢ τ : T`.
pub fn constraints(
    context: &Context,
    (subject, ty): (&Term, &Term),
    derive: impl FnOnce(&Context) -> Concluded,
) -> Concluded {
    // The refined context gets its own copy of the assignments.
    context.spend(context.assignments() as u64)?;
    let mut refined = context.clone();
    let outcome = refined.solve()?;
    if outcome == Solvability::False {
        return typing("contradiction", [], context, (subject.clone(), ty));
    }
    let premise = derive(&refined).map_err(|failure| failure.under(outcome))?;
    fits("refinement", at(&premise, &refined, ty) && premise.left == *subject)?;
    typing("refinement", [&premise], context, (subject.clone(), ty))
}

/// ```text
/// Σ(C) = ∀α… Πw:Q… τ₁ → D(P′…) α…   w:Q…, x:[c…/α…]τ₁; P′ ≐ P ∧ … ∧ C ⊢ e : τ
/// ──────────────────────────────────────────────────────────────────────────
///                     C ⊢ C[w…, x] ⇒ e : D(P…) c… → τ
/// ```
/// `derive` gives the premise, from its context and its subject.
pub fn branch(
    scrutinee: &Derivation,
    result: &Derivation,
    branch: &Term,
    derive: impl FnOnce(&Context, &Term) -> Concluded,
) -> Concluded {
    const RULE: &str = "match";
    let (context, mut inner) = (&scrutinee.context, scrutinee.context.clone());
    fits(RULE, branch.tag() == Tag::Branch && at(result, context, &Tag::Base.into()))?;
    let (binders, body) = branch[1].telescope(Tag::Bind);
    let names = Vec::from_iter(binders.iter().map(|binder| binder.name()));
    let variables = inner.enter_branch(&scrutinee.ty, &branch[0], &names)?;
    if variables.len() != names.len() {
        return Err(Failure::rejected(Problem::PatternCount, [&branch[0]]));
    }
    let body = context.instantiate(body, &variables)?;
    let premise = derive(&inner, &body)?;
    fits(RULE, at(&premise, &inner, &result.left) && premise.left == body)?;
    let ty = Term::new(Tag::Pi, [scrutinee.ty.clone(), result.left.clone()]);
    typing(RULE, [&premise], context, (branch.clone(), &ty))
}

/// ```text
/// ⊢ e : D(P…) c…   ⊢ τ : T   ⊢ ms : D(P…) c… → τ
/// ──────────────────────────────────────────────
///           ⊢ case^τ e of ms end : τ
/// ```
pub fn case(scrutinee: &Derivation, result: &Derivation, branches: &[Derivation]) -> Concluded {
    let context = &scrutinee.context;
    let arrow = Term::new(Tag::Pi, [scrutinee.ty.clone(), result.left.clone()]);
    fits(
        "case",
        scrutinee.ty.head().is(Class::Datatype) && at(result, context, &Tag::Base.into()),
    )?;
    fits(
        "case",
        branches.iter().all(|it| it.left.tag() == Tag::Branch && at(it, context, &arrow)),
    )?;
    let premises = [result, scrutinee].into_iter().chain(branches);
    let subject = Term::new(Tag::Case, premises.clone().map(|premise| premise.left.clone()));
    typing("case", premises, context, (subject, &result.left))
}
