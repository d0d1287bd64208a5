//! Time and memory of each calculus at its usual size and at ten times that, as Markdown.
//!
//! `cargo bench --bench growth` runs all of it, and arguments after `--` choose calculi. It needs GNU time.

mod domain_free;
mod lang;
mod lf;
mod pts;
mod sized;
mod subtyping;

use lemmafuzz_campaign::{Role, Selection, Target};
use std::collections::BTreeSet;
use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Instant;

/// A file that can be made at any size, and a command that succeeds on it.
pub struct Workload {
    name: &'static str,
    command: &'static str,
    usual: usize,
    file: fn(usize) -> String,
}

const CALCULI: [(&str, &[Workload]); 6] = [
    ("pts", pts::WORKLOADS),
    ("lang", lang::WORKLOADS),
    ("domain-free", domain_free::WORKLOADS),
    ("sized", sized::WORKLOADS),
    ("subtyping", subtyping::WORKLOADS),
    ("lf", lf::WORKLOADS),
];

/// The program gets 2 GB of address space, and the default stack.
const CAPPED: &str = r#"ulimit -v 2000000; exec env time -f %M "$@""#;

/// The cases of each system in a campaign.
const CASES: &str = "100";

/// The least seconds of some runs, and the peak memory in MiB.
fn measure(arguments: &[&str]) -> Result<[f64; 2], Box<dyn Error>> {
    let (folder, mut runs) = (tempfile::tempdir()?, Vec::new());
    while runs.len() < 5 && runs.iter().map(|run: &[f64; 2]| run[0]).sum::<f64>() < 2.0 {
        let (mut command, start) = (Command::new("sh"), Instant::now());
        command.args(["-c", CAPPED, "sh", env!("CARGO_BIN_EXE_lemmafuzz")]).args(arguments);
        let output = command.current_dir(folder.path()).stdout(Stdio::null()).output()?;
        let (seconds, errors) = (start.elapsed(), String::from_utf8_lossy(&output.stderr));
        if !output.status.success() {
            return Err(format!("{} fails: {errors:.400}", arguments.join(" ")).into());
        }
        let kibibytes: f64 = errors.lines().last().unwrap_or("").parse()?;
        runs.push([seconds.as_secs_f64(), kibibytes / 1024.0]);
    }
    Ok(runs.into_iter().min_by(|one, two| one[0].total_cmp(&two[0])).unwrap_or_default())
}

fn row(calculus: &str, job: &str, [seconds, memory]: [f64; 2], large: [f64; 2]) {
    let ratios = format!("{:.1}× | {:.1}×", large[0] / seconds, large[1] / memory);
    println!("| `{calculus}` | {job} | {:.2} | {:.0} | {ratios} |", large[0], large[1]);
}

fn main() -> Result<(), Box<dyn Error>> {
    let chosen = Vec::from_iter(std::env::args().skip(1).filter(|it| it != "--bench"));
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("workload");
    let path = file.to_str().ok_or("the temporary folder has an odd name")?;
    println!("| Calculus | Larger job | Seconds | MiB | Time | Memory |");
    println!("| --- | --- | --: | --: | --: | --: |");
    for (calculus, workloads) in CALCULI {
        if !chosen.is_empty() && !chosen.iter().any(|it| it == calculus) {
            continue;
        }
        for workload in workloads {
            let at = |count: usize| {
                std::fs::write(&file, (workload.file)(count))?;
                measure(&[workload.command, "--calculus", calculus, path])
            };
            let (usual, large) = (at(workload.usual)?, at(10 * workload.usual)?);
            let (count, megabytes) = (10 * workload.usual, file.metadata()?.len() as f64 / 1e6);
            let job =
                format!("`{}`: {}, {count} in {megabytes:.1} MB", workload.command, workload.name);
            row(calculus, &job, usual, large);
        }
        // Refuted statements are left out, since shrinking them would be most of the time.
        let selection = Selection { calculi: vec![calculus.to_owned()], ..Selection::default() };
        let targets = selection.targets(lemmafuzz::CALCULI)?;
        let known = targets.iter().flat_map(Target::properties);
        let held = known.filter(|it| it.role != Role::Printed).map(|it| it.name);
        let held = Vec::from_iter(BTreeSet::from_iter(held)).join(",");
        let flags = ["run", "--calculus", calculus, "--cases", CASES, "--seed", "1", "--jobs", "1"];
        let run =
            |size: &str| measure(&[&flags[..], &["--property", &held, "--size", size]].concat());
        row(calculus, "`run`: cases of 400 nodes", run("40")?, run("400")?);
    }
    Ok(())
}
