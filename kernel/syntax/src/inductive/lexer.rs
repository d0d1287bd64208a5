//! Tokens of the readable notation.

use super::name::{KEYWORDS, continues_identifier, starts_identifier};
use crate::cursor::{Lexicon, run};

pub(super) type Cursor<'a> = crate::cursor::Cursor<'a, Token>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// Punctuation or a keyword, which the parser tells apart by its text.
    Symbol,
    Name,
    Number,
    Text,
    OpenComment,
    End,
}

impl Lexicon for Token {
    const NAME: Self = Token::Name;
    const OPEN_COMMENT: Self = Token::OpenComment;
    const END: Self = Token::End;

    fn scan(first: char, text: &str) -> (Self, usize) {
        if ["->", "=>", ":=", ".{"].iter().any(|symbol| text.starts_with(symbol)) {
            return (Token::Symbol, 2);
        }
        let token = match first {
            '0'..='9' => Some((Token::Number, run(text.as_bytes(), 1, u8::is_ascii_digit))),
            '"' => string(text).map(|length| (Token::Text, length)),
            _ => name(text),
        };
        token.unwrap_or((Token::Symbol, first.len_utf8()))
    }

    fn respell(text: &str) -> &str {
        match text {
            "->" => "→",
            "λ" => "fun",
            "forall" => "∀",
            "↦" => "=>",
            _ => text,
        }
    }
}

/// The length of the string literal at the start of the text, if it ends.
fn string(text: &str) -> Option<usize> {
    let mut length = 1;
    loop {
        match text.as_bytes().get(length)? {
            b'"' => return Some(length + 1),
            b'\\' => length += 2,
            _ => length += 1,
        }
    }
}

fn component(text: &str, is_first: bool) -> Option<usize> {
    match text.chars().next()? {
        '«' => text.find('»').map(|end| end + '»'.len_utf8()),
        '#' if !is_first => {
            Some(run(text.as_bytes(), 1, u8::is_ascii_digit)).filter(|&end| end > 1)
        }
        first if starts_identifier(first) => {
            Some(text.find(|character| !continues_identifier(character)).unwrap_or(text.len()))
        }
        _ => None,
    }
}

fn name(text: &str) -> Option<(Token, usize)> {
    let mut length = component(text, true)?;
    if KEYWORDS.contains(&&text[..length]) {
        return Some((Token::Symbol, length));
    }
    while let Some(next) = text[length..].strip_prefix('.').and_then(|rest| component(rest, false))
    {
        length += 1 + next;
    }
    Some((Token::Name, length))
}
