//! The runner's scaling and memory, and the fast kernel against the reference.

use crate::{LEMMAFUZZ, Outcome, SEEDS, judged, median};
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Plan, run};
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::pts::{Generator, fuel_for};
use lemmafuzz_syntax::pts::{Case, System};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub fn jobs(_: &[String]) -> Outcome {
    let mut ratios = Vec::new();
    for seed in 1..=SEEDS {
        let rate = |jobs: usize| {
            let mut plan = Plan::default();
            plan.selection.calculi = vec!["pts".to_owned()];
            plan.selection.systems =
                vec![lemmafuzz_campaign::SystemChoice::Named("coc".to_owned())];
            (plan.seed, plan.jobs, plan.time) = (seed, jobs, Some(Duration::from_secs(1)));
            run(CALCULI, &plan, &mut ()).map(|record| record.cases as f64 / record.seconds)
        };
        ratios.push(rate(2)? / rate(1)?);
    }
    let ratio = median(ratios);
    judged(format!("Two jobs run {ratio:.2} times as many cases as one"), "1.8", ratio >= 1.8);
    Ok(())
}

pub fn kernels(_: &[String]) -> Outcome {
    const SIZE: usize = 200;
    let system = System::named("coc")?;
    let generator = Generator::new(&system, true);
    let mut fast = lemmafuzz_fast::pts::Kernel::new(&system, lemmafuzz_fast::pts::DEFAULT_FUEL)?;
    let mut times = Vec::new();
    for seed in 1..=SEEDS {
        let draw =
            |number: u64| generator.well_typed(&mut Choices::seeded(seed << 32 | number), SIZE);
        let cases: Vec<Case> = (0..300).filter_map(draw).collect();
        let time = |accepts: &mut dyn FnMut(&Case) -> bool| {
            let start = Instant::now();
            let all = cases.iter().all(accepts);
            all.then(|| 1e6 * start.elapsed().as_secs_f64() / cases.len() as f64)
        };
        let slow = time(&mut |case| {
            lemmafuzz_reference::pts::derive(&system, case, fuel_for(10 * SIZE)).is_ok()
        });
        let quick = time(&mut |case| {
            fast.in_context(&case.context, |fast| fast.check(&case.term, case.ty.as_ref())).is_ok()
        });
        times.push(slow.zip(quick).ok_or("a kernel did not accept a generated case")?);
    }
    let ratio = median(times.iter().map(|(slow, quick)| slow / quick));
    let figure = format!(
        "At size {SIZE} the reference takes {:.0} µs a case and the fast kernel {:.1} µs: {ratio:.0} times as fast",
        median(times.iter().map(|time| time.0)),
        median(times.iter().map(|time| time.1)),
    );
    judged(figure, "10", ratio >= 10.0);
    Ok(())
}

/// The resident memory of a ten-minute run, sampled each second.
pub fn memory(_: &[String]) -> Outcome {
    let resident = |process: u32| {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
        Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
    };
    if resident(std::process::id()).is_none() {
        println!("Skipped: this system has no /proc.");
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let mut command = Command::new(LEMMAFUZZ);
    command.args(["run", "--time", "10m", "--seed", "1", "--out"]).arg(folder.path());
    let (mut child, mut samples) = (command.stdout(Stdio::null()).spawn()?, Vec::new());
    while child.try_wait()?.is_none() {
        samples.extend(resident(child.id()));
        std::thread::sleep(Duration::from_secs(1));
    }
    if !child.wait()?.success() {
        return Err(format!("the run failed; its record is in {}", folder.keep().display()).into());
    }
    let minutes: Vec<f64> = samples.chunks(60).take(10).map(|it| median(it.to_vec())).collect();
    let [_, second, .., last] = minutes[..] else { return Err("the run ended early".into()) };
    let shown: Vec<String> = minutes.iter().map(|size| format!("{size:.0}")).collect();
    println!("- The median of each minute, in MiB: {}", shown.join(", "));
    let figure = format!("The tenth minute needs {:.2} times the second's memory", last / second);
    judged(figure, "flat, taken as 1.2", last <= 1.2 * second);
    Ok(())
}
