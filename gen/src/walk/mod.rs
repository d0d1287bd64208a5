//! The walk over the subterms of a case, which gives every calculus its smaller variants and its blind near misses.
//!
//! A calculus implements [`Tree`] for its terms and [`Editor`] for a case. [`Walk::smaller`] and [`Walk::mutated`] then
//! make the edits that suit any syntax with de Bruijn indices, beside those that the editor adds. A case whose context
//! is a list of variables also implements [`Telescope`], for the edits of that list.

mod mutate;
mod shrink;
mod telescope;
mod tree;

pub(crate) use telescope::Telescope;
pub(crate) use tree::{Shape, Tree, inherent_methods};

use crate::Choices;

/// One case of a calculus, and the edits that are particular to its syntax.
pub(crate) trait Editor {
    type Tree: Tree;
    type Case;

    /// The case with each of its terms changed, unless no file could hold the result. `change` gets the terms in a
    /// fixed order, each with the number of variables in its scope.
    fn map(&self, change: &mut dyn FnMut(&Self::Tree, u32) -> Self::Tree) -> Option<Self::Case>;

    /// The terms without variables that may replace this node, such as the sorts. The simplest comes first.
    fn constants(&self, node: &Node<Self::Tree>) -> Vec<Self::Tree>;

    /// Simpler forms of the node other than its own subterms: its contractum, or the node without a branch.
    fn simpler(&self, _node: &Node<Self::Tree>) -> Vec<Self::Tree> {
        Vec::new()
    }

    /// Slightly different forms of the node, with weights. The walk's own changes weigh about 30 together. `other` is
    /// some subterm of the case that is in scope here.
    fn altered(
        &self,
        _node: &Node<Self::Tree>,
        _other: &Self::Tree,
        _choices: &mut Choices<'_>,
    ) -> Vec<(usize, Self::Tree)> {
        Vec::new()
    }

    /// The weight of this node as the place of a near miss.
    fn weight(&self, _node: &Node<Self::Tree>) -> usize {
        1
    }
}

/// A subterm of a case.
pub(crate) struct Node<T> {
    pub tree: T,
    /// The number of nodes before it, where each parent comes before its children.
    pub number: usize,
    /// Which of the case's terms it is in.
    pub part: usize,
    /// The number of variables in its scope.
    pub depth: u32,
}

impl<T: Tree> Node<T> {
    /// This subterm in a scope of `depth` variables, of which its own is taken to be a prefix or an extension.
    pub fn moved_to(&self, depth: u32) -> Option<T> {
        self.tree.moved(self.depth, depth)
    }
}

/// Every node of a case.
pub(crate) struct Walk<E: Editor> {
    editor: E,
    nodes: Vec<Node<E::Tree>>,
}

impl<E: Editor> Walk<E> {
    pub fn new(editor: E) -> Self {
        let mut nodes = Vec::new();
        let mut part = 0;
        editor.map(&mut |root, depth| {
            nodes.reserve(root.size());
            for (tree, binders) in root.descendants() {
                let number = nodes.len();
                nodes.push(Node { tree: tree.clone(), number, part, depth: depth + binders });
            }
            part += 1;
            root.clone()
        });
        Self { editor, nodes }
    }

    pub fn nodes(&self) -> &[Node<E::Tree>] {
        &self.nodes
    }

    /// The case with another term at each node of these numbers. Precondition: they rise, and no node is in another.
    pub fn replaced(&self, mut edits: &[(usize, E::Tree)]) -> Option<E::Case> {
        fn visit<T: Tree>(tree: &T, next: &mut usize, edits: &mut &[(usize, T)]) -> T {
            let start = *next;
            *next += tree.size();
            match *edits {
                [(number, new), rest @ ..] if *number == start => {
                    *edits = rest;
                    new.clone()
                }
                [(number, _), ..] if *number < *next => {
                    *next = start + 1;
                    tree.map_children(|child, _| visit(child, next, edits))
                }
                _ => tree.clone(),
            }
        }
        let mut next = 0;
        self.editor.map(&mut |root, _| visit(root, &mut next, &mut edits))
    }
}
