//! The kernel under test against the reference.

use super::trial::{Trial, derivable};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_syntax::lf::{Answer, Class, Evaluation, Level, Tag, Term};

const LF: [Level; 3] = [Level::Object, Level::Family, Level::Kind];

/// The kernel has no result for the subject, which is a failure if it accepts the case.
fn lacks(trial: &Trial<'_>, result: &str) -> Outcome {
    trial.answer()?;
    Err(Stop::wrong(format!("the kernel accepts the term, and finds no {result} for it")))
}

pub fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.is(Tag::Typing) && trial.case.question.children().len() == 2)?;
    let judgment =
        trial.judgment(&[Level::Object, Level::Family, Level::Program, Level::Constructor])?;
    let question = trial.case.asking(Tag::Typing, [judgment.left.clone(), Tag::Omitted.into()]);
    let Some(Answer { inferred: Some(inferred), .. }) = trial.answer_to(&question)? else {
        return lacks(trial, "type");
    };
    let context = trial.context();
    derivable(&context, &judgment.ty, Some(&inferred), &context.type_of(&judgment.ty)?)
}

pub fn exhaustiveness_agrees(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.case.question.subterms().any(|it| it.tag() == Tag::Case))?;
    let (reference, kernel) = (&trial.derived()?.answer.missing, &trial.answer()?.missing);
    ensure(reference.is_some() == kernel.is_some(), || {
        let who = if kernel.is_some() { "kernel" } else { "reference" };
        format!("only the {who} finds a branch missing")
    })
}

/// The grammar of section 2.3, with `u[σ]` and `b[σ]` as atomic forms if the flag is set.
fn is_canonical(term: &Term, with_metas: bool) -> bool {
    let canonical = |term: &Term| is_canonical(term, with_metas);
    let atomic =
        |term: &Term| !matches!(term.tag(), Tag::Lam | Tag::Pair | Tag::Star) && canonical(term);
    term.descend(|| match term.tag() {
        Tag::Lam => canonical(&term[1]),
        Tag::Pair => canonical(&term[0]) && canonical(&term[1]),
        Tag::App => atomic(&term[0]) && canonical(&term[1]),
        Tag::First | Tag::Second | Tag::Pi | Tag::Sigma => term.children().iter().all(atomic),
        Tag::Free(Class::Meta, _) => with_metas && term.children().iter().all(canonical),
        _ => true,
    })
}

pub fn canonical_forms(trial: &mut Trial<'_>) -> Outcome {
    let (judgment, context) = (trial.judgment(&LF)?, trial.context());
    let (term, ty) = (&judgment.left, &judgment.ty);
    let Some(Evaluation::Value(canonical)) = trial.evaluation(term, ty)? else {
        return lacks(trial, "canonical form");
    };
    ensure(is_canonical(&canonical, true), || format!("`{canonical}` is not canonical"))?;
    derivable(&context, term, Some(&canonical), ty)?;
    let expected = context.canonical(term, ty)?;
    ensure(canonical == expected, || {
        format!("the kernel gives `{canonical}`, and the reference `{expected}`")
    })
}

/// Equal terms have the same η-long normal form, and only η-expansion separates that from any canonical form. So a
/// metavariable in it is in all of them.
pub fn canonical_forms_as_printed(trial: &mut Trial<'_>) -> Outcome {
    let judgment = trial.judgment(&LF)?;
    let canonical = trial.context().canonical(&judgment.left, &judgment.ty)?;
    ensure(is_canonical(&canonical, false), || {
        format!(
            "the normal form is `{canonical}`, and the grammar of canonical forms has no metavariables"
        )
    })
}
