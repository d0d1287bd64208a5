//! The pure fragment of Dhall's own grammar.
//!
//! It differs from that of `.pts` files in its names, and in that an annotation needs no parentheses and binds tighter
//! than λ, ∀, `let` and the right of `→`. So `λ(a : Type) → a : Type` annotates `a`.

use super::{Parsed, Parser};
use crate::cursor::run;
use crate::lexer::Token;
use crate::pts::scope::Symbol;
use crate::pts::{Claim, ClaimKind, Term};
use crate::{Name, deep};

/// Dhall's keywords and built-in names, but for those of the pure fragment.
const RESERVED: &str = "if then else using missing assert as Infinity NaN merge Some toMap with showConstructor \
    Bool True False Optional None Natural Integer Double Text Bytes Date Time TimeZone List \
    Natural/fold Natural/build Natural/isZero Natural/even Natural/odd Natural/toInteger Natural/show \
    Natural/subtract Integer/toDouble Integer/show Integer/negate Integer/clamp Double/show List/build List/fold \
    List/length List/head List/last List/indexed List/reverse Text/show Text/replace Date/show Time/show \
    TimeZone/show";

/// What starts an import and could be taken for a name and an annotation.
const SCHEMES: [&str; 3] = ["env:", "http:", "https:"];

/// Whether Dhall reserves this name for something outside its pure fragment.
pub fn is_reserved_by_dhall(name: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == name)
}

/// The length of the name without quotes that starts the text, or 0. `a--b` is one name, and no comment.
fn simple_label(text: &str) -> usize {
    match text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        true => run(text.as_bytes(), 1, |it| it.is_ascii_alphanumeric() || b"-/_".contains(it)),
        false => 0,
    }
}

/// The number at the start of the text, in any of Dhall's bases, and its length.
fn natural(text: &str) -> (Option<usize>, usize) {
    let length = run(text.as_bytes(), 0, u8::is_ascii_alphanumeric);
    let (digits, base) = match text[..length].split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (&text[..length], 10),
    };
    let is_number = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base));
    (is_number.then(|| usize::from_str_radix(digits, base).unwrap_or(usize::MAX)), length)
}

impl<'a> Parser<'a> {
    pub(super) fn dhall_file(&mut self) -> Parsed<Claim> {
        while self.cursor.rest().starts_with("#!") {
            let line = self.cursor.rest().lines().next().unwrap_or_default();
            self.cursor.recut(Token::Unknown, line.len());
            self.cursor.advance();
        }
        let start = self.cursor.span;
        let term = self.expression()?;
        let (term, span) = (self.with_spans(term), start.to(self.cursor.previous));
        self.cursor.expect(Token::End, "the end of the file")?;
        Ok(Claim { kind: ClaimKind::Check, term, ty: None, span })
    }

    /// The next token, with a name cut as Dhall cuts it.
    fn dhall_token(&mut self) -> Token {
        let rest = self.cursor.rest();
        let length = match rest.strip_prefix('`') {
            Some(quoted) => {
                quoted.lines().next().and_then(|it| it.find('`')).map_or(0, |at| at + 2)
            }
            // The `-` of an arrow with no space before it would be a syntax error as part of the name.
            None => match simple_label(rest) {
                length @ 1.. if rest[length - 1..].starts_with("->") => length - 1,
                length => length,
            },
        };
        if length > self.cursor.bytes().len() {
            self.cursor.recut(Token::Name, length);
        }
        self.cursor.token
    }

