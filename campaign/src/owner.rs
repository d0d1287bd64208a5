//! Which calculus a system or a file belongs to.

use crate::{Catalogue, Error, Registration, SystemChoice};
use std::path::Path;

impl Catalogue {
    /// The first of these calculi that has the system. Precondition: there is a calculus.
    pub fn owner(
        self,
        among: &[Registration],
        system: &SystemChoice,
    ) -> Result<Registration, Error> {
        let name = match system {
            SystemChoice::Named(name) => name,
            SystemChoice::Header { label, source } => {
                let likely = self.by_extension(label).unwrap_or_else(|| self.by_header(source));
                return Ok(*among.iter().find(|it| it.name == likely.name).unwrap_or(&among[0]));
            }
        };
        let found = |among: &[Registration]| among.iter().copied().find(|it| (it.has_system)(name));
        found(among).ok_or_else(|| match found(self.0) {
            Some(other) => Error::Usage(format!(
                "`{name}` is a system of `{}`, and not of `{}`",
                other.name, among[0].name
            )),
            None => Error::unknown("system", name, among.iter().flat_map(|it| (it.systems)())),
        })
    }

    /// The calculus whose files have the extension of this one, in upper or lower case.
    pub fn by_extension(self, file: &str) -> Option<Registration> {
        let extension = Path::new(file).extension()?;
        self.0.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.extension))
    }

    /// The first calculus that has the system which the text's header names. Without a header, it is the first whose
    /// comments start as the text does, or else the default. A format of one calculus alone needs no header.
    pub fn by_header(self, text: &str) -> Registration {
        if let Some(calculus) = self.0.iter().find(|it| (it.recognizes)(text)) {
            return *calculus;
        }
        let header = skip_comments(text).strip_prefix("system").map_or("", skip_comments);
        let name = header.split(|it: char| it == ';' || it.is_whitespace()).next().unwrap_or("");
        let fits = |calculus: &&Registration| match name {
            "" => text.trim_start().starts_with(calculus.comment),
            _ => (calculus.has_system)(name),
        };
        *self.0.iter().find(fits).unwrap_or(&self.0[0])
    }
}

/// The text after any white space, and any comments of any calculus.
fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
        let block = [("{-", "-}"), ("%{", "}%")].into_iter().find(|it| text.starts_with(it.0));
        text = match block {
            Some((open, close)) => after_block(text, open.as_bytes(), close.as_bytes()),
            None if text.starts_with("--") || text.starts_with('%') => {
                text.split_once('\n').map_or("", |(_, rest)| rest)
            }
            None => return text,
        };
    }
}

/// Block comments nest.
fn after_block<'a>(text: &'a str, open: &[u8], close: &[u8]) -> &'a str {
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        (depth, at) = match text.as_bytes().get(at..at + 2) {
            Some(pair) if pair == open => (depth + 1, at + 2),
            Some(pair) if pair == close => (depth - 1, at + 2),
            Some(_) => (depth, at + 1),
            None => return "",
        };
    }
    &text[at..]
}
