//! Overlap and exhaustiveness, against their definitions.

use super::trial::Trial;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::subtyping::environment::sides;
use lemmafuzz_reference::subtyping::patterns::{
    constructors, context_of, matching, overlap, split, uncovered,
};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Constructor, Kind, Printer, Term, Type};
use lemmafuzz_syntax::subtyping::Signature;

/// The most values that are enumerated.
const MANY: usize = 300;

fn show(pattern: &Term) -> String {
    Printer::new(vec![Name::ANONYMOUS; pattern.loose() as usize], |_| false)
        .abbreviated(300)
        .term(pattern)
}

/// Each constructor of a pattern, with the way to it.
fn places(pattern: &Term) -> Vec<(Vec<usize>, &Constructor)> {
    let (mut found, mut pending) = (Vec::new(), vec![(Vec::new(), pattern)]);
    while let Some((path, pattern)) = pending.pop() {
        let Some((constructor, parts)) = split(pattern) else { continue };
        pending.extend(
            parts.into_iter().enumerate().map(|(index, it)| ([&path[..], &[index]].concat(), it)),
        );
        found.push((path, constructor));
    }
    found
}

/// Theorem 9.6.4. A common instance shows that two patterns overlap, and two constructors at one place that they do not.
pub(super) fn overlapping(trial: &mut Trial<'_>) -> Outcome {
    let equations = trial.scope.environment.functions().iter().flat_map(|it| &it.equations);
    let patterns = Vec::from_iter(equations.map(|it| &it.pattern).take(12));
    premise(patterns.len() > 1)?;
    let all = Vec::from_iter(patterns.iter().map(|&it| (it, places(it))));
    for ((one, these), (two, those)) in
        all.iter().flat_map(|one| all.iter().map(move |two| (one, two)))
    {
        let holds = match overlap(one, two) {
            Some(both) => matching(one, &both).is_some() && matching(two, &both).is_some(),
            None => these.iter().any(|a| those.iter().any(|b| a.0 == b.0 && a.1 != b.1)),
        };
        ensure(holds, || format!("overlap is wrong on `{}` and `{}`.", show(one), show(two)))?;
    }
    Ok(())
}

/// Whether the type has a quasi-closed pattern that passes through none of the `outer` types.
fn is_inhabited(signature: &Signature, ty: &Type, outer: &[&Type]) -> bool {
    let Some(all) = constructors(signature, ty) else { return true };
    let inner = [outer, &[ty]].concat();
    !outer.contains(&ty)
        && all.iter().any(|(_, fields)| fields.iter().all(|it| is_inhabited(signature, it, &inner)))
}

/// The patterns of the type with a constructor wherever there can be one, down to this depth, unless they are many.
/// If `finite`, only those that can be completed to a quasi-closed pattern.
fn values(signature: &Signature, ty: &Type, depth: usize, finite: bool) -> Option<Vec<Term>> {
    let Some(all) = constructors(signature, ty).filter(|_| depth > 0) else {
        return Some(Vec::from_iter(
            (!finite || is_inhabited(signature, ty, &[])).then(|| Term::var(0)),
        ));
    };
    let mut found = Vec::new();
    for (constructor, fields) in all {
        let mut partial = vec![Term::from(Kind::Con(constructor))];
        for field in fields {
            let parts = values(signature, &field, depth - 1, finite)
                .filter(|it| it.len() * partial.len() <= MANY)?;
            partial = partial
                .iter()
                .flat_map(|head| parts.iter().map(|it| head.clone().apply([it.clone()])))
                .collect();
        }
        found.append(&mut partial);
    }
    Some(found)
}

/// Theorem 9.6.11, on the patterns of one function at one of its types, now and then with one left out.
fn exhaustive(trial: &Trial<'_>, finite: bool) -> Outcome {
    premise(trial.is_valid())?;
    let (choices, signature) = (&mut trial.choices(), &*trial.scope.signature);
    let function = choices.pick(trial.scope.environment.functions()).ok_or(Stop::Vacuous)?;
    let (domain, _) = choices.pick(&function.types).and_then(sides).ok_or(Stop::Vacuous)?;
    let mut patterns = Vec::from_iter(function.equations.iter().map(|it| &it.pattern));
    if patterns.len() > 1 && choices.chance(1, 2) {
        patterns.remove(choices.below(patterns.len()));
    }
    let depth =
        patterns.iter().flat_map(|it| places(it)).map(|it| it.0.len() + 1).max().unwrap_or(0);
    premise(depth < 8)?;
    let all = values(signature, domain, depth, finite).ok_or(Stop::Vacuous)?;
    let missed = all.iter().find(|value| patterns.iter().all(|it| matching(it, value).is_none()));
    let list = || Vec::from_iter(patterns.iter().map(|it| show(it))).join(", ");
    match (uncovered(signature, &patterns, domain, &mut trial.fuel.clone())?, missed) {
        (None, None) => Ok(()),
        (None, Some(value)) => Err(Stop::wrong(format!(
            "exh holds of {{{}}} at `{domain}`, and none matches `{}`.",
            list(),
            show(value)
        ))),
        (Some(_), None) => Err(Stop::wrong(format!(
            "{{{}}} is exhaustive at `{domain}`, and exh is not derivable.",
            list()
        ))),
        (Some(witness), Some(_)) => {
            let mut typed =
                patterns.iter().filter(|it| context_of(signature, it, domain).is_some());
            let is_missed = typed.all(|it| overlap(it, &witness).is_none());
            ensure(is_missed && context_of(signature, &witness, domain).is_some(), || {
                format!("`{}` is no witness against {{{}}} at `{domain}`.", show(&witness), list())
            })
        }
    }
}

pub(super) fn exhaustiveness(trial: &mut Trial<'_>) -> Outcome {
    exhaustive(trial, false)
}

pub(super) fn exhaustiveness_as_printed(trial: &mut Trial<'_>) -> Outcome {
    exhaustive(trial, true)
}
