//! The report for a terminal. It has ANSI colours, which the caller strips where they are not wanted.

use crate::entries::{Change, Entry};
use crate::words::{self, counted, grouped, one_line, total};
use crate::{Report, printable};
use anstyle::{AnsiColor, Style};
use lemmafuzz_campaign::record::{Counts, PropertyRecord, Record, Status};
use std::fmt::Write;

const BOLD: Style = Style::new().bold();

/// A longer name does not widen its column.
const WIDEST: usize = 60;

/// The most refutations that are shown in full unless they are asked for.
const SHOWN: usize = 3;

/// A brief report has the table all the same if that has at most this many lines.
const SHORT_TABLE: usize = 16;

/// How the properties are shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Table {
    Full,
    /// A line for each calculus.
    Brief,
}

fn colour(status: Status) -> Style {
    match status {
        Status::Held => AnsiColor::Green.on_default(),
        Status::Failed => AnsiColor::Red.on_default().bold(),
        Status::Refuted => AnsiColor::Cyan.on_default(),
        Status::Inconclusive | Status::Untested => AnsiColor::Yellow.on_default(),
    }
}

/// The table of properties, the counterexamples, and a summary, which comes last so that it stays on the screen.
pub(crate) fn render(report: &Report<'_>, wanted: Table) -> String {
    let record = report.record;
    let mut text = table(record);
    let is_brief = wanted == Table::Brief && text.lines().count() > SHORT_TABLE;
    if is_brief {
        text = overview(record);
    }
    // Refutations are expected, so unless properties were asked for by name, many of them are only counted.
    let most = if is_brief { 0 } else { SHOWN };
    let many = report.refutations.len() > most && record.settings.properties.is_empty();
    let refutations = if many { &[][..] } else { &report.refutations };
    for entry in refutations.iter().chain(report.failures.iter().rev()) {
        text += &counterexample(report, entry);
    }
    text.push('\n');
    if many {
        text += "A refuted statement is known to be false, and is no failure. \
                 `--property NAME` shows its counterexample.\n";
    }
    let fuzzing = record.fuzzing.iter().map(words::fuzzing);
    for line in fuzzing.chain(words::replays(&record.replayed)).chain(report.warnings()) {
        let _ = writeln!(text, "{}", one_line(&line));
    }
    for entry in report.changes() {
        let (change, note) = (entry.change.map_or("", Change::name), &entry.note);
        let line = one_line(&format!("{}. {note}", entry.title()));
        let _ = writeln!(text, "{BOLD}{change}{BOLD:#}: {}", line.trim_end());
    }
    if report.baseline.is_some() {
        let _ = writeln!(text, "{}", report.headline());
    }
    text + &one_line(&words::summary(record)) + "\n"
}

/// A line for each calculus, and one for the properties that were tested in none of its systems.
fn overview(record: &Record) -> String {
    let calculi = grouped(&record.properties, |&row| &row.calculus);
    let width =
        calculi.iter().map(|rows| rows[0].calculus.chars().count()).max().unwrap_or(0).min(WIDEST);
    let (mut text, mut untested) = (String::new(), Vec::new());
    for rows in &calculi {
        let calculus = one_line(&rows[0].calculus);
        let systems =
            Vec::from_iter(record.systems.iter().filter(|it| it.calculus == rows[0].calculus));
        let cases = counted(total(systems.iter().map(|system| system.cases)), "case");
        let worst = [Status::Failed, Status::Inconclusive];
        let style = colour(
            worst
                .into_iter()
                .find(|&it| rows.iter().any(|row| row.status == it))
                .unwrap_or(Status::Held),
        );
        let (systems, statuses) =
            (counted(systems.len() as u64, "system"), words::statuses_of(rows));
        let _ = writeln!(
            text,
            "{style}{calculus:width$}{style:#}  {systems:>10}  {cases:>13}  {statuses}"
        );
        let properties = grouped(rows.iter().copied(), |&row| &row.name).into_iter();
        let never = properties.filter(|rows| rows.iter().all(|row| row.status == Status::Untested));
        untested.extend(never.map(|rows| format!("{} of {calculus}", one_line(&rows[0].name))));
    }
    if !untested.is_empty() {
        let _ = writeln!(text, "Untested in every system: {}.", untested.join(", "));
    }
    text + "`--full` shows the table of every property.\n"
}

