//! Real checkers. Each is held to two things: it accepts what the system derives, and it rejects what even its envelope
//! does not derive. `docs/adapters.md` says why each envelope is one.

mod agda;
mod batch;
mod coq;
mod dhall;
mod kontroli;

use crate::embedding::Embedding;
use crate::process::{Errors, Process, Silence};
use crate::syntax::{not_pts, sharpened};
use crate::{KernelCommand, Language, export};
use batch::Batches;
use lemmafuzz_base::{OutOfFuel, Question};
use lemmafuzz_campaign::kernel::{Connection, Connector, Pool, Reply, no_answer};
use lemmafuzz_campaign::record::Export;
use lemmafuzz_campaign::{Broken, Error, Expectation, Syntax};
use lemmafuzz_syntax::pts;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The names that [`tool`] knows.
pub const TOOLS: [&str; 4] = ["coq", "agda", "kontroli", "dhall"];

/// How long a tool may take over a file, unless the user says.
const TIMEOUT: Duration = Duration::from_secs(30);

/// What there is to know of a tool before it runs.
struct Description {
    name: &'static str,
    language: Language,
    program: &'static str,
    install: &'static str,
}

/// A tool that has been found.
#[derive(Clone)]
struct Tool {
    about: &'static Description,
    path: PathBuf,
    version: String,
    timeout: Duration,
    /// For a tool that speaks the protocol.
    command: Option<KernelCommand>,
}

/// The tool with this name, or how to install it. A request that takes longer than `timeout` is a hang.
pub fn tool(name: &str, timeout: Option<Duration>) -> Result<Arc<Pool>, Error> {
    let all = [&coq::COQ, &agda::AGDA, &kontroli::KONTROLI, &dhall::DHALL];
    let about = all.into_iter().find(|about| about.name == name);
    let about = about.ok_or_else(|| Error::unknown("kernel", name, TOOLS))?;
    // `cargo install` and `cargo build` both put programs side by side, wherever `PATH` points.
    let file = format!("{}{}", about.program, std::env::consts::EXE_SUFFIX);
    let beside = std::env::current_exe().ok().map(|own| own.with_file_name(&file));
    let path = beside.filter(|path| path.is_file()).unwrap_or_else(|| file.into());
    let command =
        (about.language == Language::Dhall).then(|| KernelCommand::program(path.clone(), timeout));
    let timeout = timeout.unwrap_or(TIMEOUT);
    let mut tool = Tool { about, path, version: String::new(), timeout, command };
    let mut started = tool.start(&["--version"]);
    if started.is_err() && about.language == Language::Coq {
        tool.path = coq::ROCQ.into();
        started = tool.start(&["--version"]);
    }
    let version = started?.line(Instant::now(), TIMEOUT);
    let version = version.map_err(|_| tool.unusable("it does not tell its version"))?;
    tool.version = String::from_utf8_lossy(&version).into_owned();
    Ok(Pool::new(tool))
}

impl Tool {
    fn unusable(&self, cause: impl std::fmt::Display) -> Error {
        let Description { program, install, .. } = self.about;
        Error::Kernel(format!("cannot run `{program}`: {cause}\n  to install it: {install}"))
    }

    fn start(&self, arguments: &[&str]) -> Result<Process, Error> {
        let mut command = Command::new(&self.path);
        command.args(arguments);
        self.spawn(command)
    }

    fn spawn(&self, command: Command) -> Result<Process, Error> {
        Process::start(command, Errors::Merged).map_err(|error| self.unusable(error))
    }

    /// What the tool prints up to the line that `is_last`, or how it fell silent after what.
    fn read(
        &self,
        process: &mut Process,
        is_last: impl Fn(&str) -> bool,
    ) -> (Vec<String>, Result<(), Silence>) {
        const KEPT: usize = 10_000;
        let (since, mut lines) = (Instant::now(), Vec::new());
        loop {
            let line = match process.line(since, self.timeout) {
                Ok(line) => String::from_utf8_lossy(&line).into_owned(),
                Err(silence) => return (lines, Err(silence)),
            };
            let last = is_last(&line);
            lines.extend((last || lines.len() < KEPT).then_some(line));
            if last {
                return (lines, Ok(()));
            }
        }
    }

