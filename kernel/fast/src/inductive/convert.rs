//! Definitional equality.
//!
//! Every comparison is of two types, or of two values of the same type. So two proofs are equal without a look at their
//! types, and two lambdas without a look at their domains.

use super::heap::{Checked, Form, Machine, Value};
use super::program::Role;
use lemmafuzz_syntax::inductive::Hint;
use std::cmp::Ordering;

impl Machine<'_> {
    #[inline]
    pub(super) fn is_equal(&mut self, left: Value, right: Value) -> Checked<bool> {
        if left == right { Ok(true) } else { self.compare_once(left, right) }
    }

    fn compare_once(&mut self, left: Value, right: Value) -> Checked<bool> {
        let key = (left.min(right), left.max(right));
        if let Some(&known) = self.compared.get(&key) {
            return Ok(known);
        }
        let is_equal = self.step(|machine| machine.compare(left, right))?;
        self.compared.insert(key, is_equal);
        Ok(is_equal)
    }

    fn compare(&mut self, left: Value, right: Value) -> Checked<bool> {
        if self.is_proof(left.min(right))? {
            return Ok(true);
        }
        let (mut left, mut right) = (self.core(left)?, self.core(right)?);
        while left != right {
            self.fuel.spend(1)?;
            let order = match (self.hint(left), self.hint(right)) {
                (None, None) => return self.compare_normal(left, right),
                (Some(_), None) => Ordering::Greater,
                (None, Some(_)) => Ordering::Less,
                (Some(hint), Some(other)) => {
                    if self.is_worth_matching(left, right, hint)
                        && self.are_congruent(left, right)?
                    {
                        break;
                    }
                    // A projection is usually of an instance, which unfolds to the other side's head.
                    (self.cell(left).is_projected, hint)
                        .cmp(&(self.cell(right).is_projected, other))
                }
            };
            if order.is_ge() {
                left = self.unfold(left)?;
            }
            if order.is_le() {
                right = self.unfold(right)?;
            }
        }
        Ok(true)
    }

    /// Whether to compare the arguments of a definition before unfolding it.
    fn is_worth_matching(&self, left: Value, right: Value, hint: Hint) -> bool {
        let (left, right) = (self.cell(left), self.cell(right));
        let is_arithmetic = matches!(self.program.role(left.head), Role::Definition(_, _, Some(_)))
            && left.depth + right.depth == 0;
        left.head == right.head
            && left.arguments == right.arguments
            && !is_arithmetic
            && (left.is_projected || matches!(hint, Hint::Regular(_)))
    }

    /// Whether the values have the same head and projections, and equal arguments.
    pub(super) fn are_congruent(&mut self, left: Value, right: Value) -> Checked<bool> {
        if left == right {
            return Ok(true);
        }
        if (self.cell(left).head, self.cell(left).arguments)
            != (self.cell(right).head, self.cell(right).arguments)
        {
            return Ok(false);
        }
        match (self.form(left), self.form(right)) {
            (Form::Application(function, argument), Form::Application(other, other_argument)) => {
                Ok(self.step(|machine| machine.are_congruent(function, other))?
                    && self.is_equal(argument, other_argument)?)
            }
            (Form::Projection(subject, field), Form::Projection(other, other_field)) => Ok(field
                == other_field
                && self.step(|machine| machine.are_congruent(subject, other))?),
            (Form::Constant(_, levels), Form::Constant(_, other)) => {
                self.are_level_lists_equal(levels, other)
            }
            _ => Ok(false),
        }
    }

    /// A variable that is in neither value.
    fn fresh_for(&mut self, left: Value, right: Value, ty: Value) -> Value {
        self.value(Form::Variable(self.cell(left).depth.max(self.cell(right).depth), ty))
    }

    /// Compares different values in weak head normal form.
    fn compare_normal(&mut self, left: Value, right: Value) -> Checked<bool> {
        match (self.form(left), self.form(right)) {
            (Form::Sort(level), Form::Sort(other)) => self.are_levels_equal(level, other),
            (
                Form::Product(..) | Form::TypeOfLambda(..),
                Form::Product(..) | Form::TypeOfLambda(..),
            ) => {
                let (domain, other) = (self.domain(left)?, self.domain(right)?);
                if !self.is_equal(domain, other)? {
                    return Ok(false);
                }
                let variable = self.fresh_for(left, right, domain);
                let (left, right) =
                    (self.codomain(left, variable)?, self.codomain(right, variable)?);
                self.is_equal(left, right)
            }
            (Form::Lambda(..), _) => self.compare_functions(left, right),
            (_, Form::Lambda(..)) => self.compare_functions(right, left),
            (Form::Number(_), Form::Number(_)) | (Form::Text(_), Form::Text(_)) => Ok(false),
            (Form::Number(_) | Form::Text(_), _) | (_, Form::Number(_) | Form::Text(_)) => {
                let (left, right) = (self.expand_literal(left)?, self.expand_literal(right)?);
                self.is_equal(left, right)
            }
            (Form::Sort(_) | Form::Product(..) | Form::TypeOfLambda(..), _) => Ok(false),
            _ => match (self.field_count(left), self.field_count(right)) {
                (Some(_), Some(_)) => self.are_congruent(left, right),
                (Some(_), None) => self.compare_fields(left, right),
                (None, Some(_)) => self.compare_fields(right, left),
                (None, None) => {
                    Ok(self.are_congruent(left, right)? || self.structure_fields(left)? == Some(0))
                }
            },
        }
    }

    /// η for functions.
    fn compare_functions(&mut self, lambda: Value, function: Value) -> Checked<bool> {
        let domain = self.domain(lambda)?;
        let variable = [self.fresh_for(lambda, function, domain)];
        let (left, right) = (self.apply(lambda, &variable)?, self.apply(function, &variable)?);
        self.is_equal(left, right)
    }

    /// η for structures.
    fn compare_fields(&mut self, constructed: Value, other: Value) -> Checked<bool> {
        let Some(fields) = self.structure_fields(constructed)? else { return Ok(false) };
        for field in 0..fields {
            let projected = self.value(Form::Projection(other, field));
            let Some(given) = self.field(constructed, field) else { return Ok(false) };
            if !self.is_equal(given, projected)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What is left of a type after it takes these variables, if it takes variables of their types.
    pub(super) fn after(&mut self, mut ty: Value, variables: &[Value]) -> Checked<Option<Value>> {
        for &variable in variables {
            let Some(product) = self.as_product(ty)? else { return Ok(None) };
            let (domain, expected) = (self.domain(product)?, self.type_of(variable)?);
            if !self.is_equal(domain, expected)? {
                return Ok(None);
            }
            ty = self.codomain(product, variable)?;
        }
        Ok(Some(ty))
    }

    /// Whether the type is `∀ variables, result`.
    pub(super) fn conforms(
        &mut self,
        ty: Value,
        variables: &[Value],
        result: Value,
    ) -> Checked<bool> {
        self.after(ty, variables)?.map_or(Ok(false), |rest| self.is_equal(rest, result))
    }
}
