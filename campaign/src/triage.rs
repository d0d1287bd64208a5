//! Decides which of a campaign's failures are worth shrinking, and which are already known.
//!
//! One bug fails thousands of cases, and shrinking one costs as much as hundreds of new ones. So failures are sorted by
//! their symptom, which is their property, their kind and their [gist](Evidence::gist), and only a few of each are
//! shrunk. The others are counted with the first. [`record::group`](crate::record) then tells bugs apart by what the
//! shrunk ones need.

use crate::kernel::{Deadline, History};
use crate::record::{Counts, Finding, Record, Recurrence, Shrunk, Signature, Standing, same_bug};
use crate::runner::Campaign;
use crate::target::{Failing, Inquiry, Tested};
use crate::{About, Catalogue, Error, Evidence, Role, Stop, guarded};
use rayon::prelude::*;
use std::time::{Duration, Instant};

/// The most symptoms of one property that are told apart. A kernel whose messages vary freely would have no end of them.
const MAX_SYMPTOMS: usize = 24;

/// In a run that goes by time, more failures of old symptoms are shrunk while shrinking has had less than this share of it.
const SHRINKING_SHARE: f64 = 0.3;

/// The share of a run's remaining time that shrinking one failure may take, and the share if the run ends with it.
const SHARE_OF_REST: f64 = 0.5;
const SHARE_OF_REST_AT_END: f64 = 0.9;

/// The failures of one property in one system that have one symptom.
struct Bucket {
    assignment: usize,
    /// The property's position in the assignment.
    position: usize,
    symptom: Signature,
    /// Those that were chosen to be shrunk, in order, each with the number of cases that it stands for.
    specimens: Vec<(Standing, Shrunk)>,
    /// The smallest of the others since the last wave.
    spare: Option<(Evidence, Failing)>,
}

/// A specimen that has not been shrunk yet.
struct Pending {
    bucket: usize,
    specimen: usize,
    evidence: Evidence,
    failing: Failing,
}

pub(crate) struct Triage<'a> {
    campaign: &'a Campaign<'a>,
    kernel: String,
    /// The known bugs that still show, each with its calculus.
    known: Vec<(String, Shrunk)>,
    /// What a user should hear of the others.
    notes: Vec<String>,
    buckets: Vec<Bucket>,
    pending: Vec<Pending>,
    time_shrinking: Duration,
}

impl<'a> Triage<'a> {
    /// Runs the counterexamples of the known bugs, to learn how each shows with this kernel.
    pub fn new(campaign: &'a Campaign<'a>, catalogue: Catalogue) -> Result<Self, Error> {
        let (mut known, mut notes) = (Vec::new(), Vec::new());
        let kernel = campaign.plan.selection.setup.kernel.name();
        for (file, saved) in &campaign.plan.known {
            let mut targets = campaign.assignments.iter().map(|assignment| &assignment.target);
            if !targets.any(|target| target.calculus() == saved.calculus) {
                continue;
            }
            let examine = || saved.examine(catalogue, &campaign.plan.selection, &campaign.deadline);
            match campaign.threads.install(examine) {
                Ok(Some(shrunk)) => known.push((saved.calculus.clone(), shrunk)),
                Ok(None) => notes.push(format!("The known bug {file} does not show any more.")),
                Err(Error::Usage(why)) => {
                    notes.push(format!("The known bug {file} was not run: {why}."))
                }
                Err(error) => return Err(error),
            }
        }
        let (buckets, pending) = Default::default();
        Ok(Self {
            campaign,
            kernel,
            known,
            notes,
            buckets,
            pending,
            time_shrinking: Duration::ZERO,
        })
    }

    fn about(&self, assignment: usize, position: usize) -> About {
        let assignment = &self.campaign.assignments[assignment];
        assignment.target.properties()[assignment.properties[position]]
    }

    fn row(&self, bucket: &Bucket) -> usize {
        self.campaign.assignments[bucket.assignment].first_row + bucket.position
    }

    /// Whether the property with this row in the record has failed.
    pub fn has_failed(&self, row: usize) -> bool {
        self.buckets.iter().any(|bucket| self.row(bucket) == row)
    }

    /// The bucket of a failure, or its symptom if it needs a new one.
    fn bucket(
        &self,
        assignment: usize,
        position: usize,
        evidence: &Evidence,
    ) -> Result<usize, Signature> {
        let symptom = Signature::of(self.about(assignment, position), evidence);
        let siblings = (0..self.buckets.len()).filter(|&index| {
            (self.buckets[index].assignment, self.buckets[index].position) == (assignment, position)
        });
        let same = siblings.clone().find(|&index| self.buckets[index].symptom == symptom);
        let mut same_kind =
            siblings.filter(|&index| self.buckets[index].symptom.kind == symptom.kind);
        same.or_else(|| same_kind.nth(MAX_SYMPTOMS - 1)).ok_or(symptom)
    }

