//! `lemmafuzz list`

use crate::arguments::List;
use crate::output::{Exit, print};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Error, Role};
use serde_json::{Value, json};
use std::fmt::Write;

pub fn list(arguments: &List) -> Result<Exit, Error> {
    print(&if arguments.json { to_json().to_string() } else { to_text() })?;
    Ok(Exit::Success)
}

fn to_json() -> Value {
    let all = CALCULI.0.iter();
    let described = all
        .clone()
        .map(|it| json!({"name": it.name, "source": it.source, "systems": (it.systems)(), "features": it.features}));
    let systems = all.clone().flat_map(|it| {
        (it.systems)().into_iter().map(|name| json!({"name": name, "calculus": it.name}))
    });
    let properties = all.flat_map(|it| {
        (it.properties)().into_iter().map(|about| {
            let printed = about.role == Role::Printed;
            json!({"name": about.name, "calculus": it.name, "source": about.source, "statement": about.statement, "printed": printed})
        })
    });
    let faults = CALCULI.faults().into_iter().map(|fault| {
        json!({"name": fault.name, "calculus": fault.calculus, "system": fault.system, "description": fault.description})
    });
    json!({
        "calculi": Value::from_iter(described),
        "systems": Value::from_iter(systems),
        "properties": Value::from_iter(properties),
        "faults": Value::from_iter(faults),
    })
}

fn to_text() -> String {
    let mut text = String::new();
    for calculus in CALCULI.0 {
        let _ = writeln!(
            text,
            "{} ({})\n  systems: {}\n  properties:",
            calculus.name,
            calculus.source,
            (calculus.systems)().join(", ")
        );
        for about in (calculus.properties)() {
            let _ = writeln!(text, "    {:<34} {} ({})", about.name, about.statement, about.source);
        }
        if !calculus.features.is_empty() {
            let _ = writeln!(text, "  features: {}", calculus.features.join(", "));
        }
        text += "  planted faults:\n";
        for fault in (calculus.faults)() {
            let _ =
                writeln!(text, "    {:<34} {} ({})", fault.name, fault.description, fault.system);
        }
    }
    text
}
