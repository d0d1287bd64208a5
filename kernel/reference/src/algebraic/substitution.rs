//! Substitution in terms (Definition 3.2.5).

use lemmafuzz_syntax::algebraic::{Kind, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Replaces each free variable, simultaneously, by the term that `image` gives for its index.
pub fn substitute(
    term: &Term,
    image: &dyn Fn(u32) -> Term,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    fn go(
        term: &Term,
        depth: u32,
        image: &dyn Fn(u32) -> Term,
        fuel: &mut Fuel,
    ) -> Result<Term, OutOfFuel> {
        if term.loose() <= depth {
            return Ok(term.clone());
        }
        fuel.spend(1 + term.children().count() as u64 / 4)?;
        match term.kind() {
            Kind::Var(index) => shift(&image(index - depth), depth, fuel),
            _ => term.try_map(|child, binders| go(child, depth + binders, image, fuel)),
        }
    }
    go(term, 0, image, fuel)
}

/// The term under this many more binders.
pub fn shift(term: &Term, binders: u32, fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    match term.kind() {
        _ if binders == 0 => Ok(term.clone()),
        Kind::Var(index) => Ok(Term::var(index + binders)),
        _ => substitute(term, &|index| Term::var(index + binders), fuel),
    }
}

/// The body of some binders, outermost first, with these values for their variables.
pub fn instantiate(body: &Term, values: &[Term], fuel: &mut Fuel) -> Result<Term, OutOfFuel> {
    let image = |index: u32| match values.iter().rev().nth(index as usize) {
        Some(value) => value.clone(),
        None => Term::var(index - values.len() as u32),
    };
    substitute(body, &image, fuel)
}

/// `term[variable := value]`, where the variable stays in the context.
pub fn replace(
    term: &Term,
    variable: u32,
    value: &Term,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    substitute(
        term,
        &|index| if index == variable { value.clone() } else { Term::var(index) },
        fuel,
    )
}

/// The positions at which the free variable occurs.
pub fn occurrences(term: &Term, variable: u32) -> Vec<usize> {
    let found = term.subterms().into_iter().enumerate().filter(|(_, (subterm, depth))| {
        matches!(subterm.kind(), Kind::Var(index) if *index == variable + depth)
    });
    found.map(|(position, _)| position).collect()
}

/// The term without annotations, and with the value of each definition in place of its name. The context has `count`
/// variables, and `value` gives that of each level, if it has one.
pub(crate) fn unfold<'a>(
    (count, value): (usize, &dyn Fn(usize) -> Option<&'a Term>),
    term: &Term,
    fuel: &mut Fuel,
) -> Result<Term, OutOfFuel> {
    let (mut needed, mut pending) = (BTreeSet::new(), vec![(term, count)]);
    while let Some((term, scope)) = pending.pop() {
        fuel.spend(8 * term.size() as u64)?;
        let levels = term.subterms().into_iter().filter_map(|(it, depth)| match it.kind() {
            Kind::Var(index) => scope.checked_sub(1 + index.checked_sub(depth)? as usize),
            _ => None,
        });
        let new = levels.filter(|&level| needed.insert(level));
        pending.extend(new.filter_map(|level| Some((value(level)?, level))));
    }
    let mut expand = |term: &Term, scope: usize, images: &FxHashMap<usize, Term>| {
        let level = |index: u32| scope.checked_sub(1 + index as usize);
        let image =
            |index| level(index).map_or_else(|| Term::var(count as u32), |it| images[&it].clone());
        substitute(&term.erased(), &image, fuel)
    };
    let mut images = FxHashMap::default();
    for level in needed {
        let image = value(level).map(|it| expand(it, level, &images)).transpose()?;
        images.insert(level, image.unwrap_or_else(|| Term::var((count - 1 - level) as u32)));
    }
    expand(term, count, &images)
}
