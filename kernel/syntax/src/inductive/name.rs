//! Lean's hierarchical names, held as their text.
//!
//! Components are joined by dots. A numeric component is written `#3`, and a string that is no identifier stands in
//! `«` and `»`. Each name has one spelling, so two names are equal exactly when their texts are.

use crate::Name;
use std::fmt::Write;

/// The name with no components.
pub const ROOT: Name = Name::fixed("«\\»");

pub(super) const KEYWORDS: [&str; 23] = [
    "Prop",
    "Sort",
    "Type",
    "_root_",
    "abbrev",
    "axiom",
    "def",
    "end",
    "forall",
    "forge",
    "fun",
    "imax",
    "inductive",
    "let",
    "max",
    "mutual",
    "opaque",
    "partial",
    "quotient",
    "reject",
    "theorem",
    "unsafe",
    "where",
];

/// One part of a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Component {
    /// Any string.
    Text(Box<str>),
    /// A number.
    Number(u64),
}

pub(super) fn starts_identifier(character: char) -> bool {
    crate::cursor::starts_word(character) && character != 'λ'
}

pub(super) fn continues_identifier(character: char) -> bool {
    crate::cursor::continues_word(character) || matches!(character, '!' | '?')
}

/// The name with one more component.
pub fn extend(prefix: &Name, component: &Component) -> Name {
    let is_first = *prefix == ROOT;
    let mut text = if is_first { String::new() } else { format!("{prefix}.") };
    match component {
        Component::Number(number) if is_first => _ = write!(text, "«\\#{number}»"),
        Component::Number(number) => _ = write!(text, "#{number}"),
        Component::Text(part)
            if part.starts_with(starts_identifier)
                && part.chars().all(continues_identifier)
                && !(is_first && KEYWORDS.contains(&&**part)) =>
        {
            text.push_str(part)
        }
        Component::Text(part) => {
            text.push('«');
            for character in part.chars() {
                if matches!(character, '»' | '\\') || character.is_control() {
                    _ = write!(text, "\\{:x};", u32::from(character));
                } else {
                    text.push(character);
                }
            }
            text.push('»');
        }
    }
    Name::from(text.as_str())
}

/// `prefix.identifier`. Precondition: the last part needs no quotes, and the prefix is not [`ROOT`].
pub fn child(prefix: &Name, identifier: &str) -> Name {
    Name::from([prefix.as_str(), ".", identifier].concat().as_str())
}

/// The name without its last component, and that component. It is `None` for [`ROOT`] and for a malformed escape.
pub fn split(name: &Name) -> Option<(Name, Component)> {
    let text = name.as_str();
    let mut is_quoted = false;
    let mut start = 0;
    for (offset, character) in text.char_indices() {
        match character {
            '«' | '»' => is_quoted = character == '«',
            '.' if !is_quoted => start = offset + 1,
            _ => {}
        }
    }
    let prefix = if start == 0 { ROOT } else { Name::from(&text[..start - 1]) };
    Some((prefix, component(&text[start..])?))
}

fn component(text: &str) -> Option<Component> {
    if let Some(digits) = text.strip_prefix('#') {
        return digits.parse().ok().map(Component::Number);
    }
    let Some(quoted) = text.strip_prefix('«') else { return Some(Component::Text(text.into())) };
    let quoted = quoted.strip_suffix('»')?;
    if let Some(digits) = quoted.strip_prefix("\\#") {
        return digits.parse().ok().map(Component::Number);
    }
    let mut pieces = quoted.split('\\');
    let mut part = pieces.next()?.to_owned();
    for piece in pieces {
        let (code, rest) = piece.split_once(';')?;
        part.push(char::from_u32(u32::from_str_radix(code, 16).ok()?)?);
        part.push_str(rest);
    }
    Some(Component::Text(part.into()))
}

/// The one spelling of a name that was written in any way, as `a.b` for `«a».b`.
pub(super) fn respell(text: &str) -> Option<Name> {
    let (mut rest, mut components) = (Name::from(text), Vec::new());
    while rest != ROOT {
        let (prefix, last) = split(&rest)?;
        components.push(last);
        rest = prefix;
    }
    Some(components.iter().rev().fold(ROOT, |name, last| extend(&name, last)))
}

/// The most components that a name may have.
pub(super) const MAX_COMPONENTS: usize = 1_000;
