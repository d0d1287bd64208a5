//! Each counterexample, with both verdicts, its derivation and its replay command.

use crate::entries::Entry;
use crate::words::{counted, one_line};
use crate::{Report, printable};
use lemmafuzz_campaign::record::Step;
use maud::{Markup, html};

/// A derivation of up to this many lines starts unfolded.
const SHORT: usize = 16;

/// The failures, or the refutations of printed statements.
pub(super) fn section(report: &Report<'_>, printed: bool) -> Markup {
    let entries =
        Vec::from_iter(report.anchored().filter(|(_, entry)| entry.is_printed() == printed));
    html! {
        @if !entries.is_empty() {
            section {
                h2 { @if printed { "Refuted as printed" } @else { "Counterexamples" } }
                @for (anchor, entry) in entries {
                    details.entry.printed[printed] id=(anchor) open[!printed] {
                        summary {
                            h3 { (one_line(&entry.title())) }
                            @if let Some(change) = entry.change {
                                " " span.badge.(change.word()) { (change.name()) }
                            }
                            " " span.quiet { (entry.origin()) }
                        }
                        (body(report, entry))
                    }
                }
            }
        }
    }
}

fn body(report: &Report<'_>, entry: &Entry<'_>) -> Markup {
    let finding = entry.first();
    let row = report.record.row(&finding.calculus, &finding.system, &finding.property);
    let explanation = &finding.smallest.explanation;
    html! {
        @if let Some(row) = row {
            p.quiet { (one_line(&row.statement)) " (" (one_line(&row.source)) ")" }
        }
        p.message { (message(&entry.message())) }
        @if let Some(case) = entry.case() { pre { (printable(case)) } }
        dl {
            @for (who, verdict) in entry.verdicts() { dt { (who) } dd.message { (message(verdict)) } }
            @for (label, text) in entry.evidence() { dt { (label) } dd { (one_line(&text)) } }
            @if let Some(command) = report.replay_command(entry) {
                dt { "replay" } dd { code.command { (printable(&command)) } }
            }
        }
        @if !explanation.derivation.is_empty() {
            details open[explanation.derivation.len() <= SHORT] {
                summary { "Derivation, " (counted(explanation.derivation.len() as u64, "line")) }
                (derivation(&explanation.derivation))
            }
        } @else if !explanation.reference_verdict.is_empty() {
            p.quiet { "The reference has no derivation of this case." }
        }
        @if let Some(export) = &explanation.export {
            details {
                summary { "As a ." (one_line(&export.extension)) " file" }
                pre { (printable(&export.source)) }
            }
        }
    }
}

/// A message, with what stands in backquotes as code.
fn message(text: &str) -> Markup {
    let text = printable(text);
    let paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @for (index, piece) in text.split(|character| paired && character == '`').enumerate() {
            @if index % 2 == 1 { code { (piece) } } @else { (piece) }
        }
    }
}

/// The tree from the root down, with the premises of each line below it and one step to the right.
fn derivation(steps: &[Step]) -> Markup {
    html! {
        div.scroll tabindex="0" {
            ol.derivation {
                @for step in steps {
                    li style={ "--depth:" (step.depth.min(steps.len())) } {
                        code { (one_line(&step.judgment)) }
                        span.rule {
                            (one_line(&step.rule))
                            @if let Some(line) = step.repeats { ", as line " (line.saturating_add(1)) }
                        }
                    }
                }
            }
        }
    }
}
