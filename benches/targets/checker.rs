//! What `--checker` costs beyond starting the program.

use crate::{LEMMAFUZZ, Outcome, SEEDS, judged, median};
use std::process::{Command, Stdio};
use std::time::Instant;

const CASES: u32 = 256;

/// A checker that does nothing and rejects. No case can share a file with it, and `soundness` never fails.
const CHECKER: &str = "false";

/// The time of a whole run, generation and the reference included, against that of starting the checker once a case.
pub fn overhead(_: &[String]) -> Outcome {
    let folder = tempfile::tempdir()?;
    let per_case = |start: Instant| 1e3 * start.elapsed().as_secs_f64() / f64::from(CASES);
    for syntax in ["own", "coq"] {
        let mut times = Vec::new();
        for seed in 1..=SEEDS {
            let start = Instant::now();
            for _ in 0..CASES {
                Command::new(CHECKER).output()?;
            }
            let bare = per_case(start);
            let mut run = Command::new(LEMMAFUZZ);
            run.args(["run", "--system", "coc", "--property", "soundness", "--jobs", "1"]);
            run.args(["--checker", CHECKER, "--syntax", syntax]).current_dir(&folder);
            run.args(["--cases", &CASES.to_string(), "--seed", &seed.to_string()]);
            let start = Instant::now();
            // Soundness is untested where nothing is accepted.
            if run.stdout(Stdio::null()).stderr(Stdio::null()).status()?.code() != Some(3) {
                return Err(format!("the run did not end with status 3: {run:?}").into());
            }
            times.push((bare, per_case(start) - bare));
        }
        let (bare, more) =
            (median(times.iter().map(|it| it.0)), median(times.iter().map(|it| it.1)));
        let figure = format!(
            "In the syntax `{syntax}`, a case takes {more:.2} ms more than the {bare:.2} ms of starting the checker"
        );
        judged(figure, "1 ms", more < 1.0);
    }
    Ok(())
}