/// One row for each property of each calculus. A system has a row of its own where it differs from the rest.
fn table(record: &Record) -> String {
    let mut groups: Vec<Vec<&PropertyRecord>> = Vec::new();
    for row in &record.properties {
        let alike = |other: &PropertyRecord| {
            (&other.calculus, &other.name, other.status) == (&row.calculus, &row.name, row.status)
        };
        match groups.iter_mut().find(|group| row.status != Status::Failed && alike(group[0])) {
            Some(group) => group.push(row),
            None => groups.push(vec![row]),
        }
    }
    let first = |row: &PropertyRecord| {
        record
            .properties
            .iter()
            .position(|it| (&it.calculus, &it.name) == (&row.calculus, &row.name))
    };
    groups.sort_by_cached_key(|group| first(group[0]));
    let mut rows = vec![(
        None,
        ["calculus", "system", "property", "status", "passed", "failed", "vacuous", "unknown"]
            .map(String::from),
    )];
    for group in groups {
        let (row, mut counts) = (group[0], Counts::default());
        group.iter().for_each(|row| counts += row.counts);
        let system = if group.len() == 1 {
            one_line(&row.system)
        } else {
            format!("{} systems", group.len())
        };
        let [passed, failed, vacuous, unknown] =
            [counts.passed, counts.failed, counts.vacuous, counts.unknown].map(|it| it.to_string());
        let status = row.status_name().to_owned();
        rows.push((
            // A printed statement that stands is not shown in the colour of one that holds.
            Some(if row.printed && row.status == Status::Held {
                Status::Untested
            } else {
                row.status
            }),
            [
                one_line(&row.calculus),
                system,
                one_line(&row.name),
                status,
                passed,
                failed,
                vacuous,
                unknown,
            ],
        ));
    }
    let widths: [usize; 8] = std::array::from_fn(|column| {
        rows.iter().map(|row| row.1[column].chars().count()).max().unwrap_or(0).min(WIDEST)
    });
    let mut text = String::new();
    for (status, cells) in rows {
        for (column, (cell, width)) in cells.iter().zip(widths).enumerate() {
            let style = status
                .map_or(BOLD, |status| if column == 3 { colour(status) } else { Style::new() });
            let _ = if column < 4 {
                write!(text, "{style}{cell:width$}{style:#}  ")
            } else {
                write!(text, "  {style}{cell:>width$}{style:#}")
            };
        }
        text.push('\n');
    }
    text
}

fn counterexample(report: &Report<'_>, entry: &Entry<'_>) -> String {
    let status = if entry.is_printed() { Status::Refuted } else { Status::Failed };
    let (style, is_wrong) = (colour(status), entry.first().smallest.signature.is_wrong_answer());
    let lead = match (is_wrong, status) {
        (true, Status::Refuted) => "refuted",
        (true, _) => "failed",
        (false, _) => "failed:",
    };
    let mut details = format!("  {}\n", entry.message().replace('\n', "\n  "));
    if let Some(case) = entry.case() {
        details.push('\n');
        case.lines().for_each(|line| _ = writeln!(details, "    {line}"));
        details.push('\n');
    }
    let verdicts = entry.verdicts().filter(|_| !entry.is_printed());
    let verdicts = verdicts.map(|(who, verdict)| (who, verdict.to_owned()));
    let command = report.replay_command(entry).map(|command| ("reproduce", command));
    for (label, text) in verdicts.chain(entry.evidence()).chain(command) {
        let _ = writeln!(details, "  {label:>9}: {}", one_line(&text));
    }
    format!(
        "\n{style}{lead}{style:#} {BOLD}{}{BOLD:#} ({})\n{}",
        one_line(&entry.title()),
        entry.origin(),
        printable(&details)
    )
}
