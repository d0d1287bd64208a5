//! The types of terms, which are checked on the way, and of values, which are known to be well typed.

use super::heap::{Checked, Environment, Form, Machine, Value, closure_key};
use super::levels::{Level, Shape};
use lemmafuzz_syntax::inductive::{Binder, Condition, NameId, Node, TermId};

/// Whether the premises of the rules are checked.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Check,
    Trust,
}

impl Machine<'_> {
    /// The type in weak head normal form, if it is a product.
    #[inline]
    pub(super) fn as_product(&mut self, ty: Value) -> Checked<Option<Value>> {
        let ty = self.whnf(ty)?;
        Ok(matches!(self.form(ty), Form::Product(..) | Form::TypeOfLambda(..)).then_some(ty))
    }

    /// The binder of a closure: its domain, its body and their environment.
    fn binder(&self, closure: Value) -> Checked<(TermId, TermId, Environment)> {
        if let Form::Lambda(term, environment)
        | Form::Product(term, environment)
        | Form::TypeOfLambda(term, environment) = self.form(closure)
            && let Node::Binding(_, _, domain, body) = self.program.node(term)
        {
            return Ok((domain, body, environment));
        }
        Err(self.broken(Condition::FunctionType, &[("type", closure)]))
    }

    pub(super) fn domain(&mut self, closure: Value) -> Checked<Value> {
        let (domain, _, environment) = self.binder(closure)?;
        self.evaluate(domain, environment)
    }

    pub(super) fn codomain(&mut self, product: Value, argument: Value) -> Checked<Value> {
        let (_, body, environment) = self.binder(product)?;
        let environment = self.bind(environment, body, argument);
        match self.form(product) {
            Form::TypeOfLambda(..) => self.infer(body, environment, Mode::Trust),
            _ => self.evaluate(body, environment),
        }
    }

    #[inline]
    pub(super) fn type_of(&mut self, value: Value) -> Checked<Value> {
        if self.cell(value).ty == Value::UNKNOWN {
            self.cell_mut(value).ty = self.step(|machine| machine.type_of_form(value))?;
        }
        Ok(self.cell(value).ty)
    }

    pub(super) fn exposed_type(&mut self, value: Value) -> Checked<Value> {
        let ty = self.type_of(value)?;
        self.whnf(ty)
    }

    /// The level of the sort of a type.
    pub(super) fn level_of(&mut self, ty: Value) -> Checked<Level> {
        let sort = self.exposed_type(ty)?;
        match self.form(sort) {
            Form::Sort(level) => Ok(level),
            _ => Err(self.broken(Condition::DeclaredType, &[("term", ty), ("its type", sort)])),
        }
    }

    fn sort(&mut self, shape: Shape) -> Value {
        let level = self.levels.level(shape);
        self.value(Form::Sort(level))
    }

    fn type_of_form(&mut self, value: Value) -> Checked<Value> {
        match self.form(value) {
            Form::Sort(level) => Ok(self.sort(Shape::Successor(level))),
            Form::Variable(_, ty) => Ok(ty),
            Form::Constant(position, levels) => self.instantiate(
                position,
                self.program.constants[position as usize].header.ty,
                levels,
                &[],
            ),
            Form::Application(function, argument) => {
                let ty = self.exposed_type(function)?;
                self.codomain(ty, argument)
            }
            Form::Projection(subject, field) => {
                let ty = self.exposed_type(subject)?;
                self.type_of_field(subject, ty, field, false)
            }
            Form::Lambda(term, environment) => {
                Ok(self.value(Form::TypeOfLambda(term, environment)))
            }
            Form::Product(term, environment) => self.infer(term, environment, Mode::Trust),
            Form::TypeOfLambda(..) => {
                let domain = self.domain(value)?;
                let variable = self.value(Form::Variable(self.cell(value).depth, domain));
                let codomain = self.codomain(value, variable)?;
                let shape = Shape::IMax(self.level_of(domain)?, self.level_of(codomain)?);
                Ok(self.sort(shape))
            }
            Form::Number(_) | Form::Text(_) => self.type_of_literal(value),
        }
    }

    /// If the subject is checked as a proof, the field must be one, and so must each earlier field that a later one uses.
    fn type_of_field(
        &mut self,
        subject: Value,
        ty: Value,
        field: u32,
        is_checked_as_proof: bool,
    ) -> Checked<Value> {
        let details = [("subject", subject), ("its type", ty)];
        let constructor = self
            .constructor_of(ty)?
            .ok_or_else(|| self.broken(Condition::ProjectionStructure, &details))?;
        let mut rest = self.type_of(constructor)?;
        for earlier in 0..=field {
            self.fuel.spend(1)?;
            let product = self
                .as_product(rest)?
                .ok_or_else(|| self.broken(Condition::ProjectionField, &details))?;
            if is_checked_as_proof && (earlier == field || self.is_dependent(product)?) {
                let domain = self.domain(product)?;
                if self.level_of(domain)? != Level::ZERO {
                    let condition = if earlier == field {
                        Condition::ProjectionOfProof
                    } else {
                        Condition::ProjectionDependency
                    };
                    return Err(self.broken(condition, &details));
                }
            }
            let projected = self.value(Form::Projection(subject, earlier));
            rest = if earlier == field {
                self.domain(product)?
            } else {
                self.codomain(product, projected)?
            };
        }
        Ok(rest)
    }

    /// Whether the product's variable occurs in its body. A summary may say so wrongly under more than 64 binders.
    fn is_dependent(&mut self, product: Value) -> Checked<bool> {
        let (_, body, _) = self.binder(product)?;
        let mut pending = vec![(body, 0)];
        while let Some((term, index)) = pending.pop() {
            self.fuel.spend(1)?;
            let summary = self.program.summary(term);
            match self.program.node(term) {
                _ if summary.loose <= index
                    || summary.uses.checked_shr(index).is_some_and(|uses| uses & 1 == 0) => {}
                Node::Variable(own) if own == index => return Ok(true),
                Node::Application(function, argument) => {
                    pending.extend([(function, index), (argument, index)])
                }
                Node::Binding(_, _, domain, body) => {
                    pending.extend([(domain, index), (body, index + 1)])
                }
                Node::Let(_, ty, value, body) => {
                    pending.extend([(ty, index), (value, index), (body, index + 1)])
                }
                Node::Projection(_, _, subject) => pending.push((subject, index)),
                _ => {}
            }
        }
        Ok(false)
    }

    #[inline]
    pub(super) fn infer(
        &mut self,
        term: TermId,
        environment: Environment,
        mode: Mode,
    ) -> Checked<Value> {
        match self.program.node(term) {
            Node::Variable(index) => match *self.look_up(environment, index) {
                binding if binding.ty == Value::UNKNOWN => self.type_of(binding.value),
                binding => Ok(binding.ty),
            },
            _ => self.infer_once(term, self.trim(term, environment), mode),
        }
    }

    fn infer_once(&mut self, term: TermId, environment: Environment, mode: Mode) -> Checked<Value> {
        let key = closure_key(term, environment);
        match self.inferred.get(&key) {
            Some(&(ty, was_checked)) if was_checked || mode == Mode::Trust => return Ok(ty),
            _ => self.require_room()?,
        }
        let ty = self.step(|machine| machine.infer_node(term, environment, mode))?;
        self.inferred.insert(key, (ty, mode == Mode::Check));
        Ok(ty)
    }

    pub(super) fn infer_level(
        &mut self,
        ty: TermId,
        environment: Environment,
        mode: Mode,
        condition: Condition,
    ) -> Checked<Level> {
        let sort = self.infer(ty, environment, mode)?;
        let exposed = self.whnf(sort)?;
        match self.form(exposed) {
            Form::Sort(level) => Ok(level),
            _ => Err(self.broken_at(condition, ty, environment, &[("its type", sort)])),
        }
    }

    #[inline]
    pub(super) fn check(
        &mut self,
        term: TermId,
        environment: Environment,
        expected: Value,
        condition: Condition,
    ) -> Checked<()> {
        let found = self.infer(term, environment, Mode::Check)?;
        if self.is_equal(found, expected)? {
            return Ok(());
        }
        Err(self.broken_at(
            condition,
            term,
            environment,
            &[("its type", found), ("expected", expected)],
        ))
    }

    /// The environment of a binder's body, with a fresh variable.
    fn open(
        &mut self,
        name: NameId,
        domain: TermId,
        body: TermId,
        environment: Environment,
    ) -> Checked<Environment> {
        if !self.program.summary(body).uses_innermost() {
            return Ok(self.bind(environment, body, Value::PROP));
        }
        let (number, domain) =
            (self.binding(environment).depth, self.evaluate(domain, environment)?);
        self.variable_names.resize(number as usize, name);
        self.variable_names.push(name);
        let variable = self.value(Form::Variable(number, domain));
        Ok(self.bind(environment, body, variable))
    }

    fn infer_node(&mut self, term: TermId, environment: Environment, mode: Mode) -> Checked<Value> {
        match self.program.node(term) {
            Node::Application(..) => self.infer_application(term, environment, mode),
            Node::Binding(Binder::Lambda, name, domain, body) => {
                if mode == Mode::Check {
                    self.infer_level(domain, environment, mode, Condition::LambdaDomain)?;
                    let inner = self.open(name, domain, body, environment)?;
                    self.infer(body, inner, mode)?;
                }
                Ok(self.value(Form::TypeOfLambda(term, environment)))
            }
            Node::Binding(Binder::Product, name, domain, body) => {
                let level =
                    self.infer_level(domain, environment, mode, Condition::ProductDomain)?;
                let inner = self.open(name, domain, body, environment)?;
                let shape = Shape::IMax(
                    level,
                    self.infer_level(body, inner, mode, Condition::ProductCodomain)?,
                );
                Ok(self.sort(shape))
            }
            Node::Let(_, ty, value, body) => {
                if mode == Mode::Check {
                    self.infer_level(ty, environment, mode, Condition::LetType)?;
                }
                let ty = self.evaluate(ty, environment)?;
                if mode == Mode::Check {
                    self.check(value, environment, ty, Condition::LetValue)?;
                }
                let value = self.evaluate(value, environment)?;
                let inner = self.bind_typed(environment, value, ty);
                self.infer(body, inner, mode)
            }
            Node::Projection(structure, field, subject) => {
                let ty = self.infer(subject, environment, mode)?;
                let ty = self.whnf(ty)?;
                if self.applied_constant(ty) != self.program.position(structure) {
                    return Err(self.broken_at(
                        Condition::ProjectionName,
                        term,
                        environment,
                        &[("type of its subject", ty)],
                    ));
                }
                let is_checked_as_proof = mode == Mode::Check && self.level_of(ty)? == Level::ZERO;
                let subject = self.evaluate(subject, environment)?;
                self.type_of_field(subject, ty, field, is_checked_as_proof)
            }
            node => {
                let value = self.evaluate(term, environment)?;
                if let (Node::Constant(_, levels), Form::Constant(position, _)) =
                    (node, self.form(value))
                    && self.program.export.level_list(levels).len()
                        != self.program.constants[position as usize].header.level_parameters.len()
                {
                    return Err(self.broken_at(Condition::LevelCount, term, environment, &[]));
                }
                self.type_of(value)
            }
        }
    }

    /// Walks the function's type as it is written for as long as that is a product, and so builds no value for any of
    /// the types in between. An argument is evaluated only if the type depends on it.
    fn infer_application(
        &mut self,
        term: TermId,
        environment: Environment,
        mode: Mode,
    ) -> Checked<Value> {
        let (head, mut arguments) = self.written_spine(term);
        let mut ty = self.infer(head, environment, mode)?;
        while !arguments.is_empty() {
            let Some(product) = self.as_product(ty)? else {
                return Err(self.broken_at(
                    Condition::FunctionType,
                    term,
                    environment,
                    &[("type of what is applied", ty)],
                ));
            };
            let (mut rest, mut inner, walked) = match self.form(product) {
                Form::TypeOfLambda(term, inner) => (term, inner, Binder::Lambda),
                Form::Product(term, inner) => (term, inner, Binder::Product),
                _ => break,
            };
            while let Node::Binding(binder, _, domain, body) = self.program.node(rest)
                && binder == walked
                && let Some(argument) = arguments.pop()
            {
                if mode == Mode::Check {
                    let domain = self.evaluate(domain, inner)?;
                    self.check(argument, environment, domain, Condition::ArgumentType)?;
                }
                let is_used = self.program.summary(body).uses_innermost();
                let argument =
                    if is_used { self.evaluate(argument, environment)? } else { Value::PROP };
                (rest, inner) = (body, self.bind_typed(inner, argument, Value::UNKNOWN));
            }
            ty = match walked {
                Binder::Lambda => self.infer(rest, inner, Mode::Trust)?,
                Binder::Product => self.evaluate(rest, inner)?,
            };
        }
        Ok(ty)
    }
}
