//! Every property of every calculus, through QuickCheck.

use lemmafuzz::CALCULI;
use lemmafuzz_campaign::record::Record;
use lemmafuzz_campaign::{Error, Observer, Plan, Selection, SystemChoice, quickcheck, run};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

#[test]
fn every_property_holds_and_is_tested() {
    std::thread::scope(|scope| {
        for calculus in CALCULI.0 {
            let thread =
                std::thread::Builder::new().name(calculus.name.to_owned()).stack_size(64 << 20);
            thread.spawn_scoped(scope, || test(calculus.name)).unwrap();
        }
    });
}

fn test(calculus: &str) {
    let selection = Selection { calculi: vec![calculus.to_owned()], ..Selection::default() };
    let mut tested = BTreeMap::<_, u64>::new();
    for target in selection.targets(CALCULI).unwrap() {
        for (about, counts) in target.properties().iter().zip(quickcheck(&target, 400)) {
            *tested.entry(about.name).or_default() += counts.passed + counts.failed;
        }
    }
    let untested: Vec<_> =
        tested.iter().filter(|(_, count)| **count == 0).map(|(name, _)| name).collect();
    assert!(untested.is_empty(), "never tested in {calculus}: {untested:?}");
}

struct StopAfter(u64, Arc<AtomicBool>);

impl Observer for StopAfter {
    fn update(&mut self, record: &Record, _: f64) -> Result<(), Error> {
        self.1.store(record.cases >= self.0, Ordering::Relaxed);
        Ok(())
    }
}

#[test]
fn a_run_by_time_favours_a_system_with_an_untested_property() {
    // No term of one node has two reducts, and `domain-free` has no property `confluence`.
    let mut plan = Plan::default();
    plan.selection.systems = ["hat", "domain-free"].map(|it| SystemChoice::Named(it.into())).into();
    plan.properties = ["confluence", "round-trip"].map(String::from).into();
    (plan.size, plan.jobs, plan.time) = (1, 1, Some(Duration::from_secs(3_600)));
    let record = run(CALCULI, &plan, &mut StopAfter(1_000, plan.stop.clone())).unwrap();
    assert!(record.systems[0].cases > 2 * record.systems[1].cases, "{:?}", record.systems);
}