    /// The name at the cursor. It keeps its quotes only if it needs them, so that `x` and `` `x` `` are one name.
    fn label(&self) -> Parsed<&'a str> {
        let written = &self.cursor.rest()[..self.cursor.bytes().len()];
        let Some(inside) = written.strip_prefix('`').and_then(|it| it.strip_suffix('`')) else {
            let after = |scheme| self.cursor.rest().strip_prefix(scheme);
            let mut tails = SCHEMES.into_iter().filter_map(after);
            let is_import = tails.any(|tail| !tail.starts_with(char::is_whitespace));
            return match is_import || is_reserved_by_dhall(written) {
                true => Err(self.cursor.unexpected("a name")),
                false => Ok(self.cursor.text()),
            };
        };
        let is_plain = !inside.is_empty()
            && simple_label(inside) == inside.len()
            && !is_reserved_by_dhall(inside)
            && !matches!(inside, "let" | "in" | "forall")
            && self.system.sort(inside).is_none();
        Ok(if is_plain { inside } else { written })
    }

    fn bound_label(&mut self) -> Parsed<(&'a str, Symbol)> {
        if self.dhall_token() != Token::Name || self.system.sort(self.cursor.text()).is_some() {
            return self.name();
        }
        let name = self.label()?;
        self.cursor.advance();
        Ok((name, self.scope.symbol(name)))
    }

    fn expression(&mut self) -> Parsed<Term> {
        let outside = self.nesting;
        self.nest()?;
        let term = deep(|| match self.dhall_token() {
            Token::Lambda => self.dhall_binder(Term::lam),
            Token::Forall => self.dhall_binder(Term::pi),
            Token::Let => self.let_binding(),
            _ => self.annotated_expression(),
        });
        self.nesting = outside;
        term
    }

    fn expression_under(&mut self, symbol: Symbol) -> Parsed<Term> {
        self.scope.bind(symbol);
        let body = self.expression();
        self.scope.unbind(symbol);
        body
    }

    fn dhall_binder(&mut self, build: impl Fn(Name, Term, Term) -> Term) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        self.cursor.expect(Token::Open, "`(`")?;
        let (name, symbol) = self.bound_label()?;
        self.cursor.expect(Token::Colon, "`:`")?;
        let domain = self.expression()?;
        self.cursor.expect(Token::Close, "`)`")?;
        self.cursor.expect(Token::Arrow, "`→`")?;
        let body = self.expression_under(symbol)?;
        self.node(start, build(name.into(), domain, body))
    }

    fn let_binding(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        let (name, symbol) = self.bound_label()?;
        let annotation = self.annotation(Self::let_annotation)?;
        self.cursor.expect(Token::Equals, "`=`")?;
        let value = self.expression()?;
        if self.cursor.token != Token::Let {
            self.cursor.expect(Token::In, "`in` or `let`")?;
        }
        let body = self.expression_under(symbol)?;
        self.node(start, Term::let_in(name, annotation, value, body))
    }

    /// Dhall asks that it have a type, where `pts` also allows a top sort. As the value of a `let`, a sort must have one.
    fn let_annotation(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        let ty = self.expression()?;
        if !matches!(ty, Term::Sort(sort) if self.system.types_of(sort).is_empty()) {
            return Ok(ty);
        }
        let body = self.node(start, Term::Var(0))?;
        self.node(start, Term::let_in(Name::ANONYMOUS, None, ty, body))
    }

    /// An application, and any arrow or annotation after it.
    fn annotated_expression(&mut self) -> Parsed<Term> {
        let (start, outside, first) = (self.cursor.span, self.nesting, self.spans.len());
        let mut term = self.primitive()?.ok_or_else(|| self.cursor.unexpected("a term"))?;
        while let Some(argument) = self.primitive()? {
            self.nest()?;
            term = self.node(start, Term::app(term, argument))?;
        }
        self.nesting = outside;
        if self.cursor.eat(Token::Arrow) {
            let body = self.expression_under(Symbol::ANONYMOUS)?;
            return self.node(start, Term::pi(Name::ANONYMOUS, term, body));
        }
        match self.annotation(Self::expression)? {
            Some(ty) => self.ascription(start, first, term, ty),
            None => Ok(term),
        }
    }

    fn primitive(&mut self) -> Parsed<Option<Term>> {
        let token = self.dhall_token();
        let start = self.cursor.span;
        if self.cursor.eat(Token::Open) {
            let term = self.expression()?;
            return self.cursor.expect(Token::Close, "`)`").map(|()| Some(term));
        } else if !matches!(token, Token::Name | Token::Symbol) {
            return Ok(None);
        }
        let name = self.label()?;
        let symbol = self.scope.symbol(name);
        self.cursor.advance();
        let term = match self.scope.sort(symbol) {
            Some(sort) => Term::Sort(sort),
            None => {
                let skipped = if self.cursor.eat(Token::At) { self.natural()? } else { 0 };
                Term::Var(self.scope.index(symbol, skipped))
            }
        };
        self.node(start, term).map(Some)
    }

    fn natural(&mut self) -> Parsed<usize> {
        let (number, length) = natural(self.cursor.rest());
        let number = number.ok_or_else(|| self.cursor.unexpected("a number"))?;
        self.cursor.recut(Token::Number, length);
        self.cursor.advance();
        Ok(number)
    }
}
