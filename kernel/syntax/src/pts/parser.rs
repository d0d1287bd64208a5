//! The grammar of claims and terms.

mod dhall;

pub use dhall::is_reserved_by_dhall;

use super::scope::{Scope, Symbol};
use super::sharing::{FEW_NODES, Sharing};
use super::{Claim, ClaimKind, File, Hierarchy, Located, Sort, System, Term, header};
use crate::lexer::{Cursor, Token, open, spells_kind};
use crate::{MAX_NESTING, Name, Span, SyntaxError, deep};

/// Words that start a claim. They are names too, but only where something binds them.
#[inline]
fn starts_claim(word: &[u8]) -> bool {
    matches!(word, b"assume" | b"def" | b"check" | b"reject")
}

/// This much nesting cannot overflow the stack.
const SHALLOW: usize = 16;

type Parsed<T> = Result<T, SyntaxError>;

/// Parses a file, in the `default` system if it has no header.
pub fn parse(source: &str, default: &System) -> Parsed<File> {
    Claims::new(source, |header| header.unwrap_or_else(|| default.clone()))?.into_file()
}

/// Parses a file in this system, whatever its header says.
pub fn parse_in(source: &str, system: &System) -> Parsed<File> {
    Claims::new(source, |_| system.clone())?.into_file()
}

/// The claims of a file, each parsed when it is asked for, so that a large file is never in memory as terms.
/// They end at the first syntax error.
pub struct Claims<'a> {
    parser: Parser<'a>,
    has_header: bool,
    is_bare: bool,
    is_dhall: bool,
    failed: bool,
}

impl<'a> Claims<'a> {
    /// Reads the header, if there is one, from which `choose` makes the system.
    pub fn new(source: &'a str, choose: impl FnOnce(Option<System>) -> System) -> Parsed<Self> {
        let mut cursor = open(source)?;
        let header = header::header(&mut cursor)?;
        let is_bare = cursor.token != Token::End && !starts_claim(cursor.bytes());
        let has_header = header.is_some();
        // That says how the file is written, so it holds in whatever system is chosen.
        let is_bidirectional = header.as_ref().is_some_and(System::is_bidirectional);
        let system = choose(header);
        let is_bidirectional = is_bidirectional || system.is_bidirectional();
        let parser = Parser::new(cursor, system.with_bidirectional(is_bidirectional));
        Ok(Self { parser, has_header, is_bare, is_dhall: false, failed: false })
    }

    /// Reads by Dhall's grammar, unless the file has a header or claims and so is no file of Dhall.
    #[must_use]
    pub fn in_dhall(self) -> Self {
        Self { is_dhall: self.is_bare && !self.has_header, ..self }
    }

    /// The system of the claims.
    pub fn system(&self) -> &System {
        &self.parser.system
    }

    /// Whether the file is a single term, which then is its one `check` claim.
    pub fn is_bare(&self) -> bool {
        self.is_bare
    }

    /// The file, with all the claims that remain. Together they have the limits of one claim.
    pub fn into_file(mut self) -> Parsed<File> {
        self.parser.sharing.whole_file = true;
        let claims = self.by_ref().collect::<Parsed<_>>()?;
        let Self { parser, has_header, is_bare, .. } = self;
        Ok(File { system: parser.system, has_header, is_bare, claims })
    }
}

impl Iterator for Claims<'_> {
    type Item = Parsed<Claim>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed || self.parser.cursor.token == Token::End {
            return None;
        }
        let claim = match self.is_bare {
            true if self.is_dhall => self.parser.dhall_file(),
            true => self.parser.bare(),
            false => self.parser.claim(),
        };
        if !self.parser.sharing.whole_file {
            self.parser.sharing = Sharing::default();
        }
        self.failed = claim.is_err();
        Some(claim)
    }
}

/// Parses one term in a context with these names, outermost first.
pub fn parse_term(source: &str, system: &System, context: &[&str]) -> Parsed<Term> {
    let mut parser = Parser::new(open(source)?, system.clone());
    for name in context {
        let symbol = parser.scope.symbol(name);
        parser.scope.bind(symbol);
    }
    let term = parser.term()?;
    parser.cursor.expect(Token::End, "the end of the term")?;
    Ok(term)
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    system: System,
    scope: Scope<'a>,
    nesting: usize,
    spans: Vec<Span>,
    sharing: Sharing,
}

impl<'a> Parser<'a> {
    fn new(cursor: Cursor<'a>, system: System) -> Self {
        let (scope, sharing) = (Scope::new(&system), Sharing::default());
        Self { cursor, system, scope, nesting: 0, spans: Vec::new(), sharing }
    }

