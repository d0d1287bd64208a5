//! `check` and `eval` on the readable notation.

use super::support::{examples, lemmafuzz, words};

#[test]
fn the_good_examples_hold_in_both_kernels() {
    for file in examples("inductive/good") {
        lemmafuzz(&["check", "--kernel", "both", file.to_str().unwrap()], "").expect(0);
    }
}

#[test]
fn the_findings_in_other_checkers_have_the_verdicts_that_they_claim() {
    let mut files = examples("../docs/found");
    files.retain(|file| file.extension().is_some_and(|it| it == "inductive"));
    assert!(!files.is_empty());
    for file in files {
        lemmafuzz(&["check", "--kernel", "both", file.to_str().unwrap()], "").expect(0);
    }
}

#[test]
fn each_bad_example_names_its_declaration_and_its_rule() {
    let reasons = [
        "only a proposition with one constructor",
        "in `Liar`: an inductive type must not occur to the left of an arrow",
        "in `Universe`: a field must be in no higher universe",
    ];
    let files = examples("inductive/bad");
    assert_eq!(files.len(), reasons.len());
    for (file, reason) in files.iter().zip(reasons) {
        for kernel in ["fast", "reference"] {
            lemmafuzz(&["check", "--kernel", kernel, file.to_str().unwrap()], "")
                .expect(1)
                .says(reason);
        }
    }
}

#[test]
fn recursors_compute() {
    for (name, value) in [
        ("numbers", "Nat.succ (Nat.succ (Nat.succ Nat.zero))\n"),
        ("trees", "Nat.succ (Nat.succ Nat.zero)\n"),
    ] {
        let source = std::fs::read(format!("examples/inductive/good/{name}.inductive")).unwrap();
        assert_eq!(words("eval -", source).expect(0).out, value);
    }
}

#[test]
fn a_mistake_in_the_notation_is_located() {
    words("check -", "system lean;\ndef d : Type :=\n  fun x => x").expect(2).says("<stdin>:3:7");
    words("check -", "system lean; def d : Sort 99999 := Prop")
        .expect(2)
        .says("at most 2000 nodes");
}
