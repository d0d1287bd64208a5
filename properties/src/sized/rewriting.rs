//! The lemmas on substitution and reduction, which are about all terms, typable or not.

use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_gen::Choices;
use lemmafuzz_reference::algebraic::reduction::{
    BetaIotaMu, Reduction, normalize, redex, redexes, step,
};
use lemmafuzz_reference::algebraic::substitution::{occurrences, replace};
use lemmafuzz_syntax::sized::{Constructor, Kind, Printer, Term};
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
fn show(term: &Term) -> String {
    let names = (0..term.loose() as usize).rev().map(|index| Name::fixed("v").numbered(index));
    Printer::new(names, |_| false).abbreviated(300).term(term)
}

/// A random subterm of which the test holds. Subterms are all read in one context, so their free variables meet.
fn subterm(
    trial: &Trial<'_>,
    choices: &mut Choices<'_>,
    test: impl Fn(&Term) -> bool,
) -> Result<Term, Stop> {
    let subterms = trial.erased.subterms();
    let mut drawn = (0..24).filter_map(|_| choices.pick(&subterms)).map(|it| it.0);
    drawn.find(|term| test(term)).cloned().ok_or(Stop::Vacuous)
}

/// The index of a free variable, or 0.
fn free_variable(term: &Term, choices: &mut Choices<'_>) -> u32 {
    let free = term.subterms().into_iter().filter_map(|(subterm, depth)| match subterm.kind() {
        Kind::Var(index) => index.checked_sub(depth),
        _ => None,
    });
    choices.pick(&Vec::from_iter(free)).copied().unwrap_or(0)
}

/// Lemma 3.2.7.
pub(super) fn substitutions_commute(trial: &mut Trial<'_>) -> Outcome {
    let (choices, fuel) = (&mut trial.choices(), &mut trial.fuel.clone());
    let e = subterm(trial, choices, |term| term.loose() > 0 && term.size() > 1)?;
    let a = subterm(trial, choices, |term| term.loose() > 0)?;
    let (x, y) =
        (free_variable(&e, choices), free_variable(&e.clone().apply([a.clone()]), choices));
    premise(x != y)?;
    let b = subterm(trial, choices, |term| occurrences(term, x).is_empty())?;
    let left = replace(&replace(&e, x, &a, fuel)?, y, &b, fuel)?;
    let right = replace(&replace(&e, y, &b, fuel)?, x, &replace(&a, y, &b, fuel)?, fuel)?;
    ensure(left == right, || {
        let [e, a, b, left, right] = [&e, &a, &b, &left, &right].map(show);
        format!("`({e})[v{x} := {a}][v{y} := {b}]` is `{left}`, and in the other order `{right}`.")
    })
}

/// Lemma 3.2.11. Its third part is the first two in a row, which is how they are tested.
pub(super) fn substitution_and_reduction(trial: &mut Trial<'_>) -> Outcome {
    let (choices, fuel) = (&mut trial.choices(), &mut trial.fuel.clone());
    let e = subterm(trial, choices, |term| term.loose() > 0 && !redexes(term).is_empty())
        .or_else(|_| subterm(trial, choices, |term| term.loose() > 0))?;
    let a = subterm(trial, choices, |term| !redexes(term).is_empty())
        .unwrap_or_else(|_| trial.erased.clone());
    let (x, in_e, in_a) = (free_variable(&e, choices), redexes(&e), redexes(&a));
    let (in_e, in_a) = (choices.pick(&in_e).copied(), choices.pick(&in_a).copied());
    premise(in_e.is_some() || in_a.is_some())?;
    // Each occurrence of the variable moves what follows it.
    let moved = |position: usize, before: usize| position + before * (a.size() - 1);
    let mut follow = |term: &Term, positions: Vec<usize>| {
        let subterms = term.subterms();
        let are_redexes = positions.iter().all(|&at| redex(subterms[at].0).is_some());
        ensure(are_redexes, || {
            format!("A redex is lost in `({})[v{x} := {}]`.", show(&e), show(&a))
        })?;
        Ok::<_, Stop>(step(term, &positions, fuel)?)
    };
    let (reduct, argument) = (follow(&e, Vec::from_iter(in_e))?, follow(&a, Vec::from_iter(in_a))?);
    let substituted = |term, value| replace(term, x, value, &mut trial.fuel.clone());
    let before = |position| occurrences(&e, x).into_iter().filter(|&at| at < position).count();
    let first =
        follow(&substituted(&e, &a)?, Vec::from_iter(in_e.map(|at| moved(at, before(at)))))?;
    ensure(first == substituted(&reduct, &a)?, || {
        format!(
            "`{}` reduces to `{}`, but not under [v{x} := {}].",
            show(&e),
            show(&reduct),
            show(&a)
        )
    })?;
    let copies = occurrences(&reduct, x).into_iter().enumerate();
    let second =
        follow(&first, copies.filter_map(|(count, at)| Some(moved(at, count) + in_a?)).collect())?;
    ensure(second == substituted(&reduct, &argument)?, || {
        format!(
            "`{}` reduces to `{}`, but not for v{x} in `{}`.",
            show(&a),
            show(&argument),
            show(&reduct)
        )
    })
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

pub(super) fn diamond(trial: &mut Trial<'_>) -> Outcome {
    // A few steps in, redexes are nested in more ways than the generator writes them.
    let (mut choices, mut fuel) = (trial.choices(), trial.fuel);
    let steps = choices.below(3);
    diamond_of(
        &BetaIotaMu,
        &wander(&BetaIotaMu, &trial.erased, steps, &mut choices, &mut fuel)?,
        &mut choices,
        fuel,
    )
}

/// Theorem 4.1.8, for two random reducts. They are joined at their normal forms, or, since a term need not have one,
/// where their sequences of complete developments meet.
pub(super) fn confluence(trial: &mut Trial<'_>) -> Outcome {
    let (mut choices, mut fuel) = (trial.choices(), trial.fuel);
    let mut reduct = |most: usize| {
        wander(&BetaIotaMu, &trial.erased, 1 + choices.below(most), &mut choices, &mut fuel)
    };
    let (one, two) = (reduct(3)?, reduct(8)?);
    premise(one != two)?;
    let fuel = if trial.verdict().is_ok() { trial.fuel } else { Fuel::new(trial.fuel.left() / 30) };
    let normal = |term| normalize(term, &mut fuel.clone());
    let Ok((first, second)) = normal(&one).and_then(|first| Ok((first, normal(&two)?))) else {
        let developments = |term: &Term| {
            let next = |term: &Term| {
                step(term, &redexes(term), &mut fuel.clone()).ok().filter(|it| it.size() < 1000)
            };
            Vec::from_iter(std::iter::successors(Some(term.clone()), next).take(16))
        };
        let reached = developments(&one);
        return developments(&two)
            .iter()
            .any(|it| reached.contains(it))
            .then_some(())
            .ok_or(Stop::Unknown);
    };
    ensure(first == second, || {
        format!(
            "The term has the normal forms `{}` and `{}`.",
            trial.show(&first),
            trial.show(&second)
        )
    })
}
