//! From the flags to the kernel under test.

use crate::arguments::duration;
use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use lemmafuzz::CALCULI;
use lemmafuzz_adapters::{CheckerCommand, KernelCommand, Notation, Pattern, TOOLS, Verdicts, tool};
use lemmafuzz_campaign::kernel::Pool;
use lemmafuzz_campaign::{Error, KernelChoice, nearest};
use std::time::Duration;

/// The kernel under test.
#[derive(Args)]
pub struct KernelUnderTest {
    /// The kernel under test: fast, coq, agda, kontroli, dhall, fault:NAME,… for planted faults, or plain for the same kernel without one
    #[arg(long)]
    pub kernel: Option<String>,
    /// Test your own kernel: a shell command that answers JSON lines, as docs/protocol.md describes
    #[arg(long, value_name = "COMMAND", conflicts_with = "kernel", value_parser = NonEmptyStringValueParser::new())]
    pub kernel_cmd: Option<String>,
    /// Test a program that takes a file: `{}` and $IN are its path. Status 0 accepts, 1 rejects, 2 declines, and any other is a crash
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["kernel", "kernel_cmd"], value_parser = NonEmptyStringValueParser::new())]
    pub checker: Option<String>,
    /// How the checker's file is written: own, lean-export, coq, agda, dedukti, dhall, or a file of templates [default: the calculus's own, and lean-export in lean]
    #[arg(long, value_name = "S", requires = "checker")]
    pub syntax: Option<String>,
    /// What the checker has beyond the basics, such as eta, partial-eta or cumulative
    #[arg(long, value_name = "F", value_delimiter = ',', requires = "checker")]
    pub features: Vec<String>,
    /// The statuses with which the checker rejects [default: 1]
    #[arg(long, value_name = "N", value_delimiter = ',', requires = "checker")]
    pub reject_status: Vec<u8>,
    /// Output with which the checker rejects, even with status 0. Without it, an error is a crash
    #[arg(long, value_name = "REGEX", requires = "checker", allow_hyphen_values = true)]
    pub reject_pattern: Option<Pattern>,
    /// Output that shows a crash of the checker, whatever its status
    #[arg(long, value_name = "REGEX", requires = "checker", allow_hyphen_values = true)]
    pub crash_pattern: Option<Pattern>,
    /// Output with which the checker declines, whatever its status
    #[arg(long, value_name = "REGEX", requires = "checker", allow_hyphen_values = true)]
    pub decline_pattern: Option<Pattern>,
    /// How long another program may take over a request [default: 5s, and less after a hang; 30s for coq, agda and kontroli]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub kernel_timeout: Option<Duration>,
}

impl KernelUnderTest {
    /// The kernel that the flags ask for, if they ask for one.
    pub fn choice(&self) -> Result<Option<KernelChoice>, Error> {
        let timeout = self.kernel_timeout;
        if let Some(line) = &self.checker {
            let notation = Notation::new(CALCULI, self.syntax.as_deref(), &self.features)?;
            let verdicts = Verdicts {
                reject_statuses: self.reject_status.iter().copied().map(i32::from).collect(),
                reject_pattern: self.reject_pattern.clone(),
                crash_pattern: self.crash_pattern.clone(),
                decline_pattern: self.decline_pattern.clone(),
            };
            let checker = CheckerCommand::new(line, notation, verdicts, timeout)?;
            return Ok(Some(KernelChoice::External(Pool::new(checker))));
        }
        match &self.kernel_cmd {
            Some(line) => {
                Ok(Some(KernelChoice::External(Pool::new(KernelCommand::new(line, timeout)))))
            }
            None => self.kernel.as_deref().map(|name| with_timeout(name, timeout)).transpose(),
        }
    }
}

/// The kernel with this name. No name starts a command of its own choosing.
pub fn named(name: &str) -> Result<KernelChoice, Error> {
    with_timeout(name, None)
}

fn with_timeout(name: &str, timeout: Option<Duration>) -> Result<KernelChoice, Error> {
    match (name, name.strip_prefix("fault:")) {
        ("fast", _) => Ok(KernelChoice::Fast),
        ("plain", _) => Ok(KernelChoice::Plain),
        (_, Some(fault)) => Ok(KernelChoice::faults(fault)),
        _ if TOOLS.contains(&name) => tool(name, timeout).map(KernelChoice::External),
        _ => Err(match nearest(name, CALCULI.faults().iter().map(|fault| fault.name)) {
            Some(fault) => Error::Usage(format!(
                "there is no kernel named `{name}`; did you mean `fault:{fault}`?"
            )),
            None => Error::unknown(
                "kernel",
                name,
                ["fast", "plain", "fault:NAME"].into_iter().chain(TOOLS),
            ),
        }),
    }
}
