//! Every planted fault is live, and generation finds it.

use lemmafuzz::CALCULI;
use lemmafuzz_campaign::record::Record;
use lemmafuzz_campaign::{Error, Fault, KernelChoice, Observer, Plan, Stop, SystemChoice, run};
use lemmafuzz_properties::pts::plain_evaluators;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

fn plan(fault: &Fault) -> Plan {
    let mut plan = Plan::default();
    plan.selection.setup.kernel = KernelChoice::faults(fault.name);
    plan
}

#[test]
fn each_witness_fails_under_its_fault() {
    for fault in CALCULI.faults() {
        assert!(!fault.witnesses.is_empty(), "{} has no witness", fault.name);
        let target = plan(&fault).selection.targets(CALCULI).unwrap().remove(0);
        for witness in fault.witnesses {
            let property = target.property(witness.property).unwrap();
            let outcome = target.read(witness.source).unwrap().test(&[property]).unwrap().remove(0);
            assert!(
                matches!(outcome, Err(Stop::Failed(_))),
                "{}, {}: {outcome:?}",
                fault.name,
                witness.property
            );
        }
    }
}

/// Stops a run at its first failure, before that is shrunk.
struct Unshrunk(Arc<AtomicBool>);

impl Observer for Unshrunk {
    fn update(&mut self, record: &Record, _: f64) -> Result<(), Error> {
        self.0.store(!record.failures.is_empty(), Ordering::Relaxed);
        Ok(())
    }
}

fn search(fault: &Fault) -> Plan {
    let mut plan = plan(fault);
    (plan.cases, plan.fail_fast, plan.seed) = (Some(100_000), true, 1);
    if fault.name.starts_with("etna-") || fault.name.starts_with("redex-") {
        plan.properties = vec!["subject-reduction".to_owned()];
    }
    plan
}

#[test]
fn generation_finds_each_fault() {
    for fault in CALCULI.faults() {
        let plan = search(&fault);
        let record = run(CALCULI, &plan, &mut Unshrunk(plan.stop.clone())).unwrap();
        assert!(!record.failures.is_empty(), "{} is not found", fault.name);
    }
}

#[test]
fn counterexamples_shrink_to_the_size_of_their_witness() {
    let names = [
        "etna-subst-not-lifted",
        "redex-operands-exchanged",
        "result-not-shifted",
        "one-placeholder",
        "lambda-product-unchecked",
        "deep-arguments-ignored",
    ];
    for name in names {
        let fault = CALCULI.faults().into_iter().find(|fault| fault.name == name).unwrap();
        let plan = search(&fault);
        let target = plan.selection.targets(CALCULI).unwrap().remove(0);
        let found = run(CALCULI, &plan, &mut ()).unwrap().failures.remove(0).smallest;
        let known = target.read(fault.witnesses[0].source).unwrap();
        assert_eq!(found.size, known.size(), "{name}: {}", found.source);
    }
}

#[test]
fn the_plain_kernels_pass_with_no_fault_switched_on() {
    let evaluators = plain_evaluators().map(KernelChoice::External);
    let others =
        CALCULI.faults().into_iter().map(|it| (it.calculus, it.system)).collect::<BTreeSet<_>>();
    let others = others.into_iter().map(|place| (place, KernelChoice::Plain));
    for ((calculus, system), kernel) in others.chain(evaluators.map(|it| (("pts", "stlc"), it))) {
        let mut plan = Plan::default();
        plan.selection.setup.kernel = kernel;
        plan.selection.calculi = vec![calculus.to_owned()];
        plan.selection.systems = vec![SystemChoice::Named(system.to_owned())];
        plan.cases = Some(if calculus == "pts" { 2_000 } else { 500 });
        let record = run(CALCULI, &plan, &mut ()).unwrap();
        assert!(record.failures.is_empty(), "{system}: {}", record.failures[0].smallest.source);
        for row in &record.properties {
            let answered = row.counts.passed > 0 && row.counts.unknown * 20 <= record.cases;
            assert!(answered, "{calculus}/{system}: {}", row.name);
        }
    }
}
