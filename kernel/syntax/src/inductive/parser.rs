//! The parser of levels and terms.

use super::lexer::{Cursor, Token};
use super::name::{MAX_COMPONENTS, respell};
use super::{BigUint, Binder, Kind, Level, MAX_LEVEL_SIZE, Term};
use crate::{MAX_NESTING, Name, SyntaxError, deep};
use rustc_hash::FxHashMap;

/// The most digits that a literal may have. Reading one takes time quadratic in their number.
pub(super) const MAX_DIGITS: usize = 1_000_000;

/// The most nodes that are copied for a group such as `(x y z : A)`. Groups within groups multiply.
const MAX_GROUP_SIZE: usize = 1_000;

pub(super) type Parsed<T> = Result<T, SyntaxError>;

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    /// The bound variables, outermost first.
    scope: Vec<Name>,
    /// For each name, its places in the scope.
    places: FxHashMap<Name, Vec<usize>>,
    nesting: usize,
}

/// Binders that have been read, outermost first, and whose variables are still in scope.
pub(super) type Telescope = Vec<(Name, Term)>;

/// The body under all the binders.
pub(super) fn bind(binder: Binder, telescope: &[(Name, Term)], body: Term) -> Term {
    telescope.iter().rev().fold(body, |body, (name, domain)| {
        Term::new(Kind::Binding(binder, name.clone(), domain.clone(), body))
    })
}

