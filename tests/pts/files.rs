//! `check` and `eval`.

use crate::support::{examples, words};
use std::fs::read_to_string;

#[test]
fn the_good_examples_hold_in_both_kernels() {
    for file in examples("pts/good") {
        words("check --kernel both -", read_to_string(file).unwrap()).expect(0).says("claims hold");
    }
}

#[test]
fn the_bad_examples_fail_as_they_say() {
    for file in examples("pts/bad") {
        let text = read_to_string(file).unwrap();
        let reason = text.lines().next().unwrap().strip_prefix("-- Fails with: ").unwrap();
        let source = text.split_once('\n').unwrap().1;
        words("check -", source).expect(1).says(reason);
        words("check --kernel reference -", source).expect(1);
    }
}

#[test]
fn eval_prints_the_normal_form() {
    let six = "λ(X : *) → λ(step : X → X) → λ(start : X) → step (step (step (step (step (step start)))))\n";
    let source = include_str!("../../examples/pts/good/church.pts");
    assert_eq!(words("eval --kernel both -", source).expect(0).out, six);
    let open = "assume A : *; def B = A → A; check λ(x : B) → x;";
    assert_eq!(words("eval --kernel both -", open).expect(0).out, "λ(x : A → A) → x\n");
    // The argument moves under a binder of its own name.
    let capture = "λ(x : *) → (λ(y : *) → λ(x : *) → y) x";
    assert_eq!(words("eval --kernel both -", capture).expect(0).out, "λ(x : *) → λ(x : *) → x@1\n");
}

#[test]
fn every_spelling_means_the_same() {
    for source in [
        r"\(A : *) -> forall (x : A) -> A",
        r"λ(A : *) → Π(x : A) → A -- a comment",
        r"\(A : *) {- a {- nested -} comment -} -> \/(x : A) -> A",
        r"λ(A : *) → |~|(x : A) → (A : *)",
    ] {
        assert_eq!(words("eval -", source).expect(0).out, "λ(A : *) → ∀(x : A) → A\n");
    }
    words("check --system hol -", "BOX : TRI").expect(0);
    words("check -", "λ((&&) : * → *) → λ((*) : *) → (&&) (*)").expect(0);
}

#[test]
fn errors_show_the_place_and_the_users_names() {
    let source = "assume Größe : *;\nassume Other : *;\nassume f : Größe → Größe;\n\
                  check λ(x : Other) → f x;\n";
    for kernel in ["fast", "reference"] {
        words(&format!("check --kernel {kernel} -"), source)
            .expect(1)
            .says("<stdin>:4:24")
            .says("expected type `Größe`, found type `Other`");
    }
    words("check -", "λ(x : *) →\n  y").expect(1).says("<stdin>:2:3").says("unbound name `y`");
    words("check -", "λ(x : *)\n  x").expect(2).says("<stdin>:2:3").says("expected `→`");
    words("check -", "reject *;").expect(1).says("derivable");
    words("check missing.pts", "").expect(2).says("missing.pts");
}

#[test]
fn a_syntax_error_counts_after_a_type_error() {
    words("check -", "assume x : y;\ncheck *;\ncheck (;").expect(2).says("<stdin>:3:8");
}

#[test]
fn nothing_is_evaluated_before_it_is_checked() {
    let endless = "(λ(x : *) → x x) (λ(x : *) → x x)";
    for source in [
        format!("λ(y : {endless}) → y"),
        format!("* : {endless}"),
        format!("let y = {endless} in *"),
    ] {
        words("check --kernel both --system star -", source).expect(1);
    }
}

#[test]
fn a_huge_normal_form_is_no_answer() {
    let source = "def Nat = ∀(X : *) → (X → X) → X → X;
        def two : Nat = λ(X : *) → λ(s : X → X) → λ(z : X) → s (s z);
        def power = λ(n : Nat) → λ(X : *) → n (X → X) (two X);
        check power (power (power (power (power two))));";
    words("check -", source).expect(0);
    for kernel in ["fast", "reference"] {
        words(&format!("eval --kernel {kernel} --fuel 200000 -"), source).expect(3).says("fuel");
    }
}

#[test]
fn deep_terms_work_and_deeper_ones_are_refused() {
    let binders = format!("λ(A : *) → {}x", "λ(x : A) → ".repeat(10_000));
    assert_eq!(words("eval -", &binders).expect(0).out.trim(), binders);
    let calls = format!(
        "λ(A : *) → λ(f : A → A) → λ(x : A) → {}x{}",
        "f (".repeat(10_000),
        ")".repeat(10_000)
    );
    words("check --kernel both -", calls).expect(0).says("∀(A : *)");
    words("check -", "(".repeat(300_000)).expect(2).says("nested deeper than the limit");
}

