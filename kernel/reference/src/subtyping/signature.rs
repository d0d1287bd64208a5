//! Subtyping, the types of constructors, and the conditions on a signature (section 8.1.2, Definitions 8.4.6 to 8.4.8).

use crate::algebraic::stages::{apply, is_below, only_occurs};
use lemmafuzz_syntax::algebraic::{Form, Stage, Substitution, Type, Variable, Variant};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::subtyping::{Breach, Defect, Scope, Signature, System};

/// `σ ≤ τ`, by Figure 8.3 without (trans), which is admissible.
///
/// ```text
/// ───── (refl)    σ' ≤ σ   τ ≤ τ' (func)    d ⊑ d'   s ≼ r   τᵢ ≤ τᵢ' (data)
/// σ ≤ σ           ───────────────           ─────────────────────────
///                 σ → τ ≤ σ' → τ'                dˢ τ⃗ ≤ d'ʳ τ⃗'
/// ```
pub fn is_subtype(signature: &Signature, lower: &Type, upper: &Type) -> bool {
    lower == upper
        || deep(|| match (lower.form(), upper.form()) {
            (Form::Arrow(domain, codomain), Form::Arrow(from, to)) => {
                is_subtype(signature, from, domain) && is_subtype(signature, codomain, to)
            }
            (Form::Data(d, s, these), Form::Data(e, r, those)) => {
                let pair = signature.index(d).zip(signature.index(e));
                pair.is_some_and(|(d, e)| signature.above()[d].has(e))
                    && is_below(s, r)
                    && these.len() == those.len()
                    && these.iter().zip(those).all(|(a, b)| is_subtype(signature, a, b))
            }
            _ => false,
        })
}

/// `Dom_d^{s,τ⃗}(c)`. Outside `cs-hat`, the stage is ∞.
pub fn domain(
    signature: &Signature,
    datatype: usize,
    variant: &Variant,
    stage: &Stage,
    parameters: &[Type],
) -> Vec<Type> {
    let formal = signature.datatypes()[datatype].parameters.iter().cloned();
    let types = formal.zip(parameters.iter().cloned()).collect();
    let substitution = Substitution { types, stages: Vec::new() };
    let instance = |field: &Type| {
        let mut field = field.clone();
        if *stage != Stage::INFINITY {
            field = field.rebuild(&mut |form, _| match form {
                Form::Data(name, _, arguments) if signature.same_stratum(datatype, &name) => {
                    Type::data(&name, stage.clone(), arguments)
                }
                other => other.into(),
            });
        }
        if parameters.is_empty() { field } else { apply(&substitution, &field) }
    };
    variant.fields.iter().map(instance).collect()
}

/// `d^ŝ τ⃗`, which is `d τ⃗` outside `cs-hat`.
pub fn built(scope: &Scope, datatype: usize, stage: &Stage, parameters: &[Type]) -> Type {
    let stage = if stage.base.is_some() { stage.plus(1) } else { Stage::INFINITY };
    Type::data(&scope.signature.datatypes()[datatype].name, stage, parameters.to_vec())
}

/// The stage `i` and the parameters `α⃗` of the datatype's own declarations.
pub fn generic(scope: &Scope, datatype: usize) -> (Stage, Vec<Type>) {
    let stage = (scope.system == System::Hat).then(|| Variable::from("i").into());
    let parameters = &scope.signature.datatypes()[datatype].parameters;
    let parameters = parameters.iter().map(|it| Form::Var(it.clone()).into());
    (stage.unwrap_or(Stage::INFINITY), parameters.collect())
}

/// Checks every condition.
pub fn validate(scope: &Scope) -> Result<(), Defect> {
    declarations(scope).and_then(|()| strict_overloading(scope))
}

/// Every condition but strict overloading.
pub fn declarations(scope: &Scope) -> Result<(), Defect> {
    variants(scope).try_for_each(|(datatype, variant)| declaration(scope, datatype, variant))
}

/// That every constructor is strictly overloaded.
pub fn strict_overloading(scope: &Scope) -> Result<(), Defect> {
    variants(scope).try_for_each(|(datatype, variant)| overloading(scope, datatype, variant))
}

fn variants(scope: &Scope) -> impl Iterator<Item = (usize, &Variant)> {
    let datatypes = scope.signature.datatypes().iter().enumerate();
    datatypes.flat_map(|(index, datatype)| datatype.variants.iter().map(move |it| (index, it)))
}

/// Conditions (8.1) and (8.2), that `⊑` is a partial order, and Definition 8.1.17.
fn declaration(scope: &Scope, index: usize, variant: &Variant) -> Result<(), Defect> {
    let (signature, all) = (&*scope.signature, scope.signature.datatypes());
    let require = |holds: bool, breach: Breach<'_>| {
        if holds { Ok(()) } else { Err(breach.by(scope, index, &variant.name)) }
    };
    let owners = signature.owners(&variant.name);
    for other in owners {
        require(all[other].parameters.len() == all[index].parameters.len(), Breach::Arity(other))?;
    }
    for upper in signature.above()[index].into_iter().filter(|&upper| upper != index) {
        require(owners.has(upper), Breach::NotInherited(upper))?;
        require(!signature.above()[upper].has(index), Breach::Cycle(upper))?;
    }
    let is_recursive = &mut |form: &Form| matches!(form, Form::Data(name, ..) if signature.same_stratum(index, name));
    for field in &variant.fields {
        let (domains, result) = field.uncurried();
        let inside = match result.form() {
            Form::Data(_, _, arguments) => &arguments[..],
            _ => &[],
        };
        let is_strict = !domains.into_iter().chain(inside).any(|it| it.any(is_recursive));
        require(is_strict, Breach::NotStrictlyPositive(field))?;
        let is_positive = only_occurs(field, true, &|form| matches!(form, Form::Var(_)));
        require(is_positive, Breach::NegativeParameter(field))?;
        let is_uniform = !is_recursive(result.form()) || inside == generic(scope, index).1;
        require(is_uniform, Breach::OtherParameters(field))?;
    }
    Ok(())
}

/// Definitions 8.1.24 and 8.4.8: `d ⊑ d'` implies `Dom_d(c) ≤ Dom_d'(c)`.
fn overloading(scope: &Scope, lower: usize, variant: &Variant) -> Result<(), Defect> {
    let signature = &*scope.signature;
    for upper in signature.above()[lower].into_iter().filter(|&upper| upper != lower) {
        let Some(other) = signature.variant(upper, &variant.name) else { continue };
        let (stage, parameters) = generic(scope, lower);
        let own = domain(signature, lower, variant, &stage, &parameters);
        let other = domain(signature, upper, other, &stage, &parameters);
        if let Some((own, other)) =
            own.iter().zip(&other).find(|(a, b)| !is_subtype(signature, a, b))
        {
            let breach = Breach::NotStrictlyOverloaded(own, other, upper);
            return Err(breach.by(scope, lower, &variant.name));
        }
    }
    Ok(())
}
