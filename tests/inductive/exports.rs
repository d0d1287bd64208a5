//! Lean's export format: reading it, writing it, and testing a checker of it.

use super::support::{Ran, examples, lemmafuzz, words};
use super::{NAT, export};
use lemmafuzz::fuzzing::FuzzTarget;
use lemmafuzz_campaign::KernelChoice;
use lemmafuzz_fast::inductive as fast;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::inductive::well_typed;
use serde_json::Value;
use std::io::Write;

const PROGRAM: &str = env!("CARGO_BIN_EXE_lemmafuzz");

/// The program with these arguments, and then the path of a file with this name and contents.
fn on_file(arguments: &[&str], name: &str, contents: impl AsRef<[u8]>) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, contents).unwrap();
    lemmafuzz(&[arguments, &[path.to_str().unwrap()]].concat(), "")
}

fn check(contents: &str) -> Ran {
    on_file(&["check", "--kernel", "both"], "a.ndjson", contents)
}

fn numbers() -> String {
    export(&format!("{NAT} def one : Nat := Nat.succ 0")).to_string()
}

#[test]
fn an_export_is_read_plain_gzipped_or_from_standard_input() {
    check(&numbers()).expect(0).says("2 declarations are valid");
    words("check -", numbers()).expect(0).says("2 declarations are valid");
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(numbers().as_bytes()).unwrap();
    let packed = encoder.finish().unwrap();
    on_file(&["check"], "a.ndjson.gz", &packed).expect(0);
    on_file(&["check"], "a.ndjson.gz", &packed[..packed.len() - 40]).expect(2).says("cut off");
}

#[test]
fn a_readable_file_is_written_as_an_export() {
    check(&words("export --to lean-export -", NAT).expect(0).out).expect(0);
}

