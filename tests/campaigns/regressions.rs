//! Saved counterexamples: those that this project has committed, and how `replay` and `cargo test` run any.

use crate::{FAULT, Folder, column, stored};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{KernelChoice, Selection, quickcheck};
use std::io::Write;

#[test]
fn the_committed_counterexamples_are_fixed() {
    let ran = Folder::new().run("replay %regressions --kernel fast");
    // This way it is shown even if the test passes.
    write!(std::io::stderr(), "\n{}", ran.out).unwrap();
    ran.expect(0).says("is fixed");
}

#[test]
#[should_panic(expected = "saved counterexamples that still fail")]
fn quickcheck_runs_them_before_any_case() {
    let mut selection = Selection::default();
    selection.setup.kernel = KernelChoice::faults("one-placeholder");
    quickcheck(&selection.targets(CALCULI).unwrap()[0], 0);
}

#[test]
fn replay_says_which_still_fail_and_which_are_fixed() {
    let ran = Folder::new().run(&format!("replay %regressions/extra-product-rule.pts %regressions/one-placeholder.pts --kernel {FAULT}"));
    ran.expect(1)
        .says("extra-product-rule.pts: soundness still fails")
        .says("one-placeholder.pts: soundness is fixed")
        .says("2 saved counterexamples: 1 still failing, 1 fixed");
}

#[test]
fn a_file_as_an_editor_leaves_it_replays_the_same() {
    let (folder, text) = (Folder::new(), stored("counterexamples/soundness.pts"));
    folder.write("in/windows.pts", format!("\u{feff}{}", text.replace('\n', "\r\n")));
    let wide = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes);
    folder.write("in/deeper/wide.pts", Vec::from_iter(wide));
    folder.write("in/plain.pts", "check *;");
    folder.run("replay @in").expect(1).says("2 still failing").says("plain.pts: passed over");
}

#[test]
fn one_bad_file_does_not_hide_the_rest() {
    let (folder, text) = (Folder::new(), stored("counterexamples/soundness.pts"));
    folder.write("in/a.pts", text.replace("property: soundness", "property: soundnes"));
    folder.write("in/b.pts", text.replace(FAULT, "touch ran"));
    folder.write("in/c.pts", text.replace("reject", "reject ("));
    folder.write("in/d.pts", &text);
    let ran = folder.run("replay @in").expect(2).says("did you mean `soundness`");
    ran.says("say which kernel").says("c.pts: f-omega, line").says("1 still failing, 3 unreadable");
}

#[test]
fn a_kernel_that_does_not_finish_still_fails() {
    let (folder, text) = (Folder::new(), stored("counterexamples/soundness.pts"));
    let long = format!("check {}A", "A → ".repeat(20_000));
    folder.write("long.pts", text.replace("reject A → *", &long));
    folder.run("run --system f-omega --property soundness --cases 5 --out @night").expect(0);
    let ran = folder.run("replay @long.pts --out @night --hang-after 1us");
    ran.expect(1).says("still fails: hung");
    assert_eq!(column(&folder.record("night")["failures"], "kind"), ["hang"]);
}

#[test]
fn a_failure_that_a_night_misses_is_carried_on_by_its_file() {
    let folder = Folder::new();
    let run = format!("run --kernel {FAULT} --seed 1 --jobs 1 --property soundness");
    folder.run(&format!("{run} --cases 400 --out @monday")).expect(1);
    folder
        .run(&format!("{run} --cases 3 --size 1 --out @tuesday --baseline @monday"))
        .says("not replayed");
    folder.run("replay @monday --out @tuesday --kernel fast").expect(2).says("the record is of");
    folder.run("replay @monday --out @tuesday").expect(1);
    folder.run("report @tuesday --baseline @monday").says("0 new, 0 fixed, 1 still failing");
    assert_eq!(column(&folder.record("tuesday")["failures"], "origin"), ["saved"]);
    folder.run("replay @tuesday").expect(1).says("still fails");
}
