//! The grammar of terms, over the tokens of `pts`.

use super::{System, Term};
use crate::dependent::{Parsed, Parser, Tree};
use crate::lexer::Token;
use crate::{Span, deep};

/// The bytes that a node takes.
const NODE_BYTES: usize = 80;

impl Tree for Term {
    fn nodes(&self) -> usize {
        self.size()
    }

    fn branch(&self, number: usize) -> Option<(&Term, usize)> {
        let before = self.children().take(number).map(|(sibling, _)| sibling.size()).sum();
        self.children().nth(number).map(|(child, _)| (child, before))
    }
}

/// Whether the word starts a claim, or a binder: `λ` and `Π` are letters, so `λx` is one token.
fn is_keyword(word: &str) -> bool {
    matches!(word, "assume" | "def" | "check" | "reject") || word.starts_with(['λ', 'Π'])
}

impl<'a> Parser<'a, System> {
    fn node(&mut self, start: Span, term: Term) -> Term {
        self.record(start, NODE_BYTES);
        term
    }

    /// The variable with this index, or else `Type`.
    fn leaf(&mut self, start: Span, index: Option<u32>) -> Term {
        let (slot, loose) = (index.map(|index| index as u8), index.map_or(0, |index| index + 1));
        if let Some(known) = self.notes.get(&slot).filter(|it| it.loose() == loose).cloned() {
            self.record(start, 0);
            return known;
        }
        let term = index.map_or_else(Term::sort, Term::var);
        self.notes.insert(slot, term.clone());
        self.node(start, term)
    }

    /// A name for a new variable, which starts this many bytes into the token.
    pub(super) fn name(&mut self, joined: usize) -> Parsed<&'a str> {
        if self.cursor.token != Token::Name {
            return Err(self.unexpected("a name"));
        }
        let name = &self.written()[joined..];
        let starts_well = name.starts_with(|it: char| it.is_alphabetic() || "_(".contains(it));
        if !starts_well || is_keyword(name) || ["Type", "forall", "let", "in"].contains(&name) {
            return Err(self.cursor.error(format!("`{name:.40}` cannot name a variable")));
        }
        self.cursor.advance();
        Ok(name)
    }

    pub(super) fn term(&mut self) -> Parsed<Term> {
        let (start, outside, text) = (self.cursor.span, self.nesting, self.cursor.text());
        self.nest()?;
        let term = deep(|| {
            if self.cursor.token == Token::Lambda || text.starts_with('λ') {
                let joined = self.binder_sign();
                return self.abstraction(start, joined);
            }
            let (name, domain) = if self.cursor.token == Token::Forall || text.starts_with('Π') {
                self.typed_binder(Self::name, Self::term)?
            } else {
                match self.application()? {
                    domain if self.cursor.eat(Token::Arrow) => ("_", domain),
                    term => return Ok(term),
                }
            };
            let body = self.under(&[name], Self::term)?;
            Ok(self.node(start, Term::pi(name, domain, body)))
        });
        self.nesting = outside;
        term
    }

    /// `x y → t`, or `x y. t`
    fn abstraction(&mut self, start: Span, joined: usize) -> Parsed<Term> {
        const NO_DOMAIN: &str = "a λ has no domain in this calculus: write `λx → …`";
        if self.cursor.token == Token::Open {
            return Err(self.cursor.error(NO_DOMAIN));
        }
        let name = self.name(joined)?;
        let body = self.under(&[name], |parser| match parser.cursor.token {
            Token::Colon => Err(parser.cursor.error(NO_DOMAIN)),
            token if token == Token::Lambda || parser.at("λ") => parser.term(),
            Token::Name | Token::Open => {
                parser.nest().and_then(|()| deep(|| parser.abstraction(parser.cursor.span, 0)))
            }
            token if token == Token::Arrow || parser.at(".") => {
                parser.cursor.advance();
                parser.term()
            }
            _ => Err(parser.unexpected("a name, `→` or `.`")),
        })?;
        Ok(self.node(start, Term::lam(name, body)))
    }

    fn application(&mut self) -> Parsed<Term> {
        let (start, outside) = (self.cursor.span, self.nesting);
        let mut term = self.atom()?.ok_or_else(|| self.unexpected("a term"))?;
        while let Some(argument) = self.atom()? {
            self.nest()?;
            term = self.node(start, Term::app(term, argument));
        }
        self.nesting = outside;
        self.no_more_arguments().map(|()| term)
    }

    fn atom(&mut self) -> Parsed<Option<Term>> {
        let (start, text) = (self.cursor.span, self.written());
        match self.cursor.token {
            Token::Open => {
                self.cursor.advance();
                let term = self.term()?;
                if self.cursor.token == Token::Colon {
                    let message =
                        "a product is `∀(x : A) → B`, and only a claim gives a term a type";
                    return Err(self.cursor.error(message));
                }
                self.expect(")").map(|()| Some(term))
            }
            Token::Name if !is_keyword(text) => {
                self.cursor.advance();
                let index = (text != "Type").then(|| self.index(text)).transpose()?;
                Ok(Some(self.leaf(start, index)))
            }
            Token::Symbol => Err(self.cursor.error("the one sort of this calculus is `Type`")),
            Token::Let => Err(self.cursor.error("this calculus has no `let`: use `def`")),
            _ => Ok(None),
        }
    }
}
