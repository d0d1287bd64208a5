//! The targets of `lean`: cases a second, `check` against other checkers, and its growth.
//!
//! `LEAN_EXPORT` names the export to check, unpacked. Without it, one is made of generated cases.

use crate::{LEMMAFUZZ, Outcome, judged, median};
use lemmafuzz::CALCULI;
use lemmafuzz_base::Choices;
use lemmafuzz_campaign::{DEFAULT_SIZE, Setup, SystemChoice, Target};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const CASES: u64 = 10_000;
const RUNS: usize = 7;

/// The cases in the smaller of the two generated exports.
const CASES_IN_EXPORT: u64 = 1_000;

/// Each program, and whether it takes a file of settings in place of the export.
const PEERS: [(&str, bool); 3] =
    [("sokonanoda", true), ("nanoda_bin", true), ("oxilean-verify", false)];

/// Processor time, which other work on the machine disturbs less than a clock, and peak memory.
struct Cost {
    seconds: f64,
    mebibytes: f64,
}

/// The median cost of a program on one core, if it succeeds. It needs GNU time and `taskset`.
fn cost(program: &str, arguments: &[&Path]) -> Option<Cost> {
    let mut costs = Vec::<Cost>::new();
    while costs.len() < RUNS && costs.iter().map(|it| it.seconds).sum::<f64>() < 5.0 {
        let mut command = Command::new("time");
        command.args(["-f", "%U %S %M", "taskset", "-c", "0", program]).args(arguments);
        let output =
            command.stdout(Stdio::null()).output().ok().filter(|it| it.status.success())?;
        let errors = String::from_utf8_lossy(&output.stderr);
        let figures = errors.lines().last()?.split(' ').filter_map(|it| it.parse::<f64>().ok());
        let [user, system, kibibytes] = Vec::from_iter(figures)[..] else { return None };
        costs.push(Cost { seconds: user + system, mebibytes: kibibytes / 1024.0 });
    }
    let of = |figure: fn(&Cost) -> f64| median(costs.iter().map(figure));
    Some(Cost { seconds: of(|it| it.seconds), mebibytes: of(|it| it.mebibytes) })
}

fn ours(export: &Path) -> Result<Cost, &'static str> {
    cost(LEMMAFUZZ, &[Path::new("check"), export])
        .ok_or("`check` fails, or `time` or `taskset` is missing")
}

/// Writes one export with those of so many cases that must be accepted.
fn write_export(target: &Target, cases: u64, path: &Path) -> Outcome {
    let samples =
        (0..cases).filter_map(|seed| target.draw(Choices::seeded(seed), DEFAULT_SIZE, false));
    let requests = samples.flat_map(|sample| sample.requests());
    let valid = requests.filter(|it| it.expectation.holds() == Some(true)).map(|it| it.question);
    let syntax = (CALCULI.calculus("inductive")?.syntaxes)().remove(0);
    let text = syntax.write_together(&Vec::from_iter(valid)).ok_or("the cases share no file")?;
    Ok(std::fs::write(path, text)?)
}

fn generation(target: &Target) {
    let start = Instant::now();
    let samples = (0..CASES)
        .filter_map(|seed| target.draw(Choices::seeded(seed), DEFAULT_SIZE, seed % 2 == 1));
    let judged_cases = samples.filter(|sample| !sample.requests().is_empty()).count();
    let rate = judged_cases as f64 / start.elapsed().as_secs_f64();
    judged(format!("{rate:.0} cases a second get their expectation"), "3,000", rate >= 3_000.0);
}

fn peers(export: &Path, settings: &Path) -> Result<(), Box<dyn Error>> {
    let json = serde_json::json!({
        "export_file_path": export, "num_threads": 1, "nat_extension": true, "string_extension": true,
        "unsafe_permit_all_axioms": true, "unpermitted_axiom_hard_error": false,
    });
    std::fs::write(settings, json.to_string())?;
    let Cost { seconds, mebibytes } = ours(export)?;
    judged(
        format!("`check` takes {seconds:.2} s and {mebibytes:.0} MiB"),
        "100 MiB",
        mebibytes <= 100.0,
    );
    for (program, takes_settings) in PEERS {
        let Some(peer) = cost(program, &[if takes_settings { settings } else { export }]) else {
            println!("- Skipped: `{program}` is not on the path, or does not accept the export");
            continue;
        };
        let ratio = peer.seconds / seconds;
        let figure = format!(
            "`{program}` takes {:.2} s and {:.0} MiB, {ratio:.1} times as long",
            peer.seconds, peer.mebibytes
        );
        judged(figure, "1.5", ratio >= 1.5);
    }
    Ok(())
}

pub fn report(_: &[String]) -> Outcome {
    let system = SystemChoice::Named("lean".to_owned());
    let target = CALCULI.calculus("inductive")?.target(&system, &Setup::default())?;
    generation(&target);
    let folder = tempfile::tempdir()?;
    let [small, large, settings] =
        ["small.ndjson", "large.ndjson", "settings.json"].map(|it| folder.path().join(it));
    write_export(&target, CASES_IN_EXPORT, &small)?;
    write_export(&target, 10 * CASES_IN_EXPORT, &large)?;
    let growth = ours(&large)?.seconds / ours(&small)?.seconds;
    judged(
        format!("Ten times the declarations take {growth:.1} times as long"),
        "12",
        growth <= 12.0,
    );
    peers(&std::env::var_os("LEAN_EXPORT").map_or(small, PathBuf::from), &settings)
}
