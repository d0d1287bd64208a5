//! Measures the targets of docs/benchmarks.md, and prints them as Markdown.
//!
//! `cargo bench --bench targets` runs every section. Arguments after `--` choose sections, and for `faults`, a calculus
//! or a fault. For `bugs` they choose a calculus, and set `runs=N`, `seconds=N` and `jobs=N`.

mod bugs;
mod checker;
mod faults;
mod lean;
mod peers;
mod requests;
mod throughput;
mod workloads;

use std::error::Error;
use std::process::ExitCode;

type Outcome = Result<(), Box<dyn Error>>;
type Section = (&'static str, fn(&[String]) -> Outcome);

/// Medians are over this many seeds.
const SEEDS: u64 = 21;

/// The program, as this profile builds it.
const LEMMAFUZZ: &str = env!("CARGO_BIN_EXE_lemmafuzz");

const SECTIONS: [Section; 10] = [
    ("faults", faults::report),
    ("requests", requests::report),
    ("bugs", bugs::report),
    ("jobs", throughput::jobs),
    ("kernels", throughput::kernels),
    ("checker", checker::overhead),
    ("peers", peers::report),
    ("growth", peers::growth),
    ("lean", lean::report),
    ("memory", throughput::memory),
];

fn main() -> ExitCode {
    let arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let (chosen, filters): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| SECTIONS.iter().any(|(name, _)| name == argument));
    if chosen.is_empty() && !filters.is_empty() {
        eprintln!("the sections are {}", SECTIONS.map(|(name, _)| name).join(", "));
        return ExitCode::from(2);
    }
    let mut exit = ExitCode::SUCCESS;
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            if let Err(error) = section(&filters) {
                eprintln!("{name}: {error}");
                exit = ExitCode::FAILURE;
            }
        }
    }
    exit
}

/// Precondition: there is a value.
fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// A figure with its target.
fn judged(figure: String, target: &str, met: bool) {
    println!("- {figure} (target: {target}; {})", if met { "met" } else { "MISSED" });
}
