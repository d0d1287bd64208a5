//! The weights of one case. Each case leaves some features out and leans on others (swarm testing).

use crate::Choices;

/// What a chance in a [`Swarm`] is out of.
pub(super) const CERTAIN: usize = 16;

/// A context of this many declarations has indices that overflow a byte.
const LONGEST_PADDING: usize = 400;

/// A weight counts against those of the other rules that apply. A chance is out of [`CERTAIN`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Swarm {
    /// The weight of applying something that is in scope.
    pub heads: usize,
    /// The weight of a β-redex.
    pub redexes: usize,
    /// The weight of a `let`.
    pub lets: usize,
    /// The weight of a value that is used several times.
    pub sharing: usize,
    /// The weight of applying a new assumption.
    pub calls: usize,
    /// The weight of abstracting the goal over some of its variables.
    pub abstractions: usize,
    /// The weight of a product, where the goal is a sort.
    pub products: usize,
    /// The chance that a type is written as another, convertible one.
    pub disguises: usize,
    /// The chance that a disguise gets another on top of it.
    pub layers: usize,
    /// Where in a type a change goes.
    pub aim: Aim,
    /// The chance that a leaf is made to use the variables that nothing has used yet.
    pub feeding: usize,
    /// The chance that an assumption becomes a λ around the whole term.
    pub discharges: usize,
    /// The most arguments of a new assumption or a redex.
    pub arity: usize,
    /// How many different names there are to choose from.
    pub names: usize,
    /// The number of declarations that only lengthen the context.
    pub padding: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Aim {
    /// Each node is about as likely as any other.
    Anywhere,
    /// Mostly the root, so that a head takes several steps to show itself.
    Root,
    /// A leaf, however deep.
    Leaf,
}

impl Swarm {
    /// The weights for a term that is mostly made of what is in scope, so that its size goes into its shape.
    pub fn plain(self) -> Self {
        Self { heads: 4 * self.heads, calls: 1, disguises: 0, ..self }
    }

    pub fn draw(choices: &mut Choices<'_>, lets: bool, size: usize) -> Self {
        let paddings = [(56, 0), (7, size), (1, LONGEST_PADDING.min(10 * size))];
        let most_padding = choices.choose(&paddings).unwrap_or(0);
        Self {
            heads: choices.one_of([8, 4, 16]),
            redexes: choices.one_of([0, 6, 10, 16, 24, 40]),
            lets: choices.one_of([0, 0, 4, 16]) * usize::from(lets),
            sharing: choices.one_of([0, 0, 3, 12]),
            calls: choices.one_of([1, 3, 8]),
            abstractions: choices.one_of([0, 1, 4]),
            products: choices.one_of([4, 1, 10]),
            disguises: choices.one_of([0, 3, 6, 12]),
            layers: choices.one_of([2, 2, 10]),
            aim: choices.one_of([Aim::Anywhere, Aim::Anywhere, Aim::Root, Aim::Leaf, Aim::Leaf]),
            feeding: choices.one_of([3, 10, 15]),
            discharges: choices.one_of([0, 0, 8, CERTAIN]),
            arity: choices.one_of([1, 2, 2, 3, 3, 5, 8, 16]),
            names: choices.one_of([3, 1, 2, 8]),
            padding: choices.below(most_padding),
        }
    }
}
