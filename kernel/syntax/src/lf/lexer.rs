//! Twelf's tokens. Any run of characters other than white space and a few marks is a word.
//!
//! Which marks those are depends on where the parser is, so tokens are cut on demand.

use crate::cursor::is_space;
use crate::{Span, SyntaxError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A name, a keyword or a mark.
    Text,
    /// `%` and a word.
    Directive,
    /// Text in double quotes, which only directives hold.
    Quoted,
    End,
}

/// The next token, and the place of the one before it.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    source: &'a str,
    pub token: Token,
    pub text: &'a str,
    pub span: Span,
    pub previous: Span,
    /// Whether `,` ends a word. In Twelf it does not.
    pub commas: bool,
    /// Whether the marks of LF/Fω end a word.
    pub fomega: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Result<Self, SyntaxError> {
        let (span, previous) = (Span::default(), Span::default());
        let (token, commas, fomega) = (Token::End, false, false);
        let mut cursor = Self { source, token, text: "", span, previous, commas, fomega };
        cursor.advance()?;
        Ok(cursor)
    }

    fn is_mark(&self, character: char) -> bool {
        match character {
            ':' | '.' | '(' | ')' | '[' | ']' | '{' | '}' | '⟨' | '⟩' => true,
            ',' => self.commas || self.fomega,
            '|' | 'λ' | 'Λ' | '∀' | 'Π' | 'Σ' | '→' | '×' | '⇒' => self.fomega,
            _ => false,
        }
    }

    /// The length of the word that starts the text.
    fn word(&self, text: &str) -> usize {
        let ends = |it: char| {
            is_space(it)
                || it.is_control()
                || self.is_mark(it)
                || matches!(it, '%' | '"' | '\u{fffd}')
        };
        // Most words are plain ASCII, which needs no decoding.
        let (bytes, mut plain) = (text.as_bytes(), 0);
        while plain < bytes.len() && bytes[plain].is_ascii_alphanumeric() {
            plain += 1;
        }
        match bytes.get(plain) {
            Some(b' ' | b'\n' | b'.' | b')') => plain,
            _ => text[plain..].find(ends).map_or(text.len(), |rest| plain + rest),
        }
    }

    /// Moves to the next token, and returns the text of the one that it leaves.
    pub fn advance(&mut self) -> Result<&'a str, SyntaxError> {
        let start = self.skip(self.span.range().end)?;
        let rest = &self.source[start..];
        let error = |length: usize, message: String| {
            Err(SyntaxError { message, span: Span::new(start..start + length) })
        };
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('%') if rest.starts_with("%.") => (Token::End, 0),
            Some('%') if rest[1..].starts_with(char::is_alphabetic) => {
                (Token::Directive, 1 + self.word(&rest[1..]))
            }
            Some('%') => return error(1, "a comment needs a space or `%` after its `%`".into()),
            Some('"') => {
                match rest[1..].find(['"', '\n']).filter(|&at| rest[1 + at..].starts_with('"')) {
                    Some(length) => (Token::Quoted, length + 2),
                    None => return error(1, "this `\"` is never closed".into()),
                }
            }
            Some(mark) if self.is_mark(mark) => (Token::Text, mark.len_utf8()),
            Some(first) => match self.word(rest) {
                0 => return error(first.len_utf8(), format!("unexpected character {first:?}")),
                length => (Token::Text, length),
            },
        };
        let start = if token == Token::End { self.span.range().end } else { start };
        (self.previous, self.span) = (self.span, Span::new(start..start + length));
        self.token = token;
        Ok(std::mem::replace(&mut self.text, &rest[..length]))
    }

    /// The first place from `at` on that is in neither white space nor a comment.
    fn skip(&self, mut at: usize) -> Result<usize, SyntaxError> {
        loop {
            at = self.source.len() - self.source[at..].trim_start_matches(is_space).len();
            let Some(rest) = self.source[at..].strip_prefix('%') else { return Ok(at) };
            match rest.chars().next() {
                Some('{') => at = self.block_comment(at)?,
                Some(next) if next != '%' && !is_space(next) => return Ok(at),
                _ => at += 1 + rest.find(['\n', '\r']).unwrap_or(rest.len()),
            }
        }
    }

    /// The end of the `%{ … }%` that starts here, in which others may nest.
    fn block_comment(&self, start: usize) -> Result<usize, SyntaxError> {
        let (mut open, mut at) = (1, start + 2);
        while open > 0 {
            match self.source.as_bytes().get(at..at + 2) {
                Some(b"%{") => (open, at) = (open + 1, at + 2),
                Some(b"}%") => (open, at) = (open - 1, at + 2),
                Some(_) => at += 1,
                None => {
                    let message = "this comment is never closed".to_owned();
                    return Err(SyntaxError { message, span: Span::new(start..start + 2) });
                }
            }
        }
        Ok(at)
    }

    /// The text of the token that is this many after the next.
    pub fn peek(&self, distance: usize) -> &'a str {
        let mut cursor = self.clone();
        if (0..distance).all(|_| cursor.advance().is_ok()) { cursor.text } else { "" }
    }

    /// Whether the next token is a word, and not one that Twelf reserves.
    pub fn at_name(&self) -> bool {
        self.token == Token::Text
            && (self.text.as_bytes()[0].is_ascii_alphanumeric()
                || !self.text.starts_with(|first| self.is_mark(first)))
            && !matches!(self.text, "->" | "<-" | "=" | "type" | "_")
    }

    /// Whether no space stands before the next token.
    pub fn is_adjacent(&self) -> bool {
        self.previous.range().end == self.span.range().start
    }

    /// Takes the next token if it is one of these spellings.
    pub fn eat(&mut self, spellings: &[&str]) -> Result<bool, SyntaxError> {
        let found = spellings.contains(&self.text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, spellings: &[&str]) -> Result<(), SyntaxError> {
        match self.eat(spellings)? {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{}`", spellings[0]))),
        }
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError { message: message.into(), span: self.span }
    }

    pub fn unexpected(&self, expected: &str) -> SyntaxError {
        let found: String = self.text.chars().take(40).collect();
        self.error(match self.token {
            Token::End => format!("expected {expected}, but the file ends"),
            _ => format!("expected {expected}, but found `{found}`"),
        })
    }
}
