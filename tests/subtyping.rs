//! Constructor subtyping: files, the compiler, and what the properties find.

mod support;

use lemmafuzz_properties::record::Record;
use lemmafuzz_properties::{Error, KernelChoice, Observer, Plan, SystemChoice, run};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use support::{Ran, examples, words};

const NUMBERS: &str =
    "data Even = o | s Odd; data Odd = s Even; data Nat extends Even, Odd = s Nat;";

fn example(name: &str) -> String {
    let file = examples("subtyping").into_iter().find(|it| it.file_stem().unwrap() == name);
    std::fs::read_to_string(file.unwrap()).unwrap()
}

fn check(system: &str, source: &str) -> Ran {
    words(&format!("check --kernel both --system {system} -"), source)
}

#[test]
fn the_examples_hold_under_each_kernel() {
    for file in examples("subtyping") {
        for kernel in ["fast", "reference", "both"] {
            let arguments = ["check", "--kernel", kernel, file.to_str().unwrap()];
            support::lemmafuzz(&arguments, "").expect(0).says("claims hold");
        }
    }
}

#[test]
fn the_bad_examples_are_rejected_for_their_reason() {
    for file in examples("subtyping/rejected") {
        let source = std::fs::read_to_string(file).unwrap();
        let reason = source.lines().find_map(|line| line.strip_prefix("-- error: ")).unwrap();
        words("check --kernel both -", &source).expect(1).says(reason);
    }
}

#[test]
fn example_8_4_1_is_rejected_only_for_its_recursion() {
    check("cs", &example("guard")).expect(1).says("the judgment is derivable");
    check("cs-hat", &example("guard")).expect(0);
}

#[test]
fn a_bad_signature_names_its_constructor() {
    for (source, reason) in [
        ("data A = c (A → A);", "`c` of `A` takes `A → A`, which is not strictly positive"),
        ("data A = a (B → A); data B = b A;", "`a` of `A` takes `B → A`"),
        ("data L a = n; data R = c (L R);", "`c` of `R` takes `L R`, which is not strictly"),
        (
            "data U = u; data A a = c (a → U);",
            "`c` of `A` takes `a → U`, which has a parameter in a negative",
        ),
        ("data U = u; data A a = c (A U);", "condition 5"),
        ("data A = c; data B a = c;", "`c` of `A` is also in `B`, which has another arity"),
        ("data A = c; data B = c A;", "`c` has arity 0 in another datatype"),
        ("data A = c; data B = d; sub A <= B;", "`c` of `A` is not in its supertype `B`"),
        ("data A = c; data B = c; sub A <= B; sub B <= A;", "partial order"),
        (
            "data A = c A; data B = c B; data C extends A, B;",
            "`c` is inherited with different arguments",
        ),
        ("data A = c; sub A <= Ä;", "unbound datatype `Ä`"),
    ] {
        check("cs", source).expect(1).says(reason);
    }
    check("cs-hat", &example("lists"))
        .expect(1)
        .says("`cons` of `NeList` is not strictly overloaded");
}

#[test]
fn bad_input_gets_a_reason() {
    let many = String::from_iter((0..129).map(|number| format!("data D{number} = c;")));
    check("cs", &many).expect(2).says("limit of 128");
    words("check --calculus subtyping -", "system cs-other;").expect(2).says("cs-guard");
    for (system, source, status, reason) in [
        ("cs", "check s o : Even;", 1, "`s` has no type that fits"),
        ("cs", "check λx. x : Nat → Odd;", 1, "only if `Nat` is a subtype of `Odd`"),
        ("cs", "check nothing;", 1, "unbound name `nothing`"),
        ("cs", "check case o of { o ⇒ o };", 1, "fit no datatype"),
        ("cs", "check letrec (f, g) = (f) in f;", 2, "the body of `g`"),
        ("cs", "fun f : Nat → Nat = x ⇒ x;", 1, "has no `fun`"),
        ("cs-fun", "check letrec f = f;", 1, "(rec)"),
        ("cs-fun", "fun f : Nat → Nat = s ⇒ o;", 1, "`s` has arity 1"),
        ("cs-fun", "data P = p Nat Nat; fun f : P → Nat = p x x ⇒ x;", 1, "`x` occurs twice"),
        ("cs-fun", "assume y : Nat; fun f : Nat → Nat = x ⇒ y;", 1, "unbound name"),
        (
            "cs-fun",
            "fun f : Nat → Nat = x ⇒ f x; check decreasing;",
            1,
            "`f x` is no call on a pattern smaller",
        ),
        ("cs-def", "fun f : Nat → Even = λx. x;", 1, "`f` does not have type `Nat → Even`"),
    ] {
        check(system, &format!("{NUMBERS}\n{source}")).expect(status).says(reason).says(":2:");
    }
    let endless = format!("system cs-fun; {NUMBERS} fun f : Nat → Nat = x ⇒ s (f x); check f o;");
    words("eval --fuel 100000 -", endless).expect(3);
}

