//! The choices that made a case, and other cases to shrink from.

use crate::{Harness, avoid};
use lemmafuzz_base::Choices;

/// One in this many restarts is from edited choices, and the others are from new ones.
const EDITED_ONE_IN: usize = 4;

/// How a case was generated.
#[derive(Clone)]
pub(crate) struct Recipe {
    pub choices: Vec<u32>,
    pub size: usize,
    pub near_miss: bool,
}

/// A case, with the recipe that makes it again.
pub(crate) fn generate<H: Harness>(
    harness: &H,
    mut choices: Choices<'_>,
    size: usize,
    near_miss: bool,
) -> Option<(Recipe, H::Case)> {
    let case = avoid::generate(harness, &mut choices, size, near_miss)?;
    Some((Recipe { choices: choices.into_recording(), size, near_miss }, case))
}

/// The source of other starting points. Editing the choices changes the parts of a case that have to agree together,
/// and new choices reach failures of another shape.
pub(super) struct Restarts {
    /// That of the smallest generated case that fails.
    recipe: Recipe,
    /// The number of nodes in that case.
    nodes: usize,
    /// The size that the first failing case was drawn for.
    first_size: usize,
    random: Choices<'static>,
}

#[derive(Clone, Copy)]
enum Edit {
    Delete,
    Zero,
    Lower,
    Resize,
}

impl Restarts {
    pub fn new(recipe: Recipe) -> Self {
        let random = Choices::seeded(recipe.choices.len() as u64);
        Self { random, first_size: recipe.size, recipe, nodes: usize::MAX }
    }

    /// Takes note that this recipe makes a failing case of so many nodes.
    pub fn adopt(&mut self, recipe: Recipe, nodes: usize) {
        if nodes < self.nodes {
            self.recipe = recipe;
            self.nodes = nodes;
        }
    }

    /// A case from edited choices, or a new one for a size of the order of `least`.
    pub fn draw<H: Harness>(&mut self, harness: &H, least: usize) -> Option<(Recipe, H::Case)> {
        if self.random.chance(1, EDITED_ONE_IN) {
            let Recipe { choices, size, near_miss } = self.edited();
            let drawn = generate(harness, Choices::replay(&choices), size, near_miss);
            return drawn.filter(|(_, case)| H::size(case) < self.nodes);
        }
        let seed = self.random.below(usize::MAX) as u64;
        let size = least.div_ceil(2) + self.random.below(2 * least);
        generate(harness, Choices::seeded(seed), size.min(self.first_size), self.recipe.near_miss)
    }

    /// The recipe with a run of choices deleted, zeroed or changed, or with a smaller size.
    fn edited(&mut self) -> Recipe {
        let (random, mut edited) = (&mut self.random, self.recipe.clone());
        let start = random.below(edited.choices.len());
        let longest = random.one_of([1, 2, 4, 8, 16, 32]);
        let run = start..edited.choices.len().min(start + 1 + random.below(longest));
        match random.one_of([Edit::Delete, Edit::Zero, Edit::Lower, Edit::Resize]) {
            Edit::Delete => drop(edited.choices.drain(run)),
            Edit::Zero => edited.choices[run].fill(0),
            Edit::Lower => edited.choices[run]
                .iter_mut()
                .for_each(|choice| *choice = random.below(*choice as usize + 2) as u32),
            Edit::Resize => edited.size = 1 + random.below(edited.size),
        }
        edited
    }
}
