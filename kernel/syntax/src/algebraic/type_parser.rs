//! Types and stages from text, and the parts of a declaration of a datatype.

use super::error::ill_formed;
use super::lexer::Token;
use super::reader::Reader;
use super::{Form, MAX_HATS, ReadError, Stage, Type, Variable, Variant};
use crate::{MAX_NESTING, Name, Span, SyntaxError};
use rustc_hash::FxHashSet;

/// What stands before the constructors of a datatype.
pub(crate) struct Heading {
    pub name: Name,
    pub parameters: Vec<Variable>,
    known: FxHashSet<Variable>,
}

impl Reader<'_> {
    /// `(":" type)?`
    pub fn optional_type(&mut self) -> Result<Option<Type>, ReadError> {
        self.cursor.eat(Token::Colon).then(|| self.ty()).transpose()
    }

    /// `operand ("→" type)?`
    pub fn ty(&mut self) -> Result<Type, ReadError> {
        self.nested(|this| {
            let domain = this.operand(true)?;
            if !this.cursor.eat(Token::Arrow) {
                return Ok(domain);
            }
            this.keep(1)?;
            Ok(Type::arrow(domain, this.ty()?))
        })
    }

    /// The parameters of a datatype, or the fields of a constructor.
    fn type_atoms(&mut self) -> Result<Vec<Type>, ReadError> {
        let mut types = Vec::new();
        while self.has_operand() {
            if types.len() == MAX_NESTING {
                return Err(self.too_deep().into());
            }
            types.push(self.operand(false)?);
        }
        Ok(types)
    }

    fn operand(&mut self, applied: bool) -> Result<Type, ReadError> {
        let start = self.cursor.span;
        if self.cursor.eat(Token::Open) {
            let ty = self.ty()?;
            self.cursor.expect(Token::Close, "`)`")?;
            return Ok(ty);
        }
        let name = self.cursor.expect_text(Token::Name, "a type")?;
        let Some(arity) = self.datatypes.get(name).and_then(|it| it.arity_at(start)) else {
            if self.datatypes.contains_key(name) || name.starts_with(char::is_uppercase) {
                let rule = if self.mutual { "" } else { ": a datatype is declared before its use" };
                return ill_formed(start, format!("unbound datatype `{name}`{rule}"));
            }
            self.keep(1)?;
            return Ok(Form::Var(name.into()).into());
        };
        let stage = if self.cursor.eat(Token::Caret) { self.stage()? } else { Stage::INFINITY };
        let parameters = if applied { self.type_atoms()? } else { Vec::new() };
        if parameters.len() != arity {
            let message = format!("`{name}` has arity {arity}, and is given {}", parameters.len());
            return ill_formed(start.to(self.cursor.previous), message);
        }
        let stage = if self.stages { stage } else { Stage::INFINITY };
        let is_plain = arity == 0 && stage == Stage::INFINITY;
        let make = || Type::data(&name.into(), stage, parameters);
        match self.datatypes.get_mut(name).filter(|_| is_plain) {
            Some(known) => Ok(known.shared.get_or_insert_with(make).clone()),
            None => Ok(self.keep(1).map(|()| make())?),
        }
    }

    /// `base | "(" base ("+" number)? ")"`
    fn stage(&mut self) -> Result<Stage, SyntaxError> {
        let (open, mut stage) = (self.cursor.eat(Token::Open), Stage::INFINITY);
        if !self.cursor.eat(Token::Infinity) && !self.cursor.eat_word("inf") {
            let name =
                self.cursor.expect_text(Token::Name, "a stage, such as `i`, `(i+1)` or `∞`")?;
            // The thesis's î would otherwise be a variable that has nothing to do with i.
            if name.ends_with(['î', 'ĵ', 'ŝ', '\u{302}']) {
                return Err(SyntaxError { message: HATS.to_owned(), span: self.cursor.previous });
            }
            stage = Variable::from(name).into();
        }
        if !open && matches!(self.cursor.token, Token::Plus | Token::Caret) {
            return Err(SyntaxError { message: HATS.to_owned(), span: self.cursor.span });
        }
        if open && self.cursor.eat(Token::Plus) {
            let hats = self.cursor.expect_text(Token::Number, "a number")?.parse().ok();
            stage.hats = hats.filter(|&hats| hats <= MAX_HATS).ok_or_else(|| SyntaxError {
                message: format!("a stage has more hats than the limit of {MAX_HATS}"),
                span: self.cursor.previous,
            })?;
        }
        if open {
            self.cursor.expect(Token::Close, "`)`")?;
        }
        Ok(stage)
    }

    /// The parameters of the datatype with this name.
    pub fn heading(&mut self, name: &str) -> Result<Heading, ReadError> {
        let (mut parameters, mut known) = (vec![], FxHashSet::default());
        while self.cursor.token == Token::Name && self.cursor.text() != "extends" {
            let text = self.cursor.take();
            let is_datatype = text == name || self.datatypes.contains_key(text);
            if is_datatype || text.starts_with(char::is_uppercase) || !known.insert(text.into()) {
                let rule = "must be a new name, without a capital";
                return ill_formed(self.cursor.previous, format!("the parameter `{text}` {rule}"));
            }
            self.keep(2)?;
            parameters.push(text.into());
        }
        Ok(Heading { name: name.into(), parameters, known })
    }

    /// `type* | ":" type`, after the name of a constructor.
    pub fn variant(&mut self, name: &str, datatype: &Heading) -> Result<Variant, ReadError> {
        let start = self.cursor.previous;
        let mut fields = match self.optional_type()? {
            Some(ty) => self.fields_of(start, &ty, datatype)?,
            None => self.type_atoms()?,
        };
        let mut problem = None;
        let mut is_wrong = |form: &Form| {
            problem = match form {
                Form::Var(variable) if !datatype.known.contains(variable) => {
                    Some(format!("`{variable}` is not a parameter of the datatype"))
                }
                Form::Data(_, stage, _) if *stage != Stage::INFINITY => Some(NO_STAGES.to_owned()),
                _ => None,
            };
            problem.is_some()
        };
        if fields.iter().any(|field| field.any(&mut is_wrong)) {
            return ill_formed(start.to(self.cursor.previous), problem.unwrap_or_default());
        }
        self.keep(2)?;
        fields.shrink_to_fit();
        Ok(Variant { name: name.into(), fields })
    }

    /// The domains of a constructor's whole type.
    fn fields_of(
        &self,
        start: Span,
        ty: &Type,
        datatype: &Heading,
    ) -> Result<Vec<Type>, ReadError> {
        let (fields, result) = ty.uncurried();
        let parameters = datatype.parameters.iter().map(|it| Form::Var(it.clone()).into());
        let own = Type::data(&datatype.name, Stage::INFINITY, parameters.collect());
        let message = match *result == own {
            true => return Ok(fields.into_iter().cloned().collect()),
            false if result.erased() == own => NO_STAGES.to_owned(),
            false => format!("the type of a constructor must end in `{}`", own.abbreviated(80)),
        };
        ill_formed(start.to(self.cursor.previous), message)
    }
}

const HATS: &str = "a stage with hats is written `(i+1)`, as in `Nat^(i+1)`";

const NO_STAGES: &str = "a declaration has no stages: the datatype is one stage below the result, and every \
    other is at ∞ (Definition 3.3.5, conditions 2 and 3)";
