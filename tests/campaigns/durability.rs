//! Nothing found is lost: not to a signal, and not to a disk that fails.
#![cfg(unix)]

use crate::{FAULT, Folder};
use lemmafuzz_campaign::record::Record;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

/// Starts an endless run, and sends it the signal once a failure is on disk.
fn signalled(folder: &Folder, signal: &str) -> Output {
    let words =
        folder.words(&format!("run --kernel {FAULT} --seed 1 --time 5m --jobs 1 --out @out"));
    let mut command = Command::new(env!("CARGO_BIN_EXE_lemmafuzz"));
    let mut child =
        command.args(words).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    // Whenever the record is there, it is whole.
    let read = || std::fs::read_to_string(folder.path("out/campaign.json")).ok();
    while read().is_none_or(|text| Record::parse(&text).unwrap().failures.is_empty()) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended by itself");
        std::thread::sleep(Duration::from_millis(2));
    }
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    child.wait_with_output().unwrap()
}

#[test]
fn an_interrupt_ends_the_run_with_a_report() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::new();
        let output = signalled(&folder, signal);
        let report = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(report.contains("lemmafuzz replay") && report.contains("interrupted"), "{report}");
        assert_eq!(folder.record("out")["state"], "interrupted");
    }
}

#[test]
fn a_killed_run_leaves_its_findings_and_a_record() {
    let folder = Folder::new();
    assert_eq!(signalled(&folder, "KILL").status.code(), None);
    let file = folder.record("out")["failures"][0]["file"].as_str().unwrap().to_owned();
    folder.run(&format!("replay @out/{file}")).expect(1).says("still fails");
    folder.run("report @out").expect(0).says("did not finish");
}

#[test]
fn what_cannot_be_saved_is_shown() {
    let folder = Folder::new();
    folder.write("out/counterexamples", "a file is in the way");
    let ran = folder.run(&format!("run --kernel {FAULT} --seed 1 --time 5m --jobs 1 --out @out"));
    ran.expect(2)
        .says("cannot create the folder")
        .says("system f-omega;")
        .says("reference: rejects");
    assert_eq!(folder.record("out")["format"], 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_at_once_and_spares_the_old_record() {
    let folder = Folder::new();
    folder.run("run --system f --cases 5 --seed 1 --out @out");
    std::os::unix::fs::symlink("/dev/full", folder.path("out/campaign.partial")).unwrap();
    let ran = folder.run("run --system f --time 5m --seed 2 --out @out");
    ran.expect(2).says("campaign.json: No space left on device");
    assert_eq!(folder.record("out")["seed"], 1);
}
