//! The kernel under test against the reference.
//!
//! The reference accepts only with a checked derivation, so a disagreement with an acceptance is the kernel's fault.

use super::trial::Trial;
use super::{Reply, Request};
use crate::{Harness, Outcome, Stop, ensure, premise};
use lemmafuzz_reference::pts::{develop, normalize, reducts};
use lemmafuzz_syntax::pts::{Failure, Term};

/// The most subterms whose pairs are tested for conversion.
const SUBTERMS: usize = 6;

/// Passes if any of the outcomes does, unless another fails or is unknown.
fn combine(outcomes: impl Iterator<Item = Outcome>) -> Outcome {
    let mut combined = Err(Stop::Vacuous);
    for outcome in outcomes {
        combined = match (combined, outcome) {
            (_, stop @ Err(Stop::Failed(_) | Stop::Abort(_))) => return stop,
            (Err(Stop::Unknown), _) | (_, Err(Stop::Unknown)) => Err(Stop::Unknown),
            (earlier, later) => earlier.or(later),
        };
    }
    combined
}

/// What the kernel gives for a question that it has to accept.
fn accepted(trial: &mut Trial<'_>, request: &Request, what: &str) -> Result<Option<Term>, Stop> {
    match trial.ask(request)? {
        Reply::Accept(result) => Ok(result),
        Reply::Reject(reason) => Err(Stop::wrong(format!("the kernel rejects {what}: {reason}"))),
        Reply::Broken(broken) => Err(broken.into()),
        Reply::Unknown => Err(Stop::Unknown),
        Reply::Outside => Err(Stop::Vacuous),
    }
}

pub(super) fn soundness(trial: &mut Trial<'_>) -> Outcome {
    combine(trial.questions()?.iter().map(|question| {
        let case = question.case();
        match (trial.judge(&case.term, case.ty.as_ref())?, trial.ask(question)?) {
            (Ok(_), Reply::Accept(_)) => Ok(()),
            (Err(error), Reply::Accept(_)) => Err(Stop::wrong(format!(
                "the kernel accepts what is not derivable: {}",
                error.message(trial.system)
            ))),
            // On a derivable judgment, the same is a failure of completeness.
            (Err(_), Reply::Broken(broken)) => Err(broken.into()),
            (_, Reply::Unknown) => Err(Stop::Unknown),
            _ => Err(Stop::Vacuous),
        }
    }))
}

pub(super) fn completeness(trial: &mut Trial<'_>) -> Outcome {
    combine(trial.questions()?.iter().map(|question| {
        let case = question.case();
        premise(trial.judge(&case.term, case.ty.as_ref())?.is_ok())?;
        accepted(trial, question, "a derivable judgment").map(|_| ())
    }))
}

pub(super) fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    let (ty, term) = (trial.typing()?, &trial.case.term);
    let found = match trial.ask(&Request::Infer(trial.case.with(term.clone(), None)))? {
        Reply::Accept(Some(found)) => found,
        Reply::Unknown => return Err(Stop::Unknown),
        _ => return Err(Stop::Vacuous),
    };
    // Without uniqueness of types any derivable type will do, and an ill-typed one may have no normal form.
    let agrees = matches!(trial.convertible(&found, &ty), Ok(true))
        || trial.judge(term, Some(&found))?.is_ok();
    ensure(agrees, || {
        format!("the kernel infers {}, and the type is {}", trial.show(&found), trial.show(&ty))
    })
}

