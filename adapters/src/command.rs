//! A kernel in any language: a program that answers the protocol on its standard streams.

use crate::process::{Errors, MAX_LINE, Process, Silence, shell};
use crate::protocol;
use lemmafuzz_base::{Greeting, Question};
use lemmafuzz_campaign::kernel::{
    Capabilities, Connection, Connector, Reply, Timeout, Wait, no_answer,
};
use lemmafuzz_campaign::{Broken, Error, Preflight};
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How much of a line is quoted in an error, in characters.
const QUOTED: usize = 300;

/// A kernel that a command starts.
#[derive(Clone)]
pub struct KernelCommand {
    /// What messages call it. Without a `program`, also what the shell runs.
    line: String,
    program: Option<PathBuf>,
    timeout: Arc<Timeout>,
}

impl KernelCommand {
    /// The kernel that this line starts in the shell. A request that takes longer than `timeout` is a hang.
    pub fn new(line: &str, timeout: Option<Duration>) -> Self {
        Self { line: line.to_owned(), program: None, timeout: Arc::new(Timeout::new(timeout)) }
    }

    pub(crate) fn program(path: PathBuf, timeout: Option<Duration>) -> Self {
        let kernel = Self::new(&path.to_string_lossy(), timeout);
        Self { program: Some(path), ..kernel }
    }

    fn start(&self) -> Result<Process, Error> {
        let command = self.program.as_ref().map_or_else(|| shell(&self.line), Command::new);
        Process::start(command, Errors::Kept)
            .map_err(|error| Error::Kernel(format!("cannot start `{}`: {error}", self.line)))
    }

    /// Ends the process, and says how it broke the protocol.
    fn violation(&self, process: &mut Process, cause: &str, lines: [&[u8]; 2]) -> Error {
        let quoted = ["request", "reply"].iter().zip(lines).filter(|(_, line)| !line.is_empty());
        let quoted = quoted.map(|(role, line)| {
            let text = String::from_utf8_lossy(line.trim_ascii());
            let more = if text.chars().nth(QUOTED).is_some() { "…" } else { "" };
            format!("\n  {role:>7}: {text:.QUOTED$}{more}")
        });
        let (quoted, mut ending) = (String::from_iter(quoted), process.finish());
        // It was made to end, so its status says nothing.
        ending.status = None;
        Error::Kernel(format!(
            "the kernel `{}` broke the protocol: {cause}{ending}{quoted}",
            self.line
        ))
    }

    /// Sends a line, and reads the reply if one comes in time.
    fn exchange<T>(
        &self,
        process: &mut Process,
        (operation, line): (&str, String),
        limit: Duration,
        read: impl FnOnce(&[u8]) -> Result<T, String>,
    ) -> Result<Result<T, Silence>, Error> {
        let since = Instant::now();
        process.send(line.clone());
        let (cause, reply) = match process.line(since, limit) {
            Ok(reply) => match read(&reply) {
                Ok(answer) => return Ok(Ok(answer)),
                Err(cause) => (cause, reply),
            },
            Err(Silence::TooLong) => {
                (format!("it is longer than the limit of {} MiB", MAX_LINE >> 20), Vec::new())
            }
            Err(silence) => return Ok(Err(silence)),
        };
        let cause = format!("in its reply to `{operation}`, {cause}");
        Err(self.violation(process, &cause, [line.as_bytes(), &reply]))
    }

    fn greet(&self, mut process: Process, greeting: &Greeting) -> Result<Running, Error> {
        let (hello, limit) = (("hello", protocol::hello(greeting)), self.timeout.to_start());
        let cause = match self.exchange(&mut process, hello, limit, protocol::capabilities)? {
            Ok(capabilities) => {
                return Ok(Running { process, greeting: greeting.clone(), capabilities });
            }
            Err(Silence::Late) => format!(
                "gave {} to `hello`; it must flush its output after each line{}",
                no_answer(limit),
                process.kill()
            ),
            Err(_) => format!("ended before it answered `hello`{}", process.finish()),
        };
        Err(Error::Kernel(format!("the kernel `{}` {cause}", self.line)))
    }
}

impl Connector for KernelCommand {
    fn name(&self) -> String {
        format!("cmd:{}", self.line)
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(Instance { kernel: self.clone(), running: None }))
    }

    fn arguments(&self) -> Vec<String> {
        vec!["--kernel-cmd".to_owned(), self.line.clone()]
    }

    fn is_slow(&self) -> bool {
        true
    }

    fn patience(&self) -> usize {
        1_500
    }

    fn preflight(&self, timeout: Duration) -> Option<Preflight> {
        Some(Preflight {
            kernel: Box::new(Self::new(&self.line, Some(timeout))),
            if_none_accepted: "Look at how the glue reads a term, and at whether it knows the sorts that `hello` lists.",
            if_all_accepted: "Look at whether the glue loses the checker's error, or a result such as false or null.",
            if_none_rejected: r#"Catch the checker's type error, and reply {"verdict": "reject"}. In the clients, that is `rejects`."#,
        })
    }
}

struct Instance {
    kernel: KernelCommand,
    /// Nothing before the first request, and after a crash or a hang.
    running: Option<Running>,
}

struct Running {
    process: Process,
    /// That of the last `hello`.
    greeting: Greeting,
    capabilities: Capabilities,
}

impl Instance {
    /// Takes out a process that has been told of this system.
    fn ready(&mut self, greeting: &Greeting) -> Result<Running, Error> {
        let Some(mut running) = self.running.take() else {
            return self.kernel.greet(self.kernel.start()?, greeting);
        };
        // It would be taken for the next reply, and every verdict after it would be for the wrong case.
        if let Some(line) = running.process.waiting_line() {
            let cause = "it wrote a line that was not asked for (logs belong on standard error)";
            return Err(self.kernel.violation(&mut running.process, cause, [b"", &line]));
        }
        if running.greeting == *greeting {
            Ok(running)
        } else {
            self.kernel.greet(running.process, greeting)
        }
    }
}

impl Connection for Instance {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let running = self.ready(greeting)?;
        Ok(self.running.insert(running).capabilities.clone())
    }

    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        let limit = match self.kernel.timeout.allowance(&**question, wait) {
            Ok(limit) => limit,
            Err(hang) => return Ok(Reply::Broken(hang)),
        };
        let mut running = self.ready(&question.greeting())?;
        let (kernel, since) = (&self.kernel, Instant::now());
        let operation = question.operation();
        let line = (operation, protocol::request(&**question));
        let read = |reply: &[u8]| protocol::reply(&**question, reply);
        Ok(match kernel.exchange(&mut running.process, line, limit, read)? {
            Ok(reply) => {
                kernel.timeout.answered(since.elapsed());
                self.running = Some(running);
                reply
            }
            Err(Silence::Late) => {
                let how = format!("{}{}", no_answer(limit), running.process.kill());
                Reply::Broken(kernel.timeout.hung(&**question, how))
            }
            Err(_) => Reply::Broken(Broken::Crash(format!(
                "it ended without a reply to `{operation}`{}",
                running.process.finish()
            ))),
        })
    }
}
