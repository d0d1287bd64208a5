//! Simply typed terms as the Etna and Redex benchmarks have them: what the context declares is a constant.

use crate::heartbeat;
use bumpalo::Bump;
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::pts::Term;
use std::cell::RefCell;

/// The steps after which a normal form is given up for the term reached so far, which must be well typed too.
const STEPS: usize = 40;

/// Nor does a term grow beyond this many nodes.
const NODES: usize = 2_000;

thread_local! {
    static ARENA: RefCell<Bump> = RefCell::default();
}

/// A variable of the context or a type, with the number of binders that it was found under and does not use.
#[derive(Clone, Copy)]
pub(super) struct Constant<'a>(&'a Term, u32);

#[derive(Clone, Copy)]
pub(super) enum Simple<'a, V> {
    Constant(Constant<'a>),
    Var(V),
    Lam(Label<'a>, Constant<'a>, &'a Self),
    App(&'a Self, &'a Self),
}

/// A name. Those here are short, so a loop compares them sooner than a call would.
#[derive(Clone, Copy)]
pub(super) struct Label<'a>(pub &'a str);

impl PartialEq for Label<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.len() == other.0.len() && self.0.bytes().zip(other.0.bytes()).all(|(a, b)| a == b)
    }
}

/// The names of the binders around a subterm, innermost first.
#[derive(Clone, Copy)]
pub(super) struct Binders<'b, 'a> {
    pub count: u32,
    innermost: Option<(Label<'a>, &'b Self)>,
}

impl<'b, 'a> Binders<'b, 'a> {
    const NONE: Self = Self { count: 0, innermost: None };

    fn with(&'b self, name: Label<'a>) -> Self {
        Self { count: self.count + 1, innermost: Some((name, self)) }
    }

    pub fn names(&self) -> impl Iterator<Item = Label<'a>> {
        std::iter::successors(self.innermost, |(_, outer)| outer.innermost).map(|(name, _)| name)
    }
}

impl<'a, V> Simple<'a, V> {
    #[inline(always)]
    pub fn app(arena: &'a Bump, function: &'a Self, argument: &'a Self) -> &'a Self {
        heartbeat();
        arena.alloc(Simple::App(function, argument))
    }

    #[inline(always)]
    pub fn lam(arena: &'a Bump, name: Label<'a>, ty: Constant<'a>, body: &'a Self) -> &'a Self {
        heartbeat();
        arena.alloc(Simple::Lam(name, ty, body))
    }

    fn size(&self) -> usize {
        match self {
            Simple::Lam(_, _, body) => 1 + body.size(),
            Simple::App(function, argument) => 1 + function.size() + argument.size(),
            _ => 1,
        }
    }
}

pub(super) type Of<'a, E> = &'a Simple<'a, <E as Evaluator>::Variable<'a>>;

/// A representation of variables, with a β-rule that may be wrong.
pub(super) trait Evaluator: Copy {
    type Variable<'a>: 'a;

    /// The variable with this index, unless no binder binds it.
    fn variable<'a>(index: u32, binders: &Binders<'_, 'a>) -> Option<Self::Variable<'a>>;

    /// The index of a variable, unless no binder binds it.
    fn index<'a>(variable: &Self::Variable<'a>, binders: &Binders<'_, 'a>) -> Option<u32>;

    fn beta<'a>(
        self,
        arena: &'a Bump,
        name: Label<'a>,
        body: Of<'a, Self>,
        argument: Of<'a, Self>,
    ) -> Of<'a, Self>;

    /// One parallel step, unless the term is normal.
    fn step<'a>(self, arena: &'a Bump, term: Of<'a, Self>) -> Option<Of<'a, Self>> {
        match *term {
            Simple::Lam(name, ty, body) => {
                Some(Simple::lam(arena, name, ty, self.step(arena, body)?))
            }
            Simple::App(function, argument) => match (function, self.step(arena, argument)) {
                (&Simple::Lam(name, _, body), next) => {
                    let body = self.step(arena, body).unwrap_or(body);
                    Some(self.beta(arena, name, body, next.unwrap_or(argument)))
                }
                (_, next) => match (self.step(arena, function), next) {
                    (None, None) => None,
                    (head, next) => {
                        Some(Simple::app(arena, head.unwrap_or(function), next.unwrap_or(argument)))
                    }
                },
            },
            _ => None,
        }
    }

    /// One step or all of them, in a context of this length. Nothing if the term is not simply typed.
    fn evaluate(self, context: u32, term: &Term, fully: bool) -> Option<Term> {
        ARENA.with_borrow_mut(|arena| {
            arena.reset();
            deep(|| {
                let mut term = Self::read(arena, term, &Binders::NONE)?;
                for _ in 0..if fully { STEPS } else { 1 } {
                    let Some(next) = self.step(arena, term) else { break };
                    term = next;
                    if fully && term.size() > NODES {
                        break;
                    }
                }
                Some(Self::write(term, context, &Binders::NONE))
            })
        })
    }

    fn read<'a>(
        arena: &'a Bump,
        term: &'a Term,
        binders: &Binders<'_, 'a>,
    ) -> Option<Of<'a, Self>> {
        Some(match term {
            Term::Var(index) if *index < binders.count => {
                arena.alloc(Simple::Var(Self::variable(*index, binders)?))
            }
            Term::App(node) => {
                let function = Self::read(arena, &node.function, binders)?;
                Simple::app(arena, function, Self::read(arena, &node.argument, binders)?)
            }
            Term::Lam(node) => {
                let (name, ty) =
                    (Label(node.name.as_str()), Constant::new(&node.domain, binders.count)?);
                Simple::lam(arena, name, ty, Self::read(arena, &node.body, &binders.with(name))?)
            }
            _ => arena.alloc(Simple::Constant(Constant::new(term, binders.count)?)),
        })
    }

    fn write<'a>(term: Of<'a, Self>, context: u32, binders: &Binders<'_, 'a>) -> Term {
        match term {
            Simple::Constant(constant) => constant.under(binders.count),
            // A variable that has lost its binder is unbound, and not some constant.
            Simple::Var(variable) => {
                Term::Var(Self::index(variable, binders).unwrap_or(binders.count + context))
            }
            Simple::App(function, argument) => Term::app(
                Self::write(function, context, binders),
                Self::write(argument, context, binders),
            ),
            Simple::Lam(name, ty, body) => {
                let body = Self::write(body, context, &binders.with(*name));
                Term::lam(name.0, ty.under(binders.count), body)
            }
        }
    }
}

impl<'a> Constant<'a> {
    /// The term, if it uses none of the binders that it is under.
    #[inline]
    fn new(term: &'a Term, binders: u32) -> Option<Self> {
        (!term.mentions_below(binders)).then_some(Self(term, binders))
    }

    /// The same constant under this many binders.
    #[inline]
    fn under(self, binders: u32) -> Term {
        moved(self.0, binders as i32 - self.1 as i32, 0)
    }
}

/// The term with its free indices changed by an amount.
fn moved(term: &Term, by: i32, inner: u32) -> Term {
    match term {
        _ if by == 0 || term.loose() <= inner => term.clone(),
        Term::Var(index) => Term::Var(index.wrapping_add_signed(by)),
        _ => term.map(|child, binders| moved(child, by, inner + binders)),
    }
}
