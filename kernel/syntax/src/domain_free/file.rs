//! The header of a file, and its declarations.

use super::{Claim, ClaimKind, Claims, Declaration, File, System, Term};
use crate::dependent::{Grammar, Parsed, Parser};
use crate::lexer::open;
use rustc_hash::FxHashMap;

/// Parses a file.
pub fn parse(source: &str) -> Parsed<File> {
    Claims::new(source)?.into_file()
}

impl<'a> Claims<'a> {
    /// Reads the header, if there is one.
    pub fn new(source: &'a str) -> Parsed<Self> {
        let mut parser = Parser::new(source, open(source)?, System);
        let has_header = parser.eat("system");
        if has_header {
            if !parser.eat(System::NAME) {
                let expected = format!("`{}`, the one system of this calculus", System::NAME);
                return Err(parser.unexpected(&expected));
            }
            parser.expect(";")?;
        }
        Ok(Self::after_header(parser, has_header))
    }
}

impl Grammar for System {
    type Term = Term;
    type Declaration = Declaration;
    /// Some leaves that have been read, to be shared: half the nodes of a term are leaves.
    type Notes = FxHashMap<Option<u8>, Term>;

    const KEYWORDS: &str = "`assume`, `def`, `check` or `reject`";

    fn read_term(parser: &mut Parser<'_, Self>) -> Parsed<Term> {
        parser.term()
    }

    /// The subject of the claim is the value, or if there is none, the type.
    fn read_declaration(parser: &mut Parser<'_, Self>) -> Parsed<Option<Claim>> {
        let (start, has_value) = (parser.cursor.span, parser.cursor.text() == "def");
        if !parser.eat("assume") && !parser.eat("def") {
            return Ok(None);
        }
        parser.count_name()?;
        let name = parser.name(0)?;
        if !parser.eat(":") {
            return Err(parser.unexpected("`:` and a type"));
        }
        let mut declaration = Declaration::assumption(name, parser.term()?);
        let (mut term, mut ty) = (parser.located(declaration.ty.clone()), None);
        if has_value {
            parser.expect("=")?;
            let value = declaration.value.insert(parser.term()?).clone();
            ty = Some(std::mem::replace(&mut term, parser.located(value)));
        }
        parser.scope.bind([name]);
        let span = start.to(parser.cursor.previous);
        Ok(Some(Claim { kind: ClaimKind::Declare(declaration), term, ty, span }))
    }
}
