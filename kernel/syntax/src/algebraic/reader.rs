//! What the parsers of a file share: the names in scope, the limits, and the passes over its items.

use super::error::ill_formed;
use super::lexer::{Cursor, Token};
use super::{Constructor, Kind, Located, ReadError, Term, Type};
use crate::source::within_limit;
use crate::{MAX_NESTING, Span, SyntaxError, deep};
use rustc_hash::FxHashMap;

/// The most nodes of one term.
pub(super) const MAX_TERM_NODES: usize = 4_000_000;

/// The most nodes in the declarations of a file and one claim. The use of a name is as a rule shared, and counts as
/// none. A constructor, a datatype, a parameter, a function and an equation each count as two.
const MAX_FILE_NODES: usize = 10_000_000;

/// How many of the nearest variables have one node for all their uses.
const NEAR: usize = 64;

/// The words that start an item. Elsewhere they are names.
const ITEMS: [&str; 7] = ["assume", "check", "data", "def", "fun", "reject", "sub"];

/// A declared name.
pub(crate) struct Known<T> {
    pub arity: usize,
    /// The first byte at which it may be used.
    from: usize,
    /// The node that all its uses share.
    pub shared: Option<T>,
}

impl<T> Known<T> {
    pub fn new(arity: usize, from: Span) -> Self {
        Self { arity, from: from.range().start, shared: None }
    }

    pub fn arity_at(&self, place: Span) -> Option<usize> {
        (self.from <= place.range().start).then_some(self.arity)
    }
}

/// Knows names and arities only, and nothing else of a signature.
pub(crate) struct Reader<'a> {
    source: &'a str,
    pub cursor: Cursor<'a>,
    pub datatypes: FxHashMap<&'a str, Known<Type>>,
    /// Function symbols are among them.
    pub constructors: FxHashMap<&'a str, Known<Term>>,
    /// Whether stages are kept, or all read as ∞.
    pub stages: bool,
    /// Whether a `letrec` may bind several functions. It then has no annotation.
    pub mutual: bool,
    /// What counts towards [`MAX_FILE_NODES`].
    pub kept: usize,
    /// The span of each node of the term in hand, in postorder.
    pub(super) spans: Vec<Span>,
    /// The height of each subterm whose parent is still to be read.
    pub(super) heights: Vec<usize>,
    levels: FxHashMap<&'a str, u32>,
    /// Each variable in scope, and the level of the one that it hides.
    binders: Vec<(&'a str, Option<u32>)>,
    near: [Option<Term>; NEAR],
    nesting: usize,
}

impl<'a> Reader<'a> {
    pub fn new(source: &'a str) -> Result<Self, SyntaxError> {
        within_limit(source)?;
        Ok(Self {
            source,
            cursor: Cursor::new(source),
            datatypes: FxHashMap::default(),
            constructors: FxHashMap::default(),
            stages: true,
            mutual: false,
            kept: 0,
            spans: Vec::new(),
            heights: Vec::new(),
            levels: FxHashMap::default(),
            binders: Vec::new(),
            near: [const { None }; NEAR],
            nesting: 0,
        })
    }

    /// Offers `read` each item that may have one of these words, and skips what it leaves of the item. Then goes back
    /// to the first item after the header.
    pub fn pass(
        &mut self,
        words: &[&str],
        mut read: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let Some(last) = words.iter().filter_map(|word| self.source.rfind(word)).max() else {
            return Ok(());
        };
        while self.cursor.token != Token::End && self.cursor.span.range().start <= last {
            read(self)?;
            self.skip_item();
            self.cursor.advance();
        }
        self.cursor = Cursor::new(self.source);
        if self.cursor.eat_word("system") {
            self.skip_item();
            self.cursor.advance();
        }
        Ok(())
    }

    /// Moves to the end of the item.
    pub fn skip_item(&mut self) {
        while !self.is_at_end() {
            self.cursor.advance();
        }
    }

    fn is_at_end(&self) -> bool {
        matches!(self.cursor.token, Token::Semicolon | Token::End)
    }

    /// Insists that the item ends here.
    pub fn end_item(&self) -> Result<(), ReadError> {
        if self.is_at_end() { Ok(()) } else { Err(self.cursor.unexpected("`;`").into()) }
    }

