//! Twelf's directives: fixities are recorded, and those that do not bear on typing are skipped.

use super::lexer::Token;
use super::operators::{Fixity, PRECEDENCES};
use super::parser::{Parsed, Parser};
use super::{Class, Tag};
use crate::SyntaxError;

/// They ask for proof search, or state something about the signature as a logic program.
const SKIPPED: &str = "%assert %block %compile %covers %deterministic %establish %fquery %freeze \
    %keepTable %mode %name %prove %query %querytabled %reduces %subord %tabled %terminates %thaw \
    %theorem %total %trustme %unique %worlds";

impl Parser<'_> {
    /// Reads a directive with its full stop, if one comes next that does not start a declaration.
    pub(super) fn directive(&mut self) -> Parsed<bool> {
        let word = self.cursor.text;
        let outside =
            |what| format!("`{word}` is outside our fragment of Twelf, which has no {what}");
        match word {
            _ if self.cursor.token != Token::Directive => return Ok(false),
            "%abbrev" | "%clause" => return Ok(false),
            "%prefix" | "%postfix" | "%infix" => self.fixity()?,
            "%use" => return Err(self.cursor.error(outside("constraint domains"))),
            "%sig" | "%struct" | "%view" | "%include" | "%open" | "%where" | "%read" => {
                return Err(self.cursor.error(outside("modules")));
            }
            "%define" | "%solve" => self.skip()?,
            _ if SKIPPED.split(' ').any(|known| known == word) => self.skip()?,
            _ => {
                let message =
                    "this is no directive of Twelf; a comment needs a space after its `%`";
                return Err(self.cursor.error(message));
            }
        }
        self.cursor.expect(&["."]).map(|()| true)
    }

    /// Moves to the full stop, and notes the names that proof search would define on the way.
    fn skip(&mut self) -> Parsed<()> {
        let span = self.cursor.span;
        while self.cursor.text != "." {
            if self.cursor.token == Token::End {
                let message = "this directive has no full stop".to_owned();
                return Err(SyntaxError { message, span });
            } else if matches!(self.cursor.advance()?, "%define" | "%solve")
                && self.cursor.at_name()
            {
                self.declare(self.cursor.text, Tag::Omitted);
            }
        }
        Ok(())
    }

    fn fixity(&mut self) -> Parsed<()> {
        let fixity = match self.cursor.advance()? {
            "%prefix" => Fixity::Prefix,
            "%postfix" => Fixity::Postfix,
            _ if self.cursor.eat(&["left"])? => Fixity::Left,
            _ if self.cursor.eat(&["right"])? => Fixity::Right,
            _ if self.cursor.eat(&["none"])? => Fixity::Neither,
            _ => return Err(self.cursor.unexpected("`left`, `right` or `none`")),
        };
        let precedence = self.cursor.text.parse().ok().filter(|it| PRECEDENCES.contains(it));
        let precedence =
            precedence.ok_or_else(|| self.cursor.unexpected("a precedence from 0 to 9999"))?;
        self.cursor.advance()?;
        let Some(Tag::Free(Class::Constant, place)) = self.meaning() else {
            return Err(self.cursor.unexpected("a declared constant"));
        };
        self.notation.fixities.insert(place, (fixity, precedence));
        self.cursor.advance().map(drop)
    }
}
