//! Runs a command on one file after another, with no thread and no other process for each.

use crate::process::{Group, last_words, shell};
use lemmafuzz_campaign::Error;
use std::fs::{self, File};
use std::io::{self, PipeReader, Read};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};
use std::{fmt, thread};
use tempfile::TempDir;

/// The name of the file, which Coq and Agda take for the name of a module.
const STEM: &str = "Case";

/// How much is kept of the start of the output, and of its end, in bytes.
const KEPT: usize = 256 << 10;

/// How often to see whether the program has ended, while a child of its own holds its output open.
const POLLING: Duration = Duration::from_millis(10);

/// A run that ended by itself. It displays as a clause to follow a sentence.
pub struct Finished {
    pub status: ExitStatus,
    /// Standard output and standard error, without the folder of the file, which differs from run to run.
    pub output: String,
}

impl fmt::Display for Finished {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, " ({})", self.status)?;
        if !self.output.is_empty() {
            write!(formatter, "; its output ends:")?;
        }
        last_words(&self.output).lines().try_for_each(|line| write!(formatter, "\n    {line}"))
    }
}

pub struct Invoker {
    line: String,
    /// It serves every run until one has to be killed. It comes before the folder, so that it has gone when that is removed.
    group: Option<Group>,
    folder: TempDir,
    /// Set once the command could not be started without one.
    needs_shell: bool,
}

impl Invoker {
    pub fn new(line: &str) -> Result<Self, Error> {
        // A path with no special character needs no quotes, so it is safe inside any that the command has.
        let usual = std::env::temp_dir();
        let is_safe =
            usual.is_absolute() && usual.to_str().is_some_and(|it| it.chars().all(is_plain));
        let parent = if is_safe || !cfg!(unix) { usual } else { PathBuf::from("/tmp") };
        let folder = TempDir::with_prefix_in("lemmafuzz-", &parent);
        let folder = folder.map_err(Error::io("create a folder in", parent))?;
        Ok(Self { line: line.to_owned(), group: None, folder, needs_shell: !cfg!(unix) })
    }

    /// Runs the command on a file with this text. Nothing if it had to be killed for taking longer than `limit`.
    pub fn run(
        &mut self,
        text: &str,
        extension: &str,
        limit: Duration,
    ) -> Result<Option<Finished>, Error> {
        let path = self.folder.path().join(format!("{STEM}.{extension}"));
        // What the checker has compiled or cached beside the last file could be taken for this one's.
        for entry in self.folder.path().read_dir().into_iter().flatten().flatten() {
            let _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        }
        fs::write(&path, text).map_err(Error::io("write", &path))?;
        let finished = self.start(&path.to_string_lossy()).and_then(|(mut child, pipe)| {
            let finished = self.wait(&mut child, pipe, limit);
            if !matches!(&finished, Ok(Some(finished)) if finished.status.code().is_some()) {
                let _ = child.kill();
                self.group = None;
                child.wait()?;
            }
            finished
        });
        finished.map_err(|error| Error::Kernel(format!("cannot run `{}`: {error}", self.line)))
    }

    fn start(&mut self, path: &str) -> io::Result<(Child, PipeReader)> {
        if self.group.is_none() {
            self.group = Group::start()?;
        }
        let spawn = |mut command: Command| {
            let (pipe, writer) = io::pipe()?;
            self.group.iter().for_each(|group| group.admit(&mut command));
            command.env("IN", path).stdin(File::open(path)?);
            Ok((command.stdout(writer.try_clone()?).stderr(writer).spawn()?, pipe))
        };
        let line =
            self.line.replace("{}", &if cfg!(unix) { path.into() } else { format!("\"{path}\"") });
        if let Some([program, arguments @ ..]) = words(&line, path).as_deref()
            && !self.needs_shell
        {
            let mut command = Command::new(program);
            command.args(arguments);
            // It may be built into the shell, or be a script with no `#!` line.
            match spawn(command) {
                Ok(started) => return Ok(started),
                Err(_) => self.needs_shell = true,
            }
        }
        spawn(shell(&line))
    }

