//! Choices in, cases out: well-typed terms, near misses, smaller variants of a case, and exhaustive enumeration.
//!
//! This crate cannot call the fast kernels, so a fault in one of them cannot hide from its own test.

#[cfg(any(feature = "sized", feature = "subtyping"))]
pub mod algebraic;
#[cfg(feature = "domain-free")]
pub mod domain_free;
#[cfg(feature = "inductive")]
pub mod inductive;
#[cfg(feature = "lang")]
pub mod lang;
#[cfg(feature = "lf")]
pub mod lf;
pub mod pts;
#[cfg(feature = "sized")]
pub mod sized;
#[cfg(feature = "subtyping")]
pub mod subtyping;
mod walk;

pub use lemmafuzz_base::{Choices, Figures, MAX_SIZE, Statistics};

/// A weight, and the rule that it is the weight of: a step of a builder `B` that gives a `T`.
type Rule<'r, B, T> = (usize, &'r dyn Fn(&mut B) -> T);

/// The weight of a rule that applies only under a condition.
fn when(applies: bool, weight: usize) -> usize {
    if applies { weight } else { 0 }
}

/// The share of the variables that a λ binds and its body uses, given whether each is.
fn used_variables(each: impl Iterator<Item = bool>) -> (&'static str, u64, u64) {
    let (used, all) =
        each.fold((0, 0), |(used, all), is_used| (used + u64::from(is_used), all + 1));
    ("λ-bound variables used", used, all)
}

/// The name of this number among the letters, then the letters with a 1, and so on.
fn lettered(letters: &str, number: usize) -> lemmafuzz_syntax::Name {
    let name = lemmafuzz_syntax::Name::from(&letters[number % letters.len()..][..1]);
    if number < letters.len() { name } else { name.numbered(number / letters.len()) }
}

/// The size of one near miss. In a small one the flaw is seldom hidden by another, or repaired by the rest of the case.
#[cfg(any(feature = "inductive", feature = "lang", feature = "lf", feature = "sized"))]
fn near_miss_size(choices: &mut Choices<'_>, size: usize) -> usize {
    size.div_ceil(choices.one_of([1, 2, 3]))
}
