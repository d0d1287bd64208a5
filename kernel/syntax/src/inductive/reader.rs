//! The parser of declarations.

use super::lexer::Token;
use super::name::respell;
use super::parser::{Parsed, Parser, bind};
use super::{
    Binder, Body, Case, Count, Definition, Family, Flag, Forgery, Header, Hint, Item, Lie, List,
    Mutual, Primitive, Safety,
};
use crate::source::within_limit;
use crate::{Name, Span, SyntaxError};

/// A file in the readable notation.
#[derive(Clone, Debug, Default)]
pub struct File {
    /// Its declarations.
    pub case: Case,
    /// The place of each.
    pub spans: Vec<Span>,
    /// The position of the declaration after `reject`. The file claims that those from there on are not all valid.
    pub rejected: Option<usize>,
}

/// Reads a file in the readable notation.
pub fn parse(source: &str) -> Result<File, SyntaxError> {
    let mut parser = Parser::new(within_limit(source)?);
    if parser.cursor.eat_word("system") {
        if !parser.cursor.eat_word("lean") {
            return Err(parser.cursor.unexpected("`lean`"));
        }
        parser.expect(";")?;
    }
    let mut file = File::default();
    while parser.cursor.token != Token::End {
        if file.rejected.is_none() && parser.eat("reject") {
            file.rejected = Some(file.spans.len());
        }
        let start = parser.cursor.span;
        file.case.items.push(if parser.sees("inductive") || parser.sees("mutual") {
            Item::Inductive(parser.mutual()?)
        } else {
            Item::Definition(parser.definition()?)
        });
        file.spans.push(start.to(parser.cursor.previous));
    }
    Ok(file)
}

