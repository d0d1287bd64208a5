//! Weakening, substitution and regularity, which have the same form at every level.

use super::trial::{Trial, derivable, derived};
use crate::verdict::{decided, given};
use crate::{Outcome, Stop, premise};
use lemmafuzz_reference::lf::{Context, Derivation, Kernel, derive};
use lemmafuzz_syntax::lf::{Case, Class, Declaration, Failure, Level, Tag, Term};

/// How many steps of a derivation a lemma looks at.
const SAMPLE: usize = 5;

/// A term whose loose indices are the parameters of a classifier, as a function of them, with its type.
pub fn as_function(value: &Term, classifier: &Term) -> [Term; 2] {
    let (parameters, result) = classifier.telescope(Tag::Given);
    let bind = |tag, body: &Term| {
        parameters.iter().rfold(body.clone(), |body, it| {
            Term::named(tag, it.name().clone(), [it[0].clone(), body])
        })
    };
    [bind(Tag::Lam, value), bind(Tag::Pi, result)]
}

/// The case with one more assumption of each class at its start, and with a twin before each of its own.
pub fn weakened(case: &Case) -> Case {
    let (mut declarations, mut spare) = (Vec::new(), case.declarations.len() as u32..);
    let new =
        [(Class::Meta, Tag::One), (Class::TypeVariable, Tag::Base), (Class::Value, Tag::UnitType)];
    declarations.extend(
        spare
            .by_ref()
            .zip(new)
            .map(|(place, (class, ty))| (place, Declaration::new(class, "new".into(), ty.into()))),
    );
    for (place, entry) in case.placed() {
        if matches!(entry.class, Class::Meta | Class::TypeVariable | Class::Value) {
            declarations.extend(spare.next().map(|twin| (twin, entry.clone())));
        }
        declarations.push((place, entry));
    }
    Case::arranged(declarations, &case.question)
}

pub fn weakening(trial: &Trial<'_>, level: Level) -> Outcome {
    trial.judgment(&[level])?;
    derived(derive(&weakened(trial.case), trial.fuel), || "the weakened judgment".to_owned())
        .map(drop)
}

/// The places of the declarations of these classes that have a well-typed instance.
pub fn instances(trial: &Trial<'_>, classes: &[Class]) -> Result<Vec<u32>, Stop> {
    let (context, mut places) = (trial.context(), Vec::new());
    for (entry, place) in
        trial.case.declarations.iter().zip(0..).filter(|(it, _)| classes.contains(&it.class))
    {
        let Some([value, ty]) = entry.instance.as_ref().map(|it| as_function(it, &entry.ty)) else {
            continue;
        };
        places.extend(decided(Kernel::judge(&context, &value, None, &ty))?.map(|_| place));
    }
    premise(!places.is_empty()).map(|()| places)
}

/// The case with the instances for the declarations at these places, which are gone.
pub fn substituted(case: &Case, context: &Context, places: &[u32]) -> Result<Case, Stop> {
    let instance = |place| {
        case.declarations[place as usize].instance.as_ref().filter(|_| places.contains(&place))
    };
    let mut has_fuel = true;
    let case = case.map(|part| {
        context
            .substitute(part, &instance)
            .inspect_err(|_| has_fuel = false)
            .unwrap_or(part.clone())
    });
    let kept = case.placed().into_iter().filter(|(place, _)| !places.contains(place));
    if has_fuel { Ok(Case::arranged(kept.collect(), &case.question)) } else { Err(Stop::Unknown) }
}

/// A rejection in a branch whose constraints the solver leaves open does not count.
pub fn unless_open<T>(verdict: Result<T, Failure>) -> Result<Result<T, Failure>, Stop> {
    premise(!matches!(&verdict, Err(Failure::Rejected(error)) if error.under_open_constraints))
        .map(|()| verdict)
}

/// Puts the instance for the first declaration of these classes that has one, and separately for the last.
pub fn substitution(trial: &Trial<'_>, classes: &[Class]) -> Outcome {
    trial.derived()?;
    let mut places = instances(trial, classes)?;
    places.drain(1..places.len().max(2) - 1);
    places.into_iter().try_for_each(|place| {
        let case = substituted(trial.case, &trial.context(), &[place])?;
        let name = &trial.case.declarations[place as usize].name;
        derived(unless_open(derive(&case, trial.fuel))?, || {
            format!("with the instance for `{name}`, `{}`", case.question)
        })
        .map(drop)
    })
}

pub fn variable_substitution(trial: &mut Trial<'_>) -> Outcome {
    substitution(trial, &[Class::Variable])
}

pub fn meta_substitution(trial: &mut Trial<'_>) -> Outcome {
    substitution(trial, &[Class::Meta])
}

/// A few steps from all over the case's derivations that pass the test.
pub fn sample<'a>(
    trial: &'a Trial<'_>,
    test: impl Fn(&Derivation) -> bool,
) -> Result<Vec<&'a Derivation>, Stop> {
    let last = given(trial.verdict())?.derivations.last();
    let steps =
        Vec::from_iter(last.into_iter().flat_map(Derivation::steps).filter(|step| test(step)));
    premise(!steps.is_empty())?;
    Ok(steps.iter().copied().step_by(steps.len().div_ceil(SAMPLE)).collect())
}

/// Both sides of a derived equation at one of these levels have its classifier.
pub fn regularity(trial: &Trial<'_>, levels: &[Level]) -> Outcome {
    sample(trial, |step| step.right.is_some() && levels.contains(&step.level))?
        .into_iter()
        .try_for_each(|step| {
            [&step.left, step.other()]
                .into_iter()
                .try_for_each(|side| derivable(&step.context, side, None, &step.ty))
        })
}
