//! Deep terms, wide declarations, and what is past a limit.

use crate::NUMBERS;
use crate::support::words;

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
fn terms_with_types_as_large_as_themselves_are_confirmed() {
    let pairs = format!("{}o{}", "p o (".repeat(10_000), ")".repeat(10_000));
    let recursions = format!("{}o", "letrec f = λx. ".repeat(10_000));
    let text = format!("{NUMBERS} data P a b = p a b; check {pairs}; check {recursions};");
    for system in ["cs-guard", "cs-hat"] {
        words(&format!("check --kernel both --system {system} -"), &text).expect(0);
    }
}

#[test]
fn equations_are_not_compared_in_every_pair() {
    let each = |part: fn(usize) -> String| String::from_iter((1..3_000).map(part));
    let (constructors, equations) =
        (each(|it| format!("| w{it}")), each(|it| format!("| w{it} ⇒ w0")));
    let text = format!("data W = w0 {constructors}; fun f : W → W = w0 ⇒ w1 {equations};");
    words("check --fuel 100000 --system cs-fun -", text).expect(0);
}

#[test]
fn a_pattern_that_stands_for_too_many_is_refused() {
    let pattern = String::from_iter((0..40).map(|it| format!(" (x{it} : Nat)")));
    let text =
        format!("{NUMBERS} data T = t{}; fun f : T → Nat = t{pattern} ⇒ o;", " Nat".repeat(40));
    words("check --system cs-fun -", text).expect(2).says("limit of 10000000");
}
