//! The grammar of files: Twelf's declarations, and our contexts and questions.

use super::lexer::{Cursor, Token};
use super::parser::{Parsed, Parser};
use super::programs::scope;
use super::{Claim, ClaimKind, Class, Declaration, File, Printer, Solvability, System, Tag, Term};
use crate::source::within_limit;
use crate::{Span, SyntaxError};

/// The most compound terms in the declarations of a file. With [`ROOM_PER_NODE`], it keeps a check within 2 GB.
const ROOM: usize = 13_500_000;

/// How many compound terms take as much memory as a node of the claim in hand.
const ROOM_PER_NODE: usize = 3;

/// How many compound terms take as much memory as an entry of the context.
const ROOM_PER_ENTRY: usize = 3;

/// Reads a file in the given system, or else in that of its header, or else in `lf`.
pub fn parse(source: &str, system: Option<System>) -> Parsed<File> {
    let claims = Claims::new(source, system)?;
    Ok(File { system: claims.system(), claims: claims.collect::<Parsed<_>>()? })
}

/// The claims of a file, each parsed when it is asked for. They end at the first syntax error.
pub struct Claims<'a> {
    parser: Parser<'a>,
    system: System,
    /// The number of declarations so far, and what they leave of [`ROOM`].
    places: u32,
    room: usize,
    /// Whether anything but constants has been declared, without which nothing is out of scope.
    has_variables: bool,
    has_programs: bool,
    failed: bool,
}

impl<'a> Claims<'a> {
    /// Reads the header, if there is one. A given system overrides it.
    pub fn new(source: &'a str, system: Option<System>) -> Parsed<Self> {
        within_limit(source)?;
        let mut cursor = Cursor::new(source)?;
        let system = header(&mut cursor, system)?;
        let parser = Parser::new(cursor);
        Ok(Self {
            parser,
            system,
            places: 0,
            room: ROOM,
            has_variables: false,
            has_programs: false,
            failed: false,
        })
    }

    /// Goes on with another file, in the signature so far. Precondition: all the claims so far were read.
    pub fn resume(&mut self, source: &'a str, system: Option<System>) -> Parsed<()> {
        let mut cursor = Cursor::new(within_limit(source)?)?;
        self.system = header(&mut cursor, system)?;
        self.parser.resume(cursor);
        Ok(())
    }

    /// Whether the file can be read alone, and declares each name in the claims that it says hold.
    pub fn is_self_contained(mut self) -> bool {
        while let Some(claim) = self.next() {
            let met_unbound = std::mem::take(&mut self.parser.met_unbound);
            if claim.map_or(true, |claim| claim.holds() && met_unbound) {
                return false;
            }
        }
        true
    }

    /// The system of the claims.
    pub fn system(&self) -> System {
        self.system
    }

    /// A printer that follows the fixities so far, marks hidden names, and stops after about this many bytes.
    pub fn printer(&self, limit: usize) -> Printer<'_> {
        Printer::new(limit).with_notation(&self.parser.notation)
    }

    fn read(&mut self) -> Parsed<Option<Claim>> {
        while self.parser.directive()? {}
        if self.parser.cursor.token == Token::End {
            return Ok(None);
        }
        let start = self.parser.cursor.span;
        self.parser.allow(self.room / ROOM_PER_NODE);
        let (name, kind) = self.parser.claim()?;
        let claim = Claim { kind, span: start.to(self.parser.cursor.span) };
        self.parser.cursor.commas = false;
        self.parser.cursor.expect(&["."])?;
        match claim.declaration() {
            Some(entry) => self.declare(name, entry, claim.span)?,
            None => self.has_programs = true,
        }
        Ok(Some(claim))
    }

    fn declare(&mut self, name: &'a str, entry: &Declaration, span: Span) -> Parsed<()> {
        let error = |message: &str, span| Err(SyntaxError { message: message.to_owned(), span });
        self.has_variables |= entry.class != Class::Constant;
        if let Some(term) = self.has_variables.then(|| entry.out_of_scope()).flatten() {
            let message = "this name is not in scope here: a signature is closed, and the type of \
                           a metavariable mentions only its own parameters";
            return error(message, term.span());
        } else if entry.class == Class::Constructor && self.has_programs {
            return error(
                "every constructor must be declared before the first `def` or claim",
                span,
            );
        }
        self.has_programs |= entry.class == Class::Value && entry.definition.is_some();
        let compounds = entry.parts().map(compounds).sum::<usize>();
        self.room = self.room.saturating_sub(ROOM_PER_ENTRY + compounds);
        self.parser.declare(name, Tag::Free(entry.class, self.places));
        self.places += 1;
        Ok(())
    }
}

