//! Kernels that declare bidirectional typing, cumulativity, η in part, or a check of scopes.

use crate::support::{lemmafuzz, words};
use lemmafuzz::{CALCULI, Features, KernelTest, Query, System, Verdict};
use lemmafuzz_campaign::kernel::{InProcess, Pool};
use lemmafuzz_campaign::record::{Record, Status};
use lemmafuzz_campaign::{KernelChoice, Plan, run};
use lemmafuzz_properties::pts::{Adapted, lazy_kernel};
use std::sync::{Arc, Mutex};

fn campaign(system: &str, features: Features, cases: u64) -> Record {
    let mut plan = Plan::default();
    let kernel = InProcess::new("lazy", move || Adapted(Box::new(lazy_kernel(features))));
    plan.selection.setup.kernel = KernelChoice::External(Pool::new(kernel));
    plan.selection.systems = vec![system.into()];
    plan.cases = Some(std::env::var("LEMMAFUZZ_CASES").map_or(cases, |it| it.parse().unwrap()));
    run(CALCULI, &plan, &mut ()).unwrap()
}

/// Nothing fails, few requests are left to the kernel, and a quarter of the cases must be rejected.
#[track_caller]
fn assert_passes(system: &str, features: Features) {
    let record = campaign(system, features, 400);
    if let Some(failure) = record.failures.first() {
        panic!("{features:?}\n{}{}", failure.smallest.source, failure.smallest.message);
    }
    assert!(
        record.properties.iter().all(|row| row.status == Status::Held),
        "{system} {features:?}"
    );
    let rejections = record.row("pts", system, "soundness").unwrap().counts.rejections;
    assert!(rejections.must_reject * 4 > record.cases, "{system}: {rejections:?}");
    assert!(rejections.either * 4 < rejections.must_reject, "{system}: {rejections:?}");
}

#[test]
fn a_correct_kernel_with_closures_passes() {
    for system in ["coc", "f-omega", "impredicative"] {
        assert_passes(system, Features::default().with_let().with_unbound_variables());
    }
}

#[test]
fn a_correct_bidirectional_kernel_passes() {
    let bidirectional = Features::default().with_bidirectional_typing();
    for system in ["stlc", "p", "coc", "star", "q", "predicative", "random-functional"] {
        assert_passes(system, bidirectional.with_let());
    }
    assert_passes("coc", bidirectional);
}

#[test]
fn declared_cumulativity_and_eta_are_no_alarm() {
    let lets = Features::default().with_let();
    let all = lets.with_cumulativity().with_partial_eta().with_bidirectional_typing();
    for system in ["predicative", "impredicative", "coc"] {
        assert_passes(system, lets.with_cumulativity());
        assert_passes(system, all);
    }
    assert_passes("dhall", lets.with_partial_eta());
}

/// The properties that a kernel with these features fails if it accepts the case.
fn accepting(system: &str, features: Features, source: &str) -> Vec<String> {
    let test = KernelTest::of_checker("pts", system, move || Recorder(features, Arc::default()));
    test.run_case(source).unwrap().into_iter().map(|it| it.property).collect()
}

/// It accepts everything, and keeps the text and the JSON of each request.
struct Recorder(Features, Arc<Mutex<Vec<String>>>);

impl lemmafuzz::Checker for Recorder {
    fn features(&self) -> Features {
        self.0
    }

    fn check(&mut self, query: &Query<'_>) -> Verdict {
        self.1.lock().unwrap().push(query.text() + &query.json());
        Verdict::Accept(())
    }
}

#[test]
fn a_feature_excuses_only_what_needs_it() {
    let none = Features::default();
    let (cumulative, eta) = (none.with_cumulativity(), none.with_partial_eta());
    let family = "assume F : Type0 → Type0; assume P : (Type0 → Type0) → Type0; assume x : P F;";
    let cases = [
        ("reject Type0 : Type2;".to_owned(), Some(cumulative)),
        ("assume f : Type1 → Type0; reject f : Type0 → Type1;".to_owned(), Some(cumulative)),
        (format!("{family} reject x : P (λ(A : Type0) → F A);"), Some(eta)),
        ("reject Type1 : Type1;".to_owned(), None),
        ("reject ∀(A : Type0) → A : Type0;".to_owned(), None),
        ("assume f : Type0 → Type0; reject f : Type1 → Type0;".to_owned(), None),
        ("assume P : Type2 → Type0; assume x : P Type1; reject x : P Type0;".to_owned(), None),
    ];
    for (source, excuse) in cases {
        for features in [none, cumulative, eta, none.with_bidirectional_typing()] {
            let failed = accepting("predicative", features, &source);
            assert_eq!(failed.is_empty(), Some(features) == excuse, "{source} {features:?}");
        }
    }
}

fn sent(source: &str) -> String {
    let (features, log) = (Features::default().with_bidirectional_typing(), Arc::default());
    let shared: Arc<Mutex<Vec<String>>> = Arc::clone(&log);
    let test = KernelTest::of_checker("pts", "coc", move || Recorder(features, shared.clone()));
    test.run_case(source).unwrap();
    log.lock().unwrap().remove(0)
}

#[test]
fn a_lambda_is_annotated_only_where_that_is_needed() {
    let identity = sent("check λ(A : *) → λ(x : A) → x : ∀(A : *) → A → A;");
    assert!(identity.contains("check λA → λx → x : ∀(A : *) → A → A;"), "{identity}");
    let redex = sent("assume A : *; check (λ(B : *) → B) A : *;");
    assert!(redex.contains("check (λB → B : * → *) A : *;"), "{redex}");
    assert!(redex.contains(r#"["app",["ann",["lam","B",null,["var","B",0]],["pi","#), "{redex}");
    // Without its annotation, this one would lose its mistake together with its domain.
    let wrong = sent("assume A : *; assume f : (* → *) → *; reject f (λ(x : A) → A) : *;");
    assert!(wrong.contains("f (λx → A : A → *)"), "{wrong}");
    let file = redex.split('{').next().unwrap();
    words("check -", file).expect(2).says("bidirectional checker");
}

#[test]
fn features_that_make_no_sense_in_a_system_are_refused() {
    let run = |system, feature: &str| {
        let hello = format!(r#"read line; echo '{{"ops": ["check"], "features": ["{feature}"]}}'"#);
        lemmafuzz(&["run", "--system", system, "--kernel-cmd", &hello], "").expect(2)
    };
    run("cu", "bidirectional").says("needs a functional system");
    run("q", "cumulative").says("each sort has the next as its type");
}

#[test]
fn a_counterexample_shows_what_a_bidirectional_kernel_gets() {
    let system = System::named("coc").unwrap();
    let features = Features::default().with_bidirectional_typing();
    let test =
        KernelTest::of_checker("pts", system.name(), move || Recorder(features, Arc::default()));
    let source = test.run_case("reject λ(A : *) → A : *;").unwrap().remove(0).source;
    assert!(source.contains("--   reject λA → A : *;"), "{source}");
    words("check -", source).expect(0);
}
