//! What is avoided, or not declared, is in no request of a run.

use crate::Folder;
use crate::recurrence::{RUN, kernel, run};
use crate::support::words;
use lemmafuzz::{CALCULI, KernelTest, Query, Verdict};
use lemmafuzz_campaign::{Plan, Registration, Selection};
use serde_json::Value;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

fn avoiding(calculus: &Registration, feature: &str) -> Selection {
    let mut selection =
        Selection { calculi: vec![calculus.name.to_owned()], ..Selection::default() };
    selection.systems = vec![(calculus.main_system)().into()];
    selection.setup.avoid = vec![feature.to_owned()];
    selection
}

/// The checker is unsound, so the shrinker has requests too. Each is read back from its text, as a saved case would be.
#[test]
fn no_request_of_any_calculus_has_an_avoided_feature() {
    for calculus in CALCULI.0 {
        for &feature in calculus.features {
            let texts = Arc::new(Mutex::new(BTreeSet::new()));
            let log = texts.clone();
            let credulous = move || {
                let log = log.clone();
                move |query: &Query<'_>| {
                    log.lock().unwrap().insert(query.text());
                    Verdict::Accept(())
                }
            };
            let test = KernelTest::of_checker(calculus.name, (calculus.main_system)(), credulous);
            let report = test.avoid(feature).size(16).cases(200).run().unwrap();
            assert!(!report.counterexamples().is_empty(), "{} without {feature}", calculus.name);
            let target = avoiding(calculus, feature).targets(CALCULI).unwrap().remove(0);
            for text in texts.lock().unwrap().iter() {
                assert!(target.read(text).is_ok(), "{} without {feature}: {text}", calculus.name);
            }
        }
    }
}

#[test]
fn a_run_without_a_feature_still_tests_plenty() {
    const CASES: u64 = 30;
    for calculus in CALCULI.0 {
        for &feature in calculus.features {
            let mut plan = Plan { selection: avoiding(calculus, feature), ..Plan::default() };
            (plan.cases, plan.size, plan.jobs) = (Some(CASES), 20, 1);
            plan.properties = ["soundness", "completeness", "generator"].map(String::from).into();
            let record = lemmafuzz_campaign::run(CALCULI, &plan, &mut ()).unwrap();
            let counts = record.properties.iter().find(|it| it.name == "soundness").unwrap().counts;
            let is_plenty = record.cases == CASES && counts.passed >= CASES / 4;
            assert!(
                is_plenty && record.failures.is_empty(),
                "{} without {feature}: {counts:?}",
                calculus.name
            );
        }
    }
}

/// The tag and the name of each node of a request's terms, and of each declaration.
fn nodes<'a>(value: &'a Value, found: &mut Vec<[&'a str; 2]>) {
    let Some(items) = value.as_array() else { return };
    match &items[..] {
        [Value::String(tag), Value::String(name), ..] => found.push([tag, name]),
        [Value::String(name), _] => found.push(["declaration", name]),
        _ => {}
    }
    items.iter().for_each(|item| nodes(item, found));
}

/// The kernel is unsound, and has every operation, so there are requests about types and reducts too.
#[test]
fn a_program_gets_no_shadowing_if_that_is_avoided_and_no_let_unless_it_declares_one() {
    let folder = Folder::new();
    let line = "open(here + '/log', 'a').write(line)\n    if op == 'hello': reply['features'] = []\n    \
                if op == 'check' and '\"app\"' in line: reply = {'verdict': 'accept'}";
    let unsound = kernel(&folder, line);
    run(&folder, &format!("{RUN} --cases 20 --size 16 --avoid shadowing"), &unsound).expect(1);
    run(&folder, "replay @ --avoid shadowing", &unsound).expect(1);
    let header = "-- lemmafuzz counterexample\n-- format: 1\n-- calculus: pts\n-- system: coc\n\
                  -- property: completeness\n-- kernel: fast\nsystem coc;\n";
    for (case, feature) in [("let A = * in A", "let"), ("λ(A : *) → λ(A : *) → A", "shadowing")]
    {
        folder.write("out/saved.pts", format!("{header}check {case};"));
        let replayed = run(&folder, "replay @/saved.pts --avoid shadowing", &unsound);
        replayed.expect(2).says(&format!("has the feature `{feature}`"));
    }
    let mut operations = BTreeSet::new();
    for line in std::fs::read_to_string(folder.path("log")).unwrap().lines() {
        let (request, mut all) = (serde_json::from_str::<Value>(line).unwrap(), Vec::new());
        operations.insert(request["op"].to_string());
        ["context", "term", "type"].iter().for_each(|part| nodes(&request[part], &mut all));
        all.retain(|[tag, _]| !["var", "sort"].contains(tag));
        let names = BTreeSet::from_iter(all.iter().map(|[_, name]| name));
        assert!(names.len() == all.len() && all.iter().all(|[tag, _]| *tag != "let"), "{line}");
    }
    assert_eq!(operations.len(), 4, "{operations:?}");
}

#[test]
fn features_are_listed_and_a_mistyped_one_gets_the_nearest() {
    words("list", "").says("features: shadowing, ");
    words("run --system coc --avoid shadowin", "").expect(2).says("`shadowing`");
    words("replay . --avoid shadowin", "").expect(2).says("`shadowing`");
}
