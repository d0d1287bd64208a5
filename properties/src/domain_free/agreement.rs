//! The kernel under test against the reference: the theorems of Sections 4 and 5.

use super::kernel::Operation;
use super::trial::{Pair, Trial};
use crate::verdict::given;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::worst;
use lemmafuzz_gen::domain_free::without_unused;
use lemmafuzz_reference::domain_free::normalize;
use lemmafuzz_syntax::domain_free::{Case, Declaration, Form, Term};

pub(super) fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    let (reference, term) = (trial.reference()?, &trial.case.term);
    let derivation = given(reference.judge(term, None))?;
    let expected = &derivation.typing().ok_or(Stop::Vacuous)?.ty;
    let question = trial.question(Operation::Infer, term, None);
    let answer = trial.kernel.required(question, || "a typable term that is no λ".into())?;
    let found = answer.get::<Term>().ok_or(Stop::Vacuous)?.clone();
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
    let question = trial.question(Operation::Normalize, term, trial.case.ty.as_ref());
    let answer = trial.kernel.required(question, || "the claim".into())?;
    let found = answer.get::<Term>().ok_or(Stop::Vacuous)?.clone();
    ensure(found == expected, || {
        let (found, expected) = (trial.show(&found), trial.show(&expected));
        format!("the kernel normalises to {found}, and the normal form is {expected}")
    })
}

/// The kernel's equality on one pair, which has to be right about it.
fn compare(trial: &Trial<'_>, Pair { terms: [left, right], convertible, place }: &Pair) -> Outcome {
    let found = trial.kernel.accepts(trial.question(Operation::Equal, left, Some(right)))?;
    ensure(found == *convertible, || {
        let how =
            if found { "are not β-equal, and ∼ holds" } else { "are β-equal, and ∼ fails" };
        format!("{} and {} {how}{place}", trial.show(left), trial.show(right))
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
    premise(bare.context.len() < declared && trial.kernel.accepts(trial.check(bare))?)?;
    // A definition is checked whether it is used or not, and that may be what diverges.
    let definitions_pass = || {
        let defined = case.context.iter().enumerate().filter_map(|(level, entry)| {
            let (term, ty) = (entry.value.clone()?, Some(entry.ty.clone()));
            Some(Case { context: case.context[..level].to_vec(), term, ty })
        });
        let mut bare = defined.map(|definition| trial.check(without_unused(&definition)));
        bare.try_for_each(|question| trial.kernel.given(question).map(drop))
    };
    let what = || "the claim, and accepts it without the unused variables".to_owned();
    match trial.kernel.required(trial.check(case.clone()), what) {
        Err(Stop::Unknown) => {
            definitions_pass()?;
            Err(Stop::wrong(
                "the kernel has no answer, and accepts the claim once the unused variables are gone",
            ))
        }
        answer => answer.map(drop),
    }
}
