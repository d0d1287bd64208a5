//! Variants for the shrinker that change several parts at once, because those have to stay alike.

use super::edits::{Edits, contracted};
use super::small_fuel;
use crate::walk::{Node, Telescope, Tree, Walk};
use lemmafuzz_reference::pts::{Lenient, shift};
use lemmafuzz_syntax::pts::{Case, Declaration, System, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many subterms may give way to a new assumption. The λs come first, and the smaller before the larger.
const MOST_ASSUMED: usize = 6;

/// The same step in all the subterms that differ only in their variables: `f x` and `f y` become `x` and `y`.
pub(super) fn in_look_alikes(walk: &Walk<Edits<'_>>) -> Vec<Case> {
    fn skeleton(term: &Term) -> Term {
        match term {
            Term::Var(_) => Term::Var(0),
            _ => term.map(|child, _| skeleton(child)),
        }
    }
    let mut groups = FxHashMap::<Term, Vec<&Node<Term>>>::default();
    for node in walk.places().into_iter().filter(|node| node.tree.size() > 1) {
        groups.entry(skeleton(&node.tree)).or_default().push(node);
    }
    let mut found = Vec::new();
    for mut group in groups.into_values().filter(|group| group.len() > 1) {
        group.sort_by_key(|node| node.number);
        // Each child in turn, and after the last, the contractum.
        for step in 0..=group[0].tree.children().count() {
            let edited = |node: &&Node<Term>| match node.tree.children().nth(step) {
                Some((child, binders)) => Some((node.number, child.moved(binders, 0)?)),
                None => Some((node.number, contracted(&node.tree)?)),
            };
            let edits = Vec::from_iter(group.iter().filter_map(edited));
            found.extend(walk.replaced(&edits).filter(|_| edits.len() > 1));
        }
    }
    found
}

/// A new assumption in place of each copy of a λ or an application. Its type can then shrink, which the term prevented.
///
/// The last variant has two such assumptions, since a type may be shared by two terms that are compared.
pub(super) fn with_assumptions(system: &System, case: &Case, walk: &Walk<Edits<'_>>) -> Vec<Case> {
    let mut found = with_an_assumption(system, case, walk, MOST_ASSUMED);
    if let Some(case) = found.first() {
        let twice =
            with_an_assumption(system, case, &Walk::new(Edits { system, lets: true, case }), 1);
        found.extend(twice);
    }
    found
}

fn with_an_assumption(
    system: &System,
    case: &Case,
    walk: &Walk<Edits<'_>>,
    most: usize,
) -> Vec<Case> {
    let mut seen = FxHashSet::default();
    let mut nodes = walk.places();
    nodes.retain(|node| matches!(node.tree, Term::Lam(_) | Term::App(_)));
    nodes.sort_by_key(|node| (matches!(node.tree, Term::App(_)), node.tree.size()));
    let closed = nodes.into_iter().filter_map(|node| {
        let part = node.part.min(case.context.len()) as u32;
        let level = (0..=part).rev().take_while(|&it| node.moved_to(it).is_some()).last()?;
        Some((level, node.moved_to(level)?))
    });
    let distinct = closed.filter(|it| seen.insert(it.clone())).take(most);
    distinct.filter_map(|(level, term)| assumed(system, case, level, &term)).collect()
}

/// The case with a declaration at `level` that stands for the term, which is in the scope there.
fn assumed(system: &System, case: &Case, level: u32, term: &Term) -> Option<Case> {
    /// The new variable has this index.
    fn replaced(part: &Term, term: &Term, index: u32) -> Term {
        match part {
            _ if part.size() == term.size() && *part == term.lifted(index + 1) => Term::Var(index),
            _ => part.map(|child, binders| replaced(child, term, index + binders)),
        }
    }
    let context = &case.context[..level as usize];
    let ty = Lenient::new(system, context, small_fuel()).guess(term).ok()?;
    Some(weakened(case, level, ty, |part, index| replaced(part, term, index)))
}

/// The case with a new declaration at `level`. `change` gets each later part, with the index of the new variable.
fn weakened(case: &Case, level: u32, ty: Term, change: impl Fn(&Term, u32) -> Term) -> Case {
    let mut case = case.map_parts(&mut |part, scope| match scope.checked_sub(level) {
        Some(index) => change(&shift(part, 1, index), index),
        None => part.clone(),
    });
    case.context.insert(level as usize, Declaration { name: "x".into(), ty });
    case
}

/// An assumed function that takes the result of a function in place of the function: with a new assumption `x`, each
/// `f (λy. M)` becomes `f M{y := x}`.
pub(super) fn with_lower_orders(case: &Case) -> Vec<Case> {
    /// The function has this index, and the new variable the next.
    fn lowered(part: &Term, function: u32) -> Term {
        let part = part.map(|child, binders| lowered(child, function + binders));
        let Term::App(call) = &part else { return part };
        if call.function != Term::Var(function) {
            return part;
        }
        let redex = Term::app(call.argument.clone(), Term::Var(function + 1));
        Term::app(call.function.clone(), contracted(&redex).unwrap_or(redex))
    }
    let variants = case.context.iter().zip(0..).filter_map(|(entry, level)| {
        let Term::Pi(outer) = &entry.ty else { return None };
        let Term::Pi(inner) = &outer.domain else { return None };
        let ty = Term::pi(outer.name.clone(), inner.body.clone(), shift(&outer.body, 1, 1));
        Some(weakened(case, level, inner.domain.clone(), |part, index| match index {
            0 => ty.clone(),
            _ => lowered(part, index - 1),
        }))
    });
    variants.collect()
}
