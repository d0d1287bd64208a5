//! What a checker's status and output mean.

use super::invocation::Finished;
use crate::process::{PYTHON_TRACEBACK, last_words};
use crate::protocol::shorten;
use lemmafuzz_campaign::Broken;
use lemmafuzz_campaign::kernel::Reply;
use regex_lite::{Regex, RegexBuilder};
use std::str::FromStr;
use std::sync::LazyLock;

/// The statuses of the Lean Kernel Arena, besides 0.
const REJECTS: i32 = 1;
const DECLINES: i32 = 2;

/// How a checker says that it left something unchecked, as in `2 verified, 1 unsupported`. Some end with status 0 then.
static LEFT_UNCHECKED: LazyLock<Option<Pattern>> =
    LazyLock::new(|| "[1-9][0-9]* unsupported".parse().ok());

/// A regular expression, in which `^` and `$` match at every line.
#[derive(Clone, Debug)]
pub struct Pattern(Regex);

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let built = RegexBuilder::new(text).multi_line(true).build();
        let regex = built.map_err(|error| format!("it is not a regular expression: {error}"))?;
        match regex.is_match("") {
            true => Err("it matches even when there is no output".to_owned()),
            false => Ok(Self(regex)),
        }
    }
}

/// How a checker gives its verdict. By default status 0 accepts, 1 rejects, 2 declines, and anything else is a crash.
#[derive(Clone, Debug, Default)]
pub struct Verdicts {
    /// The statuses that reject, in place of 1.
    pub reject_statuses: Vec<i32>,
    /// Output that rejects, even with status 0. If there is a pattern, nothing that does not match it is a rejection.
    pub reject_pattern: Option<Pattern>,
    /// Output that shows a crash, whatever the status.
    pub crash_pattern: Option<Pattern>,
    /// Output that declines, whatever the status. Without it, status 0 declines beside a count such as `1 unsupported`.
    pub decline_pattern: Option<Pattern>,
}

impl Verdicts {
    pub(super) fn read(&self, finished: &Finished) -> Reply {
        let output = finished.output.as_str();
        let shows =
            |pattern: &Option<Pattern>| pattern.as_ref().is_some_and(|it| it.0.is_match(output));
        let crash = || Reply::Broken(Broken::Crash(format!("it ended{finished}")));
        let Some(status) = finished.status.code().filter(|_| !shows(&self.crash_pattern)) else {
            return crash();
        };
        let is_listed = self.reject_statuses.contains(&status);
        let rejects = match (&self.reject_pattern, self.reject_statuses.is_empty()) {
            (None, true) => status == REJECTS,
            (None, false) => is_listed,
            (pattern, any_status) => shows(pattern) && (any_status || is_listed || status == 0),
        };
        match status {
            _ if shows(&self.decline_pattern) => Reply::Unknown,
            _ if rejects && output.is_empty() => Reply::Reject("(no message)".to_owned()),
            _ if rejects => Reply::Reject(shorten(&reason(output))),
            0 if self.decline_pattern.is_none() && shows(&LEFT_UNCHECKED) => Reply::Unknown,
            0 => Reply::accept(),
            DECLINES if !is_listed => Reply::Unknown,
            _ => crash(),
        }
    }

    pub(super) fn arguments(&self) -> Vec<String> {
        let mut arguments = Vec::new();
        if !self.reject_statuses.is_empty() {
            let statuses = Vec::from_iter(self.reject_statuses.iter().map(i32::to_string));
            arguments.extend(["--reject-status".to_owned(), statuses.join(",")]);
        }
        for (flag, pattern) in [
            ("--reject-pattern", &self.reject_pattern),
            ("--crash-pattern", &self.crash_pattern),
            ("--decline-pattern", &self.decline_pattern),
        ] {
            arguments.extend(pattern.iter().flat_map(|it| [flag.to_owned(), it.0.to_string()]));
        }
        arguments
    }
}

/// The output, starting with its message. Bugs are told apart by that line, and Python prints it last.
fn reason(output: &str) -> String {
    let words = last_words(output);
    match words.rsplit_once('\n') {
        Some((frames, message)) if words.starts_with(PYTHON_TRACEBACK) => {
            format!("{message}\n{frames}")
        }
        _ => {
            // A checker may first report each declaration that it accepts.
            let is_complaint = |line: &str| {
                ["error", "panicked", "rejected"].iter().any(|it| line.to_lowercase().contains(it))
            };
            let complaint = words.lines().position(is_complaint).unwrap_or(0);
            Vec::from_iter(words.lines().skip(complaint)).join("\n")
        }
    }
}
