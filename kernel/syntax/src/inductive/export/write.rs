//! The writer of format 3.1.0. Like Lean's exporter, it puts keys in alphabetical order and leaves no spaces.

use super::{Export, LevelNode, NameId, Node, TermId};
use crate::inductive::name::Component;
use crate::inductive::{Binder, Block, Body, Declaration, Definition, Hint, Safety};
use serde_json::Value;
use std::fmt::{self, Display, Formatter};

const HEADER: &str = concat!(
    r#"{"meta":{"exporter":{"name":"lemmafuzz","version":""#,
    env!("CARGO_PKG_VERSION"),
    r#""},"format":{"version":"3.1.0"},"lean":{"githash":"","version":"4.27.0"}}}"#
);

fn array<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(","))
}

fn names(names: &[NameId]) -> String {
    array(names.iter().map(|name| name.0))
}

fn definition(out: &mut Formatter<'_>, definition: &Definition<NameId, TermId>) -> fmt::Result {
    let Definition { header, body, safety } = definition;
    let (name, ty, is_unsafe) = (header.name.0, header.ty.0, *safety != Safety::Safe);
    let named = format!(r#""levelParams":{},"name":{name}"#, names(&header.level_parameters));
    match *body {
        Body::Axiom => {
            writeln!(out, r#"{{"axiom":{{"isUnsafe":{is_unsafe},{named},"type":{ty}}}}}"#)
        }
        Body::Definition(TermId(value), hint) => {
            let hint = match hint {
                Hint::Opaque => r#""opaque""#.to_owned(),
                Hint::Abbreviation => r#""abbrev""#.to_owned(),
                Hint::Regular(height) => format!(r#"{{"regular":{height}}}"#),
            };
            let safety = match safety {
                Safety::Safe => "safe",
                Safety::Partial => "partial",
                Safety::Unsafe => "unsafe",
            };
            writeln!(
                out,
                r#"{{"def":{{"all":[{name}],"hints":{hint},{named},"safety":"{safety}","type":{ty},"value":{value}}}}}"#
            )
        }
        Body::Theorem(TermId(value)) => {
            writeln!(out, r#"{{"thm":{{"all":[{name}],{named},"type":{ty},"value":{value}}}}}"#)
        }
        Body::Opaque(TermId(value)) => writeln!(
            out,
            r#"{{"opaque":{{"all":[{name}],"isUnsafe":{is_unsafe},{named},"type":{ty},"value":{value}}}}}"#
        ),
        Body::Quotient(primitive) => {
            writeln!(out, r#"{{"quot":{{"kind":"{}",{named},"type":{ty}}}}}"#, primitive.word())
        }
    }
}

fn block(out: &mut Formatter<'_>, block: &Block<NameId, TermId>) -> fmt::Result {
    let constructors = block.constructors.iter().map(|constructor| {
        format!(
            r#"{{"cidx":{},"induct":{},"isUnsafe":{},"levelParams":{},"name":{},"numFields":{},"numParams":{},"type":{}}}"#,
            constructor.index,
            constructor.inductive.0,
            constructor.is_unsafe,
            names(&constructor.header.level_parameters),
            constructor.header.name.0,
            constructor.fields,
            constructor.parameters,
            constructor.header.ty.0,
        )
    });
    let recursors = block.recursors.iter().map(|recursor| {
        let rules = recursor.rules.iter().map(|rule| {
            format!(r#"{{"ctor":{},"nfields":{},"rhs":{}}}"#, rule.constructor.0, rule.fields, rule.value.0)
        });
        format!(
            r#"{{"all":{},"isUnsafe":{},"k":{},"levelParams":{},"name":{},"numIndices":{},"numMinors":{},"numMotives":{},"numParams":{},"rules":{},"type":{}}}"#,
            names(&recursor.all),
            recursor.is_unsafe,
            recursor.k,
            names(&recursor.header.level_parameters),
            recursor.header.name.0,
            recursor.indices,
            recursor.minors,
            recursor.motives,
            recursor.parameters,
            array(rules),
            recursor.header.ty.0,
        )
    });
    let types = block.types.iter().map(|ty| {
        format!(
            r#"{{"all":{},"ctors":{},"isRec":{},"isReflexive":{},"isUnsafe":{},"levelParams":{},"name":{},"numIndices":{},"numNested":{},"numParams":{},"type":{}}}"#,
            names(&ty.all),
            names(&ty.constructors),
            ty.is_recursive,
            ty.is_reflexive,
            ty.is_unsafe,
            names(&ty.header.level_parameters),
            ty.header.name.0,
            ty.indices,
            ty.nested,
            ty.parameters,
            ty.header.ty.0,
        )
    });
    let (constructors, recursors, types) = (array(constructors), array(recursors), array(types));
    writeln!(
        out,
        r#"{{"inductive":{{"ctors":{constructors},"recs":{recursors},"types":{types}}}}}"#
    )
}

impl Export {
    fn write_term(&self, out: &mut Formatter<'_>, id: usize) -> fmt::Result {
        match self.terms[id] {
            Node::Variable(index) => writeln!(out, r#"{{"bvar":{index},"ie":{id}}}"#),
            Node::Sort(level) => writeln!(out, r#"{{"ie":{id},"sort":{}}}"#, level.0),
            Node::Constant(NameId(name), slice) => {
                let levels = array(self.level_list(slice).iter().map(|level| level.0));
                writeln!(out, r#"{{"const":{{"name":{name},"us":{levels}}},"ie":{id}}}"#)
            }
            Node::Application(TermId(function), TermId(argument)) => {
                writeln!(out, r#"{{"app":{{"arg":{argument},"fn":{function}}},"ie":{id}}}"#)
            }
            Node::Binding(binder, NameId(name), TermId(domain), TermId(body)) => {
                let parts = format!(
                    r#"{{"binderInfo":"default","body":{body},"name":{name},"type":{domain}}}"#
                );
                match binder {
                    Binder::Lambda => writeln!(out, r#"{{"ie":{id},"lam":{parts}}}"#),
                    Binder::Product => writeln!(out, r#"{{"forallE":{parts},"ie":{id}}}"#),
                }
            }
            Node::Let(NameId(name), TermId(ty), TermId(value), TermId(body)) => writeln!(
                out,
                r#"{{"ie":{id},"letE":{{"body":{body},"name":{name},"nondep":false,"type":{ty},"value":{value}}}}}"#
            ),
            Node::Projection(NameId(structure), field, TermId(subject)) => writeln!(
                out,
                r#"{{"ie":{id},"proj":{{"idx":{field},"struct":{subject},"typeName":{structure}}}}}"#
            ),
            Node::Number(number) => {
                writeln!(out, r#"{{"ie":{id},"natVal":"{}"}}"#, self.number(number))
            }
            Node::Text(text) => {
                writeln!(out, r#"{{"ie":{id},"strVal":{}}}"#, Value::from(self.text(text)))
            }
        }
    }
}

impl Display for Export {
    /// The whole file.
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{HEADER}")?;
        for (id, (NameId(prefix), last)) in self.names.iter().enumerate().skip(1) {
            match last {
                Component::Text(text) => {
                    writeln!(
                        out,
                        r#"{{"in":{id},"str":{{"pre":{prefix},"str":{}}}}}"#,
                        Value::from(&**text)
                    )
                }
                Component::Number(number) => {
                    writeln!(out, r#"{{"in":{id},"num":{{"i":{number},"pre":{prefix}}}}}"#)
                }
            }?;
        }
        for (id, level) in self.levels.iter().enumerate() {
            match *level {
                LevelNode::Zero => Ok(()),
                LevelNode::Successor(below) => writeln!(out, r#"{{"il":{id},"succ":{}}}"#, below.0),
                LevelNode::Max(left, right) => {
                    writeln!(out, r#"{{"il":{id},"max":[{},{}]}}"#, left.0, right.0)
                }
                LevelNode::IMax(left, right) => {
                    writeln!(out, r#"{{"il":{id},"imax":[{},{}]}}"#, left.0, right.0)
                }
                LevelNode::Parameter(name) => writeln!(out, r#"{{"il":{id},"param":{}}}"#, name.0),
            }?;
        }
        let mut written = 0;
        for declaration in &self.declarations {
            let needed = declaration
                .terms()
                .iter()
                .map(|term| term.0 as usize + 1)
                .fold(written, usize::max);
            (written..needed).try_for_each(|id| self.write_term(out, id))?;
            written = needed;
            match declaration {
                Declaration::Definition(declared) => definition(out, declared),
                Declaration::Block(declared) => block(out, declared),
            }?;
        }
        Ok(())
    }
}
