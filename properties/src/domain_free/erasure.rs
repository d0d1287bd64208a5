//! What a judgment of `star` says of its erasure. These are the only tests on terms with β-redexes in them.

use super::kernel::{Refusal, fast_answer};
use super::trial::Trial;
use crate::verdict::given;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::worst;
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::domain_free::{erase, erase_derivation, normalize, reducts, verify};
use lemmafuzz_reference::{RuleError, pts as star};
use lemmafuzz_syntax::domain_free::{Case, Context, Declaration, Term, Typing};
use lemmafuzz_syntax::{Fuel, OutOfFuel, pts};

/// The judgment's derivation in `star`, which is the premise here.
fn derived(trial: &Trial<'_>, judgment: &pts::Case) -> Result<pts::Derivation, Stop> {
    given(star::derive(trial.harness.generator.star(), judgment, fuel_for(judgment.size())))
}

/// The judgment with its domains erased and nothing else changed.
fn erased(judgment: &pts::Case, ty: &pts::Term, fuel: &mut Fuel) -> Result<Case, OutOfFuel> {
    let mut context = Vec::new();
    for entry in &judgment.context {
        context.push(Declaration::assumption(entry.name.clone(), erase(&entry.ty, fuel)?));
    }
    Ok(Case { context, term: erase(&judgment.term, fuel)?, ty: Some(erase(ty, fuel)?) })
}

/// The erased derivation passes the checker, and concludes just this case.
fn concludes(derivation: &pts::Derivation, case: &Case, fuel: &mut Fuel) -> Outcome {
    let derivation = erase_derivation(derivation, fuel)?;
    verify(&derivation, fuel).map_err(|(step, error)| match error {
        RuleError::OutOfFuel(_) => Stop::Unknown,
        _ => Stop::wrong(format!("{} is no {}: {error}", step.conclusion(), step.rule().name())),
    })?;
    let claimed = case.ty.clone().map(|ty| Typing { term: case.term.clone(), ty });
    let same = derivation.typing() == claimed.as_ref()
        && derivation.context().entries().eq(case.context.iter().rev());
    ensure(same, || format!("the erased derivation concludes {}", derivation.conclusion()))
}

pub(super) fn erasure(trial: &mut Trial<'_>) -> Outcome {
    let origin = trial.origin.ok_or(Stop::Vacuous)?;
    let (derivation, mut fuel) = (derived(trial, origin)?, fuel_for(origin.size()));
    let case = erased(origin, &derivation.conclusion().ty, &mut fuel)?;
    concludes(&derivation, &case, &mut fuel)?;
    // The algorithm may give up on a redex, but it may not reject one, nor the β-normal form.
    if let Err(Refusal::Rejected(reason)) = fast_answer(&trial.check(case.clone())) {
        return Err(Stop::wrong(format!("the algorithm rejects the erased judgment: {reason}")));
    }
    let mut complete = Ok(());
    let normal = case.map(|part, _| {
        let normal = normalize(&Context::default(), part, &mut fuel);
        normal.inspect_err(|&error| complete = Err(error)).unwrap_or_else(|_| Term::sort())
    });
    complete?;
    trial
        .kernel
        .required(trial.check(normal), || "the β-normal form of the erased judgment".into())
        .map(drop)
}

/// Subject reduction for the first and the last β-step of the erased term. Some step of `star` erases to the same
/// reduct, and its derivation erases to one that the checker has to accept.
pub(super) fn step_keeps_type(trial: &Trial<'_>) -> Outcome {
    let origin = trial.origin.filter(|origin| !origin.has_let()).ok_or(Stop::Vacuous)?;
    premise(origin.term.contains(&pts::Term::is_redex))?;
    let (ty, mut fuel) = (derived(trial, origin)?.conclusion().ty.clone(), fuel_for(origin.size()));
    let case = erased(origin, &ty, &mut fuel)?;
    let steps = reducts(&Context::default(), &case.term, &mut fuel)?;
    let annotated = star::reducts(&origin.term, &mut fuel)?;
    let erasures = annotated.iter().map(|it| erase(it, &mut fuel_for(origin.size())));
    let erasures = erasures.collect::<Result<Vec<_>, _>>()?;
    worst(steps.first().into_iter().chain(steps.iter().skip(1).next_back()).map(|reduct| {
        let mut fuel = fuel_for(origin.size());
        let source = annotated.iter().zip(&erasures).find(|it| it.1 == reduct).map(|it| it.0);
        let lost = || {
            let reduct = case.printer().term(reduct);
            Stop::wrong(format!("no derivation was found for the reduct `{reduct}`"))
        };
        let judgment = origin.with(source.ok_or_else(lost)?.clone(), Some(ty.clone()));
        match derived(trial, &judgment) {
            Err(Stop::Vacuous) => Err(lost()),
            found => concludes(&found?, &case.with(reduct.clone(), case.ty.clone()), &mut fuel),
        }
    }))
}
