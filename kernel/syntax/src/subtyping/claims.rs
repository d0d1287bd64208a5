//! Files from text: the header, the signature, the environment, and then one claim at a time.

use super::{Claim, ClaimKind, File, Places, Scope, System, datatypes, functions};
use crate::algebraic::ReadError;
use crate::algebraic::lexer::{Cursor, Token};
use crate::algebraic::reader::Reader;
use crate::{Span, SyntaxError};
use std::sync::Arc;

fn read_header(source: &str, cursor: &mut Cursor<'_>) -> Result<Option<System>, SyntaxError> {
    if !cursor.eat_word("system") {
        return Ok(None);
    }
    let error = cursor.unexpected("`cs`, `cs-guard`, `cs-hat`, `cs-fun` or `cs-def`");
    let start = cursor.span;
    while matches!(cursor.token, Token::Name | Token::Unknown) {
        cursor.advance();
    }
    let span = start.to(cursor.previous);
    let name = source.get(span.range()).filter(|name| !name.is_empty()).ok_or(error)?;
    let system = System::named(name).ok_or_else(|| SyntaxError {
        message: "the systems of `subtyping` are cs, cs-guard, cs-hat, cs-fun and cs-def".into(),
        span,
    })?;
    cursor.expect(Token::Semicolon, "`;`").map(|_| Some(system))
}

/// The system that a file's header names.
pub fn header(source: &str) -> Option<System> {
    read_header(source, &mut Cursor::new(source)).ok()?
}

/// Reads a whole file, as [`Claims::new`] does.
pub fn parse(source: &str, system: Option<System>) -> Result<File, ReadError> {
    let claims = Claims::new(source, system)?;
    Ok(File { scope: claims.scope.clone(), claims: claims.collect::<Result<_, _>>()? })
}

/// The claims of a file, each parsed when it is asked for, so that a large file is never in memory as terms.
/// Those on the signature and the environment come first. They end at the first error.
pub struct Claims<'a> {
    reader: Reader<'a>,
    scope: Scope,
    places: Places,
    first: [Option<Claim>; 2],
}

impl<'a> Claims<'a> {
    /// Reads the datatypes and the functions in this system, or else in that of the header, or else in `cs`. Outside
    /// `cs-hat`, stages are erased.
    pub fn new(source: &'a str, system: Option<System>) -> Result<Self, ReadError> {
        let (mut reader, mut places) = (Reader::new(source)?, Places::default());
        let system = system.or(read_header(source, &mut reader.cursor)?).unwrap_or(System::Core);
        (reader.stages, reader.mutual) = (system == System::Hat, true);
        let mut first = [None, None];
        // Each datatype and each function may be used before it is declared.
        let mut names = Vec::new();
        reader.pass(&["data", "fun", "signature", "environment"], |reader| {
            let start = reader.cursor.span;
            if reader.cursor.eat_word("data") {
                return datatypes::announce(reader, &mut names);
            } else if reader.cursor.eat_word("fun") {
                return functions::announce(reader, system);
            }
            let (kind, span) = (on_declarations(reader).ok(), start.to(reader.cursor.previous));
            match kind {
                Some(kind @ ClaimKind::Signature(_)) => first[0] = Some(Claim { kind, span }),
                Some(kind @ ClaimKind::Environment(_)) => first[1] = Some(Claim { kind, span }),
                _ => {}
            }
            Ok(())
        })?;
        let signature = Arc::new(datatypes::signature(&mut reader, &names, &mut places)?);
        let environment = functions::environment(&mut reader, system, &signature, &mut places)?;
        // A file that declares something claims that it is legal, unless it says otherwise.
        let implied = |kind| Claim { kind, span: Span::default() };
        let has_functions = !environment.functions().is_empty();
        if has_functions || !names.is_empty() {
            first[0].get_or_insert(implied(ClaimKind::Signature(true)));
            if system.has_functions() {
                first[1].get_or_insert(implied(ClaimKind::Environment(true)));
            }
        }
        let scope = Scope { system, signature, environment: environment.into(), context: vec![] };
        Ok(Self { reader, scope, places, first })
    }

    /// The system, and all the datatypes and functions of the file, with an empty context.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Where those are declared.
    pub fn places(&self) -> &Places {
        &self.places
    }
}

impl Iterator for Claims<'_> {
    type Item = Result<Claim, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(first) = self.first.iter_mut().find_map(Option::take) {
            return Some(Ok(first));
        }
        Some(self.reader.next_claim(claim)?.map(|(kind, span)| Claim { kind, span }))
    }
}

/// A claim on the declarations, or else whether the judgment that follows is said to hold.
fn on_declarations(reader: &mut Reader<'_>) -> Result<ClaimKind, bool> {
    let holds = reader.cursor.eat_word("check") || !reader.cursor.eat_word("reject");
    let kind = match reader.cursor.text() {
        "signature" => ClaimKind::Signature,
        "environment" => ClaimKind::Environment,
        "decreasing" => ClaimKind::Decreasing,
        _ => return Err(holds),
    };
    reader.cursor.advance();
    Ok(kind(holds))
}

/// An item, unless an earlier pass has read it.
fn claim(reader: &mut Reader<'_>) -> Result<Option<ClaimKind>, ReadError> {
    if matches!(reader.cursor.text(), "data" | "sub" | "fun") {
        reader.skip_item();
        return Ok(None);
    }
    let defines = reader.cursor.eat_word("def");
    if defines || reader.cursor.eat_word("assume") {
        let name = reader.new_name()?;
        reader.cursor.expect(Token::Colon, "`:` and a type")?;
        let ty = reader.ty()?;
        let kind = if defines {
            reader.cursor.expect(Token::Equals, "`=`")?;
            ClaimKind::Define(name.into(), reader.located()?, ty)
        } else {
            ClaimKind::Assume(name.into(), ty)
        };
        reader.bind(name);
        return Ok(Some(kind));
    }
    match on_declarations(reader) {
        Ok(kind) => Ok(matches!(kind, ClaimKind::Decreasing(_)).then_some(kind)),
        Err(holds) => reader.judgment().map(|(it, ty)| Some(ClaimKind::Judge(it, ty, holds))),
    }
}