#[test]
fn a_claim_that_shares_its_subterms_keeps_their_names_and_places() {
    let tree = |leaf: &str| (0..14).fold(leaf.to_owned(), |tree, _| format!("(g {tree} {tree})"));
    let [left, right] = ["x", "y"].map(|name| tree(&format!("(h (λ({name} : A) → {name}))")));
    let file = |last: &str| {
        format!(
            "assume A : *; assume g : A → A → A; assume h : (A → A) → A;
             check g {left} (g {right}\n{last});"
        )
    };
    let printed = words("eval -", file("(h (λ(z : A) → z))")).expect(0).out;
    let count = |name: &str| printed.matches(&format!("λ({name} : A)")).count();
    assert_eq!(["x", "y", "z"].map(count), [1 << 14, 1 << 14, 1]);
    words("check -", file("(h A)")).expect(1).says("<stdin>:3:4");
}

#[test]
fn a_product_keeps_its_variable_however_far_inside_it_is_used() {
    for distance in [0, 29, 30, 31, 32, 33, 70] {
        let ty = format!("∀(A : *) → {}A", "B → ".repeat(distance));
        let file = |last: &str| {
            let arguments = " b".repeat(distance);
            format!(
                "assume B : *; assume C : *; assume b : B; assume f : {ty}; check f C{arguments} : {last};"
            )
        };
        words("check -", file("C")).expect(0);
        words("check -", file("B")).expect(1);
    }
}

#[test]
fn large_comparisons_decide_both_ways() {
    let source = |right: &str| {
        format!(
            "system p; assume X : *; def Nat = (X → X) → X → X;
            def ten : Nat = λ(s : X → X) → λ(z : X) → s (s (s (s (s (s (s (s (s (s z)))))))));
            def mul = λ(a : Nat) → λ(b : Nat) → λ(s : X → X) → a (b s);
            def next = λ(a : Nat) → λ(s : X → X) → λ(z : X) → s (a s z);
            assume P : Nat → *; assume p : P (mul (mul ten ten) (mul ten ten));
            check p : P ({right});"
        )
    };
    words("check -", source("mul ten (mul ten (mul ten ten))")).expect(0);
    words("check -", source("next (mul ten (mul ten (mul ten ten)))")).expect(1);
}

#[test]
fn a_shared_part_is_compared_once() {
    let source = |last: &str| {
        let mut text = format!(
            "system p; assume T : *; assume other : T; def X = (T → T → T) → T → T;
            def node = λ(a : X) → λ(b : X) → λ(n : T → T → T) → λ(l : T) → n (a n l) (b n l);
            def fork = λ(a : X) → λ(b : X) → λ(n : T → T → T) → λ(l : T) → n (a n l) (b n l);
            def t0 = λ(n : T → T → T) → λ(l : T) → l; def u0 = t0;
            def v0 = λ(n : T → T → T) → λ(l : T) → {last};"
        );
        for (last, next) in (0..60).zip(1..) {
            text +=
                &format!("def t{next} = node t{last} t{last}; def u{next} = fork u{last} u{last};");
            text += &format!("def v{next} = fork u{last} v{last};");
        }
        text + "assume P : X → *; assume p : P t60; check p : P v60;"
    };
    words("check --fuel 1000000 -", source("l")).expect(0);
    // The trees differ in the last of 2⁶⁰ leaves.
    words("check --fuel 1000000 -", source("other")).expect(1);
}

#[test]
fn files_as_people_save_them_read_the_same() {
    let text = "-- größe\nassume Größe : *;\ncheck λ(x : Größe) → x;\n";
    let wide = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(' ', "\u{a0}").trim_end().into(),
        [b"-- gr\xf6\xdfe\n", text.as_bytes()].concat(),
    ] {
        assert_eq!(words("eval -", bytes).expect(0).out, "λ(x : Größe) → x\n");
    }
    words("check -", b"assume Gr\xf6 : *;").expect(2).says("not UTF-8");
}

#[test]
fn an_extension_counts_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("NAT.ELF");
    std::fs::write(&file, "nat : type.").unwrap();
    crate::support::lemmafuzz(&["check", file.to_str().unwrap()], "")
        .expect(0)
        .says("1 claim holds");
}

#[test]
fn a_definition_whose_type_is_a_top_sort_is_no_body_of_a_function() {
    // An injective system, and two that are injective only modulo a morphism.
    for (system, sort) in [("u", "□"), ("q", "Simp"), ("c-prime", "*0")] {
        let source = format!("def x = let y = {sort} in y; check λ(A : {sort}) → x;");
        let ran = words(&format!("check --system {system} -"), source);
        ran.expect(1).says("a sort that has no type");
    }
}