/// The term as it is written under more binders, which are outside its `depth` innermost variables.
fn weaken(term: &Term, binders: u32, depth: u32) -> Term {
    match term.kind() {
        _ if binders == 0 || term.loose() <= depth => term.clone(),
        Kind::Variable(index) => Term::variable(index.saturating_add(binders)),
        _ => term.descend(|| term.map(|child, bound| weaken(child, binders, depth + bound))),
    }
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a str) -> Self {
        Self {
            cursor: Cursor::new(source),
            scope: Vec::new(),
            places: FxHashMap::default(),
            nesting: 0,
        }
    }

    pub fn sees(&self, symbol: &str) -> bool {
        self.cursor.token == Token::Symbol && self.cursor.text() == symbol
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.sees(symbol) && self.cursor.eat(Token::Symbol)
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.cursor.unexpected(&format!("`{symbol}`"))) }
    }

    pub fn name(&mut self) -> Parsed<Name> {
        let text = self.cursor.text();
        if self.cursor.token != Token::Name {
            return Err(self.cursor.unexpected("a name"));
        }
        if text.matches('.').count() >= MAX_COMPONENTS {
            return Err(self
                .cursor
                .error(format!("a name may have at most {MAX_COMPONENTS} parts")));
        }
        let name = respell(text)
            .ok_or_else(|| self.cursor.error("this name has a bad escape or number"))?;
        self.cursor.advance();
        Ok(name)
    }

    pub fn count(&mut self) -> Parsed<u32> {
        if self.cursor.token != Token::Number {
            return Err(self.cursor.unexpected("a number"));
        }
        let too_large = self.cursor.error("this number is too large");
        self.take().parse().map_err(|_| too_large)
    }

    /// Moves on, and returns the text of the token passed.
    pub fn take(&mut self) -> &'a str {
        let text = self.cursor.text();
        self.cursor.advance();
        text
    }

    /// Items with commas between them, up to the closing symbol.
    pub fn list<T>(
        &mut self,
        close: &str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting >= MAX_NESTING {
            return Err(self.cursor.error(format!("this is nested more than {MAX_NESTING} deep")));
        }
        self.nesting += 1;
        let parsed = deep(|| parse(self));
        self.nesting -= 1;
        parsed
    }

    fn plus(&self, level: Level, offset: u32) -> Parsed<Level> {
        if level.size() + offset as usize > MAX_LEVEL_SIZE {
            let message = format!("a level may have at most {MAX_LEVEL_SIZE} nodes");
            return Err(SyntaxError { message, span: self.cursor.previous });
        }
        Ok(level.plus(offset))
    }

    fn level(&mut self) -> Parsed<Level> {
        let level = if self.eat("max") {
            Level::max_of(self.level_atom()?, self.level_atom()?)
        } else if self.eat("imax") {
            Level::imax_of(self.level_atom()?, self.level_atom()?)
        } else {
            self.level_atom()?
        };
        let offset = if self.eat("+") { self.count()? } else { 0 };
        self.plus(level, offset)
    }

    fn level_atom(&mut self) -> Parsed<Level> {
        let token = self.cursor.token;
        match token {
            Token::Number => self.count().and_then(|number| self.plus(Level::Zero, number)),
            Token::Name => self.name().map(Level::Parameter),
            _ if self.eat("(") => {
                let level = self.nested(Self::level)?;
                self.expect(")").map(|()| level)
            }
            _ => Err(self.cursor.unexpected("a level")),
        }
    }

    fn enter(&mut self, name: &Name) {
        self.places.entry(name.clone()).or_default().push(self.scope.len());
        self.scope.push(name.clone());
    }

    /// Takes the innermost variables out of scope.
    pub fn leave(&mut self, count: usize) {
        for name in self.scope.drain(self.scope.len() - count..) {
            self.places.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Any number of groups such as `(x y : A)`.
    pub fn telescope(&mut self) -> Parsed<Telescope> {
        let mut telescope = Vec::new();
        while self.eat("(") {
            let mut names = vec![self.name()?];
            while !self.eat(":") {
                names.push(self.name()?);
            }
            let domain = self.term()?;
            if domain.size().saturating_mul(names.len() - 1) > MAX_GROUP_SIZE {
                return Err(self
                    .cursor
                    .error("this type is too large for several variables to share"));
            }
            for (earlier, name) in names.into_iter().enumerate() {
                self.enter(&name);
                telescope.push((name, weaken(&domain, earlier as u32, 0)));
            }
            self.expect(")")?;
        }
        Ok(telescope)
    }

    pub fn term(&mut self) -> Parsed<Term> {
        self.nested(|parser| {
            if parser.eat("fun") {
                return parser.binding(Binder::Lambda, "=>");
            }
            if parser.eat("∀") {
                return parser.binding(Binder::Product, ",");
            }
            if parser.eat("let") {
                return parser.local_definition();
            }
            let term = parser.application()?;
            if !parser.eat("→") {
                return Ok(term);
            }
            let codomain = parser.under(&Name::ANONYMOUS)?;
            Ok(Term::new(Kind::Binding(Binder::Product, Name::ANONYMOUS, term, codomain)))
        })
    }

    fn under(&mut self, name: &Name) -> Parsed<Term> {
        self.enter(name);
        let body = self.term()?;
        self.leave(1);
        Ok(body)
    }

    fn binding(&mut self, binder: Binder, separator: &str) -> Parsed<Term> {
        if !self.sees("(") {
            return Err(self.cursor.unexpected("a variable and its type, as in `(x : A)`"));
        }
        let telescope = self.telescope()?;
        self.expect(separator)?;
        let body = self.term()?;
        self.leave(telescope.len());
        Ok(bind(binder, &telescope, body))
    }

    fn local_definition(&mut self) -> Parsed<Term> {
        let name = self.name()?;
        self.expect(":")?;
        let ty = self.term()?;
        self.expect(":=")?;
        let value = self.term()?;
        self.expect(";")?;
        let body = self.under(&name)?;
        Ok(Term::new(Kind::Let(name, ty, value, body)))
    }

    fn application(&mut self) -> Parsed<Term> {
        if self.eat("Sort") {
            return self.level_atom().map(Term::sort);
        }
        if self.eat("Type") {
            let has_level =
                matches!(self.cursor.token, Token::Name | Token::Number) || self.sees("(");
            let level = if has_level { self.level_atom()? } else { Level::Zero };
            return self.plus(level, 1).map(Term::sort);
        }
        let mut term = self.atom()?;
        while matches!(self.cursor.token, Token::Name | Token::Number | Token::Text)
            || ["(", "#", "Prop", "Type"].iter().any(|symbol| self.sees(symbol))
        {
            term = Term::new(Kind::Application(term, self.atom()?));
        }
        Ok(term)
    }

    fn atom(&mut self) -> Parsed<Term> {
        let token = self.cursor.token;
        let mut term = match token {
            Token::Name => self.reference()?,
            Token::Number if self.cursor.text().len() > MAX_DIGITS => {
                return Err(self
                    .cursor
                    .error(format!("a number may have at most {MAX_DIGITS} digits")));
            }
            Token::Number => Term::number(self.take().parse::<BigUint>().unwrap_or_default()),
            Token::Text => {
                let malformed = self.cursor.error("a string must be escaped as in JSON");
                let text: String = serde_json::from_str(self.take()).map_err(|_| malformed)?;
                Term::new(Kind::Text(text.into()))
            }
            _ if self.eat("Prop") => Term::sort(Level::Zero),
            _ if self.eat("Type") => Term::sort(Level::number(1)),
            _ if self.eat("#") => {
                Term::variable(self.count()?.saturating_add(self.scope.len() as u32))
            }
            _ if self.eat("(") => {
                let term = self.term()?;
                self.expect(")").map(|()| term)?
            }
            _ => return Err(self.cursor.unexpected("a term")),
        };
        while self.eat(".") {
            let from_one = self.cursor.error("fields are counted from 1");
            let field = self.count()?.checked_sub(1).ok_or(from_one)?;
            self.expect("@")?;
            term = term.project(&self.name()?, field as usize);
        }
        Ok(term)
    }

    /// A variable, or else a constant.
    fn reference(&mut self) -> Parsed<Term> {
        let name = self.name()?;
        if self.eat(".{") {
            return Ok(Term::constant(name, self.list("}", Self::level)?));
        }
        Ok(match self.places.get(&name).and_then(|places| places.last()) {
            Some(place) if !name.is_anonymous() => {
                Term::variable((self.scope.len() - 1 - place) as u32)
            }
            _ => Term::constant(name, []),
        })
    }
}
