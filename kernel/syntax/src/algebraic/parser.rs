//! Terms from text.

use super::error::ill_formed;
use super::lexer::Token;
use super::reader::{MAX_TERM_NODES, Reader};
use super::{Binding, Kind, Located, ReadError, Term};
use crate::{MAX_NESTING, Span, SyntaxError};

impl Reader<'_> {
    /// A whole term, with the place of each of its nodes.
    pub fn located(&mut self) -> Result<Located, ReadError> {
        let (start, term) = (self.cursor.span, self.term()?);
        let (span, spans) = (start.to(self.cursor.previous), self.spans.as_slice().into());
        self.spans.clear();
        self.heights.clear();
        Ok(Located { term, span, spans })
    }

    /// Notes a term whose children are the last ones noted.
    fn node(&mut self, start: Span, term: Term) -> Result<Term, ReadError> {
        let first = self.heights.len() - term.children().count();
        let height = 1 + self.heights.drain(first..).max().unwrap_or(0);
        self.heights.push(height);
        self.spans.push(start.to(self.cursor.previous));
        if height > MAX_NESTING {
            return Err(self.too_deep().into());
        } else if self.spans.len() > MAX_TERM_NODES {
            let message = format!("the term has more nodes than the limit of {MAX_TERM_NODES}");
            return Err(SyntaxError { message, span: self.cursor.previous }.into());
        }
        self.keep(usize::from(height > 1))?;
        Ok(term)
    }

    /// `atom+`
    fn term(&mut self) -> Result<Term, ReadError> {
        self.nested(|this| {
            let (start, mut term) = (this.cursor.span, this.atom()?);
            while this.has_operand()
                || matches!(this.cursor.token, Token::Lambda | Token::Case | Token::Letrec)
            {
                let argument = this.atom()?;
                term = this.node(start, Kind::App(term, argument).into())?;
            }
            Ok(term)
        })
    }

    fn atom(&mut self) -> Result<Term, ReadError> {
        let start = self.cursor.span;
        if self.cursor.eat(Token::Lambda) {
            return self.abstraction(start);
        }
        if self.cursor.eat(Token::Open) {
            let term = self.term()?;
            self.cursor.expect(Token::Close, "`)`")?;
            return Ok(term);
        }
        let term = if self.cursor.eat(Token::Case) {
            self.case()?
        } else if self.cursor.eat(Token::Letrec) {
            if self.mutual && self.cursor.eat(Token::Open) { self.group()? } else { self.letrec()? }
        } else {
            let name = self.cursor.expect_text(Token::Name, "a term")?;
            self.named(name)?
        };
        self.node(start, term)
    }

    /// `name (":" type)? "=" term`
    fn letrec(&mut self) -> Result<Term, ReadError> {
        let name = self.cursor.expect_text(Token::Name, "the name of the function")?;
        if self.mutual && self.cursor.token == Token::Colon {
            return Err(self.cursor.unexpected("`=`, since a `letrec` has no type here").into());
        }
        let annotation = self.optional_type()?;
        self.cursor.expect(Token::Equals, "`=`")?;
        self.bind(name);
        let body = self.term()?;
        self.unbind(1);
        Ok(Term::rec(name, annotation, body))
    }

    /// `name,… ")" "=" "(" term,… ")" "in" name`
    fn group(&mut self) -> Result<Term, ReadError> {
        let (mut names, mut bindings) = (Vec::new(), Vec::new());
        while names.is_empty() || self.cursor.eat(Token::Comma) {
            names.push(self.cursor.expect_text(Token::Name, "the name of a function")?);
        }
        self.cursor.expect(Token::Close, "`,` or `)`")?;
        self.cursor.expect(Token::Equals, "`=`")?;
        names.iter().for_each(|name| self.bind(name));
        for &name in &names {
            let (token, text) =
                if bindings.is_empty() { (Token::Open, "(") } else { (Token::Comma, ",") };
            self.cursor.expect(token, &format!("`{text}` and the body of `{name}`"))?;
            bindings.push(Binding { name: name.into(), annotation: None, body: self.term()? });
        }
        self.unbind(names.len());
        self.cursor.expect(Token::Close, "`)`")?;
        if !self.cursor.eat_word("in") {
            return Err(self.cursor.unexpected("`in`").into());
        }
        let index = names.iter().rposition(|&name| name == self.cursor.text());
        let index = index.ok_or_else(|| self.cursor.unexpected("a function of this `letrec`"))?;
        self.cursor.advance();
        Ok(Kind::Rec(index, bindings).into())
    }

    /// `name+ "." term`
    fn abstraction(&mut self, start: Span) -> Result<Term, ReadError> {
        let name = self.cursor.expect_text(Token::Name, "the name of a variable, or `.`")?;
        self.bind(name);
        let body = match self.cursor.eat(Token::Dot) {
            true => self.term()?,
            false => self.nested(|this| this.abstraction(this.cursor.span))?,
        };
        self.unbind(1);
        self.node(start, Term::lam(name, body))
    }

    /// `term "of" "{" name "⇒" term ("|" name "⇒" term)* "}"`
    fn case(&mut self) -> Result<Term, ReadError> {
        let (scrutinee, mut branches) = (self.term()?, Vec::new());
        self.cursor.expect(Token::Of, "`of`")?;
        self.cursor.expect(Token::OpenBrace, "`{`")?;
        while branches.is_empty() || self.cursor.eat(Token::Bar) {
            let name = self.cursor.expect_text(Token::Name, "a constructor")?;
            let Some(constructor) = self.constructor(name) else {
                return ill_formed(self.cursor.previous, format!("unbound constructor `{name}`"));
            };
            self.cursor
                .expect(Token::Yields, "`⇒` and a function of the constructor's arguments")?;
            branches.push((constructor, self.term()?));
        }
        self.cursor.expect(Token::CloseBrace, "`|` or `}`")?;
        branches.shrink_to_fit();
        Ok(Kind::Case(scrutinee, branches).into())
    }
}
