//! What the properties find.

use crate::support::words;
use lemmafuzz::CALCULI;
use lemmafuzz_campaign::record::Record;
use lemmafuzz_campaign::{Error, KernelChoice, Observer, Plan, SystemChoice, run};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Runs one property until it has a counterexample, and stops before that is shrunk.
fn finds(system: &str, kernel: KernelChoice, property: &str) -> bool {
    struct Halt(Arc<AtomicBool>);
    impl Observer for Halt {
        fn update(&mut self, record: &Record, _: f64) -> Result<(), Error> {
            self.0.store(record.properties[0].counts.failed > 0, Ordering::Relaxed);
            Ok(())
        }
    }
    let mut plan = Plan::default();
    plan.selection.systems = vec![SystemChoice::Named(system.to_owned())];
    (plan.selection.setup.kernel, plan.properties) = (kernel, vec![property.to_owned()]);
    (plan.cases, plan.seed, plan.jobs, plan.fail_fast) = (Some(20_000), 1, 1, true);
    run(CALCULI, &plan, &mut Halt(plan.stop.clone())).unwrap().properties[0].counts.failed > 0
}

#[test]
fn each_dropped_condition_breaks_its_theorem() {
    let fault = |name: &str| KernelChoice::faults(&format!("subtyping-{name}"));
    assert!(finds("cs", fault("no-strict-overloading"), "subject-reduction"));
    assert!(finds("cs-fun", fault("no-overlap-check"), "confluence"));
}

#[test]
fn generation_refutes_each_printed_statement() {
    for name in [
        "strong-normalisation",
        "exhaustiveness",
        "compiled-typing",
        "compiled-environment",
        "compiled-reduction",
    ] {
        assert!(finds("cs-fun", KernelChoice::Fast, &format!("{name}-as-printed")), "{name}");
    }
    for name in ["typejudg-most-general", "derivable-complete"] {
        assert!(finds("cs", KernelChoice::Fast, &format!("{name}-as-printed")), "{name}");
    }
}

#[test]
fn a_letrec_that_takes_no_data_is_stuck_by_the_printed_rules() {
    let outcome = |system: &str, term: &str| {
        let mut selection = Plan::default().selection;
        selection.systems = vec![lemmafuzz_campaign::SystemChoice::Named(system.to_owned())];
        let target = selection.targets(CALCULI).unwrap().remove(0);
        let sample = target.read(&format!("data A = o | s A; check {term};")).unwrap();
        sample.test(&[target.property("totality").unwrap()]).unwrap().remove(0)
    };
    let stuck = "(letrec f = λz. o) s";
    for system in ["cs", "cs-guard"] {
        let source = format!("system {system}; data A = o | s A; check {stuck} : A;");
        words("check --kernel both -", source).expect(0);
        assert!(matches!(outcome(system, stuck), Err(lemmafuzz_campaign::Stop::Vacuous)));
        assert!(outcome(system, "(letrec f = λz. o) (s o)").is_ok());
    }
    let source = format!("system cs-hat; data A = o | s A; check {stuck} : A;");
    words("check --kernel both -", source).expect(1);
}

#[test]
fn calls_on_higher_order_components_do_not_nest_for_ever() {
    words("run --system cs --seed 77 --cases 16000 --shard 12873/16384", "")
        .expect(0)
        .says("1 case");
}

#[test]
fn generation_refutes_the_totality_of_letrec() {
    assert!(finds("cs", KernelChoice::Fast, "totality-of-letrec"));
}

#[test]
fn a_term_that_does_not_stop_is_neither_passed_nor_vacuous() {
    let mut selection = Plan::default().selection;
    selection.systems = vec![SystemChoice::Named("cs-fun".to_owned())];
    let target = selection.targets(CALCULI).unwrap().remove(0);
    let sample =
        target.read("data A = o | s A; fun f : A → A = x ⇒ s (f x); check f o : A;").unwrap();
    for name in ["confluence", "totality", "normal-forms-agree"] {
        let outcome = sample.test(&[target.property(name).unwrap()]).unwrap().remove(0);
        assert!(matches!(outcome, Err(lemmafuzz_campaign::Stop::Unknown)), "{name}: {outcome:?}");
    }
}
