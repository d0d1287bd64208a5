//! Terms, contexts and systems as JSON.

use super::{Class, Declaration, Hierarchy, Sort, System, Term};
use crate::{Name, deep};
use serde_json::{Value, json};
use std::fmt::Write;

/// JSON that is not a term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct JsonError(String);

/// The JSON text of a term in a context.
pub fn term(system: &System, context: &[Declaration], term: &Term) -> String {
    let mut text = String::new();
    write(system, &mut context.iter().map(|entry| &entry.name).collect(), term, &mut text);
    text
}

/// The JSON text of a context: `[[name, type], …]`, outermost first.
pub fn context(system: &System, context: &[Declaration]) -> String {
    let (mut text, mut names) = (String::from("["), Vec::new());
    for entry in context {
        let _ = write!(
            text,
            "{}[{},",
            if names.is_empty() { "" } else { "," },
            Value::from(entry.name.as_str())
        );
        write(system, &mut names, &entry.ty, &mut text);
        text.push(']');
        names.push(&entry.name);
    }
    text + "]"
}

fn write<'a>(system: &System, names: &mut Vec<&'a Name>, term: &'a Term, text: &mut String) {
    if let Some((value, ty)) = term.as_annotation().filter(|_| system.is_bidirectional()) {
        text.push_str(r#"["ann""#);
        for child in [value, ty] {
            text.push(',');
            term.descend(|| write(system, names, child, text));
        }
        return text.push(']');
    }
    let bound = || Value::from(term.bound_name().map(Name::as_str));
    let _ = match term {
        Term::Sort(Sort::ERASED) => return text.push_str("null"),
        Term::Sort(sort) => write!(text, r#"["sort",{}"#, Value::from(system.sort_name(*sort))),
        Term::Var(index) => {
            let name =
                names.iter().nth_back(*index as usize).map_or("unbound", |name| name.as_str());
            write!(text, r#"["var",{},{index}"#, Value::from(name))
        }
        Term::App(_) => write!(text, r#"["app""#),
        Term::Lam(_) => write!(text, r#"["lam",{}"#, bound()),
        Term::Pi(_) => write!(text, r#"["pi",{}"#, bound()),
        Term::Let(node) => write!(
            text,
            r#"["let",{}{}"#,
            bound(),
            if node.annotation.is_some() { "" } else { ",null" }
        ),
    };
    for (child, binders) in term.children() {
        let depth = names.len();
        names.extend(term.bound_name().filter(|_| binders > 0));
        text.push(',');
        term.descend(|| write(system, names, child, text));
        names.truncate(depth);
    }
    text.push(']');
}

/// Reads a term. Variables go by their indices, and a binder whose name is no plain word is called `x`.
pub fn read_term(system: &System, value: &Value) -> Result<Term, JsonError> {
    let read = |value: &Value| deep(|| read_term(system, value));
    let name = |value: &Value| {
        let plain = |text: &&str| {
            text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
                && text.chars().all(|found| found.is_ascii_alphanumeric() || "_'".contains(found))
        };
        Name::from(value.as_str().filter(plain).unwrap_or("x"))
    };
    let wrong = |what: &str| {
        JsonError(format!("{what}: {}", value.to_string().chars().take(200).collect::<String>()))
    };
    let (tag, fields) = value
        .as_array()
        .and_then(|items| items.split_first())
        .ok_or_else(|| wrong("not a term"))?;
    match (tag.as_str(), fields) {
        (Some("sort"), [sort]) => sort
            .as_str()
            .and_then(|sort| system.answered_sort(sort))
            .map(Term::Sort)
            .ok_or_else(|| wrong("not a sort of the system")),
        (Some("var"), [_, index]) => {
            let index = index
                .as_u64()
                .filter(|&index| index < 1 << 30)
                .ok_or_else(|| wrong("not a de Bruijn index"))?;
            Ok(Term::Var(index as u32))
        }
        (Some("app"), [function, argument]) => Ok(Term::app(read(function)?, read(argument)?)),
        (Some("lam"), [bound, Value::Null, body]) if system.is_bidirectional() => {
            Ok(Term::bare_lam(name(bound), read(body)?))
        }
        (Some("ann"), [term, ty]) => Ok(Term::annotation(read(term)?, read(ty)?)),
        (Some("lam"), [bound, domain, body]) => {
            Ok(Term::lam(name(bound), read(domain)?, read(body)?))
        }
        (Some("pi"), [bound, domain, body]) => {
            Ok(Term::pi(name(bound), read(domain)?, read(body)?))
        }
        (Some("let"), [bound, ty, value, body]) => Ok(Term::let_in(
            name(bound),
            (!ty.is_null()).then(|| read(ty)).transpose()?,
            read(value)?,
            read(body)?,
        )),
        _ => Err(wrong("not a term")),
    }
}

/// A system's name, sorts, axioms, rules, conversion and classes, and what hierarchy it is, if any.
pub fn system(system: &System) -> Value {
    let name = |sort: Sort| system.sort_name(sort);
    let mut value = json!({
        "name": system.name(),
        "sorts": system.sorts().map(name).collect::<Vec<_>>(),
        "axioms": system.axioms().iter().map(|axiom| axiom.map(name)).collect::<Vec<_>>(),
        "rules": system.rules().iter().map(|rule| rule.map(name)).collect::<Vec<_>>(),
        "eta": system.eta(),
        "classes": Class::ALL.iter().filter(|&&class| system.is(class)).map(|class| class.name()).collect::<Vec<_>>(),
    });
    if let Some(hierarchy) = system.hierarchy() {
        let is_impredicative = hierarchy == Hierarchy::Impredicative;
        value["hierarchy"] =
            json!({"prefix": Hierarchy::PREFIX, "impredicative": is_impredicative});
    }
    value
}
