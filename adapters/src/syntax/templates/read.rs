//! Reads a file of templates: lines of `key = value`, where an indented line continues the value.

use lemmafuzz_campaign::{Error, nearest};
use rustc_hash::FxHashMap;

/// A key, with the holes that its value must have, and those that it may have.
struct Key {
    name: &'static str,
    required: &'static [&'static str],
    optional: &'static [&'static str],
}

const fn key(
    name: &'static str,
    required: &'static [&'static str],
    optional: &'static [&'static str],
) -> Key {
    Key { name, required, optional }
}

const KEYS: &[Key] = &[
    key("extension", &[], &[]),
    key("features", &[], &[]),
    key("reserved", &[], &[]),
    key("name-characters", &[], &[]),
    key("share", &[], &[]),
    key("header", &[], &[]),
    key("footer", &[], &[]),
    key("comment", &["text"], &[]),
    key("group", &["term"], &[]),
    key("sort", &[], &["name", "level", LEVEL_BELOW]),
    key("variable", &[], &["name", "index", "level"]),
    key("constant", &["name"], &[]),
    key("lambda", &["body"], &["name", "domain"]),
    key("pi", &["domain", "body"], &["name"]),
    key("arrow", &["domain", "body"], &[]),
    key("application", &["function", "argument"], &[]),
    key("annotation", &["term", "type"], &[]),
    key("let", &["value", "body"], &["name"]),
    key("typed-let", &["type", "value", "body"], &["name"]),
    key("assume", &["type"], &["name"]),
    key("check", &["term", "type"], &["name"]),
    key("infer", &["term"], &["name"]),
];

/// The hole for the number of a sort in a checker that counts from the second, as with `Prop` and then `Type 0`.
pub const LEVEL_BELOW: &str = "level-1";

/// The holes that stand for a character, in any template.
const CHARACTERS: [(&str, &str); 3] = [("newline", "\n"), ("space", " "), ("brace", "{")];

pub enum Piece {
    Text(String),
    Hole(&'static str),
}

/// The value of one key.
pub struct Template {
    pub line: usize,
    pub pieces: Vec<Piece>,
}

impl Template {
    pub fn has(&self, hole: &str) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Hole(it) if *it == hole))
    }

    /// The text, with what `fill` gives for each hole.
    pub fn filled(&self, fill: impl Fn(&str) -> String) -> String {
        String::from_iter(self.pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Hole(hole) => fill(hole),
        }))
    }

    /// The text of a template that has no holes.
    pub fn text(&self) -> String {
        self.filled(|_| String::new())
    }
}

/// The templates by their keys. The key of one sort's template is `sort NAME`.
pub type Table = FxHashMap<String, Template>;

/// The templates of a file, or the first error with the number of its line.
pub fn read(source: &str) -> Result<Table, (usize, String)> {
    let mut entries: Vec<(usize, String, String)> = Vec::new();
    for (line, text) in (1..).zip(source.lines()) {
        if text.trim().is_empty() || text.starts_with('#') {
            continue;
        }
        match (text.starts_with([' ', '\t']), entries.last_mut(), text.split_once('=')) {
            (true, Some((_, _, value)), _) => {
                value.extend([if value.is_empty() { "" } else { "\n" }, text.trim()]);
            }
            (_, _, Some((key, value))) => {
                let key = Vec::from_iter(key.split_whitespace()).join(" ");
                entries.push((line, key, value.trim().to_owned()));
            }
            _ => return Err((line, "expected `key = value`".to_owned())),
        }
    }
    let mut table = Table::default();
    for (line, name, value) in entries {
        let pieces =
            key_named(&name).and_then(|key| pieces(key, &value)).map_err(|it| (line, it))?;
        if let Some(earlier) = table.insert(name.clone(), Template { line, pieces }) {
            return Err((line, format!("`{name}` is already on line {}", earlier.line)));
        }
    }
    Ok(table)
}

fn key_named(name: &str) -> Result<&'static Key, String> {
    let name = if name.starts_with("sort ") { "sort" } else { name };
    let shown = format!("{name:.40}");
    let unknown = || Error::unknown("key", &shown, KEYS.iter().map(|key| key.name)).to_string();
    KEYS.iter().find(|key| key.name == name).ok_or_else(unknown)
}

/// A hole is a word in lower case between braces. Any other brace stands for itself.
fn pieces(key: &Key, value: &str) -> Result<Vec<Piece>, String> {
    let holes = || key.required.iter().chain(key.optional).copied();
    let mut parts = value.split('{');
    let mut pieces = Vec::from_iter(parts.next().map(|text| Piece::Text(text.to_owned())));
    for part in parts {
        let is_word =
            |word: &str| !word.is_empty() && word.chars().all(|it| it.is_ascii_lowercase());
        let Some((word, after)) =
            part.split_once('}').filter(|(it, _)| is_word(it) || *it == LEVEL_BELOW)
        else {
            pieces.push(Piece::Text(format!("{{{part}")));
            continue;
        };
        let character = CHARACTERS.iter().find(|(name, _)| *name == word);
        let piece = (character.map(|(_, text)| Piece::Text((*text).to_owned())))
            .or_else(|| holes().find(|&hole| hole == word).map(Piece::Hole));
        pieces.push(piece.ok_or_else(|| {
            let listed = Vec::from_iter(holes().map(|hole| format!("{{{hole}}}"))).join(", ");
            let advice = match nearest(word, holes()) {
                Some(near) => format!("did you mean {{{near}}}?"),
                None if listed.is_empty() => "write {brace} for a brace".to_owned(),
                None => format!("it has {listed}"),
            };
            format!("`{}` has no hole {{{word:.40}}}; {advice}", key.name)
        })?);
        pieces.push(Piece::Text(after.to_owned()));
    }
    let count = |hole: &str| {
        pieces.iter().filter(|it| matches!(it, Piece::Hole(it) if *it == hole)).count()
    };
    if let Some(hole) = key.required.iter().find(|hole| count(hole) == 0) {
        return Err(format!("`{}` needs the hole {{{hole}}}", key.name));
    }
    // A subterm that is written twice at every level makes a file of exponential size.
    let is_claim = ["assume", "check", "infer"].contains(&key.name);
    match holes()
        .find(|&hole| !is_claim && !["name", "index", "level"].contains(&hole) && count(hole) > 1)
    {
        Some(hole) => Err(format!("`{}` has the hole {{{hole}}} twice", key.name)),
        None => Ok(pieces),
    }
}
