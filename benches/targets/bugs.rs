//! Whether each of three planted faults, switched on together, gets an entry of its own.

use crate::{Outcome, judged};
use lemmafuzz::CALCULI;
use lemmafuzz_base::Choices;
use lemmafuzz_campaign::record::Record;
use lemmafuzz_campaign::{Counterexample, Fault, KernelChoice, Plan, Replayed, Selection, run};
use lemmafuzz_reports::{Format, Report};
use serde_json::Value;
use std::error::Error;
use std::path::Path;
use std::time::Duration;

const TOGETHER: usize = 3;

/// What the arguments `runs=N`, `seconds=N`, `jobs=N` and `first=N`, the number of the first run, can change.
const DEFAULTS: [(&str, f64); 4] =
    [("runs", 40.0), ("seconds", 30.0), ("jobs", 0.0), ("first", 1.0)];

fn setting(arguments: &[String], (name, default): (&str, f64)) -> Result<f64, Box<dyn Error>> {
    let given = arguments.iter().find_map(|it| it.strip_prefix(name)?.strip_prefix('='));
    let number =
        |text: &str| text.parse().map_err(|_| format!("`{name}` is a number, not `{text}`"));
    Ok(given.map_or(Ok(default), number)?)
}

fn kernel(faults: &[Fault]) -> KernelChoice {
    KernelChoice::Faults(faults.iter().map(|fault| fault.name.to_owned()).collect())
}

/// Three faults that one kernel can have. Each fault is as likely as any other to be the first.
fn draw(all: &[Fault], seed: u64) -> Vec<Fault> {
    let mut choices = Choices::seeded(seed);
    let first = all[choices.below(all.len())];
    let mut others = all.to_vec();
    others.retain(|it| it.calculus == first.calculus && it.name != first.name);
    let mut faults = vec![first];
    while faults.len() < TOGETHER && !others.is_empty() {
        faults.push(others.swap_remove(choices.below(others.len())));
        if Selection::from(kernel(&faults)).targets(CALCULI).is_err() {
            faults.pop();
        }
    }
    faults
}

/// Whether a counterexample still fails with this fault alone.
fn shows(source: &str, fault: Fault) -> bool {
    let replay = |saved: Counterexample| saved.replay(CALCULI, &kernel(&[fault]).into());
    matches!(Counterexample::parse(source).and_then(replay), Ok(Replayed::StillFails(_)))
}

/// The counterexample that a report shows for each entry.
fn entries(record: &Record) -> Result<Vec<&str>, Box<dyn Error>> {
    let report: Value =
        serde_json::from_str(&Report::new(record, Path::new(""), None).render(Format::Json))?;
    let files = report["entries"].as_array().ok_or("the report has no entries")?.iter();
    let shown = |entry: &Value| record.failures.iter().find(|it| entry["file"] == it.smallest.file);
    Ok(files.filter_map(shown).map(|finding| finding.smallest.source.as_str()).collect())
}

/// How many of the faults can each be given an entry of their own, if each has these entries that show it.
fn matched(showing: &[Vec<usize>], taken: &[usize]) -> usize {
    let Some((first, rest)) = showing.split_first() else { return 0 };
    let free = first.iter().filter(|entry| !taken.contains(entry));
    let with = free.map(|&entry| 1 + matched(rest, &[taken, &[entry]].concat()));
    with.fold(matched(rest, taken), usize::max)
}

pub fn report(arguments: &[String]) -> Outcome {
    let [runs, seconds, jobs, first] = DEFAULTS.map(|default| setting(arguments, default));
    let (runs, first, time) = (runs? as u64, first? as u64, Duration::try_from_secs_f64(seconds?)?);
    let calculi = Vec::from_iter(arguments.iter().filter(|it| !it.contains('=')));
    let mut all = CALCULI.faults();
    all.retain(|fault| calculi.is_empty() || calculi.iter().any(|name| *name == fault.calculus));
    if all.is_empty() || runs == 0 {
        return Err("no run is left: name a calculus that has faults, and at least one run".into());
    }
    let mut plan = Plan { time: Some(time), jobs: jobs? as usize, ..Plan::default() };
    println!("| Run | Faults, with the entries that show each | With its own | Entries |");
    println!("| --: | --- | --: | --: |");
    let (mut whole, mut found, mut planted, mut total) = (0, 0, 0, 0);
    for seed in first..first + runs {
        let faults = draw(&all, seed);
        (plan.seed, plan.selection) = (seed, kernel(&faults).into());
        let record = run(CALCULI, &plan, &mut ())?;
        let entries = entries(&record)?;
        let showing = |&fault| (0..entries.len()).filter(|&at| shows(entries[at], fault)).collect();
        let showing: Vec<Vec<usize>> = faults.iter().map(showing).collect();
        let own = matched(&showing, &[]);
        let names =
            faults.iter().zip(&showing).map(|(it, at)| format!("`{}` {}", it.name, at.len()));
        println!("| {seed} | {} | {own} | {} |", Vec::from_iter(names).join(", "), entries.len());
        whole += u64::from(own == faults.len());
        found += own;
        planted += faults.len();
        total += entries.len();
    }
    println!("\n- {found} of {planted} faults have an entry of their own");
    let share = 100.0 * whole as f64 / runs as f64;
    judged(format!("All three do in {whole} of {runs} runs, {share:.0}%"), "90%", share >= 90.0);
    let mean = total as f64 / found.max(1) as f64;
    judged(format!("There are {mean:.2} entries for each of those faults"), "2", mean <= 2.0);
    Ok(())
}
