//! Judgments that turn on the comparison of two terms.
//!
//! A kernel compares only types, and the types that a goal happens to need are small. Here any term is put inside a
//! type, which is then written twice, so conversion meets long spines, deep arguments and λs as often as typing does.

use super::builder::{Builder, Typed};
use super::expression::{Expr, Type};
use super::swarm::Swarm;
use lemmafuzz_syntax::pts::Sort;

/// What the compared terms are made of.
#[derive(Clone, Copy)]
struct Signature<'a> {
    /// Their type, which is a sort unless there is a predicate.
    carrier: Type<'a>,
    predicate: Option<Expr<'a>>,
    /// The sort of the type that holds them.
    sort: Sort,
    /// A function that a `let` defines around the comparison, for kernels that unfold lazily.
    definition: Option<Typed<'a>>,
    budget: i32,
}

impl<'a> Builder<'a, '_> {
    /// A term whose typing compares two spellings of one type. A near miss gets its wrong type in one of them.
    pub fn equation(&mut self, budget: i32) -> Option<Typed<'a>> {
        let (sabotage, usual) = (self.sabotage.take().is_some(), self.swarm);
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

    fn signature(&mut self, mut budget: i32) -> Option<Signature<'a>> {
        let (sort, _) = self.generator.level(self.choices)?;
        let predicate = match self.choices.chance(2, 3) {
            true => self.attempt(|builder| builder.predicate(sort)),
            false => None,
        };
        let (carrier, predicate, sort) = match predicate {
            Some((carrier, head, sort)) => (carrier, Some(head.expr), sort),
            None => (self.sort(sort), None, sort),
        };
        let (mut least, mut definition) = (0, None);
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
        let statement = signature.predicate.map_or(subject, |head| self.arena.app(head, subject));
        let (statement, folded) =
            (Type::new(statement, signature.sort), signature.definition.is_some());
        self.swarm = usual;
        if sabotage {
            self.sabotage = Some(statement.expr.size * self.below(2 - i32::from(folded)) as u32);
        } else {
            self.swarm.disguises = usual.disguises.max(10);
        }
        // An assumption's type is outside the `let`, so only the last two forms have its name on both sides.
        let open = usize::from(!folded);
        let form = self.choices.weighted(&[3 * open, open, open, 1, usual.lets.min(1)])?;
        self.attempt(|builder| builder.comparison(statement, form, folded))
            .or_else(|| self.comparison(statement, 0, folded))
    }

    /// A small type of this sort, a family over it, and the sort of the family's members.
    fn predicate(&mut self, sort: Sort) -> Option<(Type<'a>, Typed<'a>, Sort)> {
        let share = self.below(4);
        let mut carrier = self.any_type(sort, share)?;
        if self.choices.chance(if self.generator.system.eta() { 3 } else { 1 }, 6) {
            carrier = self.function_into(carrier)?;
        }
        let [result, _] = *self.choices.pick(self.generator.system.axioms())?;
        let codomain = self.sort(result);
        let family = self.arrow(carrier, codomain)?;
        let id = self.assume(family, family.expr);
        Some((carrier, self.mention(id), result))
    }

    /// The type of a function into the carrier, mostly from the carrier, and its arity.
    fn operator(&mut self, carrier: Type<'a>, room: i32) -> Option<(Type<'a>, usize)> {
        let (arity, mut ty) = (self.arity(room / 4), carrier);
        let functions = if self.generator.system.eta() { 8 } else { 2 };
        for _ in 0..arity {
            let domain = match self.choices.weighted(&[1 + 2 * arity, functions, 1])? {
                0 => carrier,
                1 => self.function_into(carrier)?,
                _ => self.parameter(ty)?,
            };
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

    /// Each place where the rules compare types: `h : T`, `λx:T. y : T → Y`, `k h`, `(λx:T. y) h`, `let x : T = h in y`.
    fn comparison(&mut self, statement: Type<'a>, form: usize, folded: bool) -> Option<Typed<'a>> {
        let proof = |builder: &mut Self| {
            let annotation = if folded { Some(builder.write(statement)?) } else { None };
            let proof = Typed { expr: builder.assumption(statement, &[])?, ty: statement };
            if !folded {
                return Some(proof);
            }
            let (id, name) =
                builder.under(statement, Some(proof.expr), |inner, id| Some(inner.mention(id)))?;
            Some(Typed { expr: builder.let_in(id, annotation, proof.expr, name.expr), ..proof })
        };
        if form == 0 {
            return proof(self);
        }
        let other = self.synthesise(statement.sort?, 0)?;
        let function = self.arrow(statement, other.ty)?;
        let constant = |builder: &mut Self| {
            let (rule, domain) = (builder.as_product(function)?.rule, builder.write(statement)?);
            let (id, ()) = builder.under(statement, None, |_, _| Some(()))?;
            Some(builder.lambda(id, rule, domain, other.expr))
        };
        let expr = match form {
            1 => return Some(Typed { expr: constant(self)?, ty: function }),
            2 => self.arena.app(self.assumption(function, &[])?, proof(self)?.expr),
            3 => self.arena.app(constant(self)?, proof(self)?.expr),
            _ => {
                let (annotation, value) = (self.write(statement)?, proof(self)?.expr);
                let (id, ()) = self.under(statement, Some(value), |_, _| Some(()))?;
                self.let_in(id, Some(annotation), value, other.expr)
            }
        };
        Some(Typed { expr, ..other })
    }
}
