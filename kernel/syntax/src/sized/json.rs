//! Cases as JSON, for `generate --json`.

use super::Case;
use crate::algebraic::json::{datatype, term, ty};
use serde_json::{Value, json};

/// The members of the JSON object for a case, without the braces.
pub fn fields(case: &Case) -> String {
    let context = case.scope.declarations().iter().map(|it| json!([it.name.as_str(), ty(&it.ty)]));
    format!(
        r#""datatypes":{},"context":{},"term":{},"type":{}"#,
        Value::from_iter(case.scope.signature.datatypes().iter().map(datatype)),
        Value::from_iter(context),
        term(&mut case.scope.printer(), &case.term),
        Value::from(case.ty.as_ref().map(ty)),
    )
}
