//! Tries a counterexample in a process of its own.
//!
//! A built-in kernel runs within this program, where a loop, a stack overflow or a hunger for memory would take the
//! program with it. Those are just what a saved counterexample or a fuzzer's artifact may hold.

use crate::arguments::Probe;
use crate::input::Source;
use crate::kernels;
use crate::output::{Exit, print};
use lemmafuzz::CALCULI;
use lemmafuzz::fuzzing::FuzzTarget;
use lemmafuzz_campaign::{Counterexample, Error, Evidence, Kind, Replayed, STACK_BYTES, Selection};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// libFuzzer's limit too. It is enforced where `/proc` says how much a process holds.
const MEMORY_KIB: u64 = 2 << 20;

/// The exit statuses of a probe that is past a limit.
const HUNG: i32 = 124;
const SWOLLEN: i32 = 125;

/// What became of a probe.
pub enum Probed {
    /// It ended in good order and nothing failed, or the file cannot be run.
    Passed,
    /// It ended in good order, so the same is safe to do in this process.
    Failed(Evidence),
    /// It crashed, or was past a limit.
    Died(Evidence),
}

impl Probed {
    pub fn evidence(self) -> Option<Evidence> {
        match self {
            Probed::Passed => None,
            Probed::Failed(evidence) | Probed::Died(evidence) => Some(evidence),
        }
    }
}

/// Starts probes.
#[derive(Clone, Copy)]
pub struct Prober<'a> {
    /// The name of a built-in kernel.
    pub kernel: &'a str,
    pub hang_after: Duration,
}

impl Prober<'_> {
    /// Runs the counterexample with this text.
    pub fn test(&self, text: &str) -> Result<Probed, Error> {
        self.start(text, &[])
    }

    /// Whether the case of this input can be generated and printed.
    pub fn can_draw(&self, input: &Counterexample) -> Result<bool, Error> {
        Ok(matches!(self.start(&input.source, &["--only-draw"])?, Probed::Passed))
    }

    fn start(&self, text: &str, flags: &[&str]) -> Result<Probed, Error> {
        let seconds = self.hang_after.as_secs_f64().to_string();
        let output = std::env::current_exe().and_then(|program| {
            let mut command = Command::new(program);
            command.args(["probe", self.kernel, "--hang-after", &seconds]).args(flags);
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
            // A Ctrl-C that reached it would look like a crash.
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            let mut child = command.env("RUST_BACKTRACE", "0").spawn()?;
            // If it has stopped reading, its status says why.
            drop(child.stdin.take().map(|mut input| input.write_all(text.as_bytes())));
            child.wait_with_output()
        });
        let output = output.map_err(Error::io("start", "a copy of this program"))?;
        let [said, complaint] =
            [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
        let (kind, message) = match output.status.code() {
            Some(0 | 2) => return Ok(Probed::Passed),
            Some(1) => {
                let (kind, message) = said.trim_end().split_once('\n').unwrap_or_default();
                let (kind, message) =
                    (Kind::named(kind).unwrap_or(Kind::Wrong), message.to_owned());
                return Ok(Probed::Failed(Evidence { kind, message }));
            }
            Some(HUNG) => (Kind::Hang, format!("hung: no answer after {seconds} s")),
            Some(SWOLLEN) => {
                (Kind::Crash, format!("crashed: it took more than {} GiB", MEMORY_KIB >> 20))
            }
            _ => (Kind::Crash, format!("crashed: {}: {}", output.status, complaint.trim())),
        };
        Ok(Probed::Died(Evidence { kind, message }))
    }
}

/// `lemmafuzz probe`, which reads a counterexample and prints the kind and the message of its failure.
///
/// It keeps its own limits, so that it ends even if the process that started it is killed.
pub fn serve(arguments: &Probe) -> Result<Exit, Error> {
    let (start, limit) = (Instant::now(), arguments.patience.hang_after);
    std::thread::spawn(move || {
        while start.elapsed() < limit && resident_kib().is_none_or(|held| held < MEMORY_KIB) {
            std::thread::sleep(limit.min(Duration::from_millis(20)));
        }
        std::process::exit(if start.elapsed() < limit { SWOLLEN } else { HUNG });
    });
    let saved = Counterexample::parse(&Source::read(Path::new("-"))?.text)?;
    let kernel = kernels::named(&arguments.kernel)?;
    if arguments.only_draw {
        let target = FuzzTarget::named(&saved.system, &kernel)?;
        drop(target.draw(&saved.input()?.unwrap_or_default()).map(|(_, sample)| sample.source()));
        return Ok(Exit::Success);
    }
    match replay_here(&saved, &kernel.into())? {
        Replayed::StillFails(Evidence { kind, message }) => {
            print(&format!("{}\n{message}", kind.name())).map(|_| Exit::Failure)
        }
        _ => Ok(Exit::Success),
    }
}

/// Runs a counterexample of either sort in this process.
pub fn replay_here(saved: &Counterexample, selection: &Selection) -> Result<Replayed, Error> {
    let Some(bytes) = saved.input()? else { return saved.replay(CALCULI, selection) };
    let failure = FuzzTarget::named(&saved.system, &selection.setup.kernel)?.test(&bytes);
    Ok(failure.map_or(Replayed::Fixed, Replayed::StillFails))
}

fn resident_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
}

/// Runs a command that tests cases, which can nest deeply.
pub fn on_large_stack(command: impl FnOnce() -> Result<Exit, Error> + Send) -> Result<Exit, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, command).map_err(Error::io("start", "a thread"))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
