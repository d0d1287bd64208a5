//! The metatheory of Figure 1, with the reference as the judge of what is derivable.

use super::harness::Specified;
use super::trial::Trial;
use crate::verdict::decided;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::agreement::reads_back;
use lemmafuzz_reference::pts::{
    self as reference, Classifier, derive, develop, normalize, reducts, shift, substitute,
};
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::pts::{Case, Declaration, Sort, Term, json};

/// The derivation that the reference gives is one of the case itself.
pub(super) fn concludes_the_case(trial: &mut Trial<'_>) -> Outcome {
    let (system, derivation) = (trial.system, trial.verdict()?.map_err(|_| Stop::Vacuous)?);
    let (root, case) = (derivation.conclusion(), trial.case);
    let concludes = root.term == case.term
        && case.ty.iter().all(|ty| *ty == root.ty)
        && root.context.names().len() == case.context.len();
    ensure(concludes, || format!("the derivation concludes {}", root.show(system)))
}

/// The sorts of a term, which has none if it is no type.
fn sorts(trial: &mut Trial<'_>, term: &Term) -> Result<Vec<Sort>, Stop> {
    Ok(decided(trial.reference()?.sorts(term))?.unwrap_or_default())
}

/// Every type that the reference finds for the term.
fn types(trial: &mut Trial<'_>) -> Result<Vec<Term>, Stop> {
    let term = &trial.case.term;
    let typings = decided(trial.reference()?.typings(term))?.map_err(|_| Stop::Vacuous)?;
    Ok(typings.iter().map(|typing| typing.conclusion().ty.clone()).collect())
}

fn show_sort(trial: &Trial<'_>, sort: Option<Sort>) -> String {
    sort.map_or("↑", |sort| trial.system.sort_name(sort)).to_owned()
}

pub(super) fn correctness_of_types(trial: &mut Trial<'_>) -> Outcome {
    types(trial)?.iter().try_for_each(|ty| {
        let correct = matches!(ty, Term::Sort(_)) || !sorts(trial, ty)?.is_empty();
        ensure(correct, || format!("the type {} is no sort and has no sort", trial.show(ty)))
    })
}

pub(super) fn uniqueness_of_types(trial: &mut Trial<'_>) -> Outcome {
    // The claimed type, every type that the search finds, and the types of a reduct, which could have more.
    let (first, mut all) = (trial.typing()?, types(trial)?);
    let reduct = develop(&trial.case.term, &mut trial.fuel())?;
    for typing in decided(trial.reference()?.typings(&reduct))?.unwrap_or_default() {
        let ty = &typing.conclusion().ty;
        all.extend(trial.judge(&trial.case.term, Some(ty))?.is_ok().then(|| ty.clone()));
    }
    all.iter().try_for_each(|ty| {
        ensure(trial.convertible(&first, ty)?, || {
            format!("the term has both {} and {} as types", trial.show(&first), trial.show(ty))
        })
    })
}

pub(super) fn preservation_of_sorts(trial: &mut Trial<'_>) -> Outcome {
    let ty = trial.typing()?;
    let mut pairs: Vec<(Term, Term)> =
        types(trial)?.into_iter().map(|other| (ty.clone(), other)).collect();
    for term in [&ty, &trial.case.term] {
        pairs.push((term.clone(), normalize(term, &mut trial.fuel())?));
    }
    let mut tested = false;
    for (left, right) in pairs.iter().filter(|(left, right)| left != right) {
        let (first, second) = (sorts(trial, left)?, sorts(trial, right)?);
        if first.is_empty() || second.is_empty() || !trial.convertible(left, right)? {
            continue;
        }
        tested = true;
        let same = first.iter().chain(&second).all(|sort| *sort == first[0]);
        ensure(same, || {
            format!(
                "{} and {} are convertible and have different sorts",
                trial.show(left),
                trial.show(right)
            )
        })?;
    }
    premise(tested)
}

/// The case, with `map` applied to every part that lies inside the declaration at `level`. It gets the number of
/// declarations from there to the part.
fn map_inside(
    case: &Case,
    level: usize,
    mut map: impl FnMut(&Term, u32) -> Result<Term, OutOfFuel>,
) -> Result<Case, OutOfFuel> {
    let mut result = case.clone();
    let inside = result.context.iter_mut().skip(level).map(|entry| &mut entry.ty).zip(0..);
    let depth = (case.context.len() - level) as u32;
    for (part, index) in
        inside.chain([&mut result.term].into_iter().chain(&mut result.ty).map(|part| (part, depth)))
    {
        *part = map(part, index)?;
    }
    Ok(result)
}

