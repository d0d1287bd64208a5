//! The conditions on a signature (Definitions 8.1.17, 8.1.24 and 8.4.8), in one pass over each field.

use lemmafuzz_syntax::algebraic::{Form, Stage, Type, Variable, Variant};
use lemmafuzz_syntax::subtyping::{Breach, Defect, Scope, Set, Signature, System};
use rustc_hash::FxHashMap;
use std::iter::repeat;

/// Checks every condition. Strict overloading comes last, since it presupposes the others.
pub(super) fn validate(scope: &Scope) -> Result<(), Defect> {
    let signature = &*scope.signature;
    let datatypes = signature.datatypes().iter().enumerate();
    for (index, datatype) in datatypes.clone() {
        let same_arity = signature.of_arity(datatype.parameters.len());
        for variant in &datatype.variants {
            declaration(signature, index, variant, same_arity)
                .map_err(|breach| breach.by(scope, index, &variant.name))?;
        }
    }
    let mut variants = datatypes.flat_map(|(index, it)| it.variants.iter().zip(repeat(index)));
    variants.try_for_each(|(variant, index)| overloading(scope, index, variant))
}

fn proper_supertypes(signature: &Signature, datatype: usize) -> Set {
    Set(signature.above()[datatype].0 & !Set::of(datatype).0)
}

fn declaration<'a>(
    signature: &Signature,
    datatype: usize,
    variant: &'a Variant,
    same_arity: Set,
) -> Result<(), Breach<'a>> {
    let owners = signature.owners(&variant.name);
    if let Some(other) = Set(owners.0 & !same_arity.0).into_iter().next() {
        return Err(Breach::Arity(other));
    }
    for upper in proper_supertypes(signature, datatype) {
        match (owners.has(upper), signature.above()[upper].has(datatype)) {
            (false, _) => return Err(Breach::NotInherited(upper)),
            (_, true) => return Err(Breach::Cycle(upper)),
            _ => {}
        }
    }
    variant.fields.iter().try_for_each(|it| field(signature, datatype, it))
}

/// Conditions 3 to 5 of Definition 8.1.17. Of several that are broken, it names the first.
fn field<'a>(signature: &Signature, datatype: usize, field: &'a Type) -> Result<(), Breach<'a>> {
    let own = &signature.datatypes()[datatype].parameters;
    let (mut has_negative_parameter, mut is_uniform) = (false, true);
    // A part of the field, whether it is in a positive position, and whether only codomains lead to it.
    let mut parts = vec![(field, true, true)];
    while let Some((part, is_positive, is_result)) = parts.pop() {
        match part.form() {
            Form::Var(_) => has_negative_parameter |= !is_positive,
            Form::Arrow(from, to) => {
                parts.extend([(from, !is_positive, false), (to, is_positive, is_result)]);
            }
            Form::Data(name, _, arguments) => {
                if signature.same_stratum(datatype, name) {
                    if !is_result {
                        return Err(Breach::NotStrictlyPositive(field));
                    }
                    let is_own =
                        |(ty, own): (&Type, _)| matches!(ty.form(), Form::Var(it) if it == own);
                    is_uniform =
                        arguments.len() == own.len() && arguments.iter().zip(own).all(is_own);
                }
                parts.extend(arguments.iter().map(|argument| (argument, is_positive, false)));
            }
        }
    }
    match (has_negative_parameter, is_uniform) {
        (true, _) => Err(Breach::NegativeParameter(field)),
        (_, false) => Err(Breach::OtherParameters(field)),
        _ => Ok(()),
    }
}

/// The constructor's fields must be subtypes of those that it has in each supertype.
fn overloading(scope: &Scope, datatype: usize, variant: &Variant) -> Result<(), Defect> {
    let signature = &*scope.signature;
    let stage = Stage { base: (scope.system == System::Hat).then(|| Variable::from("i")), hats: 0 };
    for upper in proper_supertypes(signature, datatype) {
        let Some(counterpart) = signature.variant(upper, &variant.name) else { continue };
        let parameters = signature.datatypes()[datatype].parameters.iter();
        let parameters = Vec::from_iter(parameters.map(|it| Type::from(Form::Var(it.clone()))));
        let own = fields(signature, datatype, variant, &stage, &parameters);
        let others = fields(signature, upper, counterpart, &stage, &parameters);
        if let Some((own, other)) =
            own.iter().zip(&others).find(|it| !is_below(signature, it.0, it.1))
        {
            let breach = Breach::NotStrictlyOverloaded(own, other, upper);
            return Err(breach.by(scope, datatype, &variant.name));
        }
    }
    Ok(())
}

/// The fields of a constructor at these parameters, with this stage on the datatypes of its stratum.
pub(super) fn fields(
    signature: &Signature,
    datatype: usize,
    variant: &Variant,
    stage: &Stage,
    parameters: &[Type],
) -> Vec<Type> {
    let formal = signature.datatypes()[datatype].parameters.iter();
    let actual = FxHashMap::from_iter(formal.zip(parameters));
    let mut instantiate = |form, _| match form {
        Form::Var(variable) if actual.contains_key(&variable) => actual[&variable].clone(),
        Form::Data(name, _, arguments) if signature.same_stratum(datatype, &name) => {
            Type::data(&name, stage.clone(), arguments)
        }
        other => other.into(),
    };
    variant.fields.iter().map(|field| field.rebuild(&mut instantiate)).collect()
}

/// Subtyping. Precondition: every stage is ∞, or one and the same variable.
fn is_below(signature: &Signature, lower: &Type, upper: &Type) -> bool {
    let mut goals = vec![(lower, upper)];
    while let Some((lower, upper)) = goals.pop() {
        match (lower.form(), upper.form()) {
            (Form::Var(one), Form::Var(two)) if one == two => {}
            (Form::Arrow(a, b), Form::Arrow(c, d)) => goals.extend([(c, a), (b, d)]),
            (Form::Data(one, s, these), Form::Data(two, r, those)) => {
                let indices = signature.index(one).zip(signature.index(two));
                let is_ordered = indices.is_some_and(|(one, two)| signature.above()[one].has(two));
                if !is_ordered || these.len() != those.len() || s.base.is_none() && r.base.is_some()
                {
                    return false;
                }
                goals.extend(these.iter().zip(those));
            }
            _ => return false,
        }
    }
    true
}