    /// Ends a process that has fallen silent after these lines.
    fn broken(&self, mut process: Process, lines: &[String], silence: Silence) -> Reply {
        Reply::Broken(match silence {
            Silence::Late => Broken::Hang(format!("{}{}", no_answer(self.timeout), process.kill())),
            _ => {
                let last = one_line(&lines[lines.len().saturating_sub(5)..].join(" "));
                Broken::Crash(format!("it ended{} after: {last}", process.finish()))
            }
        })
    }

    /// A syntax error is no verdict on a judgment.
    fn unreadable(&self, message: &str, file: &str) -> Error {
        Error::Kernel(format!(
            "{} cannot read the file that was written for it: {}\n{}",
            self.version,
            one_line(message),
            crate::protocol::shorten(file)
        ))
    }
}

impl Connector for Tool {
    fn name(&self) -> String {
        self.about.name.to_owned()
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        let tool = self.clone();
        match (&self.command, self.about.language) {
            (Some(command), _) => Ok(Box::new(dhall::Dhall(command.connect()?))),
            (None, Language::Coq) => Batches::connect(tool, coq::Toplevel::default()),
            (None, Language::Agda) => Batches::connect(tool, agda::Interaction::default()),
            (None, _) => Batches::connect(tool, kontroli::Kocheck),
        }
    }

    fn arguments(&self) -> Vec<String> {
        vec!["--kernel".to_owned(), self.name()]
    }

    fn home(&self) -> Option<(&'static str, &'static [&'static str])> {
        Some(match self.about.language {
            // Kontroli is told whether to use η, and another checker of Dedukti is not.
            Language::Dedukti => ("pts", &["p", "p+eta"]),
            language => language.home(),
        })
    }

    fn expect(
        &self,
        question: &dyn Question,
        by_rules: Expectation,
    ) -> Result<Expectation, OutOfFuel> {
        self.about.language.expect(question, by_rules)
    }

    fn batch(&self) -> usize {
        if self.command.is_some() { 1 } else { crate::shared_file::BATCH }
    }

    fn is_slow(&self) -> bool {
        true
    }

    fn patience(&self) -> usize {
        self.command.as_ref().map_or(150, Connector::patience)
    }

    fn export(&self, question: &dyn Question, expectation: &Expectation) -> Option<Export> {
        let pts::Question { system, case, .. } = question.downcast()?;
        let embedding = Embedding::new(self.about.language, system);
        let case = sharpened(&embedding, case);
        let expected = match expectation.holds() {
            Some(true) => format!("Expected: accepted. It is derivable in `{}`.", system.label()),
            Some(false) => format!("Expected: rejected. It is ill typed in `{}`.", system.label()),
            None => "Expected: an answer.".to_owned(),
        };
        let mut comments = vec![format!("Found by lemmafuzz with: {}", self.version), expected];
        comments.extend(embedding.gap().map(|gap| format!("This may be no bug: {gap}.")));
        let source = export::cases(&embedding, &comments, &[&case]);
        Some(Export { extension: self.about.language.extension().to_owned(), source })
    }
}

/// Adds to a rejection that the system may be to blame.
fn excused(embedding: &Embedding, reply: Reply) -> Reply {
    match (reply, embedding.gap()) {
        (Reply::Reject(reason), Some(gap)) => Reply::Reject(format!("{reason} (note: {gap})")),
        (reply, _) => reply,
    }
}

fn one_line(message: &str) -> String {
    crate::protocol::shorten(&Vec::from_iter(message.split_whitespace()).join(" "))
}
