//! Files, good and bad.

use crate::NAT;
use crate::support::{Ran, examples, words};

/// The exit status, standard output and standard error.
fn run(arguments: &str, input: &str) -> (i32, String, String) {
    let Ran { status, out, err } = words(arguments, input);
    (status, out, err)
}

fn example(name: &str) -> String {
    let path = format!("{}/examples/sized/good/{name}.sized", env!("CARGO_MANIFEST_DIR"));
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
        ("o : Nat^î", 2, "written `(i+1)`"),
        ("o : Nat^i+1", 2, "written `(i+1)`"),
        ("data B = b : Nat", 1, "must end in `B`"),
        ("assume b : B; data B = c", 1, "declared before its use"),
        ("check c; data B = c", 1, "unbound name `c`"),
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
fn the_bad_examples_are_rejected_for_their_reason() {
    for source in examples("sized/bad").iter().map(|file| std::fs::read_to_string(file).unwrap()) {
        let reason = source.lines().find_map(|line| line.strip_prefix("-- error: ")).unwrap();
        words("check --kernel both -", &source).expect(1).says(reason);
    }
}

#[test]
fn a_forgotten_semicolon_is_named_and_the_words_of_claims_are_still_names() {
    for text in ["data B = b\ndef x = b;", "check o\ncheck s o;", "assume x : Nat\ncheck x;"] {
        words("check --system hat -", format!("{NAT}{text}")).expect(2).says("expected `;`");
    }
    words("check --system hat -", format!("{NAT}check λcheck. s\ncheck;")).expect(0);
}

#[test]
fn a_constructor_may_be_declared_with_its_whole_type() {
    let text = "data L a = nil : L a | cons : a → L a → L a; def one = cons o nil; assume x : Nat;";
    let ran = words("eval --kernel both --system hat -", format!("{NAT}{text}"));
    assert_eq!(ran.expect(0).out, "cons o nil\n");
}