    /// A term in the scope of one more binder.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn under(&mut self, symbol: Symbol) -> Parsed<Term> {
        self.scope.bind(symbol);
        let body = self.term();
        self.scope.unbind(symbol);
        body
    }

    /// Records the place of a node that began at `start` and has just ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn node(&mut self, start: Span, term: Term) -> Parsed<Term> {
        self.spans.push(start.to(self.cursor.previous));
        let nodes = self.sharing.earlier + self.spans.len();
        if nodes <= FEW_NODES { Ok(term) } else { self.shared(term) }
    }

    #[cold]
    fn shared(&mut self, term: Term) -> Parsed<Term> {
        let shared = self.sharing.share(term, self.spans.len());
        shared.map_err(|message| SyntaxError { message, span: self.cursor.previous })
    }

    fn bare(&mut self) -> Parsed<Claim> {
        let claim = self.judgment(ClaimKind::Check, self.cursor.span)?;
        self.cursor.expect(Token::End, "the end of the file")?;
        Ok(claim)
    }

    fn claim(&mut self) -> Parsed<Claim> {
        let start = self.cursor.span;
        let claim = if self.cursor.eat_word("assume") {
            let (name, symbol) = self.name()?;
            self.cursor.expect(Token::Colon, "`:`")?;
            let term = self.located()?;
            self.scope.bind(symbol);
            Claim {
                kind: ClaimKind::Assume(name.into()),
                term,
                ty: None,
                span: start.to(self.cursor.previous),
            }
        } else if self.cursor.eat_word("def") {
            let (name, symbol) = self.name()?;
            let ty = self.annotation(Self::located)?;
            self.cursor.expect(Token::Equals, "`=`")?;
            let term = self.located()?;
            self.scope.bind(symbol);
            Claim {
                kind: ClaimKind::Define(name.into()),
                term,
                ty,
                span: start.to(self.cursor.previous),
            }
        } else if self.cursor.eat_word("check") {
            self.judgment(ClaimKind::Check, start)?
        } else if self.cursor.eat_word("reject") {
            self.judgment(ClaimKind::Reject, start)?
        } else {
            return Err(self.cursor.unexpected("`assume`, `def`, `check` or `reject`"));
        };
        self.cursor.expect(Token::Semicolon, "`;`")?;
        Ok(claim)
    }

    fn judgment(&mut self, kind: ClaimKind, start: Span) -> Parsed<Claim> {
        let (term, ty) = (self.located()?, self.annotation(Self::located)?);
        Ok(Claim { kind, term, ty, span: start.to(self.cursor.previous) })
    }

    fn located(&mut self) -> Parsed<Located> {
        self.term().map(|term| self.with_spans(term))
    }

    /// The term that has just been read, with the places of its nodes.
    fn with_spans(&mut self, term: Term) -> Located {
        self.sharing.earlier += self.spans.len();
        let spans = match self.spans.len() {
            ..=FEW_NODES => self.spans[..].into(),
            _ => std::mem::take(&mut self.spans).into(),
        };
        self.spans.clear();
        Located { term, spans }
    }

    fn annotation<T>(&mut self, ty: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.cursor.eat(Token::Colon).then(|| ty(self)).transpose()
    }

    fn name(&mut self) -> Parsed<(&'a str, Symbol)> {
        let name = self.cursor.text();
        let symbol = self.scope.symbol(name);
        if self.scope.sort(symbol).is_some() {
            return Err(self.cursor.error(format!(
                "`{name}` is a sort of this system, so it cannot name a variable"
            )));
        }
        self.cursor.expect(Token::Name, "a name")?;
        Ok((name, symbol))
    }

    #[inline]
    fn nest(&mut self) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(self.too_deep());
        }
        Ok(())
    }

    #[cold]
    fn too_deep(&self) -> SyntaxError {
        self.cursor.error(format!("the term is nested deeper than the limit of {MAX_NESTING}"))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn term(&mut self) -> Parsed<Term> {
        let outside = self.nesting;
        self.nest()?;
        let term = if outside < SHALLOW { self.form() } else { deep(|| self.form()) };
        self.nesting = outside;
        term
    }

    fn form(&mut self) -> Parsed<Term> {
        match self.cursor.token {
            Token::Lambda if self.system.is_bidirectional() => self.any_lambda(),
            Token::Lambda => self.binder(Term::lam),
            Token::Forall => self.binder(Term::pi),
            Token::Let => self.definition(),
            _ => self.arrow(),
        }
    }

    fn binder(&mut self, build: impl Fn(Name, Term, Term) -> Term) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        self.binder_from(start, build)
    }

    /// A λ with a domain, or without.
    #[cold]
    fn any_lambda(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        if self.cursor.token == Token::Open {
            return self.binder_from(start, Term::lam);
        }
        let (name, symbol) = self.name()?;
        let domain = self.node(start, Term::Sort(Sort::ERASED))?;
        self.cursor.expect(Token::Arrow, "`→`")?;
        let body = self.under(symbol)?;
        self.node(start, Term::lam(name, domain, body))
    }

    /// What follows the `λ` or the `∀` at `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn binder_from(
        &mut self,
        start: Span,
        build: impl Fn(Name, Term, Term) -> Term,
    ) -> Parsed<Term> {
        self.cursor.expect(Token::Open, "`(`")?;
        let (name, symbol) = self.name()?;
        self.cursor.expect(Token::Colon, "`:`")?;
        let domain = self.term()?;
        self.cursor.expect(Token::Close, "`)`")?;
        self.cursor.expect(Token::Arrow, "`→`")?;
        let body = self.under(symbol)?;
        self.node(start, build(name.into(), domain, body))
    }

    #[inline(never)]
    fn definition(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        self.cursor.advance();
        let (name, symbol) = self.name()?;
        let annotation = self.annotation(Self::term)?;
        self.cursor.expect(Token::Equals, "`=`")?;
        let value = self.term()?;
        if self.cursor.token != Token::Let {
            self.cursor.expect(Token::In, "`in` or `let`")?;
        }
        let body = self.under(symbol)?;
        self.node(start, Term::let_in(name, annotation, value, body))
    }

    fn arrow(&mut self) -> Parsed<Term> {
        let (start, outside) = (self.cursor.span, self.nesting);
        if !self.at_atom() {
            return Err(self.cursor.unexpected("a term"));
        }
        let mut term = self.atom()?;
        while self.at_atom() {
            self.nest()?;
            let argument = self.atom()?;
            term = self.node(start, Term::app(term, argument))?;
        }
        self.nesting = outside;
        if !self.cursor.eat(Token::Arrow) {
            return Ok(term);
        }
        let body = self.under(Symbol::ANONYMOUS)?;
        self.node(start, Term::pi(Name::ANONYMOUS, term, body))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_atom(&self) -> bool {
        match self.cursor.token {
            Token::Name => !starts_claim(self.cursor.bytes()) || self.scope.has(self.cursor.text()),
            token => matches!(token, Token::Open | Token::Symbol),
        }
    }

    /// Precondition: the cursor is at an atom.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn atom(&mut self) -> Parsed<Term> {
        let start = self.cursor.span;
        if self.cursor.eat(Token::Open) {
            return self.parenthesised(start);
        }
        let index = self.scope.letter(self.cursor.bytes());
        self.cursor.advance();
        match index {
            Some(index) if self.cursor.token != Token::At => self.node(start, Term::Var(index)),
            _ => self.leaf(start),
        }
    }

    /// The sort or the variable whose name has just been read.
    #[inline(never)]
    fn leaf(&mut self, start: Span) -> Parsed<Term> {
        let text = self.cursor.text_of(start);
        if spells_kind(text) && !self.scope.has(text) {
            self.cursor.span = start;
            self.cursor.recut(Token::Open, 1);
            return self.atom();
        }
        let highest = Hierarchy::HIGHEST_WRITTEN;
        if self.system.hierarchy().is_some() && Hierarchy::level_in(text) > Some(highest) {
            let message = format!("the level is past the limit of {highest}");
            return Err(SyntaxError { message, span: start });
        }
        let symbol = self.scope.symbol(text);
        let term = match self.scope.sort(symbol) {
            Some(sort) => Term::Sort(sort),
            None => self.variable(symbol)?,
        };
        self.node(start, term)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn variable(&mut self, symbol: Symbol) -> Parsed<Term> {
        let mut skipped = 0;
        if self.cursor.eat(Token::At) {
            let number = self.cursor.text().parse::<usize>();
            self.cursor.expect(Token::Number, "a number")?;
            skipped = number.unwrap_or(usize::MAX);
        }
        Ok(Term::Var(self.scope.index(symbol, skipped)))
    }

    #[inline(never)]
    fn parenthesised(&mut self, start: Span) -> Parsed<Term> {
        let first = self.spans.len();
        let term = self.term()?;
        let annotation = self.annotation(Self::term)?;
        self.cursor.expect(Token::Close, "`)`")?;
        match annotation {
            Some(ty) => self.ascription(start, first, term, ty),
            None => Ok(term),
        }
    }

    /// `M : A`, which is `let _ : A = M in _`. `first` is where the spans of `M` begin.
    fn ascription(&mut self, start: Span, first: usize, term: Term, ty: Term) -> Parsed<Term> {
        // A `let` holds its annotation before its value.
        self.spans[first..].rotate_left(term.size());
        let body = self.node(start, Term::Var(0))?;
        self.node(start, Term::let_in(Name::ANONYMOUS, Some(ty), term, body))
    }
}

#[cfg(test)]
mod tests {
    use super::super::sharing::MAX_NODES;
    use super::*;

    #[test]
    fn claims_that_are_kept_together_share_one_limit() {
        let nearly_full = || {
            let system = |_| System::named("coc").unwrap();
            let mut claims = Claims::new("check * → *; check * → *;", system).unwrap();
            claims.parser.sharing.earlier = MAX_NODES - 4;
            claims
        };
        assert_eq!(nearly_full().flatten().count(), 2);
        let message = nearly_full().into_file().unwrap_err().message;
        assert_eq!(message, "the file has more than the limit of 40000000 nodes");
    }
}
