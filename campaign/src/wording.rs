//! Parts what a message says from the terms, names and numbers that it shows. A kernel may not quote those.

/// The most words that are kept of a message. What a kernel shows of a case mostly comes after its complaint.
const MOST_WORDS: usize = 8;

/// A line with fewer words, such as `Error:`, is read together with the next.
const FEWEST_WORDS: usize = 2;

/// Shorter words are most likely variables.
const SHORTEST_WORD: usize = 3;

/// Words with which terms and files are commonly written.
const KEYWORDS: &[&str] = &[
    "ann", "app", "assume", "box", "case", "check", "data", "def", "end", "fix", "forall", "fun",
    "kind", "lam", "lambda", "let", "letrec", "match", "prop", "return", "set", "sort", "star",
    "system", "type", "var", "with",
];

/// Exceptions for a stack that has overflowed, which happens in any function.
const OVERFLOWS: &[&str] = &["RecursionError", "RangeError"];

fn is_plain(word: &str) -> bool {
    word.len() >= SHORTEST_WORD
        && word.bytes().all(|it| it.is_ascii_alphabetic())
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// The text without its colours, and without what stands in quotes or brackets.
pub(crate) fn unquoted(text: &str) -> String {
    let (mut outside, mut closing, mut depth) = (String::new(), None, 0_usize);
    for character in text.chars() {
        match (closing, character) {
            (Some(end), _) => closing = (end != character).then_some(end),
            (None, '`' | '"') => closing = Some(character),
            (None, '\u{1b}') => closing = Some('m'),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) if depth == 0 => outside.push(character),
            (None, _) => {}
        }
    }
    outside
}

fn trimmed(word: &str) -> &str {
    word.trim_matches([':', ',', '.', ';', '!'])
}

/// The first plain words of a message, each once.
pub(crate) fn wording(message: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    for line in unquoted(message).lines() {
        for word in line.split_whitespace().map(trimmed).filter(|it| is_plain(it)) {
            if words.len() < MOST_WORDS && !words.iter().any(|it| it == word) {
                words.push(word.to_owned());
            }
        }
        if words.len() >= FEWEST_WORDS {
            break;
        }
    }
    words.join(" ")
}

/// A kernel's message, with backquotes around each name of the case that would be taken for a plain word.
pub(crate) fn with_names_quoted(message: &str, case: &str) -> String {
    let names = Vec::from_iter(case.split(|it: char| !it.is_alphanumeric() && it != '-'));
    let mut is_quoted = false;
    let pieces = message.split_inclusive(char::is_whitespace).map(|piece| {
        let word = trimmed(piece.trim_end());
        is_quoted ^= piece.matches(['`', '"']).count() % 2 == 1;
        match !is_quoted && is_plain(word) && names.contains(&word) {
            true => piece.replacen(word, &format!("`{word}`"), 1),
            false => piece.to_owned(),
        }
    });
    pieces.collect()
}

/// Where a program's standard error says that it died: the place of a Rust panic, or the last exception and the function
/// that raised it, as Python and JavaScript print them.
pub(crate) fn crash_site(errors: &str) -> String {
    if let Some((_, site)) = errors.lines().find_map(|line| line.split_once("panicked at ")) {
        return site.to_owned();
    }
    let mut words = errors.rsplit(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let is_exception = |word: &&str| ["Error", "Exception"].iter().any(|end| word.ends_with(end));
    let exception = words.find(is_exception).unwrap_or_default();
    let lines = || errors.lines().map(str::trim);
    let in_python = lines().rev().find_map(|it| it.strip_prefix("File ")?.split(", in ").nth(1));
    let in_javascript = || lines().find_map(|it| it.strip_prefix("at ")?.split(' ').next());
    match in_python.or_else(in_javascript).filter(|_| !OVERFLOWS.contains(&exception)) {
        Some(function) => format!("{exception} in {function}"),
        None => exception.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_of_the_case_are_no_part_of_the_wording() {
        let case = "nat : type. list : nat -> type. check zero.";
        let quoted = with_names_quoted("zero: cannot unify list nat with `a nat b`", case);
        assert_eq!(quoted, "`zero`: cannot unify `list` `nat` with `a nat b`");
        assert_eq!(wording(&quoted), "cannot unify");
    }
}
