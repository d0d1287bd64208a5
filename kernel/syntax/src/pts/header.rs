//! The header of a file, which names or spells out its system.

use super::{MAX_SORTS, System, SystemError};
use crate::SyntaxError;
use crate::lexer::{Cursor, Token};

pub(crate) fn header(cursor: &mut Cursor<'_>) -> Result<Option<System>, SyntaxError> {
    if !cursor.eat_word("system") {
        return Ok(None);
    }
    let system = if cursor.eat(Token::OpenBrace) {
        specification(cursor)?
    } else if cursor.token == Token::Name {
        let system =
            System::named(cursor.text()).map_err(|error| cursor.error(error.to_string()))?;
        cursor.advance();
        cursor.expect(Token::Semicolon, "`;`")?;
        system
    } else {
        return Err(cursor.unexpected("the name of a system, or `{`"));
    };
    let eta = flag(cursor, "eta")? || system.eta();
    Ok(Some(system.with_eta(eta).with_bidirectional(flag(cursor, "bidirectional")?)))
}

/// `word;`, if that comes next.
fn flag(cursor: &mut Cursor<'_>, word: &str) -> Result<bool, SyntaxError> {
    let found = cursor.eat_word(word);
    if found {
        cursor.expect(Token::Semicolon, "`;`")?;
    }
    Ok(found)
}

fn specification(cursor: &mut Cursor<'_>) -> Result<System, SyntaxError> {
    let start = cursor.span;
    let mut sorts = Vec::new();
    section(cursor, "sorts", |cursor| {
        if sorts.len() == MAX_SORTS {
            return Err(cursor.error(format!("a system has at most {MAX_SORTS} sorts")));
        }
        if sorts.contains(&cursor.text()) {
            return Err(cursor.error(SystemError::Repeated(cursor.text().into()).to_string()));
        }
        sorts.push(sort(cursor)?);
        Ok(())
    })?;
    let declared = |cursor: &mut Cursor<'_>| {
        let (span, name) = (cursor.span, sort(cursor)?);
        let found = sorts.iter().copied().find(|sort| *sort == name);
        found.ok_or_else(|| SyntaxError {
            message: SystemError::Undeclared(name.into()).to_string(),
            span,
        })
    };
    let axioms = section(cursor, "axioms", |cursor| {
        let subject = declared(cursor)?;
        cursor.expect(Token::Colon, "`:`")?;
        Ok([subject, declared(cursor)?])
    })?;
    let rules = section(cursor, "rules", |cursor| {
        cursor.expect(Token::Open, "`(`")?;
        let domain = declared(cursor)?;
        cursor.expect(Token::Comma, "`,`")?;
        let body = declared(cursor)?;
        let product = if cursor.eat(Token::Comma) { declared(cursor)? } else { body };
        cursor.expect(Token::Close, "`)`")?;
        Ok([domain, body, product])
    })?;
    let eta = flag(cursor, "eta")?;
    cursor.expect(Token::CloseBrace, "`}`")?;
    cursor.eat(Token::Semicolon);
    let system = System::new(&sorts, &axioms, &rules);
    Ok(system
        .map_err(|error| SyntaxError { message: error.to_string(), span: start })?
        .with_eta(eta))
}

/// `keyword item, …;`
fn section<'a, T>(
    cursor: &mut Cursor<'a>,
    keyword: &str,
    mut item: impl FnMut(&mut Cursor<'a>) -> Result<T, SyntaxError>,
) -> Result<Vec<T>, SyntaxError> {
    if !cursor.eat_word(keyword) {
        return Err(cursor.unexpected(&format!("`{keyword}`")));
    }
    let mut items = Vec::new();
    while !cursor.eat(Token::Semicolon) {
        if !items.is_empty() {
            cursor.expect(Token::Comma, "`,` or `;`")?;
        }
        items.push(item(cursor)?);
    }
    Ok(items)
}

fn sort<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, SyntaxError> {
    let name = cursor.text();
    if cursor.token == Token::Name && name == "_" {
        return Err(cursor.error("`_` cannot be a sort, because `→` binds it"));
    }
    if cursor.eat(Token::Name) || cursor.eat(Token::Symbol) {
        Ok(name)
    } else {
        Err(cursor.unexpected("a sort"))
    }
}
