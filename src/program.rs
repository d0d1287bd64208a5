//! Another program as the kernel under test.

use crate::{CALCULI, Error, KernelTest};
use lemmafuzz_adapters::{CheckerCommand, KernelCommand, Notation, Pattern, Verdicts};
use lemmafuzz_campaign::kernel::Pool;
use std::sync::Arc;
use std::time::Duration;

/// A program that takes a file and gives its verdict, as `lemmafuzz run --checker` runs one.
///
/// Status 0 accepts, 1 rejects, 2 declines, and anything else is a crash. It needs the feature `programs`.
///
/// ```
/// use lemmafuzz::{KernelTest, Program};
///
/// let dislikes_redexes = Program::new("! grep -q '(λ.*) [a-z]' {}");
/// let report = KernelTest::of_program("pts", "f", dislikes_redexes).cases(50).size(10).run()?;
/// assert!(!report.passed());
/// # Ok::<(), lemmafuzz::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Program {
    command: String,
    syntax: Option<String>,
    features: Vec<String>,
    reject_statuses: Vec<i32>,
    reject_pattern: Option<String>,
    crash_pattern: Option<String>,
    decline_pattern: Option<String>,
}

impl Program {
    /// The program that this line runs in the shell, where `{}` and `$IN` are the path of the file.
    pub fn new(command: &str) -> Self {
        Self { command: command.to_owned(), ..Self::default() }
    }

    /// Sets how the file is written: a name such as `coq`, or the path of a file of templates.
    pub fn syntax(self, syntax: &str) -> Self {
        Self { syntax: Some(syntax.to_owned()), ..self }
    }

    /// Declares a feature of the checker, such as `eta`.
    pub fn feature(mut self, feature: &str) -> Self {
        self.features.push(feature.to_owned());
        self
    }

    /// Adds a status that rejects. Status 1 then rejects only if it is added too.
    pub fn reject_status(mut self, status: u8) -> Self {
        self.reject_statuses.push(status.into());
        self
    }

    /// Sets a regular expression for output that rejects, even with status 0. Any other error is then a crash.
    pub fn reject_pattern(self, pattern: &str) -> Self {
        Self { reject_pattern: Some(pattern.to_owned()), ..self }
    }

    /// Sets a regular expression for output that shows a crash, whatever the status.
    pub fn crash_pattern(self, pattern: &str) -> Self {
        Self { crash_pattern: Some(pattern.to_owned()), ..self }
    }

    /// Sets a regular expression for output that declines, whatever the status.
    pub fn decline_pattern(self, pattern: &str) -> Self {
        Self { decline_pattern: Some(pattern.to_owned()), ..self }
    }

    fn pool(&self, timeout: Option<Duration>) -> Result<Arc<Pool>, Error> {
        let parse = |text: &String| {
            text.parse::<Pattern>()
                .map_err(|cause| Error::Usage(format!("in the pattern `{text}`, {cause}")))
        };
        let verdicts = Verdicts {
            reject_statuses: self.reject_statuses.clone(),
            reject_pattern: self.reject_pattern.as_ref().map(parse).transpose()?,
            crash_pattern: self.crash_pattern.as_ref().map(parse).transpose()?,
            decline_pattern: self.decline_pattern.as_ref().map(parse).transpose()?,
        };
        let notation = Notation::new(CALCULI, self.syntax.as_deref(), &self.features)?;
        Ok(Pool::new(CheckerCommand::new(&self.command, notation, verdicts, timeout)?))
    }
}

impl KernelTest {
    /// The test of a [`Program`], in the built-in calculus and system with these names.
    pub fn of_program(calculus: &str, system: &str, program: Program) -> Self {
        Self::starting(calculus, system.into(), move |timeout| program.pool(timeout))
    }

    /// The test of a program that answers the kernel protocol, as `lemmafuzz run --kernel-cmd` runs one. It needs the
    /// feature `programs`.
    pub fn of_command(calculus: &str, system: &str, command: &str) -> Self {
        let command = command.to_owned();
        let start = move |timeout| Ok(Pool::new(KernelCommand::new(&command, timeout)));
        Self::starting(calculus, system.into(), start)
    }
}
