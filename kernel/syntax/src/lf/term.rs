//! Terms of every level. A bound variable is an index, and anything else is named by its place in the context.

use super::{Class, Tag};
use crate::{Name, Span, deep};
use smallvec::SmallVec;
use std::convert::Infallible;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// The most nodes, counted as a tree, in a term that a kernel computes. Past it the kernel is out of fuel.
pub const MAX_TERM_SIZE: usize = 1 << 20;

/// A term. Cloning is cheap, and `==` ignores names and spans.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    tag: Tag,
    name: Name,
    children: SmallVec<[Term; 2]>,
    span: Span,
    size: u32,
    loose: u32,
    free: u32,
    hash: u32,
    ending: Ending,
    language: PackedLanguage,
}

/// [`Term::ending`] in one byte.
#[derive(Clone, Copy)]
enum Ending {
    Type,
    Kind,
    Base,
    Box,
    Other,
}

/// Large and odd, so that a product spreads each bit of a hash over those above it.
const MULTIPLIER: u32 = 0x9E37_79B1;

/// One of the two languages that share these terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// LF.
    Lf,
    /// LF/Fω, outside its part that is LF.
    Fomega,
    /// That of the loose variable with this index.
    OfVariable(u32),
}

impl Language {
    /// Whether it is LF/Fω, given the same for each loose variable.
    pub fn is_fomega(self, variable: impl FnOnce(u32) -> bool) -> bool {
        match self {
            Language::OfVariable(index) => variable(index),
            known => known == Language::Fomega,
        }
    }
}

/// A [`Language`] in one word.
#[derive(Clone, Copy, PartialEq)]
struct PackedLanguage(u32);

impl PackedLanguage {
    const LF: Self = Self(u32::MAX);
    const FOMEGA: Self = Self(u32::MAX - 1);

    fn of(tag: Tag, children: &[Term]) -> Self {
        match tag {
            Tag::Pi | Tag::Sigma | Tag::Lam | Tag::Given => match children[1].0.language {
                Self(0) => children[0].0.language,
                known @ (Self::LF | Self::FOMEGA) => known,
                Self(index) => Self(index - 1),
            },
            Tag::App => children[0].0.language,
            Tag::Bound(index) => Self(index),
            Tag::Free(class, _) if class >= Class::Datatype => Self::FOMEGA,
            Tag::Base | Tag::UnitType => Self::FOMEGA,
            _ => Self::LF,
        }
    }
}

/// A tree of at most this many nodes is too shallow to overflow the stack.
const SHALLOW: u32 = 100;

impl Term {
    /// A node that binds or mentions this name.
    pub fn named(tag: Tag, name: Name, children: impl IntoIterator<Item = Term>) -> Term {
        let children: SmallVec<[Term; 2]> = children.into_iter().collect();
        let (mut loose, mut free) = match tag {
            Tag::Bound(index) => (index + 1, 0),
            Tag::Free(_, place) => (0, place + 1),
            _ => (0, 0),
        };
        let (mut size, mut hash) = (1u32, rustc_hash::FxBuildHasher.hash_one(tag) as u32);
        for (index, Term(child)) in children.iter().enumerate() {
            let binders = u32::from(tag.binds() && index + 1 == children.len());
            size = size.saturating_add(child.size);
            loose = loose.max(child.loose.saturating_sub(binders));
            free = free.max(child.free);
            hash = (hash.rotate_left(13) ^ child.hash).wrapping_mul(MULTIPLIER).rotate_left(7);
        }
        let ending = match tag {
            Tag::Pi | Tag::Given => children[1].0.ending,
            Tag::Type => Ending::Type,
            Tag::Kind => Ending::Kind,
            Tag::Base => Ending::Base,
            Tag::Box => Ending::Box,
            _ => Ending::Other,
        };
        let (span, language) = (Span::default(), PackedLanguage::of(tag, &children));
        Term(Arc::new(Node {
            tag,
            name,
            children,
            span,
            size,
            loose,
            free,
            hash,
            ending,
            language,
        }))
    }

    /// A node with no name of its own.
    pub fn new(tag: Tag, children: impl IntoIterator<Item = Term>) -> Term {
        Term::named(tag, Name::ANONYMOUS, children)
    }

    /// `function argument`
    pub fn app(function: &Term, argument: &Term) -> Term {
        Term::new(Tag::App, [function.clone(), argument.clone()])
    }

    /// A node with this term as its only child.
    #[must_use]
    pub fn under(&self, tag: Tag) -> Term {
        Term::new(tag, [self.clone()])
    }

    /// This node, with its name and span, over other children.
    #[must_use]
    pub fn with(&self, children: impl IntoIterator<Item = Term>) -> Term {
        Term::named(self.tag(), self.name().clone(), children).at(self.span())
    }

    /// This node with one child replaced.
    #[must_use]
    pub fn with_child(&self, index: usize, child: Term) -> Term {
        let mut children = self.0.children.clone();
        children[index] = child;
        self.with(children)
    }

