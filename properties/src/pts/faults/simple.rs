//! Simply typed terms as the Etna and Redex benchmarks have them: what the context declares is a constant.

use lemmafuzz_campaign::heartbeat;
use lemmafuzz_reference::pts::shift;
use lemmafuzz_syntax::pts::Term;
use lemmafuzz_syntax::{Name, deep};
use std::rc::Rc;

/// The steps after which a normal form is given up for the term reached so far, which must be well typed too.
const STEPS: usize = 40;

/// Nor does a term grow beyond this many nodes.
const NODES: usize = 2_000;

#[derive(Clone)]
pub(super) enum Simple<V> {
    /// A variable of the context or a type, in the scope of the context alone.
    Constant(Term),
    Var(V),
    Lam(Name, Term, Rc<Simple<V>>),
    App(Rc<Simple<V>>, Rc<Simple<V>>),
}

impl<V: Clone> Simple<V> {
    pub fn app(function: Self, argument: Self) -> Self {
        heartbeat();
        Simple::App(Rc::new(function), Rc::new(argument))
    }

    pub fn lam(name: &Name, ty: &Term, body: Self) -> Self {
        heartbeat();
        Simple::Lam(name.clone(), ty.clone(), Rc::new(body))
    }

    fn size(&self) -> usize {
        match self {
            Simple::Lam(_, _, body) => 1 + body.size(),
            Simple::App(function, argument) => 1 + function.size() + argument.size(),
            _ => 1,
        }
    }
}

/// A representation of variables, with a β-rule that may be wrong.
pub(super) trait Evaluator: Copy {
    type Variable: Clone;

    /// The variable with this index, under binders with these names.
    fn variable(index: u32, binders: &[Name]) -> Self::Variable;

    /// The index of a variable, unless no binder binds it.
    fn index(variable: &Self::Variable, binders: &[Name]) -> Option<u32>;

    fn beta(
        self,
        name: &Name,
        body: &Simple<Self::Variable>,
        argument: &Simple<Self::Variable>,
    ) -> Simple<Self::Variable>;

    /// One parallel step, unless the term is normal.
    fn step(self, term: &Simple<Self::Variable>) -> Option<Simple<Self::Variable>> {
        let either =
            |old: &Simple<Self::Variable>, new: Option<_>| new.unwrap_or_else(|| old.clone());
        match term {
            Simple::Lam(name, ty, body) => Some(Simple::lam(name, ty, self.step(body)?)),
            Simple::App(function, argument) => match (&**function, self.step(argument)) {
                (Simple::Lam(name, _, body), next) => {
                    Some(self.beta(name, &either(body, self.step(body)), &either(argument, next)))
                }
                (_, next) => match (self.step(function), next) {
                    (None, None) => None,
                    (head, next) => {
                        Some(Simple::app(either(function, head), either(argument, next)))
                    }
                },
            },
            _ => None,
        }
    }

    /// One step or all of them, in a context of this length. Nothing if the term is not simply typed.
    fn evaluate(self, context: u32, term: &Term, fully: bool) -> Option<Term> {
        deep(|| {
            let mut term = Self::read(term, &mut Vec::new())?;
            for _ in 0..if fully { STEPS } else { 1 } {
                let Some(next) = self.step(&term) else { break };
                term = next;
                if term.size() > NODES {
                    break;
                }
            }
            Some(Self::write(&term, context, &mut Vec::new()))
        })
    }

    fn read(term: &Term, binders: &mut Vec<Name>) -> Option<Simple<Self::Variable>> {
        Some(match term {
            Term::Var(index) if (*index as usize) < binders.len() => {
                Simple::Var(Self::variable(*index, binders))
            }
            Term::App(node) => Simple::app(
                Self::read(&node.function, binders)?,
                Self::read(&node.argument, binders)?,
            ),
            Term::Lam(node) => {
                let ty = outside(&node.domain, binders.len() as u32, 0)?;
                binders.push(node.name.clone());
                let body = Self::read(&node.body, binders)?;
                binders.pop();
                Simple::lam(&node.name, &ty, body)
            }
            _ => Simple::Constant(outside(term, binders.len() as u32, 0)?),
        })
    }

    fn write(term: &Simple<Self::Variable>, context: u32, binders: &mut Vec<Name>) -> Term {
        let depth = binders.len() as u32;
        match term {
            Simple::Constant(constant) => shift(constant, depth, 0),
            // A variable that has lost its binder is unbound, and not some constant.
            Simple::Var(variable) => {
                Term::Var(Self::index(variable, binders).unwrap_or(depth + context))
            }
            Simple::App(function, argument) => Term::app(
                Self::write(function, context, binders),
                Self::write(argument, context, binders),
            ),
            Simple::Lam(name, ty, body) => {
                binders.push(name.clone());
                let body = Self::write(body, context, binders);
                binders.pop();
                Term::lam(name.clone(), shift(ty, depth, 0), body)
            }
        }
    }
}

/// The term outside of `count` binders, if it uses none of them.
fn outside(term: &Term, count: u32, inner: u32) -> Option<Term> {
    match term {
        _ if count == 0 || term.loose() <= inner => Some(term.clone()),
        Term::Var(index) => (*index >= inner + count).then(|| Term::Var(index - count)),
        _ => term.try_map(|child, binders| outside(child, count, inner + binders).ok_or(())).ok(),
    }
}
