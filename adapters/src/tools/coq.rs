//! Coq or Rocq, through one `coqtop` or `rocq repl` that is reset after each file.
//!
//! Its universes are cumulative, so it accepts more than any system here. Sending every sort to `*` turns one of its
//! derivations into a derivation of `star` with η, which is therefore its envelope.

use super::batch::Checker;
use super::{Description, Tool, one_line};
use crate::Language;
use crate::process::Process;
use lemmafuzz_campaign::kernel::Reply;
use lemmafuzz_campaign::{Broken, Error};
use lemmafuzz_syntax::pts::System;

pub(super) const COQ: Description = Description {
    name: "coq",
    language: Language::Coq,
    program: "coqtop",
    install: "apt install coq, or opam install rocq-prover",
};

/// The answer to looking up this name ends the output for a file.
const MARKER: &str = "lemmafuzz''0";

/// Even with resets, `coqtop` grows slower with every sentence that it has read. It is replaced after this many files.
const LIFETIME: usize = 100;

/// The program of Rocq 9, where `coqtop` is only in a package for compatibility.
pub(super) const ROCQ: &str = "rocq";

const PROMPT: &str = "Coq <";
const ROCQ_PROMPT: &str = "Rocq <";

#[derive(Default)]
pub(super) struct Toplevel {
    process: Option<Process>,
    files: usize,
}

impl Checker for Toplevel {
    fn check(&mut self, tool: &Tool, _: &System, file: &str) -> Result<Reply, Error> {
        self.files += 1;
        let process = self.process.take().filter(|_| !self.files.is_multiple_of(LIFETIME));
        let subcommand = if tool.path.ends_with(ROCQ) { &["repl"][..] } else { &[] };
        let start = || tool.start(&[subcommand, &["-q", "-quiet", "-color", "no"]].concat());
        let mut process = process.map_or_else(start, Ok)?;
        process.send(format!("{file}Reset Initial.\nLocate {MARKER}.\n"));
        let (lines, end) = tool.read(&mut process, |line| line.ends_with(MARKER));
        if let Err(silence) = end {
            return Ok(tool.broken(process, &lines, silence));
        }
        self.process = Some(process);
        // Every sentence is tried, so the first error is the one that counts.
        let output = lines.join("\n").replace(ROCQ_PROMPT, PROMPT);
        let error = output.split(PROMPT).find_map(|answer| {
            let echoed = |line: &&str| line.starts_with('>');
            let answer =
                String::from_iter(answer.lines().filter(|it| !echoed(it)).flat_map(|it| [it, " "]));
            Some(one_line(answer.split_once("Error:")?.1))
        });
        Ok(match error {
            None => Reply::accept(),
            Some(error)
                if error.starts_with("Syntax error") || error.starts_with("Syntax Error") =>
            {
                return Err(tool.unreadable(&error, file));
            }
            Some(error)
                if ["Anomaly", "Stack overflow", "Out of memory"]
                    .iter()
                    .any(|it| error.starts_with(it)) =>
            {
                Reply::Broken(Broken::Crash(error))
            }
            Some(error) => Reply::Reject(error),
        })
    }
}
