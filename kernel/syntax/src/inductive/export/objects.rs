//! The lines of an export as JSON, and those among them that are declarations.

use super::read::{Outcome, Reader};
use super::{NameId, TermId};
use crate::inductive::{
    Block, Body, Constructor, Declaration, Definition, Header, Hint, InductiveType, Primitive,
    RecursionRule, Recursor, Safety,
};
use serde_json::Value;

/// A JSON object whose keys are required.
#[derive(Clone, Copy)]
pub(super) struct Object<'a>(pub &'a Value);

pub(super) fn natural(value: &Value, key: &str) -> Outcome<u64> {
    value.as_u64().ok_or_else(|| format!("`{key}` must be a natural number below 2⁶⁴"))
}

impl<'a> Object<'a> {
    fn get(self, key: &str) -> Outcome<&'a Value> {
        self.0.get(key).ok_or_else(|| format!("the key `{key}` is missing"))
    }

    pub fn natural(self, key: &str) -> Outcome<u64> {
        natural(self.get(key)?, key)
    }

    /// A number of things. One that is too large for the tables is wrong all the same, so it saturates.
    pub fn count(self, key: &str) -> Outcome<u32> {
        Ok(self.natural(key)?.try_into().unwrap_or(u32::MAX))
    }

    pub fn text(self, key: &str) -> Outcome<&'a str> {
        self.get(key)?.as_str().ok_or_else(|| format!("`{key}` must be a string"))
    }

    fn flag(self, key: &str) -> Outcome<bool> {
        self.get(key)?.as_bool().ok_or_else(|| format!("`{key}` must be true or false"))
    }

    pub fn each<T>(self, key: &str, read: impl Fn(&'a Value) -> Outcome<T>) -> Outcome<Vec<T>> {
        let items = self.get(key)?.as_array().ok_or_else(|| format!("`{key}` must be a list"))?;
        items.iter().map(read).collect()
    }
}

impl Reader {
    /// Reads any line but the first.
    pub(super) fn object(&mut self, line: &Value) -> Outcome<()> {
        let fields = line.as_object().ok_or("a line must be a JSON object")?;
        let is_number = |key: &str| matches!(key, "in" | "il" | "ie");
        let number = fields.iter().find(|(key, _)| is_number(key));
        let content = fields.iter().find(|(key, _)| !is_number(key));
        match (number, content, fields.len()) {
            (Some((table, number)), Some((key, value)), 2) => {
                match (table.as_str(), natural(number, table)?) {
                    ("in", number) => self.name_entry(number, key, value),
                    ("il", number) => self.level_entry(number, key, value),
                    (_, number) => self.term_entry(number, key, value),
                }
            }
            // Format 3.0.0 has a list of definitions or theorems on each line.
            (None, Some((key, Value::Array(values))), 1) => {
                values.iter().try_for_each(|value| self.declaration(key, Object(value)))
            }
            (None, Some((key, value)), 1) => self.declaration(key, Object(value)),
            _ => Err("a line must have one declaration, or one entry and its number".to_owned()),
        }
    }

    fn names_at(&self, object: Object, key: &str) -> Outcome<Vec<NameId>> {
        object.each(key, |name| self.name(natural(name, key)?))
    }

    fn header(&self, object: Object) -> Outcome<Header<NameId, TermId>> {
        Ok(Header {
            name: self.name(object.natural("name")?)?,
            level_parameters: self.names_at(object, "levelParams")?,
            ty: self.term(object.natural("type")?)?,
        })
    }

    fn declaration(&mut self, key: &str, object: Object) -> Outcome<()> {
        let declaration = match key {
            "inductive" => Declaration::Block(self.block(object)?),
            _ => Declaration::Definition(self.definition(key, object)?),
        };
        self.export.declarations.push(declaration);
        Ok(())
    }

    fn definition(&self, key: &str, object: Object) -> Outcome<Definition<NameId, TermId>> {
        let value = || self.term(object.natural("value")?);
        let marked = || {
            object
                .flag("isUnsafe")
                .map(|is_unsafe| if is_unsafe { Safety::Unsafe } else { Safety::Safe })
        };
        let (body, safety) = match key {
            "axiom" => (Body::Axiom, marked()?),
            "opaque" => (Body::Opaque(value()?), marked()?),
            "thm" => (Body::Theorem(value()?), Safety::Safe),
            "quot" => {
                let kind = object.text("kind")?;
                let primitive =
                    Primitive::ALL.into_iter().find(|primitive| primitive.word() == kind);
                (
                    Body::Quotient(primitive.ok_or("`kind` must be type, ctor, lift or ind")?),
                    Safety::Safe,
                )
            }
            "def" => {
                let hints = object.get("hints")?;
                let hint = match hints.as_str() {
                    Some("opaque") => Hint::Opaque,
                    Some("abbrev") => Hint::Abbreviation,
                    _ => Hint::Regular(Object(hints).count("regular")?),
                };
                let safety = match object.text("safety")? {
                    "safe" => Safety::Safe,
                    "partial" => Safety::Partial,
                    "unsafe" => Safety::Unsafe,
                    _ => return Err("`safety` must be safe, partial or unsafe".to_owned()),
                };
                (Body::Definition(value()?, hint), safety)
            }
            _ => return Err(format!("{key:.40?} is no kind of declaration")),
        };
        Ok(Definition { header: self.header(object)?, body, safety })
    }

    fn block(&self, object: Object) -> Outcome<Block<NameId, TermId>> {
        let [types, constructors, recursors] = match object.0.get("inductiveVals") {
            Some(_) => ["inductiveVals", "constructorVals", "recursorVals"],
            None => ["types", "ctors", "recs"],
        };
        Ok(Block {
            types: object.each(types, |ty| self.inductive_type(Object(ty)))?,
            constructors: object
                .each(constructors, |constructor| self.constructor(Object(constructor)))?,
            recursors: object.each(recursors, |recursor| self.recursor(Object(recursor)))?,
        })
    }

    fn inductive_type(&self, object: Object) -> Outcome<InductiveType<NameId, TermId>> {
        Ok(InductiveType {
            header: self.header(object)?,
            parameters: object.count("numParams")?,
            indices: object.count("numIndices")?,
            nested: object.count("numNested")?,
            all: self.names_at(object, "all")?,
            constructors: self.names_at(object, "ctors")?,
            is_recursive: object.flag("isRec")?,
            is_reflexive: object.flag("isReflexive")?,
            is_unsafe: object.flag("isUnsafe")?,
        })
    }

    fn constructor(&self, object: Object) -> Outcome<Constructor<NameId, TermId>> {
        Ok(Constructor {
            header: self.header(object)?,
            inductive: self.name(object.natural("induct")?)?,
            index: object.count("cidx")?,
            parameters: object.count("numParams")?,
            fields: object.count("numFields")?,
            is_unsafe: object.flag("isUnsafe")?,
        })
    }

    fn recursor(&self, object: Object) -> Outcome<Recursor<NameId, TermId>> {
        let rule = |rule: Object| {
            Ok(RecursionRule {
                constructor: self.name(rule.natural("ctor")?)?,
                fields: rule.count("nfields")?,
                value: self.term(rule.natural("rhs")?)?,
            })
        };
        Ok(Recursor {
            header: self.header(object)?,
            all: self.names_at(object, "all")?,
            parameters: object.count("numParams")?,
            motives: object.count("numMotives")?,
            minors: object.count("numMinors")?,
            indices: object.count("numIndices")?,
            k: object.flag("k")?,
            is_unsafe: object.flag("isUnsafe")?,
            rules: object.each("rules", |value| rule(Object(value)))?,
        })
    }
}
