//! Files, good and bad.

use crate::support::{Ran, examples, lemmafuzz, words};
use crate::{NUMBERS, example};

fn check(system: &str, source: &str) -> Ran {
    words(&format!("check --kernel both --system {system} -"), source)
}

/// Each kernel finds the fault in the declarations by itself.
fn each_kernel_refuses(system: &str, source: &str, reason: &str) {
    for kernel in ["fast", "reference"] {
        words(&format!("check --kernel {kernel} --system {system} -"), source)
            .expect(1)
            .says(reason);
    }
}

#[test]
fn the_examples_hold_under_each_kernel() {
    for file in examples("subtyping/good") {
        for kernel in ["fast", "reference", "both"] {
            let arguments = ["check", "--kernel", kernel, file.to_str().unwrap()];
            lemmafuzz(&arguments, "").expect(0).says("claims hold");
        }
    }
}

#[test]
fn the_bad_examples_are_rejected_for_their_reason() {
    for file in examples("subtyping/bad") {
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
        each_kernel_refuses("cs", source, reason);
    }
    each_kernel_refuses(
        "cs-hat",
        &example("lists"),
        "`cons` of `NeList` is not strictly overloaded",
    );
}

#[test]
fn a_bad_environment_has_a_witness() {
    for (equations, reason) in [
        ("p x (s o) ⇒ o | p (s (s y)) z ⇒ o", "both apply to `f (p (s (s _)) (s o))`"),
        ("p (s (s y)) o ⇒ o | p o o ⇒ o | p x o ⇒ x | p x (s y) ⇒ y", "overlap"),
        ("p x y ⇒ x | p x y ⇒ y", "both apply to `f (p _ _)`"),
        ("p x o ⇒ o | p o (s y) ⇒ y | p (s o) (s y) ⇒ y", "applies to `f (p (s (s _)) (s _))`"),
        ("p x y ⇒ p x y", "`f` does not have type `P Nat Nat → Nat`"),
        ("o ⇒ o", "no pattern has the domain as a type"),
    ] {
        let source =
            format!("{NUMBERS} data P a b = p a b; fun f : P Nat Nat → Nat = {equations};");
        each_kernel_refuses("cs-fun", &source, reason);
    }
    // The equations are a set, and one for a constructor that the domain lacks does no harm.
    check("cs-fun", &format!("{NUMBERS} fun f : Odd → Nat = s x ⇒ x | o ⇒ f | s y ⇒ y;")).expect(0);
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
fn a_type_in_a_pattern_stands_for_the_constructors() {
    let declarations =
        format!("system cs-fun; {NUMBERS} data M extends Nat = u : M; data P a b = p a b;");
    let text = |body: &str| format!("{declarations} fun f : P M Nat → Nat = {body};");
    let whole =
        text("p (x : Nat) y ⇒ (λz. x) y | p u y ⇒ y") + "check f (p (s o) o); check f (p u o);";
    assert_eq!(words("eval --kernel both -", whole).expect(0).out, "s o\no\n");
    for (body, reason) in [
        ("p (x : Odd) y ⇒ y | p u y ⇒ y", "no equation applies to `f (p o _)`"),
        ("p (x : M) y ⇒ y | p u y ⇒ o", "overlap"),
        ("p (x : Nat) y ⇒ (λz. x) nothing | p u y ⇒ y", "unbound name `nothing`"),
        ("p (o : Nat) y ⇒ y", "only a variable"),
        ("x y ⇒ y", "takes one pattern"),
    ] {
        words("check -", text(body)).expect(1).says(reason);
    }
}

#[test]
fn a_pattern_knows_the_constructors_of_later_datatypes() {
    check("cs-fun", "fun f : B → B = b ⇒ b; data B = b | c;").expect(1).says("`f c`");
}

#[test]
fn with_no_check_the_last_definition_is_evaluated() {
    let text = format!("{NUMBERS} def x : Even = o; def y : Odd = s x; assume z : Nat;");
    assert_eq!(words("eval --kernel both --system cs -", text).expect(0).out, "s o\n");
    words("eval --system cs -", NUMBERS).expect(2).says("no term to evaluate");
}

#[test]
fn overlap_and_cycles_of_calls_are_found_wherever_they_are() {
    let pairs = format!("{NUMBERS} data P a b = p a b; fun f : P Nat Nat → Nat =");
    for equations in ["p o o ⇒ o | p (s x) y ⇒ y | p x (s y) ⇒ o", "p x o ⇒ o | p (s o) o ⇒ s o"]
    {
        check("cs-fun", &format!("{pairs} {equations};")).expect(1).says("overlap");
    }
    let calls = |last: &str| {
        let each = [("f", "g x"), ("g", "h (k x)"), ("k", "x"), ("h", last)];
        let each = each.map(|(name, body)| format!("fun {name} : Nat → Nat = x ⇒ {body};"));
        check("cs-fun", &format!("{NUMBERS} {} check decreasing;", each.concat()))
    };
    calls("k x").expect(0);
    calls("f x").expect(1).says("no call on a pattern smaller");
}
