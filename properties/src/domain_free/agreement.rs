//! The kernel under test against the reference: the theorems of Sections 4 and 5.

use super::kernel::{Question, Refusal, Reply};
use super::trial::{Pair, Trial, decided};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_gen::domain_free::without_unused;
use lemmafuzz_reference::domain_free::normalize;
use lemmafuzz_syntax::domain_free::{Case, Declaration, Form, Term};

/// What the kernel gives for a question that it may not reject.
pub(super) fn required(reply: Reply, what: &str) -> Result<Option<Term>, Stop> {
    reply.map_err(|refusal| match refusal {
        Refusal::Rejects(reason) => Stop::wrong(format!("the kernel rejects {what}: {reason}")),
        Refusal::Outside => Stop::wrong(format!("the kernel cannot take {what}")),
        Refusal::Unknown => Stop::Unknown,
    })
}

/// The first failure, if there is one. An unknown outcome hides no failure that comes after it.
pub(super) fn worst(outcomes: impl IntoIterator<Item = Outcome>) -> Outcome {
    let rank = |outcome: &Outcome| match outcome {
        Err(Stop::Failed(_) | Stop::Abort(_)) => 0,
        Err(Stop::Unknown) => 1,
        Ok(()) => 2,
        Err(Stop::Vacuous) => 3,
    };
    outcomes.into_iter().min_by_key(rank).unwrap_or(Err(Stop::Vacuous))
}

pub(super) fn soundness(trial: &mut Trial<'_>) -> Outcome {
    let verdict = trial.verdict()?;
    worst(trial.replies().iter().map(|(what, reply)| match (reply, &verdict) {
        (Ok(_), Ok(_)) => Ok(()),
        (Ok(_), Err(error)) => Err(Stop::wrong(format!(
            "the kernel accepts {what}, which is not derivable: {}",
            error.message()
        ))),
        (Err(Refusal::Unknown), _) => Err(Stop::Unknown),
        _ => Err(Stop::Vacuous),
    }))
}

pub(super) fn completeness(trial: &mut Trial<'_>) -> Outcome {
    trial.typing()?;
    worst(trial.replies().iter().map(|(what, reply)| required(reply.clone(), what).map(drop)))
}

pub(super) fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    let (reference, term) = (trial.reference()?, &trial.case.term);
    let derivation = decided(reference.judge(term, None))?.map_err(|_| Stop::Vacuous)?;
    let expected = &derivation.typing().ok_or(Stop::Vacuous)?.ty;
    let found = required(trial.ask(Question::Infer(term)), "a typable term that is no λ")?;
    let found = found.ok_or(Stop::Vacuous)?;
    ensure(trial.convertible(&found, expected)?, || {
        format!(
            "the kernel infers {}, and the type is {}",
            trial.show(&found),
            trial.show(expected)
        )
    })
}

pub(super) fn normal_forms_agree(trial: &mut Trial<'_>) -> Outcome {
    let (_, term) = (trial.typing()?, &trial.case.term);
    let expected = normalize(trial.reference()?.context(), term, &mut { trial.fuel })?;
    let found =
        required(trial.ask(Question::Normalize(term, trial.case.ty.as_ref())), "the claim")?;
    let found = found.ok_or(Stop::Vacuous)?;
    ensure(found == expected, || {
        let (found, expected) = (trial.show(&found), trial.show(&expected));
        format!("the kernel normalises to {found}, and the normal form is {expected}")
    })
}

/// The kernel's equality on one pair, which has to be right about it.
fn compare(trial: &Trial<'_>, Pair { terms: [left, right], convertible }: &Pair) -> Outcome {
    let found = match trial.ask(Question::Equal(left, right)) {
        Err(Refusal::Unknown) => return Err(Stop::Unknown),
        reply => reply.is_ok(),
    };
    ensure(found == *convertible, || {
        let how =
            if found { "are not β-equal, and ∼ holds" } else { "are β-equal, and ∼ fails" };
        format!("{} and {} {how}", trial.show(left), trial.show(right))
    })
}

/// The contrapositive: a pair whose normal forms differ is not found equal.
pub(super) fn equality_soundness(trial: &mut Trial<'_>) -> Outcome {
    worst(trial.pairs()?.iter().filter(|it| !it.convertible).map(|pair| compare(trial, pair)))
}

pub(super) fn equality_completeness(trial: &mut Trial<'_>) -> Outcome {
    trial.typing()?;
    equality_completeness_as_printed(trial)
}

pub(super) fn equality_completeness_as_printed(trial: &mut Trial<'_>) -> Outcome {
    worst(trial.pairs()?.iter().filter(|it| it.convertible).map(|pair| compare(trial, pair)))
}

/// Here alone, no answer is a failure: the same fuel was enough without the assumptions, and they cost none.
pub(super) fn unused_variables(trial: &mut Trial<'_>) -> Outcome {
    let (_, case) = (trial.typing()?, trial.case);
    let mut bare = case.clone();
    // A λ that ignores its variable counts as an unused assumption.
    if let (Form::Lam(name, body), Some(Form::Pi(_, domain, result))) =
        (case.term.form(), case.ty.as_ref().map(Term::form))
    {
        bare = case.with(body.clone(), Some(result.clone()));
        bare.context.push(Declaration::assumption(name.clone(), domain.clone()));
    }
    let declared = bare.context.len();
    let bare = without_unused(&bare);
    premise(bare.context.len() < declared && trial.check(&bare).is_ok())?;
    // A definition is checked whether it is used or not, and that may be what diverges.
    let definitions_pass = || {
        let defined = case.context.iter().enumerate().filter_map(|(level, entry)| {
            let (term, ty) = (entry.value.clone()?, Some(entry.ty.clone()));
            Some(Case { context: case.context[..level].to_vec(), term, ty })
        });
        defined.into_iter().all(|definition| trial.check(&without_unused(&definition)).is_ok())
    };
    match trial.check(case) {
        Err(Refusal::Unknown) if definitions_pass() => Err(Stop::wrong(
            "the kernel has no answer, and accepts the claim once the unused variables are gone",
        )),
        reply => {
            required(reply, "the claim, and accepts it without the unused variables").map(drop)
        }
    }
}
