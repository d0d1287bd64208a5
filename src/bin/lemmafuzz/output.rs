//! Standard output, standard error and the exit status.

use lemmafuzz_campaign::Error;
use lemmafuzz_campaign::record::Conclusion;
use lemmafuzz_reports::printable;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

/// The exit status. Where several apply, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success,
    NoAnswer,
    Failure,
    Usage,
}

impl Exit {
    /// Prints the error.
    pub fn of_error(error: &Error) -> Self {
        complain(&format!("error: {}", printable(&error.to_string())));
        Exit::Usage
    }

    pub fn status(self) -> u8 {
        match self {
            Exit::Success => 0,
            Exit::Failure => 1,
            Exit::Usage => 2,
            Exit::NoAnswer => 3,
        }
    }
}

impl From<Conclusion> for Exit {
    fn from(conclusion: Conclusion) -> Self {
        match conclusion {
            Conclusion::Passed => Exit::Success,
            Conclusion::Failed => Exit::Failure,
            Conclusion::NoAnswer => Exit::NoAnswer,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        ExitCode::from(exit.status())
    }
}

/// Prints a line, without colour unless it goes to a terminal that wants it. Returns whether anyone is still reading.
pub fn print(line: &str) -> Result<bool, Error> {
    match writeln!(anstream::stdout().lock(), "{}", line.strip_suffix('\n').unwrap_or(line)) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::io("write", "standard output")(error)),
    }
}

/// Prints a line to standard error.
pub fn complain(line: &str) {
    let _ = writeln!(anstream::stderr().lock(), "{line}");
}