impl Iterator for Claims<'_> {
    type Item = Parsed<Claim>;

    fn next(&mut self) -> Option<Self::Item> {
        let claim = if self.failed { None } else { self.read().transpose() }?;
        self.failed = claim.is_err();
        Some(claim)
    }
}

/// The number of nodes that have children.
fn compounds(term: &Term) -> usize {
    match term.children() {
        [] => 0,
        children => 1 + term.descend(|| children.iter().map(compounds).sum::<usize>()),
    }
}

/// Reads `system NAME;` if it is there, and sets the cursor for the system in force.
fn header(cursor: &mut Cursor<'_>, chosen: Option<System>) -> Parsed<System> {
    let mut system = chosen.unwrap_or(System::Lf);
    let present = cursor.text == "system" && !matches!(cursor.peek(1), ":" | "=");
    if present {
        cursor.advance()?;
        let named = System::named(cursor.text.trim_end_matches(';'));
        let named = named.ok_or_else(|| cursor.unexpected("`lf` or `lf-fomega`"))?;
        system = chosen.unwrap_or(named);
        if !cursor.text.ends_with(';') {
            cursor.advance()?;
            cursor.clone().expect(&[";"])?;
        }
    }
    cursor.fomega = system == System::Fomega;
    if present {
        cursor.advance()?;
    }
    Ok(system)
}

/// The classifier of a datatype or a constructor, with its leading products read as parameters.
pub(super) fn parameters(class: Class, ty: &Term) -> Term {
    let (mut binders, mut rest) = (Vec::<&Term>::new(), ty);
    while rest.tag() == Tag::Pi {
        let is_type_variable = |index: u32| {
            binders.iter().rev().nth(index as usize).is_some_and(|it| it[0].ending() == Tag::Base)
        };
        let is_lf = !rest[0].language().is_fomega(is_type_variable);
        if !is_lf && (class == Class::Datatype || rest[0].ending() != Tag::Base) {
            break;
        }
        binders.push(rest);
        rest = &rest[1];
    }
    binders.iter().rfold(rest.clone(), |body, binder| {
        Term::named(Tag::Given, binder.name().clone(), [binder[0].clone(), body]).at(binder.span())
    })
}

impl<'a> Parser<'a> {
    fn closed(&mut self) -> Parsed {
        Self::resolve(&self.expression()?)
    }

    /// Reads up to the full stop. A declaration comes with its name.
    fn claim(&mut self) -> Parsed<(&'a str, ClaimKind)> {
        self.cursor.eat(&["%abbrev", "%clause"])?;
        let is_keyword = |cursor: &Cursor<'_>| !matches!(cursor.peek(1), ":" | "=");
        let refuses = self.cursor.text == "refuse" && is_keyword(&self.cursor);
        if refuses {
            self.cursor.advance()?;
        }
        let (start, fomega) = (self.cursor.span, self.cursor.fomega);
        let keyword = if is_keyword(&self.cursor) { self.cursor.text } else { "" };
        self.in_signature = keyword.is_empty();
        let class = match keyword {
            "check" | "reject" | "solve" if !refuses => {
                return Ok(("_", self.question()?));
            }
            "meta" => Class::Meta,
            "assume" => Class::Variable,
            "data" if fomega => Class::Datatype,
            "con" if fomega => Class::Constructor,
            "def" if fomega => Class::Value,
            "data" | "con" | "def" => {
                return Err(self.cursor.error("this needs the header `system lf-fomega;`"));
            }
            _ => Class::Constant,
        };
        if class != Class::Constant {
            self.cursor.advance()?;
        }
        let name = self.name()?;
        let mut entry = Declaration::new(class, name.into(), Tag::Omitted.into());
        let may_define = matches!(class, Class::Constant | Class::Value);
        if matches!(class, Class::Meta | Class::Variable) {
            self.assumption(&mut entry)?;
        } else if !may_define || self.cursor.text != "=" {
            self.cursor.expect(&[":"])?;
            entry.ty = self.closed()?;
        }
        if may_define && self.cursor.eat(&["="])? {
            self.ascribes = self.in_signature;
            entry.definition = Some(self.closed()?);
            self.ascribes = false;
        } else if class == Class::Value {
            return Err(self.cursor.unexpected("`=`"));
        } else if matches!(class, Class::Datatype | Class::Constructor) {
            entry.ty = parameters(class, &entry.ty);
        }
        if fomega && entry.class == Class::Variable {
            let message = "LF terms are closed in `lf-fomega`; declare this with `meta`".to_owned();
            return Err(SyntaxError { message, span: start.to(self.cursor.previous) });
        }
        Ok((name, if refuses { ClaimKind::Refuse(entry) } else { ClaimKind::Declare(entry) }))
    }

