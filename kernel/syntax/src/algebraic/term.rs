//! Terms à la Curry, with de Bruijn indices (Definitions 3.2.2 and 8.1.1).

use super::Type;
use crate::{Name, deep};
use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A constructor. It carries its arity, so that reduction needs no signature.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    /// Its name.
    pub name: Name,
    /// The number of its arguments.
    pub arity: usize,
}

impl Constructor {
    /// A function symbol (Definition 9.1.2): a constant that no number of arguments makes a value.
    pub fn function(name: Name) -> Self {
        Self { name, arity: usize::MAX }
    }

    /// Whether this is a function symbol.
    pub fn is_function(&self) -> bool {
        self.arity == usize::MAX
    }
}

/// A pattern abstraction `λpattern. body` (Definition 9.1.7). The variables of the pattern are bound from left to right.
#[derive(Clone, Debug)]
pub struct Equation {
    /// The names of the variables.
    pub names: Vec<Name>,
    /// Constructors with all their arguments, over each variable once.
    pub pattern: Term,
    /// The right-hand side.
    pub body: Term,
}

impl PartialEq for Equation {
    fn eq(&self, other: &Equation) -> bool {
        self.pattern == other.pattern && self.body == other.body
    }
}

impl Eq for Equation {}

impl Hash for Equation {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.pattern, &self.body).hash(state);
    }
}

/// One equation of a `letrec`.
#[derive(Clone, Debug)]
pub struct Binding {
    /// The function.
    pub name: Name,
    /// Its type in its own body. The stage variable of the domain is bound in this type and in the body.
    pub annotation: Option<Type>,
    /// Its definition.
    pub body: Term,
}

/// `RP`: whether, in a `case` with these branches, the constructor's argument with this index, from 0, is recursive.
pub type RecursivePosition<'a> = &'a dyn Fn(&[(Constructor, Term)], &Constructor, usize) -> bool;

/// The outermost node of a term.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A variable, by the number of binders between it and its own.
    Var(u32),
    /// A constructor.
    Con(Constructor),
    /// `λname. body`
    Lam(Name, Term),
    /// `function argument`
    App(Term, Term),
    /// `case scrutinee of { constructor ⇒ branch | … }`. A branch is a function of the constructor's arguments.
    Case(Term, Vec<(Constructor, Term)>),
    /// The function with this index among equations that are bound in order, the last innermost. λ^ has just one.
    Rec(usize, Vec<Binding>),
}

/// A term. Cloning is cheap, and `==` ignores the names of binders.
#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: Kind,
    size: u32,
    loose: u32,
    hash: u64,
}

/// A tree of at most this many nodes is too shallow to overflow the stack.
pub(super) const SHALLOW: u32 = 100;

/// Large and odd, so that a product spreads each bit of a hash over those above it.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

pub(super) fn mix(hash: u64, more: u64) -> u64 {
    (hash.rotate_left(23) ^ more).wrapping_mul(MULTIPLIER)
}

pub(super) fn mix_name(hash: u64, name: &Name) -> u64 {
    name.as_str().bytes().fold(hash, |hash, byte| mix(hash, byte.into()))
}

impl Kind {
    fn child(&self, index: usize) -> Option<(&Term, u32)> {
        match (self, index) {
            (Kind::Lam(_, body), 0) => Some((body, 1)),
            (Kind::App(term, _) | Kind::Case(term, _), 0) | (Kind::App(_, term), 1) => {
                Some((term, 0))
            }
            (Kind::Case(_, branches), _) => Some((&branches.get(index - 1)?.1, 0)),
            (Kind::Rec(_, bindings), _) => {
                Some((&bindings.get(index)?.body, bindings.len() as u32))
            }
            _ => None,
        }
    }
}

impl From<Kind> for Term {
    fn from(kind: Kind) -> Self {
        let (mut size, mut loose) = (1u32, 0);
        let mut hash = match &kind {
            Kind::Var(index) => {
                loose = index.saturating_add(1);
                mix(1, (*index).into())
            }
            Kind::Con(constructor) => mix_name(2, &constructor.name),
            Kind::Lam(..) => 3,
            Kind::App(..) => 4,
            Kind::Case(..) => 5,
            Kind::Rec(index, _) => mix(6, *index as u64),
        };
        for (child, binders) in (0..).map_while(|index| kind.child(index)) {
            size = size.saturating_add(child.0.size);
            loose = loose.max(child.0.loose.saturating_sub(binders));
            hash = mix(hash, child.0.hash);
        }
        Term(Arc::new(Node { kind, size, loose, hash }))
    }
}

impl Term {
    /// A variable.
    pub fn var(index: u32) -> Term {
        Kind::Var(index).into()
    }

    /// `λname. body`
    pub fn lam(name: impl Into<Name>, body: Term) -> Term {
        Kind::Lam(name.into(), body).into()
    }

    /// `letrec name : annotation = body`
    pub fn rec(name: impl Into<Name>, annotation: Option<Type>, body: Term) -> Term {
        Kind::Rec(0, vec![Binding { name: name.into(), annotation, body }]).into()
    }

    /// The term applied to the arguments.
    pub fn apply(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(self, |function, argument| Kind::App(function, argument).into())
    }

