//! The calculus `sized`: the thesis's examples, errors and limits, the generator, and the printed lemmas.

use assert_cmd::Command;
use lemmafuzz_gen::sized::{expected_rules, features, well_typed};
use lemmafuzz_gen::{Choices, Statistics};
use lemmafuzz_properties::{Role, Selection, quickcheck};
use lemmafuzz_reference::sized::stages::is_below;
use lemmafuzz_reference::sized::{DEFAULT_FUEL, confirm};
use lemmafuzz_syntax::sized::{Choice, Stage, System, Variable, parse};

const NAT: &str = "data Nat = o | s Nat;\n";

/// The exit status, standard output and standard error.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lemmafuzz"));
    let output = command.args(arguments.split(' ')).write_stdin(input.to_owned()).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn example(name: &str) -> String {
    let path = format!("{}/examples/sized/{name}.sized", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap()
}

/// The text without the type of any `letrec`.
fn without_annotations(text: &str) -> String {
    let parts = text.split("letrec ").enumerate().map(|(index, part)| match part.split_once(' ') {
        Some((name, rest)) if index > 0 && rest.starts_with(':') => {
            format!("{name} {}", &rest[rest.find('=').unwrap()..])
        }
        _ => part.to_owned(),
    });
    Vec::from_iter(parts).join("letrec ")
}

#[test]
fn the_examples_check_and_compute_with_and_without_annotations() {
    let structural = "s (s (s o)); cons true (cons false nil); cons o (cons (s o) nil); \
        succ (lim (λz. succ (succ zero))); true; false; just (s o); just o; s (s (s (s (s (s (s (s (s o))))))))";
    let exact = "s (s o); cons (s o) (cons (s (s o)) nil); bnode (s o) (bnode o void void) void; \
        bnode (s o) (bnode o void void) (bnode (s (s o)) void void)";
    for (name, system, values) in [
        ("structural", "hat", structural),
        ("structural", "guard", structural),
        ("exact", "hat", exact),
        ("div", "hat", "s (s (s o)); s (s (s o))"),
        ("trees", "hat", "cons o (cons (s o) (cons (s (s o)) nil)); s (s (s o))"),
        ("expanded-plus", "hat", "s (s o)"),
        ("rejected", "hat", "s o"),
    ] {
        for text in [example(name), without_annotations(&example(name))] {
            let (status, out, errors) =
                run(&format!("eval --kernel both --system {system} -"), &text);
            assert_eq!(
                (status, Vec::from_iter(out.lines()).join("; ")),
                (0, values.to_owned()),
                "{errors}"
            );
        }
    }
    assert_eq!(run("check --kernel both --calculus sized -", &example("guard")).0, 0);
}

#[test]
fn the_guard_rejects_what_only_stages_accept() {
    for (name, reason) in [
        ("div", "call `div (minus x' y)`"),
        ("trees", "not strictly positive"),
        ("expanded-plus", "call `plus`"),
    ] {
        let (status, _, errors) = run("check --kernel both --system guard -", &example(name));
        assert!(status == 1 && errors.contains(reason), "{name}: {errors}");
    }
}

#[test]
fn errors_name_their_cause() {
    for (claim, expected, message) in [
        (
            "letrec f = λx. case x of { o ⇒ o | s ⇒ λy. (λa b. a) (f y) (f (s y)) }",
            1,
            "call `f (s y)`",
        ),
        ("letrec f : Nat^i → Nat^i → Nat = λx y. o", 1, "negatively"),
        ("case o of { o ⇒ o }", 1, "one branch for each constructor of `Nat`"),
        ("λx. x x", 1, "contain itself"),
        ("s s", 1, "has type `Nat → Nat`, where `Nat` is needed"),
        ("s größe", 1, "unbound name `größe`"),
        ("o : List", 1, "unbound datatype `List`"),
        ("data Bad = bad (Bad → Nat)", 1, "`bad`, the datatype occurs negatively"),
        ("data Other = o", 1, "declared twice"),
        ("o : Nat^(i+99999999999999999999)", 2, "limit"),
        ("case o of", 2, "expected `{`"),
    ] {
        let (status, _, errors) =
            run("check --kernel both --system hat -", &format!("{NAT}{claim};"));
        let is_clear = errors.contains(message) && errors.contains("<stdin>:2");
        assert!(status == expected && is_clear, "{claim}: {status} {errors}");
    }
}

#[test]
fn inference_makes_each_choice_that_a_claim_needs() {
    let claims = "assume n : Nat;
        check letrec f = λx. o : Nat^p → Nat^p;
        check (letrec f = λx. o) n : Nat^(p+1);
        check (λy. o) (letrec f = λx. x) : Nat^(∞+1);
        reject (letrec f = λx. x) n : Nat^(p+1);
        def pred = letrec f = λx. case x of { o ⇒ x | s ⇒ λy. y };
        check letrec g = λx. case x of { o ⇒ o | s ⇒ λy. g (pred y) } : Nat → Nat;
        check s\u{a0}(s\to);";
    let (status, out, errors) =
        run("check --kernel both --system hat -", &format!("{NAT}{claims}"));
    assert!(status == 0 && out.contains(": Nat^(i+3)"), "{out}{errors}");
}

#[test]
fn deep_terms_work_and_huge_ones_run_out_of_fuel() {
    let numeral = format!("{}o{} : Nat^(i+10001)", "s (".repeat(10_000), ")".repeat(10_000));
    let spine = format!("assume f : {}Nat; f{}", "Nat → ".repeat(10_000), " o".repeat(10_000));
    for claim in [numeral, spine, format!("{}x", "λx. ".repeat(10_000))] {
        let (status, _, errors) =
            run("eval --kernel both --system hat -", &format!("{NAT}{claim}"));
        assert_eq!(status, 0, "{errors}");
    }
    let huge = format!("{NAT}def two = λf x. f (f x); two two two two two s o");
    for kernel in ["fast", "reference"] {
        assert_eq!(
            run(&format!("eval --fuel 500000 --kernel {kernel} --system hat -"), &huge).0,
            3
        );
    }
    assert_eq!(run("check --system hat -", &"(".repeat(200_001)).0, 2);
}

#[test]
fn stage_comparison_is_the_closure_of_the_printed_rules() {
    let bases = [None, Some(Variable::from("i")), Some(Variable::from("j"))];
    let all =
        bases.iter().flat_map(|base| (0..4).map(move |hats| Stage { base: base.clone(), hats }));
    let all = Vec::from_iter(all);
    for lower in &all {
        let mut reached = vec![lower.clone()];
        for _ in 0..5 {
            let hats = Vec::from_iter(reached.iter().map(|stage| stage.plus(1)));
            reached.extend(hats.into_iter().chain([Stage::INFINITY]));
        }
        for upper in &all {
            assert_eq!(is_below(lower, upper), reached.contains(upper), "{lower} ≼ {upper}");
        }
    }
}

#[test]
fn the_rules_refuse_a_certificate_whose_stage_is_not_fresh() {
    let case = |text: &str| parse(&format!("{NAT}{text}"), None).unwrap().to_case().unwrap();
    let good = case("assume y : Nat; letrec f = λx. y : Nat → Nat");
    let typing =
        lemmafuzz_fast::sized::check(&good.scope, &good.term, good.ty.as_ref(), DEFAULT_FUEL);
    let mut certificate = typing.ok().unwrap().certificate();
    let ty = case("o : Nat^i → Nat").ty.unwrap();
    certificate.choices[0] = Choice::Recursion(ty, Stage::INFINITY);
    certificate.choices[1] = Choice::Domain(case("o : Nat").ty.unwrap());
    assert!(confirm(&good.scope, &good.term, &certificate).is_ok());
    assert!(confirm(&case("assume y : Nat^i; o").scope, &good.term, &certificate).is_err());
}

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
    let mut selection = Selection::default();
    selection.calculi = vec!["sized".to_owned()];
    for target in selection.targets().unwrap() {
        for (about, counts) in target.properties().iter().zip(quickcheck(&target, 500)) {
            assert!(counts.passed > 0 && counts.unknown <= 25, "{}", about.name);
            refuted
                .extend((about.role == Role::Printed && counts.failed > 0).then_some(about.name));
        }
    }
    assert_eq!(refuted, ["guard-absence-as-printed", "guard-weakening-as-printed"]);
}