    fn wait(
        &mut self,
        child: &mut Child,
        pipe: PipeReader,
        limit: Duration,
    ) -> io::Result<Option<Finished>> {
        let (since, mut output) = (Instant::now(), Output::new(pipe));
        let mut closed: Option<Instant> = None;
        let status = loop {
            let Some(left) = limit.checked_sub(since.elapsed()) else { return Ok(None) };
            match closed {
                // A process closes its files a few microseconds before it has a status.
                Some(closed) if closed.elapsed() < Duration::from_micros(100) => {
                    thread::yield_now()
                }
                Some(closed) => thread::sleep((closed.elapsed() / 4).min(POLLING)),
                None => closed = (output.read(left.min(POLLING))? == Some(0)).then(Instant::now),
            }
            if let Some(status) = child.try_wait()? {
                break status;
            }
        };
        while closed.is_none() {
            match output.read(POLLING)? {
                Some(0) => break,
                Some(_) if since.elapsed() < limit => {}
                // What it has left running would pile up, case after case.
                _ => {
                    self.group = None;
                    break;
                }
            }
        }
        let folder = self.folder.path().join("");
        let output = String::from_utf8_lossy(&output.bytes).replace(&*folder.to_string_lossy(), "");
        Ok(Some(Finished { status, output: output.trim().to_owned() }))
    }
}

/// What a program has written so far.
struct Output {
    #[cfg(unix)]
    pipe: PipeReader,
    /// Elsewhere a pipe cannot be read against a clock, so a thread reads it.
    #[cfg(not(unix))]
    chunks: std::sync::mpsc::Receiver<Vec<u8>>,
    bytes: Vec<u8>,
}

impl Output {
    /// The number of bytes that have come, which is 0 at the end, or nothing if none came in time.
    fn read(&mut self, wait: Duration) -> io::Result<Option<usize>> {
        let length = self.receive(wait)?;
        if self.bytes.len() > 3 * KEPT {
            self.bytes.drain(KEPT..self.bytes.len() - KEPT);
        }
        Ok(length)
    }
}

#[cfg(unix)]
impl Output {
    fn new(pipe: PipeReader) -> Self {
        Self { pipe, bytes: Vec::new() }
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Option<usize>> {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let wait = Timespec::try_from(wait).unwrap_or_default();
        let mut watched = [PollFd::new(&self.pipe, PollFlags::IN)];
        if rustix::io::retry_on_intr(|| poll(&mut watched, Some(&wait)))? == 0 {
            return Ok(None);
        }
        let mut buffer = [0; 8192];
        let length = self.pipe.read(&mut buffer)?;
        self.bytes.extend(&buffer[..length]);
        Ok(Some(length))
    }
}

#[cfg(not(unix))]
impl Output {
    fn new(mut pipe: PipeReader) -> Self {
        let (sender, chunks) = std::sync::mpsc::sync_channel(4);
        thread::spawn(move || {
            let mut buffer = [0; 8192];
            while let Ok(length @ 1..) = pipe.read(&mut buffer)
                && sender.send(buffer[..length].to_vec()).is_ok()
            {}
        });
        Self { chunks, bytes: Vec::new() }
    }

    fn receive(&mut self, wait: Duration) -> io::Result<Option<usize>> {
        let chunk = match self.chunks.recv_timeout(wait) {
            Err(std::sync::mpsc::RecvTimeoutError::Timeout) => return Ok(None),
            received => received.unwrap_or_default(),
        };
        self.bytes.extend(&chunk);
        Ok(Some(chunk.len()))
    }
}

/// Whether a shell takes this character as it is, wherever it stands in an argument.
fn is_plain(character: char) -> bool {
    character.is_alphanumeric() || "/._-+,:@%=".contains(character)
}

/// The program and its arguments, if the line needs nothing of a shell but quotes and `$IN`.
fn words(line: &str, path: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut rest = line;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match (character, quote) {
            (' ', None) => words.extend(word.take()),
            ('\'' | '"', None) => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            _ if quote == Some(character) => quote = None,
            ('$', None | Some('"')) => {
                let is_whole =
                    |after: &&str| !after.starts_with(|it: char| it.is_alphanumeric() || it == '_');
                rest = rest.strip_prefix("{IN}").or(rest.strip_prefix("IN").filter(is_whole))?;
                word.get_or_insert_default().push_str(path);
            }
            ('`' | '\\', Some('"')) => return None,
            (_, None) if !is_plain(character) => return None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    let is_assignment = words.first()?.contains('=');
    (quote.is_none() && !is_assignment).then_some(words)
}