    /// The outermost node.
    #[inline]
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The number of nodes, up to `u32::MAX`.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// One more than the greatest free index, and 0 for a closed term.
    #[inline]
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// A hash that ignores names and annotations, and is the same on every platform.
    pub fn digest(&self) -> u64 {
        self.0.hash
    }

    /// The immediate subterms, each with the number of variables bound on the way to it.
    pub fn children(&self) -> impl Iterator<Item = (&Term, u32)> {
        (0..).map_while(|index| self.kind().child(index))
    }

    /// The head and the arguments of an application.
    pub fn spine(&self) -> (&Term, Vec<&Term>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Kind::App(function, argument) = head.kind() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// The same node over other children. `change` is called as [`children`](Self::children) lists them.
    pub fn try_map<E>(
        &self,
        mut change: impl FnMut(&Term, u32) -> Result<Term, E>,
    ) -> Result<Term, E> {
        deep(|| {
            Ok(Term::from(match self.kind() {
                Kind::Var(_) | Kind::Con(_) => return Ok(self.clone()),
                Kind::Lam(name, body) => Kind::Lam(name.clone(), change(body, 1)?),
                Kind::App(function, argument) => {
                    Kind::App(change(function, 0)?, change(argument, 0)?)
                }
                Kind::Case(scrutinee, branches) => {
                    let (scrutinee, mut branches) = (change(scrutinee, 0)?, branches.clone());
                    for (_, branch) in &mut branches {
                        *branch = change(branch, 0)?;
                    }
                    Kind::Case(scrutinee, branches)
                }
                Kind::Rec(index, bindings) => {
                    let (count, mut bindings) = (bindings.len() as u32, bindings.clone());
                    for binding in &mut bindings {
                        binding.body = change(&binding.body, count)?;
                    }
                    Kind::Rec(*index, bindings)
                }
            }))
        })
    }

    /// [`try_map`](Self::try_map), where nothing can fail.
    pub fn map(&self, mut change: impl FnMut(&Term, u32) -> Term) -> Term {
        let Ok(term) = self.try_map(|child, binders| Ok::<_, Infallible>(change(child, binders)));
        term
    }

    /// The same term with each annotation changed or dropped.
    pub fn map_annotations(&self, change: &mut dyn FnMut(&Type) -> Option<Type>) -> Term {
        let term = self.map(|child, _| child.map_annotations(change));
        let Kind::Rec(index, bindings) = term.kind() else { return term };
        let bindings = bindings.iter().map(|binding| Binding {
            annotation: binding.annotation.as_ref().and_then(&mut *change),
            ..binding.clone()
        });
        Kind::Rec(*index, bindings.collect()).into()
    }

    /// The term as the thesis has it, without annotations.
    pub fn erased(&self) -> Term {
        self.map_annotations(&mut |_| None)
    }

    /// Every subterm in order of position, with the number of variables bound above it.
    pub fn subterms(&self) -> Vec<(&Term, u32)> {
        let (mut found, mut pending) = (Vec::with_capacity(self.size()), Vec::with_capacity(16));
        pending.push((self, 0));
        while let Some((term, depth)) = pending.pop() {
            found.push((term, depth));
            match term.kind() {
                Kind::Var(_) | Kind::Con(_) => {}
                Kind::Lam(_, body) => pending.push((body, depth + 1)),
                Kind::App(function, argument) => {
                    pending.push((argument, depth));
                    pending.push((function, depth));
                }
                _ => {
                    let first = pending.len();
                    pending.extend(term.children().map(|(it, binders)| (it, depth + binders)));
                    pending[first..].reverse();
                }
            }
        }
        found
    }

    /// The subterms from the root down to the one at this position.
    pub fn path(&self, mut position: usize) -> Vec<&Term> {
        let mut path = vec![self];
        while position > 0 {
            position -= 1;
            let inside = path[path.len() - 1].children().find(|(child, _)| {
                position.checked_sub(child.size()).map(|rest| position = rest).is_none()
            });
            let Some((child, _)) = inside else { break };
            path.push(child);
        }
        path
    }

    /// The term with another subterm at this position. No index is adjusted.
    pub fn with(&self, position: usize, subterm: &Term) -> Term {
        if position == 0 {
            return subterm.clone();
        }
        let mut next = 1;
        self.map(|child, _| {
            let start = next;
            next += child.size();
            match (start..next).contains(&position) {
                true => child.with(position - start, subterm),
                false => child.clone(),
            }
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        self.0.hash == other.0.hash
            && deep(|| match (self.kind(), other.kind()) {
                (Kind::Var(one), Kind::Var(two)) => one == two,
                (Kind::Con(one), Kind::Con(two)) => one == two,
                (Kind::Lam(_, one), Kind::Lam(_, two)) => one == two,
                (Kind::App(f, a), Kind::App(g, b)) => f == g && a == b,
                (Kind::Case(a, one), Kind::Case(b, two)) => a == b && one == two,
                (Kind::Rec(i, one), Kind::Rec(j, two)) => i == j && one == two,
                _ => false,
            })
    }
}

impl Eq for Term {}

impl PartialEq for Binding {
    fn eq(&self, other: &Binding) -> bool {
        self.annotation == other.annotation && self.body == other.body
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            let kind = std::mem::replace(&mut self.kind, Kind::Var(0));
            deep(|| drop(kind));
        }
    }
}
