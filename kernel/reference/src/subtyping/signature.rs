//! Subtyping, the types of constructors, and the conditions on a signature (section 8.1.2, Definitions 8.4.6 to 8.4.8).

use crate::algebraic::stages::{apply, is_below, only_occurs};
use lemmafuzz_syntax::algebraic::{Form, Stage, Substitution, Type, Variable, Variant};
use lemmafuzz_syntax::subtyping::{Scope, Signature, System};
use lemmafuzz_syntax::{Name, deep};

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

/// A condition that a constructor breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defect {
    /// The datatype whose declaration is at fault.
    pub datatype: usize,
    /// The constructor.
    pub constructor: Name,
    /// One sentence, with the number of the condition.
    pub message: String,
}

/// Checks every condition.
pub fn validate(scope: &Scope) -> Result<(), Defect> {
    declarations(scope).and_then(|()| strict_overloading(scope))
}

/// Puts the test to the declaration of each constructor in each datatype.
fn each_variant(
    signature: &Signature,
    test: impl Fn(usize, &Variant) -> Option<String>,
) -> Result<(), Defect> {
    for (datatype, declared) in signature.datatypes().iter().enumerate() {
        for variant in &declared.variants {
            let Some(problem) = test(datatype, variant) else { continue };
            let message =
                format!("the constructor `{}` of `{}` {problem}", variant.name, declared.name);
            return Err(Defect { datatype, constructor: variant.name.clone(), message });
        }
    }
    Ok(())
}

/// Conditions (8.1) and (8.2), that `⊑` is a partial order, and Definition 8.1.17.
pub fn declarations(scope: &Scope) -> Result<(), Defect> {
    let (signature, all) = (&*scope.signature, scope.signature.datatypes());
    each_variant(signature, |index, variant| {
        let (own, owners) = (&all[index], signature.owners(&variant.name));
        if let Some(other) =
            owners.into_iter().find(|&it| all[it].parameters.len() != own.parameters.len())
        {
            let other = &all[other].name;
            return Some(format!("is also in `{other}`, which has another arity (condition 8.1)"));
        }
        for upper in signature.above()[index].into_iter().filter(|&upper| upper != index) {
            let name = &all[upper].name;
            if !owners.has(upper) {
                return Some(format!("is not in its supertype `{name}` (condition 8.2)"));
            } else if signature.above()[upper].has(index) {
                return Some(format!(
                    "is in a cycle of subtypes with `{name}`: ⊑ must be a partial order"
                ));
            }
        }
        let parameters = || generic(scope, index).1;
        let is_recursive = &mut |form: &Form| matches!(form, Form::Data(name, ..) if signature.same_stratum(index, name));
        variant.fields.iter().find_map(|field| {
            let (domains, result) = field.uncurried();
            let inside = match result.form() {
                Form::Data(_, _, arguments) => &arguments[..],
                _ => &[],
            };
            let (problem, condition) =
                if domains.into_iter().chain(inside).any(|it| it.any(is_recursive)) {
                    ("is not strictly positive in the datatypes of its stratum", 3)
                } else if !only_occurs(field, true, &|form| matches!(form, Form::Var(_))) {
                    ("has a parameter in a negative position", 4)
                } else if is_recursive(result.form()) && inside != parameters() {
                    ("applies a datatype of its stratum to other parameters than its own", 5)
                } else {
                    return None;
                };
            let field = field.abbreviated(200);
            Some(format!(
                "takes `{field}`, which {problem} (Definition 8.1.17, condition {condition})"
            ))
        })
    })
}

/// Definitions 8.1.24 and 8.4.8: `d ⊑ d'` implies `Dom_d(c) ≤ Dom_d'(c)`.
pub fn strict_overloading(scope: &Scope) -> Result<(), Defect> {
    let signature = &*scope.signature;
    each_variant(signature, |lower, variant| {
        signature.above()[lower].into_iter().filter(|&upper| upper != lower).find_map(|upper| {
 let (stage, parameters) = generic(scope, lower);
 let own = domain(signature, lower, variant, &stage, &parameters);
            let other = signature.variant(upper, &variant.name)?;
            let other = domain(signature, upper, other, &stage, &parameters);
            let (own, other) = own.iter().zip(&other).find(|(a, b)| !is_subtype(signature, a, b))?;
            Some(format!(
                "is not strictly overloaded: it takes `{}`, which is no subtype of the `{}` that it \
                 takes in the supertype `{}` (Definition {})",
                own.abbreviated(200),
                other.abbreviated(200),
                signature.datatypes()[upper].name,
                if scope.system == System::Hat { "8.4.8" } else { "8.1.24" },
            ))
        })
    })
}
