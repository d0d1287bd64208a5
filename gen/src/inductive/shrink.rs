//! Smaller variants of a case. Recursors are derived anew for each, so they stay true to their types.

use super::edits::{Items, declares, is_fixed, trimmed, with_levels};
use super::fuel_for;
use super::shrink_blocks::simpler_blocks;
use crate::walk::{Tree, Walk};
use lemmafuzz_reference::inductive::substitution::{close, instantiate_levels, replace};
use lemmafuzz_reference::inductive::{Kernel, levels};
use lemmafuzz_syntax::inductive::{
    Binder, Body, Case, Definition, Family, Header, Hint, Item, Kind, Level, Mutual, Term,
};
use lemmafuzz_syntax::{Name, speculate};

/// How many of the last items are edited one at a time.
const MOST_EDITED: usize = 24;

/// How many of the binders that a declaration starts with may be removed.
pub(super) const MOST_BINDERS: usize = 16;

/// How many of a definition's closed parts are tried by themselves.
const MOST_CLOSED_PARTS: usize = 24;

/// Variants of the case, those that remove the most first. They need not be well typed.
pub fn smaller(case: &Case) -> Vec<Case> {
    let positions = (0..case.items.len()).rev().take(MOST_EDITED);
    let mut found: Vec<_> = positions
        .clone()
        .map(|last| trimmed(&Case { items: case.items[..=last].to_vec() }))
        .collect();
    found.extend(positions.clone().map(|position| without_item(case, position)));
    for position in positions.filter(|&position| !is_fixed(&case.items[position])) {
        match &case.items[position] {
            Item::Definition(definition) => {
                simpler_definitions(case, position, definition, &mut found)
            }
            Item::Inductive(mutual) => simpler_blocks(case, position, mutual, &mut found),
        }
        for parameter in 0..case.items[position].level_parameters().len() {
            found.extend(
                [0, 1].map(|value| without_level_parameter(case, position, parameter, value)),
            );
        }
    }
    found.extend(Walk::new(Items::new(case, 0)).smaller());
    found.retain(|variant| variant != case && !variant.items.is_empty());
    found
}

fn without_item(case: &Case, position: usize) -> Case {
    let mut case = case.clone();
    case.items.remove(position);
    case
}

pub(super) fn with_item(case: &Case, position: usize, item: Item) -> Case {
    let mut case = case.clone();
    case.items[position] = item;
    case
}

/// The case with each term changed.
pub(super) fn everywhere(mut case: Case, change: impl Fn(&Term) -> Term) -> Case {
    let items = case.items.iter_mut().filter(|item| !is_fixed(item));
    items.flat_map(Item::terms_mut).for_each(|term| *term = change(term));
    case
}

/// The case without one argument wherever a constant that passes the test is applied.
pub(super) fn without_arguments(
    case: Case,
    position: usize,
    is_head: impl Fn(&Name) -> bool,
) -> Case {
    everywhere(case, |term| {
        term.without_argument(position, &|head, _| head.head_name().is_some_and(&is_head))
    })
}

/// What may stand for a variable whose binder is removed, if anything has to: a sort, or an earlier type.
pub(super) fn fillers(case: &Case, position: usize) -> Vec<Option<Term>> {
    let plain = case.items[..position].iter().filter(|item| item.level_parameters().is_empty());
    let earlier =
        plain.rev().take(2).filter_map(|item| Some(Term::constant(item.name()?.clone(), [])));
    [None]
        .into_iter()
        .chain([Term::sort(Level::Zero), Term::falsehood()].into_iter().chain(earlier).map(Some))
        .collect()
}

/// The binders without the one at this position, whose variable is replaced by one that is so many binders further out.
fn merged(term: &Term, position: usize, distance: u32) -> Option<Term> {
    let Kind::Binding(_, _, _, body) = term.kind() else { return None };
    match position.checked_sub(1) {
        None => body.without_variables(0, 1, Some(&Term::variable(distance))),
        Some(rest) => Some(term.with_subtree(1, &merged(body, rest, distance)?)),
    }
}

