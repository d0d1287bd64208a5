//! The figures in what libFuzzer prints under `-fork`.

use lemmafuzz_campaign::Error;
use lemmafuzz_campaign::record::Fuzzing;
use std::path::Path;

#[derive(Default)]
pub struct Log {
    pub fuzzing: Fuzzing,
    /// The jobs that ended in a crash.
    pub crashes: u64,
    pub interrupted: bool,
}

/// The figures of the last line of progress, or zeros if the target never got that far.
pub fn read(path: &Path) -> Result<Log, Error> {
    let bytes = std::fs::read(path).map_err(Error::io("read", path))?;
    let text = String::from_utf8_lossy(&bytes);
    let log = text.lines().rev().find_map(progress).unwrap_or_default();
    Ok(Log { interrupted: text.contains("libFuzzer: run interrupted"), ..log })
}

/// `#8123: cov: 4511 ft: 20177 corp: 903 exec/s: 676 oom/timeout/crash: 0/0/2 time: 14s job: 4 dft_time: 0`
fn progress(line: &str) -> Option<Log> {
    let after = |label: &str| line.split_once(label)?.1.split_whitespace().next();
    let mut log = Log::default();
    log.fuzzing.runs = line.strip_prefix('#')?.split_once(':')?.0.parse().ok()?;
    log.fuzzing.edges = after(" cov: ")?.parse().ok()?;
    log.fuzzing.seconds = after(" time: ")?.strip_suffix('s')?.parse::<u32>().ok()?.into();
    log.crashes = after("/crash: ")?.rsplit('/').next()?.parse().ok()?;
    Some(log)
}
