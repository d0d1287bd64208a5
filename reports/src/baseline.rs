//! What is new, fixed and still failing against an earlier record.

use crate::Report;
use crate::entries::{Change, Entry, alike, group, places, symptom};
use crate::words::{counted, total};
use lemmafuzz_campaign::record::{Finding, Record, Recurrence, ReplayOutcome, Standing};

impl<'a> Report<'a> {
    pub(crate) fn compare(&mut self, baseline: &'a Record) {
        let record = self.record;
        // A property may fail where it did before for a new reason. Replaying the old counterexample tells.
        let lasting = Vec::from_iter(baseline.failures.iter().filter(|old| {
            record.failures.iter().any(|finding| is_same(finding, old))
                && replayed(record, old) != Some(ReplayOutcome::Fixed)
        }));
        let lasts = |finding: &Finding| lasting.iter().any(|old| is_same(finding, old));
        for entry in &mut self.failures {
            let (old, fresh): (Vec<_>, Vec<_>) = entry.findings.iter().partition(|it| lasts(it));
            let tested =
                |it: &&Finding| baseline.row(&it.calculus, &it.system, &it.property).is_some();
            entry.change = Some(if old.is_empty() { Change::New } else { Change::StillFailing });
            entry.note = match old.is_empty() {
                false => spread(&old, &fresh, record, baseline),
                true if fresh.iter().any(tested) => String::new(),
                true => "The baseline did not test it.".to_owned(),
            };
        }
        self.failures.sort_by_key(|entry| entry.change);
        for entry in &mut self.refutations {
            let known =
                baseline.refutations.iter().any(|old| symptom(old) == symptom(entry.first()));
            entry.change = (!known).then_some(Change::NewlyRefuted);
        }
        self.gone = group(baseline, Standing::Failure);
        self.gone.retain(|entry| !entry.findings.iter().any(|finding| lasts(finding)));
        for entry in &mut self.gone {
            let (change, note) = fate(entry, record);
            (entry.change, entry.note) = (Some(change), note);
        }
    }
}

/// Whether two records' findings are of one bug in one place.
fn is_same(one: &Finding, other: &Finding) -> bool {
    // Messages, and so gists, may change with the version, and the first release had one finding for each property.
    // A counterexample that was not shrunk to the end may show any bug with its symptom.
    let is_vague = (one.smallest.is_cut_short || other.smallest.is_cut_short)
        && one.smallest.signature.gist == other.smallest.signature.gist;
    let is_old = |finding: &Finding| {
        finding.smallest.recurrence == Recurrence::Untried && !finding.smallest.is_cut_short
    };
    one.system == other.system
        && (alike(one, other)
            || (one.key() == other.key() && (is_vague || is_old(one) || is_old(other))))
}

/// What became of an old finding's counterexample, if the record has run it.
fn replayed(record: &Record, old: &Finding) -> Option<ReplayOutcome> {
    let file = Some(&old.smallest.file).filter(|file| !file.is_empty())?;
    record.replayed.iter().find(|replay| replay.file.ends_with(file)).map(|replay| replay.outcome)
}

/// How many cases pass the finding's property, in its system, in this record.
fn passes(record: &Record, finding: &Finding) -> u64 {
    let row = record.row(&finding.calculus, &finding.system, &finding.property);
    row.map_or(0, |row| row.counts.passed)
}

/// Where an old failure has appeared, which may be a second bug, and where it has gone.
fn spread(old: &[&Finding], fresh: &[&Finding], record: &Record, baseline: &Record) -> String {
    let left = baseline.failures.iter().filter(|finding| {
        old.iter().any(|other| symptom(other) == symptom(finding))
            && record.failures.iter().all(|other| !is_same(other, finding))
            && passes(record, finding) > 0
    });
    let sentences = [
        places(fresh.iter().copied()).map(|places| format!("Now also: {places}.")),
        places(left).map(|places| format!("No longer: {places}.")),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// What became of a failure that does not last. Not looking for it does not fix it.
fn fate(entry: &Entry<'_>, record: &Record) -> (Change, String) {
    let cases = total(entry.findings.iter().map(|finding| passes(record, finding)));
    match replayed(record, entry.first()) {
        Some(ReplayOutcome::Fixed) => (Change::Fixed, "Its counterexample passes now.".to_owned()),
        Some(outcome) => {
            (Change::NotRetested, format!("Its counterexample is {}.", outcome.name()))
        }
        None if entry.first().smallest.recurrence == Recurrence::Flaky => {
            (Change::NotRetested, "It was flaky, so not seeing it shows nothing.".to_owned())
        }
        None if passes(record, entry.first()) > 0 => {
            let cases = counted(cases, "case");
            (Change::Fixed, format!("Not seen in {cases}; its counterexample was not replayed."))
        }
        None => (Change::NotRetested, "This run did not test it.".to_owned()),
    }
}
