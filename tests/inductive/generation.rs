//! What the generator reaches.

use super::support::words;
use lemmafuzz_gen::Choices;
use lemmafuzz_gen::inductive::{fuel_for, near_miss};
use lemmafuzz_reference::inductive::{Kernel, Verdict, elaborate};
use lemmafuzz_syntax::inductive::Condition;
use std::collections::BTreeSet;

#[test]
fn valid_cases_need_each_part_of_the_theory() {
    let statistics =
        words("generate --system lean --stats --json --count 600", "").expect(0).json();
    let share = |name: &str| statistics["shares"][name].as_f64().unwrap();
    for (name, least) in [
        ("must be accepted", 0.9),
        ("needs a recursor to compute", 0.4),
        ("polymorphic in a level", 0.3),
        ("a mutual or nested type", 0.15),
        ("needs proof irrelevance", 0.1),
        ("needs η for structures", 0.1),
        ("needs a projection to compute", 0.1),
        ("a level that is sometimes Prop", 0.1),
        ("needs K", 0.01),
        ("needs a quotient to compute", 0.01),
        ("needs a literal to compute", 0.01),
    ] {
        assert!(share(name) >= least, "{name}: {}", share(name));
    }
}

#[test]
fn near_misses_break_each_side_condition_and_seldom_leave_a_doubt() {
    const SEEDS: u64 = 6_000;
    let (mut unbroken, mut doubts) = (BTreeSet::from_iter(Condition::ALL), 0);
    // The planted faults show that these are reached.
    unbroken.retain(|condition| !Condition::UNDERLYING.contains(condition));
    for case in (0..SEEDS).filter_map(|seed| near_miss(&mut Choices::seeded(seed), 10)) {
        let fuel = fuel_for(case.size());
        let Ok(verdict) = elaborate(&case, fuel).and_then(|it| Kernel::new(fuel).judge(&it)) else {
            continue;
        };
        doubts += u64::from(matches!(verdict, Verdict::Either { .. }));
        if let Some(error) = verdict.error() {
            unbroken.remove(&error.condition);
        }
    }
    assert!(unbroken.is_empty(), "{unbroken:?}");
    assert!(doubts * 10 < SEEDS, "{doubts}");
}

#[test]
fn axioms_appear_only_when_they_are_asked_for() {
    let has_axiom = |flags: &str| {
        let command = format!("generate --syntax lean-export --count 40 {flags}");
        words(&command, "").expect(0).out.contains(r#"{"axiom""#)
    };
    assert!(!has_axiom("") && !has_axiom("--near-miss") && has_axiom("--features axiom"));
}
