//! The rules run backwards: from a type to a term that has it.

use super::builder::{Builder, Size, Typed, product};
use super::swarm::Mistake;
use crate::when;
use lemmafuzz_reference::lang::shift;
use lemmafuzz_syntax::lang::{Operator, Sort, Term};

/// Past this size, a goal is first tried with a small term, and a variable is tried less.
const LARGE: Size = 12;

impl Builder<'_, '_> {
    /// A term of this type, which is well formed or a top sort.
    pub fn term(&mut self, goal: &Term, size: Size) -> Option<Term> {
        if self.makes(Mistake::Goal, 8) {
            return Some(self.synthesise(size)?.0);
        }
        let value = self.expose(goal)?;
        let sort = self.sort(goal);
        // A recursive type unfolds without end, and so would the λs for it.
        let size = size - Size::from(size <= 0 && value != *goal);
        // A goal without a small term seldom has a large one, and the search for that would be long.
        let mut small = None;
        if size > LARGE && !matches!(value, Term::Int | Term::Sort(_)) {
            let mistake = self.mistake.take();
            small = self.term(goal, 4);
            self.mistake = mistake;
            small.as_ref()?;
        }
        let swarm = self.swarm;
        let is_term = sort == Some(self.system.star());
        let may_match =
            is_term || !self.system.is_restricted() || self.mistake == Some(Mistake::LargeCase);
        let from = |least: Size, weight: usize| when(size >= least, weight);
        let is_bare = usize::from(matches!(value, Term::Sort(_)) && self.atom(&value).is_none());
        let (atom, introduce) = match value {
            Term::Int => (if size < 5 { 4 } else { 1 }, from(4, swarm.arithmetic)),
            Term::Sort(_) => (if size < 3 { 4 } else { 1 }, from(3, 5).max(from(-1, is_bare))),
            Term::Pi(_) => (usize::from(value == Term::operator_type()) * 8, from(-4, 12)),
            _ => (0, 0),
        };
        let large = self.first_of(&mut [
            // A leaf would waste a large size, so it is the last resort there.
            (when(size <= 8, atom), &|it| it.atom(&value)),
            (introduce, &|it| it.introduce(&value, size)),
            (if size > LARGE { 4 } else { 8 }, &|it| it.application(&value, size, false)),
            (from(5, swarm.redex), &|it| it.redex(goal, sort, size)),
            (from(6, swarm.declarations().div_ceil(2)), &|it| it.after_declaration(goal, size)),
            (from(4, when(may_match && sort.is_some(), swarm.case)), &|it| {
                Some(it.case(Some(goal), size)?.0)
            }),
        ]);
        large.or(small).or_else(|| self.atom(&value))
    }

    fn after_declaration(&mut self, goal: &Term, size: Size) -> Option<Term> {
        let (declaration, rest) = self.local_declaration(Some(goal), size)?;
        self.scoped(|builder| {
            builder.declare(&declaration);
            let goal = shift(goal, declaration.names().len() as u32);
            Some(declaration.around(builder.term(&goal, rest)?))
        })
    }

    fn atom(&mut self, goal: &Term) -> Option<Term> {
        match goal {
            Term::Int => {
                let small = self.choices.below(5) as i64;
                self.choices.choose(&[(30, small), (1, -1), (1, i64::MAX)]).map(Term::Literal)
            }
            Term::Sort(sort) if *sort == self.system.star() => Some(Term::Int),
            Term::Sort(sort) => self.system.below(Some(*sort)).map(Term::Sort),
            _ if *goal == Term::operator_type() => self.operator(),
            _ => None,
        }
    }

    pub fn operator(&mut self) -> Option<Term> {
        self.sort(&Term::operator_type())?;
        self.choices.pick(&Operator::ALL).copied().map(Term::Operator)
    }

    pub fn introduce(&mut self, goal: &Term, size: Size) -> Option<Term> {
        match goal {
            Term::Int => {
                let operator = self.operator()?;
                let mut rest = size - 3;
                let size = self.split(&mut rest);
                Some(operator.applied([self.term(goal, size)?, self.term(goal, rest)?]))
            }
            Term::Pi(node) => {
                let rest = (size - 1 - node.domain.size() as Size).max(size.min(0));
                let (name, body) = self.under(&node.domain, |it| it.term(&node.body, rest))?;
                let domain = self.disguise(&node.domain);
                Some(Term::lam(name, self.annotation(domain, &body), body))
            }
            Term::Sort(sort) => {
                let system = self.system;
                let mut rest = size - 1;
                let from = self.pick_sort(|from| system.mu(Some(from), Some(*sort)).is_some())?;
                let to = Term::Sort(system.mu(Some(from), Some(*sort))?);
                let size = self.split(&mut rest);
                let domain = self.term(&Term::Sort(from), size)?;
                let (name, body) = self.under(&domain, |builder| builder.term(&to, rest))?;
                Some(product(name, domain, body))
            }
            _ => None,
        }
    }

    /// The domain `A` of a `λ`. With the mistake, and if the body ignores the variable, the ill-formed `A 0`.
    pub fn annotation(&mut self, domain: Term, body: &Term) -> Term {
        // The larger the body, the likelier it is that something in it makes a kernel look at the context.
        let is_spoiled = !body.mentions(0..1) && self.makes(Mistake::Annotation, body.size());
        domain.applied(is_spoiled.then_some(Term::Literal(0)))
    }

    /// The sort of a domain that can be abstracted over a body whose type has this sort.
    fn domain_sort(&mut self, body: Option<Sort>) -> Option<Sort> {
        let system = self.system;
        let is_missing = self.makes(Mistake::Rule, 2);
        self.pick_sort(|domain| system.rho(Some(domain), body).is_none() == is_missing)
    }

    fn redex(&mut self, goal: &Term, sort: Option<Sort>, size: Size) -> Option<Term> {
        let from = self.domain_sort(sort)?;
        let mut rest = size - 2;
        let size = self.split(&mut rest);
        let (argument, domain) = self.inhabited(from, size)?;
        let (name, body) = self.under(&domain, |builder| builder.term(&shift(goal, 1), rest))?;
        Some(Term::app(Term::lam(name, domain, body), argument))
    }

    /// A type of this sort and a term of it, which share the size.
    pub fn inhabited(&mut self, sort: Sort, size: Size) -> Option<Typed> {
        let mut sizes = [(8, self.type_size(size)), (8, self.type_size(size)), (1, size.min(1))];
        self.first_with(&mut sizes, |builder, type_size| {
            let ty = builder.term(&Term::Sort(sort), type_size)?;
            let rest = (size - ty.size() as Size).max(size.min(0));
            Some((builder.term(&ty, rest)?, ty))
        })
    }
}
