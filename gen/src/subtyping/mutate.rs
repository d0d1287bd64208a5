//! A case as a draft, which gives its smaller variants and its near misses.

use crate::algebraic::{self, Draft, changed_stage};
use crate::{Choices, Rule, when};
use lemmafuzz_reference::subtyping::patterns::split;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::algebraic::{Equation, Form, Kind, Term, Type};
use lemmafuzz_syntax::subtyping::{Case, Function, Scope, Signature, System, number_variables};
use std::sync::Arc;

fn draft(Case { scope, term, ty }: &Case) -> Draft {
    let datatypes = scope.signature.datatypes();
    let name = |index: usize| datatypes[index].name.clone();
    let functions = scope.environment.functions().iter().map(|function| {
        let definition = function.definition().filter(|_| scope.system == System::Def).cloned();
        let equations = if definition.is_some() { Vec::new() } else { function.equations.clone() };
        algebraic::Function {
            name: function.name.clone(),
            types: function.types.clone(),
            equations,
            definition,
        }
    });
    Draft {
        datatypes: datatypes.to_vec(),
        axioms: scope
            .signature
            .axioms()
            .iter()
            .map(|&(lower, upper)| (name(lower), name(upper)))
            .collect(),
        functions: functions.collect(),
        context: scope.context.clone(),
        term: term.clone(),
        ty: ty.clone(),
    }
}

/// The case in the system of an old one, without the axioms about datatypes that are gone.
fn assemble(draft: Draft, old: &Scope) -> Case {
    let index = |name: &Name| draft.datatypes.iter().position(|it| it.name == *name);
    let axioms = draft.axioms.iter().filter(|(lower, upper)| lower != upper);
    let axioms = Vec::from_iter(axioms.filter_map(|(lower, upper)| index(lower).zip(index(upper))));
    let signature =
        match old.signature.datatypes() == draft.datatypes && old.signature.axioms() == axioms {
            true => old.signature.clone(),
            false => Arc::new(Signature::new(draft.datatypes, axioms)),
        };
    let functions = draft.functions.into_iter().map(|it| match it.definition {
        Some(definition) => Function::defined(it.name, it.types, definition),
        None => Function { name: it.name, types: it.types, equations: it.equations },
    });
    let scope = Scope {
        system: old.system,
        signature,
        environment: Arc::new(functions.collect()),
        context: draft.context,
    };
    Case { scope, term: draft.term, ty: draft.ty }
}

/// Variants of the case for the shrinker. They need not be well typed, nor all smaller.
pub fn smaller(case: &Case) -> Vec<Case> {
    draft(case).smaller().into_iter().map(|draft| assemble(draft, &case.scope)).collect()
}

/// The type with one datatype replaced by another of its arity, most often by one that is related to it.
pub fn datatype(choices: &mut Choices<'_>, signature: &Signature, ty: &Type) -> Type {
    let mut count = 0;
    ty.any(&mut |form| {
        count += usize::from(matches!(form, Form::Data(..)));
        false
    });
    let chosen = choices.below(count);
    let mut numbers = 0..;
    ty.rebuild(&mut |form, _| match form {
        Form::Data(name, stage, parameters) if numbers.next() == Some(chosen) => {
            let old = signature.index(&name).unwrap_or_default();
            let above = signature.above();
            let others = Vec::from_iter(
                signature.of_arity(parameters.len()).into_iter().filter(|&it| it != old),
            );
            let weight =
                |&new: &usize| if above[old].has(new) || above[new].has(old) { 3 } else { 1 };
            let new = *choices.pick_by(&others, weight).unwrap_or(&old);
            Type::data(&signature.datatypes()[new].name, stage, parameters)
        }
        other => other.into(),
    })
}

fn ty(choices: &mut Choices<'_>, scope: &Scope, old: &Type) -> Type {
    match scope.system == System::Hat && choices.chance(1, 2) {
        true => changed_stage(choices, old, &["p".into(), "q".into()]),
        false => datatype(choices, &scope.signature, old),
    }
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

/// The case with one change to a term, to a type, or to the types or the equations of a function.
pub(super) fn case(choices: &mut Choices<'_>, case: &Case) -> Option<Case> {
    let scope = &case.scope;
    let old = draft(case);
    let index = choices.below(old.functions.len());
    let (types, equations) =
        old.functions.get(index).map_or((&[][..], &[][..]), |it| (&it.types, &it.equations));
    let changes: [Rule<'_, Choices<'_>, Option<Draft>>; 6] = [
        (5, &|choices| old.with_changed_term(choices, scope.system != System::Fun)),
        (3, &|choices| {
            Some(old.with_changed_type(choices, |choices, old| ty(choices, scope, old)))
        }),
        (when(!types.is_empty(), 2), &|choices| {
            let further = ty(choices, scope, types.last()?);
            Some(old.edited(|it| it.functions[index].types.push(further)))
        }),
        (when(types.len() > 1, 1), &|choices| {
            Some(
                old.edited(|it| drop(it.functions[index].types.remove(choices.below(types.len())))),
            )
        }),
        (when(!equations.is_empty(), 2), &|choices| {
            let further = widened(choices, scope, equations)?;
            Some(old.edited(|it| it.functions[index].equations.push(further)))
        }),
        (when(equations.len() > 1, 1), &|choices| {
            Some(old.edited(|it| {
                drop(it.functions[index].equations.remove(choices.below(equations.len())))
            }))
        }),
    ];
    Some(assemble(choices.choose(&changes)?(choices)?, scope))
}
