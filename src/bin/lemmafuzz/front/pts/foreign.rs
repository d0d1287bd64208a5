//! Recognises other languages, and the parts of Morte and Dhall that are not pure terms, so that an error in such a file
//! names its cause.

use crate::front::{Abort, Reporter};
use lemmafuzz_syntax::pts::is_reserved_by_dhall;
use lemmafuzz_syntax::{Span, SyntaxError};

/// The extensions of languages that users may expect us to read, since we test their checkers.
const UNREAD: &[(&str, &str)] = &[
    ("dk", "Dedukti"),
    ("lp", "Lambdapi"),
    ("v", "Rocq"),
    ("agda", "Agda"),
    ("lagda", "Agda"),
    ("idr", "Idris"),
    ("lean", "Lean's source"),
];

const OPERATORS: &[&str] =
    &["&&", "||", "==", "!=", "+", "::", "/\\", "//", "?", "# ", "≡", "∧", "⩓", "⫽"];

/// Reports a syntax error.
pub fn abort(report: Reporter<'_>, error: SyntaxError) -> Abort {
    let extension = report.source.extension();
    match UNREAD.iter().find(|(known, _)| *known == extension) {
        Some((_, language)) => report.refuse(&format!("cannot be checked: {language} is not read")),
        None => report.misspelled(error, note),
    }
}

/// What to say of an error at this place, if the text there is outside the fragment.
pub fn note(text: &str, span: Span) -> Option<String> {
    let kind = kind(text.split_at(span.range().start))?;
    Some(format!(
        "{kind} is outside the pure fragment of Morte and Dhall, which has sorts, variables, λ, ∀ and let"
    ))
}

fn kind((before, rest): (&str, &str)) -> Option<&'static str> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| rest.starts_with(prefix));
    let word = rest.split(|it: char| !it.is_alphanumeric() && it != '/').next().unwrap_or("");
    let is_scheme = ["env", "http", "https", "sha256"].iter().any(|scheme| {
        let after = |text: &str| text.strip_prefix(scheme).is_some_and(|it| it.starts_with(':'));
        after(rest)
            || (before.ends_with(scheme) && rest.starts_with(':'))
            || before.strip_suffix(':').is_some_and(|it| it.ends_with(scheme))
    });
    let is_first =
        before.ends_with(char::is_whitespace) || before.ends_with('(') || before.is_empty();
    Some(match rest.chars().next()? {
        _ if is_scheme || word == "missing" => "an import",
        _ if starts(&["#!"]) => "a `#!` line",
        _ if starts(OPERATORS) || (before.ends_with([':', '=']) && starts(&[":", "="])) => {
            "an operator"
        }
        '.' | '/' | '~' | '#' if is_first => "an import",
        '.' => "the selection of a field",
        '{' => "a record",
        '[' => "a list",
        '<' => "a union",
        '`' => "a quoted name",
        _ if starts(&["\"", "''"]) => "a text literal",
        _ if rest.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit()) => "a number",
        'A'..='Z' if is_reserved_by_dhall(word) => "a built-in type, value or function",
        _ if is_reserved_by_dhall(word) => "this keyword",
        _ => return None,
    })
}
