//! What the properties find, beyond what the tests of every calculus ask.

use lemmafuzz::CALCULI;
use lemmafuzz_campaign::record::Status;
use lemmafuzz_campaign::{Counterexample, Plan, Replayed, Target, run};
use lemmafuzz_gen::domain_free::{Enumeration, smaller, without_unused};
use lemmafuzz_gen::{Choices, Statistics};
use lemmafuzz_syntax::domain_free::parse;

fn plan() -> Plan {
    let mut plan = Plan::default();
    plan.selection.calculi = vec!["domain-free".to_owned()];
    (plan.seed, plan.jobs) = (1, 1);
    plan
}

fn target() -> Target {
    plan().selection.targets(CALCULI).unwrap().remove(0)
}

#[test]
fn lemma_5_1_is_refuted_as_printed() {
    let mut plan = plan();
    plan.properties = vec!["equality-completeness-as-printed".to_owned()];
    (plan.cases, plan.fail_fast) = (Some(10_000), true);
    let found = run(CALCULI, &plan, &mut ()).unwrap().refutations.remove(0).smallest;
    assert!(found.source.ends_with("reject Type Type;\n"), "{}", found.source);
    let replayed =
        Counterexample::parse(&found.source).unwrap().replay(CALCULI, &Default::default());
    assert!(matches!(replayed, Ok(Replayed::StillRefutes(_))), "{replayed:?}");
}

#[test]
fn every_small_case_agrees() {
    // `Type`; and then `Type : Type`, and `Type` and `x` under `x : Type`.
    assert_eq!([1, 2].map(|size| Enumeration::new(size).unwrap().total()), [1, 4]);
    assert!(Enumeration::new(Enumeration::LARGEST + 1).is_none());
    let mut plan = plan();
    plan.selection.setup.exhaustive = Some(6);
    let record = run(CALCULI, &plan, &mut ()).unwrap();
    assert_eq!(record.failures, []);
    let status = |name: &str| record.properties.iter().find(|it| it.name == name).unwrap().status;
    assert_eq!([status("soundness"), status("completeness")], [Status::Held; 2]);
}

#[test]
fn a_saved_case_keeps_the_judgment_that_it_was_erased_from() {
    let target = target();
    let erasure = [target.property("erasure").unwrap()];
    let mut tested = 0;
    for sample in (0..30).filter_map(|seed| target.draw(Choices::seeded(seed), 15, false)) {
        let read = target.read(&sample.source()).unwrap();
        assert_eq!(read.source(), sample.source());
        tested += usize::from(read.test(&erasure).unwrap()[0].is_ok());
        let json: serde_json::Value = serde_json::from_str(&sample.json().unwrap()).unwrap();
        assert_eq!(json["well_typed"], true);
    }
    assert!(tested >= 25);
}

#[test]
fn the_generator_reaches_every_rule_and_misses_are_mostly_wrong() {
    let target = target();
    for (near_miss, ill_typed) in [(false, 0.0..=0.0), (true, 0.5..=0.95)] {
        let mut statistics = Statistics::new(target.expected_rules());
        let samples = (0..200).filter_map(|seed| target.draw(Choices::seeded(seed), 40, near_miss));
        samples.for_each(|sample| sample.count(&mut statistics));
        assert!(statistics.rules().values().all(|&count| count > 0), "{statistics}");
        assert!(ill_typed.contains(&statistics.share("ill typed").unwrap()), "{statistics}");
    }
}

#[test]
fn the_shrinker_drops_what_is_unused_and_has_few_variants_of_a_large_case() {
    let case = |text: &str| parse(text).unwrap().to_case().unwrap();
    let [first, second] = ["assume A : Type; ", "def f : A → A = λx → x; "];
    let (unused, claim) = ("assume B : Type; assume b : B → A; ", "check λx → f x : A → A;");
    let whole = case(&format!("assume C : Type; {first}{unused}{second}{unused}{claim}"));
    assert_eq!(without_unused(&whole), case(&format!("{first}{second}{claim}")));
    let large = case(&format!("{first}{}{claim}", second.repeat(500)));
    assert!((20..500).contains(&smaller(&large).len()), "{}", smaller(&large).len());
}

#[test]
fn a_kernel_without_fuel_is_not_sent_a_case_on_which_the_algorithm_diverges() {
    let crashes = |claim: &str| {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("case.df");
        let header = "-- lemmafuzz counterexample\n-- format: 1\n-- calculus: domain-free\n\
                      -- system: domain-free\n-- property: completeness\n-- kernel: fast\n";
        let paradox = lemmafuzz_gen::domain_free::PARADOX;
        std::fs::write(&file, format!("{header}{paradox}assume a : loop Type; {claim}")).unwrap();
        let arguments = ["replay", file.to_str().unwrap(), "--checker", "exit 7"];
        crate::support::lemmafuzz(&arguments, "").status == 1
    };
    assert!(crashes("check Type : Type;"));
    assert!(!crashes("check a : loop Type;"));
}
