//! The lemmas of section 4, about constructors and their equivalence.

use super::lemmas::{self, instances, sample, substituted, weakened};
use super::trial::{Trial, derivable, derived};
use crate::verdict::decided;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_reference::lf::{Derivation, Kernel, derive};
use lemmafuzz_syntax::lf::{Case, Class, Level, Tag, Term};

fn judgment<'a>(trial: &'a Trial<'_>) -> Result<&'a Derivation, Stop> {
    trial.judgment(&[Level::Constructor])
}

pub fn weakening(trial: &mut Trial<'_>) -> Outcome {
    lemmas::weakening(trial, Level::Constructor)
}

/// No step mentions anything outside its context, and without a variable that it mentions the judgment is gone.
pub fn free_variables(trial: &mut Trial<'_>) -> Outcome {
    for step in judgment(trial)?.steps() {
        let is_contained = [&step.left, step.other(), &step.ty]
            .iter()
            .all(|it| it.reach() <= step.context.length() && it.loose() == 0);
        ensure(is_contained, || format!("`{}` mentions a variable outside its context", **step))?;
    }
    let variables = trial
        .case
        .question
        .subterms()
        .filter(|it| it.is(Class::TypeVariable) || it.is(Class::Meta));
    let Some(last) = variables.max_by_key(|it| it.place()) else { return Ok(()) };
    let mut case = trial.case.clone();
    case.declarations.truncate(last.place().unwrap_or(0) as usize);
    ensure(decided(derive(&case, trial.fuel))?.is_err(), || {
        format!("it is derivable without `{last}`")
    })
}

pub fn reflexivity(trial: &mut Trial<'_>) -> Outcome {
    let judgment = judgment(trial)?;
    derivable(&trial.context(), &judgment.left, Some(&judgment.left), &judgment.ty)
}

pub fn identity_substitution(trial: &mut Trial<'_>) -> Outcome {
    trial.derived()?;
    let variables =
        trial.case.declarations.iter().zip(0..).filter(|(it, _)| it.class == Class::TypeVariable);
    premise(variables.clone().next().is_some())?;
    let context = trial.context();
    variables
        .into_iter()
        .try_for_each(|(it, place)| derivable(&context, &it.at(place), Some(&it.at(place)), &it.ty))
}

/// `σ₁` is the instances, and `σ₂` their canonical forms.
pub fn extending_substitution(trial: &mut Trial<'_>) -> Outcome {
    let kind = &judgment(trial)?.ty;
    let (places, mut context) = (instances(trial, &[Class::TypeVariable])?, trial.context());
    let variable = context.assume(Class::TypeVariable, &"new".into(), kind);
    for entry in places.into_iter().map(|place| &trial.case.declarations[place as usize]) {
        entry.instance.iter().try_for_each(|it| {
            derivable(&context, it, Some(&context.canonical(it, &entry.ty)?), &entry.ty)
        })?;
    }
    derivable(&context, &variable, Some(&variable), kind)
}

pub fn substitution(trial: &mut Trial<'_>) -> Outcome {
    judgment(trial)?;
    lemmas::substitution(trial, &[Class::Meta, Class::TypeVariable])
}

/// All the instances at once, and then the same with their canonical forms, which must give an equal constructor.
pub fn functionality(trial: &mut Trial<'_>) -> Outcome {
    let (judgment, context) = (judgment(trial)?, trial.context());
    let places = instances(trial, &[Class::Meta, Class::TypeVariable])?;
    derived(derive(&substituted(trial.case, &context, &places)?, trial.fuel), || {
        "the substituted judgment".to_owned()
    })?;
    let one = trial.case.asking(Tag::Typing, [judgment.left.clone(), judgment.ty.clone()]);
    let mut two = one.clone();
    for &place in &places {
        let entry = &mut two.declarations[place as usize];
        if let Some(instance) =
            entry.instance.as_mut().filter(|it| it.loose() == 0 && entry.ty.tag() != Tag::Given)
        {
            *instance = context.canonical(instance, &entry.ty)?;
        }
    }
    let (one, two) = (substituted(&one, &context, &places)?, substituted(&two, &context, &places)?);
    let equation = one.asking(
        Tag::Equation,
        [one.question[0].clone(), two.question[0].clone(), judgment.ty.clone()],
    );
    derived(derive(&equation, trial.fuel), || format!("`{}`", equation.question)).map(drop)
}

pub fn regularity(trial: &mut Trial<'_>) -> Outcome {
    lemmas::regularity(trial, &[Level::Constructor])
}

fn kindings<'a>(trial: &'a Trial<'_>) -> Result<Vec<&'a Derivation>, Stop> {
    judgment(trial)?;
    sample(trial, |step| step.level == Level::Constructor && step.right.is_none())
}