pub(super) fn normal_forms_agree(trial: &mut Trial<'_>) -> Outcome {
    trial.typing()?;
    let term = &trial.case.term;
    let expected = normalize(term, &mut trial.fuel())?;
    let found = accepted(
        trial,
        &Request::Normalize(trial.case.with(term.clone(), None)),
        "a well-typed term",
    )?;
    let found = found.ok_or(Stop::Vacuous)?;
    // With η, a normal form may be as expanded or as contracted as the kernel likes.
    let agrees = found == expected
        || (trial.system.eta()
            && !found.contains(&Term::is_redex)
            && trial.convertible(&found, &expected)?);
    ensure(agrees, || {
        format!(
            "the kernel normalises to {}, and the normal form is {}",
            trial.show(&found),
            trial.show(&expected)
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
                && (!trial.system.eta() || trial.convertible(ty, &derivation.conclusion().ty)?)
            {
                pairs.push((term.clone(), other.clone()));
            }
        }
    }
    combine(pairs.into_iter().map(|(left, right)| {
        let expected = trial.convertible(&left, &right)?;
        let mut both = trial.derived(left.clone(), Some(right.clone()));
        let other = both.ty.take().ok_or(Stop::Vacuous)?;
        let found = match trial.ask(&Request::Convertible(both, other))? {
            Reply::Accept(_) => true,
            Reply::Reject(_) => false,
            Reply::Broken(broken) => return Err(broken.into()),
            Reply::Unknown => return Err(Stop::Unknown),
            Reply::Outside => return Err(Stop::Vacuous),
        };
        let verb = if expected {
            "are convertible, and the kernel says that they are not"
        } else {
            "are not convertible, and the kernel says that they are"
        };
        ensure(found == expected, || {
            format!("{} and {} {verb}", trial.show(&left), trial.show(&right))
        })
    }))
}

/// With our own kernel, the lemma itself at every redex. With any kernel, that its evaluator and its checker respect it.
pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    let (case, kernel) = (trial.case, trial.bench.kernel);
    premise(case.term.contains(&Term::is_redex))?;
    // The generator's promise is enough to ask an evaluator. The premise is checked if anything goes wrong.
    let promised = case.ty.as_ref().filter(|_| trial.promised && kernel.reduce);
    let ty = match promised {
        Some(ty) => ty.clone(),
        None => screened_typing(trial)?,
    };
    if trial.bench.own_kernel {
        reducts(&case.term, &mut trial.fuel())?
            .iter()
            .try_for_each(|reduct| keeps_type(trial, reduct, &ty))?;
    }
    let requests =
        [(kernel.reduce, Request::Reduce as fn(_) -> _), (kernel.normalize, Request::Normalize)];
    for (_, request) in requests.into_iter().filter(|(has, _)| *has) {
        // In a system that does not normalise, a kernel is held to a normal form only where there is one.
        if !trial.system.is_known_to_normalise() {
            normalize(&case.term, &mut trial.fuel())?;
        }
        let request = request(case.with(case.term.clone(), None));
        let result = accepted(trial, &request, "a well-typed term");
        if result.is_err() && promised.is_some() {
            screened_typing(trial)?;
        }
        if let Some(result) = result? {
            keeps_type(trial, &result, &ty)?;
        }
    }
    if kernel.reduce || trial.bench.batch() > 1 || !(kernel.check || kernel.infer) {
        return Ok(());
    }
    // A kernel with no evaluator of its own to test has to accept the reference's reduct if it accepts the term.
    let question = |term: Term| match kernel.check {
        true => Request::Check(trial.derived(term, Some(ty.clone()))),
        false => Request::Infer(trial.derived(term, None)),
    };
    let reduct = develop(&case.term, &mut trial.fuel())?;
    let (before, after) = (question(case.term.clone()), question(reduct.clone()));
    premise(matches!(trial.ask(&before)?, Reply::Accept(_)))?;
    accepted(
        trial,
        &after,
        &format!("the reduct {} of a term that it accepts", trial.show(&reduct)),
    )
    .map(|_| ())
}

/// [`Trial::typing`], by the fast kernel where it may be asked.
fn screened_typing(trial: &mut Trial<'_>) -> Result<Term, Stop> {
    let case = trial.case;
    let typing = |fast: &mut lemmafuzz_fast::pts::Kernel| match &case.ty {
        Some(ty) if fast.check(&case.term, Some(ty)).is_ok() => Ok(ty.clone()),
        _ => fast.infer(&case.term),
    };
    match trial.screen(typing) {
        Some(Ok(ty)) => Ok(ty),
        Some(Err(Failure::Rejected(_))) => Err(Stop::Vacuous),
        _ => trial.typing(),
    }
}

/// The fast kernel may pass a reduct, but only the reference can fail one, and it first confirms the premise.
fn keeps_type(trial: &mut Trial<'_>, reduct: &Term, ty: &Term) -> Outcome {
    if let Some(Ok(())) = trial.screen(|fast| fast.check(reduct, Some(ty))) {
        return Ok(());
    }
    let Err(error) = trial.judge(reduct, Some(ty))? else { return Ok(()) };
    premise(trial.judge(&trial.case.term, Some(ty))?.is_ok())?;
    let (reduct, ty) = (trial.show(reduct), trial.show(ty));
    Err(Stop::wrong(format!(
        "the term reduces to {reduct}, which does not have its type {ty}: {}",
        error.message(trial.system)
    )))
}
