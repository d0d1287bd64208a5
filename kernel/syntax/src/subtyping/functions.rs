//! `fun`, from text.

use super::datatypes::past_limit;
use super::shorthand::{Constraint, expand};
use super::{Environment, Function, MAX_OVERLOADS, Places, Signature, System, number_variables};
use crate::algebraic::error::ill_formed;
use crate::algebraic::lexer::Token;
use crate::algebraic::reader::{Known, Reader};
use crate::algebraic::{Equation, Form, Located, ReadError, Term};
use crate::{Name, Span};
use rustc_hash::FxHashSet;

/// Notes the name that follows `fun`.
pub(super) fn announce(reader: &mut Reader<'_>, system: System) -> Result<(), ReadError> {
    if !system.has_functions() {
        let message = format!("`{}` has no `fun`: use `cs-fun` or `cs-def`", system.name());
        return ill_formed(reader.cursor.previous, message);
    }
    let name = reader.cursor.expect_text(Token::Name, "the name of the function")?;
    reader.constructors.insert(name, Known::new(usize::MAX, Span::default()));
    Ok(reader.keep(2)?)
}

/// Reads every `fun` of a file.
pub(super) fn environment(
    reader: &mut Reader<'_>,
    system: System,
    signature: &Signature,
    places: &mut Places,
) -> Result<Environment, ReadError> {
    let mut environment = Environment::default();
    reader.pass(&["fun"], |reader| {
        if !reader.cursor.eat_word("fun") {
            return Ok(());
        }
        let (span, name) = (reader.cursor.span, Name::from(reader.cursor.take()));
        let is_new = environment.index(&name).is_none();
        if is_new && reader.cursor.token != Token::Colon {
            return Err(reader.cursor.unexpected("`:` and the types of the function").into());
        } else if !is_new && system == System::Def {
            return ill_formed(span, format!("`{name}` is declared twice (Definition 9.7.4)"));
        }
        let (function, mut bodies) = function(reader, name, system, signature)?;
        let index = environment.declare(function);
        match places.functions.get_mut(index) {
            Some((last, known)) => {
                *last = span;
                known.append(&mut bodies);
            }
            None => places.functions.push((span, bodies)),
        }
        if environment.functions()[index].types.len() > MAX_OVERLOADS {
            return past_limit(span, "types of this function");
        }
        reader.end_item()
    })?;
    Ok(environment)
}

/// `(":" type,…)? ("=" equation ("|" equation)*)?`, or in `cs-def`, `":" type,… "=" term`
fn function(
    reader: &mut Reader<'_>,
    name: Name,
    system: System,
    signature: &Signature,
) -> Result<(Function, Vec<Located>), ReadError> {
    let (mut types, mut equations) = (Vec::with_capacity(1), Vec::new());
    while reader.cursor.eat(if types.is_empty() { Token::Colon } else { Token::Comma }) {
        types.push(reader.ty()?);
    }
    if system == System::Def {
        reader.cursor.expect(Token::Equals, "`=`")?;
        let definition = reader.located()?;
        return Ok((Function::defined(name, types, definition.term.clone()), vec![definition]));
    }
    while reader.cursor.eat(if equations.is_empty() { Token::Equals } else { Token::Bar }) {
        equation(reader, signature, &mut equations)?;
    }
    let (mut equations, mut bodies): (Vec<_>, Vec<_>) = equations.into_iter().unzip();
    equations.shrink_to_fit();
    bodies.shrink_to_fit();
    Ok((Function { name, types, equations }, bodies))
}

/// `pattern "⇒" term`, as the equations that it stands for.
fn equation(
    reader: &mut Reader<'_>,
    signature: &Signature,
    equations: &mut Vec<(Equation, Located)>,
) -> Result<(), ReadError> {
    let start = reader.cursor.span;
    let mut pattern = Pattern { signature, names: Vec::new(), constraints: Vec::new() };
    let term = number_variables(&pattern.read(reader, true)?).0;
    let (span, Pattern { names, constraints, .. }) = (start.to(reader.cursor.previous), pattern);
    let mut seen = FxHashSet::default();
    if let Some(name) = names.iter().find(|&&name| name != "_" && !seen.insert(name)) {
        return ill_formed(span, format!("`{name}` occurs twice in the pattern"));
    }
    reader.cursor.expect(Token::Yields, "`⇒`")?;
    names.iter().for_each(|name| reader.bind(name));
    let body = Located { span, ..reader.located()? };
    reader.unbind(names.len());
    let names = names.iter().map(|&name| Name::from(name)).collect();
    let equation = Equation { names, pattern: term, body: body.term.clone() };
    if constraints.is_empty() {
        equations.push((equation, body));
        return Ok(reader.keep(2)?);
    }
    Ok(expand(reader, (&equation, &body), &constraints, equations)?)
}

/// The variables of a pattern, from left to right.
struct Pattern<'a, 'b> {
    signature: &'b Signature,
    names: Vec<&'a str>,
    constraints: Vec<Constraint<'b>>,
}

impl<'a> Pattern<'a, '_> {
    /// `variable | constructor pattern* | "(" pattern ")" | "(" variable ":" type ")"`, where only an `applied` one has
    /// arguments.
    fn read(&mut self, reader: &mut Reader<'a>, applied: bool) -> Result<Term, ReadError> {
        reader.nested(|reader| {
            if reader.cursor.eat(Token::Open) {
                let inner = self.read(reader, true)?;
                if reader.cursor.eat(Token::Colon) {
                    self.constrain(reader, &inner)?;
                }
                reader.cursor.expect(Token::Close, "`)`")?;
                return Ok(inner);
            }
            let start = reader.cursor.span;
            let name = reader.cursor.expect_text(Token::Name, "a pattern")?;
            let Some(constructor) = reader.constructor(name).filter(|it| !it.is_function()) else {
                if applied && reader.has_operand() {
                    let rule = "a function takes one pattern, so for more use a pair or a `λ`";
                    return ill_formed(start, format!("`{name}` is no constructor; {rule}"));
                }
                self.names.push(name);
                return Ok(reader.keep(1).map(|()| Term::var(0))?);
            };
            let (head, arity, mut arguments) = (reader.named(name)?, constructor.arity, Vec::new());
            while applied && reader.has_operand() {
                reader.keep(1)?;
                arguments.push(self.read(reader, false)?);
            }
            if arguments.len() != arity {
                let message =
                    format!("`{name}` has arity {arity}, and is given {}", arguments.len());
                return ill_formed(start.to(reader.cursor.previous), message);
            }
            Ok(head.apply(arguments))
        })
    }

    /// The type after a pattern, which has to be the last variable.
    fn constrain(&mut self, reader: &mut Reader<'a>, pattern: &Term) -> Result<(), ReadError> {
        let (start, ty) = (reader.cursor.previous, reader.ty()?);
        let is_free = self.constraints.last().is_none_or(|it| it.variable + 1 < self.names.len());
        if let Form::Data(name, ..) = ty.form()
            && let Some(index) = self.signature.index(name)
            && *pattern == Term::var(0)
            && is_free
        {
            let variants = &self.signature.datatypes()[index].variants;
            self.constraints.push(Constraint { variable: self.names.len() - 1, variants });
            return Ok(());
        }
        let message = "in a pattern, only a variable can have a type, which must be one datatype";
        ill_formed(start.to(reader.cursor.previous), message.to_owned())
    }
}
