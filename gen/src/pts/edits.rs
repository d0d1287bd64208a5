//! The edits of one node, for the shared walk: simpler forms for the shrinker, and changes for near misses.

use super::small_fuel;
use crate::Choices;
use crate::walk::{Editor, Node, Shape, Telescope, Tree, Walk};
use lemmafuzz_reference::pts::contract;
use lemmafuzz_syntax::pts::{Case, Declaration, System, Term};

/// How many of a system's sorts may replace a subterm, from the first.
const MOST_SORTS: usize = 8;

/// A change to the context mostly breaks the context, so a node of the claim weighs this many times as much.
const CLAIM_WEIGHT: usize = 8;

impl Tree for Term {
    crate::walk::inherent_methods!();

    fn shape(&self) -> Shape<'_, Term> {
        match self {
            Term::Var(index) => Shape::Variable(*index),
            Term::App(node) => Shape::Application(&node.function, &node.argument),
            _ => Shape::Other,
        }
    }

    fn from_shape(shape: Shape<'_, Term>) -> Option<Term> {
        match shape {
            Shape::Variable(index) => Some(Term::Var(index)),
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
        let entries = self.context.iter().zip(0..);
        let context = entries.map(|(entry, level)| Declaration {
            name: entry.name.clone(),
            ty: change(&entry.ty, level),
        });
        let depth = self.context.len() as u32;
        Case {
            context: context.collect(),
            term: change(&self.term, depth),
            ty: self.ty.as_ref().map(|ty| change(ty, depth)),
        }
    }

    fn remove(&mut self, level: usize) {
        self.context.remove(level);
    }
}

pub(super) struct Edits<'a> {
    pub system: &'a System,
    /// Whether an edit may bring in a `let`.
    pub lets: bool,
    pub case: &'a Case,
}

impl Edits<'_> {
    pub fn sorts(&self) -> Vec<Term> {
        self.system.sorts().take(MOST_SORTS).map(Term::Sort).collect()
    }

    /// The case with one variable of its claim moved out of scope.
    ///
    /// It is mostly just past the context. Otherwise it is its old index modulo the size of the scope, or of a byte.
    pub fn unbound(self, choices: &mut Choices<'_>) -> Option<Case> {
        let declarations = self.case.context.len();
        let walk = Walk::new(self);
        let is_wanted =
            |it: &Node<Term>| it.part >= declarations && matches!(it.tree, Term::Var(_));
        let node = choices.pick_by(walk.nodes(), |node| usize::from(is_wanted(node)))?;
        let Term::Var(old) = node.tree else { return None };
        let (depth, bytes) = (node.depth, node.depth.next_multiple_of(1 << u8::BITS));
        let index = choices.one_of([depth, depth, depth + 1, depth + old, bytes + old]);
        walk.replaced(&[(node.number, Term::Var(index))])
    }

    /// The case with one change, and still well scoped.
    pub fn mutated(self, choices: &mut Choices<'_>) -> Case {
        let case = self.case;
        let mut changed = Walk::new(self).mutated(choices).unwrap_or_else(|| case.clone());
        let Some(ty) = case.ty.as_ref().filter(|_| changed.term != case.term) else {
            return changed;
        };
        if choices.chance(1, 8) {
            // The right term and the wrong one side by side, for kernels that remember what they have seen.
            let first = Term::lam("x", ty.clone(), Term::lam("y", ty.lifted(1), Term::Var(1)));
            let mut pair = [case.term.clone(), changed.term];
            pair.rotate_left(choices.below(2));
            changed.term = pair.into_iter().fold(first, Term::app);
        } else if choices.chance(2, 7) {
            // A claimed type would let a kernel reject the case without having seen the flaw.
            changed.ty = None;
        }
        changed
    }
}

