//! Well-formed environments, in which a function has several types with different constructors.

use super::signatures::{self, PAIR};
use super::terms::Calls;
use crate::Choices;
use crate::algebraic::fuel_for;
use lemmafuzz_reference::algebraic::stages::apply;
use lemmafuzz_reference::subtyping::environment::{obligation, sides};
use lemmafuzz_reference::subtyping::patterns::{constructors, context_of, matching, split};
use lemmafuzz_reference::subtyping::search;
use lemmafuzz_reference::subtyping::signature::is_subtype;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Equation, Form, Kind, Stage, Substitution, Term, Type};
use lemmafuzz_syntax::subtyping::{Function, Scope, Signature, number_variables};

/// Whom a function may call. The last two need not stop, so most properties have no answer on them.
#[derive(Clone, Copy, PartialEq)]
enum CallGraph {
    /// Those before it, and itself on a smaller pattern.
    Ordered,
    /// Any, on a smaller pattern.
    Descending,
    /// The next of three in a ring.
    Ring,
    /// Any.
    Complete,
}

/// The scope with some functions, in `cs-fun`.
pub(super) fn with_functions(
    choices: &mut Choices<'_>,
    scope: &Scope,
    size: usize,
) -> Option<Scope> {
    (0..4).find_map(|failures| attempt(choices, scope, size, 3 - failures))
}

/// The type with one instance for its variable.
pub(super) fn instance(choices: &mut Choices<'_>, signature: &Signature, ty: &Type) -> Type {
    let types = vec![("a".into(), signatures::ty(choices, signature, 1, false))];
    apply(&Substitution { types, stages: Vec::new() }, ty)
}

fn types(choices: &mut Choices<'_>, signature: &Signature, most: usize) -> Vec<Type> {
    let has_pairs = signature.index(&PAIR.into()).is_some() && choices.chance(3, 4);
    let part = |choices: &mut Choices<'_>| match choices.chance(1, 6) {
        true => signatures::ty(choices, signature, 1, true),
        false => signatures::data(choices, signature, usize::from(!has_pairs), true),
    };
    let (mut parts, mut types) = ([part(choices), part(choices)], Vec::new());
    let mut result = signatures::ty(choices, signature, 1, false);
    for _ in 0..=choices.below(most.min(2) + 1) {
        let domain = if has_pairs {
            Type::data(&PAIR.into(), Stage::INFINITY, parts.to_vec())
        } else {
            parts[0].clone()
        };
        let ty = Type::arrow(
            domain,
            if choices.chance(1, 4) { parts[0].clone() } else { result.clone() },
        );
        types.extend((!types.contains(&ty)).then_some(ty));
        parts[choices.below(1 + usize::from(has_pairs))] = part(choices);
        if choices.chance(1, 4) {
            result = signatures::data(choices, signature, 0, false);
        }
    }
    types
}

/// About this many patterns at most, which do not overlap and cover every domain. Any variable may be split next.
fn patterns(
    choices: &mut Choices<'_>,
    signature: &Signature,
    types: &[Type],
    most: usize,
) -> Vec<Term> {
    let mut patterns = vec![Term::var(0)];
    for _ in 0..most {
        let Some(index) = choices.weighted(patterns.iter().map(|it| it.loose() as usize)) else {
            break;
        };
        let mut cases = Vec::new();
        let holes = patterns[index].subterms().into_iter().enumerate();
        let holes =
            Vec::from_iter(holes.filter(|it| matches!(it.1.0.kind(), Kind::Var(_))).map(|it| it.0));
        let hole = choices.below(holes.len());
        let contexts =
            types.iter().filter_map(|ty| context_of(signature, &patterns[index], sides(ty)?.0));
        let each = contexts.map(|context| constructors(signature, context.get(hole)?));
        for (constructor, _) in each.collect::<Option<Vec<_>>>().into_iter().flatten().flatten() {
            let arguments = vec![Term::var(0); constructor.arity];
            let case = patterns[index]
                .with(holes[hole], &Term::from(Kind::Con(constructor)).apply(arguments));
            cases.extend((!cases.contains(&case)).then_some(case));
        }
        if !cases.is_empty() && (patterns.len() == 1 || patterns.len() + cases.len() <= most + 1) {
            patterns.splice(index..=index, cases);
        }
    }
    patterns
}

