//! JUnit XML: a suite for each system, and a test for each property.
//!
//! An inconclusive property is an error. One that was never tested is skipped, and so is a printed statement that was not
//! refuted. A refuted one passes, with its counterexample as its output.

use crate::entries::Entry;
use crate::words::{grouped, one_line, outcomes};
use crate::{Report, printable};
use lemmafuzz_campaign::record::{Doubt, PropertyRecord, ReplayOutcome, State, Status};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use std::time::Duration;

pub(crate) fn render(report: &Report<'_>) -> String {
    let record = report.record;
    let mut xml = quick_junit::Report::new("lemmafuzz");
    xml.set_time(Duration::try_from_secs_f64(record.seconds).unwrap_or_default());
    for rows in grouped(&record.properties, |&row| (&row.calculus, &row.system)) {
        let mut suite =
            TestSuite::new(one_line(&format!("{}/{}", rows[0].calculus, rows[0].system)));
        suite.add_property(("seed".to_owned(), record.seed.to_string()));
        suite.add_property(("kernel".to_owned(), one_line(&record.settings.kernel)));
        suite.add_test_cases(rows.into_iter().map(|row| property(report, row)));
        xml.add_test_suite(suite);
    }
    // What keeps a campaign from being whole must not look green.
    let unreadable = record.replayed.iter().filter(|it| it.outcome == ReplayOutcome::Unreadable);
    let mut errors = Vec::from_iter(unreadable.map(|it| error(&it.file, &it.message)));
    if record.state != State::Finished {
        errors.push(error("finished", &report.warnings().join(" ")));
    }
    // An inconclusive property is an error in its own suite.
    let doubts =
        record.doubts().into_iter().filter(|doubt| !matches!(doubt, Doubt::Inconclusive(_)));
    errors.extend(doubts.map(|doubt| error("tested", &doubt.to_string())));
    if !errors.is_empty() {
        let mut suite = TestSuite::new("campaign");
        suite.add_test_cases(errors);
        xml.add_test_suite(suite);
    }
    xml.to_string().expect("writing printable text to memory cannot fail")
}

fn error(name: &str, message: &str) -> TestCase {
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
    status.set_message(one_line(message));
    let mut case = TestCase::new(one_line(name), status);
    case.set_classname("campaign");
    case
}

fn property(report: &Report<'_>, row: &PropertyRecord) -> TestCase {
    let mut found = Vec::new();
    for entry in report.failures.iter().chain(&report.refutations) {
        let here = entry.findings.iter().filter(|finding| finding.breaks(row));
        found.extend(here.map(|&it| Entry { findings: vec![it], note: String::new(), ..*entry }));
    }
    let details = Vec::from_iter(found.iter().map(|entry| details(report, entry))).join("\n\n");
    let mut output = outcomes(row.counts);
    let aside = report.set_aside.iter().filter(|it| it.findings.iter().any(|it| it.breaks(row)));
    output.extend(aside.map(|entry| format!("\n{}", one_line(&entry.aside()))));
    let mut status = match row.status {
        Status::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::Inconclusive => TestCaseStatus::non_success(NonSuccessKind::Error),
        Status::Untested => TestCaseStatus::skipped(),
        Status::Held if row.printed => TestCaseStatus::skipped(),
        Status::Held | Status::Refuted => TestCaseStatus::success(),
    };
    match (row.status, found.first().map(Entry::first)) {
        (Status::Failed, Some(finding)) => {
            let messages = found.iter().map(|it| one_line(&it.first().smallest.message));
            status.set_message(Vec::from_iter(messages).join(" | "));
            status.set_type(one_line(&finding.kind)).set_description(details);
        }
        (Status::Refuted, _) => output = format!("{output}\nrefuted as printed: {details}"),
        _ => _ = status.set_message(format!("{}: {output}", row.status_name())),
    }
    let mut case = TestCase::new(one_line(&row.name), status);
    case.set_classname(one_line(&format!("{}.{}", row.calculus, row.system)));
    case.set_system_out(output);
    case
}

fn details(report: &Report<'_>, entry: &Entry<'_>) -> String {
    let mut lines = vec![entry.message(), entry.origin()];
    lines.extend(entry.change.map(|change| format!("against the baseline: {}", change.name())));
    lines.extend(entry.case().map(|case| format!("\n{case}\n")));
    lines.extend(entry.verdicts().map(|(who, verdict)| format!("{who}: {verdict}")));
    lines.extend(entry.evidence().map(|(label, text)| format!("{label}: {text}")));
    lines.extend(report.replay_command(entry).map(|command| format!("reproduce: {command}")));
    printable(&lines.join("\n"))
}
