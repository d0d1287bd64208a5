//! What the kernel under test promises of reduction, once it accepts.

use super::trial::{Trial, derivable, meets};
use crate::algebraic::rewriting::{diamond_of, wander};
use crate::algebraic::termination::normalizes;
use crate::verdict::given;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::subtyping::decreasing::{Dependence, decreasing};
use lemmafuzz_reference::subtyping::patterns::split;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Form, Kind, Term};
use lemmafuzz_syntax::subtyping::System;

/// The steps in which a term that need not have a normal form may reach one.
const BRIEF: Fuel = Fuel::new(3_000);

pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    let (ty, choices) = (given(trial.verdict())?.0.ty(), &mut trial.choices());
    let (mut term, mut tested) = (trial.case.term.clone(), false);
    for steps in [1, 1 + choices.below(6)] {
        let reduct = wander(&trial.rules(), &term, steps, choices, &mut trial.fuel.clone())?;
        if reduct != term && reduct.size() <= 40 + 2 * trial.case.size() {
            derivable(trial.promised(&reduct, ty), trial.scope, &reduct, || {
                format!(
                    "The term has type `{ty}`, and its reduct `{}` does not",
                    trial.show(&reduct)
                )
            })?;
            tested = true;
        }
        term = reduct;
    }
    premise(tested)
}

/// The diamond property of parallel reduction, and that two reducts do not have different normal forms. They take
/// different equations where they can.
pub(super) fn confluence(trial: &mut Trial<'_>) -> Outcome {
    trial.admitted()?;
    let (term, choices) = (&trial.case.term, &mut trial.choices());
    diamond_of(&trial.rules(), term, choices, trial.fuel)?;
    let mut normal_forms = Vec::new();
    for rules in [trial.rules(), trial.rules().by_last_equation()] {
        let reduct = wander(&rules, term, 1 + choices.below(5), choices, &mut trial.fuel.clone())?;
        normal_forms.push(rules.normalize(&reduct, &mut BRIEF.clone())?);
    }
    ensure(normal_forms[0] == normal_forms[1], || {
        format!(
            "The term has the normal forms `{}` and `{}`.",
            trial.show(&normal_forms[0]),
            trial.show(&normal_forms[1])
        )
    })
}

fn stops(trial: &Trial<'_>, dependence: Dependence) -> Outcome {
    trial.typed()?;
    premise(meets(&decreasing(trial.scope, dependence, trial.fuel))?)?;
    let looping = normalizes(&trial.rules(), &trial.case.term, &mut trial.choices(), trial.fuel)?;
    looping.map_or(Ok(()), |it| {
        Err(Stop::wrong(format!("`{}` reduces to a term that contains it.", trial.show(&it))))
    })
}

pub(super) fn strong_normalization(trial: &mut Trial<'_>) -> Outcome {
    stops(trial, Dependence::Transitive)
}

pub(super) fn strong_normalization_as_printed(trial: &mut Trial<'_>) -> Outcome {
    stops(trial, Dependence::Direct)
}

/// Whether a closed normal term waits on a `letrec` that has no argument, or a function as its argument. The (rec) of
/// Figures 8.4 and 8.6 allows any type, and μ-reduction needs a constructor with all its arguments.
fn recurses_on_no_data(mut term: &Term) -> bool {
    loop {
        let (head, arguments) = term.spine();
        term = match (head.kind(), arguments.first()) {
            (Kind::Case(scrutinee, _), _) => scrutinee,
            (Kind::Rec(..), None) => return true,
            (Kind::Rec(..), Some(argument)) => match argument.spine().0.kind() {
                Kind::Lam(..) | Kind::Con(_) => return split(argument).is_none(),
                _ => argument,
            },
            _ => return false,
        };
    }
}

pub(super) fn totality(trial: &mut Trial<'_>) -> Outcome {
    let lax = matches!(trial.scope.system, System::Core | System::Guard);
    ends_in_a_constructor(trial, |normal| lax && recurses_on_no_data(normal))
}

pub(super) fn totality_of_letrec(trial: &mut Trial<'_>) -> Outcome {
    ends_in_a_constructor(trial, |_| false)
}

fn ends_in_a_constructor(trial: &mut Trial<'_>, is_excused: impl Fn(&Term) -> bool) -> Outcome {
    trial.typed()?;
    let ty = given(trial.verdict())?.0.ty();
    premise(trial.case.term.loose() == 0 && matches!(ty.form(), Form::Data(..)))?;
    let normal = trial.rules().normalize(&trial.case.term, &mut BRIEF.clone())?;
    premise(!is_excused(&normal))?;
    ensure(split(&normal).is_some(), || {
        format!("The closed term is stuck at `{}`.", trial.show(&normal))
    })
}
