//! One small change to a case, made without regard to its types: the mistakes that people and programs make.

use super::{Editor, Node, Shape, Tree, Walk};
use crate::Choices;

/// How many nodes are tried, since a change may give the same case or one that no file can hold.
const TRIES: usize = 12;

impl<E: Editor> Walk<E> {
    /// The case with one node changed, and still well scoped.
    pub fn mutated(&self, choices: &mut Choices<'_>) -> Option<E::Case> {
        (0..TRIES).find_map(|_| {
            let node = choices.pick_by(&self.nodes, |node| self.editor.weight(node))?;
            let mut changes = in_place(node);
            changes.extend(self.transplants(node, choices));
            changes.retain(|(_, new)| new.as_ref().is_some_and(|new| *new != node.tree));
            self.replaced(&[(node.number, choices.choose(&changes)??)])
        })
    }

    /// The changes of one node, with some fixed choices.
    pub(super) fn alterations(&self, node: &Node<E::Tree>) -> impl Iterator<Item = E::Tree> {
        let mut changes = in_place(node);
        changes.extend(self.transplants(node, &mut Choices::seeded(node.number as u64)));
        changes.into_iter().filter(|(weight, _)| *weight > 0).filter_map(|(_, new)| new)
    }

    /// The changes that bring in something from elsewhere, and the editor's own.
    fn transplants(
        &self,
        node: &Node<E::Tree>,
        choices: &mut Choices<'_>,
    ) -> Vec<(usize, Option<E::Tree>)> {
        let donor = choices.pick(&self.nodes).unwrap_or(node);
        let other = donor.moved_to(node.depth).unwrap_or_else(|| node.tree.clone());
        let index = choices.below(node.depth as usize) as u32;
        let is_constant = node.tree.size() == 1 && node.tree.loose() == 0;
        let constant = choices.pick(&self.editor.constants(node)).cloned();
        let own = self.editor.altered(node, &other, choices);
        let mut changes = vec![
            (3, Tree::variable(index).filter(|_| index < node.depth)),
            (if is_constant { 12 } else { 3 }, constant),
            (2, node.tree.applied_to(&other)),
            (3, Some(other)),
            // The same indices in another scope, as when a shift is forgotten.
            (2, Some(donor.tree.clone()).filter(|tree| tree.loose() <= node.depth)),
        ];
        changes.extend(own.into_iter().map(|(weight, new)| (weight, Some(new))));
        changes
    }
}

/// The changes that rearrange the node itself.
fn in_place<T: Tree>(Node { tree, depth, .. }: &Node<T>) -> Vec<(usize, Option<T>)> {
    match tree.shape() {
        Shape::Variable(index) => vec![
            (8, index.checked_sub(1).and_then(T::variable)),
            (8, T::variable(index + 1).filter(|_| index + 1 < *depth)),
        ],
        Shape::Application(function, argument) => {
            let exchanged = match function.shape() {
                Shape::Application(head, first) => {
                    head.applied_to(argument).and_then(|call| call.applied_to(first))
                }
                _ => argument.applied_to(function),
            };
            vec![
                (4, Some(function.clone())),
                (4, Some(argument.clone())),
                (8, exchanged),
                (1, tree.applied_to(argument)),
            ]
        }
        Shape::Other => {
            let hoisted = tree.subtrees().map(|(child, binders)| (2, child.moved(binders, 0)));
            hoisted.chain([(4, (*depth > 0).then(|| exchanged_variables(tree)))]).collect()
        }
    }
}

/// The binder, in whose body its own variable and the one just outside it have changed places.
fn exchanged_variables<T: Tree>(binder: &T) -> T {
    binder.map_children(|child, bound| {
        let other = |index: u32| if index < 2 && bound > 0 { 1 - index } else { index };
        let exchanged = child.map_free(|index, binders| T::variable(other(index) + binders));
        exchanged.unwrap_or_else(|| child.clone())
    })
}
