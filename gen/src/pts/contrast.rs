//! Judgments in which one body stands in two settings that look alike.
//!
//! A kernel that goes by names, unfolds lazily or keeps a cache takes a short cut when two things look the same. Here they
//! do, and what the variables stand for decides whether they are. In a near miss the two differ.

use super::builder::{Builder, Ids, Typed};
use super::equation::Signature;
use super::expression::{Binder, Expr, Id, Node, Type};
use super::rewrite::Change;
use super::swarm::Swarm;
use crate::when;
use lemmafuzz_syntax::pts::Sort;
use smallvec::SmallVec;

/// The least size of a case in which a body fits twice.
pub(super) const ROOM_FOR_CONTRAST: usize = 16;

/// The weight of a `let` among the other rules, in a case that has any.
const LETS: usize = 4;

/// The least number of names for the parameters. Two binders can exchange their names only if those differ.
const NAMES: usize = 3;

/// A term over some parameters, and what makes a type of it.
struct Body<'a> {
    /// They all have the carrier as their type.
    parameters: Ids,
    /// The parameter in which the two settings differ.
    varied: Id,
    term: Typed<'a>,
    /// It has no predicate if the term is a type already.
    signature: Signature<'a>,
    /// Whether the two settings are to disagree.
    is_miss: bool,
}

