//! Runs a campaign on all cores.
//!
//! Cases are cut into chunks, and chunks run in waves. Counts add up in any order, and the failures that are shrunk
//! are those with the lowest numbers, so the record does not depend on the number of threads, nor on how many chunks a
//! wave happened to have.

use crate::record::{Finding, Place, Record, Shrunk, State, SystemRecord};
use crate::target::{Chunk, Failing, Tally};
use crate::{Error, Plan, Role, Target, guarded};
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

/// The cases of a chunk, unless the kernel wants larger batches.
const CHUNK: u64 = 16;

/// Long enough that threads seldom wait for each other, and short enough for the record on disk to be fresh.
const WAVE: Duration = Duration::from_millis(300);

/// A chunk that takes longer, under a slow kernel, hands in what it has and then goes on.
const SLOW: Duration = Duration::from_secs(1);

/// In a run that goes by time, a system with an untested property gets extra turns until it has had this many cases.
const FAVOURED: u64 = 5_000;

/// Generated cases can nest deeply, and a planted or foreign kernel may recurse without care.
const STACK_BYTES: usize = 64 << 20;

/// Watches a campaign.
pub trait Observer {
    /// The record so far, and the share of the campaign that is done. An error ends the run.
    ///
    /// This is called before the first case, after each wave, as soon as there is a new counterexample, and again when
    /// it has been shrunk.
    fn update(&mut self, record: &Record, done: f64) -> Result<(), Error>;
}

impl Observer for () {
    fn update(&mut self, _: &Record, _: f64) -> Result<(), Error> {
        Ok(())
    }
}

/// One target's place in the campaign.
struct Lane {
    target: Target,
    properties: Vec<usize>,
    /// The index of its first property in the record.
    first_row: usize,
}

/// A lane, and some of its cases, counted within the shard.
type Cases = (usize, Range<u64>);

/// What the threads share.
struct Campaign<'a> {
    plan: &'a Plan,
    lanes: Vec<Lane>,
    threads: rayon::ThreadPool,
    start: Instant,
}

/// What the calling thread keeps.
struct Ledger<'a> {
    campaign: &'a Campaign<'a>,
    observer: &'a mut dyn Observer,
    record: Record,
    /// For each lane, the cases that have not been handed out.
    left: Vec<Range<u64>>,
    /// The lane that gets the next chunk, among all lanes and among the favoured ones.
    turns: [usize; 2],
    /// Whether the next chunk is for a favoured lane.
    favours: bool,
    total: f64,
    /// The failures that are in the record as they were found, each with its lane.
    unshrunk: Vec<(usize, Failing)>,
    /// How the run ends, once that is settled.
    end: Option<Result<(), Error>>,
}

/// Runs the plan. If it ends with an error, the observer has still seen all that was found.
pub fn run(plan: &Plan, observer: &mut dyn Observer) -> Result<Record, Error> {
    let threads =
        rayon::ThreadPoolBuilder::new().num_threads(plan.jobs).stack_size(STACK_BYTES).build();
    let threads = threads
        .map_err(|error| Error::Usage(format!("cannot start {} jobs: {error}", plan.jobs)))?;
    let mut record = Record::new(plan.seed, plan.settings(threads.current_num_threads()));
    record.state = State::Running;
    let (mut lanes, mut left) = (Vec::new(), Vec::new());
    for (target, properties) in plan.work()? {
        let first_row = record.properties.len();
        record.properties.extend(properties.iter().map(|&index| Place::of(&target, index).row()));
        record.systems.push(SystemRecord {
            calculus: target.calculus().to_owned(),
            system: target.system().to_owned(),
            rules: target.expected_rules().into_iter().map(|rule| (rule, 0)).collect(),
            ..SystemRecord::default()
        });
        let cases =
            [plan.cases, target.exhaustive()].into_iter().flatten().min().unwrap_or(u64::MAX);
        left.push(0..cases.saturating_sub(plan.shard.index).div_ceil(plan.shard.count));
        lanes.push(Lane { target, properties, first_row });
    }
    let total = left.iter().map(|cases| cases.end as f64).sum();
    let campaign = &Campaign { plan, lanes, threads, start: Instant::now() };
    let unshrunk = Vec::new();
    let (turns, favours) = ([0; 2], false);
    Ledger { campaign, observer, record, left, turns, favours, total, unshrunk, end: None }.run()
}

