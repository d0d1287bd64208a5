//! Terms with de Bruijn indices (Barthe 1999, Definition 3).

use super::Sort;
use crate::{Name, deep};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A term. Cloning is cheap, and `==` ignores the names of binders.
#[derive(Clone, Debug)]
// With a tag as wide as an index and a sort, a term is moved in whole words.
#[repr(u32)]
pub enum Term {
    /// A sort of the system.
    Sort(Sort),
    /// A variable, by the number of binders between it and its own.
    Var(u32),
    /// `function argument`
    App(Arc<Application>),
    /// `λ(name : domain) → body`
    Lam(Arc<Binder>),
    /// `∀(name : domain) → body`
    Pi(Arc<Binder>),
    /// `let name : annotation = value in body`
    Let(Arc<Let>),
}

/// The parts of an application.
#[derive(Debug)]
#[repr(C)]
pub struct Application {
    summary: Summary,
    /// What is applied.
    pub function: Term,
    /// What it is applied to.
    pub argument: Term,
}

/// The parts of a `λ` or a `∀`.
#[derive(Debug)]
#[repr(C)]
pub struct Binder {
    summary: Summary,
    /// The name of the bound variable.
    pub name: Name,
    /// The type of the bound variable, which is not in its scope.
    pub domain: Term,
    /// The scope of the bound variable.
    pub body: Term,
}

/// The parts of a `let`.
#[derive(Debug)]
#[repr(C)]
pub struct Let {
    summary: Summary,
    /// The name of the bound variable.
    pub name: Name,
    /// The type that the value is claimed to have.
    pub annotation: Option<Term>,
    /// The value, which is not in the variable's scope.
    pub value: Term,
    /// The scope of the bound variable.
    pub body: Term,
}

/// What a node caches about the tree below it. It comes first in each kind of node, so one load finds it in any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Summary {
    size: u32,
    loose: u32,
    hash: u32,
    /// A bit for each index that may be free. The last stands for all from there on, and while it is clear, the
    /// others are exact.
    free: i32,
}

/// A tree of at most this many nodes is too shallow to overflow the stack.
const SHALLOW: u32 = 200;

/// Large and odd, so that a product spreads each bit of a hash over those above it.
const MULTIPLIERS: [u32; 2] = [0x9E37_79B1, 0x85EB_CA6B];

/// The bit of [`Summary::free`] for an index.
#[inline]
fn bit(index: u32) -> i32 {
    1 << index.min(i32::BITS - 1)
}

impl Summary {
    #[inline]
    fn node(tag: u32) -> Self {
        Self { size: 1, loose: 0, free: 0, hash: tag }
    }

    #[inline]
    fn with(self, child: &Term, binders: u32) -> Self {
        let child = child.summary();
        Self {
            size: self.size.saturating_add(child.size),
            loose: self.loose.max(child.loose.saturating_sub(binders)),
            free: self.free | child.free >> binders,
            hash: (self.hash.wrapping_mul(MULTIPLIERS[0]).rotate_left(13) ^ child.hash)
                .wrapping_mul(MULTIPLIERS[1]),
        }
    }
}

impl Binder {
    #[inline]
    fn new(tag: u32, name: Name, domain: Term, body: Term) -> Arc<Self> {
        let summary = Summary::node(tag).with(&domain, 0).with(&body, 1);
        Arc::new(Self { name, domain, body, summary })
    }
}

impl Term {
    /// `function argument`
    #[inline]
    pub fn app(function: Term, argument: Term) -> Term {
        let summary = Summary::node(1).with(&function, 0).with(&argument, 0);
        Term::App(Arc::new(Application { function, argument, summary }))
    }

    /// `λ(name : domain) → body`
    #[inline]
    pub fn lam(name: impl Into<Name>, domain: Term, body: Term) -> Term {
        Term::Lam(Binder::new(2, name.into(), domain, body))
    }

    /// `∀(name : domain) → body`
    #[inline]
    pub fn pi(name: impl Into<Name>, domain: Term, body: Term) -> Term {
        Term::Pi(Binder::new(3, name.into(), domain, body))
    }

    /// `let name : annotation = value in body`
    pub fn let_in(
        name: impl Into<Name>,
        annotation: Option<Term>,
        value: Term,
        body: Term,
    ) -> Term {
        let summary = annotation.iter().fold(Summary::node(4), |summary, ty| summary.with(ty, 0));
        let summary = summary.with(&value, 0).with(&body, 1);
        Term::Let(Arc::new(Let { name: name.into(), annotation, value, body, summary }))
    }

    #[inline]
    fn summary(&self) -> Summary {
        match self {
            Term::Sort(sort) => Summary::node(5 + 2 * sort.index() as u32),
            Term::Var(index) => Summary {
                loose: index.saturating_add(1),
                free: bit(*index),
                ..Summary::node(index.wrapping_mul(2).wrapping_add(6))
            },
            Term::App(node) => node.summary,
            Term::Lam(node) | Term::Pi(node) => node.summary,
            Term::Let(node) => node.summary,
        }
    }

    /// The number of nodes.
    #[inline]
    pub fn size(&self) -> usize {
        self.summary().size as usize
    }

    /// One more than the greatest free index: the length of context that the term needs.
    #[inline]
    pub fn loose(&self) -> u32 {
        self.summary().loose
    }

