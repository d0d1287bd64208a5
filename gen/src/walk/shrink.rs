//! Variants of a case for the shrinker. They are well scoped and need not be well typed: the property decides whether
//! its premise still holds.

use super::{Editor, Node, Tree, Walk};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// Each variant copies the case, so the number of nodes that are edited is this divided by its size.
const EFFORT: usize = 6_400;

/// However large the case, so many nodes are edited.
const LEAST_PLACES: usize = 8;

/// How many of the nearest variables may replace a subterm.
const REACH: u32 = 12;

/// How many of a node's own subterms may replace it, in the order of the walk.
const MOST_HOISTED: usize = 24;

/// How many variables, and how many constants, may replace the variable of a binder that is removed.
const MOST_FILLERS: usize = 3;

/// A case of at most so many nodes also gets the changes of a near miss, which lead to failures of another shape.
const SMALL: usize = 32;

/// How many of a function's parameters may be dropped, from the first.
pub(super) const MOST_PARAMETERS: usize = 8;

impl<E: Editor> Walk<E> {
    /// The case with one node replaced, there alone and in all its copies at once, so that types which have to agree
    /// still do. Most variants are smaller. The others are there to get the search off a plateau.
    pub fn smaller(&self) -> Vec<E::Case> {
        let mut found = Vec::new();
        for node in self.places() {
            let copies = self.copies(node);
            for new in self.replacements(node) {
                if copies.len() > 1 && copies[0].number == node.number {
                    let moved =
                        |copy: &&Node<_>| Some((copy.number, new.moved(node.depth, copy.depth)?));
                    found.extend(self.replaced(&Vec::from_iter(copies.iter().filter_map(moved))));
                }
                found.extend(self.replaced(&[(node.number, new)]));
            }
        }
        found
    }

    /// The nodes to edit, the largest first. In a large case, half are the largest and half are spread over the rest.
    pub fn places(&self) -> Vec<&Node<E::Tree>> {
        let mut all = Vec::from_iter(&self.nodes);
        all.sort_by_key(|node| Reverse(node.tree.size()));
        let wanted = (EFFORT / all.len().max(1)).max(LEAST_PLACES);
        if wanted < all.len() {
            let rest = all.split_off(wanted / 2);
            all.extend(rest.iter().step_by(rest.len().div_ceil(wanted / 2)));
        }
        all
    }

    fn copies(&self, node: &Node<E::Tree>) -> Vec<&Node<E::Tree>> {
        let is_copy = |other: &&Node<E::Tree>| {
            other.tree.size() == node.tree.size()
                && node.moved_to(other.depth).is_some_and(|moved| moved == other.tree)
        };
        self.nodes.iter().filter(is_copy).collect()
    }

    fn replacements(&self, node: &Node<E::Tree>) -> Vec<E::Tree> {
        let Node { tree, number, depth, .. } = node;
        let variables = Vec::from_iter((0..REACH.min(*depth)).filter_map(Tree::variable));
        let constants = self.editor.constants(node);
        let mut found = self.editor.simpler(node);
        let inside = self.nodes[number + 1..number + tree.size()].iter();
        found.extend(inside.filter_map(|inner| inner.moved_to(*depth)).take(MOST_HOISTED));
        for (body, binders) in tree.subtrees().filter(|(_, binders)| *binders > 0) {
            let fillers = [&variables, &constants].map(|leaves| leaves.iter().take(MOST_FILLERS));
            let filled = |filler| body.without_variables(0, binders, Some(filler));
            found.extend(fillers.into_iter().flatten().filter_map(filled));
        }
        // The variable of a binder as the identity.
        found.push(tree.map_children(|child, binders| match binders {
            1 => child.without_calls_of(0),
            _ => child.clone(),
        }));
        found.extend((0..MOST_PARAMETERS).filter_map(|position| without_parameter(tree, position)));
        found.extend(variables.into_iter().chain(constants));
        if self.nodes.len() <= SMALL {
            let others = self.nodes.iter().filter(|other| other.tree.size() <= tree.size());
            found.extend(others.filter_map(|other| other.moved_to(*depth)));
            found.extend(self.alterations(node));
        }
        let mut seen = FxHashSet::from_iter([tree.clone()]);
        found.retain(|new| seen.insert(new.clone()));
        found
    }
}

/// A binder whose variable is a function, with one parameter less in its type, in its value and at each call.
fn without_parameter<T: Tree>(binder: &T, position: usize) -> Option<T> {
    let (last @ 1.., (_, 1)) = binder.subtrees().enumerate().last()? else { return None };
    let children = binder.subtrees().enumerate().map(|(number, (child, binders))| {
        let child =
            if number < last { child.without_binder(position, None)? } else { child.clone() };
        Some(if binders == 1 { child.without_argument_of(0, position) } else { child })
    });
    let mut children = children.collect::<Option<Vec<T>>>()?.into_iter();
    Some(binder.map_children(|old, _| children.next().unwrap_or_else(|| old.clone())))
}
