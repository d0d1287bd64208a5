//! Expressions with de Bruijn indices (Abel and Altenkirch, Section 2).

use crate::{Name, deep};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A term. Cloning is cheap, and `==` ignores names.
#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

/// The outermost constructor of a term.
#[derive(Clone, Debug)]
pub enum Form {
    /// The one sort.
    Type,
    /// A variable, by the number of binders and declarations between it and its own.
    Var(u32),
    /// `function argument`
    App(Term, Term),
    /// `λname → body`
    Lam(Name, Term),
    /// `∀(name : domain) → body`
    Pi(Name, Term, Term),
}

#[derive(Debug)]
struct Node {
    form: Form,
    size: u32,
    loose: u32,
}

impl Form {
    fn children(&self) -> impl Iterator<Item = (&Term, u32)> {
        let (first, second) = match self {
            Form::Type | Form::Var(_) => (None, None),
            Form::App(function, argument) => (Some((function, 0)), Some((argument, 0))),
            Form::Lam(_, body) => (None, Some((body, 1))),
            Form::Pi(_, domain, body) => (Some((domain, 0)), Some((body, 1))),
        };
        first.into_iter().chain(second)
    }
}

impl From<Form> for Term {
    fn from(form: Form) -> Self {
        let (mut size, mut loose) = (1u32, if let Form::Var(index) = form { index + 1 } else { 0 });
        for (child, binders) in form.children() {
            size = size.saturating_add(child.0.size);
            loose = loose.max(child.0.loose.saturating_sub(binders));
        }
        Self(Arc::new(Node { form, size, loose }))
    }
}

impl Term {
    /// `Type`
    pub fn sort() -> Self {
        Form::Type.into()
    }

    /// The variable with this index.
    pub fn var(index: u32) -> Self {
        Form::Var(index).into()
    }

    /// `function argument`
    pub fn app(function: Term, argument: Term) -> Self {
        Form::App(function, argument).into()
    }

    /// `λname → body`
    pub fn lam(name: impl Into<Name>, body: Term) -> Self {
        Form::Lam(name.into(), body).into()
    }

    /// `∀(name : domain) → body`
    pub fn pi(name: impl Into<Name>, domain: Term, body: Term) -> Self {
        Form::Pi(name.into(), domain, body).into()
    }

    /// The outermost constructor.
    #[inline]
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The length of context that the term needs.
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// The immediate subterms from left to right, each with the number of binders that this node puts over it.
    pub fn children(&self) -> impl Iterator<Item = (&Term, u32)> {
        self.0.form.children()
    }

    /// Whether the two have one constructor, and if they are variables, one index.
    pub fn same_head(&self, other: &Term) -> bool {
        match (self.form(), other.form()) {
            (Form::Var(left), Form::Var(right)) => left == right,
            (left, right) => std::mem::discriminant(left) == std::mem::discriminant(right),
        }
    }

    /// This node over new children, which `map` makes in the order of [`children`](Self::children).
    pub fn try_map<E>(
        &self,
        mut map: impl FnMut(&Term, u32) -> Result<Term, E>,
    ) -> Result<Term, E> {
        deep(|| match self.form() {
            Form::Type | Form::Var(_) => Ok(self.clone()),
            Form::App(function, argument) => Ok(Term::app(map(function, 0)?, map(argument, 0)?)),
            Form::Lam(name, body) => Ok(Term::lam(name.clone(), map(body, 1)?)),
            Form::Pi(name, domain, body) => {
                Ok(Term::pi(name.clone(), map(domain, 0)?, map(body, 1)?))
            }
        })
    }

    /// [`try_map`](Self::try_map) for a function that cannot fail.
    pub fn map(&self, mut map: impl FnMut(&Term, u32) -> Term) -> Term {
        let Ok(term) = self.try_map::<std::convert::Infallible>(|it, under| Ok(map(it, under)));
        term
    }

    /// Every subterm, each parent first, with the number of binders over it.
    pub fn subterms(&self) -> impl Iterator<Item = (&Term, u32)> {
        let mut pending = vec![(self, 0)];
        std::iter::from_fn(move || {
            let (term, depth) = pending.pop()?;
            let first = pending.len();
            pending.extend(term.children().map(|(child, binders)| (child, depth + binders)));
            pending[first..].reverse();
            Some((term, depth))
        })
    }

    /// Whether the variable with this index occurs free.
    pub fn mentions(&self, index: u32) -> bool {
        let is_it = |(term, depth): (&Term, u32)| matches!(term.form(), Form::Var(found) if *found == index + depth);
        index < self.loose() && self.subterms().any(is_it)
    }

    /// Whether this node is a β-redex.
    pub fn is_redex(&self) -> bool {
        matches!(self.form(), Form::App(function, _) if matches!(function.form(), Form::Lam(..)))
    }

    /// Whether the term has no β-redex. It may still mention definitions.
    pub fn is_normal(&self) -> bool {
        !self.subterms().any(|(term, _)| term.is_redex())
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || ((self.0.size, self.0.loose) == (other.0.size, other.0.loose)
                && self.same_head(other)
                && (self.0.size == 1 || deep(|| self.children().eq(other.children()))))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for (term, _) in self.subterms() {
            (std::mem::discriminant(term.form()), term.loose()).hash(state);
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        // A smaller tree is too shallow to overflow the stack.
        if self.size > 200 {
            deep(|| self.form = Form::Type);
        }
    }
}
