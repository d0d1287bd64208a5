//! The grammar of a file, given those of terms and declarations.

use super::{Claim, ClaimKind, File, Parsed, Parser};
use crate::Span;
use crate::lexer::Token;

/// The claims of the files of one kind of system.
type ClaimOf<System> = Claim<<System as Grammar>::Term, <System as Grammar>::Declaration>;

/// A kind of system whose files can be parsed.
pub trait Grammar: Sized {
    /// Its terms.
    type Term;
    /// Its declarations.
    type Declaration;
    /// What its parser remembers.
    type Notes: Default;

    /// The words that start a claim, for a message.
    const KEYWORDS: &str;

    /// Reads a term.
    fn read_term(parser: &mut Parser<'_, Self>) -> Parsed<Self::Term>;

    /// Reads a declaration and binds its names, if one starts here.
    fn read_declaration(parser: &mut Parser<'_, Self>) -> Parsed<Option<ClaimOf<Self>>>;
}

/// The claims of a file, each parsed when it is asked for, so that only declarations need stay in memory. They end at
/// the first syntax error.
pub struct Claims<'a, System: Grammar> {
    parser: Parser<'a, System>,
    has_header: bool,
    has_failed: bool,
}

impl<'a, System: Grammar> Claims<'a, System> {
    pub(crate) fn after_header(parser: Parser<'a, System>, has_header: bool) -> Self {
        Self { parser, has_header, has_failed: false }
    }

    /// The system of the claims.
    pub fn system(&self) -> &System {
        &self.parser.system
    }

    /// Whether the file has turned out to be a single term, which then is its one `check` claim.
    pub fn is_bare(&self) -> bool {
        self.parser.is_bare == Some(true)
    }

    /// The file, with all the claims that remain.
    pub(crate) fn into_file(self) -> Parsed<File<System, System::Term, System::Declaration>> {
        let (Self { mut parser, has_header, .. }, mut claims) = (self, Vec::new());
        while parser.cursor.token != Token::End {
            claims.push(parser.claim()?);
        }
        Ok(File { system: parser.system, has_header, claims })
    }
}

impl<System: Grammar> Iterator for Claims<'_, System> {
    type Item = Parsed<ClaimOf<System>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed || self.parser.cursor.token == Token::End {
            return None;
        }
        let (held, claim) = (self.parser.held, self.parser.claim());
        match &claim {
            Ok(Claim { kind: ClaimKind::Declare(_), .. }) => {}
            Ok(_) => self.parser.held = held,
            Err(_) => self.has_failed = true,
        }
        Some(claim)
    }
}

impl<System: Grammar> Parser<'_, System> {
    fn claim(&mut self) -> Parsed<ClaimOf<System>> {
        let (start, holds) = (self.cursor.span, self.cursor.text() == "check");
        let claim = if self.eat("check") || self.eat("reject") {
            let term = System::read_term(self)?;
            self.judgment(start, if holds { ClaimKind::Check } else { ClaimKind::Reject }, term)?
        } else if let Some(declaration) = System::read_declaration(self)? {
            declaration
        } else if self.is_bare.is_none() {
            let term = System::read_term(self)?;
            self.bare(start, term)?
        } else {
            return Err(self.unexpected(System::KEYWORDS));
        };
        if !*self.is_bare.get_or_insert(false) {
            self.expect(";")?;
        }
        Ok(claim)
    }

    /// The rest of a file that is one term.
    pub(crate) fn bare(&mut self, start: Span, term: System::Term) -> Parsed<ClaimOf<System>> {
        self.is_bare = Some(true);
        let claim = self.judgment(start, ClaimKind::Check, term)?;
        let mut error = self.unexpected("the end of the file");
        match self.cursor.token {
            Token::End => return Ok(claim),
            Token::Semicolon | Token::Equals => {
                error.message += &format!(": a claim starts with {}", System::KEYWORDS);
            }
            _ => {}
        }
        Err(error)
    }

    fn judgment(
        &mut self,
        start: Span,
        kind: ClaimKind<System::Declaration>,
        term: System::Term,
    ) -> Parsed<ClaimOf<System>> {
        let term = self.located(term);
        let ty = self.eat(":").then(|| System::read_term(self)).transpose()?;
        let ty = ty.map(|ty| self.located(ty));
        Ok(Claim { kind, term, ty, span: start.to(self.cursor.previous) })
    }
}