/// The patterns that are one step smaller, and the variables.
fn smaller(pattern: &Term) -> Vec<Term> {
    let mut found = Vec::new();
    for (position, (node, _)) in pattern.subterms().into_iter().enumerate() {
        for part in split(node).into_iter().flat_map(|it| it.1) {
            found.push(pattern.with(position, part));
            found.extend((position > 0 && part.size() == 1).then(|| part.clone()));
        }
    }
    found
}

/// Whether the pattern has the type, with its variables at the types of the context.
fn has_type(inner: &Scope, pattern: &Term, ty: &Type) -> bool {
    let pairs = matching(pattern, pattern).zip(context_of(&inner.signature, pattern, ty));
    pairs.is_some_and(|(variables, types)| {
        variables.iter().zip(types).all(|(variable, ty)| {
            is_subtype(
                &inner.signature,
                &inner.context[inner.context.len() - variable.loose() as usize].1,
                &ty,
            )
        })
    })
}

/// A function has at most `1 + more` types.
fn attempt(choices: &mut Choices<'_>, scope: &Scope, size: usize, more: usize) -> Option<Scope> {
    let signature = &*scope.signature;
    let graph = choices.choose(&[
        (12, CallGraph::Ordered),
        (8, CallGraph::Descending),
        (1, CallGraph::Ring),
        (1, CallGraph::Complete),
    ])?;
    let count = choices.choose(&[(3, 1), (1, 2), (2, 3)])?;
    let count = if graph == CallGraph::Ring { 3 } else { count };
    let mut functions = Vec::<Function>::new();
    for name in ["f", "g", "h"].into_iter().take(count) {
        let shared = functions.last().filter(|_| choices.chance(1, 2)).map(|it| it.types.clone());
        let types = shared.unwrap_or_else(|| types(choices, signature, more));
        functions.push(Function { name: name.into(), types, equations: Vec::new() });
    }
    let declared = Scope {
        environment: std::sync::Arc::new(functions.iter().cloned().collect()),
        ..scope.clone()
    };
    for (caller, function) in functions.iter_mut().enumerate() {
        let most = choices.below(4 + (size / 5).min(40) / count);
        let patterns = patterns(choices, signature, &function.types, most);
        let room = size / count / patterns.len();
        for pattern in patterns {
            let (pattern, variables) = number_variables(&pattern);
            let names = (0..variables).map(|it| Name::fixed("p").numbered(it + 1)).collect();
            let mut equation = Equation { names, body: pattern.clone(), pattern };
            let goals = Vec::from_iter(
                function.types.iter().filter_map(|ty| obligation(&declared, &equation, ty)),
            );
            let allowed = |callee| match graph {
                CallGraph::Ordered => (callee < caller, callee <= caller),
                CallGraph::Descending => (false, true),
                CallGraph::Ring => (callee == (caller + 1) % count, false),
                CallGraph::Complete => (true, true),
            };
            equation.body = [room, room.min(3), 1, 0].into_iter().find_map(|size| {
                let chosen = choices.below(goals.len());
                let (inner, goal) = goals.get(chosen)?;
                let calls = calls(choices, inner, &equation.pattern, allowed);
                let body = calls.builder(choices, inner, size, None).term(goal, size)?;
                let body = calls.substituted(&body)?;
                let fits = |(inner, goal): &(Scope, &Type)| {
                    search(inner, &body, Some(goal), fuel_for(body.size())).is_ok()
                };
                goals
                    .iter()
                    .enumerate()
                    .all(|(index, it)| index == chosen || fits(it))
                    .then_some(body)
            })?;
            function.equations.push(equation);
        }
    }
    Some(Scope {
        environment: std::sync::Arc::new(functions.into_iter().collect()),
        ..scope.clone()
    })
}

/// What the body of an equation may call: `allowed` says of each function whether on any argument, and whether on a
/// smaller pattern.
fn calls(
    choices: &mut Choices<'_>,
    inner: &Scope,
    pattern: &Term,
    allowed: impl Fn(usize) -> (bool, bool),
) -> Calls {
    let smaller = smaller(pattern);
    let mut calls = Vec::new();
    for (index, callee) in inner.environment.functions().iter().enumerate() {
        let (on_any, on_smaller) = allowed(index);
        for ty in &callee.types {
            let Form::Arrow(from, to) = ty.form() else { continue };
            let fitting = smaller.iter().filter(|it| on_smaller && has_type(inner, it, from));
            calls.extend(fitting.map(|it| (callee.symbol().apply([it.clone()]), to.clone())));
            if on_any {
                calls.push((callee.symbol(), instance(choices, &inner.signature, ty)));
            }
        }
    }
    Calls(calls)
}
