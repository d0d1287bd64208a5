//! The record with its entries added, which is still a record.

use crate::Report;
use crate::entries::Entry;
use serde_json::{Value, json};

pub(crate) fn render(report: &Report<'_>) -> String {
    let entry = |entry: &Entry<'_>| {
        let findings = entry.findings.iter().map(|finding| {
            let [calculus, system, property, kind] = finding.key();
            json!({"calculus": calculus, "system": system, "property": property, "kind": kind})
        });
        json!({
            "title": entry.title(),
            "printed": entry.is_printed(),
            "count": entry.count(),
            "size": entry.first().smallest.size,
            "file": entry.first().smallest.file,
            "change": entry.change.map(|change| change.word()),
            "note": entry.note,
            "findings": Value::from_iter(findings),
        })
    };
    let mut all = json!(report.record);
    all["entries"] = report.failures.iter().chain(&report.refutations).map(entry).collect();
    all["gone"] = report.gone.iter().map(entry).collect();
    format!("{all:#}\n")
}
