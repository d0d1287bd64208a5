//! A child process that is read line by line against a clock, and that cannot outlive its parent.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The longest line that is read.
pub const MAX_LINE: usize = 16 << 20;

/// How much of the end of standard error is kept, in bytes.
const TAIL: usize = 64 << 10;

/// How many lines of a program's last words are shown from their start and from their end, and how many characters of each.
const FIRST_LINES: usize = 6;
const LAST_LINES: usize = 12;
const WIDTH: usize = 200;

/// The first line of a traceback in Python, and what that of a panic in Rust has.
pub const PYTHON_TRACEBACK: &str = "Traceback (most recent call last):";
const RUST_PANIC: &str = "panicked at ";

/// How long a process gets to leave by itself, and its last words to arrive.
const GRACE: Duration = Duration::from_millis(500);

/// Why there is no next line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Silence {
    Ended,
    Late,
    TooLong,
}

/// Where a process's standard error goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Errors {
    /// Its end is kept for [`Ending`].
    Kept,
    /// Among the lines of standard output, in order.
    Merged,
}

pub struct Process {
    child: Child,
    group: Option<Group>,
    input: Option<Sender<String>>,
    lines: Receiver<Result<Vec<u8>, Silence>>,
    tail: Arc<Mutex<Vec<u8>>>,
    tail_reader: Option<JoinHandle<()>>,
}

/// How a process ended. It displays as a clause to follow a sentence.
pub struct Ending {
    /// Nothing if it had to be killed.
    pub status: Option<ExitStatus>,
    pub errors: String,
}

/// The command line, for the platform's shell to run.
pub fn shell(line: &str) -> Command {
    let (program, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let mut command = Command::new(program);
    command.args([flag, line]);
    command
}

/// A process group, whose leader kills it when its standard input closes. The operating system closes that pipe
/// however this program ends, so even SIGKILL leaves nothing behind.
pub struct Group(Child);

impl Group {
    /// A new group, where the platform has them.
    #[cfg(unix)]
    pub fn start() -> io::Result<Option<Self>> {
        use std::os::unix::process::CommandExt;
        let mut leader = shell("trap '' HUP INT TERM; read line; kill -s KILL 0");
        leader.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Some(Self(leader.spawn()?)))
    }

    #[cfg(not(unix))]
    pub fn start() -> io::Result<Option<Self>> {
        Ok(None)
    }

    /// Has the command start its process in this group.
    pub fn admit(&self, _command: &mut Command) {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(_command, self.0.id() as i32);
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        // Waiting closes the leader's input first.
        let _ = self.0.wait();
    }
}

impl Process {
    pub fn start(mut command: Command, errors: Errors) -> io::Result<Self> {
        let group = Group::start()?;
        group.iter().for_each(|group| group.admit(&mut command));
        let (output, writer) = io::pipe()?;
        match errors {
            Errors::Kept => command.stderr(Stdio::piped()),
            Errors::Merged => command.stderr(writer.try_clone()?),
        };
        let child = command.stdin(Stdio::piped()).stdout(writer).spawn()?;
        // The command holds the pipe open, and the reader has to see its end.
        drop(command);
        let (input, texts) = mpsc::channel::<String>();
        let (sender, lines) = mpsc::sync_channel(4);
        let (tail, input) = (Arc::default(), Some(input));
        let mut process = Self { child, group, input, lines, tail, tail_reader: None };
        // A write blocks if the child does not read, so it has a thread as well.
        if let Some(mut stdin) = process.child.stdin.take() {
            spawn(move || drop(texts.iter().try_for_each(|it| stdin.write_all(it.as_bytes()))))?;
        }
        spawn(move || {
            let mut output = BufReader::new(output);
            while sender.send(read_line(&mut output)).is_ok() {}
        })?;
        if let Some(stderr) = process.child.stderr.take() {
            let tail = process.tail.clone();
            process.tail_reader = Some(spawn(move || keep_tail(stderr, &tail))?);
        }
        Ok(process)
    }

