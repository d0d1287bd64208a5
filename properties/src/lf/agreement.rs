//! The kernel under test against the reference.

use super::trial::{Trial, decided, derivable, given, required};
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_syntax::lf::{Answer, Class, Evaluation, Level, Tag, Term, parse};

const LF: [Level; 3] = [Level::Object, Level::Family, Level::Kind];

fn sound(trial: &Trial<'_>) -> Outcome {
    given(trial.reply())?;
    required(trial.verdict(), || "what the kernel accepts".to_owned()).map(drop)
}

fn complete(trial: &Trial<'_>) -> Outcome {
    trial.derived()?;
    let rejects =
        |failure| Stop::wrong(format!("it is derivable, and the kernel rejects it: {failure}"));
    decided(trial.reply())?.map(drop).map_err(rejects)
}

/// The kernel has no result for the subject, which is a failure if it accepts the case.
fn lacks(trial: &Trial<'_>, result: &str) -> Outcome {
    given(trial.reply())?;
    Err(Stop::wrong(format!("the kernel accepts the term, and finds no {result} for it")))
}

pub fn soundness(trial: &mut Trial<'_>) -> Outcome {
    premise(!trial.is(Tag::Equation)).and_then(|()| sound(trial))
}

pub fn completeness(trial: &mut Trial<'_>) -> Outcome {
    premise(!trial.is(Tag::Equation)).and_then(|()| complete(trial))
}

pub fn equality_soundness(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.is(Tag::Equation)).and_then(|()| sound(trial))
}

pub fn equality_completeness(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.is(Tag::Equation)).and_then(|()| complete(trial))
}

pub fn types_agree(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.is(Tag::Typing) && trial.case.question.children().len() == 2)?;
    let judgment =
        trial.judgment(&[Level::Object, Level::Family, Level::Program, Level::Constructor])?;
    let question = trial.case.asking(Tag::Typing, [judgment.left.clone(), Tag::Omitted.into()]);
    let Ok(Answer { inferred: Some(inferred), .. }) = decided(trial.kernel.answer(&question))?
    else {
        return lacks(trial, "type");
    };
    let context = trial.context();
    derivable(&context, &judgment.ty, Some(&inferred), &context.type_of(&judgment.ty)?)
}

pub fn exhaustiveness_agrees(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.case.question.subterms().any(|it| it.tag() == Tag::Case))?;
    let (reference, kernel) = (&trial.derived()?.answer.missing, &given(trial.reply())?.missing);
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
    let Ok(Evaluation::Value(canonical)) = decided(trial.kernel.evaluate(trial.case, term, ty))?
    else {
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

pub fn generator(trial: &mut Trial<'_>) -> Outcome {
    premise(trial.promised)?;
    required(trial.verdict(), || "what the generator promised".to_owned()).map(drop)
}

pub fn round_trip(trial: &mut Trial<'_>) -> Outcome {
    let source = trial.case.to_source(trial.system, &[]);
    let file = parse(&source, None)
        .map_err(|error| Stop::wrong(format!("its text does not parse: {error}")))?;
    ensure(file.to_case().is_some_and(|(case, _)| case == *trial.case), || {
        "its text parses as another case".to_owned()
    })
}
