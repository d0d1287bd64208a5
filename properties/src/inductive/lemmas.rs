//! The metatheory, on the definitions and blocks of an accepted case.
//!
//! Lean's algorithm lacks subject reduction and substitution, since its equality is not transitive. So a conclusion here
//! is that no rule is broken, which is the form that holds.

use super::trial::{Judged, Trial};
use crate::verdict::required;
use crate::{Outcome, Stop, ensure, premise};
use lemmafuzz_campaign::worst;
use lemmafuzz_reference::inductive::levels::is_always_zero;
use lemmafuzz_reference::inductive::substitution::{
    close, instantiate, instantiate_levels, local_type,
};
use lemmafuzz_reference::inductive::{Kernel, Role, Verdict};
use lemmafuzz_syntax::inductive::{
    Binder, Body, Declaration, Export, Failure, Header, Kind, Level, RecursionRule, Recursor, Term,
    parse,
};

/// How many of a case's last declarations are tested. One that is cut from a library has many before those.
const MOST_TESTED: usize = 4;

/// What the reference computes from well-typed terms, which it must not find ill typed.
fn computed<T>(result: Result<T, Failure>) -> Result<T, Stop> {
    required(result, |error| format!("a computation on well-typed terms meets an error {error}"))
}

/// Fails if `term : ty` breaks a rule.
fn has_type(kernel: &mut Kernel, header: &Header, term: &Term, ty: &Term, what: &str) -> Outcome {
    match kernel.judge_term(term, ty, &header.level_parameters)? {
        Verdict::Rejected(error) => Err(Stop::wrong(format!(
            "{what} of `{}` is ill typed: {}\n  term: {term:?}",
            header.name, error.condition
        ))),
        _ => Ok(()),
    }
}

fn last_declarations(judged: &Judged) -> impl Iterator<Item = &Declaration> {
    judged.question.declarations.iter().rev().take(MOST_TESTED)
}

/// Tests each of the last constants that have a value.
fn for_values(trial: &Trial<'_>, test: impl Fn(&mut Kernel, &Header, &Term) -> Outcome) -> Outcome {
    let judged = trial.accepted()?;
    let mut kernel = judged.kernel.clone();
    worst(last_declarations(judged).map(|declaration| match declaration {
        Declaration::Definition(definition) => {
            test(&mut kernel, &definition.header, definition.body.value().ok_or(Stop::Vacuous)?)
        }
        Declaration::Block(_) => Err(Stop::Vacuous),
    }))
}

/// The term with one step taken at each outermost redex.
fn reduct(kernel: &mut Kernel, term: &Term) -> Result<Term, Failure> {
    if let Some(reduct) = kernel.reduce_once(term)? {
        return Ok(reduct);
    }
    term.descend(|| match term.kind() {
        Kind::Application(function, argument) => {
            Ok(reduct(kernel, function)?.apply([&reduct(kernel, argument)?]))
        }
        Kind::Binding(binder, name, domain, body) => {
            let local = [Term::local(name.clone(), reduct(kernel, domain)?)];
            Ok(close(*binder, &local, &reduct(kernel, &instantiate(body, &local))?))
        }
        Kind::Projection(structure, field, subject) => {
            Ok(reduct(kernel, subject)?.project(structure, *field as usize))
        }
        _ => Ok(term.clone()),
    })
}

pub(super) fn subject_reduction(trial: &mut Trial<'_>) -> Outcome {
    for_values(trial, |kernel, header, value| {
        let reduct = computed(reduct(kernel, value))?;
        premise(reduct != *value)?;
        has_type(kernel, header, &reduct, &header.ty, "a reduct of the value")
    })
}

pub(super) fn correctness_of_types(trial: &mut Trial<'_>) -> Outcome {
    for_values(trial, |kernel, header, value| {
        let ty = computed(kernel.type_of(value))?;
        let sort = Term::sort(computed(kernel.level_of(&ty))?);
        has_type(kernel, header, &ty, &sort, "the inferred type")
    })
}

