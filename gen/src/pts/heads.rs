//! Meets a goal with a variable in scope, applied to as many arguments as it takes.

use super::builder::{Builder, Typed, UNUSED_LOCAL, Variable};
use super::expression::{Expr, Id, Node, Type};
use lemmafuzz_syntax::pts::Sort;
use smallvec::{SmallVec, smallvec};
use std::iter::repeat_n;
use std::ops::Range;

/// For each argument, outermost first: the term that the goal dictates, if it dictates one.
type Arguments<'a> = SmallVec<[Option<Expr<'a>>; 6]>;

/// The most variables of the context, and the most local ones, that one goal looks at.
const CANDIDATES: usize = 10;

/// A variable and a number of arguments that may be drawn, with the sum of the weights up to and with theirs.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    id: Id,
    arity: u32,
    end: u32,
}

impl<'a> Variable<'a> {
    /// Its normal type, and then what each further argument leaves of that, up to `most` arguments.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn results(&self, most: u32, mut visit: impl FnMut(u32, Type<'a>)) {
        let mut result = Type { expr: self.normal, ..self.ty };
        for arity in 0.. {
            visit(arity, result);
            match result.expr.node {
                Node::Pi(product) if arity < most => {
                    result = Type::new(product.body, product.rule[1])
                }
                _ => break,
            }
        }
    }
}

/// Takes a number of arguments and its weight.
type Offer<'b> = &'b mut dyn FnMut(u32, u32);

impl<'a> Builder<'a, '_> {
    /// A window on the local variables and another on the context.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn windows(&mut self) -> [Range<usize>; 2] {
        let scopes = [self.hidden..self.locals.len(), 0..self.context.len()];
        if scopes.iter().all(|scope| scope.len() <= CANDIDATES) {
            return scopes;
        }
        scopes.map(|scope| {
            let end = scope.end - self.choices.below((scope.len() + 1).saturating_sub(CANDIDATES));
            end.saturating_sub(CANDIDATES).max(scope.start)..end
        })
    }

    /// Draws among what `offer` makes of each variable in the windows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn draw(&mut self, offer: impl Fn(&Variable<'a>, Offer<'_>)) -> Option<Ticket> {
        let ([locals, context], mut end) = (self.windows(), 0);
        self.tickets.clear();
        for window in [&self.locals[locals], &self.context[context]] {
            for &id in window.iter().rev() {
                offer(&self.variables[id.0 as usize], &mut |arity, weight| {
                    end += weight;
                    self.tickets.push(Ticket { id, arity, end });
                });
            }
        }
        let choice = self.choices.below(end as usize) as u32;
        self.tickets.get(self.tickets.partition_point(|ticket| ticket.end <= choice)).copied()
    }

    /// (start): a variable whose type is the goal, which is normal.
    ///
    /// Every leaf comes here, so the weights are added up without a branch.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn variable_of(&mut self, goal: Type<'a>, only_unused: bool) -> Option<Expr<'a>> {
        let [locals, context] = self.windows();
        let least = if only_unused { UNUSED_LOCAL } else { 0 };
        let (mut tickets, mut count, mut end) = ([(Id(0), 0); 2 * CANDIDATES], 0, 0);
        for window in [&self.locals[locals], &self.context[context]] {
            for &id in window.iter().rev() {
                let variable = self.variable(id);
                let fits = (variable.normal.hash == goal.expr.hash) & (variable.appeal >= least);
                end += u32::from(variable.appeal) * u32::from(fits);
                tickets[count] = (id, end);
                count += usize::from(fits);
            }
        }
        // Sometimes none, so that there are different variables of one type to confuse.
        let choice = self.choices.below(3 * end as usize + 1) as u32 / 3;
        let &(id, _) = tickets[..count].iter().find(|(_, end)| choice < *end)?;
        self.variable(id).normal.same(goal.expr).then(|| self.mention(id).expr)
    }

    /// (application) on a variable whose type ends in the goal, which is normal.
    pub fn elimination(&mut self, goal: Type<'a>, budget: i32) -> Option<Expr<'a>> {
        let dictated = |arity: u32, result: Type<'a>| {
            let mut arguments: Arguments<'a> = smallvec![None; arity as usize];
            fit(result.expr, goal.expr, 0, result.sort == goal.sort, &mut arguments)
                .then_some(arguments)
        };
        let Ticket { id, arity, .. } = self.draw(|variable, offer| {
            variable.results(budget as u32, |arity, result| {
                let fits = match result.expr.loose {
                    0 => result.expr.same(goal.expr),
                    _ => dictated(arity, result).is_some(),
                };
                if arity > 0 && fits {
                    offer(arity, u32::from(variable.appeal));
                }
            });
        })?;
        let mut result = goal;
        self.variable(id).results(arity, |_, last| result = last);
        let (head, arguments) = (self.mention(id), dictated(arity, result)?);
        Some(self.saturate(head, arguments.iter().copied(), budget - 1)?.expr)
    }

    /// A variable with enough arguments for its type to have this sort.
    pub fn applied_variable(&mut self, sort: Sort, budget: i32) -> Option<Typed<'a>> {
        let Ticket { id, arity, .. } = self.draw(|variable, offer| {
            variable.results(budget.max(0) as u32 / 2, |arity, result| {
                if result.sort == Some(sort) && (arity > 0 || budget < 6) {
                    offer(arity, u32::from(variable.appeal) * (1 + arity));
                }
            });
        })?;
        let (head, arguments) = (self.mention(id), repeat_n(None, arity as usize));
        self.saturate(head, arguments, budget - 1).filter(|typed| typed.ty.sort == Some(sort))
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
