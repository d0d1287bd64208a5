//! Runs a campaign on all cores.
//!
//! The cases run in waves. In a wave, each thread takes the next case of one fixed [schedule](schedule) until the wave's
//! time is up. The results are then counted in the order of that schedule, and new failures are shrunk. So the record of
//! a run with a number of cases depends neither on the number of threads nor on the clock.

mod schedule;

use crate::kernel::Deadline;
use crate::record::{Place, Record, State, SystemRecord};
use crate::target::{Draw, Tested};
use crate::triage::{Failure, Triage};
use crate::{Catalogue, Error, Plan, Stop, Target, guarded, preflight};
use schedule::Schedule;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Long enough that threads seldom wait for each other, and short enough for the record on disk to be fresh.
const LONGEST_WAVE: Duration = Duration::from_millis(400);

/// Until then, a wave is as long as the run so far, so that even a short run learns which systems to favour.
const SHORTEST_WAVE: Duration = Duration::from_millis(5);

/// In a run that goes by time, a system with an untested property gets extra turns until it has had this many cases.
const FAVOURED_CASES: u64 = 5_000;

/// The stack of a thread that tests cases. They can nest deeply, and a kernel may recurse without care.
pub const STACK_BYTES: usize = 64 << 20;

/// Watches a campaign.
pub trait Observer {
    /// The record so far, and the share of the campaign that is done. An error ends the run.
    ///
    /// This is called before the first case, after each wave, and again when that wave's failures have been shrunk.
    fn update(&mut self, record: &Record, done: f64) -> Result<(), Error>;

    /// Before the first case, what seems to be wrong with a user's glue or choice of system.
    fn advise(&mut self, advice: &str) {
        eprintln!("warning: {advice}");
    }
}

impl Observer for () {
    fn update(&mut self, _: &Record, _: f64) -> Result<(), Error> {
        Ok(())
    }
}

/// One target of the campaign, with the properties to test on it.
pub(crate) struct Assignment {
    pub target: Target,
    /// Indices into the target's properties.
    pub properties: Vec<usize>,
    /// The index of the first one's row in the record.
    pub first_row: usize,
}

impl Assignment {
    /// A panic outside every property, which is in the generator, the shrinker or the printer.
    pub fn broken(&self, broken: &crate::Broken) -> Error {
        let (calculus, system) = (self.target.calculus(), self.target.system());
        Error::Kernel(format!("in {calculus}/{system}, the harness {broken}"))
    }
}

/// What the threads share.
pub(crate) struct Campaign<'a> {
    pub plan: &'a Plan,
    pub assignments: Vec<Assignment>,
    pub threads: rayon::ThreadPool,
    pub start: Instant,
    pub deadline: Deadline,
}

/// One case of a wave: its place in the schedule, the index of its assignment, and what became of it.
type Scheduled = (u64, usize, Result<Tested, Error>);

/// What the calling thread keeps.
struct Run<'a> {
    campaign: &'a Campaign<'a>,
    observer: &'a mut dyn Observer,
    schedule: Schedule,
    /// The record without its failures, which the triage has.
    counts: Record,
    triage: Triage<'a>,
}

/// Runs the plan. If it ends with an error, the observer has still seen all that was found.
pub fn run(
    catalogue: Catalogue,
    plan: &Plan,
    observer: &mut dyn Observer,
) -> Result<Record, Error> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(plan.jobs).stack_size(STACK_BYTES);
    let threads = threads
        .build()
        .map_err(|error| Error::Usage(format!("cannot start {} jobs: {error}", plan.jobs)))?;
    let mut counts = Record::new(plan.seed, plan.settings(threads.current_num_threads()));
    let start = Instant::now();
    let deadline = Deadline::when_set(plan.stop.clone()).within(plan.time);
    let mut assignments = Vec::new();
    for (target, properties) in plan.work(catalogue)? {
        let first_row = counts.properties.len();
        counts.properties.extend(properties.iter().map(|&index| Place::of(&target, index).row()));
        counts.systems.push(SystemRecord::of(&target));
        assignments.push(Assignment { target, properties, first_row });
    }
    // A kernel that has taken longer than this to start would take as long again.
    let budget = preflight::budget(plan.time);
    if start.elapsed() < budget {
        let end = deadline.within(Some(budget));
        if let Some(advice) = assignments.iter().find_map(|it| it.target.preflight(&end)) {
            observer.advise(&advice);
        }
    }
    let campaign = &Campaign { plan, assignments, threads, start, deadline };
    let triage = Triage::new(campaign, catalogue)?;
    let mut run = Run { campaign, observer, schedule: Schedule::new(campaign), counts, triage };
    // A run that cannot save does not begin.
    run.report(State::Running)?;
    let ending = run.waves();
    let is_whole = ending.is_ok() && !plan.stop.load(Ordering::Relaxed);
    let record = run.report(if is_whole { State::Finished } else { State::Interrupted });
    ending.and(record)
}

