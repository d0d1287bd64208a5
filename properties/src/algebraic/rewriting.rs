//! Random reduction sequences, and the diamond property of parallel reduction.

use crate::{Outcome, ensure, premise};
use lemmafuzz_gen::Choices;
use lemmafuzz_reference::algebraic::reduction::Reduction;
use lemmafuzz_syntax::algebraic::{Constructor, Kind, Printer, Term};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};

/// The size past which a random reduction sequence stops.
const LARGE: usize = 20_000;

/// The term after at most this many random steps.
pub(crate) fn wander(
    rules: &dyn Reduction,
    term: &Term,
    steps: usize,
    choices: &mut Choices<'_>,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    (0..steps).try_fold(term.clone(), |term, _| match term.size() < LARGE {
        true => {
            rules.step(&term, &Vec::from_iter(choices.pick(&rules.redexes(&term)).copied()), fuel)
        }
        false => Ok(term),
    })
}

/// An open term, with its free variables named by their indices.
pub(crate) fn show(term: &Term) -> String {
    let names = (0..term.loose() as usize).rev().map(|index| Name::fixed("v").numbered(index));
    Printer::new(names, |_| false).abbreviated(300).term(term)
}

/// A constructor that no file can have. Applied to a redex, it marks the redex, and goes wherever that goes.
fn marker() -> Term {
    Kind::Con(Constructor { name: Name::fixed("•"), arity: usize::MAX }).into()
}

/// The term without its marks, and the positions that were marked.
fn unmark(term: &Term, marker: &Term, next: &mut usize, marked: &mut Vec<usize>) -> Term {
    match term.kind() {
        Kind::App(function, redex) if function == marker => {
            marked.push(*next);
            unmark(redex, marker, next, marked)
        }
        _ => {
            *next += 1;
            term.map(|child, _| unmark(child, marker, next, marked))
        }
    }
}

/// Lemma 4.1.6, with a witness: after a parallel step, contracting what is left of the other redexes is a parallel
/// step, and reaches the same term whichever the first step was.
pub(crate) fn diamond_of(
    rules: &dyn Reduction,
    term: &Term,
    choices: &mut Choices<'_>,
    mut fuel: Fuel,
) -> Outcome {
    let (all, marker) = (rules.redexes(term), marker());
    premise(!all.is_empty())?;
    let target = rules.step(term, &all, &mut fuel)?;
    for _ in 0..2 {
        let (now, later): (Vec<usize>, Vec<usize>) = all.iter().partition(|_| choices.chance(1, 2));
        let marked = later.iter().rfold(term.clone(), |marked, &at| {
            let redex = marked.path(at).pop().unwrap_or(term).clone();
            marked.with(at, &marker.clone().apply([redex]))
        });
        let shifted =
            Vec::from_iter(now.iter().map(|at| at + 2 * later.partition_point(|it| it < at)));
        let (marked, mut residuals) = (rules.step(&marked, &shifted, &mut fuel)?, Vec::new());
        fuel.spend(marked.size() as u64)?;
        let reduct = unmark(&marked, &marker, &mut 0, &mut residuals);
        let left = rules.redexes(&reduct);
        let joins = reduct == rules.step(term, &now, &mut fuel)?
            && residuals.iter().all(|at| left.binary_search(at).is_ok())
            && rules.step(&reduct, &residuals, &mut fuel)? == target;
        ensure(joins, || {
            format!("The parallel reduct `{}` has no step to `{}`.", show(&reduct), show(&target))
        })?;
    }
    Ok(())
}
