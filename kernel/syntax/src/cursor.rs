//! What the lexers share: spaces, comments, the letters of names, and a cursor over any set of tokens.
//!
//! Twelf has other comments and other names, so `lf` takes only [`is_space`] from here.

use crate::{Span, SyntaxError};

/// The tokens of one syntax.
pub(crate) trait Lexicon: Copy + Eq {
    const NAME: Self;
    /// A comment that never ends. The others are skipped.
    const OPEN_COMMENT: Self;
    const END: Self;

    /// The token at the start of the text, and its length in bytes. `first` is its first character, and starts no space
    /// and no comment.
    fn scan(first: char, text: &str) -> (Self, usize);

    /// A short cut to [`scan`](Self::scan), for the commonest tokens where what follows leaves no doubt.
    #[inline(always)]
    fn common(_text: &[u8]) -> Option<(Self, usize)> {
        None
    }

    /// The usual spelling of a token that has several.
    #[inline(always)]
    fn respell(text: &str) -> &str {
        text
    }
}

/// Editors leave byte-order marks and spaces of no width in the middle of files.
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

pub(crate) fn starts_word(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

/// Letters, digits and marks of any script, and primes.
pub(crate) fn continues_word(character: char) -> bool {
    character == '\'' || unicode_ident::is_xid_continue(character) || character.is_alphanumeric()
}

/// The end of the bytes from `start` on that pass the test.
#[inline(always)]
pub(crate) fn run(bytes: &[u8], start: usize, test: impl Fn(&u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|byte| test(byte)).count()
}

/// The length of the comment that starts with `{-`, if it ends. Comments nest.
fn block_comment(bytes: &[u8]) -> Option<usize> {
    let (mut open, mut index) = (1, 2);
    while open > 0 {
        match bytes.get(index..index + 2)? {
            b"{-" => (open, index) = (open + 1, index + 2),
            b"-}" => (open, index) = (open - 1, index + 2),
            _ => index += 1,
        }
    }
    Some(index)
}

/// The next token, and the place of the one before it.
#[derive(Clone)]
pub(crate) struct Cursor<'a, Token> {
    source: &'a str,
    pub token: Token,
    pub span: Span,
    pub previous: Span,
}

impl<'a, Token: Lexicon> Cursor<'a, Token> {
    pub fn new(source: &'a str) -> Self {
        let mut cursor =
            Self { source, token: Token::END, span: Span::default(), previous: Span::default() };
        cursor.advance();
        cursor
    }

    pub fn advance(&mut self) {
        self.previous = self.span;
        let (bytes, end) = (self.source.as_bytes(), self.span.range().end);
        let start = end + usize::from(bytes.get(end) == Some(&b' '));
        match bytes.get(start..).and_then(Token::common) {
            Some((token, length)) => {
                (self.token, self.span) = (token, Span::new(start..start + length))
            }
            None => self.advance_from(start),
        }
    }

    #[inline(never)]
    fn advance_from(&mut self, mut start: usize) {
        let (token, length) = loop {
            let text = &self.source[start..];
            let Some(first) = text.chars().next() else {
                start = self.previous.range().end;
                break (Token::END, 0);
            };
            start += match text.as_bytes() {
                bytes @ [b'-', b'-', ..] => run(bytes, 2, |byte| !matches!(byte, b'\r' | b'\n')),
                bytes @ [b'{', b'-', ..] => match block_comment(bytes) {
                    Some(length) => length,
                    None => break (Token::OPEN_COMMENT, 2),
                },
                _ if is_space(first) => first.len_utf8(),
                _ => break Token::scan(first, text),
            };
        };
        (self.token, self.span) = (token, Span::new(start..start + length));
    }

    /// The text from the start of the next token on.
    pub fn rest(&self) -> &'a str {
        if self.token == Token::END { "" } else { &self.source[self.span.range().start..] }
    }

    /// Takes the next `length` bytes for the next token, where the grammar knows better than the lexer.
    pub fn recut(&mut self, token: Token, length: usize) {
        let start = self.span.range().start;
        (self.token, self.span) = (token, Span::new(start..start + length));
    }

    /// The text of the next token, in its usual spelling.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.text_of(self.span)
    }

    /// The same for any token.
    #[inline]
    pub fn text_of(&self, span: Span) -> &'a str {
        Token::respell(&self.source[span.range()])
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
        self.text() == word && self.eat(Token::NAME)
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
        self.error(match found.as_str() {
            _ if self.token == Token::END => {
                format!("expected {expected}, found the end of the file")
            }
            _ if self.token == Token::OPEN_COMMENT => {
                "this comment is never closed with `-}`".to_owned()
            }
            "\u{fffd}" => "this byte is not UTF-8; save the file as UTF-8".to_owned(),
            _ if found.starts_with(char::is_control) => {
                format!("expected {expected}, found {found:?}")
            }
            _ => format!("expected {expected}, found `{found}`"),
        })
    }
}
