//! `data` and `sub`, from text.

use super::{MAX_OVERLOADS, Places, Signature};
use crate::algebraic::error::ill_formed;
use crate::algebraic::lexer::Token;
use crate::algebraic::reader::{Known, Reader};
use crate::algebraic::{Datatype, Form, ReadError, Type, Variant};
use crate::{Span, SyntaxError};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) fn past_limit<T>(span: Span, what: &str) -> Result<T, ReadError> {
    let message = format!("there are more {what} than the limit of {MAX_OVERLOADS}");
    Err(SyntaxError { message, span }.into())
}

/// Notes the name and the arity that follow `data`.
pub(super) fn announce<'a>(
    reader: &mut Reader<'a>,
    names: &mut Vec<&'a str>,
) -> Result<(), ReadError> {
    let name = reader.cursor.expect_text(Token::Name, "the name of the datatype")?;
    let (span, mut arity) = (reader.cursor.previous, 0);
    while reader.cursor.text() != "extends" && reader.cursor.eat(Token::Name) {
        arity += 1;
    }
    if reader.datatypes.insert(name, Known::new(arity, Span::default())).is_some() {
        return ill_formed(span, format!("`{name}` is declared twice"));
    }
    names.push(name);
    if names.len() > MAX_OVERLOADS { past_limit(span, "datatypes") } else { Ok(()) }
}

/// Reads every `data` and `sub` of a file whose datatypes have these names.
pub(super) fn signature(
    reader: &mut Reader<'_>,
    names: &[&str],
    places: &mut Places,
) -> Result<Signature, ReadError> {
    let mut declared = Declarations { names, datatypes: Vec::new(), axioms: Vec::new(), places };
    reader.pass(&["data", "sub"], |reader| {
        if reader.cursor.eat_word("data") {
            declared.datatype(reader)?;
        } else if reader.cursor.eat_word("sub") {
            declared.axiom(reader)?;
        } else {
            return Ok(());
        }
        reader.end_item()
    })?;
    Ok(Signature::new(declared.datatypes, declared.axioms))
}

struct Declarations<'a> {
    names: &'a [&'a str],
    datatypes: Vec<Datatype>,
    axioms: Vec<(usize, usize)>,
    places: &'a mut Places,
}

impl Declarations<'_> {
    fn index(&self, reader: &mut Reader<'_>) -> Result<usize, ReadError> {
        let name = reader.cursor.expect_text(Token::Name, "the name of a datatype")?;
        match self.names.iter().position(|&it| it == name) {
            Some(index) => Ok(index),
            None => ill_formed(reader.cursor.previous, format!("unbound datatype `{name}`")),
        }
    }

    /// `name "≤" name`
    fn axiom(&mut self, reader: &mut Reader<'_>) -> Result<(), ReadError> {
        let lower = self.index(reader)?;
        reader.cursor.expect(Token::Below, "`<=`")?;
        self.axioms.push((lower, self.index(reader)?));
        Ok(())
    }

    /// `("extends" name,…)?`, in a datatype of this arity.
    fn parents(&self, reader: &mut Reader<'_>, arity: usize) -> Result<Vec<usize>, ReadError> {
        let (mut parents, mut more) = (Vec::new(), reader.cursor.eat_word("extends"));
        while more {
            let (parent, name) = (self.index(reader)?, self.names[self.datatypes.len()]);
            if self.datatypes.get(parent).is_none_or(|it| it.parameters.len() != arity) {
                let rule = "can extend only an earlier datatype with as many parameters";
                return ill_formed(reader.cursor.previous, format!("`{name}` {rule}"));
            }
            parents.push(parent);
            more = reader.cursor.eat(Token::Comma);
        }
        Ok(parents)
    }

    /// `name parameter* ("extends" name,…)? ("=" variant ("|" variant)*)?`
    fn datatype(&mut self, reader: &mut Reader<'_>) -> Result<(), ReadError> {
        let (whole, index) = (reader.cursor.span, self.index(reader)?);
        let (name, heading) = (self.names[index], reader.heading(self.names[index])?);
        let parents = self.parents(reader, heading.parameters.len())?;
        let (mut variants, mut spans, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        let mut more = parents.is_empty() || reader.cursor.token == Token::Equals;
        if more {
            reader.cursor.expect(Token::Equals, "`=` and at least one constructor")?;
        }
        while more {
            let constructor = reader.cursor.expect_text(Token::Name, "a constructor")?;
            let (start, variant) = (reader.cursor.previous, reader.variant(constructor, &heading)?);
            let (span, own) = (start.to(reader.cursor.previous), variant.fields.len());
            let known = reader.constructors.entry(constructor);
            let problem = match known.or_insert(Known::new(own, Span::default())).arity {
                usize::MAX => "is also a function".to_owned(),
                arity if arity != own => {
                    format!(
                        "has arity {arity} in another datatype (Definition 8.1.17, condition 1)"
                    )
                }
                _ if !seen.insert(constructor) => {
                    format!("is declared twice in `{name}` (Definition 8.1.17)")
                }
                _ => {
                    variants.push(variant);
                    spans.push(span);
                    more = reader.cursor.eat(Token::Bar);
                    continue;
                }
            };
            return ill_formed(span, format!("the constructor `{constructor}` {problem}"));
        }
        let mut datatype =
            Datatype { name: heading.name, parameters: heading.parameters, variants };
        let inherited = self.inherited(reader, (&datatype, whole), &parents, &seen)?;
        spans.splice(0..0, inherited.iter().map(|_| whole));
        datatype.variants.splice(0..0, inherited);
        datatype.variants.shrink_to_fit();
        self.axioms.extend(parents.into_iter().map(|parent| (parent, index)));
        self.datatypes.push(datatype);
        self.places.datatypes.push((whole, spans));
        Ok(())
    }

    /// The constructors of the parents that the datatype does not declare, with the same arguments.
    fn inherited(
        &self,
        reader: &mut Reader<'_>,
        (heir, span): (&Datatype, Span),
        parents: &[usize],
        declared: &FxHashSet<&str>,
    ) -> Result<Vec<Variant>, ReadError> {
        let (mut inherited, mut indices) = (Vec::<Variant>::new(), FxHashMap::default());
        for parent in parents.iter().map(|&parent| &self.datatypes[parent]) {
            let names = FxHashMap::from_iter(parent.parameters.iter().zip(&heir.parameters));
            let rename = |ty: &Type| {
                ty.rebuild(&mut |form, _| match form {
                    Form::Var(parameter) => Form::Var(names[&parameter].clone()).into(),
                    other => other.into(),
                })
            };
            for Variant { name, fields } in &parent.variants {
                reader.keep(2 + fields.iter().map(Type::size).sum::<usize>())?;
                if declared.contains(name.as_str()) {
                    continue;
                }
                let fields = Vec::from_iter(fields.iter().map(rename));
                match inherited.get(*indices.entry(name).or_insert(inherited.len())) {
                    None => inherited.push(Variant { name: name.clone(), fields }),
                    Some(other) if other.fields == fields => {}
                    Some(_) => {
                        let problem = "is inherited with different arguments: declare it in";
                        let message = format!("the constructor `{name}` {problem} `{}`", heir.name);
                        return ill_formed(span, message);
                    }
                }
            }
        }
        Ok(inherited)
    }
}
