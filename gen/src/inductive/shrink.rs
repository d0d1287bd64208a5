//! Smaller variants of a case. Recursors are derived anew for each, so they stay true to their types.

use super::edits::{Items, declares, is_fixed, trimmed, with_levels};
use crate::walk::{Tree, Walk};
use lemmafuzz_reference::inductive::substitution::{instantiate_levels, replace};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{
    Body, Case, Definition, Header, Hint, Item, Kind, Level, Mutual, Term,
};

/// How many of the last items are edited one at a time.
const MOST_EDITED: usize = 24;

/// How many of the binders that a declaration starts with may be removed.
const MOST_BINDERS: usize = 16;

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

fn with_item(case: &Case, position: usize, item: Item) -> Case {
    let mut case = case.clone();
    case.items[position] = item;
    case
}

/// The case with each term changed.
fn everywhere(mut case: Case, change: impl Fn(&Term) -> Term) -> Case {
    let items = case.items.iter_mut().filter(|item| !is_fixed(item));
    items.flat_map(Item::terms_mut).for_each(|term| *term = change(term));
    case
}

/// The case without one argument wherever a constant that passes the test is applied.
fn without_arguments(case: Case, position: usize, is_head: impl Fn(&Name) -> bool) -> Case {
    everywhere(case, |term| {
        term.without_argument(position, &|head, _| head.head_name().is_some_and(&is_head))
    })
}

/// What may stand for a variable whose binder is removed, if anything has to: a sort, or an earlier type.
fn fillers(case: &Case, position: usize) -> Vec<Option<Term>> {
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
            (0..binder as u32)
                .for_each(|distance| _ = without(&|term| merged(term, binder, distance)));
        }
    }
    // Any closed part of a definition may hold the mistake by itself.
    for (part, _) in [&header.ty, value]
        .into_iter()
        .flat_map(Tree::descendants)
        .filter(|(part, _)| part.loose() == 0 && part.size() > 1)
        .take(MOST_BINDERS)
    {
        found.extend([0, 1, 2].map(|level| {
            with(Term::sort(Level::number(level)), Body::Definition(part.clone(), Hint::Regular(1)))
        }));
    }
}

fn is_recursor(case: &Case, position: usize, name: &Name) -> bool {
    declares(&case.items[position], name)
        && name.as_str().rsplit('.').next().is_some_and(|last| last.starts_with("rec"))
}

fn simpler_blocks(case: &Case, position: usize, mutual: &Mutual, found: &mut Vec<Case>) {
    let edited = |edit: &dyn Fn(&mut Mutual)| {
        let mut mutual = mutual.clone();
        edit(&mut mutual);
        with_item(case, position, Item::Inductive(mutual))
    };
    let parameters = mutual.parameters as usize;
    for forgery in 0..mutual.forgeries.len() {
        found.push(edited(&|it| drop(it.forgeries.remove(forgery))));
    }
    for filler in fillers(case, position) {
        for parameter in 0..parameters {
            let is_own = |name: &Name| declares(&case.items[position], name);
            let mut shorter = without_arguments(case.clone(), parameter, is_own);
            let Item::Inductive(mutual) = &mut shorter.items[position] else { continue };
            mutual.parameters -= 1;
            let removed = (shorter.items[position].terms_mut().into_iter()).try_for_each(|term| {
                term.without_binder(parameter, filler.as_ref()).map(|new| *term = new)
            });
            found.extend(removed.map(|()| shorter));
        }
    }
    let is_own_recursor = |name: &Name| is_recursor(case, position, name);
    let mut minor = parameters + mutual.families.len();
    for (number, family) in mutual.families.iter().enumerate() {
        if mutual.families.len() > 1 {
            let shorter = edited(&|it| drop(it.families.remove(number)));
            found.push(without_arguments(shorter, parameters + number, is_own_recursor));
        }
        for index in parameters..parameters + MOST_BINDERS {
            let Some(arity) = family.arity.without_binder(index, None) else { continue };
            let shorter = edited(&|it| it.families[number].arity = arity.clone());
            found.push(without_arguments(shorter, index, |name| *name == family.name));
        }
        for (constructor, (name, ty)) in family.constructors.iter().enumerate() {
            let shorter = edited(&|it| drop(it.families[number].constructors.remove(constructor)));
            found.push(without_arguments(shorter, minor, is_own_recursor));
            minor += 1;
            for field in parameters..parameters + MOST_BINDERS {
                let Some(ty) = ty.without_binder(field, None) else { continue };
                let shorter =
                    edited(&|it| it.families[number].constructors[constructor].1 = ty.clone());
                let shorter = without_arguments(shorter, field, |own| own == name);
                found.push(without_field(shorter, &family.name, field - parameters));
            }
        }
    }
}

/// The case with the projections after this field renumbered.
fn without_field(case: Case, structure: &Name, removed: usize) -> Case {
    fn renumber(term: &Term, structure: &Name, removed: usize) -> Term {
        let term = term.map_children(|child, _| renumber(child, structure, removed));
        match term.kind() {
            Kind::Projection(name, field, subject)
                if name == structure && *field as usize > removed =>
            {
                subject.project(name, *field as usize - 1)
            }
            _ => term,
        }
    }
    everywhere(case, |term| renumber(term, structure, removed))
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