impl Run<'_> {
    fn waves(&mut self) -> Result<(), Error> {
        while !self.schedule.is_empty()
            && !self.campaign.deadline.has_passed()
            && !self.triage.ends_run()
        {
            self.favour_untested();
            for (_, assignment, tested) in self.wave() {
                if self.count(assignment, tested?) {
                    self.shrink()?;
                    if self.triage.ends_run() {
                        return Ok(());
                    }
                }
            }
            self.shrink()?;
        }
        Ok(())
    }

    /// So that a short run meets a rare premise. With a number of cases to run, the order must not depend on the clock,
    /// so no system is favoured.
    fn favour_untested(&mut self) {
        let Campaign { plan, assignments, .. } = self.campaign;
        let is_favoured = |(assignment, system): (&Assignment, &SystemRecord)| {
            let rows =
                &self.counts.properties[assignment.first_row..][..assignment.properties.len()];
            let is_untested = |row: usize| {
                rows[row].counts.passed == 0 && !self.triage.has_failed(assignment.first_row + row)
            };
            plan.goes_by_time() && system.cases < FAVOURED_CASES && (0..rows.len()).any(is_untested)
        };
        self.schedule
            .favour(assignments.iter().zip(&self.counts.systems).map(is_favoured).collect());
    }

    /// Runs the next cases, and gives them in the order of the schedule. A new sort of failure ends the wave at once, so
    /// that it is saved and shrunk without delay.
    fn wave(&mut self) -> Vec<Scheduled> {
        let (campaign, triage) = (self.campaign, &self.triage);
        let end = campaign
            .deadline
            .within(Some(campaign.start.elapsed().clamp(SHORTEST_WAVE, LONGEST_WAVE)));
        let is_cut_short = AtomicBool::new(false);
        let schedule = Mutex::new(&mut self.schedule);
        let schedule = || schedule.lock().unwrap_or_else(PoisonError::into_inner);
        let is_open = || !is_cut_short.load(Ordering::Relaxed) && !end.has_passed();
        let work = || {
            let mut results = Vec::new();
            while let Some(index) = is_open().then(|| schedule().current()).flatten() {
                let assignment = &campaign.assignments[index];
                let mut next = || is_open().then(|| schedule().take(index)).flatten();
                let mut receive = |place: u64, tested: Tested| {
                    if triage.has_news(index, &tested) {
                        is_cut_short.store(true, Ordering::Relaxed);
                    }
                    results.push((place, index, Ok(tested)));
                };
                let draw = Draw { seed: campaign.plan.seed, size: campaign.plan.size };
                let (properties, deadline) = (&assignment.properties, &campaign.deadline);
                let ending = guarded(u64::MAX, || {
                    assignment.target.run(draw, properties, deadline, &mut next, &mut receive)
                });
                if let Err(error) = ending.unwrap_or_else(|broken| Err(assignment.broken(&broken)))
                {
                    is_cut_short.store(true, Ordering::Relaxed);
                    // The cases that were done still count.
                    results.push((u64::MAX, index, Err(error)));
                }
            }
            results
        };
        let mut results =
            Vec::from_iter(campaign.threads.broadcast(|_| work()).into_iter().flatten());
        results.sort_by_key(|(place, ..)| *place);
        results
    }

    /// Adds a case to the record. Returns whether it has a failure at which the run may have to stop.
    fn count(&mut self, assignment: usize, tested: Tested) -> bool {
        let system = &mut self.counts.systems[assignment];
        system.gave_up += tested.gave_up;
        system.seconds += tested.seconds;
        let Some(size) = tested.size else { return false };
        self.counts.cases += 1;
        system.count(size, tested.rules);
        let first_row = self.campaign.assignments[assignment].first_row;
        let rows = self.counts.properties[first_row..].iter_mut();
        let (mut marks, mut may_stop) = (tested.marks.into_iter(), false);
        for (position, (row, (outcome, rejections))) in rows.zip(tested.outcomes).enumerate() {
            match (outcome, &tested.failing) {
                (Err(Stop::Failed(evidence)), Some(failing)) => {
                    let (marks, failing) = (marks.next().unwrap_or_default(), failing.clone());
                    let failure = Failure { evidence, marks, failing };
                    may_stop |= self.triage.file(assignment, position, failure);
                }
                (outcome, _) => row.counts.count(&outcome),
            }
            row.counts.rejections += rejections;
        }
        may_stop
    }

    /// Saves the new failures as they were found, shrinks them, and saves them again.
    fn shrink(&mut self) -> Result<(), Error> {
        let saved = self.triage.has_pending().then(|| self.report(State::Running)).transpose();
        // What cannot be saved is at least shown, so it is worth shrinking all the same.
        self.triage.investigate()?;
        saved.and_then(|_| self.report(State::Running)).map(drop)
    }

    fn report(&mut self, state: State) -> Result<Record, Error> {
        let mut record = self.counts.clone();
        self.triage.add_to(&mut record);
        record.state = state;
        record.seconds = self.campaign.start.elapsed().as_secs_f64();
        let by_time =
            self.campaign.plan.time.map_or(0.0, |time| record.seconds / time.as_secs_f64());
        let done = (record.cases as f64 / self.schedule.total()).max(by_time).min(1.0);
        self.observer.update(&record, done)?;
        Ok(record)
    }
}
