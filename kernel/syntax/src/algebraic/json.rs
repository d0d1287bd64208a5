//! Terms, types and datatypes as JSON.

use super::{Datatype, Form, Kind, Printer, Term, Type};
use crate::deep;
use serde_json::{Value, json};

/// `["var", name]`, `["arrow", T, T]` or `["data", name, variable or null, hats, [T…]]`
pub(crate) fn ty(subject: &Type) -> Value {
    deep(|| match subject.form() {
        Form::Var(variable) => json!(["var", variable.to_string()]),
        Form::Arrow(domain, codomain) => vec!["arrow".into(), ty(domain), ty(codomain)].into(),
        Form::Data(name, stage, parameters) => {
            let base = stage.base.as_ref().map(ToString::to_string);
            json!([
                "data",
                name.as_str(),
                base,
                stage.hats,
                Value::from_iter(parameters.iter().map(ty))
            ])
        }
    })
}

/// `["var", name, index]`, `["con", name]`, `["lam", name, T]`, `["app", T, T]`, `["case", T, [[name, T]…]]` or
/// `["letrec", index, [[name, type or null, T]…]]`
pub(crate) fn term(names: &mut Printer, subject: &Term) -> Value {
    let parts: Vec<Value> = deep(|| match subject.kind() {
        Kind::Var(index) => vec!["var".into(), names.name(*index).into(), (*index).into()],
        Kind::Con(constructor) => vec!["con".into(), constructor.name.as_str().into()],
        Kind::Lam(name, body) => {
            let parts = vec!["lam".into(), names.bind(name).as_str().into(), term(names, body)];
            names.unbind();
            parts
        }
        Kind::App(function, argument) => {
            vec!["app".into(), term(names, function), term(names, argument)]
        }
        Kind::Case(scrutinee, branches) => {
            let scrutinee = term(names, scrutinee);
            let branches = (branches.iter())
                .map(|(it, branch)| vec![it.name.as_str().into(), term(names, branch)]);
            vec!["case".into(), scrutinee, branches.collect()]
        }
        Kind::Rec(index, bindings) => {
            let bound = Vec::from_iter(bindings.iter().map(|binding| names.bind(&binding.name)));
            let equations = bindings.iter().zip(&bound).map(|(binding, name)| {
                let annotation = binding.annotation.as_ref().map(ty).into();
                vec![name.as_str().into(), annotation, term(names, &binding.body)]
            });
            let parts = vec!["letrec".into(), (*index).into(), equations.collect()];
            bound.iter().for_each(|_| names.unbind());
            parts
        }
    });
    parts.into()
}

pub(crate) fn datatype(datatype: &Datatype) -> Value {
    let parameters = Value::from_iter(datatype.parameters.iter().map(ToString::to_string));
    let variants = (datatype.variants.iter())
        .map(|it| json!([it.name.as_str(), Value::from_iter(it.fields.iter().map(ty))]));
    json!([datatype.name.as_str(), parameters, Value::from_iter(variants)])
}
