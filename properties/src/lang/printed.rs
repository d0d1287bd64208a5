//! The rules as our copy of the paper has them. The plain kernel runs each with all the others repaired.

use super::faults::{Mistake, Plain};
use super::lemmas::{self, everywhere, sort_of_type};
use super::trial::Trial;
use crate::verdict::given;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::Switches;
use lemmafuzz_reference::lang::{reducts, shift};
use lemmafuzz_syntax::lang::{Context, Signature, Term};

/// The type that the printed rule gives to a term that uses it, and the first type that took a name out of its scope.
fn infer(
    trial: &Trial<'_>,
    rule: Mistake,
    uses: fn(&Term) -> bool,
) -> Result<(Term, String), Stop> {
    premise(trial.case.term.contains(&uses))?;
    let mut kernel = Plain::new(trial.system, Switches::only(rule), trial.fuel);
    let ty = given(kernel.judge(trial.case, false))?;
    Ok((ty, kernel.escaped.unwrap_or_default()))
}

fn type_is_legal(trial: &mut Trial<'_>, rule: Mistake, uses: fn(&Term) -> bool) -> Outcome {
    let (ty, escaped) = infer(trial, rule, uses)?;
    ensure(ty.loose() <= trial.context.depth(), || {
        format!(
            "the printed rule takes the type `{escaped}` out of the scope of a name that it mentions"
        )
    })?;
    // A name that escaped on the way and is gone by now is not what this property is about.
    premise(escaped.is_empty())?;
    sort_of_type(trial, &ty).map(|_| ())
}

fn is_sound(trial: &mut Trial<'_>, rule: Mistake, uses: fn(&Term) -> bool) -> Outcome {
    infer(trial, rule, uses)?;
    let answer = trial.judge(&trial.case.term, None);
    let message = || "Figure 9 gives the term a type, and the rules of section 3 do not".to_owned();
    trial.required(answer, message).map(|_| ())
}

pub(super) fn definition(trial: &mut Trial<'_>) -> Outcome {
    type_is_legal(trial, Mistake::LetEscapes, |term| matches!(term, Term::Let(_)))
}

pub(super) fn data(trial: &mut Trial<'_>) -> Outcome {
    type_is_legal(trial, Mistake::DataEscapes, |term| matches!(term, Term::Data(_)))
}

pub(super) fn case(trial: &mut Trial<'_>) -> Outcome {
    is_sound(trial, Mistake::FieldEscapes, |term| matches!(term, Term::Case(_)))
}

pub(super) fn types_normalise(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.system.is_restricted())?;
    lemmas::types_normalise(trial)
}

pub(super) fn integers(trial: &mut Trial<'_>) -> Outcome {
    is_sound(
        trial,
        Mistake::DomainUnchecked,
        |term| matches!(term, Term::Lam(it) | Term::Pi(it) if matches!(it.body, Term::Int | Term::Literal(_))),
    )
}

/// Whether each constructor repeats the types of the parameters letter for letter.
fn repeats_parameters(signature: &Signature, kind: &Term) -> bool {
    let kind = shift(kind, 1);
    let (parameters, _) = kind.telescope();
    signature.constructors.iter().all(|constructor| {
        let mut pairs = parameters.iter().zip(constructor.ty.telescope().0);
        pairs.all(|(parameter, binder)| parameter.domain == binder.domain)
    })
}

pub(super) fn data_shape(trial: &mut Trial<'_>) -> Outcome {
    trial.typed()?;
    let mut is_tested = false;
    everywhere(&Context::default(), &trial.case.fold(), &mut |context, term| {
        let Term::Data(node) = term else { return Ok(()) };
        let signature = &node.signature;
        if !repeats_parameters(signature, &signature.kind) {
            return Ok(());
        }
        let kinds = reducts(context, &signature.kind, &mut || true, &mut { trial.fuel })?;
        is_tested |= !kinds.is_empty();
        kinds.iter().try_for_each(|kind| {
            ensure(repeats_parameters(signature, kind), || {
                let kind = trial.show_in(context, kind);
                format!("once the kind has reduced to {kind}, the constructors no longer repeat it")
            })
        })
    })?;
    premise(is_tested)
}
