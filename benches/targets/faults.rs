//! How soon each planted fault is found, and how small its counterexamples get.

use crate::{Outcome, SEEDS, judged, median};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Fault, KernelChoice, Plan, Stop, run};
use std::error::Error;
use std::time::Duration;

/// A fault that is not found in this time counts as missed.
const PATIENCE: Duration = Duration::from_secs(20);

/// The two faults for which Etna's own generator needs thousands of cases.
const HARD: [&str; 2] = ["etna-shift-off-by-one", "etna-subst-not-lifted"];

/// What one seed found.
struct Search {
    cases: f64,
    seconds: f64,
    counterexamples: Vec<Shrunk>,
}

/// One counterexample.
#[derive(Clone, Copy)]
struct Shrunk {
    size: usize,
    /// The size of the witness that it is held to.
    known: usize,
    /// Whether that witness is for the same property. If not, no case of its size need fail this one.
    has_own_witness: bool,
    requests: u64,
}

fn search(fault: &Fault, seed: u64) -> Result<Search, Box<dyn Error>> {
    let mut plan = Plan::default();
    plan.selection.setup.kernel = KernelChoice::faults(fault.name);
    (plan.seed, plan.jobs, plan.fail_fast, plan.time) = (seed, 1, true, Some(PATIENCE));
    if fault.name.starts_with("etna-") || fault.name.starts_with("redex-") {
        plan.properties = vec!["subject-reduction".to_owned()];
    }
    let (record, target) =
        (run(CALCULI, &plan, &mut ())?, plan.selection.targets(CALCULI)?.remove(0));
    let mut search =
        Search { cases: f64::INFINITY, seconds: f64::INFINITY, counterexamples: Vec::new() };
    for finding in &record.failures {
        // A hang shrinks only to a hang, so it is held to a witness that hangs, if its property has one. A property
        // with no witness of its own is held to the smallest of any.
        let (mut own, mut alike, mut known) = (None, None, usize::MAX);
        let property = target.property(&finding.property).ok_or("an unknown property failed")?;
        for witness in fault.witnesses {
            let sample = target.read(witness.source)?;
            known = known.min(sample.size());
            if witness.property == finding.property {
                own = own.or(Some(sample.size()));
                if let [Err(Stop::Failed(evidence))] = &sample.test(&[property])?[..]
                    && evidence.kind.name() == finding.kind
                {
                    alike = Some(sample.size());
                }
            }
        }
        let known = alike.or(own).unwrap_or(known);
        let found = &finding.smallest;
        if found.size < known {
            eprintln!(
                "a smaller witness for {}, {}:\n{}",
                fault.name, finding.property, found.source
            );
        }
        (search.cases, search.seconds) = (found.case as f64 + 1.0, found.seconds);
        search.counterexamples.push(Shrunk {
            size: found.size,
            known,
            has_own_witness: own.is_some(),
            requests: found.requests,
        });
    }
    Ok(search)
}

pub fn report(filters: &[String]) -> Outcome {
    let mut faults = CALCULI.faults();
    faults.retain(|fault| {
        filters.is_empty()
            || filters.iter().any(|name| name == fault.calculus || name == fault.name)
    });
    if faults.is_empty() {
        return Err(format!("no calculus or fault is called {}", filters.join(" or ")).into());
    }
    println!(
        "| Fault | Cases | ms | Slowest seed, ms | Smallest known | Shrunk to it | Worst | Requests |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: | --: |");
    let (mut all, mut slowest, mut etna) = (Vec::new(), 0.0_f64, [0.0_f64; 2]);
    for fault in &faults {
        let searches =
            (1..=SEEDS).map(|seed| search(fault, seed)).collect::<Result<Vec<_>, _>>()?;
        let cases = median(searches.iter().map(|search| search.cases));
        let seconds = || searches.iter().map(|search| search.seconds);
        let shrunk = Vec::from_iter(searches.iter().flat_map(|it| it.counterexamples.clone()));
        println!(
            "| `{}` | {cases} | {:.1} | {:.1} | {} | {}/{} | {:.2}× | {} |",
            fault.name,
            1e3 * median(seconds()),
            1e3 * seconds().fold(0.0, f64::max),
            shrunk.iter().map(|it| it.known).min().unwrap_or(0),
            minimal(&shrunk),
            shrunk.len(),
            worst(&shrunk),
            requests(&shrunk),
        );
        slowest = seconds().fold(slowest, f64::max);
        if fault.name.starts_with("etna-") {
            let class = usize::from(HARD.contains(&fault.name));
            etna[class] = etna[class].max(cases);
        }
        all.extend(shrunk.into_iter().map(|it| (fault.calculus, it)));
    }
    println!();
    judged(format!("The slowest search of any seed takes {slowest:.3} s"), "1 s", slowest <= 1.0);
    for (cases, class, most) in [(etna[0], "eight easier", 20.0), (etna[1], "two harder", 100.0)] {
        if cases > 0.0 {
            let figure = format!("Etna's {class} faults need a median of at most {cases} cases");
            judged(figure, &most.to_string(), cases <= most);
        }
    }
    let mut calculi = Vec::from_iter(faults.iter().map(|fault| fault.calculus));
    calculi.dedup();
    for calculus in calculi {
        let own = all.iter().filter(|(it, _)| *it == calculus);
        summarise(calculus, own.map(|(_, shrunk)| *shrunk).collect());
    }
    let all = Vec::from_iter(all.into_iter().map(|(_, shrunk)| shrunk));
    let figure = format!("Shrinking takes a median of {} requests", requests(&all));
    judged(figure, "under 300", requests(&all) < 300.0);
    Ok(())
}

fn summarise(calculus: &str, all: Vec<Shrunk>) {
    let with_own = Vec::from_iter(all.iter().copied().filter(|it| it.has_own_witness));
    for (shrunk, which) in [(all, ""), (with_own, " whose property has a witness")] {
        let share = 100.0 * minimal(&shrunk) as f64 / shrunk.len() as f64;
        let figure = format!(
            "`{calculus}`: {share:.1}% of {} counterexamples{which} reach the smallest known size, in a median of {} \
             requests, and the worst is {:.2} times that size",
            shrunk.len(),
            requests(&shrunk),
            worst(&shrunk),
        );
        judged(figure, "90% and 2", share >= 90.0 && worst(&shrunk) <= 2.0);
    }
}

fn minimal(shrunk: &[Shrunk]) -> usize {
    shrunk.iter().filter(|it| it.size <= it.known).count()
}

fn worst(shrunk: &[Shrunk]) -> f64 {
    shrunk.iter().map(|it| it.size as f64 / it.known as f64).fold(0.0, f64::max)
}

fn requests(shrunk: &[Shrunk]) -> f64 {
    if shrunk.is_empty() { f64::NAN } else { median(shrunk.iter().map(|it| it.requests as f64)) }
}
