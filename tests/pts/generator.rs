//! What the generator reaches.

use crate::support::words;
use lemmafuzz_gen::pts::{Enumeration, Generator, expected_rules, features, fuel_for};
use lemmafuzz_gen::{Choices, Statistics};
use lemmafuzz_reference::pts::derive;
use lemmafuzz_syntax::pts::{Case, System, Term};
use std::collections::HashSet;

type Draw = fn(&Generator, &mut Choices<'_>, usize) -> Option<Case>;

fn statistics(system: &str, draw: Draw, count: u64) -> Statistics {
    let system = System::named(system).unwrap();
    let generator = Generator::new(&system, true);
    let mut statistics = Statistics::new(expected_rules(&system));
    for seed in 0..count {
        match draw(&generator, &mut Choices::seeded(seed), 40) {
            Some(case) => statistics.add(&case, case.size(), features(&system, &case)),
            None => statistics.give_up(),
        }
    }
    statistics
}

#[test]
fn cases_of_coc_are_varied() {
    let statistics = statistics("coc", Generator::well_typed, 2_000);
    for (name, least) in [
        ("distinct", 0.95),
        ("with a redex", 0.5),
        ("with a real conversion step", 0.3),
        ("with a type that depends on a term", 0.3),
        ("λ-bound variables used", 0.6),
        ("that reduction enlarges", 0.005),
    ] {
        assert!(statistics.share(name).unwrap() >= least, "{name}:\n{statistics}");
    }
    assert_eq!(statistics.share("ill typed"), Some(0.0));
}

#[test]
fn every_rule_of_every_system_is_reached() {
    for system in System::NAMES {
        let statistics = statistics(system, Generator::well_typed, 1_000);
        assert!(statistics.rules().values().all(|&count| count > 0), "{system}:\n{statistics}");
        assert!(statistics.gave_up() < 20, "{system}:\n{statistics}");
    }
}

#[test]
fn near_misses_are_mostly_ill_typed_and_some_cases_need_eta() {
    for system in ["stlc", "coc", "star", "cu"] {
        let share = statistics(system, Generator::near_miss, 300).share("ill typed").unwrap();
        assert!((0.34..0.99).contains(&share), "{system}: {share}");
    }
    assert!(statistics("coc+eta", Generator::well_typed, 500).share("that need η").unwrap() > 0.03);
}

#[test]
fn the_mean_size_is_within_half_of_the_size_asked_for() {
    for system in ["stlc", "coc", "dhall"] {
        let generator = Generator::new(&System::named(system).unwrap(), true);
        for size in [10, 20, 40, 100, 200, 500] {
            let cases =
                (0..300).filter_map(|seed| generator.well_typed(&mut Choices::seeded(seed), size));
            let sizes: Vec<usize> = cases.map(|case| case.size()).collect();
            let ratio = sizes.iter().sum::<usize>() as f64 / (sizes.len() * size) as f64;
            assert!((0.5..=1.5).contains(&ratio) && sizes.len() > 285, "{system} {size}: {ratio}");
        }
    }
}

#[test]
fn generated_names_capture_nothing_and_hide_no_sort() {
    let lettered =
        System::new(&["x", "v3"], &[["x", "v3"]], &[["x"; 3], ["v3", "x", "x"]]).unwrap();
    let [stlc, coc] = ["stlc", "coc"].map(|name| System::named(name).unwrap());
    for (system, lets) in [(&stlc, false), (&stlc, true), (&coc, true), (&lettered, false)] {
        let generator = Generator::new(system, lets);
        for (seed, size) in (0..600).zip([40, 40, 100, 600].into_iter().cycle()) {
            let Some(case) = generator.well_typed(&mut Choices::seeded(seed), size) else {
                continue;
            };
            let mut renamed = case.clone();
            renamed.disambiguate(system);
            assert_eq!(renamed.to_source(system, true), case.to_source(system, true));
        }
    }
}

fn enumerated(system: &System, size: usize) -> Vec<Case> {
    let all = Enumeration::new(system, false, size).unwrap();
    (0..all.total()).map(|number| all.case(number).unwrap()).collect()
}

#[test]
fn enumeration_lists_each_term_once() {
    let cases = enumerated(&System::named("coc").unwrap(), 5);
    assert_eq!(cases.iter().collect::<HashSet<_>>().len(), cases.len());
    let closed =
        |size| cases.iter().filter(|case| case.context.is_empty() && case.size() == size).count();
    // Two sorts; then 2 × 2 applications, and 2 × 3 of each binder.
    assert_eq!([closed(1), closed(2), closed(3)], [2, 0, 16]);
}

#[test]
fn the_generator_reaches_every_small_closed_term() {
    fn collect(term: &Term, found: &mut HashSet<Term>) {
        found.extend((term.loose() == 0).then(|| term.clone()));
        term.children().for_each(|(child, _)| collect(child, found));
    }
    let system = System::named("coc").unwrap();
    let (generator, mut reached) = (Generator::new(&system, false), HashSet::new());
    for seed in 0..30_000 {
        let case =
            generator.well_typed(&mut Choices::seeded(seed), 8 + seed as usize % 16).unwrap();
        collect(&case.term, &mut reached);
    }
    let mut wanted = enumerated(&system, 5);
    wanted.retain(|case| case.context.is_empty() && derive(&system, case, fuel_for(5)).is_ok());
    assert!(wanted.len() > 15);
    wanted.retain(|case| !reached.contains(&case.term));
    assert!(wanted.is_empty(), "{}", wanted[0].to_source(&system, true));
}

#[test]
fn printed_cases_check() {
    for flags in ["", "--near-miss"] {
        let printed =
            words(&format!("generate --system f --count 1 --seed 5 {flags}"), "").expect(0);
        words("check --kernel both -", printed.out).expect(0);
    }
    let lines = words("generate --count 7 --json", "").expect(0).out;
    let cases: Vec<serde_json::Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 7);
    assert!(cases.iter().all(|case| case["well_typed"] == true && case["context"].is_array()));
    words("generate --stats --count 50", "").expect(0).says("mean size").says("product (□, *)");
}
