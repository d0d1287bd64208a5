//! The generator's own terms: locally nameless, in an arena, with the sort of every type that they contain.
//!
//! Free variables have identities and not indices, so the context can grow at any time without a shift.

use super::export::NameId;
use bumpalo::Bump;
use lemmafuzz_syntax::pts::Sort;

/// A variable of the context or of an enclosing binder. A variable's type mentions only earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Id(pub u32);

pub(super) type Expr<'a> = &'a Expression<'a>;

#[derive(Debug)]
pub(super) struct Expression<'a> {
    pub node: Node<'a>,
    pub size: u32,
    /// One more than the greatest bound index that escapes.
    pub loose: u32,
    /// A bit for each bound index that may escape. The sign bit stands for 31 and above, and so survives `>>`.
    pub escaping: i32,

    /// Equal for expressions that are the [`same`](Self::same).
    pub hash: u32,
    /// A Bloom filter of the free variables, and the bit [`REDUCIBLE`].
    pub marks: u64,
}

/// The mark of an expression that contains a redex or a defined variable.
const REDUCIBLE: u64 = 1 << 63;

/// An odd multiplier that spreads the bits of a hash: 2³² divided by the golden ratio.
const SPREAD: u32 = 0x9E37_79B1;

#[derive(Clone, Copy, Debug)]
pub(super) enum Node<'a> {
    Sort(Sort),
    Free(Id),
    /// A variable of an enclosing `let`, with its value.
    Defined(Id, Expr<'a>),
    Bound(u32),
    App(Expr<'a>, Expr<'a>),
    Lam(Binder<'a>),
    Pi(Binder<'a>),

    Let {
        name: NameId,
        annotation: Option<Expr<'a>>,
        value: Expr<'a>,
        body: Expr<'a>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binder<'a> {
    pub name: NameId,
    /// The rule that forms the product, or the λ's product. Substitution and reduction keep it true.
    pub rule: [Sort; 3],
    pub domain: Expr<'a>,
    pub body: Expr<'a>,
}

/// A type, with one of its sorts. Only a top sort has none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Type<'a> {
    pub expr: Expr<'a>,
    pub sort: Option<Sort>,
}

impl<'a> Type<'a> {
    pub fn new(expr: Expr<'a>, sort: Sort) -> Self {
        Self { expr, sort: Some(sort) }
    }
}

impl<'a> Binder<'a> {
    pub fn domain(&self) -> Type<'a> {
        Type::new(self.domain, self.rule[0])
    }
}

impl Id {
    /// The variable's bit in [`Expression::marks`], which it shares with others.
    pub fn mark(self) -> u64 {
        1 << (self.0 % REDUCIBLE.ilog2())
    }
}

/// The bit of [`Expression::escaping`] for an index.
pub(super) fn escape(index: u32) -> i32 {
    1 << index.min(i32::BITS - 1)
}

/// The form of a node, as its hash has it.
enum Tag {
    Sort,
    Free,
    Bound,
    App,
    Lam,
    Pi,
    Let,
}

impl<'a> Expression<'a> {
    pub fn new(node: Node<'a>) -> Self {
        let own = |tag: Tag, content: u32, marks| {
            let hash = content << u8::BITS | tag as u32;
            Self { node, size: 1, loose: 0, escaping: 0, hash, marks }
        };
        match node {
            Node::Sort(sort) => own(Tag::Sort, sort.index() as u32, 0),
            Node::Free(id) => own(Tag::Free, id.0, id.mark()),
            Node::Defined(id, _) => own(Tag::Free, id.0, id.mark() | REDUCIBLE),
            Node::Bound(index) => {
                Self { loose: index + 1, escaping: escape(index), ..own(Tag::Bound, index, 0) }
            }
            Node::App(function, argument) => {
                let marks = if matches!(function.node, Node::Lam(_)) { REDUCIBLE } else { 0 };
                own(Tag::App, 0, marks).over(function, 0).over(argument, 0)
            }
            Node::Lam(binder) => own(Tag::Lam, 0, 0).over(binder.domain, 0).over(binder.body, 1),
            Node::Pi(binder) => own(Tag::Pi, 0, 0).over(binder.domain, 0).over(binder.body, 1),
            Node::Let { annotation, value, body, .. } => {
                let plain = own(Tag::Let, 0, REDUCIBLE).over(value, 0).over(body, 1);
                if let Some(ty) = annotation { plain.over(ty, 0) } else { plain }
            }
        }
    }

    /// Counts a child that is under this many binders of the node.
    fn over(self, child: Expr<'a>, binders: u32) -> Self {
        Self {
            node: self.node,
            size: self.size.saturating_add(child.size),
            loose: self.loose.max(child.loose.saturating_sub(binders)),

            escaping: self.escaping | child.escaping >> binders,
            hash: (self.hash.rotate_left(13) ^ child.hash).wrapping_mul(SPREAD),
            marks: self.marks | child.marks,
        }
    }

    fn children(&self) -> impl Iterator<Item = Expr<'a>> + use<'a> {
        let children = match self.node {
            Node::App(function, argument) => [Some(function), Some(argument), None],
            Node::Lam(binder) | Node::Pi(binder) => [Some(binder.domain), Some(binder.body), None],
            Node::Let { annotation, value, body, .. } => [annotation, Some(value), Some(body)],
            _ => [None; 3],
        };
        children.into_iter().flatten()
    }

    pub fn is_normal(&self) -> bool {
        self.marks & REDUCIBLE == 0
    }

    pub fn has_variables(&self) -> bool {
        self.marks & !REDUCIBLE != 0
    }

    pub fn mentions(&self, variable: Id) -> bool {
        match self.node {
            _ if self.marks & variable.mark() == 0 => false,
            Node::Free(id) | Node::Defined(id, _) => id == variable,
            _ => self.children().any(|child| child.mentions(variable)),
        }
    }

    /// Visits each free variable at least once.
    pub fn for_each_variable(&self, visit: &mut impl FnMut(Id)) {
        match self.node {
            Node::Free(id) | Node::Defined(id, _) => visit(id),
            _ => self.children().for_each(|child| child.for_each_variable(visit)),
        }
    }

    /// Equality of normal forms, up to names.
    pub fn same(&self, other: &Self) -> bool {
        self.hash == other.hash && (std::ptr::eq(self, other) || self.same_parts(other))
    }

    fn same_parts(&self, other: &Self) -> bool {
        match (self.node, other.node) {
            (Node::Sort(left), Node::Sort(right)) => left == right,
            (Node::Free(left), Node::Free(right)) => left == right,
            (Node::Bound(left), Node::Bound(right)) => left == right,
            (Node::App(f, a), Node::App(g, b)) => f.same(g) && a.same(b),
            (Node::Lam(left), Node::Lam(right)) | (Node::Pi(left), Node::Pi(right)) => {
                left.domain.same(right.domain) && left.body.same(right.body)
            }
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Arena<'a>(pub &'a Bump);

impl<'a> Arena<'a> {
    pub fn make(self, node: Node<'a>) -> Expr<'a> {
        self.0.alloc(Expression::new(node))
    }

    pub fn app(self, function: Expr<'a>, argument: Expr<'a>) -> Expr<'a> {
        self.make(Node::App(function, argument))
    }

    fn map(self, expr: Expr<'a>, mut map: impl FnMut(Expr<'a>, u32) -> Expr<'a>) -> Expr<'a> {
        match expr.node {
            Node::Lam(old) => {
                let (domain, body) = (map(old.domain, 0), map(old.body, 1));
                self.make(Node::Lam(Binder { domain, body, ..old }))
            }
            Node::Pi(old) => {
                let (domain, body) = (map(old.domain, 0), map(old.body, 1));
                self.make(Node::Pi(Binder { domain, body, ..old }))
            }
            Node::App(function, argument) => {
                self.make(Node::App(map(function, 0), map(argument, 0)))
            }
            Node::Let { name, annotation, value, body } => self.make(Node::Let {
                name,
                annotation: annotation.map(|ty| map(ty, 0)),
                value: map(value, 0),
                body: map(body, 1),
            }),
            _ => expr,
        }
    }

    /// Replaces each occurrence of a variable by what `replacement` makes of the number of binders above it.
    pub fn replace(
        self,
        expr: Expr<'a>,
        variable: Id,
        depth: u32,
        replacement: &mut impl FnMut(u32) -> Expr<'a>,
    ) -> Expr<'a> {
        match expr.node {
            _ if expr.marks & variable.mark() == 0 => expr,
            Node::Free(id) | Node::Defined(id, _) if id == variable => replacement(depth),
            _ => self.map(expr, |child, binders| {
                self.replace(child, variable, depth + binders, replacement)
            }),
        }
    }

    /// Makes the expression the body of a binder of this variable.
    pub fn close(self, expr: Expr<'a>, variable: Id) -> Expr<'a> {
        self.replace(expr, variable, 0, &mut |depth| self.make(Node::Bound(depth)))
    }

    /// The body of a binder at a value.
    pub fn open(self, body: Expr<'a>, value: Expr<'a>) -> Expr<'a> {
        self.substitute(body, 0, value)
    }

    fn substitute(self, expr: Expr<'a>, depth: u32, value: Expr<'a>) -> Expr<'a> {
        match expr.node {
            _ if expr.loose <= depth => expr,
            Node::Bound(index) if index == depth => self.lift(value, depth, 0),
            Node::Bound(index) => self.make(Node::Bound(index - 1)),
            _ => self.map(expr, |child, binders| self.substitute(child, depth + binders, value)),
        }
    }

    fn lift(self, expr: Expr<'a>, by: u32, cutoff: u32) -> Expr<'a> {
        match expr.node {
            _ if by == 0 || expr.loose <= cutoff => expr,
            Node::Bound(index) => self.make(Node::Bound(index + by)),
            _ => self.map(expr, |child, binders| self.lift(child, by, cutoff + binders)),
        }
    }

    /// The weak head normal form, unless `work` runs out. Each step costs the size of its result.
    pub fn weak_head(self, mut expr: Expr<'a>, work: &mut u32) -> Option<Expr<'a>> {
        loop {
            expr = match expr.node {
                _ if expr.is_normal() => return Some(expr),
                Node::Defined(_, value) => value,
                Node::Let { value, body, .. } => self.open(body, value),
                Node::App(function, argument) => match self.weak_head(function, work)? {
                    Expression { node: Node::Lam(binder), .. } => self.open(binder.body, argument),
                    stuck => return Some(self.app(stuck, argument)),
                },
                _ => return Some(expr),
            };
            *work = work.checked_sub(expr.size)?;
        }
    }

    /// The normal form, unless `work` runs out.
    pub fn normal(self, expr: Expr<'a>, work: &mut u32) -> Option<Expr<'a>> {
        if expr.is_normal() {
            return Some(expr);
        }
        let head = self.weak_head(expr, work)?;
        let mut finished = true;
        let normal = self.map(head, |child, _| {
            let normal = finished.then(|| self.normal(child, work)).flatten();
            finished = normal.is_some();
            normal.unwrap_or(child)
        });
        finished.then_some(normal)
    }
}
