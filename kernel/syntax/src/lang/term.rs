//! Expressions with de Bruijn indices (Roorda and Jeuring, Figure 4 and section 3).

use super::Sort;
use super::node::{Node, SHALLOW, Summary};
use crate::{Name, deep};
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

/// An expression. Cloning is cheap, and `==` ignores the names of binders.
#[derive(Clone, Debug)]
pub enum Term {
    /// A sort of the system.
    Sort(Sort),
    /// A variable or a constructor, by the number of binders between it and its own.
    Var(u32),
    /// The type of integers.
    Int,
    /// An integer.
    Literal(i64),
    /// A function of two integers. `a + b` is `(+) a b`.
    Operator(Operator),
    /// `…`, the part of a value that was not asked for. No file holds one, and it has no type.
    Elided,
    /// `function argument`
    App(Node<Application>),
    /// `λname : domain. body`
    Lam(Node<Binder>),
    /// `∀name : domain. body`
    Pi(Node<Binder>),
    /// `let name : ty = value in body`
    Let(Node<Let>),
    /// `data signature in body`
    Data(Node<Data>),
    /// `case scrutinee of { alternatives }`
    Case(Node<Match>),
}

/// Arithmetic on 64 bits, which wraps around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `×`
    Multiply,
}

impl Operator {
    /// Every operator.
    pub const ALL: [Operator; 3] = [Operator::Add, Operator::Subtract, Operator::Multiply];

    /// How it is printed.
    pub(super) fn symbol(self) -> &'static str {
        ["+", "-", "×"][self as usize]
    }
}

/// The parts of an application.
#[derive(Debug)]
pub struct Application {
    /// What is applied.
    pub function: Term,
    /// What it is applied to.
    pub argument: Term,
}

/// The parts of a `λ` or a `∀`.
#[derive(Debug)]
pub struct Binder {
    /// The name of the variable.
    pub name: Name,
    /// Its type.
    pub domain: Term,
    /// Its scope.
    pub body: Term,
}

/// The parts of a `let`.
#[derive(Debug)]
pub struct Let {
    /// The name of the variable.
    pub name: Name,
    /// Its type, which is not in its scope.
    pub ty: Term,
    /// Its value, which is.
    pub value: Term,
    /// The rest of its scope.
    pub body: Term,
    recursive: OnceLock<bool>,
}

impl Let {
    /// Whether the value mentions the variable.
    pub fn is_recursive(&self) -> bool {
        *self.recursive.get_or_init(|| self.value.mentions(0..1))
    }

    /// The same definition over another body.
    pub fn around(&self, body: Term) -> Term {
        let parts = [self.ty.clone(), self.value.clone(), body];
        Term::known_let(self.name.clone(), parts, self.recursive.clone())
    }
}

/// `name : kind = { constructors }`
#[derive(Clone, Debug)]
pub struct Signature {
    /// The name of the type constructor.
    pub name: Name,
    /// Its type.
    pub kind: Term,
    /// The data constructors.
    pub constructors: Vec<Constructor>,
}

impl Signature {
    /// The number of names that it binds: the type constructor, and then the data constructors.
    pub fn width(&self) -> u32 {
        1 + self.constructors.len() as u32
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &Name> {
        std::iter::once(&self.name).chain(self.constructors.iter().map(|it| &it.name))
    }
}

/// A data constructor.
#[derive(Clone, Debug)]
pub struct Constructor {
    /// Its name.
    pub name: Name,
    /// Its type, in the scope of the type constructor, but not of the other data constructors.
    pub ty: Term,
}

/// The parts of a `data`.
#[derive(Debug)]
pub struct Data {
    /// What is declared.
    pub signature: Signature,
    /// Its scope.
    pub body: Term,
}

/// The parts of a `case`.
#[derive(Debug)]
pub struct Match {
    /// What is taken apart.
    pub scrutinee: Term,
    /// The first that matches is taken.
    pub alternatives: Vec<Alternative>,
}

/// `constructor names ⇒ body`
#[derive(Clone, Debug)]
pub struct Alternative {
    /// A variable.
    pub constructor: Term,
    /// One for each argument of the type constructor, and then one for each field.
    pub names: Vec<Name>,
    /// Their scope.
    pub body: Term,
}

impl Alternative {
    /// The number of names that it binds.
    pub fn width(&self) -> u32 {
        self.names.len() as u32
    }
}

fn summarise<'a>(tag: u32, children: impl IntoIterator<Item = (&'a Term, u32)>) -> Summary {
    let add = |sum: Summary, (child, binders): (&Term, u32)| sum.above(child.summary(), binders);
    children.into_iter().fold(Summary::leaf(tag, 0), add)
}

