//! What the generator makes, and what the properties find.

use lemmafuzz::CALCULI;
use lemmafuzz_campaign::{Role, Selection, quickcheck};
use lemmafuzz_gen::sized::{expected_rules, features, well_typed};
use lemmafuzz_gen::{Choices, Statistics};
use lemmafuzz_syntax::sized::System;

#[test]
fn the_generator_makes_real_recursion() {
    for system in System::ALL {
        let mut statistics = Statistics::new(expected_rules(system));
        for case in (0..500).filter_map(|seed| well_typed(system, &mut Choices::seeded(seed), 40)) {
            statistics.add(&case, case.size(), features(&case));
        }
        let share = |name: &str| statistics.share(name).unwrap();
        assert!(share("well typed") == 1.0 && share("unfolds a letrec") >= 0.4, "{statistics}");
        assert!(
            share("nested recursion") > 0.0 && share("higher-order constructor") > 0.1,
            "{statistics}"
        );
        assert_eq!(share("recursion through a function") > 0.0, system == System::Hat);
        assert!(statistics.rules().values().all(|&count| count > 0), "{statistics}");
    }
}

#[test]
fn two_printed_lemmas_are_refuted() {
    let mut refuted = Vec::new();
    let selection = Selection { calculi: vec!["sized".to_owned()], ..Selection::default() };
    for target in selection.targets(CALCULI).unwrap() {
        for (about, counts) in target.properties().iter().zip(quickcheck(&target, 500)) {
            assert!(counts.passed > 0 && counts.unknown <= 25, "{}", about.name);
            refuted
                .extend((about.role == Role::Printed && counts.failed > 0).then_some(about.name));
        }
    }
    assert_eq!(refuted, ["guard-absence-as-printed", "guard-weakening-as-printed"]);
}
