//! Stage comparison, subtyping, positivity and substitution in types (Figures 3.2, 3.3 and 3.5).

use lemmafuzz_syntax::algebraic::{Form, Stage, Substitution, Type, Variable};
use lemmafuzz_syntax::deep;
use rustc_hash::FxHashMap;

/// `s ≼ r`. A derivation is a chain of steps, each of which adds a hat or goes to ∞.
///
/// ```text
/// ───── (refl)    s ≼ r   r ≼ p (trans)    ───── (hat)    ───── (infty)
/// s ≼ s           ─────────────            s ≼ ŝ          s ≼ ∞
///                     s ≼ p
/// ```
pub fn is_below(lower: &Stage, upper: &Stage) -> bool {
    let by_hats = |from: &Stage| from.base == upper.base && from.hats <= upper.hats;
    by_hats(lower) || by_hats(&Stage::INFINITY)
}

/// `σ ≤ τ`
///
/// ```text
/// ───── (refl)    s ≼ r   τᵢ ≤ τᵢ' (data)    τ' ≤ τ   σ ≤ σ' (func)
/// σ ≤ σ           ────────────────           ───────────────
///                   dˢ τ⃗ ≤ dʳ τ⃗'             τ → σ ≤ τ' → σ'
/// ```
pub fn is_subtype(lower: &Type, upper: &Type) -> bool {
    lower == upper
        || deep(|| match (lower.form(), upper.form()) {
            (Form::Data(one, s, lower), Form::Data(two, r, upper)) => {
                (one, lower.len()) == (two, upper.len())
                    && is_below(s, r)
                    && lower.iter().zip(upper).all(|(lower, upper)| is_subtype(lower, upper))
            }
            (Form::Arrow(from, to), Form::Arrow(upper_from, upper_to)) => {
                is_subtype(upper_from, from) && is_subtype(to, upper_to)
            }
            _ => false,
        })
}

/// Whether each node that `is_occurrence` picks is in a positive position, or each in a negative one (Figures 3.1 and 3.5).
pub fn only_occurs(ty: &Type, positively: bool, is_occurrence: &dyn Fn(&Form) -> bool) -> bool {
    (positively || !is_occurrence(ty.form()))
        && deep(|| match ty.form() {
            Form::Var(_) => true,
            Form::Arrow(domain, codomain) => {
                only_occurs(domain, !positively, is_occurrence)
                    && only_occurs(codomain, positively, is_occurrence)
            }
            Form::Data(_, _, parameters) => {
                parameters.iter().all(|ty| only_occurs(ty, positively, is_occurrence))
            }
        })
}

/// `i pos θ`
pub fn is_positive(variable: &Variable, ty: &Type) -> bool {
    let is_occurrence =
        |form: &Form| matches!(form, Form::Data(_, stage, _) if stage.has(variable));
    !ty.may_have_stage(variable) || only_occurs(ty, true, &is_occurrence)
}

/// The first image of each variable.
fn images<T>(pairs: &[(Variable, T)]) -> FxHashMap<&Variable, &T> {
    pairs.iter().rev().map(|(variable, image)| (variable, image)).collect()
}

/// The type under a simultaneous substitution.
pub fn apply(substitution: &Substitution, ty: &Type) -> Type {
    let (types, stages) = (images(&substitution.types), images(&substitution.stages));
    if types.is_empty() && stages.is_empty() {
        return ty.clone();
    }
    ty.rebuild(&mut |form, _| match form {
        Form::Var(variable) if types.contains_key(&variable) => types[&variable].clone(),
        Form::Data(name, stage, parameters) => {
            let image = stage.base.as_ref().and_then(|variable| stages.get(variable));
            let stage = image.map(|image| image.plus(stage.hats)).unwrap_or(stage);
            Form::Data(name, stage, parameters).into()
        }
        other => other.into(),
    })
}

/// `ty[variable := stage]`
pub fn at_stage(ty: &Type, variable: &Variable, stage: &Stage) -> Type {
    let inner = |part: &Type| deep(|| at_stage(part, variable, stage));
    match ty.form() {
        Form::Arrow(from, to) if ty.may_have_stage(variable) => Type::arrow(inner(from), inner(to)),
        Form::Data(name, old, parameters) if ty.may_have_stage(variable) => {
            let new = if old.has(variable) { stage.plus(old.hats) } else { old.clone() };
            Type::data(name, new, parameters.iter().map(inner).collect())
        }
        _ => ty.clone(),
    }
}