fn simpler_definitions(
    case: &Case,
    position: usize,
    definition: &Definition,
    found: &mut Vec<Case>,
) {
    let Definition { header, body, .. } = definition;
    let Some(value) = body.value() else { return };
    let with = |ty: Term, body: Body| {
        let header = Header { ty, ..header.clone() };
        with_item(
            case,
            position,
            Item::Definition(Definition { header, body, ..definition.clone() }),
        )
    };
    found.push(everywhere(without_item(case, position), |term| {
        replace(term, &mut |part| match part.kind() {
            Kind::Constant(name, levels) if *name == header.name => {
                Some(instantiate_levels(value, &header.level_parameters, levels))
            }
            _ => None,
        })
    }));
    found.push(with(header.ty.clone(), Body::Definition(value.clone(), Hint::Regular(1))));
    let identity = Term::new(Kind::Binding(
        Binder::Lambda,
        Name::ANONYMOUS,
        Term::sort(Level::Zero),
        Term::variable(0),
    ));
    for binder in 0..MOST_BINDERS {
        let mut without = |remove: &dyn Fn(&Term) -> Option<Term>| {
            let shorter = remove(&header.ty)
                .zip(remove(value))
                .map(|(ty, value)| with(ty, body.map(|_| value)));
            found.extend(
                shorter
                    .clone()
                    .map(|case| without_arguments(case, binder, |name| *name == header.name)),
            );
            shorter.is_some()
        };
        if !without(&|term| term.without_binder(binder, None)) {
            fillers(case, position)
                .iter()
                .flatten()
                .for_each(|filler| _ = without(&|term| term.without_binder(binder, Some(filler))));
            without(&|term| {
                term.without_binder(binder, Some(&identity)).map(|it| uncalled(&it, &identity))
            });
            (0..binder as u32)
                .for_each(|distance| _ = without(&|term| merged(term, binder, distance)));
        }
    }
    let mut closed: Vec<&Term> = Vec::new();
    for (part, _) in [&header.ty, value].into_iter().flat_map(Tree::descendants) {
        if part.loose() == 0 && closed.len() < MOST_CLOSED_PARTS && !closed.contains(&part) {
            closed.push(part);
        }
    }
    let mut kernel = Kernel::new(fuel_for(case.size()));
    speculate(|| case.items[..position].iter().for_each(|item| drop(kernel.assume(item))));
    for part in closed {
        // The part may hold the mistake by itself. The shortest declaration is a type that has it for its arity.
        found.push(with_item(case, position, empty_type(header, part)));
        let Ok(ty) = speculate(|| kernel.type_of(part)) else { continue };
        found.push(with(ty.clone(), Body::Definition(part.clone(), Hint::Regular(1))));
        // Or a variable may do in its place.
        let variable = [Term::local(Name::fixed("x"), ty)];
        let general = |binder, term: &Term| {
            close(
                binder,
                &variable,
                &replace(term, &mut |it| (it == part).then(|| variable[0].clone())),
            )
        };
        if part.size() > 1 {
            found.push(with(
                general(Binder::Product, &header.ty),
                body.map(|it| general(Binder::Lambda, it)),
            ));
        }
    }
}

/// The term with each call of the identity function replaced by its argument.
fn uncalled(term: &Term, identity: &Term) -> Term {
    replace(term, &mut |part| match part.kind() {
        Kind::Application(function, argument) if function == identity => {
            Some(uncalled(argument, identity))
        }
        _ => None,
    })
}

fn empty_type(header: &Header, arity: &Term) -> Item {
    Item::Inductive(Mutual {
        level_parameters: header.level_parameters.clone(),
        parameters: 0,
        families: vec![Family {
            name: header.name.clone(),
            arity: arity.clone(),
            constructors: Vec::new(),
        }],
        forgeries: Vec::new(),
    })
}

/// The case with a number for one level parameter of an item.
fn without_level_parameter(case: &Case, position: usize, parameter: usize, value: u32) -> Case {
    let (old, mut case) = (&case.items[position], case.clone());
    let (count, name) = (old.level_parameters().len(), [old.level_parameters()[parameter].clone()]);
    match &mut case.items[position] {
        Item::Definition(definition) => definition.header.level_parameters.remove(parameter),
        Item::Inductive(mutual) => mutual.level_parameters.remove(parameter),
    };
    for term in case.items[position].terms_mut() {
        *term = instantiate_levels(term, &name, &[Level::number(value)]);
    }
    everywhere(case, |term| {
        replace(term, &mut |part| {
            let Kind::Constant(name, levels) = part.kind() else { return None };
            // A recursor may have one more level in front.
            let own = levels.len().checked_sub(count).filter(|_| declares(old, name))? + parameter;
            Some(with_levels(part, [&levels[..own], &levels[own + 1..]].concat()))
        })
    })
}

/// The case with each level simplified, and each definition a plain one.
pub fn tidy(case: &Case) -> Case {
    fn simplified(level: &Level) -> Level {
        match level {
            _ if !level.any_parameter(&mut |_| true) => {
                Level::number(levels::value(level, &|_| 0) as u32)
            }
            Level::Successor(below) => simplified(below).plus(1),
            Level::Max(pair) => levels::max(simplified(&pair.0), simplified(&pair.1)),
            Level::IMax(pair) => levels::imax(simplified(&pair.0), simplified(&pair.1)),
            _ => level.clone(),
        }
    }
    let mut case = everywhere(case.clone(), |term| {
        replace(term, &mut |part| match part.kind().levels() {
            [] => None,
            levels => Some(with_levels(part, levels.iter().map(simplified).collect())),
        })
    });
    for item in case.items.iter_mut().filter(|item| !is_fixed(item)) {
        if let Item::Definition(Definition { body: Body::Definition(_, hint), .. }) = item {
            *hint = Hint::Regular(1);
        }
    }
    case
}