pub fn kinding_inversion(trial: &mut Trial<'_>) -> Outcome {
    kindings(trial)?.into_iter().try_for_each(|step| {
        let (context, term, kind) = (&step.context, &step.left, &step.ty);
        let expected = match term.tag() {
            Tag::Free(..) => {
                context
                    .arguments(term)?
                    .iter()
                    .try_for_each(|(index, ty)| derivable(context, index, None, ty))?;
                context.type_of(term)?
            }
            Tag::App => {
                let domain = context.type_of(&term[1])?;
                derivable(context, &term[1], None, &domain)?;
                return derivable(
                    context,
                    &term[0],
                    None,
                    &Term::new(Tag::Pi, [domain, kind.clone()]),
                );
            }
            Tag::Pi | Tag::Sigma | Tag::Lam => {
                let ((inner, variable), is_operator) =
                    (context.entering(term), term.tag() == Tag::Lam);
                let body = context.open(term, &variable)?;
                let result = if is_operator { inner.type_of(&body)? } else { Tag::Base.into() };
                derivable(context, &term[0], None, &context.type_of(&term[0])?)?;
                derivable(&inner, &body, None, &result)?;
                if is_operator { Term::new(Tag::Pi, [term[0].clone(), result]) } else { result }
            }
            _ => Tag::Base.into(),
        };
        ensure(*kind == expected, || {
            format!("`{term}` has the kind `{kind}`, and its form calls for `{expected}`")
        })
    })
}

pub fn kinding_inversion_as_printed(trial: &mut Trial<'_>) -> Outcome {
    let steps = sample(trial, |step| step.left.is(Class::Datatype))?;
    steps.into_iter().try_for_each(|step| {
        ensure(step.ty.tag() == Tag::Base, || format!("`{}` has the kind `{}`", step.left, step.ty))
    })
}

/// The constructors in the question that take a weak-head step, each with its kind and all its reducts.
fn redexes(trial: &Trial<'_>) -> Result<Vec<(Derivation, Vec<Term>)>, Stop> {
    judgment(trial)?;
    let is_redex = |step: &Derivation| {
        step.level == Level::Constructor
            && step.left.tag() == Tag::App
            && step.left.head().tag() == Tag::Lam
    };
    let steps = sample(trial, is_redex)?.into_iter();
    steps.map(|step| Ok((step.clone(), step.context.head_reducts(&step.left)?))).collect()
}

pub fn determinacy(trial: &mut Trial<'_>) -> Outcome {
    redexes(trial)?.into_iter().try_for_each(|(step, reducts)| {
        ensure(reducts.len() == 1, || {
            format!("`{}` has the weak-head reducts {reducts:?}", step.left)
        })
    })
}

pub fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    redexes(trial)?.into_iter().try_for_each(|(step, reducts)| {
        reducts
            .iter()
            .try_for_each(|reduct| derivable(&step.context, &step.left, Some(reduct), &step.ty))
    })
}

/// The question of whether two of the sides of the case's equation are equivalent.
fn between(trial: &Trial<'_>, sides: [usize; 2]) -> Result<Case, Stop> {
    let question = &trial.case.question;
    premise(
        trial.is(Tag::Equation) && sides.iter().all(|side| side + 1 < question.children().len()),
    )?;
    Ok(trial.case.asking(
        Tag::Equation,
        sides.map(|side| question[side].clone()).into_iter().chain([question.last().clone()]),
    ))
}

fn follows(trial: &Trial<'_>, premises: &[[usize; 2]], conclusion: &Case) -> Outcome {
    premises.iter().try_for_each(|&sides| premise(trial.accepts(&between(trial, sides)?)?))?;
    ensure(trial.accepts(conclusion)?, || format!("the kernel rejects `{}`", conclusion.question))
}

pub fn algorithm_weakening(trial: &mut Trial<'_>) -> Outcome {
    follows(trial, &[[0, 1]], &weakened(&between(trial, [0, 1])?))
}

pub fn algorithm_symmetry(trial: &mut Trial<'_>) -> Outcome {
    follows(trial, &[[0, 1]], &between(trial, [1, 0])?)
}

pub fn algorithm_transitivity(trial: &mut Trial<'_>) -> Outcome {
    follows(trial, &[[0, 1], [1, 2]], &between(trial, [0, 2])?)
}

/// `τ₁` and `τ₂` are the sides of the case's judgment, and each is also tried in place of the left type.
pub fn consistency(trial: &mut Trial<'_>) -> Outcome {
    let (judgment, context) = (judgment(trial)?, trial.context());
    premise(judgment.ty.tag() == Tag::Base)?;
    let [arrow, product] = [Tag::Pi, Tag::Sigma]
        .map(|tag| Term::new(tag, [judgment.left.clone(), judgment.other().clone()]));
    [Tag::UnitType.into(), product, judgment.left.clone()].into_iter().try_for_each(|other| {
        let is_derivable =
            decided(Kernel::judge(&context, &other, Some(&arrow), &judgment.ty))?.is_ok();
        let case = trial.case.asking(Tag::Equation, [other, arrow.clone(), judgment.ty.clone()]);
        ensure(!is_derivable && !trial.accepts(&case)?, || {
            format!("`{}` is accepted", case.question)
        })
    })
}