fn still_derivable(trial: &Trial<'_>, case: &Case, change: &str) -> Outcome {
    let Err(error) = decided(derive(trial.system, case, trial.fuel()))? else { return Ok(()) };
    Err(Stop::wrong(format!(
        "after {change}, the judgment is not derivable: {}",
        error.message(trial.system)
    )))
}

pub(super) fn weakening(trial: &mut Trial<'_>) -> Outcome {
    let case = trial.case.with(trial.case.term.clone(), Some(trial.typing()?));
    // The place varies with the case and with nothing else. A declaration's own type is legal just before it.
    let level = case.size() % (case.context.len() + 1);
    let sort = trial.system.axioms().first().map(|axiom| Term::Sort(axiom[0]));
    let ty = case.context.get(level).map(|entry| entry.ty.clone()).or(sort).ok_or(Stop::Vacuous)?;
    let mut weakened = map_inside(&case, level, |part, index| Ok(shift(part, 1, index)))?;
    weakened.context.insert(level, Declaration { name: "new".into(), ty });
    still_derivable(trial, &weakened, &format!("a declaration is added at position {level}"))
}

pub(super) fn substitution(trial: &mut Trial<'_>) -> Outcome {
    let mut case = trial.case.with(trial.case.term.clone(), Some(trial.typing()?));
    // The function of a redex gives a judgment with one more variable, and the argument is a value for it.
    let mut subterm = &trial.case.term;
    while let Term::App(node) = subterm {
        if let Term::Lam(function) = &node.function {
            case.context
                .push(Declaration { name: function.name.clone(), ty: function.domain.clone() });
            let body = case.with(function.body.clone(), None);
            let derivation =
                decided(derive(trial.system, &body, trial.fuel()))?.map_err(|_| Stop::Vacuous)?;
            let body = body.with(function.body.clone(), Some(derivation.conclusion().ty.clone()));
            return substituted(trial, &body, body.context.len() - 1, &node.argument);
        }
        subterm = &node.function;
    }
    // Otherwise, a declaration that something before it inhabits: a variable, a sort, or an earlier declared type.
    let mut prefix = reference::Kernel::new(trial.system, trial.fuel());
    let mut last = None;
    for (level, entry) in case.context.iter().enumerate().take(12) {
        let earlier = case.context[..level].iter().rev().zip(1..).take(4);
        let values = earlier
            .flat_map(|(other, distance)| [shift(&other.ty, distance, 0), Term::Var(distance - 1)]);
        for value in values.chain(trial.system.sorts().take(4).map(Term::Sort)) {
            if decided(prefix.judge(&value, Some(&entry.ty)))?.is_ok() {
                last = Some((level, value));
                break;
            }
        }
        decided(prefix.assume(&entry.name, &entry.ty))?.map_err(|_| Stop::Vacuous)?;
    }
    let (level, value) = last.ok_or(Stop::Vacuous)?;
    substituted(trial, &case, level, &value)
}

fn substituted(trial: &Trial<'_>, case: &Case, level: usize, value: &Term) -> Outcome {
    let mut fuel = trial.fuel();
    let mut result =
        map_inside(case, level + 1, |part, index| substitute(part, index, value, &mut fuel))?;
    let variable = result.context.remove(level).name;
    still_derivable(trial, &result, &format!("a term of its type is substituted for `{variable}`"))
}

pub(super) fn confluence(trial: &mut Trial<'_>) -> Outcome {
    trial.typing()?;
    let (term, mut fuel) = (&trial.case.term, trial.fuel());
    let steps = reducts(term, &mut fuel)?;
    premise(steps.len() > 1)?;
    let normal = normalize(term, &mut fuel)?;
    steps.iter().chain([&develop(term, &mut fuel)?]).try_for_each(|reduct| {
        let other = normalize(reduct, &mut trial.fuel())?;
        ensure(other == normal, || {
            format!(
                "the term has two normal forms, {} and {}",
                trial.show(&normal),
                trial.show(&other)
            )
        })
    })
}