impl Campaign<'_> {
    fn is_stopped(&self) -> bool {
        self.plan.stop.load(Ordering::Relaxed)
    }

    fn is_over(&self) -> bool {
        self.is_stopped() || self.plan.time.is_some_and(|time| self.start.elapsed() >= time)
    }

    /// Runs the chunks, and passes on tallies, each with the index of its chunk. Failures are passed on at once.
    fn wave(&self, chunks: &[Cases], mut receive: impl FnMut(Vec<(usize, Tally)>)) {
        // Threads take the chunks in order, and none after the first that ends the run needs to finish.
        let (next, last) = (&AtomicUsize::new(0), &AtomicUsize::new(usize::MAX));
        let work = |sender: mpsc::Sender<_>| {
            let mut tallies = Vec::new();
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in indices.take_while(|&index| index < chunks.len()) {
                let (lane, mut counts) = chunks[index].clone();
                let cancelled = || self.is_over() || last.load(Ordering::Relaxed) < index;
                while !counts.is_empty() && !cancelled() {
                    let tally = self.tally(&self.lanes[lane], &mut counts, &cancelled);
                    let urgent = !tally.failures.is_empty() || !counts.is_empty();
                    if tally.stopped || tally.error.is_some() {
                        last.fetch_min(index, Ordering::Relaxed);
                        counts.end = counts.start;
                    }
                    tallies.push((index, tally));
                    if urgent {
                        let _ = sender.send(std::mem::take(&mut tallies));
                    }
                }
            }
            let _ = sender.send(tallies);
        };
        let (sender, receiver) = mpsc::channel();
        self.threads.in_place_scope(|scope| {
            for sender in std::iter::repeat_n(sender, self.threads.current_num_threads()) {
                scope.spawn(move |_| work(sender));
            }
            while let Ok(mut tallies) = receiver.recv() {
                tallies.extend(receiver.try_iter().flatten());
                receive(tallies);
            }
        });
    }

    /// Runs cases from the front of `counts`.
    fn tally(&self, lane: &Lane, counts: &mut Range<u64>, cancelled: &dyn Fn() -> bool) -> Tally {
        let (plan, began) = (self.plan, Instant::now());
        let number = |count: u64| count * plan.shard.count + plan.shard.index;
        let chunk = Chunk {
            seed: plan.seed,
            size: plan.size,
            numbers: &mut counts.by_ref().map(number),
            properties: &lane.properties,
            stops_at: &|property| {
                plan.fail_fast
                    && (lane.target.properties()[property].role != Role::Printed
                        || !plan.properties.is_empty())
            },
            cancelled: &|| cancelled() || began.elapsed() > SLOW,
        };
        guarded(u64::MAX, || lane.target.run(chunk)).unwrap_or_else(|broken| Tally {
            error: Some(lane.broken(number(counts.start.saturating_sub(1)), &broken)),
            ..Tally::default()
        })
    }

    fn placed(&self, mut shrunk: Shrunk, failing: &Failing) -> Shrunk {
        (shrunk.case, shrunk.seconds) =
            (failing.number, (failing.found - self.start).as_secs_f64());
        shrunk
    }
}

impl Lane {
    fn place(&self, failing: &Failing) -> Place<'_> {
        Place::of(&self.target, self.properties[failing.property])
    }

    /// A panic outside every property, which is in the generator, the shrinker or the printer.
    fn broken(&self, number: u64, broken: &crate::Broken) -> Error {
        let (calculus, system) = (self.target.calculus(), self.target.system());
        Error::Kernel(format!("on case {number} of {calculus}/{system}, the harness {broken}"))
    }
}

