//! Terms, in the locally nameless style.

use super::{BigUint, Level};
use crate::{Name, deep};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A term with at most this many nodes can be walked without looking at the stack.
const SHALLOW: u32 = 200;

/// A term. It is cheap to clone, and equality ignores the names of binders.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    kind: Kind,
    size: u32,
    loose: u32,
    has_locals: bool,
    has_level_parameters: bool,
}

/// `fun` or `∀`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    /// `fun`.
    Lambda,
    /// `∀`.
    Product,
}

/// The outermost form of a term.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A bound variable, by its de Bruijn index.
    Variable(u32),
    /// A variable whose binder has been opened, with its type. It equals only its own clones, and is in no file.
    Local(Name, Term),
    /// `Sort l`.
    Sort(Level),
    /// A declared constant, with a level for each of its parameters.
    Constant(Name, Arc<[Level]>),
    /// A function and its argument.
    Application(Term, Term),
    /// A binder, with the name and type of its variable, and its body.
    Binding(Binder, Name, Term, Term),
    /// `let name : type := value; body`.
    Let(Name, Term, Term, Term),
    /// A field, counted from zero, of a value of the named structure.
    Projection(Name, u32, Term),
    /// A literal of `Nat`.
    Number(BigUint),
    /// A literal of `String`.
    Text(Arc<str>),
}

impl Kind {
    /// The immediate subterms, each with the number of variables that are bound around it.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = (&Term, u32)> {
        match self {
            Self::Application(function, argument) => {
                [Some((function, 0)), Some((argument, 0)), None]
            }
            Self::Binding(_, _, domain, body) => [Some((domain, 0)), Some((body, 1)), None],
            Self::Let(_, ty, value, body) => [Some((ty, 0)), Some((value, 0)), Some((body, 1))],
            Self::Projection(_, _, subject) => [Some((subject, 0)), None, None],
            _ => [None, None, None],
        }
        .into_iter()
        .flatten()
    }

    /// The levels that stand in this node itself.
    pub fn levels(&self) -> &[Level] {
        match self {
            Self::Sort(level) => std::slice::from_ref(level),
            Self::Constant(_, levels) => levels,
            _ => &[],
        }
    }
}

impl Term {
    /// The term of this form.
    pub fn new(kind: Kind) -> Self {
        let (mut size, mut loose, mut has_locals, mut has_level_parameters) =
            (1u32, 0, false, false);
        let mut include = |child: &Term, bound: u32| {
            size = size.saturating_add(child.0.size);
            loose = child.0.loose.saturating_sub(bound).max(loose);
            has_locals |= child.0.has_locals;
            has_level_parameters |= child.0.has_level_parameters;
        };
        match &kind {
            Kind::Application(function, argument) => {
                include(function, 0);
                include(argument, 0);
            }
            Kind::Binding(..) | Kind::Let(..) | Kind::Projection(..) => {
                kind.children().for_each(|(child, bound)| include(child, bound))
            }
            Kind::Variable(index) => loose = index.saturating_add(1),
            Kind::Local(..) => has_locals = true,
            _ => {
                has_level_parameters =
                    kind.levels().iter().any(|level| level.any_parameter(&mut |_| true))
            }
        }
        Self(Arc::new(Node { kind, size, loose, has_locals, has_level_parameters }))
    }

    /// A bound variable.
    pub fn variable(index: u32) -> Self {
        Self::new(Kind::Variable(index))
    }

    /// A fresh local of this type.
    pub fn local(name: Name, ty: Term) -> Self {
        Self::new(Kind::Local(name, ty))
    }

    /// `Sort level`.
    pub fn sort(level: Level) -> Self {
        Self::new(Kind::Sort(level))
    }

    /// `name.{levels}`.
    pub fn constant(name: Name, levels: impl IntoIterator<Item = Level>) -> Self {
        Self::new(Kind::Constant(name, levels.into_iter().collect()))
    }

    /// A constant that has no level parameters and whose name is known at compile time.
    pub fn named(name: &'static str) -> Self {
        Self::constant(Name::fixed(name), [])
    }

    /// A literal of `Nat`.
    pub fn number(number: impl Into<BigUint>) -> Self {
        Self::new(Kind::Number(number.into()))
    }

    /// `∀ (p : Prop), p`
    pub fn falsehood() -> Self {
        let (name, sort) = (Name::fixed("p"), Self::sort(Level::Zero));
        Self::new(Kind::Binding(Binder::Product, name, sort, Self::variable(0)))
    }

    /// `domain → codomain`. Precondition: the codomain has no loose variables.
    pub fn arrow(domain: Term, codomain: Term) -> Self {
        Self::new(Kind::Binding(Binder::Product, Name::ANONYMOUS, domain, codomain))
    }

