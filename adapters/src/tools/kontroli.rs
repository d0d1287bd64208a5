//! Kontroli, through one run of `kocheck` for each file. It is under the GPL, and is only ever run as a program.
//!
//! With no rewrite rules, the λΠ-calculus modulo rewriting is the system `p`, which is its envelope.

use super::batch::Checker;
use super::{Description, Tool, one_line};
use crate::Language;
use crate::process::{Silence, shell};
use lemmafuzz_campaign::kernel::Reply;
use lemmafuzz_campaign::{Broken, Error};
use lemmafuzz_syntax::pts::System;
use std::process::Command;

pub(super) const KONTROLI: Description = Description {
    name: "kontroli",
    language: Language::Dedukti,
    program: "kocheck",
    install: "cargo install kocheck",
};

/// Kontroli recurses on terms, and expects its user to lift the limit on the stack.
const WITH_STACK: &str = r#"ulimit -s unlimited 2>/dev/null; exec "$0" "$@""#;

pub(super) struct Kocheck;

impl Checker for Kocheck {
    fn check(&mut self, tool: &Tool, system: &System, file: &str) -> Result<Reply, Error> {
        let mut command = if cfg!(unix) { shell(WITH_STACK) } else { Command::new(&tool.path) };
        command.args(cfg!(unix).then_some(&tool.path)).args(system.eta().then_some("--eta"));
        command.arg("-").env_remove("LOG");
        let mut process = tool.spawn(command)?;
        process.send(file.to_owned());
        process.close_input();
        let (lines, end) = tool.read(&mut process, |_| false);
        if let Err(silence @ (Silence::Late | Silence::TooLong)) = end {
            return Ok(tool.broken(process, &lines, silence));
        }
        let (ending, output) = (process.finish(), one_line(&lines.join(" ")));
        Ok(match (ending.status.and_then(|status| status.code()), output.strip_prefix("Error: ")) {
            (Some(0), _) => Reply::accept(),
            (Some(1), Some(error)) if error.starts_with("Ko(") => Reply::Reject(error.to_owned()),
            (Some(1), Some(error)) => return Err(tool.unreadable(error, file)),
            _ => Reply::Broken(Broken::Crash(format!("it ended{ending} after: {output}"))),
        })
    }
}
