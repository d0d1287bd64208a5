//! Weak head normal forms: δ, ι, projections and quotients.

use super::heap::{Arguments, Checked, Form, Machine, Value};
use super::levels::{Level, LevelList};
use super::program::{Position, Role};
use lemmafuzz_syntax::inductive::{Hint, NameId, Primitive, Recursor, TermId};

impl Machine<'_> {
    #[inline]
    pub(super) fn whnf(&mut self, value: Value) -> Checked<Value> {
        match self.cell(value).whnf {
            Value::UNKNOWN => self.whnf_once(value),
            known => Ok(known),
        }
    }

    fn whnf_once(&mut self, value: Value) -> Checked<Value> {
        let mut normal = self.core(value)?;
        while self.hint(normal).is_some() {
            normal = match self.cell(normal).whnf {
                Value::UNKNOWN => self.unfold(normal)?,
                known => known,
            };
            self.fuel.spend(1)?;
        }
        self.cell_mut(value).whnf = normal;
        Ok(normal)
    }

    /// The hint of the definition under the value's applications and projections, if one is there.
    #[inline]
    pub(super) fn hint(&self, value: Value) -> Option<Hint> {
        match self.program.role(self.cell(value).head) {
            Role::Definition(_, hint, _) => Some(hint),
            _ => None,
        }
    }

    /// The weak head normal form without unfolding the head. A major premise is reduced in full.
    #[inline]
    pub(super) fn core(&mut self, value: Value) -> Checked<Value> {
        match self.cell(value).core {
            Value::UNKNOWN if self.may_contract(value) => self.core_once(value),
            Value::UNKNOWN => Ok(value),
            known => Ok(known),
        }
    }

    #[inline]
    fn may_contract(&self, value: Value) -> bool {
        let cell = self.cell(value);
        cell.is_projected
            || matches!(self.program.role(cell.head), Role::Recursor(_) | Role::Quotient(_))
    }

    fn core_once(&mut self, value: Value) -> Checked<Value> {
        let mut normal = value;
        while let Some(reduct) = self.step(|machine| machine.contract(normal))? {
            normal = reduct;
            if self.cell(normal).core != Value::UNKNOWN || !self.may_contract(normal) {
                normal = self.core(normal)?;
                break;
            }
        }
        self.cell_mut(value).core = normal;
        self.cell_mut(normal).core = normal;
        Ok(normal)
    }

    /// One δ-step and then [`core`](Self::core). Precondition: the value has a [`hint`](Self::hint).
    pub(super) fn unfold(&mut self, value: Value) -> Checked<Value> {
        if self.cell(value).unfolded != Value::UNKNOWN {
            return Ok(self.cell(value).unfolded);
        }
        let unfolded = self.step(|machine| {
            let (head, arguments) = machine.spine(value);
            let reduct = match (machine.form(head), machine.program.role(machine.cell(head).head)) {
                (Form::Projection(subject, field), _) => {
                    let subject = machine.unfold(subject)?;
                    let head = machine
                        .field(subject, field)
                        .unwrap_or_else(|| machine.value(Form::Projection(subject, field)));
                    machine.apply(head, &arguments)?
                }
                (Form::Constant(position, levels), Role::Definition(body, _, operation)) => {
                    match machine.arithmetic(operation, &arguments)? {
                        Some(result) => result,
                        None => machine.instantiate(position, body, levels, &arguments)?,
                    }
                }
                _ => value,
            };
            machine.core(reduct)
        })?;
        self.cell_mut(value).unfolded = unfolded;
        Ok(unfolded)
    }

    /// Whether the value is a constructor with all its arguments, and if so the number of its fields.
    #[inline]
    pub(super) fn field_count(&self, value: Value) -> Option<u32> {
        let Role::Constructor(constructor) = self.program.role(self.applied_constant(value)) else {
            return None;
        };
        (self.cell(value).arguments.checked_sub(constructor.parameters)? == constructor.fields)
            .then_some(constructor.fields)
    }

    /// A field of the value, if it is a constructor with all its arguments.
    pub(super) fn field(&self, mut value: Value, field: u32) -> Option<Value> {
        let mut later = self.field_count(value)?.checked_sub(field)?.checked_sub(1)?;
        while let Form::Application(function, argument) = self.form(value) {
            if later == 0 {
                return Some(argument);
            }
            (value, later) = (function, later - 1);
        }
        None
    }

    fn contract(&mut self, value: Value) -> Checked<Option<Value>> {
        let (head, arguments) = self.spine(value);
        let contracted = match (self.form(head), self.program.role(self.cell(head).head)) {
            (Form::Projection(written, field), _) => {
                let subject = self.core(written)?;
                let subject = self.expand_literal(subject)?;
                match self.field(subject, field) {
                    None if subject == written => None,
                    None => Some((self.value(Form::Projection(subject, field)), 0)),
                    Some(field) => Some((field, 0)),
                }
            }
            (Form::Constant(position, levels), Role::Recursor(recursor)) => {
                return self.iota(position, recursor, levels, &arguments);
            }
            (_, Role::Quotient(primitive)) => match (primitive, &arguments[..]) {
                (Primitive::Lift, &[_, _, _, function, _, class, ..]) => {
                    self.on_class(function, class)?.zip(Some(6))
                }
                (Primitive::Induction, &[_, _, _, function, class, ..]) => {
                    self.on_class(function, class)?.zip(Some(5))
                }
                _ => None,
            },
            _ => None,
        };
        contracted.map(|(head, consumed)| self.apply(head, &arguments[consumed..])).transpose()
    }

    /// `f a`, if the class is `Quot.mk α r a`.
    fn on_class(&mut self, function: Value, class: Value) -> Checked<Option<Value>> {
        let class = self.whnf(class)?;
        match (self.program.role(self.applied_constant(class)), &self.spine(class).1[..]) {
            (Role::Quotient(Primitive::Constructor), &[_, _, member]) => {
                self.apply(function, &[member]).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn iota(
        &mut self,
        position: Position,
        recursor: &Recursor<NameId, TermId>,
        levels: LevelList,
        arguments: &[Value],
    ) -> Checked<Option<Value>> {
        let Some(&major) = arguments.get(recursor.major()) else { return Ok(None) };
        let mut all = Arguments::from_slice(&arguments[..recursor.prefix()]);
        let rule = if recursor.k {
            if !self.has_type_of_constructor(major)? {
                return Ok(None);
            }
            recursor.rules.first()
        } else {
            let major = self.whnf(major)?;
            let major = self.expand_literal(major)?;
            if let Some(fields) = self.field_count(major) {
                let (_, given) = self.spine(major);
                all.extend_from_slice(&given[given.len() - fields as usize..]);
                let constructor = self.cell(major).head;
                recursor
                    .rules
                    .iter()
                    .find(|rule| self.program.position(rule.constructor) == constructor)
            } else if let [rule] = &recursor.rules[..]
                && let Some(fields) = self.structure_fields(major)?
                && !self.is_proof(major)?
            {
                self.fuel.spend(fields.into())?;
                all.extend((0..fields).map(|field| self.value(Form::Projection(major, field))));
                Some(rule)
            } else {
                None
            }
        };
        all.extend_from_slice(&arguments[recursor.major() + 1..]);
        rule.map(|rule| self.instantiate(position, rule.value, levels, &all)).transpose()
    }

    /// The one constructor of a type in weak head normal form, applied to the type's parameters.
    pub(super) fn constructor_of(&mut self, ty: Value) -> Checked<Option<Value>> {
        let (head, arguments) = self.spine(ty);
        let Form::Constant(inductive, levels) = self.form(head) else { return Ok(None) };
        let Some((position, constructor)) = self.program.only_constructor(inductive) else {
            return Ok(None);
        };
        let head = self.value(Form::Constant(position, levels));
        arguments
            .get(..constructor.parameters as usize)
            .map(|parameters| self.apply(head, parameters))
            .transpose()
    }

    /// The premise of K.
    fn has_type_of_constructor(&mut self, major: Value) -> Checked<bool> {
        let ty = self.exposed_type(major)?;
        let Some(constructor) = self.constructor_of(ty)? else { return Ok(false) };
        let own = self.type_of(constructor)?;
        self.is_equal(ty, own)
    }

    /// The number of fields, if the value's type has η: it has one constructor and no indices, and is not recursive.
    pub(super) fn structure_fields(&mut self, value: Value) -> Checked<Option<u32>> {
        let ty = self.exposed_type(value)?;
        let position = self.applied_constant(ty);
        Ok(match (self.program.role(position), self.program.only_constructor(position)) {
            (Role::Inductive(ty), Some((_, constructor)))
                if ty.indices == 0 && !ty.is_recursive =>
            {
                Some(constructor.fields)
            }
            _ => None,
        })
    }

    pub(super) fn is_proof(&mut self, value: Value) -> Checked<bool> {
        let is_type_former = self
            .program
            .constants
            .get(self.applied_constant(value) as usize)
            .is_some_and(|head| head.is_type_former);
        if is_type_former
            || matches!(
                self.form(value),
                Form::Sort(_) | Form::Product(..) | Form::TypeOfLambda(..) | Form::Number(_)
            )
        {
            return Ok(false);
        }
        let ty = self.type_of(value)?;
        Ok(self.level_of(ty)? == Level::ZERO)
    }
}
