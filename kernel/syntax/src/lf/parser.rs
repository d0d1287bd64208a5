//! Expressions: Twelf's, and those that the paper adds to LF.
//!
//! `B <- A` puts a binder over text that has been read, so a variable is first recorded by the number of named binders
//! outside its own. [`Parser::resolve`] turns that into an index.

use super::lexer::{Cursor, Token};
use super::operators::{Fixity, Meaning, Operator, Row};
use super::printer::Notation;
use super::{Class, Tag, Term};
use crate::{MAX_NESTING, Name, Span, SyntaxError, deep};
use rustc_hash::FxHashMap;
use std::cell::Cell;

pub(super) type Parsed<T = Term> = Result<T, SyntaxError>;

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    /// The latest declaration of each name: `Free`, or `Omitted` for one that only proof search could define.
    declared: FxHashMap<&'a str, Tag>,
    /// The last token that was looked up, and its meaning.
    looked_up: Cell<Option<(Span, Option<Tag>)>>,
    pub notation: Notation,
    /// How many times each name that has been declared again was declared before.
    redeclared: FxHashMap<&'a str, u32>,
    /// Whether a name was not bound.
    pub met_unbound: bool,
    /// Whether Twelf would take an unbound name with a capital here for an implicit parameter.
    pub in_signature: bool,
    /// Whether `:` is the operator that binds least, as in Twelf, so that `[x:A] M : B` ascribes to `M`. Our questions
    /// and pairs use `:` for themselves, and after a classifier it shows that a full stop is missing.
    pub ascribes: bool,
    /// The named binders around the cursor, and for each name the positions that it has among them.
    binders: Vec<&'a str>,
    positions: FxHashMap<&'a str, smallvec::SmallVec<[u32; 4]>>,
    nesting: usize,
    /// The nodes of the claim in hand, and the most that it may have.
    nodes: usize,
    most_nodes: usize,
}

fn needs_reconstruction(reason: &str, span: Span) -> SyntaxError {
    let message = format!(
        "this signature needs reconstruction, and every argument and type must be explicit: {reason}"
    );
    SyntaxError { message, span }
}

fn too_deep(span: Span) -> SyntaxError {
    SyntaxError { message: format!("nesting is deeper than the limit of {MAX_NESTING}"), span }
}

impl<'a> Parser<'a> {
    pub fn new(cursor: Cursor<'a>) -> Self {
        Self {
            cursor,
            declared: FxHashMap::default(),
            looked_up: Cell::new(None),
            notation: Notation::default(),
            redeclared: FxHashMap::default(),
            met_unbound: false,
            in_signature: false,
            ascribes: false,
            binders: Vec::new(),
            positions: FxHashMap::default(),
            nesting: 0,
            nodes: 0,
            most_nodes: 0,
        }
    }

    /// Goes on in another text, with the declarations so far.
    pub fn resume(&mut self, cursor: Cursor<'a>) {
        self.cursor = cursor;
        self.looked_up.set(None);
    }

    /// Starts a claim that may have this many nodes.
    pub fn allow(&mut self, nodes: usize) {
        (self.nodes, self.most_nodes) = (0, nodes);
    }

    fn count(&mut self, nodes: usize) -> Parsed<()> {
        self.nodes += nodes;
        if self.nodes <= self.most_nodes {
            return Ok(());
        }
        let room = self.most_nodes;
        Err(self.cursor.error(format!(
            "the file is past the limit on its terms, which leaves {room} nodes for this claim"
        )))
    }

    pub fn declare(&mut self, name: &'a str, meaning: Tag) {
        if name != "_" {
            if let Some(Tag::Free(_, place)) = self.declared.insert(name, meaning) {
                let count = self.redeclared.entry(name).or_default();
                *count += 1;
                self.notation.hidden.insert(place, *count);
            }
            self.looked_up.set(None);
        }
    }

    /// What the next token names: a binder by its position, or else a declaration.
    pub fn meaning(&self) -> Option<Tag> {
        let Cursor { text, span, .. } = self.cursor;
        match self.looked_up.get() {
            Some((at, meaning)) if at == span => meaning,
            _ if !self.cursor.at_name() => None,
            _ => {
                let position = self.positions.get(text).and_then(|it| it.last().copied());
                let meaning = position.map(Tag::Bound).or_else(|| self.declared.get(text).copied());
                self.looked_up.set(Some((span, meaning)));
                meaning
            }
        }
    }

