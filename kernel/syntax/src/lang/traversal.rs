//! The parts of a term, and terms made from other parts.

use super::{Alternative, Binder, Operator, Term};
use crate::Name;
use std::convert::Infallible;
use std::ops::Range;

impl Term {
    /// An immediate subterm, counted from the left, and the number of binders that this node puts over it.
    #[inline]
    pub fn child(&self, number: usize) -> Option<(&Term, u32)> {
        Some(match (self, number) {
            (Term::App(node), 0) => (&node.function, 0),
            (Term::App(node), 1) => (&node.argument, 0),
            (Term::Lam(node) | Term::Pi(node), 0) => (&node.domain, 0),
            (Term::Lam(node) | Term::Pi(node), 1) => (&node.body, 1),
            (Term::Let(node), 0) => (&node.ty, 0),
            (Term::Let(node), 1) => (&node.value, 1),
            (Term::Let(node), 2) => (&node.body, 1),
            (Term::Data(node), 0) => (&node.signature.kind, 0),
            (Term::Data(node), _) if number == node.signature.width() as usize => {
                (&node.body, node.signature.width())
            }
            (Term::Data(node), _) => (&node.signature.constructors.get(number - 1)?.ty, 1),
            (Term::Case(node), 0) => (&node.scrutinee, 0),
            (Term::Case(node), _) => {
                let it = node.alternatives.get((number - 1) / 2)?;
                if number % 2 == 1 { (&it.constructor, 0) } else { (&it.body, it.width()) }
            }
            _ => return None,
        })
    }

    /// Each [`child`](Self::child) in turn.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = (&Term, u32)> {
        (0..).map_while(|number| self.child(number))
    }

    /// The names that this node binds over a child, outermost first.
    pub fn names_over(&self, number: usize) -> Vec<Name> {
        let binders = self.child(number).map_or(0, |(_, binders)| binders as usize);
        match self {
            _ if binders == 0 => Vec::new(),
            Term::Lam(node) | Term::Pi(node) => vec![node.name.clone()],
            Term::Let(node) => vec![node.name.clone()],
            Term::Data(node) => node.signature.names().take(binders).cloned().collect(),
            Term::Case(node) => node.alternatives[number / 2 - 1].names.clone(),
            _ => Vec::new(),
        }
    }

    /// This node over new children. `map` gets each child's number, the child, and the binders over it.
    pub fn try_map<E>(
        &self,
        mut map: impl FnMut(usize, &Term, u32) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let mut number = 0;
        let mut next = |child: &Term, binders: u32| {
            number += 1;
            map(number - 1, child, binders)
        };
        self.descend(|| {
            Ok(match self {
                Term::App(it) => Term::app(next(&it.function, 0)?, next(&it.argument, 0)?),
                Term::Lam(it) => {
                    Term::lam(it.name.clone(), next(&it.domain, 0)?, next(&it.body, 1)?)
                }
                Term::Pi(it) => Term::pi(it.name.clone(), next(&it.domain, 0)?, next(&it.body, 1)?),
                Term::Let(it) => {
                    let (ty, value) = (next(&it.ty, 0)?, next(&it.value, 1)?);
                    Term::let_in(it.name.clone(), ty, value, next(&it.body, 1)?)
                }
                Term::Data(it) => {
                    let mut signature = it.signature.clone();
                    signature.kind = next(&signature.kind, 0)?;
                    for constructor in &mut signature.constructors {
                        constructor.ty = next(&constructor.ty, 1)?;
                    }
                    Term::data(signature, next(&it.body, it.signature.width())?)
                }
                Term::Case(it) => {
                    let scrutinee = next(&it.scrutinee, 0)?;
                    let mut alternatives = it.alternatives.clone();
                    for alternative in &mut alternatives {
                        alternative.constructor = next(&alternative.constructor, 0)?;
                        alternative.body = next(&alternative.body, alternative.width())?;
                    }
                    Term::case(scrutinee, alternatives)
                }
                leaf => leaf.clone(),
            })
        })
    }

    /// [`try_map`](Self::try_map) for a function that cannot fail.
    pub fn map(&self, mut map: impl FnMut(usize, &Term, u32) -> Term) -> Term {
        let Ok(term) =
            self.try_map(|number, child, binders| Ok::<_, Infallible>(map(number, child, binders)));
        term
    }

    /// This node with one child replaced.
    pub fn with_child(&self, number: usize, new: &Term) -> Term {
        self.map(|other, old, _| if other == number { new.clone() } else { old.clone() })
    }

    /// Whether the two are the same apart from their children.
    pub fn same_head(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Sort(left), Term::Sort(right)) => left == right,
            (Term::Var(left), Term::Var(right)) => left == right,
            (Term::Literal(left), Term::Literal(right)) => left == right,
            (Term::Operator(left), Term::Operator(right)) => left == right,
            (Term::Data(left), Term::Data(right)) => {
                left.signature.width() == right.signature.width()
            }
            (Term::Case(left), Term::Case(right)) => (left.alternatives.iter())
                .map(Alternative::width)
                .eq(right.alternatives.iter().map(Alternative::width)),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    /// Whether a variable with one of these indices occurs free.
    pub fn mentions(&self, indices: Range<u32>) -> bool {
        match self {
            Term::Var(index) => indices.contains(index),
            _ if self.loose() <= indices.start || indices.is_empty() => false,
            _ if self.unused() >= indices.end => false,
            _ => self.descend(|| {
                self.children().any(|(child, binders)| {
                    child.mentions(indices.start + binders..indices.end + binders)
                })
            }),
        }
    }

    /// Whether some subterm, this one included, passes the test.
    pub fn contains(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.descend(|| self.children().any(|(child, _)| child.contains(test)))
    }

    /// The head of a chain of applications, and its arguments from left to right.
    pub fn spine(&self) -> (&Term, Vec<Term>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Term::App(node) = head {
            arguments.push(node.argument.clone());
            head = &node.function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// The binders of a chain of products, outermost first, and what follows them.
    pub fn telescope(&self) -> (Vec<&Binder>, &Term) {
        let (mut binders, mut rest) = (Vec::new(), self);
        while let Term::Pi(node) = rest {
            binders.push(&**node);
            rest = &node.body;
        }
        (binders, rest)
    }

    /// The parts of `left operator right`.
    pub fn as_arithmetic(&self) -> Option<(&Term, Operator, &Term)> {
        let Term::App(outer) = self else { return None };
        let Term::App(inner) = &outer.function else { return None };
        let Term::Operator(operator) = inner.function else { return None };
        Some((&inner.argument, operator, &outer.argument))
    }
}