impl Parser<'_> {
    fn level_parameters(&mut self) -> Parsed<Vec<Name>> {
        if self.eat(".{") { self.list("}", Self::name) } else { Ok(Vec::new()) }
    }

    fn definition(&mut self) -> Parsed<Definition> {
        let safety = match () {
            _ if self.eat("unsafe") => Safety::Unsafe,
            _ if self.eat("partial") => Safety::Partial,
            _ => Safety::Safe,
        };
        let kind = match () {
            _ if self.eat("def") => Body::Definition((), self.hint()?),
            _ if self.eat("abbrev") => Body::Definition((), Hint::Abbreviation),
            _ if safety == Safety::Partial => return Err(self.cursor.unexpected("`def`")),
            _ if self.eat("axiom") => Body::Axiom,
            _ if self.eat("opaque") => Body::Opaque(()),
            _ if safety == Safety::Unsafe => {
                return Err(self.cursor.unexpected("`def`, `axiom` or `opaque`"));
            }
            _ if self.eat("theorem") => Body::Theorem(()),
            _ if self.eat("quotient") => {
                let mut all = Primitive::ALL.into_iter();
                let primitive = all.find(|primitive| self.cursor.eat_word(primitive.word()));
                let expected = "`type`, `ctor`, `lift` or `ind`";
                Body::Quotient(primitive.ok_or_else(|| self.cursor.unexpected(expected))?)
            }
            _ => return Err(self.cursor.unexpected("a declaration")),
        };
        let name = self.name()?;
        let level_parameters = self.level_parameters()?;
        let telescope = self.telescope()?;
        self.expect(":")?;
        let ty = bind(Binder::Product, &telescope, self.term()?);
        let mut value = ty.clone();
        if kind.value().is_some() {
            self.expect(":=")?;
            value = bind(Binder::Lambda, &telescope, self.term()?);
        }
        self.leave(telescope.len());
        Ok(Definition {
            header: Header { name, level_parameters, ty },
            body: kind.map(|()| value),
            safety,
        })
    }

    fn hint(&mut self) -> Parsed<Hint> {
        if !self.eat("[") {
            return Ok(Hint::Regular(1));
        }
        let hint = if self.eat("opaque") { Hint::Opaque } else { Hint::Regular(self.count()?) };
        self.expect("]").map(|()| hint)
    }

    fn mutual(&mut self) -> Parsed<Mutual> {
        let is_mutual = self.eat("mutual");
        let mut mutual = self.family()?;
        while is_mutual && !self.eat("end") {
            let differs =
                self.cursor.error("these parameters differ in number from the first type's");
            let next = self.family()?;
            if next.level_parameters != mutual.level_parameters {
                let message = "these level parameters differ from the first type's".to_owned();
                return Err(SyntaxError { message, ..differs });
            }
            if next.parameters != mutual.parameters {
                return Err(differs);
            }
            mutual.families.extend(next.families);
        }
        while self.eat("forge") {
            mutual.forgeries.push(Forgery { constant: self.name()?, lie: self.lie()? });
        }
        Ok(mutual)
    }

    fn family(&mut self) -> Parsed<Mutual> {
        self.expect("inductive")?;
        let name = self.name()?;
        let level_parameters = self.level_parameters()?;
        let (parameters, telescope) = if self.eat("[") {
            let parameters = self.count()?;
            self.expect("]").map(|()| (parameters, Vec::new()))?
        } else {
            self.telescope().map(|telescope| (telescope.len() as u32, telescope))?
        };
        self.expect(":")?;
        let arity = bind(Binder::Product, &telescope, self.term()?);
        self.eat("where");
        let mut constructors = Vec::new();
        while self.eat("|") {
            let constructor = if self.eat("_root_") {
                self.expect(".").and_then(|()| self.name())?
            } else {
                let last = self.name()?;
                respell(&format!("{name}.{last}"))
                    .ok_or_else(|| self.cursor.unexpected("a name"))?
            };
            let fields = self.telescope()?;
            self.expect(":")?;
            let ty = bind(Binder::Product, &fields, self.term()?);
            self.leave(fields.len());
            constructors.push((constructor, bind(Binder::Product, &telescope, ty)));
        }
        self.leave(telescope.len());
        let families = vec![Family { name, arity, constructors }];
        Ok(Mutual { level_parameters, parameters, families, forgeries: Vec::new() })
    }

    fn lie(&mut self) -> Parsed<Lie> {
        let unknown = self.cursor.unexpected("a key of the export format");
        let key = self.take();
        if key == "missing" {
            return Ok(Lie::Missing);
        }
        let rule = if self.cursor.token == Token::Number { Some(self.count()?) } else { None };
        self.expect(":=")?;
        Ok(match (key, rule) {
            ("name", None) => Lie::Name(self.name()?),
            ("copy", None) => Lie::Copy(self.name()?),
            ("induct", None) => Lie::Inductive(self.name()?),
            ("type", None) => Lie::Type(self.term()?),
            ("rules", None) => {
                Lie::Rules(self.expect("[").and_then(|()| self.list("]", Self::count))?)
            }
            ("ctor", Some(rule)) => Lie::RuleConstructor(rule, self.name()?),
            ("nfields", Some(rule)) => Lie::RuleFields(rule, self.count()?),
            ("rhs", Some(rule)) => Lie::RuleValue(rule, self.term()?),
            (_, Some(_)) => return Err(unknown),
            _ => match (Count::with_key(key), Flag::with_key(key), List::with_key(key)) {
                (Some(count), ..) => Lie::Count(count, self.count()?),
                (_, Some(flag), _) if self.cursor.eat_word("true") => Lie::Flag(flag, true),
                (_, Some(flag), _) if self.cursor.eat_word("false") => Lie::Flag(flag, false),
                (_, Some(_), _) => return Err(self.cursor.unexpected("`true` or `false`")),
                (.., Some(list)) => {
                    Lie::List(list, self.expect("[").and_then(|()| self.list("]", Self::name))?)
                }
                _ => return Err(unknown),
            },
        })
    }
}
