//! The properties hold beyond the default systems, and fail where they should.

use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Plan, SystemChoice, run};
use lemmafuzz_syntax::lang::System;
use lemmafuzz_syntax::pts;

fn plan(systems: Vec<SystemChoice>, cases: u64) -> Plan {
    let mut plan = Plan::default();
    (plan.selection.calculi, plan.selection.systems) = (vec!["lang".to_owned()], systems);
    (plan.cases, plan.seed, plan.jobs) = (Some(cases), 1, 1);
    plan
}

/// A search for a counterexample to one property.
fn search(property: &str) -> Plan {
    let mut plan = plan(vec![SystemChoice::Named("coc".to_owned())], 20_000);
    (plan.properties, plan.fail_fast) = (vec![property.to_owned()], true);
    plan
}

#[test]
fn the_kernels_agree_in_every_injective_system() {
    let names = pts::System::NAMES
        .iter()
        .flat_map(|name| [name.to_string(), format!("{name}+unrestricted")]);
    let mut systems: Vec<_> =
        names.filter(|name| System::named(name).is_ok()).map(SystemChoice::Named).collect();
    for (label, specification) in [
        ("bare", "sorts s; axioms; rules;"),
        ("names", "sorts a, T, x; axioms a : T; rules (a, a), (T, a), (T, T);"),
        ("swapped", "sorts *, □; axioms * : □, □ : *; rules (*, *, □), (*, □, *), (□, *), (□, □);"),
    ] {
        let source = format!("system {{ {specification} }}");
        systems.push(SystemChoice::Header { label: label.to_owned(), source });
    }
    let mut plan = plan(systems, 60);
    let names = ["soundness", "completeness", "interpreter-agrees", "classification", "generator"];
    plan.properties = names.map(str::to_owned).to_vec();
    let record = run(CALCULI, &plan, &mut ()).unwrap();
    assert!(record.failures.is_empty(), "{}", record.failures[0].smallest.source);
    assert!(record.systems.len() > 20 && record.systems.iter().all(|system| system.cases > 30));
}

#[test]
fn generation_refutes_each_printed_statement() {
    for (property, size) in [
        ("let-as-printed", 8),
        ("data-as-printed", 6),
        ("case-as-printed", 16),
        ("int-as-printed", 8),
        ("data-shape-as-printed", 24),
        ("types-normalise-as-printed", 16),
    ] {
        let record = run(CALCULI, &search(property), &mut ()).unwrap();
        let found = &record.refutations.first().expect(property).smallest;
        assert!(found.size <= size, "{}", found.source);
    }
}

#[test]
fn progress_needs_exhaustive_matches() {
    let mut plan = search("progress");
    plan.selection.setup.ignore_hypotheses = true;
    let record = run(CALCULI, &plan, &mut ()).unwrap();
    assert!(record.failures[0].smallest.message.contains("cannot step"));
}
