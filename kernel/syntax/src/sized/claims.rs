//! Files from text: the header, the datatypes, and then one claim at a time.

use super::{Claim, ClaimKind, Datatype, File, ReadError, Scope, Signature, System};
use crate::SyntaxError;
use crate::algebraic::error::ill_formed;
use crate::algebraic::lexer::{Cursor, Token};
use crate::algebraic::reader::{Known, Reader};
use std::sync::Arc;

fn read_header(cursor: &mut Cursor<'_>) -> Result<Option<System>, SyntaxError> {
    if !cursor.eat_word("system") {
        return Ok(None);
    }
    let system =
        System::named(cursor.text()).ok_or_else(|| cursor.unexpected("`hat` or `guard`"))?;
    cursor.advance();
    cursor.expect(Token::Semicolon, "`;`").map(|_| Some(system))
}

/// The system that a file's header names.
pub fn header(source: &str) -> Option<System> {
    read_header(&mut Cursor::new(source)).ok()?
}

/// Reads a whole file, as [`Claims::new`] does.
pub fn parse(source: &str, system: Option<System>) -> Result<File, ReadError> {
    let claims = Claims::new(source, system)?;
    Ok(File { scope: claims.scope.clone(), claims: claims.collect::<Result<_, _>>()? })
}

/// The claims of a file, each parsed when it is asked for, so that a large file is never in memory as terms.
/// They end at the first error.
pub struct Claims<'a> {
    reader: Reader<'a>,
    scope: Scope,
    /// How many `data` claims have been passed.
    datatypes: usize,
}

impl<'a> Claims<'a> {
    /// Reads the datatypes in this system, or else in that of the header, or else in `hat`. In `guard`, stages are erased.
    pub fn new(source: &'a str, system: Option<System>) -> Result<Self, ReadError> {
        let (mut reader, mut signature) = (Reader::new(source)?, Signature::default());
        let system = system.or(read_header(&mut reader.cursor)?).unwrap_or(System::Hat);
        reader.stages = system == System::Hat;
        reader.pass(&["data"], |reader| {
            reader.cursor.eat_word("reject");
            if reader.cursor.eat_word("data") {
                signature.push(datatype(reader)?);
            }
            Ok(())
        })?;
        Ok(Self { reader, scope: Scope::new(system, Arc::new(signature)), datatypes: 0 })
    }

    /// The system, and every datatype of the file, with an empty context.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }
}

impl Iterator for Claims<'_> {
    type Item = Result<Claim, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.reader.next_claim(|reader| claim(reader, &mut self.datatypes).map(Some))?;
        Some(next.map(|(kind, span)| Claim { kind, span }))
    }
}

fn claim(reader: &mut Reader<'_>, datatypes: &mut usize) -> Result<ClaimKind, ReadError> {
    if reader.cursor.eat_word("assume") {
        let name = reader.new_name()?;
        reader.cursor.expect(Token::Colon, "`:` and a type")?;
        reader.bind(name);
        return Ok(ClaimKind::Assume(name.into(), reader.ty()?));
    }
    if reader.cursor.eat_word("def") {
        let (name, ty) = (reader.new_name()?, reader.optional_type()?);
        reader.cursor.expect(Token::Equals, "`=`")?;
        let value = reader.located()?;
        reader.bind(name);
        return Ok(ClaimKind::Define(name.into(), value, ty));
    }
    let holds = !reader.cursor.eat_word("reject");
    if reader.cursor.eat_word("data") {
        reader.skip_item();
        *datatypes += 1;
        return Ok(ClaimKind::Data(*datatypes - 1, holds));
    }
    if holds {
        reader.cursor.eat_word("check");
    }
    reader.judgment().map(|(subject, ty)| ClaimKind::Judge(subject, ty, holds))
}

/// `name parameter* "=" variant ("|" variant)*`
fn datatype(reader: &mut Reader<'_>) -> Result<Datatype, ReadError> {
    let name = reader.cursor.expect_text(Token::Name, "the name of the datatype")?;
    let (start, heading) = (reader.cursor.previous, reader.heading(name)?);
    if reader.datatypes.insert(name, Known::new(heading.parameters.len(), start)).is_some() {
        return ill_formed(start, format!("`{name}` is declared twice"));
    }
    reader.keep(2)?;
    reader.cursor.expect(Token::Equals, "`=` and at least one constructor")?;
    let mut variants = Vec::new();
    while variants.is_empty() || reader.cursor.eat(Token::Bar) {
        let name = reader.new_name()?;
        let variant = reader.variant(name, &heading)?;
        reader.constructors.insert(name, Known::new(variant.fields.len(), start));
        variants.push(variant);
    }
    reader.end_item()?;
    variants.shrink_to_fit();
    Ok(Datatype { name: heading.name, parameters: heading.parameters, variants })
}
