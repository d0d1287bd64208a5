//! What the walk needs of a term, and the operations on de Bruijn indices that follow from it.

use std::hash::Hash;

/// The forms that the walk knows.
pub(crate) enum Shape<'a, T> {
    Variable(u32),
    Application(&'a T, &'a T),
    Other,
}

/// A term that is cheap to clone. A syntax without variables, such as that of simple types, needs only the first
/// three methods.
pub(crate) trait Tree: Clone + Eq + Hash {
    /// The immediate subterms, each with the number of variables that this node binds in it.
    fn subtrees(&self) -> impl Iterator<Item = (&Self, u32)>;

    /// This node over new children, made in the order of [`subtrees`](Self::subtrees). It must grow the stack as needed.
    fn map_children(&self, change: impl FnMut(&Self, u32) -> Self) -> Self;

    /// One more than the sizes of the subtrees together.
    fn size(&self) -> usize;

    /// One more than the greatest free index.
    fn loose(&self) -> u32 {
        0
    }

    fn shape(&self) -> Shape<'_, Self> {
        Shape::Other
    }

    /// The node of this shape, if the syntax has one.
    fn from_shape(_shape: Shape<'_, Self>) -> Option<Self> {
        None
    }

    fn variable(index: u32) -> Option<Self> {
        Self::from_shape(Shape::Variable(index))
    }

    fn applied_to(&self, argument: &Self) -> Option<Self> {
        Self::from_shape(Shape::Application(self, argument))
    }

    /// Every subterm, each parent first, with the number of binders over it.
    fn descendants(&self) -> impl Iterator<Item = (&Self, u32)> {
        let mut pending = vec![(self, 0)];
        std::iter::from_fn(move || {
            let (tree, depth) = pending.pop()?;
            let first = pending.len();
            pending.extend(tree.subtrees().map(|(child, binders)| (child, depth + binders)));
            pending[first..].reverse();
            Some((tree, depth))
        })
    }

    /// The term with `image(index, binders)` for each free variable, unless one has no image. The index counts from
    /// outside the term, and the image stands under this many of its binders.
    fn map_free(&self, image: impl Fn(u32, u32) -> Option<Self>) -> Option<Self> {
        let mut is_total = true;
        let new = visit_free(self, 0, &mut |index, binders| {
            image(index, binders).or_else(|| {
                is_total = false;
                None
            })
        });
        is_total.then_some(new)
    }

    /// The term under `count` more variables.
    fn lifted(&self, count: u32) -> Self {
        visit_free(self, 0, &mut |index, binders| Self::variable(index + count + binders))
    }

    /// The term outside the scope of `count` variables from index `first` on. `filler` takes the place of those
    /// that it uses, and is in the scope outside them.
    fn without_variables(&self, first: u32, count: u32, filler: Option<&Self>) -> Option<Self> {
        self.map_free(|index, binders| match index {
            _ if index < first => Self::variable(index + binders),
            _ if index < first + count => Some(filler?.lifted(first + binders)),
            _ => Self::variable(index - count + binders),
        })
    }

    /// A term from a scope of `from` variables in one of `to`, where the shorter scope is a prefix of the longer.
    fn moved(&self, from: u32, to: u32) -> Option<Self> {
        match from.checked_sub(to) {
            Some(0) => Some(self.clone()),
            Some(fewer) => self.without_variables(0, fewer, None),
            None => Some(self.lifted(to - from)),
        }
    }

    /// This node with another child at this position.
    fn with_subtree(&self, position: usize, new: &Self) -> Self {
        let mut positions = 0..;
        self.map_children(|old, _| {
            if positions.next() == Some(position) { new } else { old }.clone()
        })
    }

    /// A chain of λs or of products without the binder at this position. `filler` is closed.
    fn without_binder(&self, position: usize, filler: Option<&Self>) -> Option<Self> {
        let (last, (body, 1)) = self.subtrees().enumerate().last()? else { return None };
        match position.checked_sub(1) {
            None => body.without_variables(0, 1, filler),
            Some(rest) => Some(self.with_subtree(last, &body.without_binder(rest, filler)?)),
        }
    }

    /// The term without the argument at this position wherever a head is applied. `is_head` also gets the number of
    /// binders over what it tests.
    fn without_argument(&self, position: usize, is_head: &dyn Fn(&Self, u32) -> bool) -> Self {
        let mut head = self;
        let mut arguments = 0;
        while let Shape::Application(function, _) = head.shape() {
            head = function;
            arguments += 1;
        }
        match self.shape() {
            Shape::Application(function, _) if arguments == position + 1 && is_head(head, 0) => {
                function.without_argument(position, is_head)
            }
            _ => self.map_children(|child, binders| match binders {
                0 => child.without_argument(position, is_head),
                _ => child.without_argument(position, &|head, more| is_head(head, binders + more)),
            }),
        }
    }

    /// The term with the argument in place of each call of the variable.
    fn without_calls_of(&self, variable: u32) -> Self {
        let new = self.map_children(|child, binders| child.without_calls_of(variable + binders));
        match new.shape() {
            Shape::Application(head, argument)
                if Some(head) == Self::variable(variable).as_ref() =>
            {
                argument.clone()
            }
            _ => new,
        }
    }

    /// The term without the argument at this position wherever the variable is applied.
    fn without_argument_of(&self, variable: u32, position: usize) -> Self {
        self.without_argument(position, &|head, binders| {
            matches!(head.shape(), Shape::Variable(index) if index == variable + binders)
        })
    }
}

/// The first four methods of [`Tree`], for a term that has its own `children`, `map`, `size` and `loose`.
macro_rules! inherent_methods {
    () => {
        fn subtrees(&self) -> impl Iterator<Item = (&Self, u32)> {
            self.children()
        }

        fn map_children(&self, change: impl FnMut(&Self, u32) -> Self) -> Self {
            self.map(change)
        }

        fn size(&self) -> usize {
            self.size()
        }

        fn loose(&self) -> u32 {
            self.loose()
        }
    };
}
pub(crate) use inherent_methods;

/// Replaces the free variables that have an image.
fn visit_free<T: Tree>(tree: &T, binders: u32, image: &mut impl FnMut(u32, u32) -> Option<T>) -> T {
    match tree.shape() {
        _ if tree.loose() <= binders => tree.clone(),
        Shape::Variable(index) => image(index - binders, binders).unwrap_or_else(|| tree.clone()),
        _ => tree.map_children(|child, more| visit_free(child, binders + more, image)),
    }
}
