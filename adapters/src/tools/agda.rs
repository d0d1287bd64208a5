//! Agda, through one `agda --interaction-json` that loads file after file.
//!
//! Without options, the fragment that is used here is a pure type system: a predicative tower with η. That is its
//! envelope.

use super::batch::Checker;
use super::{Description, Tool, one_line};
use crate::Language;
use crate::process::Process;
use lemmafuzz_campaign::kernel::Reply;
use lemmafuzz_campaign::{Broken, Error};
use lemmafuzz_syntax::pts::System;
use serde_json::Value;
use std::process::Command;
use tempfile::TempDir;

pub(super) const AGDA: Description = Description {
    name: "agda",
    language: Language::Agda,
    program: "agda",
    install: "apt install agda-bin libghc-agda-dev",
};

const FILE: &str = "Case.agda";

/// What marks a syntax error before Agda 2.8, and since.
const PARSE_ERRORS: [&str; 2] = ["Parse error", "[ParseError]"];

/// A process serves only this many files, in case it keeps something of each.
const LIFETIME: usize = 2_000;

#[derive(Default)]
pub(super) struct Interaction {
    /// The process comes first, so that it has gone when its folder is removed.
    running: Option<(Process, TempDir)>,
    files: usize,
}

fn start(tool: &Tool) -> Result<(Process, TempDir), Error> {
    let folder = TempDir::with_prefix("lemmafuzz-");
    let folder = folder.map_err(Error::io("create a folder in", std::env::temp_dir()))?;
    let mut command = Command::new(&tool.path);
    command.args(["--interaction-json", "--no-libraries", "--no-caching"]).current_dir(&folder);
    Ok((tool.spawn(command)?, folder))
}

impl Checker for Interaction {
    fn check(&mut self, tool: &Tool, _: &System, file: &str) -> Result<Reply, Error> {
        self.files += 1;
        let running = self.running.take().filter(|_| !self.files.is_multiple_of(LIFETIME));
        let (mut process, folder) = running.map_or_else(|| start(tool), Ok)?;
        let path = folder.path().join(FILE);
        std::fs::write(&path, file).map_err(Error::io("write", &path))?;
        // What follows an outcome is highlighting and status, which the next reading skips.
        process.send(format!("IOTCM {FILE:?} None Direct (Cmd_load {FILE:?} [])\n"));
        let (lines, end) = tool.read(&mut process, |line| outcome(line).is_some());
        let Some(outcome) = lines.last().and_then(|line| outcome(line)) else {
            return Ok(tool.broken(
                process,
                &lines,
                end.err().unwrap_or(crate::process::Silence::Ended),
            ));
        };
        let error = &outcome["error"];
        let message = error["message"].as_str().or(error.as_str()).or(outcome["message"].as_str());
        let message = one_line(&message.unwrap_or("").replace(&*path.to_string_lossy(), FILE));
        let is_error = outcome["kind"] == "Error";
        // An exception of the runtime, such as a stack overflow, is an error too, but has no place in the file.
        let is_internal = message.contains("An internal error") || message.contains("Panic:");
        if is_error && (is_internal || !message.contains(&format!("{FILE}:"))) {
            return Ok(Reply::Broken(Broken::Crash(message)));
        }
        self.running = Some((process, folder));
        let has = |field: &str| outcome[field].as_array().is_some_and(|items| !items.is_empty());
        Ok(match outcome["kind"].as_str() {
            Some("Error") if PARSE_ERRORS.iter().any(|it| message.contains(it)) => {
                return Err(tool.unreadable(&message, file));
            }
            Some("Error") => Reply::Reject(message),
            _ if has("errors") || has("invisibleGoals") => {
                Reply::Reject(one_line(&format!("unsolved: {}", outcome["errors"])))
            }
            _ => Reply::accept(),
        })
    }
}

/// The report with which a load ends, if this line is one.
fn outcome(line: &str) -> Option<Value> {
    let line = Some(line).filter(|line| line.contains("DisplayInfo"))?;
    let mut response: Value = serde_json::from_str(&line[line.find('{')?..]).ok()?;
    let info = response.get_mut("info")?.take();
    matches!(info["kind"].as_str(), Some("Error" | "AllGoalsWarnings")).then_some(info)
}
