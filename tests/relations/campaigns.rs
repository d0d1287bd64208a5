//! What runs over families of specifications find by themselves.

use lemmafuzz::CALCULI;
use lemmafuzz_campaign::record::{Shrunk, Status};
use lemmafuzz_campaign::{Counterexample, Plan, Replayed, SystemChoice, run};
use lemmafuzz_properties::pts;
use lemmafuzz_syntax::pts::{Class, System};

fn plan(system: &str, cases: u64) -> Plan {
    let mut plan = Plan::default();
    plan.selection.systems = vec![SystemChoice::Named(system.to_owned())];
    (plan.cases, plan.seed, plan.jobs, plan.size) = (Some(cases), 1, 1, 15);
    plan
}

/// The first counterexample, shrunk, and its specification. It has to fail again from its file.
fn counterexample(system: &str, property: &str, ignore_hypotheses: bool) -> (Shrunk, System) {
    let mut plan = plan(system, 50_000);
    (plan.properties, plan.fail_fast) = (vec![property.to_owned()], true);
    plan.selection.setup.ignore_hypotheses = ignore_hypotheses;
    let record = run(CALCULI, &plan, &mut ()).unwrap();
    let shrunk = record.findings().next().expect("a counterexample").smallest.clone();
    let replayed =
        Counterexample::parse(&shrunk.source).unwrap().replay(CALCULI, &Default::default());
    assert!(matches!(replayed, Ok(Replayed::StillFails(_) | Replayed::StillRefutes(_))));
    let header = SystemChoice::Header { label: String::new(), source: shrunk.source.clone() };
    (shrunk, pts::system_of(&header).unwrap())
}

#[test]
fn every_property_holds_in_random_specifications() {
    let mut plan = plan("random", 800);
    let properties = plan.selection.targets(CALCULI).unwrap()[0].properties().to_vec();
    plan.properties = properties.iter().map(|about| about.name.to_owned()).collect();
    plan.properties.retain(|name| name != "pollack-product-modulo");
    for row in run(CALCULI, &plan, &mut ()).unwrap().properties {
        assert!(row.status == Status::Held && row.counts.unknown <= 40, "{row:?}");
    }
}

#[test]
fn every_small_term_in_every_small_specification() {
    let mut plan = plan("random-injective-2", u64::MAX);
    plan.selection.setup.exhaustive = Some(2);
    plan.properties = vec!["cl-equivalence".to_owned()];
    let record = run(CALCULI, &plan, &mut ()).unwrap();
    // With n sorts: n in the empty context, and n + 1 terms under each of n declarations.
    assert_eq!((record.cases, record.properties[0].status), (2 * 3 + 196 * 8, Status::Held));
}

#[test]
fn uniqueness_of_types_needs_functionality() {
    let (shrunk, system) = counterexample("random", "uniqueness-of-types", true);
    assert!(!system.is(Class::Functional) && shrunk.size <= 8, "{}", shrunk.source);
}

#[test]
fn completeness_of_nat_needs_functionality() {
    let (shrunk, system) = counterexample("random", "nat-completeness", true);
    assert!(!system.is(Class::Functional) && shrunk.size <= 18, "{}", shrunk.source);
}

#[test]
fn classification_needs_injectivity() {
    let (shrunk, system) = counterexample("random-functional", "classification", true);
    let classes = [Class::Functional, Class::Injective].map(|class| system.is(class));
    assert!(classes == [true, false] && shrunk.size <= 10, "{}", shrunk.source);
}

#[test]
fn pollacks_product_rule_is_unsound_modulo_a_morphism() {
    let (shrunk, system) = counterexample("random", "pollack-product-modulo", false);
    assert!(system.is(Class::MInjective) && shrunk.size <= 12, "{}", shrunk.source);
}

#[test]
fn x_refutes_fact_30() {
    let (shrunk, _) = counterexample("x", "m-injective-examples", false);
    assert!(shrunk.message.contains("not M-injective"), "{}", shrunk.message);
}
