//! From the flags to the kernel under test.

use crate::arguments::duration;
use clap::Args;
use clap::builder::NonEmptyStringValueParser;
use lemmafuzz::CALCULI;
use lemmafuzz_adapters::{KernelCommand, TOOLS, tool};
use lemmafuzz_campaign::kernel::Pool;
use lemmafuzz_campaign::{Error, KernelChoice, nearest};
use std::time::Duration;

/// The kernel under test.
#[derive(Args)]
pub struct KernelUnderTest {
    /// The kernel under test: fast, coq, agda, kontroli, dhall, fault:NAME,… for planted faults, or plain for the same kernel without one
    #[arg(long)]
    pub kernel: Option<String>,
    /// Test your own kernel: a shell command that answers JSON lines, as docs/your-kernel.md describes
    #[arg(long, value_name = "COMMAND", conflicts_with = "kernel", value_parser = NonEmptyStringValueParser::new())]
    pub kernel_cmd: Option<String>,
    /// How long another program may take over a request [default: 5s, and less after a hang; 30s for coq, agda and kontroli]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub kernel_timeout: Option<Duration>,
}

impl KernelUnderTest {
    /// The kernel that the flags ask for, if they ask for one.
    pub fn choice(&self) -> Result<Option<KernelChoice>, Error> {
        let timeout = self.kernel_timeout;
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