    /// This term applied to the arguments.
    #[must_use]
    pub fn apply<'a>(&self, arguments: impl IntoIterator<Item = &'a Term>) -> Self {
        arguments.into_iter().fold(self.clone(), |function, argument| {
            Self::new(Kind::Application(function, argument.clone()))
        })
    }

    /// A field of this term, which is a value of the named structure.
    #[must_use]
    pub fn project(&self, structure: &Name, field: usize) -> Self {
        Self::new(Kind::Projection(structure.clone(), field as u32, self.clone()))
    }

    /// The outermost form.
    #[inline]
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The number of nodes as a tree. It saturates.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// One more than the greatest index that no binder in the term binds, or zero if there is none.
    #[inline]
    pub fn loose(&self) -> u32 {
        self.0.loose
    }

    /// Whether a local occurs.
    #[inline]
    pub fn has_locals(&self) -> bool {
        self.0.has_locals
    }

    /// Whether a level parameter occurs, other than in the type of a local.
    #[inline]
    pub fn has_level_parameters(&self) -> bool {
        self.0.has_level_parameters
    }

    /// Whether the two are clones of each other.
    #[inline]
    pub fn is(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// A number that no other live term has.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The term without the arguments that it is applied to.
    pub fn head(&self) -> &Term {
        let mut head = self;
        while let Kind::Application(function, _) = head.kind() {
            head = function;
        }
        head
    }

    /// The name of the constant at the head, if one is there.
    pub fn head_name(&self) -> Option<&Name> {
        match self.head().kind() {
            Kind::Constant(name, _) => Some(name),
            _ => None,
        }
    }

    /// The head and its arguments.
    pub fn spine(&self) -> (&Term, SmallVec<[&Term; 8]>) {
        let (mut head, mut arguments) = (self, SmallVec::new());
        while let Kind::Application(function, argument) = head.kind() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// Runs one level of a recursion over this term, on a new segment of stack if that may be needed.
    #[inline]
    pub fn descend<T>(&self, level: impl FnOnce() -> T) -> T {
        if self.0.size <= SHALLOW { level() } else { deep(level) }
    }

    /// Whether any subterm passes the test, which also gets the number of binders around it.
    pub fn any(&self, test: &mut impl FnMut(&Term, u32) -> bool) -> bool {
        fn visit(term: &Term, depth: u32, test: &mut impl FnMut(&Term, u32) -> bool) -> bool {
            test(term, depth)
                || term.descend(|| {
                    term.kind().children().any(|(child, bound)| visit(child, depth + bound, test))
                })
        }
        visit(self, 0, test)
    }

    /// Whether the variable with this index occurs.
    pub fn uses(&self, index: u32) -> bool {
        self.loose() > index
            && match self.kind() {
                Kind::Variable(own) => *own == index,
                kind => {
                    self.descend(|| kind.children().any(|(child, bound)| child.uses(index + bound)))
                }
            }
    }

    /// The same form with other immediate subterms. `change` also gets the number of variables bound around each.
    #[must_use]
    #[inline]
    pub fn map(&self, mut change: impl FnMut(&Term, u32) -> Term) -> Term {
        let mut is_same = true;
        let mut change = |child: &Term, bound| {
            let changed = change(child, bound);
            is_same &= changed.is(child);
            changed
        };
        let kind = match self.kind() {
            Kind::Application(function, argument) => {
                Kind::Application(change(function, 0), change(argument, 0))
            }
            Kind::Binding(binder, name, domain, body) => {
                Kind::Binding(*binder, name.clone(), change(domain, 0), change(body, 1))
            }
            Kind::Let(name, ty, value, body) => {
                Kind::Let(name.clone(), change(ty, 0), change(value, 0), change(body, 1))
            }
            Kind::Projection(name, field, subject) => {
                Kind::Projection(name.clone(), *field, change(subject, 0))
            }
            _ => return self.clone(),
        };
        if is_same { self.clone() } else { Self::new(kind) }
    }

    /// Whether the outermost nodes are the same, whatever their subterms are.
    fn has_same_node(&self, other: &Self) -> bool {
        match (self.kind(), other.kind()) {
            (Kind::Variable(left), Kind::Variable(right)) => left == right,
            (Kind::Sort(left), Kind::Sort(right)) => left == right,
            (Kind::Constant(left, levels), Kind::Constant(right, others)) => {
                left == right && levels == others
            }
            (Kind::Application(..), Kind::Application(..)) | (Kind::Let(..), Kind::Let(..)) => true,
            (Kind::Binding(left, ..), Kind::Binding(right, ..)) => left == right,
            (Kind::Projection(left, field, _), Kind::Projection(right, other, _)) => {
                left == right && field == other
            }
            (Kind::Number(left), Kind::Number(right)) => left == right,
            (Kind::Text(left), Kind::Text(right)) => left == right,
            _ => false,
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.is(other)
            || self.0.size == other.0.size
                && self.has_same_node(other)
                && self.descend(|| self.kind().children().eq(other.kind().children()))
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.any(&mut |term, _| {
            std::mem::discriminant(term.kind()).hash(state);
            term.kind().levels().hash(state);
            match term.kind() {
                Kind::Variable(number) | Kind::Projection(_, number, _) => number.hash(state),
                Kind::Constant(name, _) => name.hash(state),
                Kind::Binding(binder, ..) => binder.hash(state),
                Kind::Number(number) => number.hash(state),
                Kind::Text(text) => text.hash(state),
                _ => {}
            }
            false
        });
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        // A local counts as one node, and may hold a long chain of the types of other locals.
        if self.size > SHALLOW || matches!(self.kind, Kind::Local(..)) {
            deep(|| self.kind = Kind::Variable(0));
        }
    }
}
