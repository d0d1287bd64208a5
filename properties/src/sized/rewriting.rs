//! The lemmas on substitution and reduction, which are about all terms, typable or not.

use super::trial::Trial;
use crate::algebraic::rewriting::{diamond_of, show, wander};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_gen::Choices;
use lemmafuzz_reference::algebraic::reduction::{BetaIotaMu, normalize, redex, redexes, step};
use lemmafuzz_reference::algebraic::substitution::{occurrences, replace};
use lemmafuzz_syntax::sized::{Kind, Term};
use lemmafuzz_syntax::{Fuel, speculate};

/// An ill-typed term often has no normal form, so it gets only one part in this many of the fuel.
const UNTYPED_SHARE: u64 = 30;

/// How many complete developments of each reduct are compared, and the most nodes in one.
const DEVELOPMENTS: usize = 16;
const LARGEST_DEVELOPMENT: usize = 1000;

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
    let is_typed = speculate(|| trial.verdict().is_ok());
    let fuel = if is_typed { trial.fuel } else { Fuel::new(trial.fuel.left() / UNTYPED_SHARE) };
    // A failure needs two normal forms, and a pass a common reduct. Neither rests on a search that gave up.
    let normal = |term| speculate(|| normalize(term, &mut fuel.clone()));
    let Ok((first, second)) = normal(&one).and_then(|first| Ok((first, normal(&two)?))) else {
        let developments = |term: &Term| {
            let next = |term: &Term| {
                let developed = speculate(|| step(term, &redexes(term), &mut fuel.clone()));
                developed.ok().filter(|it| it.size() < LARGEST_DEVELOPMENT)
            };
            Vec::from_iter(std::iter::successors(Some(term.clone()), next).take(DEVELOPMENTS))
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
