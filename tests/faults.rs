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

/// For a fault, a property that it breaks only by a use of its rule deep inside the term.
const BURIED: [(&str, &str, &str); 14] = [
    (
        "subtyping-covariant-domain",
        "soundness",
        "data A = o; data B = o | b; sub A ≤ B; assume f : A → A; assume g : (B → A) → A; \
         reject λx. case x of { o ⇒ (λy. y) (g f) };",
    ),
    (
        "subtyping-covariant-domain",
        "completeness",
        "data A = o; data B = o | b; sub A ≤ B; assume f : B → A; \
         check λx. λy. case x of { o ⇒ f } : A → A → A → A;",
    ),
    (
        "subtyping-covariant-domain",
        "signatures",
        "data A = o; data B = o | b; data C = c (A → A); data D = c (B → A); sub A ≤ B; sub C ≤ D; check o;",
    ),
    (
        "subtyping-guards-own-calls-only",
        "soundness",
        "data A = o; reject λy. letrec h = λz. case y of { o ⇒ letrec (f, g) = (λx. g x, λx. f x) in f };",
    ),
    (
        "subtyping-first-type-only",
        "completeness",
        "data A = o; data B = b; fun f : A → A, B → B = x ⇒ x; check λx. (λy. f y) b;",
    ),
    (
        "sized-covariant-domain",
        "soundness",
        "data A = a; reject λx. case x of { a ⇒ (letrec f = f) a };",
    ),
    (
        "sized-call-at-same-stage",
        "soundness",
        "data A = a; reject letrec g = λx. λy. letrec f = f;",
    ),
    (
        "sized-negative-datatype",
        "soundness",
        "data U = u; reject data A = a (A → U); reject λx. (λy. u) (a (λz. u));",
    ),
    (
        "sized-one-branch-smaller",
        "soundness",
        "data N = o | s N; reject λz. letrec f = λx. \
         f (case z of { o ⇒ x | s ⇒ λw. case x of { o ⇒ x | s ⇒ λy. y } });",
    ),
    ("lang-integer-context-unchecked", "soundness", "reject λx : Int Int. λy : Int. y + 1;"),
    (
        "lang-operands-swapped",
        "soundness",
        "assume a : Int → *; assume f : a 1 → Int; reject λx : a (0 - 1). 1 + f x;",
    ),
    (
        "domain-free-domains-ignored",
        "soundness",
        "assume A : Type; assume f : A → A; assume g : (Type → A) → A; reject λx → g (λy → g f) : A → A;",
    ),
    (
        "lf-no-unit-eta",
        "completeness",
        "p : 1 -> type. c : 1. f : p ⟨⟩ -> 1. check [x:p c] [y:1] f x.",
    ),
    (
        "domains-for-codomains",
        "soundness",
        "assume A : *; assume B : *; assume f : A → A; assume g : (A → B) → B; \
         reject λ(x : A) → (λ(y : B) → y) (g f);",
    ),
];

#[test]
fn faults_fire_deep_inside_a_term() {
    for (name, property, source) in BURIED {
        let fault = CALCULI.faults().into_iter().find(|fault| fault.name == name).unwrap();
        let outcome = |kernel| {
            let mut selection = plan(&fault).selection;
            selection.calculi = vec![fault.calculus.to_owned()];
            selection.systems = vec![SystemChoice::Named(fault.system.to_owned())];
            selection.setup.kernel = kernel;
            let target = selection.targets(CALCULI).unwrap().remove(0);
            let property = target.property(property).unwrap();
            target.read(source).unwrap().test(&[property]).unwrap().remove(0)
        };
        assert!(matches!(outcome(KernelChoice::faults(name)), Err(Stop::Failed(_))), "{name}");
        assert!(matches!(outcome(KernelChoice::Plain), Ok(()) | Err(Stop::Vacuous)), "{name}");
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

#[test]
fn shrinking_to_a_few_nodes_takes_few_requests() {
    for name in ["binder-in-own-domain", "lambda-product-unchecked", "lang-let-value-unchecked"] {
        let fault = CALCULI.faults().into_iter().find(|fault| fault.name == name).unwrap();
        let found = run(CALCULI, &search(&fault), &mut ()).unwrap().failures.remove(0).smallest;
        assert!(found.size <= 5 && found.requests < 300, "{name}: {found:?}");
    }
}

#[test]
fn a_file_can_state_each_variant_of_a_witness() {
    // A variant of the paradox would spend all its fuel.
    for fault in CALCULI.faults().iter().filter(|it| !it.witnesses[0].source.contains("loop")) {
        let target = plan(fault).selection.targets(CALCULI).unwrap().remove(0);
        for variant in target.read(fault.witnesses[0].source).unwrap().smaller() {
            let read = target.read(&variant.source()).map(|it| it.size());
            assert_eq!(read.ok(), Some(variant.size()), "{}: {variant:?}", fault.name);
        }
    }
}
