//! Meets a goal with a variable in scope, applied to as many arguments as it takes.

use super::builder::{Builder, Typed, UNUSED_LOCAL, Variable};
use super::expression::{Expr, Id, Node, Type};
use super::goal::ROOM_FOR_REDEX;
use crate::when;
use lemmafuzz_syntax::pts::Sort;
use smallvec::{SmallVec, smallvec};
use std::iter::repeat_n;

/// For each argument, outermost first: the term that the goal dictates, if it dictates one.
type Arguments<'a> = SmallVec<[Option<Expr<'a>>; 6]>;

/// The most variables of the context, and the most local ones, that one goal looks at.
const CANDIDATES: usize = 10;

/// A variable, the number of arguments that it gets, and the type that results, in the scope of their binders.
#[derive(Clone, Copy)]
struct Spine<'a> {
    head: Id,
    arity: u32,
    result: Type<'a>,
}

impl<'a> Variable<'a> {
    /// Its normal type, and then what each further argument leaves of that.
    fn results(&self) -> impl Iterator<Item = Type<'a>> + use<'a> {
        let whole = Type { expr: self.normal, ..self.ty };
        std::iter::successors(Some(whole), |result| match result.expr.node {
            Node::Pi(product) => Some(Type::new(product.body, product.rule[1])),
            _ => None,
        })
    }
}

impl<'a> Builder<'a, '_> {
    /// A run of the local variables and a run of the context, innermost first.
    fn candidates(&mut self) -> SmallVec<[Id; 2 * CANDIDATES]> {
        let mut found = SmallVec::new();
        for scope in [&self.locals[self.hidden..], &self.context[..]] {
            let skipped = self.choices.below((scope.len() + 1).saturating_sub(CANDIDATES));
            found.extend(scope.iter().rev().skip(skipped).take(CANDIDATES).copied());
        }
        found
    }

    /// Draws a variable with up to `most` arguments, in proportion to its appeal times `weight`.
    fn spine(&mut self, most: i32, weight: impl Fn(Spine<'a>) -> usize) -> Option<Spine<'a>> {
        let mut options = SmallVec::<[(usize, Spine<'a>); CANDIDATES]>::new();
        for head in self.candidates() {
            let variable = self.variable(head);
            for (arity, result) in (0..=most.max(0) as u32).zip(variable.results()) {
                let spine = Spine { head, arity, result };
                let weight = usize::from(variable.appeal) * weight(spine);
                if weight > 0 {
                    options.push((weight, spine));
                }
            }
        }
        self.choices.choose(&options)
    }

    /// (start): a variable whose type is the goal, which is normal.
    pub fn variable_of(&mut self, goal: Type<'a>, only_unused: bool) -> Option<Expr<'a>> {
        let mut options = SmallVec::<[(usize, Option<Id>); CANDIDATES]>::new();
        for id in self.candidates() {
            let variable = self.variable(id);
            if variable.normal.same(goal.expr) && (!only_unused || variable.appeal == UNUSED_LOCAL)
            {
                options.push((3 * usize::from(variable.appeal), Some(id)));
            }
        }
        // Sometimes none, so that the caller assumes a second variable of the type, which a kernel can mistake for it.
        options.push((1, None));
        let id = self.choices.choose(&options)??;
        Some(self.mention(id).expr)
    }

    /// (application) on a variable whose type ends in the goal, which is normal.
    pub fn elimination(&mut self, goal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        let dictated = |Spine { arity, result, .. }: Spine<'a>| {
            let mut arguments: Arguments<'a> = smallvec![None; arity as usize];
            fit(result.expr, goal.expr, 0, result.sort == goal.sort, &mut arguments)
                .then_some(arguments)
        };
        let spine =
            self.spine(budget, |spine| usize::from(spine.arity > 0 && dictated(spine).is_some()))?;
        let head = self.mention(spine.head);
        Some(self.saturate(head, dictated(spine)?.iter().copied(), budget - 1)?.expr)
    }

    /// A variable with enough arguments for its type to have this sort, and more often with many.
    pub fn applied_variable(&mut self, sort: Sort, budget: i32) -> Option<Typed<'a>> {
        let spine = self.spine(budget / 2, |Spine { arity, result, .. }| {
            let fills_budget = arity > 0 || budget <= ROOM_FOR_REDEX;
            when(result.sort == Some(sort) && fills_budget, 1 + arity as usize)
        })?;
        let head = self.mention(spine.head);
        let typed = self.saturate(head, repeat_n(None, spine.arity as usize), budget - 1)?;
        (typed.ty.sort == Some(sort)).then_some(typed)
    }

    /// Applies a function to the arguments, making up those that are missing.
    pub fn saturate(
        &mut self,
        mut function: Typed<'a>,
        arguments: impl ExactSizeIterator<Item = Option<Expr<'a>>> + Clone,
        mut budget: i32,
    ) -> Option<Typed<'a>> {
        let mut missing = arguments.clone().filter(Option::is_none).count() as i32;
        budget -= arguments.len() as i32;
        for given in arguments {
            let product = self.as_product(function.ty)?;
            let argument = match given {
                Some(argument) => self
                    .charged(&mut budget, |builder| builder.disguise(argument, product.domain()))?,
                None => {
                    let share =
                        if missing == 1 { budget } else { self.below(2 * budget / missing) };
                    // An argument that the type mentions is copied into it, perhaps many times.
                    let share =
                        if product.body.loose > 0 { share.min(4 + share / 4) } else { share };
                    missing -= 1;
                    self.charged(&mut budget, |builder| builder.inhabit(product.domain(), share))?
                }
            };
            budget -= argument.size as i32;
            function = Typed {
                expr: self.arena.app(function.expr, argument),
                ty: self.codomain(product, argument),
            };
            self.spend(function.ty.expr.size)?;
        }
        Some(function)
    }
}

/// First-order matching of normal forms. The indices that escape `depth` binders of the pattern are its unknowns.
///
/// `typed` says that an unknown in this position has the same type as the target: either both are types of one sort,
/// or both are arguments of the same function.
fn fit<'a>(
    pattern: Expr<'a>,
    target: Expr<'a>,
    depth: u32,
    typed: bool,
    arguments: &mut Arguments<'a>,
) -> bool {
    match (pattern.node, target.node) {
        _ if pattern.loose <= depth => pattern.same(target),
        (Node::Bound(index), _) => {
            let position = arguments.len() - 1 - (index - depth) as usize;
            typed && target.loose == 0 && arguments[position].get_or_insert(target).same(target)
        }
        (Node::App(f, a), Node::App(g, b)) => {
            fit(f, g, depth, false, arguments) && fit(a, b, depth, true, arguments)
        }
        (Node::Lam(left), Node::Lam(right)) | (Node::Pi(left), Node::Pi(right)) => {
            fit(left.domain, right.domain, depth, left.rule[0] == right.rule[0], arguments)
                && fit(left.body, right.body, depth + 1, left.rule[1] == right.rule[1], arguments)
        }
        _ => false,
    }
}
