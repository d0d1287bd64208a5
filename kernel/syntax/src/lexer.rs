//! The tokens of Morte's notation, in which the calculi with dependent products are written.

use crate::SyntaxError;
use crate::cursor::{Lexicon, continues_word, run, starts_word};
use crate::source::within_limit;

pub(crate) type Cursor<'a> = crate::cursor::Cursor<'a, Token>;

pub(crate) fn open(source: &str) -> Result<Cursor<'_>, SyntaxError> {
    within_limit(source).map(Cursor::new)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Lambda,
    Forall,
    Arrow,
    Let,
    In,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Colon,
    Semicolon,
    Comma,
    Equals,
    At,
    Number,
    /// A sort that is not spelled as a word.
    Symbol,
    Name,
    OpenComment,
    Unknown,
    End,
}

impl Lexicon for Token {
    const NAME: Self = Token::Name;
    const OPEN_COMMENT: Self = Token::OpenComment;
    const END: Self = Token::End;

    fn scan(first: char, text: &str) -> (Self, usize) {
        let width = first.len_utf8();
        let (bytes, rest) = (text.as_bytes(), &text[width..]);
        match first {
            '\\' if rest.starts_with('/') => (Token::Forall, 2),
            '|' if rest.starts_with("~|") => (Token::Forall, 3),
            '-' if rest.starts_with('>') => (Token::Arrow, 2),
            '\\' => (Token::Lambda, 1),
            '(' => operator(bytes),
            ')' => (Token::Close, 1),
            '{' => (Token::OpenBrace, 1),
            '}' => (Token::CloseBrace, 1),
            ':' => (Token::Colon, 1),
            ';' => (Token::Semicolon, 1),
            ',' => (Token::Comma, 1),
            '=' => (Token::Equals, 1),
            '@' => (Token::At, 1),
            '0'..='9' => (Token::Number, run(bytes, 1, u8::is_ascii_digit)),
            '*' => (Token::Symbol, run(bytes, 1, u8::is_ascii_digit)),
            '→' => (Token::Arrow, width),
            '∀' => (Token::Forall, width),
            '□' | '△' => (Token::Symbol, width),
            _ if starts_word(first) => match &text[..width + rest_of_word(rest)] {
                word @ "λ" => (Token::Lambda, word.len()),
                word @ "Π" => (Token::Forall, word.len()),
                word => (keyword(word.as_bytes()), word.len()),
            },
            _ => (Token::Unknown, width),
        }
    }

    #[inline(always)]
    fn common(text: &[u8]) -> Option<(Self, usize)> {
        // The bytes outside ASCII are those of `→`, `∀` and `λ`.
        Some(match *text.first_chunk()? {
            [first, b' ' | b')', _] if first.is_ascii_alphabetic() => (Token::Name, 1),
            [first, _, _] if first.is_ascii_alphabetic() => {
                let end = run(text, 1, u8::is_ascii_alphanumeric);
                matches!(text.get(end)?, b' ' | b')' | b';')
                    .then(|| (keyword(&text[..end]), end))?
            }
            [b')', _, _] => (Token::Close, 1),
            [b'(', next, _] if next.is_ascii_alphabetic() => (Token::Open, 1),
            [b':', _, _] => (Token::Colon, 1),
            [0xe2, 0x86, 0x92] => (Token::Arrow, 3),
            [0xe2, 0x88, 0x80] => (Token::Forall, 3),
            [0xce, 0xbb, b'('] => (Token::Lambda, 2),
            _ => return None,
        })
    }

    #[inline(always)]
    fn respell(text: &str) -> &str {
        match text {
            "BOX" => "□",
            "TRI" => "△",
            _ => text,
        }
    }
}

#[inline(always)]
fn keyword(word: &[u8]) -> Token {
    match word {
        b"forall" => Token::Forall,
        b"let" => Token::Let,
        b"in" => Token::In,
        _ => Token::Name,
    }
}

/// An operator in parentheses is a name.
fn operator(bytes: &[u8]) -> (Token, usize) {
    let end = run(bytes, 1, |byte| br"!#$%&*+./<=>?@\^|~-".contains(byte));
    if end > 1 && bytes.get(end) == Some(&b')') { (Token::Name, end + 1) } else { (Token::Open, 1) }
}

/// Whether a name such as `(*)` or `(*->*)` could also be a kind in parentheses. It is one, unless it is bound.
pub(crate) fn spells_kind(name: &str) -> bool {
    let inside = name.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| inside.split("->").all(|part| part == "*"))
}

/// Letters of any script, and `-` or `/` between them, as Dhall allows.
fn rest_of_word(text: &str) -> usize {
    let joins = |index: usize, found: char| {
        matches!(found, '-' | '/') && text[index + 1..].starts_with(continues_word)
    };
    let end =
        text.char_indices().find(|&(index, found)| !continues_word(found) && !joins(index, found));
    end.map_or(text.len(), |(index, _)| index)
}
