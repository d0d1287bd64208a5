//! `--kernel-cmd`: the Python example, the same with mistakes put in, and programs that misbehave.

use crate::{Run, lemmafuzz};
use lemmafuzz_adapters::read_reply;
use lemmafuzz_campaign::kernel::Reply;
use std::process::{Command, Stdio};
use std::time::Duration;
use tempfile::TempDir;

const EXAMPLE: &str = include_str!("../../examples/kernel.py");

const HELLO: &str = r#"read line; echo '{"ops":["check"]}'"#;

fn run(command: &str, arguments: &[&str]) -> Run {
    Run::of(&mut lemmafuzz(), &[&["--kernel-cmd", command], arguments].concat())
}

/// Runs the example with one piece of its text replaced.
fn run_edited(old: &str, new: &str, arguments: &[&str]) -> Run {
    assert!(EXAMPLE.contains(old));
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("kernel.py");
    std::fs::write(&path, EXAMPLE.replacen(old, new, 1)).unwrap();
    run(&format!("python3 '{}'", path.display()), arguments)
}

/// A kernel with no opinions, which does something else on a request that matches the pattern.
fn on_request(pattern: &str, action: &str) -> String {
    let unknown = r#"echo '{"verdict":"unknown"}'"#;
    format!(
        "{HELLO}; while read -r line; do case $line in {pattern}) {action};; *) {unknown};; esac; done"
    )
}

#[test]
fn the_example_passes_and_follows_the_system() {
    let systems = ["--system", "coc", "--system", "stlc", "--cases", "200"];
    let run = run("python3 examples/kernel.py", &systems);
    let rows = run.expect_status(0).record["properties"].as_array().unwrap();
    assert_eq!(rows.len(), 10);
    assert!(rows.iter().all(|row| row["status"] == "held" && row["unknown"] == 0), "{rows:#?}");
}

#[test]
fn mistakes_in_the_example_are_found_and_shrunk() {
    let mistakes = [
        ("            sort_of(context, product)\n", "", "soundness", 3),
        ("shift(value, depth) if", "value if", "completeness", 14),
        (r#""term": normalize(term)"#, r#""term": term"#, "normal-forms-agree", 5),
    ];
    for (old, new, property, nodes) in mistakes {
        let arguments = ["--cases", "2000", "--fail-fast", "--property", property];
        run_edited(old, new, &arguments).expect_failure("wrong", nodes);
    }
}

#[test]
fn only_what_is_declared_is_asked() {
    let plain =
        run(&on_request(r#"*'"let"'*|*'"infer"'*|*'"normalize"'*"#, "exit"), &["--cases", "200"]);
    assert_eq!(plain.expect_status(3).record["cases"], 200);
    run(HELLO, &["--system", "coc+eta"]).expect_error(&["η", "does not declare"]);
    let claims_eta = ["--cases", "2000", "--fail-fast", "--property", "completeness"];
    let run = run_edited(r#""features": ["let"]"#, r#""features": ["eta"]"#, &claims_eta);
    assert_eq!(run.expect_failure("wrong", 20)["system"], "coc+eta");
}

#[test]
fn a_crash_is_restarted_shrunk_and_replayed() {
    let kernel = on_request(r#"*'"lam"'*"#, "echo last words >&2; exit 7");
    let run = run(&kernel, &["--cases", "30", "--property", "completeness"]);
    let failure = run.expect_failure("crash", 7);
    let message = failure["message"].as_str().unwrap();
    assert!(message.contains("status: 7") && message.contains("last words"), "{message}");
    assert_eq!(run.record["cases"], 30);
    let file = run.folder.path().join(failure["file"].as_str().unwrap());
    lemmafuzz().arg("replay").arg(&file).args(["--kernel-cmd", &kernel]).assert().code(1);
    // The file names the command, and must not be able to run it.
    lemmafuzz().arg("replay").arg(&file).assert().code(2);
}

#[test]
fn a_hang_is_shrunk() {
    let arguments = ["--cases", "30", "--fail-fast", "--property", "completeness", "--size", "10"];
    let kernel = on_request(r#"*'"lam"'*"#, "sleep 100");
    run(&kernel, &[&arguments[..], &["--kernel-timeout", "200ms"]].concat())
        .expect_failure("hang", 7);
}

#[test]
fn what_cannot_start_is_quoted() {
    run("no-such-kernel", &[]).expect_error(&["no-such-kernel", "not found", "127"]);
    run("echo no licence >&2", &[]).expect_error(&["before it answered `hello`", "no licence"]);
    run("cat >/dev/null", &["--kernel-timeout", "100ms"]).expect_error(&["`hello`", "flush"]);
    run("echo Welcome; cat", &[]).expect_error(&["not JSON", "Welcome"]);
    run(r#"echo '{"ops":["normalize"]}'"#, &[]).expect_error(&["neither `check` nor `infer`"]);
}

#[test]
fn a_broken_protocol_is_quoted() {
    let replying = |reply: &str| {
        run(&on_request("*", &format!("echo hint >&2; {reply}")), &["--cases", "500"])
    };
    replying(r#"echo '{"verdict":"maybe"}'"#).expect_error(&[
        "`verdict`",
        "maybe",
        "hint",
        r#""op":"check""#,
    ]);
    replying("head -c 20000000 /dev/zero").expect_error(&["limit of 16 MiB"]);
    replying(r#"yes '{"verdict":"unknown"}'"#).expect_error(&["not asked for"]);
    run_edited(r#""type": infer"#, r#""ty": infer"#, &[]).expect_error(&["needs `type`"]);
}

#[test]
fn replies_may_be_deep_up_to_a_limit() {
    let nested = |depth: usize| {
        let (open, close) = (r#"["pi","[",["sort","*"],"#.repeat(depth), "]".repeat(depth));
        format!(r#"{{"verdict":"accept","type":{open}["var","",0]{close}}}"#)
    };
    let reply = read_reply(nested(20_000).as_bytes());
    assert!(
        matches!(reply, Ok(Some(Reply::Accept(answer))) if answer.get::<lemmafuzz::Term>().is_some())
    );
    assert!(read_reply(nested(60_000).as_bytes()).unwrap_err().contains("limit"));
    assert!(read_reply(&[b'['; 40_000]).is_err());
}

/// The kernel's child holds the writing end of a named pipe, so the reader sees its end only once that child has gone.
#[test]
fn nothing_outlives_the_run_even_if_it_is_killed() {
    for killed in [false, true] {
        let folder = TempDir::new().unwrap();
        let pipe = folder.path().join("pipe");
        assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let action = if killed { "sleep 60" } else { r#"echo '{"verdict":"unknown"}'"# };
        let kernel =
            format!("exec 3>pipe; trap '' TERM HUP; sleep 60 & {}", on_request("*", action));
        let mut command = Command::new(env!("CARGO_BIN_EXE_lemmafuzz"));
        command.args(["run", "--jobs", "1", "--cases", "5", "--kernel-cmd", &kernel]);
        command.current_dir(&folder).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut reader = std::fs::File::open(&pipe).unwrap();
        if killed {
            child.kill().unwrap();
        }
        child.wait().unwrap();
        let (sender, closed) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            sender.send(std::io::copy(&mut reader, &mut std::io::sink()).is_ok())
        });
        assert_eq!(closed.recv_timeout(Duration::from_secs(30)), Ok(true), "killed: {killed}");
    }
}
