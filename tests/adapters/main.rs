//! Other people's kernels: in Rust, behind the protocol, and the real checkers.

mod cases;
#[cfg(unix)]
mod checker;
#[cfg(unix)]
mod clients;
#[cfg(unix)]
mod command;
mod export;
mod rust;
#[cfg(unix)]
mod templates;
#[cfg(unix)]
mod tools;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

fn lemmafuzz() -> Command {
    Command::new(env!("CARGO_BIN_EXE_lemmafuzz"))
}

/// A finished `lemmafuzz run`.
struct Run {
    status: Option<i32>,
    errors: String,
    record: Value,
    folder: TempDir,
}

impl Run {
    fn of(command: &mut Command, arguments: &[&str]) -> Self {
        let folder = TempDir::new().unwrap();
        command.args(["run", "--seed", "1", "--jobs", "1", "--json", "--out"]).arg(folder.path());
        let output = command.args(arguments).output().unwrap();
        Self {
            status: output.status.code(),
            errors: String::from_utf8_lossy(&output.stderr).into_owned(),
            record: serde_json::from_slice(&output.stdout).unwrap_or_default(),
            folder,
        }
    }

    #[track_caller]
    fn expect_status(&self, status: i32) -> &Self {
        assert_eq!(self.status, Some(status), "{}\n{:#}", self.errors, self.record["failures"]);
        self
    }

    /// The first failure, which must be of this kind and no larger than this.
    #[track_caller]
    fn expect_failure(&self, kind: &str, nodes: u64) -> &Value {
        let failure = &self.expect_status(1).record["failures"][0];
        assert!(failure["kind"] == kind && failure["size"].as_u64() <= Some(nodes), "{failure:#}");
        failure
    }

    /// The run passed, and the kernel both accepted and rejected.
    #[track_caller]
    fn expect_agreement(&self) {
        let soundness = &self.expect_status(0).record["properties"][0];
        assert!(soundness["passed"].as_u64() > Some(5), "{soundness}");
        assert!(soundness["rejections"]["rejected"].as_u64() > Some(2), "{soundness}");
        assert!(!self.errors.contains("warning"), "{}", self.errors);
    }

    #[track_caller]
    fn expect_warning(&self, parts: &[&str]) {
        let has_all = ["warning: "].iter().chain(parts).all(|part| self.errors.contains(part));
        assert!(has_all, "{}", self.errors);
    }

    #[track_caller]
    fn expect_error(&self, parts: &[&str]) {
        self.expect_status(2);
        assert!(parts.iter().all(|part| self.errors.contains(part)), "{}", self.errors);
    }
}
