//! The plain kernel's reduction and conversion. The type checker and the interpreter both use it, so a mistake in
//! reduction shows in both.

use super::{Mistake, Plain};
use lemmafuzz_reference::lang::{
    enter, head, instantiate, lower, shift, strengthen, substitute, unfolding, with_head,
};
use lemmafuzz_syntax::lang::{Context, Operator, Role, Term};
use lemmafuzz_syntax::{OutOfFuel, deep};

type Reduced<T = Term> = Result<T, OutOfFuel>;

impl Plain<'_> {
    /// Precondition: the term's head is in weak head normal form.
    fn contract(&mut self, context: &Context, term: &Term) -> Reduced<Option<Term>> {
        if let Some(Term::Data(node)) = head(term).filter(|_| !self.has(Mistake::DataBlocks)) {
            self.fuel.spend(term.size() as u64)?;
            let body = with_head(&shift(term, node.signature.width()), &node.body);
            return Ok(Some(Term::data(node.signature.clone(), body)));
        }
        if let Some((&Term::Literal(left), operator, &Term::Literal(right))) = term.as_arithmetic()
        {
            return Ok(Some(Term::Literal(match operator {
                Operator::Add => left.wrapping_add(right),
                Operator::Subtract if self.has(Mistake::OperandsSwapped) => {
                    right.wrapping_sub(left)
                }
                Operator::Subtract => left.wrapping_sub(right),
                Operator::Multiply => left.wrapping_mul(right),
            })));
        }
        match term {
            Term::Var(index) => {
                let Some(Role::Defined(value)) = context.get(*index).map(|it| &it.role) else {
                    return Ok(None);
                };
                self.fuel.spend(value.size() as u64)?;
                Ok(Some(shift(
                    value,
                    if self.has(Mistake::DefinitionUnshifted) { 0 } else { *index },
                )))
            }
            Term::App(node) => {
                let Term::Lam(function) = &node.function else { return Ok(None) };
                if self.has(Mistake::EagerArguments) {
                    self.observe(context, &node.argument, usize::MAX)?;
                }
                instantiate(&function.body, &node.argument, &mut self.fuel).map(Some)
            }
            Term::Case(node) => {
                let (constructor, mut arguments) = node.scrutinee.spine();
                let mut fitting =
                    node.alternatives.iter().filter(|it| it.names.len() == arguments.len());
                let own = fitting.clone().find(|it| it.constructor == *constructor);
                let taken =
                    if self.has(Mistake::MatchByArity) { own.and(fitting.next()) } else { own };
                if self.has(Mistake::FieldsReversed) {
                    arguments.reverse();
                }
                taken.map(|it| substitute(&it.body, 0, &arguments, &mut self.fuel)).transpose()
            }
            Term::Let(node) => {
                let value = match self.has(Mistake::UnfoldsOnce) {
                    true => instantiate(&node.value, &Term::Elided, &mut self.fuel)?,
                    false => unfolding(node),
                };
                instantiate(&node.body, &value, &mut self.fuel).map(Some)
            }
            Term::Data(node) => {
                self.fuel.spend(node.body.size() as u64)?;
                Ok(lower(&node.body, node.signature.width()))
            }
            _ => Ok(None),
        }
    }

    /// The weak head normal form, without a `data` around it whose names can be reduced away.
    pub(super) fn expose(&mut self, context: &Context, term: &Term) -> Reduced {
        let value = self.weak_head(context, term)?;
        let Term::Data(node) = &value else { return Ok(value) };
        let width = node.signature.width();
        match strengthen(
            &enter(context, &value, width as usize),
            &node.body,
            width,
            &mut self.fuel,
        )? {
            Some(body) => deep(|| self.expose(context, &body)),
            None => Ok(value),
        }
    }

    fn weak_head(&mut self, context: &Context, term: &Term) -> Reduced {
        let mut term = term.clone();
        loop {
            self.fuel.spend(1)?;
            if let Some(inner) = head(&term) {
                let value = deep(|| self.weak_head(context, inner))?;
                if value != *inner {
                    term = with_head(&term, &value);
                    continue;
                }
            }
            match self.contract(context, &term)? {
                Some(contractum) => term = contractum,
                None => return Ok(term),
            }
        }
    }

    pub fn observe(&mut self, context: &Context, term: &Term, depth: usize) -> Reduced {
        if depth == 0 {
            return Ok(Term::Elided);
        }
        self.fuel.spend(16)?;
        let value = self.weak_head(context, term)?;
        if let Term::Data(node) = &value {
            let width = node.signature.width();
            let body =
                deep(|| self.observe(&enter(context, &value, width as usize), &node.body, depth))?;
            if let Some(body) = lower(&body, width) {
                return Ok(body);
            }
        }
        value.try_map(|number, child, _| {
            let is_level = match &value {
                Term::App(_) => number == 0,
                Term::Data(node) => number == node.signature.width() as usize,
                _ => false,
            };
            deep(|| {
                self.observe(&enter(context, &value, number), child, depth - usize::from(!is_level))
            })
        })
    }

    pub(super) fn convertible(
        &mut self,
        context: &Context,
        left: &Term,
        right: &Term,
    ) -> Reduced<bool> {
        if left == right {
            return Ok(true);
        }
        self.fuel.spend(16)?;
        let (left, right) = (self.expose(context, left)?, self.expose(context, right)?);
        let compared = match (&left, &right) {
            (Term::Literal(_), Term::Literal(_)) if self.has(Mistake::NumbersAlike) => {
                return Ok(true);
            }
            _ if !left.same_head(&right) => return Ok(false),
            (Term::App(_), _) if self.has(Mistake::ArgumentsAlike) => 1,
            _ => usize::MAX,
        };
        let mut pairs = left.children().zip(right.children()).take(compared).enumerate();
        pairs.try_fold(true, |so_far, (number, ((one, _), (other, _)))| {
            Ok(so_far && deep(|| self.convertible(&enter(context, &left, number), one, other))?)
        })
    }
}
