//! `--checker`: programs that take a file. The correct one is `lemmafuzz check`.

use crate::{Run, lemmafuzz};
use lemmafuzz::{CALCULI, KernelTest, Program};
use std::fs;
use tempfile::TempDir;

pub const CHECK: &str = concat!("'", env!("CARGO_BIN_EXE_lemmafuzz"), "' check");

/// A few cases, with no shrinking.
const BRIEFLY: [&str; 4] = ["--cases", "8", "--shrink-time", "0s"];

fn run(command: &str, arguments: &[&str]) -> Run {
    Run::of(&mut lemmafuzz(), &[&["--checker", command], arguments].concat())
}

#[test]
fn a_correct_checker_passes_in_every_calculus() {
    for calculus in CALCULI.0 {
        let arguments = ["--calculus", calculus.name, "--cases", "50", "--size", "15"];
        let command = format!(
            "{CHECK} {{}}; status=$?; exit $((status == 3 ? 2 : status == 2 ? 4 : status))"
        );
        run(&command, &[&arguments[..], &["--property", "soundness,completeness"]].concat())
            .expect_agreement();
    }
}

#[test]
fn the_path_is_safe_however_it_is_quoted() {
    let folder = TempDir::with_prefix("it's a $(folder) ").unwrap();
    for path in ["{}", "'{}'", "\"{}\"", "$IN", "\"$IN\"", "- <{}", "-"] {
        let arguments = ["--checker", &format!("{CHECK} {path}"), "--cases", "30", "--size", "10"];
        Run::of(lemmafuzz().env("TMPDIR", folder.path()), &arguments).expect_agreement();
    }
}

#[test]
fn a_checker_never_meets_its_own_cache() {
    let command = format!("test -d {{}}.cache || {{ mkdir {{}}.cache && {CHECK} {{}}; }}");
    run(&command, &["--cases", "30", "--size", "10"]).expect_agreement();
}

#[test]
fn the_status_and_the_output_give_the_verdict() {
    let traceback = "echo Traceback; exit 1";
    let table: [(&str, &[&str], &str, &str); 10] = [
        ("true", &[], "soundness", "wrong"),
        ("false", &[], "completeness", "wrong"),
        ("exit 3", &[], "completeness", "crash"),
        ("kill -s KILL $$", &[], "completeness", "crash"),
        ("exit 2", &["--reject-status", "2,3"], "completeness", "wrong"),
        ("exit 1", &["--reject-status", "2,3"], "completeness", "crash"),
        ("echo Type error", &["--reject-pattern", "^Type error"], "completeness", "wrong"),
        (traceback, &["--reject-pattern", "^Type error"], "completeness", "crash"),
        (traceback, &["--crash-pattern", "Traceback"], "completeness", "crash"),
        ("sleep 60", &["--kernel-timeout", "50ms", "--fail-fast"], "completeness", "hang"),
    ];
    for (command, flags, property, kind) in table {
        run(command, &[flags, &BRIEFLY, &["--property", property]].concat())
            .expect_failure(kind, 200);
    }
    run("exit 2", &BRIEFLY).expect_status(3);
    run("echo no support", &[&BRIEFLY[..], &["--decline-pattern", "support"]].concat())
        .expect_status(3);
}

#[test]
fn what_cannot_work_is_refused() {
    run("no-such-checker {}", &BRIEFLY).expect_error(&["no-such-checker", "not found"]);
    run("true", &["--reject-status", "0"]).expect_error(&["--reject-pattern"]);
    run("true", &["--reject-pattern", "("]).expect_error(&["not a regular expression"]);
    run("true", &["--crash-pattern", "a*"]).expect_error(&["no output"]);
    run("true", &["--features", "cumulativ"]).expect_error(&["did you mean `cumulative`"]);
    run("true", &["--syntax", "cok"]).expect_error(&["did you mean `coq`"]);
    run("true", &["--syntax", "coq", "--calculus", "lf"]).expect_error(&["is for `pts`"]);
}

/// The most claims that any file had, from the given run of the checker on.
fn most_claims(command: &str, skipped_runs: usize) -> usize {
    let folder = TempDir::new().unwrap();
    let log = folder.path().join("log");
    let command = format!("grep -c ^check {{}} >>'{}'; {command}", log.display());
    run(&command, &["--cases", "128", "--size", "10"]).expect_agreement();
    let counts = fs::read_to_string(log).unwrap();
    counts.lines().skip(skipped_runs).map(|count| count.parse().unwrap()).max().unwrap()
}