    /// Whether the case has a failure with a new symptom.
    pub fn has_news(&self, assignment: usize, tested: &Tested) -> bool {
        tested.outcomes.iter().enumerate().any(|(position, (outcome, _))| {
            matches!(outcome, Err(Stop::Failed(it)) if self.bucket(assignment, position, it).is_err())
        })
    }

    /// Counts a failure. Returns whether the run has to stop if it turns out to be a new bug.
    pub fn file(
        &mut self,
        assignment: usize,
        position: usize,
        evidence: Evidence,
        failing: &Failing,
    ) -> bool {
        let index = self.bucket(assignment, position, &evidence).unwrap_or_else(|symptom| {
            self.buckets.push(Bucket {
                assignment,
                position,
                symptom,
                specimens: Vec::new(),
                spare: None,
            });
            self.buckets.len() - 1
        });
        let wanted = if self.campaign.plan.goes_by_time() { 1 } else { Finding::SHRUNK };
        let bucket = &mut self.buckets[index];
        if bucket.specimens.len() < wanted {
            self.add_specimen(index, evidence, failing.clone());
            return self.stops_run(&self.buckets[index]);
        }
        bucket.specimens[0].1.stands_for += 1;
        if bucket
            .spare
            .as_ref()
            .is_none_or(|(_, spare)| failing.sample.size() < spare.sample.size())
        {
            bucket.spare = Some((evidence, failing.clone()));
        }
        false
    }

    /// A printed statement ends a run only if it was asked for by name.
    fn stops_run(&self, bucket: &Bucket) -> bool {
        let plan = self.campaign.plan;
        let is_printed = self.about(bucket.assignment, bucket.position).role == Role::Printed;
        plan.fail_fast && (!is_printed || !plan.properties.is_empty())
    }

    /// Whether a failure has been found at which the run is to stop.
    pub fn ends_run(&self) -> bool {
        let counts = |(standing, _): &(Standing, Shrunk)| {
            matches!(standing, Standing::Failure | Standing::Refutation)
        };
        self.buckets
            .iter()
            .any(|bucket| self.stops_run(bucket) && bucket.specimens.iter().any(counts))
    }

    fn add_specimen(&mut self, bucket: usize, evidence: Evidence, failing: Failing) {
        let Bucket { assignment, position, .. } = self.buckets[bucket];
        let property = self.campaign.assignments[assignment].properties[position];
        let whole = failing.sample.to_shrunk(property, &self.kernel, &evidence);
        let standing = Standing::of(self.about(assignment, position).role);
        let whole = Shrunk { stands_for: 1, ..self.placed(whole, &failing) };
        let specimens = &mut self.buckets[bucket].specimens;
        specimens.push((standing, whole));
        self.pending.push(Pending { bucket, specimen: specimens.len() - 1, evidence, failing });
    }

    fn placed(&self, shrunk: Shrunk, failing: &Failing) -> Shrunk {
        let seconds = (failing.found - self.campaign.start).as_secs_f64();
        Shrunk { case: failing.number, seconds, ..shrunk }
    }

    /// Chooses more failures to shrink if there is time for that, since two bugs can have one symptom. Returns whether
    /// any is waiting to be shrunk.
    pub fn choose(&mut self) -> bool {
        let has_time = self.campaign.plan.goes_by_time()
            && self.campaign.plan.shrink_time != Some(Duration::ZERO)
            && !self.campaign.deadline.has_passed()
            && self.time_shrinking < self.campaign.start.elapsed().mul_f64(SHRINKING_SHARE);
        for index in 0..self.buckets.len() {
            let Bucket { assignment, position, .. } = self.buckets[index];
            let is_wanted = has_time && self.about(assignment, position).role != Role::Printed;
            if let Some((evidence, failing)) =
                self.buckets[index].spare.take().filter(|_| is_wanted)
            {
                self.buckets[index].specimens[0].1.stands_for -= 1;
                self.add_specimen(index, evidence, failing);
            }
        }
        !self.pending.is_empty()
    }

