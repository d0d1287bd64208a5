//! Cases as JSON, for `generate --json`.

use super::Case;
use crate::algebraic::json::{datatype, term, ty};
use serde_json::{Value, json};

/// One line for a case.
pub fn case(case: &Case, well_typed: bool) -> String {
    let context = case.scope.declarations().iter().map(|it| json!([it.name.as_str(), ty(&it.ty)]));
    format!(
        r#"{{"datatypes":{},"context":{},"term":{},"type":{},"well_typed":{well_typed}}}"#,
        Value::from_iter(case.scope.signature.datatypes().iter().map(datatype)),
        Value::from_iter(context),
        term(&mut case.scope.printer(), &case.term),
        Value::from(case.ty.as_ref().map(ty)),
    )
}
