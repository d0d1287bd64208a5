//! The header of a file, and its declarations.

use super::{Claim, ClaimKind, Claims, Declaration, File, System, Term};
use crate::SyntaxError;
use crate::dependent::{Grammar, Parsed, Parser};
use crate::lexer::{Token, open};
use crate::pts::header::header;

/// Parses a file, in the `default` system if it has no header.
pub fn parse(source: &str, default: &System) -> Parsed<File> {
    Claims::new(source, default, true)?.into_file()
}

/// Parses a file in this system, whatever its header says.
pub fn parse_in(source: &str, system: &System) -> Parsed<File> {
    Claims::new(source, system, false)?.into_file()
}

impl<'a> Claims<'a> {
    /// Reads the header, if there is one. It changes the `given` system only if it counts.
    pub fn new(source: &'a str, given: &System, header_counts: bool) -> Parsed<Self> {
        let mut cursor = open(source)?;
        let (start, named) = (cursor.span, header(&mut cursor)?);
        let (span, has_header) = (start.to(cursor.previous), named.is_some());
        let unrestricted = cursor.eat_word("unrestricted");
        if unrestricted {
            cursor.expect(Token::Semicolon, "`;`")?;
        }
        let chosen = match named {
            _ if !header_counts => Ok(given.clone()),
            Some(named) => System::new(named, !unrestricted),
            None => System::new(given.pure().clone(), given.is_restricted() && !unrestricted),
        };
        let chosen = chosen.map_err(|error| SyntaxError { message: error.to_string(), span })?;
        Ok(Self::after_header(Parser::new(source, cursor, chosen), has_header))
    }
}

impl Grammar for System {
    type Term = Term;
    type Declaration = Declaration;
    /// By level, whether a variable has been read since its flag was cleared.
    type Notes = Vec<bool>;

    const KEYWORDS: &str = "`assume`, `def`, `data`, `check` or `reject`";

    fn read_term(parser: &mut Parser<'_, Self>) -> Parsed<Term> {
        parser.term()
    }

    /// The subject of the claim is [`Declaration::around`] the term `Int`.
    fn read_declaration(parser: &mut Parser<'_, Self>) -> Parsed<Option<Claim>> {
        let (start, keyword) = (parser.cursor.span, parser.cursor.text());
        let (declaration, names) = match keyword {
            "assume" | "def" => {
                parser.cursor.advance();
                parser.count_name()?;
                let (name, ty) = parser.typed()?;
                let declaration = match keyword {
                    "def" => Declaration::Define(name.into(), ty, parser.value(name)?.0),
                    _ => Declaration::Assume(name.into(), ty),
                };
                (declaration, vec![name])
            }
            "data" => {
                let (signature, names) = parser.signature()?;
                if parser.is_bare.is_none() && parser.cursor.token == Token::In {
                    let term = parser.data(start, signature, &names)?;
                    return parser.bare(start, term).map(Some);
                }
                (Declaration::Data(signature), names)
            }
            _ => return Ok(None),
        };
        parser.scope.bind(names);
        // Neither of these two nodes outlasts the claim.
        parser.record(start, 0);
        parser.record(start, 0);
        let term = parser.located(declaration.around(Term::Int));
        let span = start.to(parser.cursor.previous);
        Ok(Some(Claim { kind: ClaimKind::Declare(declaration), term, ty: None, span }))
    }
}