impl<'a> Builder<'a, '_> {
    /// A term whose typing depends on telling two settings of one body apart, or on seeing that they agree.
    pub fn contrast(&mut self, budget: i32) -> Option<Typed<'a>> {
        let (is_miss, usual) = (self.sabotage.take().is_some(), self.swarm);
        let has_lets = self.generator.lets && self.choices.chance(7, 8);
        self.swarm = Swarm { lets: 0, names: usual.names.max(NAMES), ..usual.plain() };
        let has_levels = self.generator.finite.axioms().len() > 1;
        let typed = self.body(budget, is_miss).and_then(|body| {
            // A disguise can reduce away what makes the two look alike, so there are few. The case is large enough with
            // its assumptions in the context alone.
            let lets = when(has_lets, LETS);
            self.swarm =
                Swarm { lets, disguises: usual.disguises / 4, discharges: 0, ..usual.plain() };
            self.first_of(&mut [
                (if is_miss { 2 } else { 6 }, &|it| it.applications(&body)),
                (when(has_lets, 3), &|it| it.sibling_definitions(&body)),
                (3, &|it| it.rebinding(&body)),
                (when(has_lets, 2), &|it| it.sibling_lets(&body)),
                (1, &|it| it.sibling_functions(&body)),
                (when(is_miss, 1), &|it| it.spines(&body)),
                (when(is_miss, 4), &|it| it.stuck(&body)),
                (when(is_miss && has_levels, 20), &|it| it.levels()),
            ])
        });
        self.swarm = if typed.is_some() { self.swarm } else { usual };
        typed
    }

    fn body(&mut self, budget: i32, is_miss: bool) -> Option<Body<'a>> {
        // The body is written several times over, and each copy has values of its own.
        let mut signature = self.signature(budget / 4)?;
        let carrier = signature.carrier;
        carrier.sort?;
        let mut parameters = Ids::new();
        for _ in 0..self.choices.one_of([1, 1, 1, 1, 2, 2, 3]) {
            parameters.push(self.under(carrier, None, |_, _| Some(()))?.0);
        }
        let varied = *self.choices.pick(&parameters)?;
        let outer = self.locals.len();
        // If the body ignores the parameter, different values give the same result.
        let is_ignored = !is_miss && self.choices.chance(1, 2);
        self.locals.extend(parameters.iter().filter(|&&id| !is_ignored || id != varied));
        let share = self.below(signature.budget + 1);
        let expr = self.inhabit(carrier, share);
        self.locals.truncate(outer);
        let mut term = Typed { expr: expr?, ty: carrier };
        if !is_ignored && !self.normal(term.expr)?.mentions(varied) {
            term = self.mention(varied);
        }
        if self.choices.chance(2, 3) {
            let mut statement = self.statement(signature, term.expr);
            // Under a product, the body is in a closure.
            if self.choices.chance(1, 2) {
                statement = self.arrow(carrier, statement).unwrap_or(statement);
            }
            signature = Signature { predicate: None, sort: statement.sort?, ..signature };
            term = Typed { expr: statement.expr, ty: self.sort(signature.sort) };
        }
        Some(Body { parameters, varied, term, signature, is_miss })
    }

    /// A value for each parameter, and the same with another value for the varied one.
    fn values(
        &mut self,
        body: &Body<'a>,
        must_differ: bool,
    ) -> Option<[SmallVec<[Expr<'a>; 4]>; 2]> {
        let carrier = body.signature.carrier;
        let mut values = [SmallVec::new(), SmallVec::new()];
        for &id in &body.parameters {
            let value = self.inhabit(carrier, 0)?;
            let other = match id == body.varied {
                false => value,
                true if must_differ || !body.term.expr.mentions(id) => {
                    self.alternative(value, carrier)?
                }
                true => self.rewrite(value, carrier, Change::Convertible)?,
            };
            values[0].push(value);
            values[1].push(other);
        }
        Some(values)
    }

    /// The statement, with these values in place of the parameters.
    fn instance(&mut self, body: &Body<'a>, values: &[Expr<'a>]) -> Type<'a> {
        let mut expr = body.term.expr;
        for (&id, &value) in body.parameters.iter().zip(values) {
            expr = self.arena.replace(expr, id, 0, &mut |_| value);
        }
        self.statement(body.signature, expr)
    }

    /// `λx₁ … xₙ. term`
    fn function_of(&mut self, parameters: &[Id], mut term: Typed<'a>) -> Option<Typed<'a>> {
        for &id in parameters.iter().rev() {
            let domain = self.variable(id).ty;
            let rule = self.rule(domain.sort, term.ty.sort)?;
            let product = self.binder(id, rule, domain.expr, term.ty.expr);
            term = Typed {
                expr: self.lambda(id, rule, domain.expr, term.expr),
                ty: self.product(product),
            };
        }
        Some(term)
    }

    /// `F a` against `F b`, where `F` is a λ or a `let` defines it as one.
    fn applications(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let function = self.function_of(&body.parameters, body.term)?;
        let values = self.values(body, body.is_miss)?;
        let is_defined = self.swarm.lets > 0;
        let compare = |builder: &mut Self, head: Expr<'a>| {
            let [given, needed] = values.each_ref().map(|values| {
                let call = values.iter().fold(head, |call, value| builder.arena.app(call, value));
                builder.statement(body.signature, call)
            });
            let decisive = builder.any_comparison([given, needed], is_defined)?;
            if builder.choices.chance(3, 4) {
                return Some(decisive);
            }
            // A comparison that succeeds comes first, for a cache to remember.
            let easy = builder.any_comparison([given, given], is_defined)?;
            builder.side_by_side(easy, decisive)
        };
        match is_defined {
            true => self
                .defining(function, None, |it| compare(it, it.variable(*it.locals.last()?).expr)),
            false => compare(self, function.expr),
        }
    }

    /// `f a … a` against the same with `b` for any one of its many arguments.
    fn spines(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let (carrier, arity) = (body.signature.carrier, self.choices.one_of([3, 5, 6, 8]));
        let value = self.inhabit(carrier, 0)?;
        let (other, place) = (self.alternative(value, carrier)?, self.choices.below(arity));
        let sort = self.sort(body.signature.sort);
        let ty = (0..arity).try_fold(sort, |ty, _| self.arrow(carrier, ty))?;
        let head = self.assumption(ty, &[])?;
        let types = [value, other].map(|varied| {
            let arguments = (0..arity).map(|index| if index == place { varied } else { value });
            Type::new(
                arguments.fold(head, |call, it| self.arena.app(call, it)),
                body.signature.sort,
            )
        });
        self.any_comparison(types, false)
    }

    /// `let x = a in T` against `let x = b in T`.
    fn sibling_definitions(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let types = self.values(body, body.is_miss)?.map(|values| {
            let bindings = body.parameters.iter().zip(values);
            let expr =
                bindings.rfold(body.term.expr, |expr, (&id, it)| self.let_in(id, None, it, expr));
            self.statement(body.signature, expr)
        });
        // With both types in the term, the two definitions are at one level as well.
        let is_in_term = self.choices.chance(3, 4);
        self.any_comparison(types, is_in_term)
    }

    /// Two types that differ in which binder a name belongs to, such as `∀x. ∀y. T` and `∀y. ∀x. T`.
    ///
    /// Unless they are to differ, the second has the same names in the other order, and its body follows them.
    fn rebinding(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let (carrier, varied) = (body.signature.carrier, body.varied);
        let mut order = body.parameters.clone();
        if order.len() == 1 {
            order.insert(self.choices.below(2), self.under(carrier, None, |_, _| Some(()))?.0);
        }
        let others = Ids::from_iter(order.iter().copied().filter(|&id| id != varied));
        let other = *self.choices.pick(&others)?;
        let family = match self.choices.chance(1, 4) {
            true => Some(self.function_of(&order, body.term).and_then(|it| self.family(it.ty))?),
            false => None,
        };
        let bound = |builder: &mut Self, order: &[Id], expr| match family {
            Some((family, sort)) => {
                let function = builder.function_of(order, Typed { expr, ..body.term })?;
                Some(Type::new(builder.arena.app(family.expr, function.expr), sort))
            }
            None => {
                let statement = builder.statement(body.signature, expr);
                builder.generalise(statement, &mut order.into())
            }
        };
        let given = bound(self, &order, body.term.expr)?;
        let mut expr = body.term.expr;
        if !body.is_miss {
            let names = [varied, other].map(|id| self.variable(id).name);
            self.rename(varied, names[1]);
            self.rename(other, names[0]);
        } else if self.choices.chance(1, 4) {
            // The name that is bound in the first type is free in the second.
            let outer = self.assume(carrier, carrier.expr);
            self.rename(outer, self.variable(varied).name);
            let outer = self.mention(outer).expr;
            expr = self.arena.replace(expr, varied, 0, &mut |_| outer);
        } else {
            let place = |id| order.iter().position(|&it| it == id);
            let (first, second) = (place(varied)?, place(other)?);
            order.swap(first, second);
        }
        let mut types = [given, bound(self, &order, expr)?];
        types.rotate_left(self.choices.below(2));
        self.any_comparison(types, false)
    }

    /// `let x = a in M` beside `let x = b in M`, where the typing of `M` has to unfold `x`.
    ///
    /// Unless the second is to be ill typed, it has an `M` of its own.
    fn sibling_lets(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let [mut values, others] = self.values(body, true)?;
        let place = body.parameters.iter().position(|&id| id == body.varied)?;
        let name = self.variable(body.varied).name;
        let [one, other] = [values[place], others[place]];
        let mut scope = |builder: &mut Self, expr| {
            builder.defining(Typed { expr, ty: body.signature.carrier }, None, |builder| {
                let id = *builder.locals.last()?;
                builder.rename(id, name);
                values[place] = builder.mention(id).expr;
                let statement = builder.instance(body, &values);
                builder.any_comparison([statement; 2], true)
            })
        };
        let first = scope(self, one)?;
        let second = match first.expr.node {
            Node::Let { name, annotation, body: inside, .. } if body.is_miss => {
                let node = Node::Let { name, annotation, value: other, body: inside };
                Typed { expr: self.arena.make(node), ..first }
            }
            _ => scope(self, other)?,
        };
        self.side_by_side(first, second)
    }

    /// `λx:A. f x` beside `λx:B. f x`. Unless the second is to be ill typed, it has an `f` of its own.
    fn sibling_functions(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let [one, other] = self.values(body, true)?.map(|values| self.instance(body, &values));
        let name = self.name();
        let mut consumer = None;
        let [first, second] = [one, other].map(|domain| {
            let ty = self.arrow(domain, one)?;
            let function =
                consumer.filter(|_| body.is_miss).or_else(|| self.assumption(ty, &[]))?;
            consumer = Some(function);
            let call = self.arena.app(function, self.arena.make(Node::Bound(0)));
            let binder = Binder { name, body: call, ..self.as_product(ty)? };
            Some(Typed { expr: self.arena.make(Node::Lam(binder)), ty })
        });
        self.side_by_side(first?, second?)
    }

    /// A stuck type where a sort or a product is needed: `h : T` is used as a type or applied, or a λ is claimed to have
    /// the type `T`. Mostly `T` takes a step to get stuck.
    fn stuck(&mut self, body: &Body<'a>) -> Option<Typed<'a>> {
        let [values, _] = self.values(body, true)?;
        let statement = self.instance(body, &values);
        let sort = self.sort(body.signature.sort);
        let written = self.rewrite(statement.expr, sort, Change::Convertible);
        let written = written.filter(|_| self.choices.chance(2, 3)).unwrap_or(statement.expr);
        let proof = self.assume(statement, written);
        let proof = self.mention(proof);
        let constant = |builder: &mut Self, domain| {
            let (id, ()) = builder.under(domain, None, |_, _| Some(()))?;
            builder.function_of(&[id], proof)
        };
        let as_type = Type { expr: proof.expr, ..statement };
        self.first_of(&mut [
            (2, &|it| constant(it, as_type)),
            (2, &|it| it.arrow(statement, as_type).and_then(|domain| constant(it, domain))),
            (1, &|it| Some(Typed { expr: it.arena.app(proof.expr, proof.expr), ..proof })),
            (3, &|it| {
                Some(Typed { ty: Type { expr: written, ..statement }, ..constant(it, statement)? })
            }),
        ])
    }

    /// Two types that differ in one sort and the sort above it, on either side of some arrows, for kernels with subtyping.
    fn levels(&mut self) -> Option<Typed<'a>> {
        let axioms = self.generator.finite.axioms();
        let has_type = |it: &[Sort; 2]| !self.generator.finite.types_of(it[1]).is_empty();
        let axiom = *self.choices.pick_by(axioms, |axiom| usize::from(has_type(axiom)))?;
        let mut types = axiom.map(|sort| self.sort(sort));
        for _ in 0..self.choices.one_of([0, 1, 1, 1, 2, 3]) {
            let (sort, _) = self.generator.level(self.choices)?;
            let (other, is_domain) = (self.any_type(sort, 0)?, self.choices.chance(3, 4));
            for ty in &mut types {
                *ty = if is_domain { self.arrow(*ty, other) } else { self.arrow(other, *ty) }?;
            }
        }
        types.rotate_left(self.choices.below(2));
        self.any_comparison(types, false)
    }

    /// `f M N` for a new assumption `f`, so that a kernel checks both in one scope. Now and then it is `f N M`.
    fn side_by_side(&mut self, first: Typed<'a>, second: Typed<'a>) -> Option<Typed<'a>> {
        let [first, second] =
            if self.choices.chance(1, 5) { [second, first] } else { [first, second] };
        let partial = self.arrow(second.ty, first.ty)?;
        let function = self.arrow(first.ty, partial)?;
        let head = self.assumption(function, &[])?;
        Some(Typed { expr: self.arena.app(self.arena.app(head, first.expr), second.expr), ..first })
    }
}