#[test]
fn acceptable_cases_share_a_file_unless_the_checker_reads_only_one() {
    assert!(most_claims(&format!("{CHECK} {{}}"), 50) > 5);
    assert_eq!(most_claims(&format!("sed /^check/q {{}} | {CHECK} -"), 50), 1);
}

#[test]
fn a_counterexample_is_replayed_with_the_same_flags() {
    let checker = format!("grep -q λ {{}} && exit 5; {CHECK} {{}} || exit 5");
    let flags = ["--checker", &checker, "--reject-status", "5"];
    let run = Run::of(&mut lemmafuzz(), &[&flags[..], &BRIEFLY].concat());
    let file = run.folder.path().join(run.expect_failure("wrong", 200)["file"].as_str().unwrap());
    assert_eq!(run.record["settings"]["kernel_arguments"], serde_json::json!(flags));
    lemmafuzz().arg("replay").arg(&file).args(flags).assert().code(1);
    lemmafuzz()
        .arg("replay")
        .arg(&file)
        .args(["--checker", &format!("{CHECK} {{}}")])
        .assert()
        .code(0);
    // The file names the command, and must not be able to run it.
    lemmafuzz().arg("replay").arg(&file).assert().code(2);
}

#[test]
fn wrong_glue_is_named_before_the_run() {
    run("echo cannot parse; exit 1", &BRIEFLY).expect_warning(&[
        "accepts no",
        "cannot parse",
        "--syntax",
    ]);
    run(&format!("{CHECK} {{}}; true"), &BRIEFLY)
        .expect_warning(&["accepts every", "--reject-pattern"]);
    run(&format!("{CHECK} {{}} || exit 42"), &BRIEFLY).expect_warning(&[
        "rejects no",
        "42",
        "--reject-status",
    ]);
    let in_f = run(&format!("{CHECK} --system f {{}}"), &BRIEFLY);
    in_f.expect_warning(&["A → * : □", "other rules", "--system"]);
    run("true", &[&BRIEFLY[..], &["--calculus", "lf"]].concat()).expect_warning(&["accepts every"]);
}

#[test]
fn a_traceback_is_shown_once_and_without_the_log() {
    let script = "echo loading; printf 'Traceback (most recent call last):\\n  File k.py\\n    ^^^\\nKeyError: 7\\n'";
    let folder = TempDir::new().unwrap();
    for status in [1, 70] {
        fs::write(folder.path().join("checker"), format!("{script}; exit {status}")).unwrap();
        let mut command = lemmafuzz();
        command
            .args(["run", "--checker", "sh checker", "--seed", "1", "--fail-fast"])
            .args(BRIEFLY);
        let output = command.current_dir(&folder).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(text.matches("File k.py").count(), 1, "{text}");
        assert!(
            text.contains("KeyError: 7") && !text.contains("loading") && !text.contains("^^^"),
            "{text}"
        );
    }
}

#[test]
fn generated_files_are_sorted_by_what_a_checker_must_do() {
    let folder = TempDir::new().unwrap();
    let generate = |flags: &[&str], out: &str| {
        let mut command = lemmafuzz();
        command.args(["generate", "--near-miss", "--count", "60", "--size", "12"]).args(flags);
        command.arg("--out").arg(folder.path().join(out)).assert().code(0);
        ["accept", "reject", "either"].map(|verdict| {
            let files = folder.path().join(out).join(verdict).read_dir().unwrap();
            Vec::from_iter(files.map(|entry| entry.unwrap().path()))
        })
    };
    let [accept, reject, either] = generate(&["--syntax", "own"], "own");
    assert!(!accept.is_empty() && accept.len() + reject.len() == 60 && either.is_empty());
    lemmafuzz().arg("check").args(accept).assert().code(0);
    reject.iter().for_each(|file| drop(lemmafuzz().arg("check").arg(file).assert().code(1)));
    // Coq's universes are cumulative, so it may accept some near misses.
    let [.., either] = generate(&["--syntax", "coq"], "coq");
    assert_eq!(either[0].extension().unwrap(), "v");
}

#[test]
fn the_library_tests_a_program() {
    let test = |program| KernelTest::of_program("pts", "f", program).cases(40).size(10).run();
    let rejects_with_9 = || Program::new(&format!("{CHECK} {{}} || exit 9"));
    assert!(test(rejects_with_9().reject_status(9)).unwrap().passed());
    assert!(test(rejects_with_9()).unwrap().counterexamples()[0].message.contains("status: 9"));
    assert!(test(rejects_with_9().crash_pattern("(")).is_err());
    let command = KernelTest::of_command("pts", "f", "python3 examples/kernel.py");
    assert!(command.cases(40).run().unwrap().passed());
}
