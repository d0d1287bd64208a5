//! What a grammar is written with: tokens, names in scope, the places of nodes, and the limits.

use super::{Grammar, Located, Scope};
use crate::lexer::{Cursor, Token};
use crate::{MAX_NESTING, Span, SyntaxError};

/// The most memory that the declarations and the claim in hand may take, by the estimates that follow.
const MAX_HELD: usize = 1_650_000_000;

/// The bytes that a declared name takes, here and in a kernel.
const NAME_BYTES: usize = 256;

pub(crate) type Parsed<T> = Result<T, SyntaxError>;

/// The state of a parser, to which the grammar of each kind of system adds its own methods.
pub struct Parser<'a, System: Grammar> {
    source: &'a str,
    pub(crate) cursor: Cursor<'a>,
    pub(crate) system: System,
    pub(crate) scope: Scope<&'a str>,
    pub(crate) nesting: usize,
    /// The places of the nodes of the term in hand.
    pub(crate) spans: Vec<Span>,
    pub(crate) notes: System::Notes,
    /// Whether the file is a single term. Until its first claim has been read, that is open.
    pub(crate) is_bare: Option<bool>,
    pub(crate) held: usize,
}

impl<'a, System: Grammar> Parser<'a, System> {
    pub(crate) fn new(source: &'a str, cursor: Cursor<'a>, system: System) -> Self {
        let (nesting, spans, notes, is_bare, held) = Default::default();
        let scope = Scope::new([]);
        Self { source, cursor, system, scope, nesting, spans, notes, is_bare, held }
    }

    /// The next token as it is written.
    pub(crate) fn written(&self) -> &'a str {
        &self.source[self.cursor.span.range()]
    }

    pub(crate) fn unexpected(&self, expected: &str) -> SyntaxError {
        // The cursor would explain these as parts of Dhall.
        let (text, is_comment) = (self.written(), self.cursor.token == Token::OpenComment);
        if !is_comment && text.starts_with(|it| "{[<\"./#~0123456789".contains(it)) {
            return self.cursor.error(format!("expected {expected}, found `{text:.40}`"));
        }
        self.cursor.unexpected(expected)
    }

    #[inline]
    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.cursor.text() == text;
        if found {
            self.cursor.advance();
        }
        found
    }

    pub(crate) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Whether the source goes on with this text, which may be more than one token.
    pub(crate) fn at(&self, text: &str) -> bool {
        self.cursor.token != Token::End
            && self.source[self.cursor.span.range().start..].starts_with(text)
    }

    /// Takes the `λ` or `Π` that starts a binder. If the lexer has joined it to a name, returns its length instead.
    pub(crate) fn binder_sign(&mut self) -> usize {
        if self.cursor.token == Token::Name {
            return 'λ'.len_utf8();
        }
        self.cursor.advance();
        0
    }

    /// Ends an application, which a λ may not continue.
    #[inline]
    pub(crate) fn no_more_arguments(&self) -> Parsed<()> {
        match self.cursor.token == Token::Lambda || self.cursor.text().starts_with('λ') {
            true => Err(self.cursor.error("a λ that is an argument needs parentheses")),
            false => Ok(()),
        }
    }

    /// `x : A.` as in the papers, or `(x : A) →` as in `pts`, with the sign before it.
    pub(crate) fn typed_binder<Term>(
        &mut self,
        name: fn(&mut Self, usize) -> Parsed<&'a str>,
        domain: fn(&mut Self) -> Parsed<Term>,
    ) -> Parsed<(&'a str, Term)> {
        let joined = self.binder_sign();
        let has_parentheses = self.cursor.eat(Token::Open);
        let name = name(self, joined)?;
        self.expect(":")?;
        let domain = domain(self)?;
        self.expect(if has_parentheses { ")" } else { "." })?;
        if has_parentheses && !self.cursor.eat(Token::Arrow) && !self.eat(".") {
            return Err(self.unexpected("`→`"));
        }
        Ok((name, domain))
    }

    pub(crate) fn under<T>(
        &mut self,
        names: &[&'a str],
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let depth = self.scope.depth();
        self.scope.bind(names.iter().copied());
        let body = inside(self);
        self.scope.truncate(depth);
        body
    }

    /// The index of the variable whose name has just been read. That of an unbound one is past the context.
    pub(crate) fn index(&mut self, name: &'a str) -> Parsed<u32> {
        let mut skipped = 0;
        if self.cursor.eat(Token::At) {
            if self.cursor.token != Token::Number {
                return Err(self.unexpected("a number"));
            }
            skipped = self.cursor.text().parse().unwrap_or(usize::MAX);
            self.cursor.advance();
        }
        let level = self.scope.level(&name, skipped);
        Ok((self.scope.depth() - level.map_or(0, |level| level + 1)) as u32)
    }

    /// Records a node that began at `start`, has just ended, and has been given this many bytes.
    #[inline]
    pub(crate) fn record(&mut self, start: Span, bytes: usize) {
        if self.spans.len() == self.spans.capacity() {
            self.spans.reserve_exact(16 + self.spans.len() / 8);
        }
        self.spans.push(start.to(self.cursor.previous));
        self.held += bytes + size_of::<Span>();
    }

    pub(crate) fn located<Term>(&mut self, term: Term) -> Located<Term> {
        // The vector is kept for the next term, unless a copy would be dear.
        let is_large = self.spans.len() > 1 << 16;
        let spans = if is_large { std::mem::take(&mut self.spans) } else { self.spans.clone() };
        self.spans.clear();
        Located { term, spans: spans.into() }
    }

    /// Counts a name that no nesting bounds: that of a declaration, a constructor or a field.
    pub(crate) fn count_name(&mut self) -> Parsed<()> {
        self.held += NAME_BYTES;
        self.within_limits()
    }

    /// Goes one level deeper. The caller restores [`nesting`](Self::nesting).
    #[inline]
    pub(crate) fn nest(&mut self) -> Parsed<()> {
        self.nesting += 1;
        self.within_limits()
    }

    #[inline]
    fn within_limits(&self) -> Parsed<()> {
        let message = if self.nesting > MAX_NESTING {
            format!("the term is nested deeper than the limit of {MAX_NESTING}")
        } else if self.held > MAX_HELD {
            let limit = MAX_HELD / 1_000_000;
            format!("the terms up to here need more memory than the limit of {limit} MB")
        } else {
            return Ok(());
        };
        Err(self.cursor.error(message))
    }
}