#[test]
fn large_terms_are_checked() {
    let numeral = format!("{}o{}", "s (".repeat(10_000), ")".repeat(10_000));
    let source = format!("{NUMBERS} check {numeral} : Even; reject {numeral} : Odd;");
    words("check --system cs-hat -", source).expect(0);
    let redex = format!("({}x){}", "λx. ".repeat(10_000), " o".repeat(10_000));
    assert_eq!(
        words("eval --system cs -", format!("{NUMBERS} check {redex};")).expect(0).out,
        "o\n"
    );
}

#[test]
fn cases_with_spare_branches_are_not_tried_in_every_combination() {
    let term = format!("λx. {}x{}", "case x of { o ⇒ s o | s ⇒ λx. ".repeat(60), " }".repeat(60));
    let source = format!("{NUMBERS} check {term} : Odd → Nat; reject {term} : Nat → Odd;");
    words("check --system cs-def -", source).expect(0);
}

#[test]
fn compiled_programs_compute_the_same() {
    for (name, values) in [
        ("calculator", "s (s (s (s o)))\ns (s o)\nUndef\n"),
        ("overloading", "s (s (s (s o)))\ns (s o)\ns (s (s o))\nundefined\n"),
        ("compiled", "s (s o)\nb\n"),
    ] {
        assert_eq!(words("eval --kernel both -", example(name)).expect(0).out, values);
        for command in ["compile -", "compile --printed -"] {
            let compiled = words(command, example(name)).expect(0).says("system cs-def;");
            assert_eq!(words("eval --kernel both -", compiled.out).expect(0).out, values);
        }
    }
    let printed = words("compile --printed -", example("compiled"));
    printed.says("case x3 of { s ⇒ λx5. f (pair (s (s x4)) x5) | o ⇒ x4 | b ⇒ b }");
    words("compile -", example("numbers")).expect(2).says("only `cs-fun`");
}

#[test]
fn only_the_repaired_compiler_keeps_every_type() {
    let source = "data A = a; data B = b; data P x y = pair x y;
        fun f : P A A → A, P B B → A = pair a a ⇒ a | pair x b ⇒ a;";
    words("compile --printed -", source).expect(1).says("`f` does not have type `P B B → A`");
    words("check --kernel both -", words("compile -", source).expect(0).out).expect(0);
}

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
    run(&plan, &mut Halt(plan.stop.clone())).unwrap().properties[0].counts.failed > 0
}

#[test]
fn each_dropped_condition_breaks_its_theorem() {
    let fault = |name: &str| KernelChoice::Fault(format!("subtyping-{name}"));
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
        let mut selection = lemmafuzz_properties::Selection::default();
        selection.systems = vec![lemmafuzz_properties::SystemChoice::Named(system.to_owned())];
        let target = selection.targets().unwrap().remove(0);
        let sample = target.read(&format!("data A = o | s A; check {term};")).unwrap();
        sample.test(&[target.property("totality").unwrap()]).unwrap().remove(0)
    };
    let stuck = "(letrec f = λz. o) s";
    for system in ["cs", "cs-guard"] {
        let source = format!("system {system}; data A = o | s A; check {stuck} : A;");
        support::words("check --kernel both -", source).expect(0);
        assert!(matches!(outcome(system, stuck), Err(lemmafuzz_properties::Stop::Vacuous)));
        assert!(outcome(system, "(letrec f = λz. o) (s o)").is_ok());
    }
    let source = format!("system cs-hat; data A = o | s A; check {stuck} : A;");
    support::words("check --kernel both -", source).expect(1);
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
