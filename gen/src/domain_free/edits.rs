//! The edits of one node, for the shared walk. Every case stays β-normal.

use crate::Choices;
use crate::walk::{Editor, Node, Shape, Telescope, Tree};
use lemmafuzz_reference::domain_free::normalize;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::domain_free::{Case, Context, Form, Term};

impl Tree for Term {
    crate::walk::inherent_methods!();

    fn shape(&self) -> Shape<'_, Term> {
        match self.form() {
            Form::Var(index) => Shape::Variable(*index),
            Form::App(function, argument) => Shape::Application(function, argument),
            _ => Shape::Other,
        }
    }

    fn from_shape(shape: Shape<'_, Term>) -> Option<Term> {
        match shape {
            Shape::Variable(index) => Some(Term::var(index)),
            Shape::Application(function, argument) => {
                Some(Term::app(function.clone(), argument.clone()))
            }
            Shape::Other => None,
        }
    }
}

impl Telescope for Case {
    type Tree = Term;

    fn length(&self) -> usize {
        self.context.len()
    }

    fn map_parts(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Case {
        self.map(change)
    }

    fn remove(&mut self, level: usize) {
        self.context.remove(level);
    }
}

pub(super) struct Edits<'a>(pub &'a Case);

impl Editor for Edits<'_> {
    type Tree = Term;
    type Case = Case;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Case> {
        normalised(self.0.map(change))
    }

    fn constants(&self, _: &Node<Term>) -> Vec<Term> {
        vec![Term::sort()]
    }

    fn simpler(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        Vec::from_iter((tree.size() > 2).then(|| Term::lam("x", Term::var(0))))
    }

    fn altered(
        &self,
        Node { tree, .. }: &Node<Term>,
        other: &Term,
        _: &mut Choices<'_>,
    ) -> Vec<(usize, Term)> {
        let body = tree.lifted(1);
        let mut changes = vec![
            (2, Term::pi("_", other.clone(), body.clone())),
            (2, Term::lam("x", body.clone())),
            (2, Term::lam("x", Term::app(body, Term::var(0)))),
        ];
        if let Form::Pi(name, domain, body) = tree.form() {
            changes.extend(
                body.moved(1, 0).map(|body| (8, Term::pi(name.clone(), body, domain.lifted(1)))),
            );
        }
        changes
    }

    /// A change to a declaration mostly cuts the case short, so later terms weigh more.
    fn weight(&self, node: &Node<Term>) -> usize {
        1 + node.part
    }
}

pub(super) fn beta_normal(term: &Term) -> Option<Term> {
    normalize(&Context::default(), term, &mut Fuel::new(2_000 + 10 * term.size() as u64)).ok()
}

/// The case with its redexes contracted, if it is then [decidable](is_decidable).
pub(super) fn normalised(case: Case) -> Option<Case> {
    if is_decidable(&case) {
        return Some(case);
    }
    Some(case.map(|part, _| beta_normal(part).unwrap_or_else(|| part.clone()))).filter(is_decidable)
}

/// Whether every λ stands where a type is expected of it, so that only divergence can keep a kernel from a verdict.
pub(super) fn is_decidable(case: &Case) -> bool {
    (case.ty.is_some() || !matches!(case.term.form(), Form::Lam(..)))
        && case.parts().all(|(part, _)| part.is_normal())
}
