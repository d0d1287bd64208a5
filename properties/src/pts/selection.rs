//! Spends our time to save a slow kernel's: of several generated cases, it is asked about the most searching one.
//!
//! Each draw has one aim, so that no kind of case dies out. `benches/targets/requests.rs` measures the gain.

use super::fast::Fast;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::pts::Generator;
use lemmafuzz_syntax::pts::{Case, Failure, Problem, Term};
use std::mem::discriminant;

/// How many cases compete. Well-typed ones differ less in what they expose.
const WELL_TYPED: usize = 3;
const NEAR_MISSES: usize = 6;

/// What makes a near miss hard to reject.
#[derive(Clone, Copy)]
enum Aim {
    /// Two types differ only deep inside.
    DeepDifference,
    /// Nothing is wrong but a side condition on sorts.
    MissingRule,
    /// There is much to evaluate around the error.
    Redexes,
}

/// The most searching of several cases, unless the generator gives up on all.
pub(super) fn best_case(
    generator: &Generator,
    choices: &mut Choices<'_>,
    size: usize,
    near_miss: bool,
) -> Option<Case> {
    if !near_miss {
        return (0..WELL_TYPED)
            .filter_map(|_| generator.well_typed(choices, size))
            .max_by_key(redexes);
    }
    // No aim favours these, since their two types differ near the root.
    if choices.chance(1, 3) {
        return generator.look_alike(choices, size);
    }
    let aim = *choices.pick(&[
        Aim::DeepDifference,
        Aim::DeepDifference,
        Aim::MissingRule,
        Aim::Redexes,
    ])?;
    let mut fast = Fast::default();
    (0..NEAR_MISSES).filter_map(|_| generator.near_miss(choices, size)).max_by_key(|case| {
        let verdict = fast.decide(generator.system(), &case.context, |kernel| {
            kernel.check(&case.term, case.ty.as_ref())
        });
        let Some(Err(Failure::Rejected(error))) = verdict else { return None };
        Some(aim.score(case, &error.problem))
    })
}

impl Aim {
    fn score(self, case: &Case, problem: &Problem) -> usize {
        match (self, problem) {
            (
                Aim::DeepDifference,
                Problem::Mismatch { expected: Some(one), found: Some(other) },
            ) => agreement(one, other),
            (Aim::MissingRule, Problem::NoRule(..) | Problem::BodyInTopSort(_)) => 1,
            (Aim::Redexes, _) => redexes(case),
            _ => 0,
        }
    }
}

fn redexes(case: &Case) -> usize {
    fn count(term: &Term) -> usize {
        let inside: usize = term.descend(|| term.children().map(|(child, _)| count(child)).sum());
        inside + usize::from(term.is_redex())
    }
    case.parts().map(|(term, _)| count(term)).sum()
}

/// The depth of the shallowest difference between two terms.
fn agreement(one: &Term, other: &Term) -> usize {
    if discriminant(one) != discriminant(other) {
        return 0;
    }
    let differing = one.children().zip(other.children()).filter(|(left, right)| left != right);
    one.descend(|| differing.map(|((left, _), (right, _))| 1 + agreement(left, right)).min())
        .unwrap_or(0)
}
