//! Each distinct bug has an entry of its own, and known bugs are set aside.

use crate::{Folder, column};
use lemmafuzz::{Checker, Features, KernelTest, Query, Verdict};
use serde_json::Value;

/// The reference finds the same rule broken under each, so only the place tells them apart.
const UNSOUND: [&str; 3] =
    ["domains-for-codomains", "lambda-bodies-ignored", "deep-arguments-ignored"];

fn planted(faults: &[&str], flags: &str) -> String {
    format!(
        "run --kernel fault:{} --property soundness --size 20 --jobs 1 {flags}",
        faults.join(",")
    )
}

fn files(record: &Value) -> Vec<&str> {
    column(&record["failures"], "file").into_iter().map(|file| file.as_str().unwrap()).collect()
}

#[test]
fn three_bugs_with_one_symptom_have_an_entry_each_in_every_report_and_after_a_merge() {
    let folder = Folder::new();
    let flags = planted(&UNSOUND, "--seed 1 --cases 3000");
    folder.run(&format!("{flags} --out @whole")).expect(1);
    let record = folder.record("whole");
    assert!(files(&record).len() <= 2 * UNSOUND.len(), "{:?}", files(&record));
    let shown = Vec::from_iter(files(&record).into_iter().map(|file| {
        UNSOUND
            .map(|fault| folder.run(&format!("replay @whole/{file} --kernel fault:{fault}")).status)
    }));
    for alone in [[1, 0, 0], [0, 1, 0], [0, 0, 1]] {
        assert!(shown.contains(&alone), "{shown:?}");
    }
    for format in ["terminal", "junit", "markdown", "html"] {
        let report = folder.run(&format!("report @whole --format {format}"));
        files(&record).into_iter().fold(report, |report, file| report.says(file));
    }
    let entries = &folder.run("report @whole --format json").json()["entries"];
    assert_eq!(column(entries, "file").len(), files(&record).len());
    for index in 0..2 {
        folder.run(&format!("{flags} --shard {index}/2 --out @{index}"));
    }
    folder.run("merge @0 @1 --out @merged").expect(1);
    for field in ["file", "count"] {
        let merged = folder.record("merged");
        assert_eq!(column(&merged["failures"], field), column(&record["failures"], field));
    }
}

#[test]
fn a_known_bug_fails_no_run_and_another_of_its_property_does() {
    let folder = Folder::new();
    folder.run(&planted(&UNSOUND[..1], "--seed 1 --cases 600 --out @old")).expect(1);
    let flags = "--seed 2 --cases 1500 --known @old --out @new";
    folder.run(&planted(&UNSOUND[..1], flags)).expect(0).says("A known bug is set aside");
    let row = &folder.record("new")["properties"][0];
    assert!(row["known"].as_u64() > Some(3) && row["failed"] == 0, "{row}");
    folder.run(&planted(&UNSOUND[..2], flags)).expect(1).says("A known bug is set aside");
    for file in files(&folder.record("new")) {
        folder.run(&format!("replay @new/{file} --kernel fault:{}", UNSOUND[0])).expect(0);
    }
    folder.run(&planted(&UNSOUND[1..2], flags)).expect(1).says("does not show any more");
    let both = folder.run(&planted(&UNSOUND[..2], "--seed 2 --cases 1500 --baseline @old"));
    both.says("1 new, 0 fixed, 1 still failing");
}

#[test]
fn one_bug_with_many_symptoms_is_one_entry() {
    let folder = Folder::new();
    folder.run("run --kernel fault:context-not-shifted --seed 1 --cases 60 --size 12 --out @out");
    let report = folder.run("report @out --format json").json();
    let failed = column(&report["properties"], "status").into_iter().filter(|it| *it == "failed");
    assert!(failed.count() >= 3);
    assert_eq!(column(&report["entries"], "count").len(), 1, "{:#}", report["entries"]);
}

#[test]
fn errors_of_any_kind_in_a_place_that_is_not_checked_are_one_bug() {
    let flags = planted(&["let-annotation-unchecked"], "--seed 1 --cases 1500 --json");
    let record = Folder::new().run(&flags).expect(1).json();
    let places = column(&record["failures"], "signature").into_iter().map(|it| &it["place"]);
    assert_eq!(places.filter(|it| *it == "a let's annotation").count(), 1);
    assert!(files(&record).len() <= 2, "{:?}", files(&record));
}

/// It rejects a `let`, a redex, and a context that has a name twice, all with the message that this makes of the case.
struct Picky(fn(&str) -> String);

fn has_a_name_twice(text: &str) -> bool {
    let names = Vec::from_iter(text.split("assume ").skip(1).map(|it| it.split(' ').next()));
    (0..names.len()).any(|index| names[..index].contains(&names[index]))
}

impl Checker for Picky {
    fn features(&self) -> Features {
        Features::default().with_let()
    }

    fn check(&mut self, query: &Query<'_>) -> Verdict {
        let (json, text) = (query.json(), query.text());
        match json.contains(r#"["let""#)
            || json.contains(r#"["app",["lam""#)
            || has_a_name_twice(&text)
        {
            true => Verdict::Reject(self.0(&text)),
            false => Verdict::Unknown,
        }
    }
}

#[test]
fn bugs_are_told_apart_with_no_message_and_with_one_full_of_terms_and_numbers() {
    let wordy = |text: &str| format!("cannot check {} at {}", text.replace('\n', " "), text.len());
    for message in [(|_| String::new()) as fn(&str) -> String, wordy] {
        let test = KernelTest::of_checker("pts", "coc", move || Picky(message));
        let report = test.size(12).cases(300).all_bugs().run().unwrap();
        let sources = Vec::from_iter(report.counterexamples().iter().map(|it| &it.source));
        let shown = |is: fn(&str) -> bool| sources.iter().any(|source| is(source));
        assert!(shown(|it| it.contains("let ")) && shown(has_a_name_twice), "{report}");
        assert!(shown(|it| !it.contains("let ") && !has_a_name_twice(it)), "{report}");
        assert!(sources.len() <= 6, "{report}");
    }
}

#[test]
fn the_library_finds_all_bugs_and_sets_known_ones_aside() {
    let test = |words: &'static [&'static str]| {
        let make = move || {
            move |query: &Query<'_>| {
                let found = words.iter().find(|word| query.text().contains(**word));
                found.map_or(Verdict::Unknown, |word| Verdict::Reject(format!("no {word}s yet")))
            }
        };
        KernelTest::of_checker("sized", "hat", make).size(12).cases(100).all_bugs()
    };
    let folder = Folder::new();
    let known = folder.path("known");
    assert_eq!(test(&["letrec"]).out(&known).run().unwrap().counterexamples().len(), 1);
    assert_eq!(test(&["letrec"]).seed(1).known(&known).run().unwrap().counterexamples(), []);
    let report = test(&["letrec", "case"]).known(&known).run().unwrap();
    let [other] = report.counterexamples() else { panic!("{report}") };
    assert!(other.source.contains("case") && !other.source.contains("letrec"), "{report}");
}
