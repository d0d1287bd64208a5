//! The terms of `pts`, as bugs are told apart by them.

use crate::shape::{Shape, Shaped, difference};
use lemmafuzz_campaign::Difference;
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::normalize;
use lemmafuzz_syntax::feature::LET;
use lemmafuzz_syntax::pts::{Problem, System, Term, TypeError};
use lemmafuzz_syntax::speculate;
use std::mem::discriminant;

impl Shaped for Term {
    fn shape(&self) -> Shape<'_, Self> {
        match self {
            Term::Var(index) => Shape::Variable(*index),
            Term::App(node) => Shape::Application(&node.function, &node.argument),
            Term::Lam(node) => Shape::Lambda(Some(&node.domain), &node.body),
            Term::Pi(node) => Shape::Product(&node.domain, &node.body),
            Term::Let(_) => Shape::Other(Some(LET)),
            Term::Sort(_) => Shape::Other(None),
        }
    }

    fn parts(&self) -> impl Iterator<Item = &Self> {
        self.children().map(|(child, _)| child)
    }

    fn is_dependent(&self) -> bool {
        self.mentions(0)
    }
}

/// Where the normal forms of two terms differ, if both are found.
pub(super) fn differing(left: &Term, right: &Term) -> Difference {
    let normal = |term: &Term| speculate(|| normalize(term, &mut fuel_for(term.size()))).ok();
    let both = normal(left).zip(normal(right));
    both.map_or_else(Difference::default, |(left, right)| difference(&left, &right))
}

/// The reference's reason to reject, with the place at which two types differ.
pub(super) fn reason(error: &TypeError, system: &System) -> String {
    match &error.problem {
        Problem::Mismatch { expected: Some(expected), found: Some(found) } => {
            format!("{}{}", error.message(system), differing(expected, found))
        }
        _ => error.message(system),
    }
}

/// How a computed term first goes wrong, as the end of a message. Mistakes with indices differ in just this.
pub(super) fn deviation<'a>(mut found: &'a Term, mut expected: &'a Term) -> &'static str {
    let mut bound = 0;
    while discriminant(found) == discriminant(expected) {
        if let (Term::Var(found), Term::Var(expected)) = (found, expected) {
            return match (*expected < bound, found < expected) {
                (true, true) => ": a bound variable has too low an index",
                (true, false) => ": a bound variable has too high an index",
                (false, true) => ": a free variable has too low an index",
                (false, false) => ": a free variable has too high an index",
            };
        }
        let mut children = found.children().zip(expected.children());
        let Some(((one, binders), (other, _))) = children.find(|(one, other)| one != other) else {
            break;
        };
        (found, expected, bound) = (one, other, bound + binders);
    }
    ""
}
