//! Annotated terms (Definitions 8.5.6 and 9.5.2, Theorem 9.7.12).
//!
//! An annotation is a tag for each position: a datatype at a constructor or a `case`, the index of a type at a function
//! symbol, and 0 elsewhere.

use super::signature::{built, domain, generic};
use lemmafuzz_syntax::algebraic::{Constructor, Form, Kind, Term, Type, Variable};
use lemmafuzz_syntax::subtyping::{Scope, System};
use rustc_hash::FxHashSet;

/// The datatypes that a `case` with these branches may analyse: `C(d) = c⃗`, or in `cs-def`, `C(d) ⊆ c⃗`.
pub(super) fn analysed(scope: &Scope, branches: &[(Constructor, Term)]) -> Vec<usize> {
    let names = FxHashSet::from_iter(branches.iter().map(|it| &it.0.name));
    let fits = |&index: &usize| {
        let variants = &scope.signature.datatypes()[index].variants;
        (variants.len() == names.len() || scope.system == System::Def)
            && names.len() == branches.len()
            && variants.iter().all(|variant| names.contains(&variant.name))
    };
    (0..scope.signature.datatypes().len()).filter(fits).collect()
}

/// The tags that the outermost node may have.
pub fn tags(scope: &Scope, term: &Term) -> Vec<usize> {
    match term.kind() {
        Kind::Con(it) if it.is_function() => (0..scope.environment.types(&it.name).len()).collect(),
        Kind::Con(it) => scope.signature.owners(&it.name).into_iter().collect(),
        Kind::Case(_, branches) => analysed(scope, branches),
        _ => vec![0],
    }
}

/// `an(e)`
pub fn annotations(scope: &Scope, term: &Term) -> impl Iterator<Item = Vec<usize>> + use<> {
    let all = Vec::from_iter(term.subterms().iter().map(|it| tags(scope, it.0)));
    let mut digits = all.iter().all(|tags| !tags.is_empty()).then(|| vec![0; all.len()]);
    std::iter::from_fn(move || {
        let mut current = digits.take()?;
        let annotation = current.iter().zip(&all).map(|(&digit, tags)| tags[digit]).collect();
        if let Some(last) = (0..all.len()).rfind(|&at| current[at] + 1 < all[at].len()) {
            current[last] += 1;
            current[last + 1..].fill(0);
            digits = Some(current);
        }
        Some(annotation)
    })
}

/// The `β` of a `case`, or with a greater number, the `θⱼ` of a branch that the datatype lacks.
pub(super) fn result_variable(number: usize) -> Variable {
    Variable { number: 1 + number, name: "β".into() }
}

/// The type of a tagged node, generic in all its variables. That of a `case` takes the scrutinee and the branches.
/// That of a `letrec`, in `cs-hat`, is the form `d α⃗ → β` of a recursive function.
pub(super) fn scheme(scope: &Scope, term: &Term, tag: usize) -> Type {
    if let Kind::Con(symbol) = term.kind()
        && symbol.is_function()
    {
        return scope.environment.types(&symbol.name)[tag].clone();
    }
    let (stage, parameters) = generic(scope, tag);
    let data = built(scope, tag, &stage, &parameters);
    let result = |number| Type::from(Form::Var(result_variable(number)));
    let over = |constructor: &Constructor, result| {
        let variant = scope.signature.variant(tag, &constructor.name)?;
        Some(Type::arrows(&domain(&scope.signature, tag, variant, &stage, &parameters), result))
    };
    match term.kind() {
        Kind::Con(constructor) => over(constructor, data.clone()).unwrap_or(data),
        Kind::Case(_, branches) => {
            let each = branches.iter().zip(1..);
            let each = each.map(|(it, number)| over(&it.0, result(0)).unwrap_or(result(number)));
            Type::arrow(data, Type::arrows(&Vec::from_iter(each), result(0)))
        }
        _ => Type::arrow(data, result(0)),
    }
}
