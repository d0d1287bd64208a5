//! One campaign record in, a report out. Nothing here knows a calculus.
//!
//! Names and messages in a record come from users and their kernels. Each format shows them as text.

mod baseline;
mod entries;
mod html;
mod json;
mod junit;
mod markdown;
mod terminal;
mod words;

pub use words::{printable, replays};

use entries::{Change, Entry};
use lemmafuzz_campaign::record::{Conclusion, Record, Standing, State, Status, ranges};
use std::path::Path;

/// The most reasons to doubt a record that are spelled out.
const DOUBTS: usize = 8;

/// The forms of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text with ANSI colours, which the caller strips where they are not wanted.
    Terminal,
    /// The record, with its entries added.
    Json,
    /// JUnit XML: a suite for each system, and a test for each property.
    Junit,
    /// GitHub's Markdown, short enough for a job summary.
    Markdown,
    /// One page, with no script and nothing to fetch.
    Html,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] =
        &[Self::Terminal, Self::Json, Self::Junit, Self::Markdown, Self::Html];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Terminal => "terminal",
            Self::Json => "json",
            Self::Junit => "junit",
            Self::Markdown => "markdown",
            Self::Html => "html",
        }
    }
}

/// A record whose findings have been grouped, and compared with those of a baseline.
pub struct Report<'a> {
    record: &'a Record,
    baseline: Option<&'a Record>,
    folder: &'a Path,
    /// The new ones first.
    failures: Vec<Entry<'a>>,
    refutations: Vec<Entry<'a>>,
    /// The known bugs that showed again, and the cases on which the kernel was only slow.
    set_aside: Vec<Entry<'a>>,
    /// The baseline's failures that the record does not have.
    gone: Vec<Entry<'a>>,
}

/// The report for a terminal, with no baseline. `folder` is where the counterexamples are.
pub fn terminal(record: &Record, folder: &Path) -> String {
    Report::new(record, folder, None).render(Format::Terminal)
}

impl<'a> Report<'a> {
    /// `folder` is where the counterexamples are, for the commands that replay them.
    pub fn new(record: &'a Record, folder: &'a Path, baseline: Option<&'a Record>) -> Self {
        let mut report = Self {
            record,
            baseline,
            folder,
            failures: entries::group(record, Standing::Failure),
            refutations: entries::group(record, Standing::Refutation),
            set_aside: [Standing::Known, Standing::Slow]
                .into_iter()
                .flat_map(|it| entries::group(record, it))
                .collect(),
            gone: Vec::new(),
        };
        if let Some(baseline) = baseline {
            report.compare(baseline);
        }
        report
    }

    /// The text of the report.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Terminal => terminal::render(self, terminal::Table::Full),
            Format::Json => json::render(self),
            Format::Junit => junit::render(self),
            Format::Markdown => markdown::render(self),
            Format::Html => html::render(self),
        }
    }

    /// The report for a terminal, with a line for each calculus in place of the table if that would be long.
    pub fn render_briefly(&self) -> String {
        terminal::render(self, terminal::Table::Brief)
    }

    /// What has changed since the baseline, and what should have. A statement that stays refuted is no news.
    fn changes(&self) -> impl Iterator<Item = &Entry<'a>> {
        let refuted = self.refutations.iter().filter(|it| it.change == Some(Change::NewlyRefuted));
        self.failures.iter().chain(&self.gone).chain(refuted).filter(|it| it.change.is_some())
    }

    /// How many entries have changed in each way. The first three are always given.
    fn tallies(&self) -> impl Iterator<Item = (Change, usize)> {
        let count = |change| self.changes().filter(|entry| entry.change == Some(change)).count();
        let counts = Change::ALL.into_iter().map(move |change| (change, count(change)));
        counts.filter(|&(change, count)| count > 0 || change <= Change::StillFailing)
    }

    /// The result in a few words, none of which comes from a user.
    fn headline(&self) -> String {
        let is_doubtful = self.record.conclusion() == Conclusion::NoAnswer;
        if self.baseline.is_some() {
            let counts = self.tallies().map(|(change, count)| format!("{count} {}", change.name()));
            let doubt = is_doubtful.then(|| "inconclusive".to_owned());
            return counts.chain(doubt).collect::<Vec<_>>().join(", ");
        }
        let is_tested = self.record.properties.iter().any(|row| row.status != Status::Untested);
        match self.failures.len() {
            0 if !is_doubtful => "No failures".to_owned(),
            0 if is_tested => "Inconclusive".to_owned(),
            0 => "Nothing was tested".to_owned(),
            count => words::counted(count as u64, "failure"),
        }
    }

    /// Why the record may say less than it seems to.
    fn warnings(&self) -> Vec<String> {
        let (record, mut warnings) = (self.record, Vec::new());
        match (&record.merged, record.state) {
            (Some(merged), _) => {
                let kinds = [("Missing", &merged.missing), ("Unfinished", &merged.unfinished)];
                for (kind, shards) in kinds.into_iter().filter(|(_, shards)| !shards.is_empty()) {
                    warnings.push(format!(
                        "{kind} shards of {}: {}.",
                        merged.shards,
                        ranges(shards)
                    ));
                }
            }
            (None, State::Finished) => {}
            (None, State::Running) => {
                warnings
                    .push("The run did not finish: it was killed, or is still going.".to_owned());
            }
            (None, _) => warnings.push("The run was interrupted.".to_owned()),
        }
        let mut doubts = Vec::from_iter(record.doubts().iter().map(ToString::to_string));
        if doubts.len() > DOUBTS {
            let more = doubts.split_off(DOUBTS - 1).len();
            doubts.push(format!("{more} more properties are inconclusive or were never tested"));
        }
        warnings.extend(doubts.into_iter().map(|doubt| doubt + "."));
        warnings.extend(record.notes.iter().cloned());
        warnings.extend(self.set_aside.iter().map(Entry::aside));
        let shard = record.settings.shard;
        if shard.count > 1 {
            warnings.push(format!("This is shard {}/{} alone.", shard.index, shard.count));
        }
        let idle =
            record.fuzzing.iter().filter(|fuzzing| fuzzing.runs == 0 && fuzzing.artifacts == 0);
        warnings.extend(idle.map(|it| format!("The fuzz target {} ran no input.", it.target)));
        if let Some(baseline) =
            self.baseline.filter(|it| it.settings.kernel != record.settings.kernel)
        {
            warnings
                .push(format!("The baseline tested another kernel, {}.", baseline.settings.kernel));
        }
        warnings
    }

    /// The shell command that runs an entry's counterexample again, if it has one.
    fn replay_command(&self, entry: &Entry<'_>) -> Option<String> {
        let file = Some(&entry.first().smallest.file).filter(|file| !file.is_empty())?;
        let file = self.folder.join(file).to_string_lossy().into_owned();
        let file = if file.starts_with('-') { format!("./{file}") } else { file };
        let kernel = self.record.settings.kernel_arguments.iter().map(String::as_str);
        let words = ["lemmafuzz", "replay", &file].into_iter().chain(kernel);
        shlex::Quoter::new().allow_nul(true).join(words).ok()
    }
}
