//! Valid constructor declarations (Definitions 3.3.5 and 5.1.2), and their instances.

use crate::algebraic::stages::only_occurs;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{
    Constructor, Datatype, Form, Problem, Scope, Signature, Stage, System, Type, Variant,
};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// Checks each constructor of the datatype against the conditions of the scope's system.
pub fn validate(scope: &Scope, datatype: &Datatype) -> Result<(), Problem> {
    for variant in &datatype.variants {
        if let Some(condition) = variant.fields.iter().find_map(|it| broken(scope, datatype, it)) {
            return Err(Problem::Declaration { constructor: variant.name.clone(), condition });
        }
    }
    Ok(())
}

/// What [`validate`] has said of the datatypes of one signature.
#[derive(Default)]
pub(super) struct Validity(RefCell<FxHashMap<Name, Option<Box<Problem>>>>);

impl Validity {
    pub fn check(&self, scope: &Scope, datatype: &Datatype) -> Result<(), Problem> {
        let (mut known, find) =
            (self.0.borrow_mut(), || validate(scope, datatype).err().map(Box::new));
        known
            .entry(datatype.name.clone())
            .or_insert_with(find)
            .as_deref()
            .cloned()
            .map_or(Ok(()), Err)
    }
}

fn broken(scope: &Scope, datatype: &Datatype, field: &Type) -> Option<&'static str> {
    let stratum = |name| scope.signature.stratum(name).unwrap_or(usize::MAX);
    let is_self = |form: &Form| matches!(form, Form::Data(name, ..) if *name == datatype.name);
    let uniform = || {
        let own = datatype.parameters.iter().map(|it| Type::from(Form::Var(it.clone())));
        Form::Data(datatype.name.clone(), Stage::INFINITY, own.collect())
    };
    if field.any(&mut |form| is_self(form) && *form != uniform()) {
        return Some("the datatype is applied to other than its parameters");
    }
    if field.any(
        &mut |it| matches!(it, Form::Data(name, ..) if stratum(name) > stratum(&datatype.name)),
    ) {
        return Some("a datatype of a later stratum occurs");
    }
    let (domains, codomain) = field.uncurried();
    let is_strict = !field.has_datatype(&datatype.name)
        || is_self(codomain.form()) && !domains.iter().any(|ty| ty.has_datatype(&datatype.name));
    match scope.system {
        System::Guard if !is_strict => Some("the datatype is not strictly positive"),
        System::Hat if !only_occurs(field, true, &is_self) => {
            Some("the datatype occurs negatively")
        }
        System::Hat if !only_occurs(field, true, &|form| matches!(form, Form::Var(_))) => {
            Some("a parameter occurs negatively")
        }
        _ => None,
    }
}

/// `Dom`, the types of a constructor's arguments at a stage and some parameters (Definition 3.3.7).
pub fn domain(
    datatype: &Datatype,
    variant: &Variant,
    stage: &Stage,
    parameters: &[Type],
) -> Vec<Type> {
    let given = FxHashMap::from_iter(datatype.parameters.iter().zip(parameters));
    let mut instantiate = |form: Form, _: bool| match form {
        Form::Data(name, _, own) if name == datatype.name => Type::data(&name, stage.clone(), own),
        Form::Var(variable) if given.contains_key(&variable) => given[&variable].clone(),
        other => other.into(),
    };
    variant.fields.iter().map(|field| field.rebuild(&mut instantiate)).collect()
}

/// `RP(j, D(c))`: the argument has a type `γ⃗ → d α⃗` (Definition 5.1.4). `index` counts from 0.
pub fn is_recursive_position(
    signature: &Signature,
    constructor: &Constructor,
    index: usize,
) -> bool {
    signature.variant(&constructor.name).is_some_and(|(datatype, variant)| {
        let result = variant.fields.get(index).map(|field| field.uncurried().1.form());
        matches!(result, Some(Form::Data(name, ..)) if *name == datatype.name)
    })
}
