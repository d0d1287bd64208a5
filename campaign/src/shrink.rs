//! Makes a counterexample as small as it can, by editing the case and the choices that made it.

use crate::reproducer::Reproducer;
use crate::{Error, Evidence, Harness, Kind, Role, avoid};
use lemmafuzz_base::Choices;
use rustc_hash::FxHashSet;
use std::time::{Duration, Instant};

/// How many nodes more than the best so far a detour may have.
const SLACK: usize = 6;

/// Once crashes and hangs have taken this long, the search only goes downhill. Quick ones, as in a planted kernel,
/// do not count.
const WAITING: Duration = Duration::from_secs(1);

/// How many more times the search starts from edited choices, and from new ones.
const EDITED_STARTS: usize = 4;
const NEW_STARTS: usize = 12;

/// How a case was generated.
#[derive(Clone)]
pub(crate) struct Recipe {
    pub choices: Vec<u32>,
    pub size: usize,
    pub near_miss: bool,
}

pub(crate) struct Shrinker<'a, H: Harness> {
    harness: &'a H,
    reproducer: &'a Reproducer<'a, H>,
    best: (H::Case, Evidence),
    /// Failing cases whose variants have not all been tried.
    frontier: Vec<H::Case>,
    seen: FxHashSet<H::Case>,
    /// The variants that may still be tried before the current phase ends.
    patience: usize,
    /// The time spent on variants that crashed or hung.
    waited: Duration,
}

impl<'a, H: Harness> Shrinker<'a, H> {
    /// Precondition: the property fails on the case with this evidence.
    pub fn new(reproducer: &'a Reproducer<'a, H>, best: (H::Case, Evidence)) -> Self {
        let (frontier, seen) = (vec![best.0.clone()], FxHashSet::default());
        Self {
            harness: reproducer.harness,
            reproducer,
            best,
            frontier,
            seen,
            patience: 0,
            waited: Duration::ZERO,
        }
    }

    /// The smallest case found on which the property fails in the same way.
    pub fn run(mut self, recipe: Option<&Recipe>) -> Result<(H::Case, Evidence), Error> {
        if self.stopped() {
            return Ok(self.best);
        }
        self.explore(self.reproducer.patience())?;
        if let Some(recipe) = recipe {
            self.regenerate(recipe.clone())?;
        }
        if let Some(tidy) = avoid::tidy(self.harness, &self.best.0).filter(|_| !self.stopped())
            && let Some(evidence) = self.fails(&tidy)?
        {
            self.best = (tidy, evidence);
        }
        Ok(self.best)
    }

    fn is_weary(&self) -> bool {
        self.waited >= WAITING && matches!(self.best.1.kind, Kind::Crash | Kind::Hang)
    }

    fn stopped(&self) -> bool {
        self.reproducer.is_out_of_time()
    }

    fn fails(&mut self, case: &H::Case) -> Result<Option<Evidence>, Error> {
        let start = Instant::now();
        let outcome = self.reproducer.fails(case)?;
        // A hang costs a whole timeout and a crash a restart, so they use up the patience for many tests.
        let cost = match &outcome {
            Some(evidence) if evidence.kind == Kind::Hang => 100,
            Some(evidence) if evidence.kind == Kind::Crash => 40,
            _ => 1,
        };
        if cost > 1 && start.elapsed() > WAITING / 50 {
            self.waited += start.elapsed();
        }
        self.patience = if self.stopped() { 0 } else { self.patience.saturating_sub(cost) };
        Ok(outcome)
    }