    /// Shrinks the failures that are waiting, on all threads.
    pub fn investigate(&mut self) -> Result<(), Error> {
        let (began, pending) = (Instant::now(), std::mem::take(&mut self.pending));
        let work = || pending.par_iter().with_max_len(1).map(|it| self.shrunk(it)).collect();
        let results: Vec<Result<Shrunk, Error>> = self.campaign.threads.install(work);
        self.time_shrinking += began.elapsed();
        for (Pending { bucket, specimen, failing, .. }, shrunk) in pending.iter().zip(results) {
            let shrunk = self.placed(shrunk?, failing);
            let calculus =
                self.campaign.assignments[self.buckets[*bucket].assignment].target.calculus();
            let is_known =
                self.known.iter().any(|(it, known)| it == calculus && same_bug(known, &shrunk));
            let (standing, whole) = &mut self.buckets[*bucket].specimens[*specimen];
            match *standing {
                Standing::Failure if shrunk.recurrence == Recurrence::Slow => {
                    *standing = Standing::Slow
                }
                Standing::Failure if is_known => *standing = Standing::Known,
                _ => {}
            }
            *whole = Shrunk { stands_for: whole.stands_for, ..shrunk };
        }
        if self.campaign.plan.goes_by_time() {
            self.buckets.iter_mut().for_each(Bucket::forget_repeats);
        }
        Ok(())
    }

    fn shrunk(&self, Pending { bucket, evidence, failing, .. }: &Pending) -> Result<Shrunk, Error> {
        let (campaign, bucket) = (self.campaign, &self.buckets[*bucket]);
        let assignment = &campaign.assignments[bucket.assignment];
        let share = if self.stops_run(bucket) { SHARE_OF_REST_AT_END } else { SHARE_OF_REST };
        let share = campaign.deadline.left().map(|left| left.mul_f64(share));
        // A run that ends here reports one bug, so the smallest counterexample is best whichever bug it shows. Likewise,
        // one refutation is as good as another.
        let is_printed = self.about(bucket.assignment, bucket.position).role == Role::Printed;
        let is_last = self.stops_run(bucket) && self.known.is_empty();
        let inquiry = Inquiry {
            keeps_bug: !is_printed && !is_last,
            others: &assignment.properties,
            history: failing.history.clone(),
            shrink_time: campaign.plan.shrink_time.into_iter().chain(share).min(),
            ..Inquiry::new(
                assignment.properties[bucket.position],
                evidence,
                &self.kernel,
                &campaign.deadline,
            )
        };
        guarded(u64::MAX, || failing.sample.investigate(&inquiry))
            .map_err(|broken| assignment.broken(&broken))?
    }

    /// Adds the failures to a record that has all the other outcomes.
    pub fn add_to(&self, record: &mut Record) {
        record.notes.clone_from(&self.notes);
        for bucket in &self.buckets {
            for (standing, shrunk) in &bucket.specimens {
                record.properties[self.row(bucket)].counts +=
                    Counts::of(*standing, shrunk.stands_for);
            }
        }
        record.properties.iter_mut().for_each(|row| row.add(Counts::default()));
        for (index, assignment) in self.campaign.assignments.iter().enumerate() {
            let buckets = self.buckets.iter().filter(|bucket| bucket.assignment == index);
            let specimens = buckets.flat_map(|bucket| bucket.specimens.iter().cloned());
            record.add_counterexamples(
                assignment.target.calculus(),
                assignment.target.system(),
                specimens,
            );
        }
    }
}

impl Bucket {
    /// Of the specimens that need the same, keeps the smallest.
    fn forget_repeats(&mut self) {
        let mut kept: Vec<(Standing, Shrunk)> = Vec::new();
        for (standing, shrunk) in self.specimens.drain(..) {
            let is_repeat = |(its_standing, other): &&mut (Standing, Shrunk)| {
                *its_standing == standing && other.signature == shrunk.signature
            };
            let Some((_, other)) = kept.iter_mut().find(is_repeat) else {
                kept.push((standing, shrunk));
                continue;
            };
            let stands_for = other.stands_for + shrunk.stands_for;
            if shrunk.rank() < other.rank() {
                *other = shrunk;
            }
            other.stands_for = stands_for;
        }
        self.specimens = kept;
    }
}

impl<'a> Inquiry<'a> {
    /// An inquiry with no history, no other property and no limit of its own on shrinking.
    pub fn new(
        property: usize,
        evidence: &'a Evidence,
        kernel: &'a str,
        deadline: &Deadline,
    ) -> Self {
        let (history, deadline) = (History::default(), deadline.clone());
        Self {
            property,
            evidence,
            others: &[],
            kernel,
            history,
            deadline,
            keeps_bug: true,
            shrink_time: None,
        }
    }
}
