//! Changes a term in one place, anywhere inside it, and keeps its type.
//!
//! A convertible change makes a kernel do real conversion. Any other makes a near miss that only conversion can catch.

use super::builder::{Builder, Typed};
use super::expression::{Binder, Expr, Node, Type};
use super::swarm::{Aim, CERTAIN};
use crate::when;
use smallvec::SmallVec;

/// The most parameters of a redex that only renames variables.
const MOST_RENAMED: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Change {
    Convertible,
    Different,
}

impl<'a> Builder<'a, '_> {
    /// The type as an annotation shows it: as it is, disguised, or once in a near miss, slightly wrong.
    pub fn write(&mut self, ty: Type<'a>) -> Option<Expr<'a>> {
        let Some(sort) = ty.sort else { return Some(ty.expr) };
        let sort = self.sort(sort);
        let mut expr = ty.expr;
        if let Some(wait) = self.sabotage {
            self.sabotage = wait.checked_sub(expr.size);
            if self.sabotage.is_none() {
                match self.attempt(|builder| builder.rewrite(expr, sort, Change::Different)) {
                    Some(wrong) => expr = wrong,
                    None => self.sabotage = Some(0),
                }
            }
        }
        // Programs give names to their function types, and a λ is then checked against the name.
        if self.swarm.lets > 0 && matches!(expr.node, Node::Pi(_)) && self.choices.chance(1, 10) {
            return self.named(Typed { expr, ty: sort }, |_, name| Some(name));
        }
        self.disguise(expr, sort)
    }

    /// The term, or as often as the swarm says, one that is convertible with it.
    pub fn disguise(&mut self, expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        // Most terms are leaves, so those are disguised a third as often.
        let out_of = if expr.size > 1 { CERTAIN } else { 3 * CERTAIN };
        let disguised = self.choices.chance(self.swarm.disguises, out_of);
        let expr = if disguised { self.layers(expr, ty) } else { expr };
        (self.work > 0).then_some(expr)
    }

    fn layers(&mut self, mut expr: Expr<'a>, ty: Type<'a>) -> Expr<'a> {
        // The types inside a disguise are seldom disguised again, or there would be no end to it.
        let chance = self.swarm.disguises;
        self.swarm.disguises /= 4;
        let mut again = true;
        while again {
            again = self.choices.chance(self.swarm.layers, CERTAIN);
            expr = self
                .attempt(|builder| builder.rewrite(expr, ty, Change::Convertible))
                .unwrap_or(expr);
        }
        self.swarm.disguises = chance;
        expr
    }

    /// Goes down to a position that the swarm aims at, and makes the change there.
    pub fn rewrite(&mut self, expr: Expr<'a>, ty: Type<'a>, change: Change) -> Option<Expr<'a>> {
        self.spend(expr.size)?;
        // Few subterms are functions, so when the way down meets one, it is mostly η-expanded.
        if change == Change::Convertible
            && self.generator.finite.eta()
            && self.choices.chance(2, 3)
            && let Some(expanded) = self.eta_expanded(expr, ty)
        {
            return Some(expanded);
        }
        let position = match self.swarm.aim {
            Aim::Root if change == Change::Convertible && self.choices.chance(3, 4) => 0,
            Aim::Leaf => 1 + self.below(expr.size as i32 - 1) as u32,
            _ => self.below(expr.size as i32) as u32,
        };
        match expr.node {
            Node::Pi(binder) | Node::Lam(binder) if position > 0 => {
                let binder =
                    self.rewrite_binder(expr, binder, ty, position <= binder.domain.size, change)?;
                Some(self.arena.make(if matches!(expr.node, Node::Pi(_)) {
                    Node::Pi(binder)
                } else {
                    Node::Lam(binder)
                }))
            }
            Node::App(..) | Node::Let { .. } if position > 0 => {
                self.rewrite_spine(expr, ty, change)
            }
            _ if change == Change::Convertible => self.expand(expr, ty),
            _ => self.alternative(expr, ty),
        }
    }

    fn rewrite_binder(
        &mut self,
        whole: Expr<'a>,
        binder: Binder<'a>,
        ty: Type<'a>,
        in_domain: bool,
        change: Change,
    ) -> Option<Binder<'a>> {
        if in_domain {
            let sort = self.sort(binder.rule[0]);
            return Some(Binder { domain: self.rewrite(binder.domain, sort, change)?, ..binder });
        }
        let (id, body) = self.under(binder.domain(), None, |builder, id| {
            let variable = builder.mention(id).expr;
            let ty = match whole.node {
                Node::Pi(_) => builder.sort(binder.rule[1]),
                _ => builder.as_product(ty).map(|product| builder.codomain(product, variable))?,
            };
            builder.rewrite(builder.arena.open(binder.body, variable), ty, change)
        })?;
        Some(Binder { body: self.arena.close(body, id), ..binder })
    }

    /// Changes the head or one argument of an application. A redex is reduced first, which is a change too.
    fn rewrite_spine(&mut self, expr: Expr<'a>, ty: Type<'a>, change: Change) -> Option<Expr<'a>> {
        let mut head = expr;
        let mut parts = SmallVec::<[Expr<'a>; 8]>::new();
        while let Node::App(function, argument) = head.node {
            parts.insert(0, argument);
            head = function;
        }
        let (Node::Free(id) | Node::Defined(id, _)) = head.node else {
            let reduced = self
                .arena
                .weak_head(expr, &mut self.work)
                .filter(|reduced| reduced.size != expr.size)?;
            return if change == Change::Convertible {
                Some(reduced)
            } else {
                self.rewrite(reduced, ty, change)
            };
        };
        parts.insert(0, head);
        let arguments = parts[1..].iter().map(|argument| 2 * argument.size as usize);
        let position = self.choices.weighted(std::iter::once(1).chain(arguments))?;
        if change == Change::Different && position > 1 && self.choices.chance(1, 8) {
            let other = 1 + self.choices.below(position - 1);
            if !parts[position].same(parts[other]) {
                parts.swap(position, other);
                return self.applied(parts);
            }
        }
        let mut expected = self.variable(id).ty;
        for (index, argument) in parts.iter().enumerate().take(position + 1).skip(1) {
            let product = self.as_product(expected)?;
            expected =
                if index == position { product.domain() } else { self.codomain(product, argument) };
        }
        parts[position] = self.rewrite(parts[position], expected, change)?;
        self.applied(parts)
    }

    fn applied(&self, parts: SmallVec<[Expr<'a>; 8]>) -> Option<Expr<'a>> {
        parts.into_iter().reduce(|function, argument| self.arena.app(function, argument))
    }

    /// Another small term of the same type that is not convertible with this one.
    pub fn alternative(&mut self, expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let normal = self.normal(expr)?;
        let neutral = !matches!(normal.node, Node::Lam(_));
        if neutral
            && !self.generator.finite.eta()
            && self.choices.chance(1, 2)
            && let Some(expanded) = self.eta_expanded(expr, ty)
        {
            return Some(expanded);
        }
        for budget in [0, 0, 3, 3] {
            let other = self.attempt(|builder| {
                let other = builder.inhabit(ty, budget)?;
                (!builder.normal(other)?.same(normal)).then_some(other)
            });
            if other.is_some() {
                return other;
            }
        }
        self.assumption(ty, &[])
    }

    /// A term that reduces to this one.
    fn expand(&mut self, expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let lets = self.swarm.lets.min(2);
        let has_redexes = self.generator.has_rule_onto(ty.sort);
        self.first_of(&mut [
            (when(has_redexes, 2), &|it| it.through_identity(expr, ty)),
            (when(has_redexes, 2), &|it| it.through_constant(expr, ty)),
            (when(has_redexes, 3), &|it| it.through_variable(expr, ty)),
            (lets, &|it| it.named(Typed { expr, ty }, |_, name| Some(name))),
            (lets, &|it| it.through_unused_let(expr)),
            (lets, &|it| it.through_alias(expr)),
        ])
    }

    /// `let x = N in M`
    fn through_unused_let(&mut self, expr: Expr<'a>) -> Option<Expr<'a>> {
        let unused = self.any_term(0)?;
        self.named(unused, |_, _| Some(expr))
    }

    /// `(λx:A. x) M`
    fn through_identity(&mut self, expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let rule = self.rule(ty.sort, ty.sort)?;
        let name = self.name();
        let identity =
            Binder { name, rule, domain: ty.expr, body: self.arena.make(Node::Bound(0)) };
        Some(self.arena.app(self.arena.make(Node::Lam(identity)), expr))
    }

    /// `(λx:B. M) N`
    fn through_constant(&mut self, expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let rule = self.generator.rule_onto(ty.sort?, self.choices)?;
        let unused = self.synthesise(rule[0], 0)?;
        let name = self.name();
        let constant = Binder { name, rule, domain: unused.ty.expr, body: expr };
        Some(self.arena.app(self.arena.make(Node::Lam(constant)), unused.expr))
    }

    /// `(λx:B. M{y := x}) y`, with more parameters for whatever depends on `y`.
    fn through_variable(&mut self, mut expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let own = self.reachable(&[expr]);
        let chosen = *own.iter().nth_back(self.choices.below(own.len()))?;
        let parameters = self.dependents(&self.reachable(&[expr, ty.expr]), chosen);
        let mut sort = ty.sort;
        if parameters.len() > MOST_RENAMED
            || parameters.iter().any(|&id| matches!(self.variable(id).expr.node, Node::Defined(..)))
        {
            return None;
        }
        for &id in parameters.iter().rev() {
            let domain = self.variable(id).ty;
            let rule = self.rule(domain.sort, sort)?;
            expr = self.lambda(id, rule, domain.expr, expr);
            sort = Some(rule[2]);
        }
        Some(self.apply_to(expr, &parameters))
    }

    /// `let x = y in M`, where some occurrences of `y` in `M` have become `x`.
    fn through_alias(&mut self, expr: Expr<'a>) -> Option<Expr<'a>> {
        let variables = self.reachable(&[expr]);
        let id = *variables.iter().nth_back(self.choices.below(variables.len()))?;
        let value = self.mention(id);
        self.named(value, |builder, alias| {
            Some(builder.arena.replace(expr, id, 0, &mut |_| {
                if builder.choices.chance(1, 4) { value.expr } else { alias }
            }))
        })
    }

    /// `let x = value in body(x)`
    fn named(
        &mut self,
        value: Typed<'a>,
        body: impl FnOnce(&mut Self, Expr<'a>) -> Option<Expr<'a>>,
    ) -> Option<Expr<'a>> {
        let annotation = self.choices.chance(1, 3).then_some(value.ty.expr);
        let (id, body) = self.under(value.ty, Some(value.expr), |builder, id| {
            body(builder, builder.variable(id).expr)
        })?;
        Some(self.let_in(id, annotation, value.expr, body))
    }

    /// `λx:A. M x`
    fn eta_expanded(&mut self, expr: Expr<'a>, ty: Type<'a>) -> Option<Expr<'a>> {
        let product = self.as_product(ty)?;
        let name = self.name();
        let body = self.arena.app(expr, self.arena.make(Node::Bound(0)));
        Some(self.arena.make(Node::Lam(Binder { name, body, ..product })))
    }
}