    /// The index of the first of these cases that fails and has fewer than `size` nodes. The failing ones before it
    /// join the frontier with it.
    fn first_below(&mut self, size: usize, cases: &[H::Case]) -> Result<Option<usize>, Error> {
        let batch = self.reproducer.batch();
        for (index, case) in cases.iter().enumerate() {
            if self.patience == 0 {
                break;
            }
            if batch > 1 && index % batch == 0 {
                let next: Vec<_> = cases[index..]
                    .iter()
                    .take(batch)
                    .filter(|case| !self.seen.contains(case))
                    .collect();
                self.reproducer.announce(next)?;
            }
            if !self.seen.insert(case.clone()) {
                continue;
            }
            let Some(evidence) = self.fails(case)? else { continue };
            self.frontier.push(case.clone());
            if H::size(case) < H::size(&self.best.0) {
                self.best = (case.clone(), evidence);
            }
            if H::size(case) < size {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Best-first search from the frontier: greedy while a variant is smaller, and then sideways and a little uphill,
    /// until this many variants in a row have brought nothing.
    fn explore(&mut self, patience: usize) -> Result<(), Error> {
        let mut least = usize::MAX;
        while !self.stopped() {
            let smallest =
                (0..self.frontier.len()).min_by_key(|&index| H::size(&self.frontier[index]));
            let Some(current) = smallest.map(|index| self.frontier.remove(index)) else { break };
            let size = H::size(&current);
            if size >= least && (self.patience == 0 || self.is_weary()) {
                break;
            }
            let mut variants = avoid::smaller(self.harness, &current);
            let most = if self.is_weary() {
                size.saturating_sub(1)
            } else {
                size.max(least.min(size) + SLACK)
            };
            variants.retain(|variant| H::size(variant) <= most);
            variants.sort_by_key(|variant| H::size(variant) >= size);
            if size < least {
                // A large case has more variants than any fixed patience.
                let below = variants.partition_point(|variant| H::size(variant) < size);
                (least, self.patience) = (size, patience.max(below));
            }
            if self.first_below(size, &variants)?.is_some() {
                self.frontier.push(current);
            }
        }
        self.frontier.clear();
        Ok(())
    }

    /// Looks for other starting points, since the search on cases ends in a local minimum. Editing the choices
    /// changes the parts of a case that have to agree together; new choices reach failures of another shape.
    fn regenerate(&mut self, mut recipe: Recipe) -> Result<(), Error> {
        let (patience, mut size) = (self.reproducer.patience(), usize::MAX);
        let mut edits = Choices::seeded(recipe.choices.len() as u64);
        for _ in 0..EDITED_STARTS {
            let harness = self.harness;
            let found = self.restart(patience / 24, size, || {
                let edited = edit(&recipe, &mut edits);
                generate(harness, Choices::replay(&edited.choices), edited.size, edited.near_miss)
            })?;
            (recipe, size) = found.unwrap_or((recipe, size));
        }
        // Every run refutes the printed statements again, and has better uses for its time.
        for _ in
            0..if self.reproducer.property.about.role == Role::Printed { 0 } else { NEW_STARTS }
        {
            let (harness, least) = (self.harness, H::size(&self.best.0));
            self.restart(patience / 6, usize::MAX, || {
                let (seed, size) = (edits.below(usize::MAX) as u64, least + edits.below(least + 8));
                generate(harness, Choices::seeded(seed), size, recipe.near_miss)
            })?;
        }
        Ok(())
    }

    /// Draws cases until one of fewer than `size` nodes fails, and explores from there.
    fn restart(
        &mut self,
        tries: usize,
        size: usize,
        mut draw: impl FnMut() -> Option<(Recipe, H::Case)>,
    ) -> Result<Option<(Recipe, usize)>, Error> {
        let page = self.reproducer.batch().max(16).min(tries.max(1));
        self.patience = tries;
        for _ in (0..tries).step_by(page) {
            if self.patience == 0 || self.stopped() || self.is_weary() {
                break;
            }
            let drawn = (0..page).filter_map(|_| draw()).filter(|(_, case)| H::size(case) < size);
            let (mut recipes, cases): (Vec<_>, Vec<_>) = drawn.unzip();
            if let Some(index) = self.first_below(size, &cases)? {
                let before = H::size(&self.best.0);
                self.explore(self.reproducer.patience() / 8)?;
                if H::size(&self.best.0) < before {
                    self.frontier.push(self.best.0.clone());
                    self.explore(self.reproducer.patience())?;
                }
                return Ok(Some((recipes.swap_remove(index), H::size(&cases[index]))));
            }
        }
        Ok(None)
    }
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

/// The recipe with a run of choices deleted, zeroed or changed, or with a smaller size.
fn edit(recipe: &Recipe, edits: &mut Choices<'_>) -> Recipe {
    let mut edited = recipe.clone();
    let start = edits.below(edited.choices.len());
    let longest = 1 << edits.below(6);
    let run = start..edited.choices.len().min(start + 1 + edits.below(longest));
    match edits.below(4) {
        0 => drop(edited.choices.drain(run)),
        1 => edited.choices[run].fill(0),
        2 => edited.choices[run]
            .iter_mut()
            .for_each(|choice| *choice = edits.below(*choice as usize + 2) as u32),
        _ => edited.size = 1 + edits.below(recipe.size),
    }
    edited
}