    /// Notes where a node that has just been made stands in its file.
    pub(super) fn at(mut self, span: Span) -> Term {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.span = span;
        }
        self
    }

    /// A number that only the clones of this term share, while it lives.
    #[inline]
    pub(super) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The form of the node.
    #[inline]
    pub fn tag(&self) -> Tag {
        self.0.tag
    }

    /// The name that the node binds or mentions.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// Where the node stands in its file. It is empty for a node that was computed.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The immediate subterms.
    #[inline]
    pub fn children(&self) -> &[Term] {
        &self.0.children
    }

    /// The last child, which is the body of a binder. Precondition: there is one.
    #[inline]
    pub fn last(&self) -> &Term {
        &self[self.children().len() - 1]
    }

    /// The number of binders that this node puts over the child with this index.
    #[inline]
    pub fn binders(&self, index: usize) -> u32 {
        u32::from(self.tag().binds() && index + 1 == self.children().len())
    }

    /// The number of nodes.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// One more than the greatest index that no binder of the term binds.
    #[inline]
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// The length of context that the term needs.
    #[inline]
    pub fn reach(&self) -> u32 {
        self.0.free
    }

    /// What follows all leading products and parameters: `Type` in a kind of LF, `Base` in one of LF/Fω, `Kind` or
    /// `Box` in what classifies those, and otherwise `Omitted`.
    #[inline]
    pub fn ending(&self) -> Tag {
        match self.0.ending {
            Ending::Type => Tag::Type,
            Ending::Kind => Tag::Kind,
            Ending::Base => Tag::Base,
            Ending::Box => Tag::Box,
            Ending::Other => Tag::Omitted,
        }
    }

    /// The place in the context, if this node names an entry.
    #[inline]
    pub fn place(&self) -> Option<u32> {
        if let Tag::Free(_, place) = self.tag() { Some(place) } else { None }
    }

    /// Whether this node names an entry of this class.
    #[inline]
    pub fn is(&self, class: Class) -> bool {
        matches!(self.tag(), Tag::Free(found, _) if found == class)
    }

    /// What is left under all applications and projections.
    pub fn head(&self) -> &Term {
        let mut head = self;
        while matches!(head.tag(), Tag::App | Tag::First | Tag::Second) {
            head = &head[0];
        }
        head
    }

    /// The leading binders with this tag, and what is under them.
    pub fn telescope(&self, tag: Tag) -> (Vec<&Term>, &Term) {
        let (mut binders, mut rest) = (Vec::new(), self);
        while rest.tag() == tag {
            binders.push(rest);
            rest = rest.last();
        }
        (binders, rest)
    }

    /// The language that this classifier or constructor belongs to.
    pub fn language(&self) -> Language {
        match self.0.language {
            PackedLanguage::LF => Language::Lf,
            PackedLanguage::FOMEGA => Language::Fomega,
            PackedLanguage(index) => Language::OfVariable(index),
        }
    }

    /// Whether this is a type `τ`, among the classifiers that have no loose index.
    pub fn classifies_programs(&self) -> bool {
        self.ending() != Tag::Base && self.language() == Language::Fomega
    }

    /// Runs one level of a recursion over this term, with enough stack for it.
    #[doc(hidden)]
    #[inline]
    pub fn descend<T>(&self, level: impl FnOnce() -> T) -> T {
        if self.0.size <= SHALLOW { level() } else { deep(level) }
    }

    /// This node over new children, each made from the old one and the number of binders that the node puts over it.
    #[inline]
    pub fn try_map<E>(
        &self,
        mut map: impl FnMut(&Term, u32) -> Result<Term, E>,
    ) -> Result<Term, E> {
        if self.children().is_empty() {
            return Ok(self.clone());
        }
        self.descend(|| {
            let mut children = SmallVec::<[Term; 4]>::new();
            for (index, child) in self.children().iter().enumerate() {
                children.push(map(child, self.binders(index))?);
            }
            let mut pairs = children.iter().zip(self.children());
            let is_unchanged = pairs.all(|(new, old)| new.identity() == old.identity());
            Ok(if is_unchanged { self.clone() } else { self.with(children) })
        })
    }

    /// [`try_map`](Self::try_map) for a function that cannot fail.
    #[must_use]
    pub fn map(&self, mut map: impl FnMut(&Term, u32) -> Term) -> Term {
        let Ok(term) = self.try_map(|child, binders| Ok::<_, Infallible>(map(child, binders)));
        term
    }

    /// Whether the variable with this index occurs.
    pub fn mentions(&self, index: u32) -> bool {
        let inside = |(at, child): (usize, &Term)| child.mentions(index + self.binders(at));
        self.loose() == index + 1
            || (self.loose() > index
                && self.descend(|| self.children().iter().enumerate().any(inside)))
    }

    /// Whether the entry at this place occurs.
    pub fn uses(&self, place: u32) -> bool {
        self.reach() == place + 1
            || (self.reach() > place
                && (self.place() == Some(place)
                    || self.descend(|| self.children().iter().any(|child| child.uses(place)))))
    }

    /// Every subterm, each before its children.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = SmallVec::<[&Term; 16]>::from_iter([self]);
        std::iter::from_fn(move || {
            pending.pop().inspect(|term| pending.extend(term.children().iter().rev()))
        })
    }
}

impl From<Tag> for Term {
    fn from(tag: Tag) -> Self {
        Term::new(tag, [])
    }
}

impl std::ops::Index<usize> for Term {
    type Output = Term;

    #[inline]
    fn index(&self, index: usize) -> &Term {
        &self.0.children[index]
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        let summary = |Term(node): &Term| (node.hash, node.size, node.tag);
        Arc::ptr_eq(&self.0, &other.0)
            || (summary(self) == summary(other)
                && self.descend(|| self.children() == other.children()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.0.size) << 32 | u64::from(self.0.hash));
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| self.children.clear());
        }
    }
}
