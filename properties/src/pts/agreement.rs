//! The kernel's other operations against the reference.

use super::shape::{deviation, differing};
use super::trial::Trial;
use crate::verdict::decided;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_base::CHECK;
use lemmafuzz_campaign::{Kind, worst};
use lemmafuzz_reference::pts::{convertible, develop, normalize, reducts};
use lemmafuzz_syntax::pts::{Operation, Term};
use lemmafuzz_syntax::speculate;

/// The most subterms whose pairs are tested for conversion.
const SUBTERMS: usize = 6;

/// What the kernel computes from the case's term, which is well typed.
fn computed(trial: &Trial<'_>, operation: Operation) -> Result<Term, Stop> {
    let answer =
        trial.kernel.required(trial.about_term(operation)?, || "a well-typed term".into())?;
    answer.get().cloned().ok_or(Stop::Vacuous)
}

pub(super) fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    let (ty, term) = (trial.typing()?, &trial.case.term);
    let answer = trial.kernel.given(trial.about_term(Operation::Infer)?)?;
    let found: &Term = answer.get().ok_or(Stop::Vacuous)?;
    // Without uniqueness of types any derivable type will do, and an ill-typed one may have no normal form.
    let agrees = match trial.harness.declared.are_lenient() {
        true => trial.lenient().is_subtype(&ty, found)?,
        false => {
            speculate(|| trial.convertible(found, &ty)) == Ok(true)
                || trial.judge(term, Some(found))?.is_ok()
        }
    };
    ensure(agrees, || {
        format!("the kernel infers {}, and the type is {}", trial.show(found), trial.show(&ty))
    })
}

pub(super) fn normal_forms_agree(trial: &mut Trial<'_>) -> Outcome {
    trial.typing()?;
    let term = &trial.case.term;
    let (normal, declared) = (normalize(term, &mut trial.fuel())?, trial.harness.declared);
    let expected = if declared.bidirectional { normal.erased() } else { normal };
    let found = computed(trial, Operation::Normalize)?;
    // With η, a normal form may be as expanded or as contracted as the kernel likes.
    let agrees = found == expected
        || ((trial.system.eta() || declared.partial_eta)
            && !found.contains(&Term::is_redex)
            && convertible(&found, &expected, true, &mut trial.fuel())?);
    ensure(agrees, || {
        format!(
            "the kernel normalises to {}, and the normal form is {}{}",
            trial.show(&found),
            trial.show(&expected),
            deviation(&found, &expected)
        )
    })
}

pub(super) fn conversion_agrees(trial: &mut Trial<'_>) -> Outcome {
    let case = trial.case;
    let mut pending: Vec<&Term> = [&case.term].into_iter().chain(&case.ty).collect();
    let mut terms = Vec::new();
    while let Some(term) = pending.pop().filter(|_| terms.len() < SUBTERMS) {
        pending
            .extend(term.children().filter(|(_, binders)| *binders == 0).map(|(child, _)| child));
        if let Ok(derivation) = trial.judge(term, None)? {
            terms.push((term.clone(), derivation.conclusion().ty.clone()));
        }
    }
    // Each term against its reduct, its neighbour, and the type of another: so some pairs are convertible and some not.
    let mut pairs = Vec::new();
    let needs_one_type = trial.system.eta() || trial.harness.declared.are_lenient();
    for (index, (term, ty)) in terms.iter().enumerate() {
        pairs.extend(
            Some(develop(term, &mut trial.fuel())?)
                .filter(|reduct| reduct != term)
                .map(|reduct| (term.clone(), reduct)),
        );
        for other in
            terms.iter().skip(index + 1).take(2).flat_map(|(other, its_type)| [other, its_type])
        {
            if let Ok(derivation) = trial.judge(other, None)?
                && (!needs_one_type || trial.convertible(ty, &derivation.conclusion().ty)?)
            {
                pairs.push((term.clone(), other.clone()));
            }
        }
    }
    worst(pairs.iter().map(|(left, right)| compare(trial, left, right)))
}

fn compare(trial: &Trial<'_>, left: &Term, right: &Term) -> Outcome {
    let expected = trial.convertible(left, right)?;
    let is_lenient = trial.harness.declared.are_lenient();
    premise(expected || !is_lenient || !trial.lenient().convertible(left, right)?)?;
    // The two get their names together, as a term and its type would.
    let mut case = trial.restated(left.clone(), Some(right.clone()));
    let operation = Operation::Convertible(case.ty.take().ok_or(Stop::Vacuous)?);
    let question = trial.question(operation, case)?;
    let both = || format!("{} and {}", trial.show(left), trial.show(right));
    let found = trial.kernel.accepts(question).map_err(|mut stop| {
        if let Stop::Failed(evidence) = &mut stop
            && evidence.kind != Kind::Wrong
        {
            evidence.message += &format!("\nIt was asked whether {} are convertible.", both());
        }
        stop
    })?;
    ensure(found == expected, || match expected {
        true => format!("{} are convertible, and the kernel says that they are not", both()),
        false => {
            let place = differing(left, right);
            format!("{} are not convertible, and the kernel says that they are{place}", both())
        }
    })
}

/// With our own kernel, the lemma itself at every redex. With any kernel, that its evaluator and its checker respect it.
pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    let (term, subject) = (&trial.case.term, &trial.harness.subject);
    premise(term.contains(&Term::is_redex))?;
    let ty = trial.typing()?;
    if subject.is_fast {
        reducts(term, &mut trial.fuel())?.iter().try_for_each(|it| keeps_type(trial, it, &ty))?;
    }
    let evaluators =
        [(Operation::REDUCE, Operation::Reduce), (Operation::NORMALIZE, Operation::Normalize)];
    for (_, operation) in evaluators.into_iter().filter(|(name, _)| subject.answers(name)) {
        // In a system that does not normalise, a kernel is held to a normal form only where there is one.
        if !trial.system.is_known_to_normalise() {
            normalize(term, &mut trial.fuel())?;
        }
        let result = computed(trial, operation)?;
        keeps_type(trial, &result, &ty)?;
    }
    let checks = subject.answers(CHECK);
    let decides = checks || subject.answers(Operation::INFER);
    if !decides || subject.answers(Operation::REDUCE) || subject.connector().batch() > 1 {
        return Ok(());
    }
    // A kernel with no evaluator of its own to test has to accept the reference's reduct if it accepts the term.
    let question = |term: &Term| match checks {
        true => trial.question(Operation::Check, trial.restated(term.clone(), Some(ty.clone()))),
        false => trial.question(Operation::Infer, trial.restated(term.clone(), None)),
    };
    let reduct = develop(term, &mut trial.fuel())?;
    trial.kernel.given(question(term)?)?;
    let what = || format!("the reduct {} of a term that it accepts", trial.show(&reduct));
    trial.kernel.required(question(&reduct)?, what).map(drop)
}

fn keeps_type(trial: &mut Trial<'_>, reduct: &Term, ty: &Term) -> Outcome {
    let Err(error) = trial.judge(reduct, Some(ty))? else { return Ok(()) };
    if trial.harness.declared.are_lenient() {
        // It is vacuous if the kernel's own reduct needs an annotation.
        let judgment = trial.case.with(reduct.clone(), Some(ty.clone()));
        if decided(trial.lenient().judge(&judgment))?.is_ok() {
            return Ok(());
        }
    }
    let (reduct, ty) = (trial.show(reduct), trial.show(ty));
    Err(Stop::wrong(format!(
        "the term reduces to {reduct}, which does not have its type {ty}: {}",
        error.message(trial.system)
    )))
}
