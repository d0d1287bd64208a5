//! Small, aimed changes.

use crate::Choices;
use crate::sized::mutate::stage;
use lemmafuzz_reference::subtyping::patterns::split;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Equation, Form, Kind, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Function, Scope, Signature, System, number_variables};
use std::sync::Arc;

/// The type with one datatype replaced by another of its arity, most often by one that is related to it.
pub fn datatype(choices: &mut Choices<'_>, signature: &Signature, ty: &Type) -> Type {
    let mut count = 0;
    ty.any(&mut |form| {
        count += usize::from(matches!(form, Form::Data(..)));
        false
    });
    let (chosen, mut numbers) = (choices.below(count), 0..);
    ty.rebuild(&mut |form, _| match form {
        Form::Data(name, stage, parameters) if numbers.next() == Some(chosen) => {
            let (old, above) = (signature.index(&name).unwrap_or_default(), signature.above());
            let others = Vec::from_iter(
                signature.of_arity(parameters.len()).into_iter().filter(|&it| it != old),
            );
            let weights = others
                .iter()
                .map(|&new| if above[old].has(new) || above[new].has(old) { 3 } else { 1 });
            let new = choices.weighted(&Vec::from_iter(weights)).map_or(old, |it| others[it]);
            Type::data(&signature.datatypes()[new].name, stage, parameters)
        }
        other => other.into(),
    })
}

fn ty(choices: &mut Choices<'_>, scope: &Scope, old: &Type) -> Type {
    match scope.system == System::Hat && choices.chance(1, 2) {
        true => stage(choices, old, &["p".into(), "q".into()]),
        false => datatype(choices, &scope.signature, old),
    }
}

/// The term with one node changed. It has this many free variables.
fn term(choices: &mut Choices<'_>, scope: &Scope, whole: &Term, variables: usize) -> Option<Term> {
    let (nodes, constructors) = (whole.subterms(), scope.signature.constructors());
    let position = choices.below(nodes.len());
    let (old, binders) = nodes[position];
    let constructor = choices.pick(&constructors)?.clone();
    let new = match (old.kind().clone(), choices.below(4)) {
        (Kind::Con(old), 0..3) if !old.is_function() => {
            let alike = Vec::from_iter(
                constructors.into_iter().filter(|it| it.arity == old.arity && *it != old),
            );
            Kind::Con(choices.pick(&alike).cloned().unwrap_or(constructor))
        }
        (Kind::Case(scrutinee, mut branches), kind @ 0..3) => {
            let index = choices.below(branches.len());
            match kind {
                0 if branches.len() > 1 => drop(branches.remove(index)),
                1 => branches[index].0 = constructor,
                _ => branches.push((constructor, branches[index].1.clone())),
            }
            Kind::Case(scrutinee, branches)
        }
        (Kind::Rec(_, bindings), 0..3) => Kind::Rec(choices.below(bindings.len()), bindings),
        (Kind::App(_, argument), 0) => argument.kind().clone(),
        (_, 1) if constructor.arity == 1 => Kind::App(Kind::Con(constructor).into(), old.clone()),
        _ if variables + binders as usize > 0 => {
            Kind::Var(choices.below(variables + binders as usize) as u32)
        }
        _ => Kind::Con(constructor),
    };
    Some(whole.with(position, &new.into()))
}

/// The equation with a variable in place of part of its pattern, and a constant or a variable as its body.
fn widened(choices: &mut Choices<'_>, scope: &Scope, all: &[Equation]) -> Option<Equation> {
    let old = &choices.pick(all)?.pattern;
    let parts = old.subterms().into_iter().enumerate().filter(|it| split(it.1.0).is_some());
    let position = choices.pick(&Vec::from_iter(parts.map(|it| it.0))).copied().unwrap_or(0);
    let (pattern, count) = number_variables(&if choices.chance(1, 2) {
        old.with(position, &Term::var(0))
    } else {
        old.clone()
    });
    let mut bodies =
        Vec::from_iter(all.iter().map(|it| it.body.clone()).filter(|it| it.loose() == 0));
    bodies.extend((0..count as u32).map(Term::var));
    bodies.extend(
        scope
            .signature
            .constructors()
            .into_iter()
            .filter(|it| it.arity == 0)
            .map(|it| Kind::Con(it).into()),
    );
    let names = (1..=count).map(|it| Name::fixed("q").numbered(it)).collect();
    Some(Equation { names, pattern, body: choices.pick(&bodies)?.clone() })
}

fn function(choices: &mut Choices<'_>, scope: &Scope, old: &Function) -> Option<Function> {
    let (mut new, index) = (old.clone(), choices.below(old.equations.len()));
    match (choices.below(5), scope.system) {
        (0, _) => new.types.push(ty(choices, scope, old.types.last()?)),
        (1, _) if new.types.len() > 1 => drop(new.types.remove(choices.below(old.types.len()))),
        (_, System::Def) => {
            new =
                Function::defined(new.name, new.types, term(choices, scope, old.definition()?, 0)?)
        }
        (2, _) if new.equations.len() > 1 => drop(new.equations.remove(index)),
        (3, _) => {
            let Equation { names, body, .. } = &old.equations[index];
            new.equations[index].body = term(choices, scope, body, names.len())?;
        }
        _ => new.equations.push(widened(choices, scope, &old.equations)?),
    }
    Some(new)
}

/// The case with one change to its term, to one of its types or to one of its functions.
pub(super) fn case(choices: &mut Choices<'_>, old: &Case) -> Option<Case> {
    let (mut new, scope) = (old.clone(), &old.scope);
    let mut functions = scope.environment.functions().to_vec();
    match choices.weighted(&[
        4,
        2 * old.ty.iter().len(),
        scope.context.len().min(2),
        5 * functions.len().min(1),
    ])? {
        0 => new.term = term(choices, scope, &old.term, scope.context.len())?,
        1 => new.ty = Some(ty(choices, scope, old.ty.as_ref()?)),
        2 => {
            let index = choices.below(scope.context.len());
            new.scope.context[index].1 = ty(choices, scope, &scope.context[index].1);
        }
        _ => {
            let index = choices.below(functions.len());
            functions[index] = function(choices, scope, &functions[index])?;
            new.scope.environment = Arc::new(functions.into_iter().collect());
        }
    }
    Some(new)
}