impl Term {
    /// `function argument`
    pub fn app(function: Term, argument: Term) -> Term {
        let summary = summarise(7, [(&function, 0), (&argument, 0)]);
        Term::App(Node::new(summary, Application { function, argument }))
    }

    /// This term applied to some arguments.
    pub fn applied(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(self, Term::app)
    }

    /// `λname : domain. body`
    pub fn lam(name: Name, domain: Term, body: Term) -> Term {
        let summary = summarise(8, [(&domain, 0), (&body, 1)]);
        Term::Lam(Node::new(summary, Binder { name, domain, body }))
    }

    /// `∀name : domain. body`
    pub fn pi(name: Name, domain: Term, body: Term) -> Term {
        let summary = summarise(9, [(&domain, 0), (&body, 1)]);
        Term::Pi(Node::new(summary, Binder { name, domain, body }))
    }

    /// `let name : ty = value in body`
    pub fn let_in(name: Name, ty: Term, value: Term, body: Term) -> Term {
        Term::known_let(name, [ty, value, body], OnceLock::new())
    }

    /// A `let` that may already be known to be recursive or not, which saves a search of its value.
    pub(super) fn known_let(
        name: Name,
        [ty, value, body]: [Term; 3],
        recursive: OnceLock<bool>,
    ) -> Term {
        let summary = summarise(10, [(&ty, 0), (&value, 1), (&body, 1)]);
        Term::Let(Node::new(summary, Let { name, ty, value, body, recursive }))
    }

    /// `data signature in body`
    pub fn data(signature: Signature, body: Term) -> Term {
        let types = signature.constructors.iter().map(|constructor| (&constructor.ty, 1));
        let children =
            [(&signature.kind, 0)].into_iter().chain(types).chain([(&body, signature.width())]);
        let summary = summarise(11, children);
        Term::Data(Node::new(summary, Data { signature, body }))
    }

    /// `case scrutinee of { alternatives }`
    pub fn case(scrutinee: Term, alternatives: Vec<Alternative>) -> Term {
        let rest =
            alternatives.iter().flat_map(|it| [(&it.constructor, 0), (&it.body, it.width())]);
        let summary = summarise(12, [(&scrutinee, 0)].into_iter().chain(rest));
        Term::Case(Node::new(summary, Match { scrutinee, alternatives }))
    }

    /// `Int → Int → Int`
    pub fn operator_type() -> Term {
        let from_int = |body| Term::pi(Name::ANONYMOUS, Term::Int, body);
        from_int(from_int(Term::Int))
    }

    #[inline]
    fn summary(&self) -> Summary {
        match self {
            Term::Sort(sort) => Summary::leaf(1, sort.index() as u32),
            Term::Var(index) => Summary {
                loose: index.saturating_add(1),
                nearest: *index,
                ..Summary::leaf(2, *index)
            },
            Term::Int => Summary::leaf(3, 0),
            Term::Literal(number) => Summary::leaf(4, *number as u32),
            Term::Operator(operator) => Summary::leaf(5, *operator as u32),
            Term::Elided => Summary::leaf(6, 0),
            Term::App(node) => node.summary(),
            Term::Lam(node) | Term::Pi(node) => node.summary(),
            Term::Let(node) => node.summary(),
            Term::Data(node) => node.summary(),
            Term::Case(node) => node.summary(),
        }
    }

    /// The number of nodes.
    #[inline]
    pub fn size(&self) -> usize {
        self.summary().size as usize
    }

    /// The length of context that the term needs.
    #[inline]
    pub fn loose(&self) -> u32 {
        self.summary().loose
    }

    /// So many of the innermost variables are known not to occur. Others may not either.
    #[inline]
    pub fn unused(&self) -> u32 {
        self.summary().nearest
    }

    /// Runs one level of a recursion over this term, with enough stack for it.
    #[inline]
    pub fn descend<T>(&self, level: impl FnOnce() -> T) -> T {
        if self.summary().size > SHALLOW { deep(level) } else { level() }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::App(left), Term::App(right)) if left.is(right) => true,
            (Term::Lam(left), Term::Lam(right)) if left.is(right) => true,
            (Term::Pi(left), Term::Pi(right)) if left.is(right) => true,
            (Term::Let(left), Term::Let(right)) if left.is(right) => true,
            (Term::Data(left), Term::Data(right)) if left.is(right) => true,
            (Term::Case(left), Term::Case(right)) if left.is(right) => true,
            _ => {
                self.summary() == other.summary()
                    && self.same_head(other)
                    && self.descend(|| self.children().eq(other.children()))
            }
        }
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.summary().hash(state);
    }
}
