//! Makes a counterexample as small as it can, in few requests to the kernel under test.
//!
//! The search descends greedily, with the biggest cuts first. Three phases then try to leave the local minimum: two
//! edits at once, detours through failing cases that are no smaller, and other cases from the generator. Each has a
//! budget that grows with the best case so far, since a small one is seldom far from the smallest.

mod recipe;

pub(crate) use recipe::{Recipe, generate};

use crate::reproducer::{Attempt, Reproducer};
use crate::{Error, Evidence, Harness, Kind, Role, avoid};
use recipe::Restarts;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// How many nodes more than the best case a detour may have.
const SLACK: usize = 6;

/// A phase may send so many requests in vain for each node of the best case, and one more for each so many triples of
/// nodes: the larger a case is, the likelier it is that one of another shape is smaller.
const REQUESTS_PER_NODE: usize = 6;
const TRIPLES_PER_REQUEST: usize = 8;

/// Detours lead to a smaller case least often, so they get one in this many of those requests.
const DETOUR_ONE_IN: usize = 3;

/// The number of shapes below a size grows exponentially, and only a restart reaches another shape. So restarts may send
/// one request for a best case of so many nodes, and twice as many for each node more, if that is more than usual.
const NODES_PER_FIRST_RESTART: usize = 2;

/// The best case earns [`Harness::PATIENCE`] variants for each so many nodes, up to so many times.
const NODES_PER_PATIENCE: usize = 7;
const MOST_PATIENCE: usize = 4;

/// Listing the variants of a case costs at least as much as testing so many.
const LISTING_COST: usize = 20;

/// Every run refutes the printed statements again, so they get one in this many of the usual variants.
const PRINTED_ONE_IN: usize = 16;

/// A crash or a hang that takes this long costs as much of the budget as so many requests.
const SLOW: Duration = Duration::from_millis(20);
const SLOW_COST: usize = 50;

/// A case counts as one variant for each so many nodes, since the reference takes longer on it.
const NODES_PER_VARIANT: usize = 48;

/// How many cases are generated at a time, unless the kernel wants larger batches.
const PAGE: usize = 16;

/// A case on which the property fails.
type Failing<H> = (<H as Harness>::Case, Evidence);

/// How much a failure has in common with another. For `soundness` the reference can tell before the kernel is asked, and
/// a variant in which it finds the very same flaw nearly always fails.
#[derive(Clone, Copy)]
enum Likeness {
    Message,
    Gist,
    Any,
}

impl Likeness {
    /// The likenesses from the closest down to this one.
    fn and_closer(self) -> &'static [Self] {
        &[Self::Message, Self::Gist, Self::Any][..=self as usize]
    }

    fn holds(self, one: &Evidence, other: &Evidence) -> bool {
        match self {
            Self::Message => one == other,
            Self::Gist => one.gist() == other.gist(),
            Self::Any => true,
        }
    }
}

/// What a phase may still spend without finding a smaller case.
#[derive(Clone, Copy)]
struct Budget {
    /// Of the kernel's time.
    requests: usize,
    /// Of the reference's time. Most variants need no request, since the reference alone shows that they cannot fail.
    variants: usize,
}

impl Budget {
    const UNLIMITED: Self = Self { requests: usize::MAX, variants: usize::MAX };
}

pub(crate) struct Shrinker<'a, H: Harness> {
    harness: &'a H,
    reproducer: &'a Reproducer<'a, H>,
    best: Failing<H>,
    /// The cases that have been tested.
    seen: FxHashSet<H::Case>,
    budget: Budget,
}

impl<'a, H: Harness> Shrinker<'a, H> {
    /// Precondition: the property fails on the case with this evidence.
    pub fn new(reproducer: &'a Reproducer<'a, H>, best: Failing<H>) -> Self {
        let seen = FxHashSet::from_iter([best.0.clone()]);
        Self { harness: reproducer.harness, reproducer, best, seen, budget: Budget::UNLIMITED }
    }