    /// After `meta u` or `assume x`: `[x:A, …] : B := M`, in which only the type is needed.
    fn assumption(&mut self, entry: &mut Declaration) -> Parsed<()> {
        let mut given = Vec::new();
        if entry.class == Class::Meta && self.cursor.text == "[" {
            given = self.bracketed(&["]"], |parser| {
                parser.list(|parser| parser.typed_name().inspect(|(name, _)| parser.bind(name)))
            })?;
        }
        let names: Vec<&str> = given.iter().map(|(name, _)| *name).collect();
        self.cursor.expect(&[":"])?;
        let ty = given.into_iter().rfold(self.expression()?, |body, (name, domain)| {
            Term::named(Tag::Given, name.into(), [domain, body])
        });
        entry.ty = Self::resolve(&ty)?;
        if self.cursor.eat(&[":"])? {
            self.cursor.expect(&["="])?;
            let instance = Self::resolve(&scope(&names, self.expression()?))?;
            entry.instance = Some(instance.telescope(Tag::Bind).1.clone());
        }
        names.iter().for_each(|name| self.unbind(name));
        if entry.class == Class::Variable {
            entry.class = Class::of_variable(&entry.ty);
        }
        Ok(())
    }

    fn question(&mut self) -> Parsed<ClaimKind> {
        self.cursor.commas = self.cursor.text == "solve";
        let (keyword, mut outcome) = (self.cursor.advance()?, None);
        let start = self.cursor.span;
        let question = if keyword == "solve" || self.keyword() == "solve" {
            self.cursor.commas = true;
            if keyword != "solve" {
                self.cursor.advance()?;
            }
            let equations = self.list(Self::constraint)?;
            if keyword != "reject" && self.cursor.eat(&["=>", "⇒"])? {
                let all = [Solvability::Solved, Solvability::Open, Solvability::False];
                outcome = all.into_iter().find(|it| it.to_string() == self.cursor.text);
                outcome.ok_or_else(|| self.cursor.unexpected("`solved`, `open` or `false`"))?;
                self.cursor.advance()?;
            }
            Term::new(Tag::Problem, equations)
        } else {
            let mut children = vec![self.expression()?];
            while self.cursor.eat(&["=", "≡"])? {
                children.push(self.expression()?);
            }
            let tag = if children.len() > 1 { Tag::Equation } else { Tag::Typing };
            if tag == Tag::Typing && self.cursor.text != ":" {
                children.push(Tag::Omitted.into());
            } else {
                self.cursor.expect(&[":"])?;
                children.push(self.expression()?);
                if tag == Tag::Typing && self.cursor.fomega && self.cursor.eat(&["given"])? {
                    children.extend(self.list(Self::constraint)?);
                }
            }
            Term::new(tag, children)
        };
        let question = Self::resolve(&question.at(start.to(self.cursor.previous)))?;
        Ok(if keyword == "reject" {
            ClaimKind::Reject(question)
        } else {
            ClaimKind::Check(question, outcome)
        })
    }

    /// `M = N : A`
    fn constraint(&mut self) -> Parsed {
        let left = self.expression()?;
        self.cursor.expect(&["=", "≡"])?;
        let right = self.expression()?;
        self.cursor.expect(&[":"])?;
        let (start, ty) = (left.span(), self.expression()?);
        Ok(Term::new(Tag::Equation, [left, right, ty]).at(start.to(self.cursor.previous)))
    }
}
