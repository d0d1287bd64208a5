//! Conjectures 9.8.7 to 9.8.9, as printed and repaired.

use super::trial::{Trial, derivable, derived, flawless, meets, well_formed};
use crate::verdict::{given, required};
use crate::{Outcome, Stop, ensure, premise};

use lemmafuzz_reference::algebraic::reduction::Reduction;
use lemmafuzz_reference::subtyping::Rewriting;
use lemmafuzz_reference::subtyping::compile::{Specializer, compile, translate};
use lemmafuzz_reference::subtyping::decreasing::{Dependence, decreasing};
use lemmafuzz_reference::subtyping::environment::obligation;
use lemmafuzz_syntax::algebraic::{Equation, Kind, Term, Type};
use lemmafuzz_syntax::subtyping::{Scope, System};

fn is_well_formed(trial: &Trial<'_>) -> Outcome {
    premise(trial.is_valid() && meets(trial.environment())?)
}

/// `translate(Σ)`, if `Σ` is well formed both by Definition 9.1.15 and by section 9.6.1, which asks that each equation
/// apply at some type. So a counterexample stands under either.
fn translated(trial: &Trial<'_>) -> Result<Scope, Stop> {
    is_well_formed(trial)?;
    premise(trial.scope.environment.functions().iter().all(|function| {
        let is_used =
            |it| function.types.iter().any(|ty| obligation(trial.scope, it, ty).is_some());
        function.equations.iter().all(is_used)
    }))?;
    Ok(translate(&trial.scope.with_context(Vec::new()), &mut trial.fuel.clone())?)
}

/// That the compiled form of each function has each of its types, given the equations that `keeps` picks for the type.
fn has_types(
    trial: &Trial<'_>,
    target: &Scope,
    keeps: impl Fn(&Equation, &Type) -> bool,
) -> Outcome {
    for function in trial.scope.environment.functions() {
        for ty in &function.types {
            let equations =
                Vec::from_iter(function.equations.iter().filter(|it| keeps(it, ty)).cloned());
            let term = compile(&equations, &mut trial.fuel.clone())?;
            derivable(derived(target, &term, Some(ty), trial.fuel), target, &term, || {
                format!(
                    "`{}` compiles to `{}`, which does not have type `{ty}`",
                    function.name,
                    trial.show(&term)
                )
            })?;
        }
    }
    Ok(())
}

pub(super) fn typing_as_printed(trial: &mut Trial<'_>) -> Outcome {
    has_types(trial, &translated(trial)?, |_, _| true)
}

pub(super) fn typing(trial: &mut Trial<'_>) -> Outcome {
    is_well_formed(trial)?;
    let target = Scope { system: System::Def, ..trial.scope.with_context(Vec::new()) };
    has_types(trial, &target, |equation, ty| obligation(trial.scope, equation, ty).is_some())
}

pub(super) fn environment_as_printed(trial: &mut Trial<'_>) -> Outcome {
    flawless(&well_formed(&translated(trial)?, trial.fuel), "The translation is not well formed")
}

/// The scope and the term as the repaired compiler gives them, and the type.
fn specialized<'a>(trial: &'a Trial<'_>) -> Result<(Scope, Term, &'a Type), Stop> {
    is_well_formed(trial)?;
    let (compiler, (_, typing)) = (Specializer::new(trial.scope), given(trial.verdict())?);
    let typist = |scope: &Scope, term: &Term, ty: &Type| {
        trial.fast.certify_in(&scope.context, term, Some(ty))
    };
    let scope = required(compiler.scope(&typist, &mut trial.fuel.clone()), |_| {
        "The fast kernel rejects an equation of a well-formed environment.".to_owned()
    })?;
    Ok((scope, compiler.term(&trial.case.term, typing), &typing.ty))
}

pub(super) fn environment(trial: &mut Trial<'_>) -> Outcome {
    let (scope, term, ty) = specialized(trial)?;
    flawless(&well_formed(&scope, trial.fuel), "The compiled environment is not well formed")?;
    derivable(derived(&scope, &term, Some(ty), trial.fuel), &scope, &term, || {
        "The compiled term is ill typed".to_owned()
    })
}

/// For the step `f p →δ e` of each equation. The compiled `f p` takes steps at its head until it is `e` or a `case` on
/// a variable. No later step removes that `case`, and `e` has none, so then it never becomes `e`.
pub(super) fn reduction_as_printed(trial: &mut Trial<'_>) -> Outcome {
    let (target, fuel) = (translated(trial)?, &mut trial.fuel.clone());
    let rules = Rewriting::new(&target.environment);
    for function in trial.scope.environment.functions() {
        for equation in &function.equations {
            let start = function.symbol().apply([equation.pattern.clone()]);
            let mut term = start.clone();
            while term != equation.body {
                let head = rules
                    .redexes(&term)
                    .first()
                    .copied()
                    .filter(|&at| term.path(at).len() == at + 1);
                let Some(head) = head else {
                    let show = |term| target.printer_for(equation).abbreviated(300).term(term);
                    let [start, body, term] = [&start, &equation.body, &term].map(show);
                    return Err(Stop::wrong(format!(
                        "`{start}` reduces to `{body}`, and once compiled is stuck at `{term}`."
                    )));
                };
                term = rules.step(&term, &[head], fuel)?;
            }
        }
    }
    Ok(())
}

pub(super) fn reduction(trial: &mut Trial<'_>) -> Outcome {
    premise(
        trial.case.term.loose() == 0
            && meets(&decreasing(trial.scope, Dependence::Transitive, trial.fuel))?,
    )?;
    let (scope, term, _) = specialized(trial)?;
    let value = trial.rules().normalize(&trial.case.term, &mut trial.fuel.clone())?;
    premise(value.subterms().iter().all(|(node, _)| match node.kind() {
        Kind::Con(constant) => !constant.is_function(),
        other => matches!(other, Kind::App(..)),
    }))?;
    let found = Rewriting::new(&scope.environment).normalize(&term, &mut trial.fuel.clone())?;
    ensure(found == value, || {
        format!(
            "The term computes `{}`, and once compiled `{}`.",
            trial.show(&value),
            trial.show(&found)
        )
    })
}
