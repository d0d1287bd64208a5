//! One page with no script and nothing to fetch. `maud` escapes every text, and no text from a record becomes an
//! identifier, a class, a style or a link.

mod entry;
mod matrix;
mod plots;

use crate::Report;
use crate::entries::{Change, Entry};
use crate::words::{self, duration, figure, one_line, rate, total};
use lemmafuzz_campaign::record::{Record, ReplayOutcome};
use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = include_str!("style.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

impl<'a> Report<'a> {
    /// The entries that the page shows in full, each with its identifier there.
    fn anchored(&self) -> impl Iterator<Item = (String, &Entry<'a>)> {
        let entries = self.failures.iter().chain(&self.refutations).enumerate();
        entries.map(|(index, entry)| (format!("entry-{}", index + 1), entry))
    }
}

pub(crate) fn render(report: &Report<'_>) -> String {
    let record = report.record;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { "lemmafuzz: " (report.headline()) }
                style { (PreEscaped(STYLE)) }
            }
            body {
                header {
                    h1 { span.quiet { "lemmafuzz" } " " (report.headline()) }
                    p.quiet { (one_line(&words::identity(record))) }
                    @if let Some(baseline) = report.baseline {
                        p.quiet { "Baseline: " (one_line(&words::identity(baseline))) }
                    }
                    @for warning in report.warnings() { p.warning { (one_line(&warning)) } }
                }
                main {
                    (news(report))
                    (matrix::section(report))
                    (entry::section(report, false))
                    (entry::section(report, true))
                    (plots::section(record))
                    (throughput(record))
                }
                footer.quiet { "lemmafuzz " (one_line(&record.settings.version)) }
            }
        }
    };
    page.into_string()
}

/// What a reader with one minute needs.
fn news(report: &Report<'_>) -> Markup {
    let item = |entry: &Entry<'_>| {
        let anchor = report.anchored().find(|(_, other)| std::ptr::eq(*other, entry));
        let title = one_line(&entry.title());
        html! {
            li {
                @if let Some((anchor, _)) = anchor {
                    a href={ "#" (anchor) } { (title) }
                    small { (entry.origin()) }
                } @else { (title) }
                @if !entry.note.is_empty() { small { (one_line(&entry.note)) } }
            }
        }
    };
    let tile = |class: &str, name: &str, entries: Vec<&Entry<'_>>| {
        html! {
            div.tile.(class).none[entries.is_empty()] {
                h2 { b { (entries.len()) } " " (name) }
                ul { @for entry in entries { (item(entry)) } }
            }
        }
    };
    let changed = |change: Change| report.changes().filter(move |it| it.change == Some(change));
    let replayed = &report.record.replayed;
    html! {
        section #news {
            div.tiles {
                @if report.baseline.is_some() {
                    @for (change, _) in report.tallies() {
                        (tile(&change.word(), change.name(), changed(change).collect()))
                    }
                } @else if !report.failures.is_empty() {
                    (tile("failed", "failing", report.failures.iter().collect()))
                }
            }
            @if let Some(summary) = words::replays(replayed) {
                details open[replayed.iter().any(|it| it.outcome == ReplayOutcome::Unreadable)] {
                    summary { (summary) }
                    ul {
                        @for replay in replayed {
                            li {
                                b { (replay.outcome.name()) } " " code { (one_line(&replay.file)) }
                                small { (one_line(&replay.message)) }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// A table whose first column is names and whose others are figures.
fn figures<const N: usize>(head: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Markup {
    html! {
        div.scroll tabindex="0" {
            table.figures {
                thead { tr { @for name in head { th scope="col" { (name) } } } }
                tbody { @for row in rows { tr { @for cell in row { td { (one_line(&cell)) } } } } }
            }
        }
    }
}

fn throughput(record: &Record) -> Markup {
    let head = |name| [name, "Cases", "Gave up", "Thread time", "Cases a second"];
    let row = |name: String, systems: &[&lemmafuzz_campaign::record::SystemRecord]| {
        let cases = total(systems.iter().map(|system| system.cases));
        let gave_up = total(systems.iter().map(|system| system.gave_up));
        let seconds = systems.iter().map(|system| system.seconds).sum();
        [name, figure(cases), figure(gave_up), duration(seconds), rate(cases, seconds)]
    };
    let calculi = words::grouped(&record.systems, |&system| &system.calculus);
    let calculi = calculi.iter().map(|systems| row(systems[0].calculus.clone(), systems));
    let systems =
        record.systems.iter().map(|it| row(format!("{}/{}", it.calculus, it.system), &[it]));
    let targets = record.fuzzing.iter().map(|it| {
        let [runs, edges, artifacts, unreproduced] =
            [it.runs, it.edges, it.artifacts, it.unreproduced].map(figure);
        [it.target.clone(), runs, rate(it.runs, it.seconds), edges, artifacts, unreproduced]
    });
    html! {
        section #throughput {
            h2 { "Throughput" }
            p {
                b { (rate(record.cases, record.seconds)) " cases a second" }
                " on " (words::counted(record.settings.jobs as u64, "thread")) "."
            }
            (figures(head("Calculus"), calculi))
            details { summary { "By system" } (figures(head("System"), systems)) }
            @if !record.fuzzing.is_empty() {
                h3 { "Fuzz targets" }
                (figures(["Target", "Inputs", "Inputs a second", "Edges", "Artifacts", "Not reproduced"], targets))
            }
        }
    }
}
