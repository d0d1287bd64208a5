//! The grammar of terms, over the tokens of `pts`.

use super::system::is_reserved;
use super::{Alternative, Constructor, Operator, Signature, System, Term};
use crate::dependent::{Parsed, Parser, Tree};
use crate::lexer::{Token, spells_kind};
use crate::{Name, Span, SyntaxError, deep};

/// The bytes that a constructor takes beyond those of any name.
const CONSTRUCTOR_BYTES: usize = 160;

impl Tree for Term {
    fn nodes(&self) -> usize {
        self.size()
    }

    /// An operator comes after its first operand, whether it is written so or not.
    fn branch(&self, number: usize) -> Option<(&Term, usize)> {
        let before = match self {
            Term::App(node) if matches!(node.function, Term::Operator(_)) => {
                usize::from(number == 0) * node.argument.size()
            }
            _ => self.children().take(number).map(|(sibling, _)| sibling.size()).sum(),
        };
        self.child(number).map(|(child, _)| (child, before))
    }
}

impl<'a> Parser<'a, System> {
    /// Takes a symbol that the lexer cuts in two.
    fn eat_pair(&mut self, pair: &str) -> Parsed<bool> {
        let found = self.at(pair) && self.eat(&pair[..1]);
        if found && !self.eat(&pair[1..]) {
            return Err(self.cursor.error(format!("write a space after `{pair}`")));
        }
        Ok(found)
    }

    fn node(&mut self, start: Span, term: Term) -> Term {
        let bytes = match term {
            Term::App(_) => 80,
            Term::Lam(_) | Term::Pi(_) => 96,
            Term::Let(_) | Term::Data(_) | Term::Case(_) => 192,
            _ => 0,
        };
        self.record(start, bytes);
        term
    }