    /// The smallest case found on which the property fails in the same way.
    pub fn run(mut self, recipe: Option<&Recipe>) -> Result<Failing<H>, Error> {
        self.descend(self.best.clone())?;
        let mut restarts = recipe.cloned().map(Restarts::new);
        while !self.reproducer.is_out_of_time() {
            let before = self.least();
            self.leap()?;
            if self.least() == before {
                self.detour()?;
            }
            if let Some(restarts) = restarts.as_mut().filter(|_| self.least() == before) {
                self.restart(restarts)?;
            }
            if self.least() == before {
                break;
            }
        }
        // A kernel may go wrong on the names alone.
        if !self.reproducer.is_out_of_time()
            && let Some(tidy) = avoid::tidy(self.harness, &self.best.0)
        {
            if let Attempt::Fails(evidence) = self.reproducer.attempt(&tidy, &|_| true)? {
                return Ok((tidy, evidence));
            }
            // So a variant that passed under other names may fail under these.
            self.seen.clear();
            self.budget = Budget::UNLIMITED;
            self.descend(self.best.clone())?;
        }
        Ok(self.best)
    }

    fn least(&self) -> usize {
        H::size(&self.best.0)
    }

    /// Starts a phase, which may send so many requests in vain.
    fn begin_phase(&mut self, requests: usize) {
        let is_printed = self.reproducer.property.about.role == Role::Printed;
        let usual = H::PATIENCE * (self.least() / NODES_PER_PATIENCE).clamp(1, MOST_PATIENCE);
        self.budget = Budget {
            requests: requests.min(self.reproducer.patience()),
            variants: if is_printed { H::PATIENCE / PRINTED_ONE_IN } else { usual },
        };
    }

    fn usual_requests(&self) -> usize {
        let nodes = self.least();
        REQUESTS_PER_NODE * nodes + nodes.saturating_pow(3) / TRIPLES_PER_REQUEST
    }

    fn spend(&mut self, variants: usize) {
        self.budget.variants = self.budget.variants.saturating_sub(variants);
    }

    fn is_spent(&self) -> bool {
        self.budget.requests == 0 || self.budget.variants == 0 || self.reproducer.is_out_of_time()
    }

    /// The variants that have fewer than `bound` nodes.
    fn variants(&self, case: &H::Case, bound: usize) -> Vec<H::Case> {
        let mut variants = avoid::smaller(self.harness, case);
        variants.retain(|variant| H::size(variant) < bound && !self.seen.contains(variant));
        variants
    }

    fn attempt(
        &mut self,
        case: &H::Case,
        is_wanted: &dyn Fn(&Evidence) -> bool,
    ) -> Result<Attempt, Error> {
        let (start, before) = (Instant::now(), self.reproducer.requests());
        let attempt = self.reproducer.attempt(case, is_wanted)?;
        let is_slow =
            matches!(self.best.1.kind, Kind::Crash | Kind::Hang) && start.elapsed() > SLOW;
        let cost = if is_slow { SLOW_COST } else { (self.reproducer.requests() - before) as usize };
        self.budget.requests = self.budget.requests.saturating_sub(cost);
        self.spend(H::size(case).div_ceil(NODES_PER_VARIANT));
        Ok(attempt)
    }