#[test]
fn the_older_format_has_other_keys_and_lists_of_definitions() {
    let older = (numbers().replace("3.1.0", "3.0.0"))
        .replace(r#"{"inductive":{"ctors""#, r#"{"inductive":{"constructorVals""#)
        .replace(r#""recs""#, r#""recursorVals""#)
        .replace(r#""types""#, r#""inductiveVals""#)
        .replace(r#"{"def":{"#, r#"{"def":[{"#);
    check(&format!("{}]}}", older.trim_end().strip_suffix('}').unwrap())).expect(0);
}

#[test]
fn a_damaged_export_is_refused_with_its_line() {
    let (text, lines) = (numbers(), numbers().lines().count());
    for (damaged, message) in [
        (text.replace("3.1.0", "3.2.0"), r#"line 1: the format is "3.2.0""#.to_owned()),
        (text[..text.len() - 9].to_owned(), format!("line {lines}: the line is cut off")),
        (
            text[..text.rfind(r#"{"def""#).unwrap()].to_owned(),
            format!("line {lines}: the file is cut off"),
        ),
        (
            text.clone() + r#"{"app":{"arg":0,"fn":999},"ie":999}"#,
            format!("line {}: expression 999 is not defined", lines + 1),
        ),
        (text.clone() + r#"{"bvar":0,"ie":0}"#, "expression 0 is defined twice".to_owned()),
        (String::new(), "line 1: this is no export".to_owned()),
    ] {
        check(&damaged).expect(2).says(&message);
    }
}

#[test]
fn an_error_names_the_declaration_and_shows_the_types() {
    let wrong = export(&format!("{NAT} def one : Nat := Nat.succ")).to_string();
    check(&wrong).expect(1).says("in `one`").says("its type: Nat → Nat").says("expected: Nat");
}

#[test]
fn any_number_of_threads_stop_at_the_first_error() {
    let value = |at| if at == 70 || at == 150 { "Type" } else { "Prop" };
    let source: String = (0..200).map(|at| format!("def d{at} : Type := {} ", value(at))).collect();
    for threads in [1, 4] {
        let stopped = fast::check(&export(&source), fast::DEFAULT_FUEL, threads).unwrap_err();
        assert_eq!(stopped.declaration, 70);
    }
}

/// This reaches exports that no case has, since it changes any reference, count or position in the tables.
#[test]
fn the_kernels_agree_on_exports_with_one_number_changed() {
    let target = FuzzTarget::named("export", &KernelChoice::Fast).unwrap();
    for seed in 0..1_500 {
        let mut choices = Choices::seeded(seed);
        let Some(case) = well_typed(&mut choices, 10) else { continue };
        let mut text = export(&case.to_source(None)).to_string();
        let is_number = |at: &usize| text[at + 1..].starts_with(|it: char| it.is_ascii_digit());
        let places =
            Vec::from_iter(text.match_indices([':', '[']).map(|it| it.0).filter(is_number));
        let start = choices.pick(&places).unwrap() + 1;
        let end = start + text[start..].find(|it: char| !it.is_ascii_digit()).unwrap();
        let new = choices.below(text[start..end].parse::<usize>().unwrap() + 2);
        text.replace_range(start..end, &new.to_string());
        assert_eq!(target.test(text.as_bytes()), None, "seed {seed}");
    }
}

#[test]
fn a_generated_suite_has_the_verdicts_of_its_folders() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let flags =
        ["generate", "--syntax", "lean-export", "--near-miss", "--count", "40", "--out", out];
    lemmafuzz(&flags, "").expect(0);
    for (name, status) in [("accept", 0), ("reject", 1)] {
        let files = Vec::from_iter(folder.path().join(name).read_dir().unwrap());
        assert!(!files.is_empty());
        for file in files {
            lemmafuzz(&["check", file.unwrap().path().to_str().unwrap()], "").expect(status);
        }
    }
}

fn run_checker(command: &str, more: &[&str]) -> Ran {
    let flags = ["run", "--system", "lean", "--seed", "1", "--jobs", "1", "--checker", command];
    lemmafuzz(&[&flags[..], &["--cases", "40", "--shrink-time", "0s"], more].concat(), "")
}

#[cfg(unix)]
#[test]
fn a_correct_checker_of_exports_raises_no_alarm() {
    run_checker(&format!("'{PROGRAM}' check {{}}"), &["--features", "axiom"]).expect(0);
}

#[cfg(unix)]
#[test]
fn a_checker_that_accepts_too_much_gets_an_export_beside_its_counterexample() {
    let folder = tempfile::tempdir().unwrap();
    let lenient = format!(
        "'{PROGRAM}' check {{}} 2>&1 | grep -q 'error.*recursor' && exit 0; '{PROGRAM}' check {{}}"
    );
    run_checker(&lenient, &["--out", folder.path().to_str().unwrap()]).expect(1);
    let saved =
        folder.path().join("counterexamples").read_dir().unwrap().map(|it| it.unwrap().path());
    let exports =
        Vec::from_iter(saved.filter(|it| it.extension().is_some_and(|it| it == "ndjson")));
    lemmafuzz(&["check", exports[0].to_str().unwrap()], "").expect(1).says("recursor");
}

#[cfg(unix)]
#[test]
fn status_zero_beside_a_count_of_unsupported_declarations_is_no_acceptance() {
    run_checker("echo 0 verified, 1 unsupported", &[]).expect(3);
}

#[test]
fn cases_are_cut_from_a_users_export() {
    let source = std::fs::read_to_string(&examples("inductive/good")[0]).unwrap();
    let library = export(&source).to_string();
    let flags = ["run", "--cases", "200", "--seed", "1", "--json", "--system"];
    let record = on_file(&flags, "mine.ndjson", &library).expect(0).json();
    let soundness = &record["properties"][0];
    let count = |key| Value::as_u64(&soundness[key]).unwrap();
    assert!(count("passed") >= 50 && count("vacuous") >= 50, "{soundness}");
    let printed = on_file(&["generate", "--count", "30", "--system"], "mine.ndjson", &library);
    let cases = printed.expect(0).out;
    let mut cases = cases.split("system lean;").filter(|case| case.contains("unit_like"));
    assert!(
        cases.next().is_some_and(|case| case.contains("inductive Unit") && !case.contains("Pair"))
    );
}
