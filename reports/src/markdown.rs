//! GitHub's Markdown, for a job summary. That has a limit of 1 MiB, so long lists and long texts are cut short.

use crate::entries::{Change, Entry};
use crate::words::{self, figure, grouped, one_line, total};
use crate::{Report, printable};
use lemmafuzz_campaign::record::{Record, ReplayOutcome, Status};
use std::fmt::Write;

/// The most counterexamples that are shown in full.
const ENTRIES: usize = 20;

/// The most items of a list.
const ITEMS: usize = 40;

/// The most bytes of one line, and of one block of code.
const LINE: usize = 1_000;
const BLOCK: usize = 4_000;

fn clip(text: &str, bytes: usize) -> String {
    let end = (0..=bytes).rev().find(|&end| text.is_char_boundary(end)).unwrap_or(0);
    if text.len() <= bytes { text.to_owned() } else { format!("{}…", &text[..end]) }
}

/// Text within a line. Precondition: it does not start the line, or a list item.
fn inline(text: &str) -> String {
    let mut escaped = String::new();
    for character in clip(&one_line(text), LINE).chars() {
        let _ = match character {
            '<' => write!(escaped, "&lt;"),
            '>' => write!(escaped, "&gt;"),
            '&' => write!(escaped, "&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' | '@' => {
                write!(escaped, "\\{character}")
            }
            _ => write!(escaped, "{character}"),
        };
    }
    escaped.replace("://", "\\://").replace("www.", "www\\.")
}

/// A block of code, in a fence that nothing in it can close.
fn block(text: &str) -> String {
    let text = clip(&printable(text), BLOCK);
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("\n{fence}text\n{text}\n{fence}\n")
}

/// A list of labelled texts, under a heading if there is one. The labels are ours.
fn list<L: AsRef<str>>(heading: &str, items: impl IntoIterator<Item = (L, String)>) -> String {
    let (mut items, mut text) = (items.into_iter(), String::new());
    for (label, item) in items.by_ref().take(ITEMS) {
        let _ = writeln!(text, "- **{}**: {}", label.as_ref(), inline(item.trim_end()));
    }
    if let more @ 1.. = items.count() {
        let _ = writeln!(text, "- and {more} more");
    }
    match (text.is_empty(), heading.is_empty()) {
        (true, _) => text,
        (false, true) => format!("\n{text}"),
        (false, false) => format!("\n## {heading}\n\n{text}"),
    }
}

pub(crate) fn render(report: &Report<'_>) -> String {
    let record = report.record;
    let mut text = format!("# lemmafuzz: {}\n", report.headline());
    let campaigns = [("Campaign", Some(record)), ("Baseline", report.baseline)];
    let campaigns = campaigns.map(|(label, it)| Some((label, words::identity(it?))));
    let facts = (campaigns.into_iter().flatten())
        .chain([("Properties", words::statuses(record))])
        .chain(words::replays(&record.replayed).map(|replays| ("Regressions", replays)))
        .chain(report.warnings().into_iter().map(|warning| ("Warning", warning)));
    text += &list("", facts);
    let changes = report.changes().map(|entry| {
        (entry.change.map_or("", Change::name), format!("{}. {}", entry.title(), entry.note))
    });
    text += &list("Since the baseline", changes);
    if !report.failures.is_empty() {
        text += "\n## Failures\n";
    }
    text.extend(report.failures.iter().take(ENTRIES).map(|entry| failure(report, entry)));
    let rest = report.failures.iter().skip(ENTRIES);
    text += &list("More failures", rest.map(|entry| ("failed", entry.title())));
    let weak = record.properties.iter().filter(|row| {
        matches!(row.status, Status::Untested | Status::Inconclusive)
            || (row.printed && row.status == Status::Held)
    });
    let weak = grouped(weak, |&row| (&row.calculus, &row.name, row.status_name())).into_iter();
    let weak = weak.map(|rows| {
        let systems = Vec::from_iter(rows.iter().map(|row| row.system.as_str())).join(", ");
        (rows[0].status_name(), format!("{} of {} in {systems}", rows[0].name, rows[0].calculus))
    });
    text += &list("Weakly tested", weak);
    let stuck = record.replayed.iter().filter(|replay| {
        matches!(replay.outcome, ReplayOutcome::Unreadable | ReplayOutcome::Unknown)
    });
    let stuck = stuck.map(|it| (it.outcome.name(), format!("{} {}", it.file, it.message)));
    text += &list("Saved counterexamples with no result", stuck);
    text +=
        &list("Refuted as printed", report.refutations.iter().map(|it| ("refuted", it.title())));
    text += &calculi(record);
    text + &list("Fuzzing", record.fuzzing.iter().map(|it| ("target", words::fuzzing(it))))
}

fn failure(report: &Report<'_>, entry: &Entry<'_>) -> String {
    let change = entry.change.map_or_else(String::new, |change| format!(" ({})", change.name()));
    let facts = [("message", entry.message()), ("origin", entry.origin())];
    let facts = (facts.into_iter())
        .chain(entry.verdicts().map(|(who, verdict)| (who, verdict.to_owned())))
        .chain(entry.evidence());
    let mut text = format!("\n### {}{change}\n{}", inline(&entry.title()), list("", facts));
    text.extend(entry.case().map(block));
    text.extend(report.replay_command(entry).as_deref().map(block));
    text
}

fn calculi(record: &Record) -> String {
    let mut text = String::from("\n## Calculi\n\n");
    text += "| Calculus | Cases | Cases a second, per thread | Properties |\n";
    text += "| --- | --: | --: | --- |\n";
    for rows in grouped(&record.properties, |&row| &row.calculus).into_iter().take(ITEMS) {
        let systems = record.systems.iter().filter(|system| system.calculus == rows[0].calculus);
        let cases = total(systems.clone().map(|system| system.cases));
        let rate = words::rate(cases, systems.map(|system| system.seconds).sum());
        let (name, cases) = (inline(&rows[0].calculus), figure(cases));
        let _ = writeln!(text, "| {name} | {cases} | {rate} | {} |", words::statuses_of(&rows));
    }
    text
}
