//! Unknowns over small finite sets, with relations between pairs of them.

use lemmafuzz_syntax::subtyping::Set;
use lemmafuzz_syntax::{Fuel, OutOfFuel};
use std::collections::VecDeque;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Relation {
    pub unknowns: [usize; 2],
    /// For each value of the first unknown, those that the second may have.
    pub allows: Rc<[Set]>,
    /// The subterm that asks for it.
    pub position: usize,
    /// For each unknown, the next relation on it.
    later: [Option<u32>; 2],
    is_queued: bool,
}

#[derive(Clone, Default)]
pub(super) struct Network {
    /// The values that each unknown may still have.
    pub values: Vec<Set>,
    pub relations: Vec<Relation>,
    /// The first and the last relation on each unknown.
    watchers: Vec<Option<[u32; 2]>>,
    queue: VecDeque<usize>,
    trail: Vec<(usize, Set)>,
}

impl Relation {
    fn later(&mut self, unknown: usize) -> &mut Option<u32> {
        &mut self.later[usize::from(self.unknowns[0] != unknown)]
    }
}

impl Network {
    /// With room for this many unknowns and relations.
    pub fn with_capacity(count: usize) -> Self {
        let (values, relations) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let (watchers, queue) = (Vec::with_capacity(count), VecDeque::with_capacity(count));
        Self { values, relations, watchers, queue, trail: Vec::new() }
    }

    pub fn unknown(&mut self, values: Set) -> usize {
        self.values.push(values);
        self.watchers.push(None);
        self.values.len() - 1
    }

    /// Precondition: the unknowns differ.
    pub fn relate(&mut self, unknowns: [usize; 2], allows: &Rc<[Set]>, position: usize) {
        let index = self.relations.len() as u32;
        for unknown in unknowns {
            match &mut self.watchers[unknown] {
                Some([_, last]) => {
                    let before = std::mem::replace(last, index);
                    *self.relations[before as usize].later(unknown) = Some(index);
                }
                none => *none = Some([index; 2]),
            }
        }
        self.queue.push_back(index as usize);
        let (allows, later) = (allows.clone(), [None; 2]);
        self.relations.push(Relation { unknowns, allows, position, later, is_queued: true });
    }

    /// Precondition: some value is left.
    pub fn restrict(&mut self, unknown: usize, to: Set) {
        let old = self.values[unknown];
        if old.0 & to.0 != old.0 {
            self.trail.push((unknown, old));
            self.values[unknown].0 &= to.0;
            let mut next = self.watchers[unknown].map(|[first, _]| first);
            while let Some(index) = next {
                let relation = &mut self.relations[index as usize];
                if !std::mem::replace(&mut relation.is_queued, true) {
                    self.queue.push_back(index as usize);
                }
                next = *relation.later(unknown);
            }
        }
    }

    /// Strikes out each value that has no partner in some relation. Returns a relation that is left with no pair.
    pub fn propagate(&mut self, fuel: &mut Fuel) -> Result<Option<usize>, OutOfFuel> {
        while let Some(index) = self.queue.pop_front() {
            self.relations[index].is_queued = false;
            let Relation { unknowns: [first, second], ref allows, .. } = self.relations[index];
            fuel.spend(2 + u64::from(self.values[first].0.count_ones()) / 8)?;
            let (mut kept, mut reached) = (0, 0);
            for value in self.values[first] {
                let partners = allows[value].0 & self.values[second].0;
                (kept, reached) = (kept | u128::from(partners != 0) << value, reached | partners);
            }
            if kept == 0 {
                self.queue.drain(..).for_each(|it| self.relations[it].is_queued = false);
                return Ok(Some(index));
            }
            self.restrict(first, Set(kept));
            self.restrict(second, Set(reached));
        }
        Ok(None)
    }

    /// Leaves each unknown one value, or returns a relation that failed. After a failure, the unknown that met it is
    /// decided first, so that choices which have nothing to do with it are not tried in every combination.
    pub fn solve(&mut self, fuel: &mut Fuel) -> Result<Option<usize>, OutOfFuel> {
        let mut decisions: Vec<(usize, u128, usize, usize)> = Vec::new();
        let (mut next, mut culprit) = (0, None);
        loop {
            if let Some(failed) = self.propagate(fuel)? {
                let Some((unknown, value, mark, resumed)) = decisions.pop() else {
                    return Ok(Some(failed));
                };
                self.trail.drain(mark..).rev().for_each(|(it, old)| self.values[it] = old);
                self.restrict(unknown, Set(!value));
                (next, culprit) = (resumed, culprit.or(Some(unknown)));
                continue;
            }
            let is_open = |unknown: &usize| !self.values[*unknown].0.is_power_of_two();
            let start = next;
            next = (next..self.values.len()).find(is_open).unwrap_or(self.values.len());
            fuel.spend((next - start) as u64 / 8)?;
            culprit = culprit.filter(is_open);
            let unknown = culprit.unwrap_or(next);
            let Some(&Set(values)) = self.values.get(unknown) else { return Ok(None) };
            let least: u128 = 1 << values.trailing_zeros();
            decisions.push((unknown, least, self.trail.len(), next));
            self.restrict(unknown, Set(least));
        }
    }
}