pub(super) fn uniqueness_of_types(trial: &mut Trial<'_>) -> Outcome {
    for_values(trial, |kernel, header, value| {
        let normal = computed(kernel.normalize(value))?;
        let ty = computed(kernel.type_of(&normal))?;
        let levels = [computed(kernel.level_of(&ty))?, computed(kernel.level_of(&header.ty))?];
        ensure(computed(kernel.are_levels_equal(&levels[0], &levels[1]))?, || {
            format!("`{}` has types at the levels `{}` and `{}`", header.name, levels[0], levels[1])
        })?;
        has_type(kernel, header, value, &ty, "at the type of its normal form, the value")
    })
}

/// A term of this type: one of the variables, or a closed type if it is a sort.
fn inhabitant(ty: &Term, variables: &[Term]) -> Option<Term> {
    let earlier = variables.iter().find(|variable| local_type(variable) == ty).cloned();
    earlier.or_else(|| match ty.kind() {
        Kind::Sort(Level::Zero) => Some(Term::falsehood()),
        Kind::Sort(Level::Successor(below)) => Some(Term::sort((**below).clone())),
        _ => None,
    })
}

pub(super) fn substitution(trial: &mut Trial<'_>) -> Outcome {
    for_values(trial, |kernel, header, mut value| {
        let (mut ty, mut variables, mut values) = (&header.ty, Vec::new(), Vec::new());
        while let (
            Kind::Binding(Binder::Lambda, name, domain, body),
            Kind::Binding(Binder::Product, _, _, codomain),
        ) = (value.kind(), ty.kind())
        {
            let domain = instantiate(domain, &values);
            values.push(inhabitant(&domain, &variables).unwrap_or_else(|| {
                variables.push(Term::local(name.clone(), domain));
                variables[variables.len() - 1].clone()
            }));
            (value, ty) = (body, codomain);
        }
        premise(variables.len() < values.len())?;
        let [value, ty] = [(Binder::Lambda, value), (Binder::Product, ty)]
            .map(|(binder, body)| close(binder, &variables, &instantiate(body, &values)));
        has_type(kernel, header, &value, &ty, "an instance of the value")
    })
}

pub(super) fn level_substitution(trial: &mut Trial<'_>) -> Outcome {
    for_values(trial, |kernel, header, value| {
        let last = Level::Parameter(header.level_parameters.last().ok_or(Stop::Vacuous)?.clone());
        let pool = [Level::Zero, last.clone().plus(1), last];
        (0..pool.len()).try_for_each(|start| {
            let levels: Vec<_> = pool
                .iter()
                .cycle()
                .skip(start)
                .take(header.level_parameters.len())
                .cloned()
                .collect();
            let [value, ty] = [value, &header.ty]
                .map(|term| instantiate_levels(term, &header.level_parameters, &levels));
            has_type(kernel, header, &value, &ty, "at other levels, the value")
        })
    })
}

/// The recursor on the rule's constructor, and what the rule makes of it, each under the rule's binders.
fn sides(
    kernel: &mut Kernel,
    recursor: &Recursor,
    rule: &RecursionRule,
) -> Result<Option<[Term; 2]>, Failure> {
    let ty = kernel.type_of(&rule.value)?;
    let (mut variables, _) = kernel.telescope(&ty)?;
    variables.truncate(recursor.prefix() + rule.fields as usize);
    let Some((prefix, fields)) = variables.split_at_checked(recursor.prefix()) else {
        return Ok(None);
    };
    let call = recursor.header.constant().apply(prefix);
    let ty = kernel.type_of(&call)?;
    let (targets, _) = kernel.telescope(&ty)?;
    let Some(major) = targets.get(recursor.indices as usize) else { return Ok(None) };
    let (head, arguments) = local_type(major).spine();
    let parameters = arguments.len().saturating_sub(recursor.indices as usize);
    let constructor =
        Term::constant(rule.constructor.clone(), head.kind().levels().iter().cloned());
    let major = constructor.apply(arguments[..parameters].iter().copied()).apply(fields);
    let left =
        call.apply(kernel.type_of(&major)?.spine().1.into_iter().skip(parameters)).apply([&major]);
    Ok(Some([close(Binder::Lambda, &variables, &left), rule.value.clone()]))
}

