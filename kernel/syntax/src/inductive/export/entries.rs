//! The lines of an export that define names, levels and terms.

use super::objects::{Object, natural};
use super::read::{Outcome, Reader};
use super::{LevelId, LevelNode, Node};
use crate::inductive::name::{Component, MAX_COMPONENTS};
use crate::inductive::parser::MAX_DIGITS;
use crate::inductive::{Binder, MAX_LEVEL_SIZE};
use serde_json::Value;

/// Fewer digits than could overflow 64 bits.
const SAFE_DIGITS: usize = 18;

/// The rest of a line that is spelled exactly as Lean's exporter spells it.
struct Usual<'a>(&'a [u8]);

impl Usual<'_> {
    #[inline(always)]
    fn skip(&mut self, text: &str) -> Option<()> {
        self.0 = self.0.strip_prefix(text.as_bytes())?;
        Some(())
    }

    /// The number after this text.
    #[inline(always)]
    fn after(&mut self, text: &str) -> Option<u64> {
        self.skip(text)?;
        let (mut number, mut digits) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = self.0.get(digits).filter(|_| digits < SAFE_DIGITS) {
            number = number * 10 + u64::from(digit - b'0');
            digits += 1;
        }
        self.0 = &self.0[digits..];
        (digits > 0).then_some(number)
    }

    #[inline(always)]
    fn end(&mut self, text: &str) -> Option<()> {
        self.skip(text).filter(|()| matches!(self.0, [] | [b'\n']))
    }

    /// The name, domain and body of a binder.
    fn binder(&mut self) -> Option<[u64; 3]> {
        self.skip(r#"{"binderInfo":""#)?;
        ["default", "implicit", "instImplicit", "strictImplicit"]
            .iter()
            .find_map(|info| self.skip(info))?;
        let body = self.after(r#"","body":"#)?;
        Some([self.after(r#","name":"#)?, self.after(r#","type":"#)?, body])
    }
}

impl Reader {
    /// A short cut for the kinds of line that make up nearly all of an export. It is `None` for any other line.
    #[inline]
    pub(super) fn usual_entry(&mut self, line: &[u8]) -> Option<Outcome<()>> {
        let mut line = Usual(line);
        let (number, node) = if let Some(argument) = line.after(r#"{"app":{"arg":"#) {
            let function = line.after(r#","fn":"#)?;
            let number = line.after(r#"},"ie":"#)?;
            line.end("}")?;
            (number, Node::Application(self.term(function).ok()?, self.term(argument).ok()?))
        } else if line.skip(r#"{"forallE":"#).is_some() {
            let parts = line.binder()?;
            let number = line.after(r#"},"ie":"#)?;
            line.end("}")?;
            (number, self.binding(Binder::Product, parts).ok()?)
        } else if let Some(number) = line.after(r#"{"ie":"#) {
            line.skip(r#","lam":"#)?;
            let parts = line.binder()?;
            line.end("}}")?;
            (number, self.binding(Binder::Lambda, parts).ok()?)
        } else {
            return None;
        };
        Some(self.add_term(number, node))
    }

    fn binding(&self, binder: Binder, [name, domain, body]: [u64; 3]) -> Outcome<Node> {
        Ok(Node::Binding(binder, self.name(name)?, self.term(domain)?, self.term(body)?))
    }

    #[inline]
    fn add_term(&mut self, number: u64, node: Node) -> Outcome<()> {
        self.export.terms.push(node);
        self.terms.define(number, self.export.terms.len() as u32 - 1)
    }

    pub(super) fn name_entry(&mut self, number: u64, key: &str, value: &Value) -> Outcome<()> {
        let object = Object(value);
        let last = match key {
            "str" => Component::Text(object.text("str")?.into()),
            "num" => Component::Number(object.natural("i")?),
            _ => return Err(format!("{key:.40?} is no kind of name")),
        };
        let prefix = self.name(object.natural("pre")?)?;
        let length = self.name_lengths[prefix.0 as usize] + 1;
        if usize::from(length) > MAX_COMPONENTS {
            return Err(format!("a name may have at most {MAX_COMPONENTS} parts"));
        }
        let name = self.export.add_name(prefix, last);
        self.name_lengths.resize(self.export.names.len(), length);
        self.names.define(number, name.0)
    }

    pub(super) fn level_entry(&mut self, number: u64, key: &str, value: &Value) -> Outcome<()> {
        let level = |value| self.level(natural(value, key)?);
        let size = |level: LevelId| self.level_sizes[level.0 as usize];
        let (node, below) = match (key, value.as_array().map(Vec::as_slice)) {
            ("succ", _) => level(value).map(|below| (LevelNode::Successor(below), size(below)))?,
            ("param", _) => (LevelNode::Parameter(self.name(natural(value, key)?)?), 0),
            ("max" | "imax", Some([left, right])) => {
                let (left, right) = (level(left)?, level(right)?);
                let join = if key == "max" { LevelNode::Max } else { LevelNode::IMax };
                (join(left, right), size(left) + size(right))
            }
            ("max" | "imax", _) => return Err(format!("`{key}` must be a list of two levels")),
            _ => return Err(format!("{key:.40?} is no kind of level")),
        };
        if usize::from(below) >= MAX_LEVEL_SIZE {
            return Err(format!("a level may have at most {MAX_LEVEL_SIZE} nodes"));
        }
        self.level_sizes.push(below + 1);
        self.export.levels.push(node);
        self.levels.define(number, self.export.levels.len() as u32 - 1)
    }

    pub(super) fn term_entry(&mut self, number: u64, key: &str, value: &Value) -> Outcome<()> {
        let object = Object(value);
        let term = |key| self.term(object.natural(key)?);
        let name = |key| self.name(object.natural(key)?);
        let node = match key {
            // An index too large for the table is loose all the same.
            "bvar" => Node::Variable(natural(value, key)?.try_into().unwrap_or(u32::MAX)),
            "sort" => Node::Sort(self.level(natural(value, key)?)?),
            "const" => {
                let name = name("name")?;
                let levels = object.each("us", |level| self.level(natural(level, "us")?))?;
                Node::Constant(name, self.export.add_level_list(levels))
            }
            "app" => Node::Application(term("fn")?, term("arg")?),
            "lam" => Node::Binding(Binder::Lambda, name("name")?, term("type")?, term("body")?),
            "forallE" => {
                Node::Binding(Binder::Product, name("name")?, term("type")?, term("body")?)
            }
            "letE" => Node::Let(name("name")?, term("type")?, term("value")?, term("body")?),
            "proj" => Node::Projection(name("typeName")?, object.count("idx")?, term("struct")?),
            "natVal" => {
                let digits =
                    value.as_str().filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()));
                if digits.is_some_and(|digits| digits.len() > MAX_DIGITS) {
                    return Err(format!("a number may have at most {MAX_DIGITS} digits"));
                }
                let literal = digits.and_then(|digits| digits.parse().ok());
                self.export.numbers.push(literal.ok_or("`natVal` must be a string of digits")?);
                Node::Number(self.export.numbers.len() as u32 - 1)
            }
            "strVal" => {
                self.export.texts.push(value.as_str().ok_or("`strVal` must be a string")?.into());
                Node::Text(self.export.texts.len() as u32 - 1)
            }
            "mdata" => return term("expr").and_then(|inner| self.terms.define(number, inner.0)),
            _ => return Err(format!("{key:.40?} is no kind of expression")),
        };
        self.add_term(number, node)
    }
}