    /// Whether a name or a parenthesis comes next. A line that starts as an item does, with a word that is not bound,
    /// follows a forgotten `;`.
    pub fn has_operand(&self) -> bool {
        let starts_item = |word: &str| {
            let gap = self.cursor.previous.range().end..self.cursor.span.range().start;
            ITEMS.contains(&word)
                && self.source[gap].contains('\n')
                && self.level(word).is_none()
                && !self.constructors.contains_key(word)
        };
        self.cursor.token == Token::Open
            || self.cursor.token == Token::Name && !starts_item(self.cursor.text())
    }

    pub fn bind(&mut self, name: &'a str) {
        let hidden = self.levels.insert(name, self.binders.len() as u32);
        self.binders.push((name, hidden));
    }

    /// Leaves this many binders.
    pub fn unbind(&mut self, count: usize) {
        for (name, hidden) in self.binders.drain(self.binders.len() - count..).rev() {
            match hidden {
                Some(level) => self.levels.insert(name, level),
                None => self.levels.remove(name),
            };
        }
    }

    fn level(&self, name: &str) -> Option<u32> {
        self.levels.get(name).filter(|_| name != "_").copied()
    }

    /// The constructor or the function symbol that has just been passed.
    pub fn constructor(&self, name: &str) -> Option<Constructor> {
        let arity = self.constructors.get(name)?.arity_at(self.cursor.previous)?;
        Some(Constructor { name: name.into(), arity })
    }

    /// The term for the name that has just been passed. One that is unbound is an index just past the context, which
    /// the kernels report.
    pub fn named(&mut self, name: &str) -> Result<Term, SyntaxError> {
        let (depth, level) = (self.binders.len() as u32, self.level(name));
        if level.is_none()
            && let Some(known) = self.constructors.get_mut(name)
            && let Some(arity) = known.arity_at(self.cursor.previous)
        {
            let make = || Kind::Con(Constructor { name: name.into(), arity }).into();
            return Ok(known.shared.get_or_insert_with(make).clone());
        }
        let index = level.map_or(depth, |level| depth - 1 - level);
        match self.near.get_mut(index as usize) {
            Some(shared) => Ok(shared.get_or_insert_with(|| Term::var(index)).clone()),
            None => self.keep(1).map(|()| Term::var(index)),
        }
    }

    /// A name that no variable, constructor or function has.
    pub fn new_name(&mut self) -> Result<&'a str, ReadError> {
        let name = self.cursor.expect_text(Token::Name, "a name")?;
        if self.level(name).is_some() || self.constructors.contains_key(name) {
            return ill_formed(self.cursor.previous, format!("`{name}` is declared twice"));
        }
        Ok(name)
    }

    /// Counts nodes against the limit for a file.
    pub fn keep(&mut self, nodes: usize) -> Result<(), SyntaxError> {
        self.kept = self.kept.saturating_add(nodes);
        if self.kept <= MAX_FILE_NODES {
            return Ok(());
        }
        let message =
            format!("the declarations have more nodes than the limit of {MAX_FILE_NODES}");
        Err(SyntaxError { message, span: self.cursor.previous })
    }

    pub fn too_deep(&self) -> SyntaxError {
        let message = format!("the nesting is deeper than the limit of {MAX_NESTING}");
        SyntaxError { message, span: self.cursor.span }
    }

    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        if self.nesting == MAX_NESTING {
            return Err(self.too_deep().into());
        }
        self.nesting += 1;
        let result = deep(|| read(self));
        self.nesting -= 1;
        result
    }

    /// `term (":" type)?`, in a claim that keeps nothing once it is decided.
    pub fn judgment(&mut self) -> Result<(Located, Option<Type>), ReadError> {
        let kept = self.kept;
        let judgment = (self.located()?, self.optional_type()?);
        self.kept = kept;
        Ok(judgment)
    }

    /// The next claim, as `read` makes it of an item, with its text. After an error there is none.
    pub fn next_claim<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<Option<T>, ReadError>,
    ) -> Option<Result<(T, Span), ReadError>> {
        while self.cursor.token != Token::End {
            let start = self.cursor.span;
            let item = read(self).and_then(|item| self.end_item().map(|()| item));
            self.cursor.eat(Token::Semicolon);
            let span = start.to(self.cursor.previous);
            if item.is_err() {
                self.cursor = Cursor::new("");
            }
            if let Some(item) = item.transpose() {
                return Some(item.map(|kind| (kind, span)));
            }
        }
        None
    }
}
