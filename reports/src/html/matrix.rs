//! Systems by properties, with a table for each calculus. A cell has a sign as well as a colour.

use crate::Report;
use crate::words::{self, grouped, one_line, outcomes};
use lemmafuzz_campaign::record::{PropertyRecord, Status};
use maud::{Markup, html};

/// The class, the sign and the meaning of each kind of cell.
const LEGEND: [[&str; 3]; 7] = [
    ["held", "✓", "held"],
    ["failed", "✗", "failed"],
    ["refuted", "≠", "refuted as printed"],
    ["untested", "0", "untested"],
    ["unknown", "?", "inconclusive"],
    ["unrefuted", "–", "not refuted in this run"],
    ["absent", "·", "does not apply"],
];

fn look(row: Option<&PropertyRecord>) -> [&'static str; 3] {
    let class = match row.map(|row| (row.status, row.printed)) {
        Some((Status::Held, false)) => "held",
        Some((Status::Held, true)) => "unrefuted",
        Some((Status::Failed, _)) => "failed",
        Some((Status::Refuted, _)) => "refuted",
        Some((Status::Inconclusive, _)) => "unknown",
        Some((Status::Untested, _)) => "untested",
        None => "absent",
    };
    LEGEND.into_iter().find(|entry| entry[0] == class).unwrap_or_default()
}

pub(super) fn section(report: &Report<'_>) -> Markup {
    html! {
        section #matrix {
            h2 { "Properties " span.quiet { (words::statuses(report.record)) } }
            ul.legend {
                @for [class, sign, meaning] in LEGEND { li { span.cell.(class) { (sign) } (meaning) } }
            }
            div.matrices {
                @for rows in grouped(&report.record.properties, |&row| &row.calculus) {
                    (table(report, &rows))
                }
            }
        }
    }
}

fn table(report: &Report<'_>, rows: &[&PropertyRecord]) -> Markup {
    let systems = grouped(rows.iter().map(|row| &row.system), |&system| system);
    html! {
        div.scroll tabindex="0" {
            table.matrix {
                thead {
                    tr {
                        th scope="col" { h3 { (one_line(&rows[0].calculus)) } }
                        @for system in &systems { th scope="col" { span { (one_line(system[0])) } } }
                    }
                }
                tbody {
                    @for property in grouped(rows.iter().copied(), |&row| &row.name) {
                        @let PropertyRecord { name, statement, source, .. } = property[0];
                        // On a phone, the cell that matters may be out of view.
                        @let any = |class| property.iter().any(|row| look(Some(row))[0] == class);
                        @let worst = ["failed", "untested", "unknown"].into_iter().find(|&it| any(it));
                        tr class=[worst] {
                            th scope="row" title=(one_line(&format!("{statement} ({source})"))) {
                                (one_line(name))
                            }
                            @for system in &systems {
                                @let row = property.iter().copied().find(|row| row.system == *system[0]);
                                td { (cell(report, row)) }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn cell(report: &Report<'_>, row: Option<&PropertyRecord>) -> Markup {
    let [class, sign, meaning] = look(row);
    let Some(row) = row else { return html! { span.cell.(class) title=(meaning) { (sign) } } };
    let PropertyRecord { system, name, counts, .. } = row;
    let title =
        one_line(&format!("{name} in {system}: {}; {}", row.status_name(), outcomes(*counts)));
    let entry = report.anchored().find(|(_, entry)| entry.findings.iter().any(|it| it.breaks(row)));
    match entry {
        Some((anchor, _)) => {
            html! { a.cell.(class) href={ "#" (anchor) } title=(title) { (sign) } }
        }
        None => html! { span.cell.(class) title=(title) { (sign) } },
    }
}