    /// The next token, unless it is a name in scope. So a signature may declare `1` or `*` for itself.
    pub fn keyword(&self) -> &'a str {
        if self.meaning().is_some() { "" } else { self.cursor.text }
    }

    /// The declaration that the next token names, unless a binder hides it.
    pub fn declaration(&self) -> Option<Term> {
        let tag = self.meaning().filter(|tag| matches!(tag, Tag::Free(..)))?;
        Some(Term::named(tag, self.cursor.text.into(), []))
    }

    /// A name, or `_`.
    pub fn name(&mut self) -> Parsed<&'a str> {
        match self.cursor.at_name() || self.cursor.text == "_" {
            true => self.count(1).and_then(|()| self.cursor.advance()),
            false => Err(self.cursor.unexpected("a name")),
        }
    }

    pub fn bind(&mut self, name: &'a str) {
        if name != "_" {
            self.positions.entry(name).or_default().push(self.binders.len() as u32);
            self.binders.push(name);
            self.looked_up.set(None);
        }
    }

    pub fn unbind(&mut self, name: &'a str) {
        if name != "_" {
            if self.positions.get_mut(name).is_some_and(|it| it.pop().is_some() && it.is_empty()) {
                self.positions.remove(name);
            }
            self.binders.pop();
            self.looked_up.set(None);
        }
    }

    /// An expression in the scope of these names.
    pub fn body(&mut self, names: &[&'a str]) -> Parsed {
        names.iter().for_each(|name| self.bind(name));
        let body = self.expression();
        names.iter().for_each(|name| self.unbind(name));
        body
    }

    /// `x : A`
    pub fn typed_name(&mut self) -> Parsed<(&'a str, Term)> {
        let name = self.name()?;
        if matches!(self.cursor.text, "}" | "]") {
            let reason = format!("`{name}` has no type");
            return Err(needs_reconstruction(&reason, self.cursor.previous));
        }
        self.cursor.expect(&[":"])?;
        Ok((name, self.expression()?))
    }

    /// After the opening token: `x : A`, the closing token, and the body.
    pub fn binder(&mut self, tag: Tag, close: &str) -> Parsed {
        self.cursor.advance()?;
        let (name, domain) = self.typed_name()?;
        self.cursor.expect(&[close])?;
        Ok(Term::named(tag, name.into(), [domain, self.body(&[name])?]))
    }

    /// What stands between the next token and a closing one, where `,` is a mark.
    pub fn bracketed<T>(
        &mut self,
        close: &[&str],
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let commas = std::mem::replace(&mut self.cursor.commas, true);
        let ascribes = std::mem::replace(&mut self.ascribes, false);
        self.cursor.advance()?;
        let found = inside(self)?;
        self.ascribes = ascribes;
        self.cursor.commas = commas;
        self.cursor.expect(close)?;
        Ok(found)
    }

    /// One or more items, with commas between.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.cursor.eat(&[","])? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Runs one level of the grammar's recursion.
    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return Err(too_deep(self.cursor.span));
        }
        self.nesting += 1;
        let found = deep(|| level(self));
        self.nesting -= 1;
        found
    }

    /// A term, with any ascriptions if [`ascribes`](Self::ascribes).
    pub fn expression(&mut self) -> Parsed {
        let (mut term, outside) = (self.row()?, self.nesting);
        while self.ascribes && self.cursor.text == ":" {
            if self.nesting == MAX_NESTING {
                return Err(too_deep(self.cursor.span));
            }
            self.nesting += 1;
            term = self.ascription(term, Self::row)?;
        }
        self.nesting = outside;
        Ok(term)
    }

    /// Operands and operators, up to any `:`.
    fn row(&mut self) -> Parsed {
        self.nested(|parser| {
            let mut row = Row::default();
            for length in 0.. {
                if length > 2 * MAX_NESTING {
                    return Err(too_deep(parser.cursor.span));
                } else if let Some(operator) = parser.operator() {
                    parser.count(if matches!(operator.meaning, Meaning::Constant(_)) {
                        3
                    } else {
                        1
                    })?;
                    row.operator(operator)?;
                    parser.cursor.advance()?;
                } else if row.is_complete && parser.cursor.fomega && parser.at_arguments() {
                    parser.count(1)?;
                    let start = parser.cursor.span;
                    let argument = parser.bracketed(&["]"], Self::expression)?;
                    row.operand(argument.at(start.to(parser.cursor.previous)), Tag::Specialise)?;
                } else if let Some(atom) = parser.atom()? {
                    parser.count(usize::from(row.is_complete))?;
                    row.operand(atom, Tag::App)?;
                } else {
                    break;
                }
            }
            row.finish().ok_or_else(|| parser.cursor.unexpected("a term"))
        })
    }

    /// Whether the next token is a `[` that does not start `[x:A]`.
    fn at_arguments(&self) -> bool {
        self.cursor.text == "["
            && (self.cursor.peek(1) == "]" || self.cursor.peek(2) != ":" || {
                matches!(self.cursor.peek(1), "[" | "{" | "(")
            })
    }

    fn operator(&self) -> Option<Operator> {
        let (meaning, fixity, precedence) = match self.keyword() {
            "->" | "→" => (Meaning::Binary(Tag::Pi), Fixity::Right, -2),
            "<-" => (Meaning::Backward, Fixity::Left, -2),
            "*" | "×" => (Meaning::Binary(Tag::Sigma), Fixity::Right, -1),
            _ => {
                let Tag::Free(_, place) = self.meaning()? else { return None };
                let &(fixity, precedence) = self.notation.fixities.get(&place)?;
                (Meaning::Constant(self.declaration()?), fixity, precedence)
            }
        };
        Some(Operator { meaning, fixity, precedence, span: self.cursor.span })
    }

    pub fn leaf(&mut self, tag: Tag) -> Parsed {
        self.cursor.advance().map(|_| tag.into())
    }

    fn atom(&mut self) -> Parsed<Option<Term>> {
        let (start, is_node) = (self.cursor.span, self.cursor.text != "(");
        let atom = match self.keyword() {
            _ if self.cursor.token != Token::Text => return Ok(None),
            "" => self.variable()?,
            ")" | "." | ":" => return Ok(None),
            "(" => self.parenthesised()?,
            "{" => self.binder(Tag::Pi, "}")?,
            "[" => self.binder(Tag::Lam, "]")?,
            "Σ" | "Sigma" if self.cursor.peek(1) == "{" => {
                self.cursor.advance()?;
                self.binder(Tag::Sigma, "}")?
            }
            "⟨" | "<" => self.pair(Tag::Pair)?,
            "π1" | "π₁" | "#1" => self.projection(Tag::First)?,
            "π2" | "π₂" | "#2" => self.projection(Tag::Second)?,
            "type" => self.leaf(Tag::Type)?,
            "kind" => self.leaf(Tag::Kind)?,
            "1" => self.leaf(Tag::One)?,
            "<>" => self.leaf(Tag::Star)?,
            "_" => return Err(needs_reconstruction("`_` stands for a term", start)),
            ">" | "≡" | "=>" | "⇒" | "given" => return Ok(None),
            "in" | "end" | "return" | "with" if self.cursor.fomega => return Ok(None),
            _ => match self.fomega_atom()? {
                Some(atom) => atom,
                None if self.cursor.at_name() => self.variable()?,
                None => return Ok(None),
            },
        };
        self.count(usize::from(is_node))?;
        Ok(Some(atom.at(start.to(self.cursor.previous))))
    }

    /// `(M)` or `(M : A)`
    fn parenthesised(&mut self) -> Parsed {
        self.cursor.advance()?;
        let ascribes = std::mem::replace(&mut self.ascribes, self.in_signature);
        let mut term = self.expression()?;
        if self.cursor.text == ":" {
            term = self.ascription(term, Self::expression)?;
        }
        self.ascribes = ascribes;
        self.cursor.expect(&[")"])?;
        Ok(term)
    }

    /// Reads the `: A` of `M : A`, which is `([x:A] x) M`.
    fn ascription(&mut self, term: Term, ty: fn(&mut Self) -> Parsed) -> Parsed {
        self.cursor.advance()?;
        self.count(3)?;
        let ty = ty(self)?;
        if ty.ending() == Tag::Type {
            let message = "a kind cannot be ascribed; leave it out".to_owned();
            return Err(SyntaxError { message, span: ty.span() });
        }
        let variable = Tag::Bound(self.binders.len() as u32).into();
        let identity = Term::named(Tag::Lam, "x".into(), [ty, variable]);
        Ok(Term::app(&identity, &term).at(term.span().to(self.cursor.previous)))
    }

    /// `⟨⟩`, `⟨M, N : A⟩` with this tag, or `⟨e, e⟩`.
    pub fn pair(&mut self, tag: Tag) -> Parsed {
        self.bracketed(&["⟩", ">"], |parser| {
            if parser.cursor.text == "⟩" && tag == Tag::Pair {
                return Ok(Tag::Star.into());
            }
            let first = parser.expression()?;
            parser.cursor.expect(&[","])?;
            let second = parser.expression()?;
            if parser.cursor.eat(&[":"])? {
                Ok(Term::new(tag, [first, second, parser.expression()?]))
            } else if parser.cursor.fomega && tag == Tag::Pair {
                Ok(Term::new(Tag::Tuple, [first, second]))
            } else {
                Err(parser.cursor.unexpected("`:` and the type of the pair"))
            }
        })
    }

    fn projection(&mut self, tag: Tag) -> Parsed {
        self.cursor.advance()?;
        let pair = self.nested(Self::atom)?.ok_or_else(|| self.cursor.unexpected("a pair"))?;
        Ok(pair.under(tag))
    }

    /// A name, with its substitution or its arguments if it takes any.
    fn variable(&mut self) -> Parsed {
        let meaning = self.meaning();
        let (name, span) = (self.cursor.advance()?, self.cursor.previous);
        let head = match meaning {
            Some(Tag::Omitted) => {
                let message = format!(
                    "`{name}` is defined by proof search, which is outside our fragment of Twelf"
                );
                return Err(SyntaxError { message, span });
            }
            Some(tag @ Tag::Bound(_)) => tag.into(),
            Some(tag) => Term::named(tag, name.into(), []),
            _ if self.in_signature
                && name.starts_with(|it: char| it.is_uppercase() || it == '_') =>
            {
                return Err(needs_reconstruction(&format!("`{name}` is implicit"), span));
            }
            _ => {
                self.met_unbound = true;
                Term::named(Tag::Unbound, Name::from(name), [])
            }
        };
        if head.is(Class::Constructor) {
            return self.construction(head.at(span));
        }
        let takes = head.is(Class::Meta) || head.is(Class::Datatype);
        let close = match (self.cursor.is_adjacent(), self.cursor.text) {
            (true, "(") if head.is(Class::Datatype) => ")",
            (true, "[") if matches!(self.cursor.peek(1), "]" | "·") => "]",
            (true, "[") if takes && self.at_arguments() => "]",
            _ => return Ok(head),
        };
        let arguments = self.bracketed(&[close], |parser| {
            let is_empty = parser.cursor.eat(&["·"])? || parser.cursor.text == close;
            if is_empty { Ok(Vec::new()) } else { parser.list(Self::expression) }
        })?;
        Ok(head.with(arguments))
    }

    /// The term with indices for its variables. It must be outside every binder.
    pub fn resolve(term: &Term) -> Parsed {
        fn walk(term: &Term, named: &mut Vec<u32>, depth: u32, nesting: usize) -> Parsed {
            if let Tag::Bound(position) = term.tag() {
                let index = depth - named[position as usize] - 1;
                return Ok(Term::from(Tag::Bound(index)).at(term.span()));
            } else if nesting > MAX_NESTING {
                return Err(too_deep(term.span()));
            }
            term.try_map(|child, binders| {
                let outer = named.len();
                named.extend((binders == 1 && !term.name().is_anonymous()).then_some(depth));
                let child = walk(child, named, depth + binders, nesting + 1);
                named.truncate(outer);
                child
            })
        }
        walk(term, &mut Vec::new(), 0, 0)
    }
}
