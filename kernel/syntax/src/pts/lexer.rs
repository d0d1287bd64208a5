//! Tokens of the file syntax, and a cursor over them.

use crate::{Span, SyntaxError};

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
    /// A comment that never ends. The others are skipped.
    OpenComment,
    Unknown,
    End,
}

/// The token at the start of the text, if it is one of the commonest and what follows leaves no doubt, and its length.
#[inline(always)]
fn common(text: &[u8]) -> Option<(Token, usize)> {
    // The bytes outside ASCII are those of `→`, `∀` and `λ`.
    Some(match *text.first_chunk()? {
        [first, b' ' | b')', _] if first.is_ascii_alphabetic() => (Token::Name, 1),
        [first, _, _] if first.is_ascii_alphabetic() => {
            let end = run(text, 1, u8::is_ascii_alphanumeric);
            matches!(text.get(end)?, b' ' | b')' | b';').then(|| (keyword(&text[..end]), end))?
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

/// The token at the start of the text, or nothing for a space or a comment, and its length in bytes.
fn scan(text: &str) -> (Option<Token>, usize) {
    let (bytes, mut characters) = (text.as_bytes(), text.chars());
    let Some(first) = characters.next() else { return (Some(Token::End), 0) };
    let (rest, width) = (characters.as_str(), first.len_utf8());
    let (token, length) = match first {
        '-' if rest.starts_with('-') => {
            return (None, run(bytes, 2, |byte| !matches!(byte, b'\r' | b'\n')));
        }
        '{' if rest.starts_with('-') => return comment(bytes),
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
        _ if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}') => {
            return (None, width);
        }
        _ if first.is_alphabetic() || first == '_' => match &text[..width + rest_of_word(rest)] {
            word @ "λ" => (Token::Lambda, word.len()),
            word @ "Π" => (Token::Forall, word.len()),
            word => (keyword(word.as_bytes()), word.len()),
        },
        _ => (Token::Unknown, width),
    };
    (Some(token), length)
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

/// The end of the bytes from `start` on that pass the test.
#[inline(always)]
fn run(bytes: &[u8], start: usize, test: impl Fn(&u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|byte| test(byte)).count()
}

/// An operator in parentheses is a name.
fn operator(bytes: &[u8]) -> (Token, usize) {
    let end = run(bytes, 1, |byte| br"!#$%&*+./<=>?@\^|~-".contains(byte));
    if end > 1 && bytes.get(end) == Some(&b')') { (Token::Name, end + 1) } else { (Token::Open, 1) }
}

fn continues_word(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '\'' | '\u{300}'..='\u{36f}' | '\u{900}'..='\u{dff}')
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

/// [`scan`] for what starts with `{-`. Comments nest.
fn comment(bytes: &[u8]) -> (Option<Token>, usize) {
    let (mut open, mut index) = (1, 2);
    while open > 0 {
        match bytes.get(index..index + 2) {
            Some(b"{-") => (open, index) = (open + 1, index + 2),
            Some(b"-}") => (open, index) = (open - 1, index + 2),
            Some(_) => index += 1,
            None => return (Some(Token::OpenComment), 2),
        }
    }
    (None, index)
}

/// The next token, and the place of the one before it.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    source: &'a str,
    pub token: Token,
    pub span: Span,
    pub previous: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut cursor =
            Self { source, token: Token::End, span: Span::default(), previous: Span::default() };
        cursor.advance();
        cursor
    }

    pub fn advance(&mut self) {
        self.previous = self.span;
        let (bytes, end) = (self.source.as_bytes(), self.span.range().end);
        let start = end + usize::from(bytes.get(end) == Some(&b' '));
        match bytes.get(start..).and_then(common) {
            Some((token, length)) => {
                (self.token, self.span) = (token, Span::new(start..start + length))
            }
            None => self.advance_from(start),
        }
    }

    #[inline(never)]
    fn advance_from(&mut self, mut start: usize) {
        let end = self.previous.range().end;
        (self.token, self.span) = loop {
            match scan(&self.source[start..]) {
                (None, length) => start += length,
                (Some(Token::End), _) => break (Token::End, Span::new(end..end)),
                (Some(token), length) => break (token, Span::new(start..start + length)),
            }
        };
    }

    /// The text of the next token, with `BOX` and `TRI` in their usual spelling.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.text_of(self.span)
    }

    /// The same for any token.
    #[inline]
    pub fn text_of(&self, span: Span) -> &'a str {
        match &self.source[span.range()] {
            "BOX" => "□",
            "TRI" => "△",
            text => text,
        }
    }

    /// The bytes of the next token as they are written, which are quicker to get.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        &self.source.as_bytes()[self.span.range()]
    }

    #[inline]
    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// Takes a word that is a keyword only in this position.
    #[inline]
    pub fn eat_word(&mut self, word: &str) -> bool {
        self.text() == word && self.eat(Token::Name)
    }

    #[inline]
    pub fn expect(&mut self, token: Token, expected: &str) -> Result<(), SyntaxError> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    pub fn error(&self, message: impl Into<String>) -> SyntaxError {
        SyntaxError { message: message.into(), span: self.span }
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> SyntaxError {
        let found: String = self.text().chars().take(40).collect();
        let foreign = match found.chars().next() {
            Some('{') => "a record",
            Some('[') => "a list",
            Some('<') => "a union",
            Some('"') => "a text literal",
            Some('0'..='9') => "a number",
            Some('.' | '/' | '#' | '~') => "an import or a projection",
            _ => "",
        };
        self.error(match self.token {
            Token::End => format!("expected {expected}, found the end of the file"),
            Token::OpenComment => "this comment is never closed with `-}`".to_owned(),
            _ if found.starts_with(char::is_control) => format!("expected {expected}, found {found:?}"),
            _ if found == "\u{fffd}" => "this byte is not UTF-8; save the file as UTF-8".to_owned(),
            _ if foreign.is_empty() => format!("expected {expected}, found `{found}`"),
            _ => format!("expected {expected}, found `{found}`: {foreign} is outside the pure fragment of Morte and Dhall"),
        })
    }
}
