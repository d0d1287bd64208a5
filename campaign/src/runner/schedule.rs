//! The order of a campaign's cases.
//!
//! The systems take turns, so that a run that is cut short has covered them all. Favoured systems share every other turn.

use super::Campaign;
use crate::record::Shard;
use crate::target::Batch;
use std::ops::Range;

/// The cases of one turn, unless the kernel wants larger batches.
const TURN: u64 = 16;

/// The cases of one assignment.
struct Queue {
    /// Those that have not been handed out, counted within the shard.
    left: Range<u64>,
    /// How many the kernel wants at once.
    batch: u64,
    is_favoured: bool,
}

pub(super) struct Schedule {
    shard: Shard,
    queues: Vec<Queue>,
    /// The queue whose turn it is, and how many more cases it gets in that turn.
    turn: (usize, u64),
    /// Where the search for the next ordinary turn starts.
    next_ordinary: usize,
    /// Where the search for the next favoured turn starts.
    next_favoured: usize,
    is_favoured_turn: bool,
    /// The number of cases that have been handed out.
    handed_out: u64,
}

impl Schedule {
    pub fn new(Campaign { plan, assignments, .. }: &Campaign<'_>) -> Self {
        let queues = assignments.iter().map(|assignment| {
            let limits = [plan.cases, assignment.target.exhaustive()];
            let cases = limits.into_iter().flatten().min().unwrap_or(u64::MAX);
            let in_shard = cases.saturating_sub(plan.shard.index).div_ceil(plan.shard.count);
            Queue { left: 0..in_shard, batch: assignment.target.batch() as u64, is_favoured: false }
        });
        Self {
            shard: plan.shard,
            queues: queues.collect(),
            turn: (0, 0),
            next_ordinary: 0,
            next_favoured: 0,
            is_favoured_turn: true,
            handed_out: 0,
        }
    }

    /// The number of cases, of which a run by time has endlessly many.
    pub fn total(&self) -> f64 {
        self.queues.iter().map(|queue| queue.left.end as f64).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.queues.iter().all(|queue| queue.left.is_empty())
    }

    /// Says of each assignment whether it is favoured from now on.
    pub fn favour(&mut self, favoured: Vec<bool>) {
        self.queues.iter_mut().zip(favoured).for_each(|(queue, is)| queue.is_favoured = is);
    }

    /// The assignment that the next cases belong to, if any are left.
    pub fn current(&mut self) -> Option<usize> {
        let (index, cases) = self.turn;
        if cases > 0 && !self.queues[index].left.is_empty() {
            return Some(index);
        }
        let favoured = self.find(self.next_favoured, |queue| queue.is_favoured);
        let favoured = favoured.filter(|_| !self.is_favoured_turn);
        let index = favoured.or_else(|| self.find(self.next_ordinary, |_| true))?;
        self.is_favoured_turn = favoured.is_some();
        match favoured {
            Some(_) => self.next_favoured = index + 1,
            None => self.next_ordinary = index + 1,
        }
        self.turn = (index, TURN.max(self.queues[index].batch));
        Some(index)
    }

    /// The first queue from this one on, going round, that has cases left and meets the condition.
    fn find(&self, from: usize, condition: impl Fn(&Queue) -> bool) -> Option<usize> {
        let mut indices = (0..self.queues.len()).map(|step| (from + step) % self.queues.len());
        indices.find(|&index| !self.queues[index].left.is_empty() && condition(&self.queues[index]))
    }

    /// The next cases, if they belong to this assignment.
    pub fn take(&mut self, assignment: usize) -> Option<Batch> {
        self.current().filter(|&index| index == assignment)?;
        let (queue, Shard { index, count }) = (&mut self.queues[assignment], self.shard);
        let taken = queue.left.by_ref().take(queue.batch as usize);
        let batch = Vec::from_iter((self.handed_out..).zip(taken.map(|it| it * count + index)));
        self.handed_out += batch.len() as u64;
        self.turn.1 = self.turn.1.saturating_sub(batch.len() as u64);
        Some(batch)
    }
}