impl Editor for Edits<'_> {
    type Tree = Term;
    type Case = Case;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Case> {
        Some(self.case.map_parts(change))
    }

    fn constants(&self, _: &Node<Term>) -> Vec<Term> {
        self.sorts()
    }

    fn simpler(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        let respelled = match tree {
            Term::Let(node) => {
                Some(Term::let_in(node.name.clone(), None, node.value.clone(), node.body.clone()))
            }
            Term::App(outer) => match &outer.function {
                Term::Lam(function) if self.lets => Some(Term::let_in(
                    function.name.clone(),
                    None,
                    outer.argument.clone(),
                    function.body.clone(),
                )),
                // `(λx. λy. M) a b` becomes `(λx. M{y := b}) a`.
                Term::App(inner) if outer.function.is_redex() => {
                    let function = inner.function.map(|child, binders| match binders {
                        0 => child.clone(),
                        _ => {
                            let redex = Term::app(child.clone(), outer.argument.lifted(1));
                            contracted(&redex).unwrap_or(redex)
                        }
                    });
                    Some(Term::app(function, inner.argument.clone()))
                }
                _ => None,
            },
            _ => None,
        };
        let assumed = match tree {
            Term::Let(node) => node
                .annotation
                .clone()
                .map(|ty| Term::lam(node.name.clone(), ty, node.body.clone())),
            // The other way round, a redex is a `let` with an annotation and one node less.
            Term::App(node) if self.lets => match &node.function {
                Term::Lam(it) => Some(Term::let_in(
                    it.name.clone(),
                    Some(it.domain.clone()),
                    node.argument.clone(),
                    it.body.clone(),
                )),
                _ => None,
            },
            _ => None,
        };
        contracted(tree).into_iter().chain(respelled).chain(assumed).collect()
    }

    fn altered(
        &self,
        Node { tree, .. }: &Node<Term>,
        other: &Term,
        choices: &mut Choices<'_>,
    ) -> Vec<(usize, Term)> {
        let other = || other.clone();
        let body = tree.lifted(1);
        let sort = choices.pick(&self.sorts()).cloned().unwrap_or_else(other);
        let self_application = Term::lam("x", sort, Term::app(Term::Var(0), Term::Var(0)));
        let mut changes = vec![
            (1, Term::lam("x", other(), body.clone())),
            (1, Term::pi("_", other(), body.clone())),
            // The new part does not survive reduction, but it has to be checked all the same.
            (1, Term::app(Term::lam("x", other(), body.clone()), tree.clone())),
            // A term with no normal form, for kernels that evaluate before they check.
            (1, Term::app(self_application.clone(), self_application)),
        ];
        if self.lets {
            let annotation = choices.chance(1, 2).then(other);
            let value =
                if choices.chance(1, 2) { Term::app(other(), tree.clone()) } else { tree.clone() };
            changes.push((1, Term::let_in("x", annotation, value, body)));
        }
        match tree {
            Term::Lam(node) => changes
                .push((4, Term::pi(node.name.clone(), node.domain.clone(), node.body.clone()))),
            Term::Pi(node) => {
                changes.push((
                    4,
                    Term::lam(node.name.clone(), node.domain.clone(), node.body.clone()),
                ));
                let reversed =
                    |codomain| Term::pi(node.name.clone(), codomain, node.domain.lifted(1));
                changes.extend(node.body.moved(1, 0).map(|codomain| (4, reversed(codomain))));
            }
            // A λ hides the value that a `let` shows.
            Term::Let(node) => changes.extend(node.annotation.clone().map(|ty| {
                (
                    16,
                    Term::app(
                        Term::lam(node.name.clone(), ty, node.body.clone()),
                        node.value.clone(),
                    ),
                )
            })),
            _ => {}
        }
        changes
    }

    fn weight(&self, node: &Node<Term>) -> usize {
        if node.part < self.case.context.len() { 1 } else { CLAIM_WEIGHT }
    }
}

pub(super) fn contracted(term: &Term) -> Option<Term> {
    contract(term, &mut small_fuel()).ok().flatten()
}