/// Complete developments contract every redex, needed or not, so they loop if any strategy that erases nothing does.
pub(super) fn normalisation(trial: &mut Trial<'_>) -> Outcome {
    trial.typing()?;
    let (mut term, mut fuel, mut earlier) = (trial.case.term.clone(), trial.fuel(), Vec::new());
    premise(term.contains(&Term::is_redex))?;
    while term.contains(&Term::is_redex) {
        ensure(!earlier.contains(&term), || {
            format!("the term reduces to {}, which reduces to itself", trial.show(&term))
        })?;
        fuel.spend(earlier.len() as u64)?;
        let next = develop(&term, &mut fuel)?;
        earlier.push(std::mem::replace(&mut term, next));
    }
    let leftmost = normalize(&trial.case.term, &mut trial.fuel())?;
    ensure(term == leftmost, || {
        format!("two strategies end in {} and {}", trial.show(&term), trial.show(&leftmost))
    })
}

fn classifier<'a>(trial: &Trial<'a>) -> Result<Classifier<'a>, OutOfFuel> {
    Classifier::new(trial.system, &trial.case.context, trial.fuel())
}

pub(super) fn classification(trial: &mut Trial<'_>) -> Outcome {
    let ty = trial.typing()?;
    let classes = classifier(trial)?.classify(&trial.case.term)?;
    let mut claims: Vec<_> =
        sorts(trial, &ty)?.into_iter().map(|sort| ("elmt", classes.element, sort)).collect();
    claims.extend(
        sorts(trial, &trial.case.term)?.into_iter().map(|sort| ("sort", classes.sort, sort)),
    );
    claims.into_iter().try_for_each(|(map, found, expected)| {
        ensure(found == Some(expected), || {
            format!(
                "{map} gives {}, and should give {}",
                show_sort(trial, found),
                show_sort(trial, Some(expected))
            )
        })
    })
}

/// The fact is about pseudo-terms, so near misses count too.
pub(super) fn classification_maps(trial: &mut Trial<'_>) -> Outcome {
    let mut classifier = classifier(trial)?;
    let mut tested = false;
    for term in [&trial.case.term].into_iter().chain(&trial.case.ty) {
        let classes = classifier.classify(term)?;
        if classes.sort.is_some() && classes.element.is_some() {
            tested = true;
            let inverse = classifier.below(classes.element) == classes.sort
                && classifier.above(classes.sort) == classes.element;
            ensure(inverse, || {
                format!(
                    "sort is {} and elmt is {} for {}",
                    show_sort(trial, classes.sort),
                    show_sort(trial, classes.element),
                    trial.show(term)
                )
            })?;
        }
    }
    premise(tested)
}

pub(super) fn extended_classification(trial: &mut Trial<'_>) -> Outcome {
    let (ty, case) = (trial.typing()?, trial.case);
    let mut classifier = classifier(trial)?;
    if let Some(element) = classifier.classify(&case.term)?.element {
        let holds = sorts(trial, &ty)?.contains(&element);
        ensure(holds, || {
            format!(
                "elmt gives {}, which is no sort of {}",
                show_sort(trial, Some(element)),
                trial.show(&ty)
            )
        })?;
    }
    let Some((last, sort)) = case.context.last().zip(classifier.declared().last().copied()) else {
        return Ok(());
    };
    let declared = sorts(trial, &shift(&last.ty, 1, 0))?;
    let holds = sort.is_some_and(|sort| declared.contains(&sort));
    ensure(holds, || {
        format!("sort gives {} for the type of `{}`", show_sort(trial, sort), last.name)
    })
}

/// The case reads back with names that clash, and its term reads back from JSON.
pub(super) fn respellings_read_back(trial: &mut Trial<'_>) -> Outcome {
    let (system, case) = (trial.system, trial.case);
    // With every binder named alike, each variable needs its `@n`.
    fn clashing(term: &Term) -> Term {
        match &term.map(|child, _| clashing(child)) {
            Term::Lam(node) => Term::lam("_", node.domain.clone(), node.body.clone()),
            Term::Pi(node) => Term::pi("_", node.domain.clone(), node.body.clone()),
            other => other.clone(),
        }
    }
    let clash =
        Specified { case: case.with(clashing(&case.term), None), ..trial.specified.clone() };
    reads_back(trial.harness, &clash)?;
    // The reader of JSON values stops at a depth of 128.
    let value = serde_json::from_str(&json::term(system, &case.context, &case.term));
    let same = value.map_or(case.term.size() > 128, |value| {
        json::read_term(system, &value).is_ok_and(|read| read == case.term)
    });
    ensure(same, || "the term's JSON reads back as another".to_owned())
}