    /// Runs one level of a recursion over this term, with enough stack for it.
    #[doc(hidden)]
    #[inline]
    pub fn descend<T>(&self, level: impl FnOnce() -> T) -> T {
        #[cold]
        fn large<T>(level: impl FnOnce() -> T) -> T {
            deep(level)
        }
        if self.summary().size <= SHALLOW { level() } else { large(level) }
    }

    /// The name that this node binds, if it binds one.
    pub fn bound_name(&self) -> Option<&Name> {
        match self {
            Term::Lam(node) | Term::Pi(node) => Some(&node.name),
            Term::Let(node) => Some(&node.name),
            _ => None,
        }
    }

    /// The immediate subterms from left to right, each with the number of binders (0 or 1) that this node puts over it.
    #[inline]
    pub fn children(&self) -> impl DoubleEndedIterator<Item = (&Term, u32)> {
        let children = match self {
            Term::Sort(_) | Term::Var(_) => [None; 3],
            Term::App(node) => [Some((&node.function, 0)), Some((&node.argument, 0)), None],
            Term::Lam(node) | Term::Pi(node) => {
                [Some((&node.domain, 0)), Some((&node.body, 1)), None]
            }
            Term::Let(node) => [
                node.annotation.as_ref().map(|ty| (ty, 0)),
                Some((&node.value, 0)),
                Some((&node.body, 1)),
            ],
        };
        children.into_iter().flatten()
    }

    /// This node over new children, which `map` makes in the order of [`children`](Self::children).
    #[inline]
    pub fn try_map<E>(
        &self,
        mut map: impl FnMut(&Term, u32) -> Result<Term, E>,
    ) -> Result<Term, E> {
        self.descend(|| {
            Ok(match self {
                Term::Sort(_) | Term::Var(_) => self.clone(),
                Term::App(node) => Term::app(map(&node.function, 0)?, map(&node.argument, 0)?),
                Term::Lam(node) => {
                    Term::lam(node.name.clone(), map(&node.domain, 0)?, map(&node.body, 1)?)
                }
                Term::Pi(node) => {
                    Term::pi(node.name.clone(), map(&node.domain, 0)?, map(&node.body, 1)?)
                }
                Term::Let(node) => Term::let_in(
                    node.name.clone(),
                    node.annotation.as_ref().map(|ty| map(ty, 0)).transpose()?,
                    map(&node.value, 0)?,
                    map(&node.body, 1)?,
                ),
            })
        })
    }

    /// [`try_map`](Self::try_map) for a function that cannot fail.
    #[inline]
    pub fn map(&self, mut map: impl FnMut(&Term, u32) -> Term) -> Term {
        let Ok(term) =
            self.try_map(|child, binders| Ok::<_, std::convert::Infallible>(map(child, binders)));
        term
    }

    /// Whether the variable with this index can occur free, without a look at the subterms.
    #[doc(hidden)]
    #[inline]
    pub fn may_mention(&self, index: u32) -> bool {
        self.summary().free & bit(index) != 0
    }

    /// Whether the variable with this index occurs free.
    pub fn mentions(&self, index: u32) -> bool {
        let Summary { loose, free, .. } = self.summary();
        match self {
            _ if free >= 0 || !self.may_mention(index) => self.may_mention(index),
            Term::Var(found) => *found == index,
            _ if loose <= index + 1 => loose == index + 1,
            _ => self.descend(|| {
                self.children().any(|(child, binders)| child.mentions(index + binders))
            }),
        }
    }

    /// Whether some subterm, this one included, passes the test.
    pub fn contains(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.descend(|| self.children().any(|(child, _)| child.contains(test)))
    }

    /// Whether this node is a β-redex or a `let`.
    #[inline]
    pub fn is_redex(&self) -> bool {
        match self {
            Term::App(node) => matches!(node.function, Term::Lam(_)),
            other => matches!(other, Term::Let(_)),
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let shared = match (self, other) {
            (Term::Sort(left), Term::Sort(right)) => return left == right,
            (Term::Var(left), Term::Var(right)) => return left == right,
            (Term::App(left), Term::App(right)) => Arc::ptr_eq(left, right),
            (Term::Lam(left), Term::Lam(right)) | (Term::Pi(left), Term::Pi(right)) => {
                Arc::ptr_eq(left, right)
            }
            (Term::Let(left), Term::Let(right)) => Arc::ptr_eq(left, right),
            _ => return false,
        };
        shared
            || (self.summary() == other.summary()
                && self.descend(|| self.children().eq(other.children())))
    }
}

impl Eq for Term {}

impl Hash for Term {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Summary { size, hash, .. } = self.summary();
        state.write_u64(u64::from(size) << 32 | u64::from(hash));
    }
}

/// Drops the children of a large node, with enough stack to do so.
#[cold]
fn release(children: &mut [&mut Term]) {
    deep(|| children.iter_mut().for_each(|child| **child = Term::Var(0)));
}

impl Drop for Application {
    #[inline]
    fn drop(&mut self) {
        if self.summary.size > SHALLOW {
            release(&mut [&mut self.function, &mut self.argument]);
        }
    }
}

impl Drop for Binder {
    #[inline]
    fn drop(&mut self) {
        if self.summary.size > SHALLOW {
            release(&mut [&mut self.domain, &mut self.body]);
        }
    }
}

impl Drop for Let {
    fn drop(&mut self) {
        if self.summary.size > SHALLOW {
            let annotation = &mut self.annotation.take().unwrap_or(Term::Var(0));
            release(&mut [annotation, &mut self.value, &mut self.body]);
        }
    }
}