    /// Queues text for standard input. A process that has gone shows as such in [`line`](Self::line).
    pub fn send(&self, text: String) {
        if let Some(input) = &self.input {
            let _ = input.send(text);
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// A line that has already arrived, and is not blank.
    pub fn waiting_line(&self) -> Option<Vec<u8>> {
        self.lines.try_iter().take(100).map_while(Result::ok).find(|line| !line.is_empty())
    }

    /// The next line that is not blank, without the white space around it.
    pub fn line(&mut self, since: Instant, limit: Duration) -> Result<Vec<u8>, Silence> {
        let mut gone = false;
        loop {
            let left = limit.checked_sub(since.elapsed()).ok_or(Silence::Late)?;
            match self.lines.recv_timeout(left.min(GRACE)) {
                Ok(Ok(line)) if line.is_empty() => {}
                Ok(line) => return line,
                // A child of its own can hold the pipe open after it has gone.
                Err(RecvTimeoutError::Timeout) if !gone => gone = self.status().is_some(),
                Err(_) => return Err(Silence::Ended),
            }
        }
    }

    fn status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Closes its input, gives it a moment to leave, and then kills whatever is left.
    pub fn finish(&mut self) -> Ending {
        self.close_input();
        briefly(|| self.status().is_some());
        self.kill()
    }

    /// Kills it and everything that it started.
    pub fn kill(&mut self) -> Ending {
        let status = self.status();
        let _ = self.child.kill();
        self.group = None;
        let _ = self.child.wait();
        if let Some(reader) = self.tail_reader.take() {
            briefly(|| reader.is_finished());
        }
        let tail = self.tail.lock().unwrap_or_else(PoisonError::into_inner);
        Ending { status, errors: String::from_utf8_lossy(&tail).trim().to_owned() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.finish();
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(status) = self.status {
            write!(formatter, " ({status})")?;
        }
        if !self.errors.is_empty() {
            write!(formatter, "; its standard error ends:")?;
        }
        last_words(&self.errors).lines().try_for_each(|line| write!(formatter, "\n    {line}"))
    }
}

/// A program's output for a report: whole lines, without colours, and with the middle left out if there are many.
///
/// A traceback has its message first in Rust, Java and JavaScript, and last in Python, so both ends are kept. Where its
/// start can be told, what was logged before it is left out.
pub fn last_words(output: &str) -> String {
    let mut lines = Vec::from_iter(output.lines().filter(|line| !line.trim().is_empty()));
    let traceback =
        lines.iter().rposition(|it| it.starts_with(PYTHON_TRACEBACK) || it.contains(RUST_PANIC));
    if let Some(start) = traceback {
        lines.drain(..start);
        // Python underlines the call in every frame.
        lines.retain(|line| !line.chars().all(|it| " ^~".contains(it)));
    }
    lines.dedup();
    if lines.len() > FIRST_LINES + LAST_LINES + 1 {
        lines.splice(FIRST_LINES..lines.len() - LAST_LINES, ["…"]);
    }
    let shown = lines.into_iter().map(|line| {
        let line = without_colours(line.trim_end());
        let more = if line.chars().nth(WIDTH).is_some() { "…" } else { "" };
        format!("{line:.WIDTH$}{more}")
    });
    Vec::from_iter(shown).join("\n")
}

fn without_colours(line: &str) -> String {
    let mut parts = line.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    let is_parameter = |character: char| character.is_ascii_digit() || character == ';';
    let later = parts.map(|it| it.trim_start_matches(is_parameter).strip_prefix('m').unwrap_or(it));
    String::from_iter([first].into_iter().chain(later))
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    thread::Builder::new().stack_size(128 << 10).spawn(work)
}

/// Waits for the condition, but no longer than [`GRACE`].
fn briefly(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() && start.elapsed() < GRACE {
        thread::sleep(Duration::from_micros(100) + start.elapsed() / 4);
    }
}

fn read_line(output: &mut impl BufRead) -> Result<Vec<u8>, Silence> {
    let mut line = Vec::new();
    match output.take(MAX_LINE as u64 + 1).read_until(b'\n', &mut line) {
        Ok(0) | Err(_) => Err(Silence::Ended),
        Ok(length) if length > MAX_LINE => Err(Silence::TooLong),
        Ok(_) => Ok(line.trim_ascii().to_vec()),
    }
}

fn keep_tail(mut stderr: impl Read, tail: &Mutex<Vec<u8>>) {
    let mut buffer = [0; 8192];
    while let Ok(length @ 1..) = stderr.read(&mut buffer) {
        let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
        tail.extend(&buffer[..length]);
        let excess = tail.len().saturating_sub(TAIL);
        tail.drain(..excess);
    }
}
