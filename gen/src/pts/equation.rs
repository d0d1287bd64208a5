//! Judgments that turn on the comparison of two terms.
//!
//! A kernel compares only types, and the types that a goal happens to need are small. Here any term is put inside a
//! type, which is then written twice, so conversion meets long spines, deep arguments and λs as often as typing does.

use super::builder::{Builder, Typed};
use super::expression::{Expr, Type};
use super::swarm::Swarm;
use crate::when;
use lemmafuzz_syntax::pts::Sort;

/// What the compared terms are made of.
#[derive(Clone, Copy)]
pub(super) struct Signature<'a> {
    /// Their type, which is a sort unless there is a predicate.
    pub carrier: Type<'a>,
    pub predicate: Option<Expr<'a>>,
    /// The sort of the type that holds them.
    pub sort: Sort,
    /// A function that a `let` defines around the comparison, for kernels that unfold lazily.
    pub definition: Option<Typed<'a>>,
    pub budget: i32,
}

/// The places where the rules compare two spellings of a type `T`.
#[derive(Clone, Copy)]
enum Comparison {
    /// `h : T`
    Claim,
    /// `λx:T. y : T → Y`
    Domain,
    /// `k h`, for `k : T → Y`
    Argument,
    /// `(λx:T. y) h`
    Redex,
    /// `let x : T = h in y`
    Annotation,
}

/// The least chance of a disguise in the two spellings, so that they seldom come out the same.
const LEAST_DISGUISES: usize = 10;