    /// The first of the cases that is new and fails. There is a pass for each of these likenesses to the evidence.
    fn first_failing(
        &mut self,
        cases: &[H::Case],
        evidence: &Evidence,
        likenesses: &[Likeness],
    ) -> Result<Option<Failing<H>>, Error> {
        for likeness in likenesses {
            let untested = Vec::from_iter(cases.iter().filter(|case| !self.seen.contains(case)));
            for batch in untested.chunks(self.reproducer.batch()) {
                if self.is_spent() {
                    return Ok(None);
                }
                self.reproducer.announce(batch.iter().copied())?;
                for &case in batch {
                    if self.seen.contains(case) || self.is_spent() {
                        continue;
                    }
                    let attempt = self.attempt(case, &|it| likeness.holds(it, evidence))?;
                    if !matches!(attempt, Attempt::Deferred) {
                        self.seen.insert(case.clone());
                    }
                    if let Attempt::Fails(found) = attempt {
                        return Ok(Some((case.clone(), found)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Takes the smallest variant that fails, again and again, and returns where that ends.
    fn descend(&mut self, mut current: Failing<H>) -> Result<Failing<H>, Error> {
        let mut last_cut = usize::MAX;
        loop {
            let size = H::size(&current.0);
            if size < self.least() {
                self.best = current.clone();
                self.budget = Budget::UNLIMITED;
            }
            if self.is_spent() {
                return Ok(current);
            }
            // Cuts of more than twice the last were tried just before it and in vain, so now they come last.
            let mut cuts = self.variants(&current.0, size);
            cuts.sort_by_cached_key(|it| ((size - H::size(it)) / 2 > last_cut, H::size(it)));
            let least_likeness = if size == self.least() { Likeness::Any } else { Likeness::Gist };
            let likenesses = least_likeness.and_closer();
            let Some(next) = self.first_failing(&cuts, &current.1, likenesses)? else {
                return Ok(current);
            };
            last_cut = size - H::size(&next.0);
            current = next;
        }
    }

    /// Makes two edits at once, as in a type and in a term that has to agree with it. The kernel is asked only about
    /// results that are smaller than the best case, and first about those that are nearest to it.
    fn leap(&mut self) -> Result<(), Error> {
        self.begin_phase(self.usual_requests());
        let (least, (best, evidence)) = (self.least(), self.best.clone());
        let mut known = FxHashSet::default();
        let mut firsts = avoid::smaller(self.harness, &best);
        firsts.retain(|first| H::size(first) <= least + SLACK && known.insert(first.clone()));
        // Most variants of the same size only exchange one leaf for another.
        firsts.sort_by_cached_key(|first| H::size(first) == least);
        let mut pairs = Vec::new();
        for first in firsts.iter().take(self.budget.variants / least.max(LISTING_COST)) {
            if pairs.len() >= self.budget.variants || self.is_spent() {
                break;
            }
            let seconds = self.variants(first, least).into_iter();
            pairs.extend(seconds.filter(|second| known.insert(second.clone())));
        }
        pairs.sort_by_cached_key(|pair| Reverse(H::size(pair)));
        if let Some(failing) = self.first_failing(&pairs, &evidence, Likeness::Any.and_closer())? {
            self.descend(failing)?;
        }
        Ok(())
    }

    /// Descends from each failing variant that is no smaller than the best case, and then from their variants in turn.
    fn detour(&mut self) -> Result<(), Error> {
        self.begin_phase(self.usual_requests() / DETOUR_ONE_IN);
        let least = self.least();
        let mut plateau = VecDeque::from([self.best.clone()]);
        while let Some((case, evidence)) = plateau.pop_front().filter(|_| !self.is_spent()) {
            let variants = self.variants(&case, least + SLACK + 1);
            for page in variants.chunks(self.reproducer.batch()) {
                while let Some(failing) = self.first_failing(page, &evidence, &[Likeness::Gist])? {
                    plateau.push_back(self.descend(failing)?);
                    if self.least() < least {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    /// Descends from other cases that the generator makes.
    fn restart(&mut self, restarts: &mut Restarts) -> Result<(), Error> {
        let (least, evidence) = (self.least(), self.best.1.clone());
        let doublings = least.saturating_sub(NODES_PER_FIRST_RESTART) as u32;
        self.begin_phase(self.usual_requests().max(2_usize.saturating_pow(doublings)));
        let page = self.reproducer.batch().max(PAGE);
        while !self.is_spent() && self.least() == least {
            let mut drawn =
                Vec::from_iter((0..page).filter_map(|_| restarts.draw(self.harness, least)));
            // Generating costs time even where the case is not new, or the generator gives up.
            self.spend(page);
            drawn.sort_by_cached_key(|(_, case)| H::size(case));
            let cases = Vec::from_iter(drawn.iter().map(|(_, case)| case.clone()));
            if let Some(failing) = self.first_failing(&cases, &evidence, &[Likeness::Gist])? {
                let found = drawn.into_iter().filter(|(_, case)| *case == failing.0);
                found.for_each(|(recipe, case)| restarts.adopt(recipe, H::size(&case)));
                self.descend(failing)?;
            }
        }
        Ok(())
    }
}
