//! The rules of the reference, on their own.

use crate::NAT;
use lemmafuzz_reference::algebraic::stages::is_below;
use lemmafuzz_reference::sized::{DEFAULT_FUEL, confirm};
use lemmafuzz_syntax::sized::{Choice, Stage, Variable, parse};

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
    let kernel = lemmafuzz_fast::sized::Kernel::new(good.scope.clone(), DEFAULT_FUEL);
    let mut certificate = kernel.certify(&good.term, good.ty.as_ref()).unwrap();
    let ty = case("o : Nat^i → Nat").ty.unwrap();
    certificate.choices[0] = Choice::Recursion(ty, Stage::INFINITY);
    certificate.choices[1] = Choice::Domain(case("o : Nat").ty.unwrap());
    assert!(confirm(&good.scope, &good.term, &certificate, DEFAULT_FUEL).is_ok());
    assert!(
        confirm(&case("assume y : Nat^i; o").scope, &good.term, &certificate, DEFAULT_FUEL)
            .is_err()
    );
}