impl Ledger<'_> {
    fn run(mut self) -> Result<Record, Error> {
        let jobs = self.campaign.threads.current_num_threads();
        let mut width = jobs;
        // A run that cannot save does not begin.
        self.observer.update(&self.record, 0.0)?;
        while self.end.is_none() && !self.campaign.is_over() {
            let chunks: Vec<_> = std::iter::from_fn(|| self.next_chunk()).take(width).collect();
            if chunks.is_empty() {
                break;
            }
            let began = Instant::now();
            self.wave(&chunks);
            let scale = WAVE.as_secs_f64() / began.elapsed().as_secs_f64();
            width = ((width as f64 * scale.clamp(0.5, 4.0)) as usize).clamp(jobs, 1 << 16);
            self.report();
            self.shrink();
        }
        let interrupted = matches!(self.end, Some(Err(_))) || self.campaign.is_stopped();
        self.record.state = if interrupted { State::Interrupted } else { State::Finished };
        self.report();
        self.end.unwrap_or(Ok(())).map(|()| self.record)
    }

    /// The first error is the one that counts.
    fn fail(&mut self, error: Error) {
        if !matches!(self.end, Some(Err(_))) {
            self.end = Some(Err(error));
        }
    }

    fn report(&mut self) {
        let seconds = self.campaign.start.elapsed().as_secs_f64();
        self.record.seconds = seconds;
        let by_time = self.campaign.plan.time.map_or(0.0, |time| seconds / time.as_secs_f64());
        let done = (self.record.cases as f64 / self.total).max(by_time).min(1.0);
        if let Err(error) = self.observer.update(&self.record, done) {
            self.fail(error);
        }
    }

    /// With a number of cases to run, the order must not depend on the clock, so no lane is favoured.
    fn is_favoured(&self, index: usize) -> bool {
        let lane = &self.campaign.lanes[index];
        let mut rows = self.record.properties[lane.first_row..].iter().take(lane.properties.len());
        self.campaign.plan.cases.is_none()
            && self.campaign.plan.time.is_some()
            && self.left[index].start < FAVOURED
            && rows.any(|row| row.counts.passed + row.counts.failed == 0)
    }

    /// The lanes take turns, so that a run that is cut short has covered every system. Favoured ones share every other
    /// turn, so that a short run meets a rare premise.
    fn next_chunk(&mut self) -> Option<Cases> {
        let count = self.left.len();
        let next = |favours: bool| {
            let turns = (0..count).map(|turn| (self.turns[usize::from(favours)] + turn) % count);
            let mut open = turns.filter(|&index| !self.left[index].is_empty());
            open.find(|&index| !favours || self.is_favoured(index)).map(|index| (index, favours))
        };
        let (index, favoured) = next(self.favours).or_else(|| next(false))?;
        (self.turns[usize::from(favoured)], self.favours) = (index + 1, !favoured);
        let (left, batch) = (&mut self.left[index], self.campaign.lanes[index].target.batch());
        let chunk = left.start..left.end.min(left.start + CHUNK.max(batch as u64));
        left.start = chunk.end;
        Some((index, chunk))
    }

    fn wave(&mut self, chunks: &[Cases]) {
        let (campaign, mut held) = (self.campaign, Vec::new());
        campaign.wave(chunks, |tallies| {
            // Which failure is the first is known only when the chunks before it are done.
            if campaign.plan.fail_fast {
                return held.extend(tallies);
            }
            let known = self.unshrunk.len();
            tallies.into_iter().for_each(|(index, tally)| self.take(chunks[index].0, tally));
            let stale = campaign.start.elapsed().as_secs_f64() - self.record.seconds;
            if self.unshrunk.len() > known || stale > SLOW.as_secs_f64() {
                self.report();
            }
        });
        held.sort_by_key(|(index, _)| *index);
        for (index, tally) in held {
            if self.end.is_none() {
                self.take(chunks[index].0, tally);
            }
        }
    }

    /// Adds a tally to the record. Failures that are to be shrunk go in as they are.
    fn take(&mut self, index: usize, tally: Tally) {
        let lane = &self.campaign.lanes[index];
        self.record.cases += tally.system.cases;
        self.record.systems[index].add(&tally.system);
        let rows = &mut self.record.properties[lane.first_row..];
        rows.iter_mut().zip(tally.counts).for_each(|(row, counts)| row.add(counts));
        let kernel = self.record.settings.kernel.clone();
        for failing in tally.failures {
            let finding = self.record.finding(lane.place(&failing), failing.evidence.kind);
            finding.count += 1;
            if finding.cases().filter(|&case| case < failing.number).count() < Finding::SHRUNK {
                let property = lane.properties[failing.property];
                let whole = failing.sample.to_shrunk(property, &kernel, &failing.evidence);
                finding.absorb([self.campaign.placed(whole, &failing)]);
                self.unshrunk.push((index, failing));
            }
        }
        if let Some(error) = tally.error {
            self.fail(error);
        } else if tally.stopped {
            self.end.get_or_insert(Ok(()));
        }
    }

    fn shrink(&mut self) {
        let (campaign, mut failures) = (self.campaign, std::mem::take(&mut self.unshrunk));
        failures.retain(|(lane, failing)| {
            let place = campaign.lanes[*lane].place(failing);
            self.record.finding(place, failing.evidence.kind).cases().any(|it| it == failing.number)
        });
        if failures.is_empty() {
            return;
        }
        let kernel = &self.record.settings.kernel;
        let shrink = |(lane, failing): &(usize, Failing)| {
            let (lane, Failing { sample, evidence, .. }) = (&campaign.lanes[*lane], failing);
            let (property, stop) = (lane.properties[failing.property], &campaign.plan.stop);
            let witness = || {
                lane.target.witness(sample, (property, evidence), &lane.properties, kernel, stop)
            };
            guarded(u64::MAX, witness).map_err(|broken| lane.broken(failing.number, &broken))?
        };
        let shrunk: Vec<Result<Shrunk, Error>> =
            campaign.threads.install(|| failures.par_iter().with_max_len(1).map(shrink).collect());
        for ((lane, failing), shrunk) in failures.iter().zip(shrunk) {
            let place = campaign.lanes[*lane].place(failing);
            match shrunk.map(|shrunk| campaign.placed(shrunk, failing)) {
                Ok(shrunk) => self.record.finding(place, failing.evidence.kind).absorb([shrunk]),
                Err(error) => self.fail(error),
            }
        }
        self.report();
    }
}