impl<'a> Builder<'a, '_> {
    /// A term whose typing compares two spellings of one type. A near miss gets its wrong type in one of them.
    pub fn equation(&mut self, budget: i32) -> Option<Typed<'a>> {
        let sabotage = self.sabotage.take().is_some();
        let usual = self.swarm;
        self.swarm = usual.plain();
        let typed = self.signature(budget).and_then(|signature| {
            let inside = |builder: &mut Self| builder.twice(signature, usual, sabotage);
            match signature.definition {
                Some(value) => self.defining(value, None, inside),
                None => inside(self),
            }
        });
        self.swarm = usual;
        typed
    }

    pub fn signature(&mut self, mut budget: i32) -> Option<Signature<'a>> {
        let (sort, _) = self.generator.level(self.choices)?;
        let predicate = match self.choices.chance(2, 3) {
            true => self.attempt(|builder| builder.predicate(sort)),
            false => None,
        };
        let (carrier, predicate, sort) = match predicate {
            Some((carrier, head, sort)) => (carrier, Some(head.expr), sort),
            None => (self.sort(sort), None, sort),
        };
        // The compared terms get room for a full application of each operator.
        let mut least = 0;
        let mut definition = None;
        for _ in 0..=self.below(2) {
            let Some((ty, arity)) = self.attempt(|builder| builder.operator(carrier, budget))
            else {
                continue;
            };
            least = least.max(1 + 2 * arity as i32);
            budget -= ty.expr.size as i32;
            if definition.is_none() && self.swarm.lets > 0 && self.choices.chance(1, 2) {
                let share = ty.expr.size as i32 + self.below(6);
                definition = Some(Typed { expr: self.abstraction(ty, share, arity)?, ty });
            } else {
                self.assume(ty, ty.expr);
            }
        }
        let copies = if definition.is_some() { 4 } else { 2 };
        Some(Signature { carrier, predicate, sort, definition, budget: least.max(budget / copies) })
    }

    /// Makes `P M`, or with no predicate just a type, and writes it on both sides of a comparison.
    fn twice(
        &mut self,
        signature: Signature<'a>,
        usual: Swarm,
        sabotage: bool,
    ) -> Option<Typed<'a>> {
        let subject = self.inhabit(signature.carrier, signature.budget)?;
        let statement = self.statement(signature, subject);
        let folded = signature.definition.is_some();
        self.swarm = usual;
        if sabotage {
            let is_second_wrong = !folded && self.choices.chance(1, 2);
            self.sabotage = Some(if is_second_wrong { statement.expr.size } else { 0 });
        } else {
            self.swarm.disguises = usual.disguises.max(LEAST_DISGUISES);
        }
        self.any_comparison([statement; 2], folded)
    }

    /// `P M`, or with no predicate, `M` itself.
    pub fn statement(&self, signature: Signature<'a>, subject: Expr<'a>) -> Type<'a> {
        let expr = signature.predicate.map_or(subject, |head| self.arena.app(head, subject));
        Type::new(expr, signature.sort)
    }

    /// A term that makes a kernel compare two types. `folded` says that a `let` is around it.
    pub fn any_comparison(&mut self, types: [Type<'a>; 2], folded: bool) -> Option<Typed<'a>> {
        // An assumption's type is outside the `let`, so only the last two forms have its name on both sides.
        let form = self.choices.choose(&[
            (when(!folded, 3), Comparison::Claim),
            (when(!folded, 1), Comparison::Domain),
            (when(!folded, 1), Comparison::Argument),
            (1, Comparison::Redex),
            (when(self.swarm.lets > 0, 1), Comparison::Annotation),
        ])?;
        self.attempt(|builder| builder.comparison(types, form, folded))
            .or_else(|| self.comparison(types, Comparison::Claim, folded))
    }

    /// A small type of this sort, a family over it, and the sort of the family's members.
    fn predicate(&mut self, sort: Sort) -> Option<(Type<'a>, Typed<'a>, Sort)> {
        let share = self.below(4);
        let mut carrier = self.any_type(sort, share)?;
        if self.choices.chance(if self.generator.finite.eta() { 3 } else { 1 }, 6) {
            carrier = self.function_into(carrier)?;
        }
        let (family, result) = self.family(carrier)?;
        Some((carrier, family, result))
    }

    /// A new family of types over the carrier, and the sort of its members.
    pub fn family(&mut self, carrier: Type<'a>) -> Option<(Typed<'a>, Sort)> {
        let [result, _] = *self.choices.pick(self.generator.finite.axioms())?;
        let codomain = self.sort(result);
        let family = self.arrow(carrier, codomain)?;
        let id = self.assume(family, family.expr);
        Some((self.mention(id), result))
    }

    /// The type of a function into the carrier, mostly from the carrier, and its arity.
    fn operator(&mut self, carrier: Type<'a>, room: i32) -> Option<(Type<'a>, usize)> {
        let arity = self.arity(room / 4);
        let mut ty = carrier;
        let functions = if self.generator.finite.eta() { 8 } else { 2 };
        for _ in 0..arity {
            let domain = self.first_of(&mut [
                (1 + 2 * arity, &|_| Some(carrier)),
                (functions, &|it| it.function_into(carrier)),
                (1, &|it| it.parameter(ty)),
            ])?;
            ty = self.arrow(domain, ty)?;
        }
        Some((ty, arity))
    }

    /// `A → R` or `A → A → R`
    fn function_into(&mut self, result: Type<'a>) -> Option<Type<'a>> {
        let parameter = if self.choices.chance(1, 2) { self.parameter(result)? } else { result };
        let function = self.arrow(parameter, result)?;
        if self.choices.chance(1, 3) { self.arrow(parameter, function) } else { Some(function) }
    }

    /// A small type that a function into `result` can take.
    fn parameter(&mut self, result: Type<'a>) -> Option<Type<'a>> {
        let [sort, ..] = self.generator.rule_onto(result.sort?, self.choices)?;
        self.any_type(sort, 0)
    }

    fn comparison(
        &mut self,
        [given, needed]: [Type<'a>; 2],
        form: Comparison,
        folded: bool,
    ) -> Option<Typed<'a>> {
        if let Comparison::Claim = form {
            return Some(Typed { expr: self.proof(given, folded)?, ty: needed });
        }
        let other = self.synthesise(needed.sort?, 0)?;
        let function = self.arrow(needed, other.ty)?;
        let constant = |builder: &mut Self, domain| {
            let rule = builder.as_product(function)?.rule;
            let written = builder.write(domain)?;
            let (id, ()) = builder.under(domain, None, |_, _| Some(()))?;
            Some(builder.lambda(id, rule, written, other.expr))
        };
        let expr = match form {
            Comparison::Domain => {
                return Some(Typed { expr: constant(self, given)?, ty: function });
            }
            Comparison::Argument => {
                self.arena.app(self.assumption(function, &[])?, self.proof(given, folded)?)
            }
            Comparison::Redex => {
                self.arena.app(constant(self, needed)?, self.proof(given, folded)?)
            }
            Comparison::Claim | Comparison::Annotation => {
                let annotation = self.write(needed)?;
                let value = self.proof(given, folded)?;
                let (id, ()) = self.under(needed, Some(value), |_, _| Some(()))?;
                self.let_in(id, Some(annotation), value, other.expr)
            }
        };
        Some(Typed { expr, ..other })
    }

    /// A new assumption `h` of the statement. If `folded`, then `let x : T = h in x`, whose type has the defined name.
    fn proof(&mut self, statement: Type<'a>, folded: bool) -> Option<Expr<'a>> {
        if !folded {
            return self.assumption(statement, &[]);
        }
        let annotation = self.write(statement)?;
        let value = self.assumption(statement, &[])?;
        let (id, name) = self.under(statement, Some(value), |inner, id| Some(inner.mention(id)))?;
        Some(self.let_in(id, Some(annotation), value, name.expr))
    }
}
