//! What the terms of the dependently typed calculi are built from, and where two of them differ. Bugs are told apart by both.

use lemmafuzz_campaign::Difference;
use lemmafuzz_syntax::Part;
use lemmafuzz_syntax::feature::{LET, LETREC};

/// The outermost node of a term.
pub(crate) enum Shape<'a, T> {
    Variable(u32),
    Application(&'a T, &'a T),
    /// With its domain, if it has one, and its body.
    Lambda(Option<&'a T>, &'a T),
    Product(&'a T, &'a T),
    /// With its name, if it is worth naming.
    Other(Option<&'static str>),
}

pub(crate) trait Shaped: PartialEq + Sized {
    fn shape(&self) -> Shape<'_, Self>;

    fn parts(&self) -> impl Iterator<Item = &Self>;

    /// Whether the innermost variable is free in it.
    fn is_dependent(&self) -> bool;
}

/// The constructs of a case with these terms, and with these declared or claimed types.
pub(crate) fn constructs<'a, T: Shaped + 'a>(
    terms: impl IntoIterator<Item = &'a T>,
    types: impl IntoIterator<Item = &'a T>,
) -> Vec<String> {
    let in_types = names(types).into_iter().map(|name| format!("{name} in a type"));
    names(terms).into_iter().map(str::to_owned).chain(in_types).collect()
}

fn names<'a, T: Shaped + 'a>(terms: impl IntoIterator<Item = &'a T>) -> Vec<&'static str> {
    let (mut pending, mut names) = (Vec::from_iter(terms), Vec::new());
    while let Some(term) = pending.pop() {
        pending.extend(term.parts());
        match term.shape() {
            Shape::Variable(_) => {}
            Shape::Application(..) => names.push("application"),
            // Its type is a product, so a bug in products can be reached through it.
            Shape::Lambda(..) => names.extend(["λ", "product"]),
            Shape::Product(_, body) if body.is_dependent() => {
                names.extend(["product", "dependency"])
            }
            Shape::Product(..) => names.push("product"),
            Shape::Other(name) => names.extend(name),
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}

/// The outermost part of a case on the path to an error, other than the body of a λ or of a `let`.
pub(crate) fn place<T: Shaped>(
    mut term: &T,
    part: Part,
    path: impl IntoIterator<Item = usize>,
) -> Option<&'static str> {
    if part == Part::Type {
        return Some("the claimed type");
    }
    for step in path {
        let following = term.parts().count().checked_sub(step + 1)?;
        return Some(match (term.shape(), following) {
            (Shape::Lambda(..) | Shape::Other(Some(LET | LETREC)), 0) => {
                term = term.parts().last()?;
                continue;
            }
            (Shape::Lambda(..), _) => "a λ's domain",
            (Shape::Other(Some(LET | LETREC)), 1) => "a let's value",
            (Shape::Other(Some(LET | LETREC)), _) => "a let's annotation",
            (Shape::Product(..), 0) => "a product's codomain",
            (Shape::Product(..), _) => "a product's domain",
            (Shape::Application(..), 0) => "an argument",
            (Shape::Application(..), _) => "a function that is applied",
            _ => return None,
        });
    }
    None
}

/// The head of an application, and its arguments in order.
fn spine<T: Shaped>(mut term: &T) -> (&T, Vec<&T>) {
    let mut arguments = Vec::new();
    while let Shape::Application(function, argument) = term.shape() {
        arguments.push(argument);
        term = function;
    }
    arguments.reverse();
    (term, arguments)
}

/// The way to the first place where two normal forms differ.
pub(crate) fn difference<'a, T: Shaped>(mut left: &'a T, mut right: &'a T) -> Difference {
    let (mut steps, mut binders) = (Vec::new(), 0);
    let last = loop {
        let step;
        (step, left, right) = match (left.shape(), right.shape()) {
            (Shape::Product(one, _), Shape::Product(other, _))
            | (Shape::Lambda(Some(one), _), Shape::Lambda(Some(other), _))
                if one != other =>
            {
                ("domain", one, other)
            }
            (Shape::Product(_, one), Shape::Product(_, other)) => {
                binders += 1;
                ("codomain", one, other)
            }
            (Shape::Lambda(_, one), Shape::Lambda(_, other)) => {
                binders += 1;
                ("body", one, other)
            }
            (Shape::Lambda(..), _) | (_, Shape::Lambda(..)) => break Some("λ on one side"),
            (Shape::Variable(one), Shape::Variable(other)) => {
                break (one.max(other) < binders).then_some("bound variables");
            }
            _ => match (spine(left), spine(right)) {
                ((one, ones), (other, others)) if one != other => {
                    break (!ones.is_empty() && !others.is_empty()).then_some("head");
                }
                ((_, ones), (_, others)) if ones.len() != others.len() => break Some("arity"),
                ((_, ones), (_, others)) => {
                    let Some(at) = (0..ones.len()).find(|&at| ones[at] != others[at]) else {
                        break None;
                    };
                    steps.extend(std::iter::repeat_n("after an argument", at));
                    steps.extend((at + 1 < ones.len()).then_some("before an argument"));
                    ("argument", ones[at], others[at])
                }
            },
        };
        steps.push(step);
    };
    steps.extend(last);
    Difference(steps)
}
