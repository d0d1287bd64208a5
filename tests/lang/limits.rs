//! Deep terms and long files. Little fuel stands in for a clock: quadratic work would not get by on it.

use lemmafuzz_fast::lang as fast;
use lemmafuzz_reference::lang as reference;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::lang::{Case, Failure, System, Term, parse};

const DEPTH: usize = 2_000;

fn case(claims: &str) -> (System, Case) {
    let source = format!("data T : * = {{ A : T; B : T → T }}; {claims}");
    let file = parse(&source, &System::named("coc").unwrap()).unwrap();
    (file.system.clone(), file.to_case().unwrap())
}

fn loaded(system: &System, case: &Case, fuel: u64) -> fast::Kernel {
    let mut kernel = fast::Kernel::new(system, Fuel::new(fuel));
    case.context.iter().for_each(|declaration| kernel.declare(declaration).unwrap());
    kernel
}

fn nest(open: &str, heart: &str, close: &str, depth: usize) -> String {
    format!("{}{heart}{}", open.repeat(depth), close.repeat(depth))
}

/// Binders of each kind between λs, so that the type is large at every level.
const MIXTURES: [(&str, &str); 4] = [
    ("λx : T. let y : T = x in case y of { B z ⇒ ", " }"),
    ("λx : T. let y : T = x in ", ""),
    ("λx : T. data U : * = { V : U } in ", ""),
    ("λx : T. case x of { B y ⇒ ", " }"),
];

#[test]
fn a_large_type_is_not_copied_at_each_binder() {
    let arrows = nest("T → ", "T", "", DEPTH);
    let mixtures = MIXTURES.map(|(open, close)| (nest(open, "A", close, DEPTH), arrows.clone()));
    let aliases = nest("let a : * = T → a@1 in ", "λx : a. A", "", DEPTH);
    for (term, ty) in mixtures.into_iter().chain([
        (format!("let a : * = T in {aliases}"), format!("({arrows}) → T")),
        ("A".to_owned(), nest("data U : * = { V : U } in ", "T", "", DEPTH)),
    ]) {
        let (system, case) = case(&format!("check {term} : {ty};"));
        let mut kernel = loaded(&system, &case, 300 * DEPTH as u64);
        let answer = kernel.check(&case.term, case.ty.as_ref());
        assert!(answer.is_ok(), "{term:.60}: {answer:?}");
        let wrong = kernel.check(&case.term, Some(&Term::Int));
        assert!(matches!(wrong, Err(Failure::Rejected(_))), "{term:.60}");
    }
}

#[test]
fn the_reference_confirms_the_large_types_that_are_inferred() {
    for (open, close) in MIXTURES {
        let (system, mut case) = case(&format!("check {};", nest(open, "A", close, 70)));
        case.ty = Some(loaded(&system, &case, 100_000).infer(&case.term).unwrap());
        assert!(reference::Kernel::new(&system, reference::DEFAULT_FUEL).derive(&case).is_ok());
    }
}

#[test]
fn a_name_does_not_escape_in_a_large_type() {
    let body = nest("λx : T. ", "V", "", 70);
    for term in [
        format!("data U : * = {{ V : U }} in {body}"),
        format!("data E : * = {{ C : ∀a : *. a → E }} in case C T A of {{ C a V ⇒ {body} }}"),
    ] {
        let (system, case) = case(&format!("check {term};"));
        let answer = loaded(&system, &case, 100_000).check(&case.term, None);
        assert!(
            matches!(answer, Err(Failure::Rejected(it)) if it.message(&system).contains("leave"))
        );
    }
}

#[test]
fn what_one_claim_has_unfolded_serves_the_next() {
    let links = "def a : * = a@1; def zero : a = 0;".repeat(DEPTH);
    let (system, case) = case(&format!("def a : * = Int; {links} check zero : Int;"));
    assert!(loaded(&system, &case, 1_000).check(&case.term, case.ty.as_ref()).is_ok());
}

#[test]
fn the_reference_derives_nested_definitions_of_different_numbers() {
    let lets = String::from_iter((0..DEPTH).map(|number| format!("let x : Int = {number} in ")));
    let (system, case) = case(&format!("check {lets}x : Int;"));
    assert!(reference::Kernel::new(&system, Fuel::new(500 * DEPTH as u64)).derive(&case).is_ok());
}

#[test]
fn a_claim_that_diverges_leaves_the_kernels_fit_for_the_next() {
    let (system, case) = case(
        "def up : Int → Int = λx : Int. up (x + 1); def far : Int = up 0; def near : Int = 1 + 1;
         assume P : Int → *; assume p : P 2; check p : P far;",
    );
    let near = Term::app(Term::Var(1), Term::Var(2));
    let mut fast = loaded(&system, &case, 20_000);
    let mut reference = reference::Kernel::new(&system, Fuel::new(20_000));
    assert!(matches!(fast.check(&case.term, case.ty.as_ref()), Err(Failure::OutOfFuel(_))));
    assert!(matches!(reference.derive(&case), Err(Failure::OutOfFuel(_))));
    assert!(fast.check(&case.term, Some(&near)).is_ok());
    assert!(reference.judge(&case.term, Some(&near)).is_ok());
}
