//! The adapters. The tests that need a real checker are ignored unless asked for:
//! `cargo test --test adapters -- --ignored coq`.

use crate::{Run, lemmafuzz};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

/// Runs an adapter with nothing on the path but, perhaps, a script in the place of its program.
fn with_stand_in(stand_in: Option<(&str, &str)>, arguments: &[&str]) -> Run {
    let folder = TempDir::new().unwrap();
    if let Some((program, script)) = stand_in {
        let path = folder.path().join(program);
        let text = format!(
            "#!/bin/sh\n[ \"$1\" = --version ] && echo 'stand-in (* 1 ;)' && exit\n{script}\n"
        );
        std::fs::write(&path, text).unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    Run::of(lemmafuzz().env("PATH", folder.path()), arguments)
}

/// The one saved file with this extension.
fn saved(run: &Run, extension: &str) -> PathBuf {
    let files = run.folder.path().join("counterexamples").read_dir().unwrap();
    let mut paths = files.map(|entry| entry.unwrap().path());
    paths.find(|path| path.extension().is_some_and(|it| it == extension)).unwrap()
}

#[test]
fn a_missing_tool_says_how_to_install_it() {
    for (tool, advice) in
        [("coq", "apt install coq"), ("agda", "agda-bin"), ("kontroli", "cargo install kocheck")]
    {
        with_stand_in(None, &["--kernel", tool]).expect_error(&[advice]);
    }
    with_stand_in(Some(("agda", "echo no library")), &["--kernel", "agda"])
        .expect_error(&["no library", "libghc-agda-dev"]);
}

#[test]
fn a_tool_that_accepts_everything_is_unsound() {
    let arguments = ["--kernel", "kontroli", "--system", "stlc", "--cases", "64", "--fail-fast"];
    let run = with_stand_in(Some(("kocheck", "exit 0")), &arguments);
    assert_eq!(run.expect_failure("wrong", 2)["property"], "soundness");
    let file = std::fs::read_to_string(saved(&run, "dk")).unwrap();
    assert!(file.contains("stand-in (* 1 ,) ;)") && file.contains("Expected: rejected"), "{file}");
}

#[test]
fn a_tool_that_dies_has_not_rejected() {
    let script = "while read line; do exit 101; done";
    let arguments = ["--kernel", "kontroli", "--system", "p", "--cases", "4", "--fail-fast"];
    with_stand_in(Some(("kocheck", script)), &arguments).expect_failure("crash", 3);
}

/// An Agda that accepts an empty file, and has this error on any other.
fn agda_with_error(message: &str) -> Run {
    let script = format!(
        r#"while read line; do info='"kind":"AllGoalsWarnings"'
        while read text; do case $text in claim*) info='"kind":"Error","error":{{"message":"{message}"}}';; esac; done <Case.agda
        echo '{{"kind":"DisplayInfo","info":{{'"$info"'}}}}'; done"#
    );
    let arguments = ["--kernel", "agda", "--system", "stlc", "--cases", "4", "--shrink-time", "0s"];
    with_stand_in(
        Some(("agda", &script)),
        &[&arguments[..], &["--property", "completeness"]].concat(),
    )
}

#[test]
fn only_a_type_error_of_agda_is_a_rejection() {
    agda_with_error("Case.agda:3,5-8 Set1 != Set").expect_failure("wrong", 200);
    agda_with_error("stack overflow").expect_failure("crash", 200);
    agda_with_error("Case.agda:2,5: Parse error").expect_error(&["cannot read the file"]);
    agda_with_error("Case.agda:2.5: error: [ParseError]").expect_error(&["cannot read the file"]);
}

#[test]
fn rocq_stands_in_for_coqtop() {
    let script = r#"[ "$1" = repl ] || exit 1
        while read line; do case $line in
        Definition*) echo 'Rocq < Error: No.';;
        Locate*) echo "Rocq < Rocq < No object of basename lemmafuzz''0";;
        esac; done"#;
    let arguments = ["--kernel", "coq", "--system", "coc", "--cases", "4", "--shrink-time", "0s"];
    let run = with_stand_in(Some(("rocq", script)), &arguments);
    assert!(run.expect_failure("wrong", 200)["message"].as_str().unwrap().ends_with(": No."));
}

/// The adapter passes in its own systems and fails in a wrong one. The tool rejects the file that is saved for that
/// failure, and accepts an export that is full of its keywords.
fn real(tool: &str, wrong_system: &str, [program, language, extension]: [&str; 3], right: &[&str]) {
    let right = Run::of(&mut lemmafuzz(), &[&["--kernel", tool, "--cases", "200"], right].concat());
    let rows = right.expect_status(0).record["properties"].as_array().unwrap();
    assert!(rows.iter().all(|row| row["passed"].as_u64() > Some(50)), "{rows:#?}");
    let accepts = |path: &Path| {
        let mut command = Command::new(program);
        let output =
            command.arg(path.file_name().unwrap()).current_dir(path.parent().unwrap()).output();
        output.unwrap().status.success()
    };
    let arguments = ["--kernel", tool, "--system", wrong_system, "--cases", "500", "--fail-fast"];
    let wrong =
        Run::of(&mut lemmafuzz(), &[&arguments[..], &["--property", "completeness"]].concat());
    wrong.expect_failure("wrong", 8);
    let path = saved(&wrong, extension);
    assert!(!accepts(&path));
    // Under the same name, so the rejection above was not of the name.
    let export =
        lemmafuzz().args(["export", "tests/adapters/names.pts", "--to", language]).unwrap();
    std::fs::write(&path, export.stdout).unwrap();
    assert!(accepts(&path));
}

#[test]
#[ignore = "needs Coq"]
fn coq() {
    real("coq", "star", ["coqc", "coq", "v"], &[]);
}

#[test]
#[ignore = "needs Agda"]
fn agda() {
    real("agda", "f", ["agda", "agda", "agda"], &[]);
}

#[test]
#[ignore = "needs kocheck"]
fn kontroli() {
    real("kontroli", "coc", ["kocheck", "dedukti", "dk"], &[]);
}

/// Soundness finds the panic that `docs/found.md` describes.
#[test]
#[ignore = "needs lemmafuzz-dhall on the path"]
fn dhall() {
    let right = ["--system", "dhall", "--system", "coc", "--property", "completeness,types-agree"];
    real("dhall", "star", ["lemmafuzz-dhall", "dhall", "dhall"], &right);
}