pub(super) fn recursor_rules(trial: &mut Trial<'_>) -> Outcome {
    let judged = trial.accepted()?;
    let mut kernel = judged.kernel.clone();
    let recursors = last_declarations(judged).flat_map(|declaration| match declaration {
        Declaration::Block(block) => &block.recursors[..],
        Declaration::Definition(_) => &[],
    });
    worst(
        recursors.flat_map(|recursor| recursor.rules.iter().map(move |rule| (recursor, rule))).map(
            |(recursor, rule)| {
                let too_short = || {
                    Stop::wrong(format!("a rule of `{}` has too few binders", recursor.header.name))
                };
                let [left, right] =
                    computed(sides(&mut kernel, recursor, rule))?.ok_or_else(too_short)?;
                let ty = computed(kernel.type_of(&left))?;
                has_type(&mut kernel, &recursor.header, &left, &ty, "the left side of a rule")?;
                has_type(&mut kernel, &recursor.header, &right, &ty, "the right side of a rule")
            },
        ),
    )
}

/// The premise that no constant has a body of this kind.
fn has_none(trial: &Trial<'_>, test: fn(&Body) -> bool) -> Outcome {
    let is_such = |declaration: &Declaration| matches!(declaration, Declaration::Definition(definition) if test(&definition.body));
    premise(!trial.accepted()?.question.declarations.iter().any(is_such))
}

/// The number of constructors, if the type is inductive.
fn constructor_count(kernel: &Kernel, ty: &Term) -> Option<usize> {
    match &kernel.head_constant(ty)?.0.role {
        Role::Inductive(family) => Some(family.constructors.len()),
        _ => None,
    }
}

pub(super) fn canonicity(trial: &mut Trial<'_>) -> Outcome {
    has_none(trial, |body| matches!(body, Body::Axiom | Body::Opaque(_)))?;
    for_values(trial, |kernel, header, value| {
        let ty = computed(kernel.whnf(&header.ty))?;
        premise(
            constructor_count(kernel, &ty).is_some()
                && !is_always_zero(&computed(kernel.level_of(&ty))?),
        )?;
        let normal = computed(kernel.whnf(value))?;
        ensure(
            matches!(normal.kind(), Kind::Number(_) | Kind::Text(_))
                || kernel.fields_of(&normal).is_some(),
            || format!("`{}` is stuck at `{normal:?}`", header.name),
        )
    })
}

pub(super) fn consistency(trial: &mut Trial<'_>) -> Outcome {
    has_none(trial, |body| matches!(body, Body::Axiom))?;
    for_values(trial, |kernel, header, _| {
        let (variables, result) = computed(kernel.telescope(&header.ty))?;
        // Every sort has a type in it, so hypotheses that are types are no reason for a result to be inhabited.
        premise(
            variables.iter().all(|variable| matches!(local_type(variable).kind(), Kind::Sort(_))),
        )?;
        ensure(
            !variables.contains(&result) && constructor_count(kernel, &result) != Some(0),
            || format!("`{}` has the empty type `{:?}`", header.name, header.ty),
        )
    })
}

pub(super) fn round_trip(trial: &mut Trial<'_>) -> Outcome {
    let text = trial.case.to_source(None);
    let read = parse(&text)
        .map_err(|error| Stop::wrong(format!("the printed case does not parse: {error}")))?
        .case;
    ensure(read == *trial.case, || "the printed case parses as another".to_owned())?;
    let declarations = &trial.judged()?.question.declarations;
    let export = Export::read(Export::new(declarations).to_string().as_bytes());
    let export =
        export.map_err(|error| Stop::wrong(format!("the export does not parse: {error}")))?;
    ensure(export.expand() == **declarations, || "the export parses as another".to_owned())
}
