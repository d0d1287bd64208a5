//! The fuzz targets, on random bytes in place of libFuzzer's, and `triage`.

use crate::{FAULT, Folder, column, stored};
use lemmafuzz::CALCULI;
use lemmafuzz::fuzzing::FuzzTarget;
use lemmafuzz_campaign::KernelChoice;
use lemmafuzz_gen::Choices;
use serde_json::json;
use std::collections::BTreeSet;

fn inputs(count: u64) -> impl Iterator<Item = Vec<u8>> {
    (0..count).map(|seed| {
        let mut choices = Choices::seeded(seed);
        (0..choices.below(1024)).map(|_| choices.below(256) as u8).collect()
    })
}

#[test]
fn nearly_every_input_is_a_case_of_its_own() {
    for calculus in CALCULI.0 {
        let name = format!("properties-{}", calculus.name);
        let target = FuzzTarget::named(&name, &KernelChoice::Fast).unwrap();
        let cases = Vec::from_iter(inputs(200).filter_map(|it| Some(target.draw(&it)?.1.source())));
        assert!(cases.len() >= 190, "{name}: {} cases", cases.len());
        assert!(BTreeSet::from_iter(&cases).len() >= 160, "{name}");
        let parser = FuzzTarget::named(&format!("parse-{}", calculus.name), &KernelChoice::Fast);
        let parser = parser.unwrap();
        for (case, bytes) in cases.iter().zip(inputs(20)) {
            let failures = [target.test(&bytes), parser.test(&bytes), parser.test(case.as_bytes())];
            assert_eq!(failures, [None, None, None], "{name}: {case}");
        }
    }
}

/// Like choices, over and over, make types that hold copies of types that hold copies.
#[test]
fn an_input_that_repeats_itself_gives_no_huge_case() {
    let start = 0xb21a7586_b386afb4_8ccc87a2_71054a59_u128.to_be_bytes();
    for calculus in CALCULI.0 {
        let name = format!("properties-{}", calculus.name);
        let target = FuzzTarget::named(&name, &KernelChoice::Fast).unwrap();
        for period in inputs(100).map(|bytes| Vec::from_iter(bytes.into_iter().take(2))) {
            let bytes = [&start[..], &period.repeat(1_000)].concat();
            let size = target.draw(&bytes).map_or(0, |(_, case)| case.size());
            assert!(size < 100_000, "{name}, {period:?}: {size} nodes");
        }
        let bytes = include_bytes!("../../fuzz/seeds/properties-lang/nested-data");
        assert_eq!(target.test(bytes), None, "{name}");
    }
}

#[test]
fn the_readers_take_what_they_should_and_anything_else() {
    let huge = stored("campaign.json").replace(": 120,", &format!(": {},", u64::MAX));
    let huge = huge
        .replace(r#""count": 1"#, r#""count": 2"#)
        .replace(": 95,", &format!(": {},", u64::MAX));
    let files = [huge, stored("least.json"), stored("counterexamples/parser.input")];
    for name in ["record", "counterexample"] {
        let target = FuzzTarget::named(name, &KernelChoice::Fast).unwrap();
        for bytes in files.iter().map(|file| file.clone().into_bytes()).chain(inputs(50)) {
            assert_eq!(target.test(&bytes), None, "{name}");
        }
    }
}

#[test]
fn a_reader_that_panics_fails() {
    let failure = FuzzTarget::Reader(|bytes| assert!(bytes.is_empty())).test(b"x");
    assert_eq!(failure.unwrap().kind.name(), "panic");
}

#[test]
fn artifacts_become_one_shrunk_counterexample_in_the_record() {
    let (folder, kernel) = (Folder::new(), KernelChoice::faults(&FAULT["fault:".len()..]));
    let target = FuzzTarget::named("properties-pts", &kernel).unwrap();
    let failing = inputs(5_000).filter(|bytes| target.test(bytes).is_some()).take(5);
    failing
        .enumerate()
        .for_each(|(index, bytes)| folder.write(&format!("in/crash-{index}"), bytes));
    folder.write("in/timeout-0", "");
    folder.write("in/unfinished-0", "");
    folder.write("in/slow-unit-0", "slow");
    let progress = "cov: 45 ft: 201 corp: 9 exec/s: 67 oom/timeout/crash: 0/1/5 time: 14s job: 4";
    folder
        .write("log", format!("#80: {progress}\n#906: {progress}\nINFO: exiting: 77 time: 14s\n"));
    folder.run(&format!("run --kernel {FAULT} --seed 1 --cases 3 --size 1 --out @night")).expect(0);
    folder
        .run("triage properties-pts @in --log @log --out @night")
        .expect(1)
        .says("found by libFuzzer");
    let record = folder.record("night");
    assert_eq!(column(&record["failures"], "count"), [5]);
    let failure = &record["failures"][0];
    assert!(
        failure["size"].as_u64().unwrap() <= 6 && failure["property"] == "soundness",
        "{failure}"
    );
    let fuzzing = json!([{
        "target": "properties-pts", "runs": 906, "seconds": 14.0, "edges": 45, "artifacts": 6, "unreproduced": 1
    }]);
    assert_eq!(record["fuzzing"], fuzzing);
    folder.run("replay @night").expect(1);
    folder.run("replay @night --kernel fast").expect(0);
}

#[test]
fn a_crash_that_does_not_recur_or_left_no_input_is_still_reported() {
    let folder = Folder::new();
    folder.write("in/crash-0", b"check \xff");
    folder.run("triage parse-pts @in --out @one").expect(1).says(r#""check \xff""#);
    folder.write("none/slow-unit-0", "");
    folder.write(
        "log",
        "#9: cov: 4 ft: 2 corp: 1 exec/s: 6 oom/timeout/crash: 0/0/1 time: 1s job: 1\n",
    );
    folder.run("triage record @none --log @log --out @two").expect(1).says("saved no input");
    folder.run("triage recrod @in").expect(2).says("did you mean `record`");
}
