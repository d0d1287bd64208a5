//! Tokens of the file syntax.

use crate::SyntaxError;
use crate::cursor::{Lexicon, continues_word, run, starts_word};

pub(crate) type Cursor<'a> = crate::cursor::Cursor<'a, Token>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Lambda,
    Arrow,
    Yields,
    Infinity,
    Case,
    Of,
    Letrec,
    Below,
    Dot,
    Bar,
    Caret,
    Plus,
    Equals,
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    Colon,
    Semicolon,
    Comma,
    Number,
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
        let token = match (first, text.as_bytes().get(1)) {
            ('-', Some(b'>')) => return (Token::Arrow, 2),
            ('=', Some(b'>')) => return (Token::Yields, 2),
            ('<', Some(b'=')) => return (Token::Below, 2),
            ('0'..='9', _) => return (Token::Number, run(text.as_bytes(), 1, u8::is_ascii_digit)),
            ('λ' | '\\', _) => Token::Lambda,
            ('→', _) => Token::Arrow,
            ('⇒', _) => Token::Yields,
            ('≤', _) => Token::Below,
            ('∞', _) => Token::Infinity,
            ('(', _) => Token::Open,
            (')', _) => Token::Close,
            ('{', _) => Token::OpenBrace,
            ('}', _) => Token::CloseBrace,
            (':', _) => Token::Colon,
            (';', _) => Token::Semicolon,
            (',', _) => Token::Comma,
            ('.', _) => Token::Dot,
            ('|', _) => Token::Bar,
            ('^', _) => Token::Caret,
            ('+', _) => Token::Plus,
            ('=', _) => Token::Equals,
            _ if starts_word(first) => return word(text),
            _ => Token::Unknown,
        };
        (token, first.len_utf8())
    }
}

impl<'a> Cursor<'a> {
    /// Moves on, and returns the text of the token passed.
    pub fn take(&mut self) -> &'a str {
        self.advance();
        self.text_of(self.previous)
    }

    /// [`expect`](Self::expect), with the text of the token.
    pub fn expect_text(&mut self, token: Token, expected: &str) -> Result<&'a str, SyntaxError> {
        self.expect(token, expected).map(|()| self.text_of(self.previous))
    }
}

fn word(text: &str) -> (Token, usize) {
    let mut rest = text.char_indices().skip(1);
    let length = rest.find(|&(_, found)| !continues_word(found)).map_or(text.len(), |(at, _)| at);
    let token = match &text[..length] {
        "case" => Token::Case,
        "of" => Token::Of,
        "letrec" => Token::Letrec,
        _ => Token::Name,
    };
    (token, length)
}
