//! Any calculus can test a kernel in another language or in Rust, and every kernel meets the same policy.

mod support;

use lemmafuzz::{CALCULI, KernelTest, Query, Verdict};
use lemmafuzz_base::{Fuel, speculate};
use lemmafuzz_campaign::record::{Conclusion, Record};
use serde_json::Value;
use std::sync::{Arc, Mutex};
use support::{Ran, lemmafuzz, words};

const PROGRAM: &str = env!("CARGO_BIN_EXE_lemmafuzz");

/// Runs a campaign against a kernel that answers from `text` alone. `answer` is a Python expression over `status`, that
/// of `lemmafuzz check`, and `number`, that of the request.
fn with_text_kernel(answer: &str, flags: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("kernel.py");
    let source = format!(
        r#"
import json, subprocess, sys
for number, line in enumerate(sys.stdin):
    request = json.loads(line)
    if request["op"] == "hello":
        calculus = request["calculus"]
        reply = {{"ops": ["check"]}}
    else:
        assert request["op"] == "check" and "well_typed" not in request
        assert "term" in request or "export" in request
        command = [{PROGRAM:?}, "check", "--calculus", calculus, "-"]
        status = subprocess.run(command, input=request["text"].encode(), capture_output=True).returncode
        reply = {{"verdict": {answer}}}
    print(json.dumps(reply), flush=True)
"#
    );
    std::fs::write(&script, source).unwrap();
    let command = format!("python3 {}", script.display());
    let mut arguments = vec!["run", "--seed", "1", "--kernel-cmd", &command];
    arguments.extend(flags.split_whitespace());
    lemmafuzz(&arguments, "")
}

const CORRECT: &str = r#"{0: "accept", 1: "reject", 3: "unknown"}[status]"#;

#[test]
fn a_correct_kernel_passes_in_every_calculus_on_the_text_alone() {
    for calculus in CALCULI.0 {
        let flags = format!("--calculus {} --cases 60 --json", calculus.name);
        let record = with_text_kernel(CORRECT, &flags).expect(0).json();
        let rows = record["properties"].as_array().unwrap();
        let soundness = rows.iter().find(|row| row["name"] == "soundness").unwrap();
        assert_eq!(soundness["calculus"], calculus.name);
        assert!(soundness["passed"].as_u64() > Some(5), "{soundness}");
        assert!(soundness["rejections"]["rejected"].as_u64() > Some(2), "{soundness}");
    }
}

#[test]
fn a_checker_in_rust_that_accepts_everything_is_unsound_in_every_calculus() {
    for calculus in CALCULI.0 {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = seen.clone();
        let make = move || {
            let log = log.clone();
            move |query: &Query<'_>| {
                log.lock().unwrap().push(query.json());
                Verdict::Accept(())
            }
        };
        let test = KernelTest::of_checker(calculus.name, (calculus.main_system)(), make);
        let report = test.cases(200).run().unwrap();
        let failure = &report.counterexamples()[0];
        assert!(failure.property.ends_with("soundness"), "{report}");
        let file = lemmafuzz(&["check", "--calculus", calculus.name, "-"], &failure.source);
        assert!(file.status == 0 && failure.source.contains("re"), "{file:?}");
        let first: Value = serde_json::from_str(&seen.lock().unwrap()[0]).unwrap();
        assert!(
            first.get("term").or(first.get("export")).is_some()
                && first.get("well_typed").is_none()
        );
    }
}

#[test]
fn a_kernel_that_never_rejects_is_inconclusive_everywhere() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().display();
    let never = r#""accept" if status == 0 else "unknown""#;
    with_text_kernel(never, &format!("--cases 60 --out {out}")).expect(3).says("is inconclusive");
    let report = |format| words(&format!("report {out} --format {format}"), "").expect(0);
    assert_eq!(report("json").json()["properties"][0]["status"], "inconclusive");
    report("markdown").says("# lemmafuzz: Inconclusive");
    report("html").says("lemmafuzz: Inconclusive");
    report("junit").says("<error message=\"inconclusive");
}

/// The unknown answers here are fewer than the passes, so only the count of rejections can tell.
#[test]
fn soundness_is_inconclusive_without_rejections_however_many_cases_pass() {
    let record = |rejected| {
        let row = serde_json::json!({
            "calculus": "pts", "system": "coc", "name": "soundness", "source": "", "status": "held",
            "passed": 900, "failed": 0, "vacuous": rejected, "unknown": 100 - rejected,
            "rejections": {"must_reject": 100, "rejected": rejected},
        });
        let record = serde_json::json!({
            "format": 1, "seed": 0, "cases": 1000, "seconds": 1, "properties": [row], "failures": [],
        });
        Record::parse(&record.to_string()).unwrap().conclusion()
    };
    assert_eq!([record(9), record(10)], [Conclusion::NoAnswer, Conclusion::Passed]);
    let unsupported = || {
        |query: &Query<'_>| match words("check -", query.text()).status {
            0 => Verdict::Accept(()),
            _ => Verdict::Unsupported,
        }
    };
    let report = KernelTest::of_checker("pts", "coc", unsupported).cases(40).run().unwrap();
    assert!(!report.passed() && report.to_string().contains("rejected 0 of"), "{report}");
}

#[test]
fn a_property_that_drops_spent_fuel_cannot_pass() {
    let system = lemmafuzz::System::named("stlc").unwrap();
    let starve = || Fuel::new(0).spend(1).is_ok();
    let run = |test: fn(fn() -> bool) -> lemmafuzz::Outcome| {
        let property = lemmafuzz::PropertyTest::new(lemmafuzz::Pts::new(&system)).cases(20);
        property.property("careless", "It ignores its fuel.", move |_| test(starve)).run().unwrap()
    };
    let dropped =
        run(
            |starve| {
                if starve() { lemmafuzz::Outcome::Vacuous } else { lemmafuzz::Outcome::Passed }
            },
        );
    assert!(!dropped.passed() && dropped.to_string().contains("is inconclusive"), "{dropped}");
    let speculative = run(|starve| {
        if speculate(starve) { lemmafuzz::Outcome::Vacuous } else { lemmafuzz::Outcome::Passed }
    });
    assert!(speculative.passed(), "{speculative}");
}

#[test]
fn a_false_statement_that_a_run_does_not_refute_is_not_shown_as_held() {
    let run =
        words("run --system coc --property nat-completeness --cases 50 --seed 1", "").expect(0);
    assert!(!run.says("not refuted in this run").out.contains("held"));
}

#[test]
fn the_default_run_is_brief_unless_the_table_is_asked_for() {
    let lines =
        |flags: &str| words(&format!("run --cases 8 --seed 1 --shrink-time 0s {flags}"), "").out;
    let brief = lines("");
    assert!(brief.lines().count() <= 30, "{brief}");
    assert!(
        CALCULI.0.iter().all(|it| brief.lines().any(|line| line.starts_with(it.name))),
        "{brief}"
    );
    assert!(lines("--full").lines().count() > 100);
    assert!(lines("--system coc").contains("subject-reduction"));
}
