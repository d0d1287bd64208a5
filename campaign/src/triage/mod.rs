//! Decides which of a campaign's failures are worth shrinking, and which are already known.
//!
//! One bug fails thousands of cases, and shrinking one costs as much as hundreds of new ones. So failures are sorted by
//! their symptom, which is their property, their kind and their [gist](Evidence::gist), and only a few of each are
//! shrunk. In a run with a number of cases, a [fixed rule](is_chosen) picks those. A run that goes by time spends a share
//! of it on [glances](Aim::Glance) at the failures least like what it has, and shrinks those that show something new.

mod bucket;
mod known;

pub(crate) use bucket::Failure;
pub use known::KnownBugs;

use crate::kernel::History;
use crate::record::{Counts, Record, Recurrence, Shrunk, Signature, Standing, is_chosen, same_bug};
use crate::runner::{Assignment, Campaign};
use crate::target::Tested;
use crate::{About, Aim, Catalogue, Error, Evidence, Inquiry, Kind, Role, Stop, guarded};
use bucket::Bucket;
use rayon::prelude::*;
use std::time::{Duration, Instant};

/// The most symptoms of one property that are told apart. A kernel whose messages vary freely would have no end of them.
const MAX_SYMPTOMS: usize = 24;

/// In a run that goes by time, there are more glances while shrinking has had less than this share of it.
const SHRINKING_SHARE: f64 = 0.4;

/// The share of a run's remaining time that shrinking one failure may take, and the share if the run ends with it.
const SHARE_OF_REST: f64 = 0.5;
const SHARE_OF_REST_AT_END: f64 = 0.9;

/// A specimen that has not been shrunk yet.
struct Pending {
    bucket: usize,
    specimen: usize,
    failure: Failure,
}

pub(crate) struct Triage<'a> {
    campaign: &'a Campaign<'a>,
    kernel: String,
    known: KnownBugs,
    buckets: Vec<Bucket>,
    pending: Vec<Pending>,
    time_shrinking: Duration,
}

impl<'a> Triage<'a> {
    /// Runs the counterexamples of the known bugs, to learn how each shows with this kernel.
    pub fn new(campaign: &'a Campaign<'a>, catalogue: Catalogue) -> Result<Self, Error> {
        let Campaign { plan, assignments, deadline, .. } = campaign;
        let is_tested = |name: &str| assignments.iter().any(|it| it.target.calculus() == name);
        let files = plan.known.iter().filter(|(_, saved)| is_tested(&saved.calculus));
        let examine = || KnownBugs::examine(files, catalogue, &plan.selection, deadline);
        Ok(Self {
            campaign,
            kernel: plan.selection.setup.kernel.name(),
            known: campaign.threads.install(examine)?,
            buckets: Vec::new(),
            pending: Vec::new(),
            time_shrinking: Duration::ZERO,
        })
    }

    fn about(&self, assignment: usize, position: usize) -> About {
        let assignment = &self.campaign.assignments[assignment];
        assignment.target.properties()[assignment.properties[position]]
    }