    /// Takes the next token as a name, but for a `λ` or `Π` of so many bytes that the lexer has joined to it.
    fn name(&mut self, joined: usize) -> Parsed<&'a str> {
        let name = &self.cursor.text()[joined..];
        if self.system.pure().sort(name).is_some() || matches!(name, "BOX" | "TRI") {
            return Err(self.cursor.error(format!("`{name}` is a sort, so it cannot be bound")));
        }
        let starts_well = name.starts_with(|it: char| it.is_alphabetic() || "_(".contains(it));
        if self.cursor.token != Token::Name || is_reserved(name) || !starts_well {
            return Err(self.unexpected("a name"));
        }
        self.cursor.advance();
        Ok(name)
    }

    /// `name : term`
    pub(super) fn typed(&mut self) -> Parsed<(&'a str, Term)> {
        let name = self.name(0)?;
        if !self.eat(":") {
            return Err(self.unexpected("`:` and a type"));
        }
        Ok((name, self.term()?))
    }

    /// `= term`, and whether the term mentions the name.
    pub(super) fn value(&mut self, name: &'a str) -> Parsed<(Term, bool)> {
        self.expect("=")?;
        let level = self.scope.depth();
        self.notes.resize(level + 1, false);
        self.notes[level] = false;
        Ok((self.under(&[name], Self::term)?, self.notes[level]))
    }

    /// `{ item; … }`
    fn braces<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("{")?;
        let mut items = Vec::new();
        while !self.eat("}") {
            self.count_name()?;
            items.push(item(self)?);
            if !self.eat(";") && self.cursor.token != Token::CloseBrace {
                return Err(self.unexpected("`;` or `}`"));
            }
        }
        items.shrink_to_fit();
        Ok(items)
    }

    /// A signature, with the keyword before it, and the names that it binds.
    pub(super) fn signature(&mut self) -> Parsed<(Signature, Vec<&'a str>)> {
        self.cursor.advance();
        self.count_name()?;
        let (name, kind) = self.typed()?;
        self.expect("=")?;
        let mut names = vec![name];
        let constructors = self.braces(|parser| {
            let (constructor, ty) = parser.under(&[name], Self::typed)?;
            names.push(constructor);
            parser.held += CONSTRUCTOR_BYTES;
            Ok(Constructor { name: constructor.into(), ty })
        })?;
        Ok((Signature { name: name.into(), kind, constructors }, names))
    }

    /// `in term`, after a signature.
    pub(super) fn data(
        &mut self,
        start: Span,
        signature: Signature,
        names: &[&'a str],
    ) -> Parsed<Term> {
        self.expect("in")?;
        let term = Term::data(signature, self.under(names, Self::term)?);
        Ok(self.node(start, term))
    }

    pub(super) fn term(&mut self) -> Parsed<Term> {
        let (start, outside, text) = (self.cursor.span, self.nesting, self.cursor.text());
        self.nest()?;
        let term = deep(|| match self.cursor.token {
            token if token == Token::Lambda || text.starts_with('λ') => self.binder(Term::lam),
            token if token == Token::Forall || text.starts_with('Π') => self.binder(Term::pi),
            Token::Let => self.definition(),
            _ if text == "case" => self.case(),
            _ if text == "data" => {
                let (signature, names) = self.signature()?;
                self.data(start, signature, &names)
            }
            _ => self.arrow(),
        });
        self.nesting = outside;
        term
    }

    fn binder(&mut self, build: fn(Name, Term, Term) -> Term) -> Parsed<Term> {
        let (start, (name, domain)) =
            (self.cursor.span, self.typed_binder(Self::name, Self::term)?);
        let term = build(name.into(), domain, self.under(&[name], Self::term)?);
        Ok(self.node(start, term))
    }

    fn definition(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        let (name, ty) = self.typed()?;
        let (value, is_recursive) = self.value(name)?;
        if self.cursor.token != Token::Let {
            self.expect("in")?;
        }
        let body = self.under(&[name], Self::term)?;
        Ok(self.node(start, Term::known_let(name.into(), [ty, value, body], is_recursive.into())))
    }

    fn case(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        let scrutinee = self.term()?;
        self.expect("of")?;
        let alternatives = self.braces(Self::alternative)?;
        if alternatives.is_empty() {
            let message = "a `case` needs an alternative, which gives it its type".to_owned();
            return Err(SyntaxError { message, span: start.to(self.cursor.previous) });
        }
        Ok(self.node(start, Term::case(scrutinee, alternatives)))
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let (start, name) = (self.cursor.span, self.name(0)?);
        let constructor = self.variable(name)?;
        let (constructor, mut names) = (self.node(start, constructor), Vec::new());
        while self.cursor.token == Token::Name {
            self.count_name()?;
            names.push(self.name(0)?);
        }
        if self.cursor.token == Token::Open {
            return Err(self
                .cursor
                .error("patterns do not nest: write a variable, and a `case` on it"));
        }
        if !self.eat_pair("=>")? && !self.eat("⇒") {
            return Err(self.unexpected("`⇒` or `=>`"));
        }
        let body = self.under(&names, Self::term)?;
        Ok(Alternative { constructor, names: names.into_iter().map(Name::from).collect(), body })
    }

    fn arrow(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        let domain = self.arithmetic(true)?;
        if !self.cursor.eat(Token::Arrow) {
            return Ok(domain);
        }
        let term = Term::pi(Name::ANONYMOUS, domain, self.under(&["_"], Self::term)?);
        Ok(self.node(start, term))
    }

    /// A sum of products, or a product of applications.
    fn arithmetic(&mut self, is_sum: bool) -> Parsed<Term> {
        let operand = |it: &mut Self| if is_sum { it.arithmetic(false) } else { it.application() };
        let (start, outside) = (self.cursor.span, self.nesting);
        let mut term = operand(self)?;
        while !matches!(self.cursor.token, Token::Close | Token::Semicolon) {
            let symbol = self.cursor.span;
            let operator = match is_sum {
                true if self.eat("+") => Operator::Add,
                true if self.eat("-") => Operator::Subtract,
                false if self.eat("×") || self.eat_pair("**")? => Operator::Multiply,
                _ => break,
            };
            self.nest()?;
            let operator = self.node(symbol, Term::Operator(operator));
            let partial = self.node(start, Term::app(operator, term));
            let right = operand(self)?;
            term = self.node(start, Term::app(partial, right));
        }
        self.nesting = outside;
        Ok(term)
    }

    fn application(&mut self) -> Parsed<Term> {
        let (start, outside) = (self.cursor.span, self.nesting);
        let mut term = self.atom()?.ok_or_else(|| match self.cursor.text() {
            "-" => self.cursor.error("a negative number needs parentheses, as in `(-1)`"),
            _ => self.unexpected("a term"),
        })?;
        loop {
            let operator = matches!(term, Term::Operator(_)).then(|| self.spans.pop()).flatten();
            let argument = self.atom()?;
            self.spans.extend(operator);
            let Some(argument) = argument else { break };
            self.nest()?;
            term = self.node(start, Term::app(term, argument));
        }
        self.nesting = outside;
        self.no_more_arguments().map(|()| term)
    }

    fn atom(&mut self) -> Parsed<Option<Term>> {
        let (start, text) = (self.cursor.span, self.cursor.text());
        let term = match (self.cursor.token, text) {
            (Token::Open, _) => return self.parenthesised().map(Some),
            (Token::Name, _) if spells_kind(text) && self.scope.level(&text, 0).is_none() => {
                self.cursor.recut(Token::Open, 1);
                return self.parenthesised().map(Some);
            }
            (Token::Number, _) => self.literal("")?,
            (Token::Name, "Int") => Term::Int,
            (Token::Name, "(+)") => Term::Operator(Operator::Add),
            (Token::Name, "(-)") => Term::Operator(Operator::Subtract),
            (Token::Name, "(**)") => Term::Operator(Operator::Multiply),
            (Token::Symbol, _) if self.at("**") => return Ok(None),
            (Token::Name | Token::Symbol, _) if !is_reserved(text) => {
                self.cursor.advance();
                let term = match self.system.pure().sort(text) {
                    Some(sort) => Term::Sort(sort),
                    None => self.variable(text)?,
                };
                return Ok(Some(self.node(start, term)));
            }
            _ => return Ok(None),
        };
        self.cursor.advance();
        Ok(Some(self.node(start, term)))
    }

    fn variable(&mut self, name: &'a str) -> Parsed<Term> {
        let index = self.index(name)?;
        let level = self.scope.depth().checked_sub(index as usize + 1);
        if let Some(is_used) = level.and_then(|level| self.notes.get_mut(level)) {
            *is_used = true;
        }
        Ok(Term::Var(index))
    }

    /// The next token as a number with this sign.
    fn literal(&self, sign: &str) -> Parsed<Term> {
        if self.cursor.token != Token::Number {
            return Err(self.unexpected("a number"));
        }
        let number = format!("{sign}{}", self.cursor.text()).parse();
        number.map(Term::Literal).map_err(|_| self.cursor.error("an `Int` has at most 64 bits"))
    }

    fn parenthesised(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        let leaf = if self.eat("×") {
            Term::Operator(Operator::Multiply)
        } else if self.eat("-") {
            let number = self.literal("-")?;
            self.cursor.advance();
            number
        } else {
            let term = self.term()?;
            return self.expect(")").map(|()| term);
        };
        self.expect(")")?;
        Ok(self.node(start, leaf))
    }
}
