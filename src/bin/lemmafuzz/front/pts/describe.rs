//! A specification and its classes.

use lemmafuzz_syntax::pts::{Class, Hierarchy, System, json};
use serde_json::Value;
use std::fmt::Write;

pub fn json(system: &System) -> Value {
    let mut value = json::system(system);
    let offences = Class::ALL
        .iter()
        .filter_map(|&class| Some((class.name(), system.membership(class).err()?.to_string())));
    value["offences"] = Value::from_iter(offences);
    value["morphism"] = system.morphism().map_or(Value::Null, |morphism| {
        let images = system.sorts().map(|sort| (system.sort_name(sort), morphism.target().sort_name(morphism.image(sort))));
        serde_json::json!({"images": Value::from_iter(images), "target": json::system(morphism.target())})
    });
    value
}

/// The sorts, axioms and rules of a hierarchy, for all levels at once.
fn schema(hierarchy: Hierarchy) -> String {
    let sort = Hierarchy::PREFIX;
    let level = match hierarchy {
        Hierarchy::Predicative => "max(i, j)",
        Hierarchy::Impredicative => "0 if j = 0, and otherwise max(i, j)",
    };
    format!(
        "sorts   {sort}0, {sort}1, {sort}2, …; the number is the level\n\
         axioms  {sort}i : {sort}k, where k = i + 1\n\
         rules   ({sort}i, {sort}j, {sort}k), where k = {level}"
    )
}

pub fn text(system: &System) -> String {
    let specification = system.hierarchy().map_or_else(|| system.specification(), schema);
    let mut text = format!("{specification}\n\n");
    for &class in Class::ALL {
        let verdict = system
            .membership(class)
            .map_or_else(|offence| format!("no: {offence}"), |()| "yes".to_owned());
        let _ = writeln!(text, "{:<18}{verdict}", class.name());
    }
    let _ = writeln!(
        text,
        "{:<18}{}",
        "normalising",
        if system.is_known_to_normalise() { "yes" } else { "not known to be" }
    );
    match system.morphism() {
        Some(_) if system.is(Class::Injective) => {
            text += "\nThe identity is a faithful morphism to an injective specification.\n"
        }
        Some(morphism) => {
            let target = morphism.target();
            let images = system.sorts().map(|sort| {
                format!("{} ↦ {}", system.sort_name(sort), target.sort_name(morphism.image(sort)))
            });
            let more = system.hierarchy().map(|_| "…".to_owned());
            let images = images.chain(more).collect::<Vec<_>>().join(", ");
            let _ = writeln!(
                text,
                "\nThe morphism {images} is faithful, and its target is injective:\n{}",
                target.specification()
            );
        }
        None => {}
    }
    text
}
