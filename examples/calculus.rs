//! A calculus of numbers and truth values, whose checker forgets to compare the branches of an `if`.

use lemmafuzz::{Calculus, Choices, Outcome, PropertyTest};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Term {
    Zero,
    True,
    Successor(Box<Term>),
    IsZero(Box<Term>),
    If(Box<[Term; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Type {
    Number,
    Truth,
}

fn infer(term: &Term) -> Option<Type> {
    match term {
        Term::Zero => Some(Type::Number),
        Term::True => Some(Type::Truth),
        Term::Successor(inner) => (infer(inner)? == Type::Number).then_some(Type::Number),
        Term::IsZero(inner) => (infer(inner)? == Type::Number).then_some(Type::Truth),
        // The fault: the type of the first branch is thrown away.
        Term::If(parts) if infer(&parts[0])? == Type::Truth => {
            infer(&parts[1]).and(infer(&parts[2]))
        }
        Term::If(_) => None,
    }
}

/// The value with its type, unless evaluation gets stuck. Truth is 1.
fn evaluate(term: &Term) -> Option<(u32, Type)> {
    let value = |term: &Term, ty: Type| evaluate(term).filter(|it| it.1 == ty).map(|it| it.0);
    match term {
        Term::Zero => Some((0, Type::Number)),
        Term::True => Some((1, Type::Truth)),
        Term::Successor(inner) => Some((value(inner, Type::Number)? + 1, Type::Number)),
        Term::IsZero(inner) => Some(((value(inner, Type::Number)? == 0).into(), Type::Truth)),
        Term::If(parts) => evaluate(&parts[2 - value(&parts[0], Type::Truth)? as usize]),
    }
}

/// Runs the rules backwards from a type. In a near miss, a premise now and then gets the wrong one.
fn build(choices: &mut Choices<'_>, ty: Type, size: usize, near_miss: bool) -> Term {
    let slips = near_miss && choices.chance(1, 10);
    let is_number = (ty == Type::Number) != slips;
    let ty = if is_number { Type::Number } else { Type::Truth };
    let form = choices.below(size.min(3));
    let mut part = |ty: Type, size: usize| build(choices, ty, size, near_miss);
    match (form, is_number) {
        (0, true) => Term::Zero,
        (0, false) => Term::True,
        (1, true) => Term::Successor(part(Type::Number, size - 1).into()),
        (1, false) => Term::IsZero(part(Type::Number, size - 1).into()),
        _ => Term::If([Type::Truth, ty, ty].map(|ty| part(ty, size / 3)).into()),
    }
}

struct Arithmetic;

impl Calculus for Arithmetic {
    const NAME: &str = "arithmetic";

    type Case = Term;

    fn generate(&self, choices: &mut Choices<'_>, size: usize, near_miss: bool) -> Option<Term> {
        let ty = *choices.pick(&[Type::Number, Type::Truth])?;
        Some(build(choices, ty, size, near_miss))
    }

    fn size(term: &Term) -> usize {
        1 + Arithmetic.smaller(term).iter().map(Self::size).sum::<usize>()
    }

    fn print(&self, term: &Term) -> String {
        format!("{term:?}")
    }

    /// The immediate subterms. The shrinker does the rest, by generating again from simpler choices.
    fn smaller(&self, term: &Term) -> Vec<Term> {
        match term {
            Term::Zero | Term::True => Vec::new(),
            Term::Successor(inner) | Term::IsZero(inner) => vec![(**inner).clone()],
            Term::If(parts) => parts.to_vec(),
        }
    }
}

fn safety(term: &Term) -> Outcome {
    match (infer(term), evaluate(term)) {
        (None, _) => Outcome::Vacuous,
        (Some(ty), Some((_, found))) if ty == found => Outcome::Passed,
        (Some(ty), value) => Outcome::Failed(format!("it has type {ty:?}, and gives {value:?}")),
    }
}

// In your crate, this is a `#[test]` that asserts `report.passed()`.
fn main() -> Result<(), lemmafuzz::Error> {
    let test = PropertyTest::new(Arithmetic);
    let report = test.property("safety", "A term of a type has a value of it.", safety).run()?;
    println!("{report}");
    assert_eq!(report.counterexamples()[0].size, 4);
    Ok(())
}
