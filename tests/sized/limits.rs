//! Deep terms, long files, and what is past a limit.

use crate::NAT;
use crate::support::{Ran, words};

const DEEP: usize = 10_000;

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

fn run(command: &str, claims: &str) -> Ran {
    words(&format!("{command} -"), format!("{NAT}data P a b = p a b; {claims}"))
}

#[test]
fn deep_terms_are_checked_and_evaluated_by_both_kernels() {
    for claim in [
        nest("s (", "o", ")", DEEP) + " : Nat^(i+10001)",
        format!("assume f : {}Nat; f{}", "Nat → ".repeat(DEEP), " o".repeat(DEEP)),
        nest("λx. ", "x", "", DEEP),
        nest("p o (", "o", ")", DEEP),
        nest("letrec f = λx. ", "o", "", DEEP),
    ] {
        run("eval --kernel both --system hat", &claim).expect(0);
    }
    let guarded = nest("(letrec f = λx. case x of { s ⇒ λy. f y | o ⇒ ", "o", " }) (s o)", DEEP);
    run("check --kernel both --system guard", &guarded).expect(0);
}

#[test]
fn a_rejection_with_shared_types_does_not_stand() {
    // The result has to follow the argument, which no shared type can.
    let term = format!("letrec f = λx. {}", nest("p o (", "x", ")", 600));
    let ty = nest("P Nat (", "Nat^i", ")", 600);
    run("check --kernel both --system hat", &format!("{term} : Nat^i → {ty}")).expect(0);
    run("check --system hat", &format!("{term} : Nat^j → {ty}")).expect(1);
}

#[test]
fn a_claim_costs_nothing_for_what_it_does_not_use() {
    let constructors = String::from_iter((1..2_000).map(|it| format!(" | w{it}")));
    let chain = (1..2_000).map(|it| format!("def x{it} = x{}; check x{it};", it - 1));
    let text = format!("data W = w0{constructors}; def x0 = w7; {}", String::from_iter(chain));
    assert_eq!(run("eval --fuel 1000 --system hat", &text).expect(0).out, "w7\n".repeat(1_999));
}

#[test]
fn huge_normal_forms_and_types_run_out_of_fuel() {
    let tower = "def two = λf x. f (f x); two two two two two s o".to_owned();
    let squares = (0..9).map(|it| format!("def d{} = λx. d{it} (d{it} x);", it + 1));
    let squares = format!("def d0 = λx. p x x; {}", String::from_iter(squares));
    for claim in [tower, squares, nest("(λx. p x x) (", "o", ")", 60)] {
        for kernel in ["fast", "reference"] {
            run(&format!("eval --fuel 500000 --kernel {kernel} --system hat"), &claim).expect(3);
        }
    }
}

#[test]
fn the_search_pays_for_the_types_that_it_copies() {
    let claim = nest("letrec f = λx. ", "o", "", 200);
    run("check --fuel 1000000 --kernel reference --system hat", &claim).expect(3);
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for claim in ["(".repeat(200_001), nest("(", "o", &(" o".repeat(150_000) + ")"), 2)] {
        run("check --system hat", &claim).expect(2).says("limit of 200000");
    }
}