    fn is_printed(&self, bucket: &Bucket) -> bool {
        self.about(bucket.assignment, bucket.position).role == Role::Printed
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
    pub fn file(&mut self, assignment: usize, position: usize, failure: Failure) -> bool {
        let index =
            self.bucket(assignment, position, &failure.evidence).unwrap_or_else(|symptom| {
                self.buckets.push(Bucket::new(assignment, position, symptom));
                self.buckets.len() - 1
            });
        let (plan, bucket) = (self.campaign.plan, &self.buckets[index]);
        let earlier = Vec::from_iter(bucket.specimens.iter().map(|(_, shrunk)| shrunk));
        let is_specimen = match plan.goes_by_time() {
            true => earlier.is_empty(),
            false => is_chosen(&earlier, failure.failing.number, &failure.marks),
        };
        // A panic or a crash is known by its symptom alone, and one refutation is as good as another.
        let may_hide_another = matches!(failure.evidence.kind, Kind::Wrong | Kind::Hang)
            && !self.is_printed(bucket)
            && plan.shrink_time != Some(Duration::ZERO);
        if is_specimen {
            self.add_specimen(index, failure);
        } else if plan.goes_by_time() && may_hide_another {
            self.buckets[index].keep(failure);
        } else {
            self.buckets[index].count();
        }
        is_specimen && self.stops_run(&self.buckets[index])
    }

    /// A printed statement ends a run only if it was asked for by name.
    fn stops_run(&self, bucket: &Bucket) -> bool {
        let plan = self.campaign.plan;
        plan.fail_fast && (!self.is_printed(bucket) || !plan.properties.is_empty())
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

    fn add_specimen(&mut self, bucket: usize, failure: Failure) {
        let Bucket { assignment, position, .. } = self.buckets[bucket];
        let property = self.campaign.assignments[assignment].properties[position];
        let whole = failure.failing.sample.to_shrunk(property, &self.kernel, &failure.evidence);
        let standing = Standing::of(self.about(assignment, position).role);
        let whole = Shrunk { stands_for: 1, ..self.placed(whole, &failure) };
        let specimens = &mut self.buckets[bucket].specimens;
        specimens.push((standing, whole));
        self.pending.push(Pending { bucket, specimen: specimens.len() - 1, failure });
    }

    fn placed(&self, shrunk: Shrunk, Failure { failing, marks, .. }: &Failure) -> Shrunk {
        let seconds = (failing.found - self.campaign.start).as_secs_f64();
        Shrunk { case: failing.number, seconds, original_marks: marks.clone(), ..shrunk }
    }

    /// Whether any specimen is waiting to be shrunk.
    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Shrinks the specimens that are waiting, and then uses what time it has to look for more.
    pub fn investigate(&mut self) -> Result<(), Error> {
        let (began, before) = (Instant::now(), self.time_shrinking);
        let campaign = self.campaign;
        let has_time = || {
            before + began.elapsed() < campaign.start.elapsed().mul_f64(SHRINKING_SHARE)
                && !campaign.deadline.has_passed()
        };
        self.shrink_pending()?;
        while has_time() && !self.ends_run() && self.glance()? {
            self.shrink_pending()?;
        }
        self.buckets.iter_mut().for_each(Bucket::drop_spares);
        self.time_shrinking += began.elapsed();
        Ok(())
    }

    fn shrink_pending(&mut self) -> Result<(), Error> {
        let pending = std::mem::take(&mut self.pending);
        let failures = Vec::from_iter(pending.iter().map(|it| (it.bucket, &it.failure)));
        for (job, shrunk) in pending.iter().zip(self.inquire_all(&failures, Aim::Bug)?) {
            let bucket = &self.buckets[job.bucket];
            let shrunk = match shrunk.recurrence {
                // Shrinking a sequence starts a kernel for each try, so it is done once for a symptom.
                Recurrence::Flaky => match self.sequence_like(bucket) {
                    Some(signature) => Shrunk {
                        signature,
                        recurrence: Recurrence::Untried,
                        is_cut_short: true,
                        ..shrunk
                    },
                    None => self.inquire(job.bucket, &job.failure, Aim::Bug, true)?,
                },
                _ => shrunk,
            };
            let shrunk = self.placed(shrunk, &job.failure);
            let calculus = self.campaign.assignments[bucket.assignment].target.calculus();
            let (standing, whole) = &mut self.buckets[job.bucket].specimens[job.specimen];
            match *standing {
                Standing::Failure if shrunk.recurrence == Recurrence::Slow => {
                    *standing = Standing::Slow
                }
                Standing::Failure if self.known.include(calculus, &shrunk) => {
                    *standing = Standing::Known
                }
                _ => {}
            }
            *whole = Shrunk { stands_for: whole.stands_for, ..shrunk };
        }
        Ok(())
    }

    fn specimens_of(&self, assignment: usize) -> impl Iterator<Item = &Shrunk> {
        let buckets = self.buckets.iter().filter(move |it| it.assignment == assignment);
        buckets.flat_map(|bucket| &bucket.specimens).map(|(_, shrunk)| shrunk)
    }

    /// The signature of a failure in this bucket that needs earlier requests, if one like it has been shrunk.
    fn sequence_like(&self, bucket: &Bucket) -> Option<Signature> {
        let signature = bucket.symptom.clone().recurring(Recurrence::AfterEarlier);
        let is_like = |it: &Shrunk| {
            it.recurrence == Recurrence::AfterEarlier && it.signature.covers(&signature)
        };
        self.specimens_of(bucket.assignment).any(is_like).then_some(signature)
    }

    /// Glances at one kept failure for each thread, from the buckets that have had the fewest. Those that show something
    /// new become specimens. Returns whether any was left to glance at.
    fn glance(&mut self) -> Result<bool, Error> {
        let mut order = Vec::from_iter(0..self.buckets.len());
        order.sort_by_key(|&index| self.buckets[index].glances);
        let threads = self.campaign.threads.current_num_threads();
        let turns = order.iter().cycle().take(order.len() * threads);
        let spares = turns.filter_map(|&index| Some((index, self.buckets[index].take_spare()?)));
        let spares = Vec::from_iter(spares.take(threads));
        let failures = Vec::from_iter(spares.iter().map(|(bucket, failure)| (*bucket, failure)));
        let glances = self.inquire_all(&failures, Aim::Glance)?;
        for ((index, failure), glance) in spares.iter().zip(glances) {
            let is_as_good = |old: &Shrunk| {
                same_bug(old, &glance)
                    && (old.precedence(), old.size) <= (glance.precedence(), glance.size)
            };
            let is_news = !glance.is_cut_short
                && !self.specimens_of(self.buckets[*index].assignment).any(is_as_good);
            if is_news && self.buckets[*index].is_first_like(&glance) {
                self.buckets[*index].release(failure);
                self.add_specimen(*index, failure.clone());
            }
        }
        Ok(!spares.is_empty())
    }

    /// Inquires into failures, each with its bucket, on all threads. Only a hang gets the earlier requests at once, since it
    /// takes too long to try twice.
    fn inquire_all(&self, failures: &[(usize, &Failure)], aim: Aim) -> Result<Vec<Shrunk>, Error> {
        let inquire = |&(bucket, failure): &(usize, &Failure)| {
            self.inquire(bucket, failure, aim, failure.evidence.kind == Kind::Hang)
        };
        self.campaign.threads.install(|| failures.par_iter().with_max_len(1).map(inquire).collect())
    }

    fn inquire(
        &self,
        bucket: usize,
        Failure { evidence, failing, .. }: &Failure,
        aim: Aim,
        with_history: bool,
    ) -> Result<Shrunk, Error> {
        let (campaign, bucket) = (self.campaign, &self.buckets[bucket]);
        let assignment = &campaign.assignments[bucket.assignment];
        let share = if self.stops_run(bucket) { SHARE_OF_REST_AT_END } else { SHARE_OF_REST };
        let share = campaign.deadline.left().map(|left| left.mul_f64(share));
        // A run that ends here reports one bug, so the smallest counterexample is best whichever bug it shows.
        let is_last = self.stops_run(bucket) && self.known.is_empty();
        let inquiry = Inquiry {
            aim: if is_last || self.is_printed(bucket) { Aim::Smallest } else { aim },
            others: &assignment.properties,
            history: if with_history { failing.history.clone() } else { History::default() },
            shrink_time: campaign.plan.shrink_time.into_iter().chain(share).min(),
            ..Inquiry::new(
                assignment.properties[bucket.position],
                evidence,
                &self.kernel,
                &campaign.deadline,
            )
        };
        let investigate = || guarded(u64::MAX, || failing.sample.investigate(&inquiry));
        campaign.threads.install(investigate).map_err(|broken| assignment.broken(&broken))?
    }

    /// Adds the failures to a record that has all the other outcomes.
    pub fn add_to(&self, record: &mut Record) {
        record.notes.extend_from_slice(&self.known.notes);
        for (index, Assignment { target, .. }) in self.campaign.assignments.iter().enumerate() {
            let mut specimens = Vec::new();
            for bucket in self.buckets.iter().filter(|bucket| bucket.assignment == index) {
                let counts = &mut record.properties[self.row(bucket)].counts;
                for (standing, shrunk) in bucket.counted() {
                    *counts += Counts::of(standing, shrunk.stands_for);
                    specimens.push((standing, shrunk));
                }
            }
            record.add_counterexamples(target.calculus(), target.system(), specimens);
        }
        record.properties.iter_mut().for_each(|row| row.add(Counts::default()));
    }
}
