//! Each relation has its own rules, and its checker holds derivations to them.

use Relation::*;
use lemmafuzz_reference::pts::{DEFAULT_FUEL, Kernel, Relation, reduces_to, verify_in};
use lemmafuzz_syntax::pts::{Derivation, Failure, System, parse, parse_term};

const RELATIONS: [Relation; 11] = [
    Standard,
    Natural,
    TypedReduction,
    Reduction,
    Classified,
    SyntaxDirected,
    Postponed,
    Modulo,
    ModuloShortProduct,
    Full,
    SemiFull,
];

fn derive(relation: Relation, text: &str) -> (System, Option<Derivation>) {
    let file = parse(text, &System::named("coc").unwrap()).unwrap();
    let case = file.to_case().unwrap();
    let kernel = Kernel::for_relation(relation, &file.system, &case.context, DEFAULT_FUEL);
    let verdict = kernel.and_then(|mut kernel| kernel.judge(&case.term, case.ty.as_ref()));
    assert!(!matches!(verdict, Err(Failure::OutOfFuel(_))));
    (file.system, verdict.ok())
}

fn deriving(text: &str) -> Vec<Relation> {
    RELATIONS.into_iter().filter(|&relation| derive(relation, text).1.is_some()).collect()
}

fn passes(relation: Relation, system: &System, derivation: &Derivation) -> bool {
    verify_in(relation, system, derivation, &mut { DEFAULT_FUEL }).is_ok()
}

#[test]
fn a_derivation_passes_only_its_own_checker() {
    // The argument's type has to be expanded, or else the domain reduced.
    let text = "assume A : *; assume a : A; check (λ(x : (λ(B : *) → B) A) → A → A) a;";
    for relation in RELATIONS {
        let (system, derivation) = derive(relation, text);
        let derivation = derivation.unwrap();
        let passed = RELATIONS.into_iter().filter(|&other| passes(other, &system, &derivation));
        let expected = match relation {
            TypedReduction => vec![Standard, TypedReduction],
            Classified | ModuloShortProduct => vec![Classified, ModuloShortProduct],
            _ => vec![relation],
        };
        assert_eq!(passed.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn side_conditions_are_checked() {
    // `stlc` has the sorts of `coc` and lacks the rule that this λ needs.
    let stlc = System::named("stlc").unwrap();
    for relation in RELATIONS {
        for text in ["check λ(A : *) → A;", "check * → *;"] {
            let derivation = derive(relation, text).1.unwrap();
            let blind = relation == Full && text.contains('λ');
            assert_eq!(passes(relation, &stlc, &derivation), blind, "{relation:?}: {text}");
        }
    }
    assert_eq!(deriving("system stlc; check λ(A : *) → A;"), [Full]);
    assert_eq!(deriving("system stlc; assume A : *; check λ(x : A) → A;"), [Full, SemiFull]);
    assert_eq!(deriving("check λ(A : *) → *;"), []);
    assert_eq!(deriving("check let A = * in A;"), [Standard]);
}

#[test]
fn pollacks_product_rule_forgets_the_sort_of_the_domain() {
    let unsound = deriving("system q; assume A : Simp; check A → A : Poly;");
    assert_eq!(unsound, [ModuloShortProduct]);
}

#[test]
fn without_functionality_nat_misses_a_judgment_that_reduction_finds() {
    let text = "system { sorts a, b; axioms b : a, b : b; rules (b, a); }
        assume x : (λ(y : b) → b) b; check λ(z : b) → x;";
    let derived =
        [Standard, TypedReduction, Reduction, Natural].map(|it| derive(it, text).1.is_some());
    assert_eq!(derived, [true, true, true, false]);
}

#[test]
fn reduction_goes_one_way_and_in_any_order() {
    let system = System::named("coc").unwrap();
    let term = |text| parse_term(text, &system, &["f", "a"]).unwrap();
    let source = term("(λ(x : *) → f x x) ((λ(y : *) → y) a)");
    for reduct in ["(λ(x : *) → f x x) a", "f a ((λ(y : *) → y) a)", "f a a"].map(term) {
        assert_eq!(reduces_to(&source, &reduct, &mut { DEFAULT_FUEL }), Ok(true));
        assert_eq!(reduces_to(&reduct, &source, &mut { DEFAULT_FUEL }), Ok(false));
    }
    assert_eq!(reduces_to(&source, &term("f a f"), &mut { DEFAULT_FUEL }), Ok(false));
}
