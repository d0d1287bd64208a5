//! Cases as JSON, for `generate --json`.

use super::Case;
use crate::algebraic::json;
use serde_json::{Value, json};

/// The members of the JSON object for a case, without the braces.
pub fn fields(case: &Case) -> String {
    let (scope, datatypes) = (&case.scope, case.scope.signature.datatypes());
    let name = |index: usize| datatypes[index].name.as_str();
    let order = scope.signature.axioms().iter().map(|it| json!([name(it.0), name(it.1)]));
    let functions = scope.environment.functions().iter().map(|function| {
        let equations = function.equations.iter().map(|it| {
            let names = &mut scope.printer_for(it);
            vec![json::term(names, &it.pattern), json::term(names, &it.body)]
        });
        let types = function.types.iter().map(json::ty).collect();
        vec![Value::from(function.name.as_str()), types, equations.collect()]
    });
    let context = scope.context.iter().map(|(name, ty)| json!([name.as_str(), json::ty(ty)]));
    format!(
        r#""datatypes":{},"order":{},"functions":{},"context":{},"term":{},"type":{}"#,
        Value::from_iter(datatypes.iter().map(json::datatype)),
        Value::from_iter(order),
        Value::from_iter(functions),
        Value::from_iter(context),
        json::term(&mut scope.printer(), &case.term),
        Value::from(case.ty.as_ref().map(json::ty)),
    )
}
