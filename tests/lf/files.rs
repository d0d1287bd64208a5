//! `check` and `eval` on the examples, on Twelf's syntax, and on mistakes.

use super::{EACH, expect, lemmafuzz};

const TYPECHECKER: &str = include_str!("../../properties/src/lf/typechecker.elf");

fn example(name: &str) -> String {
    let folder = if name == "typechecker" { "properties/src/lf" } else { "examples/lf/good" };
    format!("{folder}/{name}.elf")
}

#[test]
fn the_examples_check_without_a_warning() {
    for name in ["arithmetic", "constraints", "pairs", "typechecker", "vectors"] {
        let (status, text) = lemmafuzz(&["check", "--kernel", "both", &example(name)], "");
        assert!(status == 0 && text.ends_with("hold\n") && text.lines().count() == 1, "{text}");
    }
}

#[test]
fn the_examples_evaluate() {
    for (name, part) in [
        ("arithmetic", "z , ((s z) , ((s (s z)) , nil))\n"),
        ("pairs", "⟨⟨⟩, ⟨π1 (π2 g), π2 (π2 g) : Σ{x:exp} of x o⟩ : 1 * (Σ{x:exp} of x o)⟩\n"),
        ("constraints", "  meta v [x:nat, y:nat] : nat := s y.\n"),
        ("vectors", "Cons[Unit, z, ⟨unit, Nil[Unit, unit]⟩]\nunit\n"),
        ("typechecker", "pack ⟨arrow unitType unitType, pack ⟨[g:1] of_lam unitType unitType"),
        ("typechecker", "\nNONE["),
    ] {
        let (status, text) = lemmafuzz(&["eval", "--kernel", "both", &example(name)], "");
        assert!(status == 0 && text.contains(part), "{name}: {text}");
    }
}

#[test]
fn the_bad_examples_say_what_is_wrong_and_where() {
    for (command, name, status, parts) in [
        ("check", "implicit", 2, ["needs reconstruction", "implicit.elf:4:13"]),
        (
            "check",
            "unchecked-argument",
            1,
            ["`refl a` has `eqtp a a`, but `eqtp a a'` is expected", ".elf:20:"],
        ),
        ("check", "stuck", 0, ["no branch for `False`", "stuck.elf:9"]),
        ("eval", "stuck", 1, ["evaluation is stuck", "stuck.elf:9:7"]),
    ] {
        let (found, text) = lemmafuzz(&[command, &format!("examples/lf/bad/{name}.elf")], "");
        assert!(found == status && parts.iter().all(|part| text.contains(part)), "{text}");
    }
}

#[test]
fn a_logic_error_in_the_certified_checker_is_a_type_error() {
    for (right, wrong) in [
        // The argument's type is not compared.
        ("checkEqTp [a] [t2] ⟨π1 sides, ty2⟩", "checkEqTp [a] [a] ⟨π1 sides, π1 sides⟩"),
        // The ranges of two arrows are not compared.
        ("checkEqTp [b1] [b2] ⟨π2 left, π2 right⟩", "checkEqTp [b1] [b1] ⟨π2 left, π2 left⟩"),
        // An application has its function's domain.
        ("(d1 g), π2 sides", "(d1 g), π1 sides"),
        // Each variable has the type of the last.
        ("[g:c] d (π1 g), ty :", "[g:c] d (π1 g), π2 entry :"),
    ] {
        assert!(TYPECHECKER.contains(right));
        expect(EACH, "check", &TYPECHECKER.replace(right, wrong), 1, "is expected");
    }
}

#[test]
fn operators_group_as_in_twelf() {
    let signature = "n : type. a : n. f : n -> n. + : n -> n -> n. * : n -> n -> n. ^ : n -> n -> n. == : n -> n -> n.
        ~ : n -> n. ! : n -> n. %infix left 5 +. %infix left 6 *. %infix right 7 ^. %infix none 1 ==.
        %prefix 8 ~. %postfix 9 !.";
    for (written, grouped) in [
        ("a + a * a + a", "(a + (a * a)) + a"),
        ("a ^ a ^ f a", "a ^ (a ^ (f a))"),
        ("~ ~ f a ! + a", "(~ (~ ((f a) !))) + a"),
        ("f ~ a", "f (~ a)"),
        ("([+:n] +) (a : n)", "a"),
    ] {
        expect(
            &["both"],
            "check",
            &format!("{signature} check {written} = {grouped} : n."),
            0,
            "hold",
        );
    }
    expect(&["fast"], "check", &format!("{signature} c = a == a == a."), 2, "add parentheses");
    let arrows = "a : type. b : type. p : a -> type. check {x:a} p x <- a <- b = {y:a} b -> a -> p y : type.";
    expect(&["both"], "check", arrows, 0, "hold");
}

#[test]
fn a_signature_may_use_any_name_and_declare_it_again() {
    let source = "check : type.\u{a0}größe : check.\t型 : check -> type. system : 型 größe. kind : type. given : kind.
        größe : type. _ : 型 größe. ";
    expect(EACH, "check", source, 1, "`größe` has `type`, but `check` is expected");
    expect(
        EACH,
        "check",
        "a : type. %query 1 * \"x.y\" a. %. anything ( at all",
        0,
        "1 claim holds",
    );
}

#[test]
fn mistakes_are_named() {
    for (source, status, part) in [
        ("a : type. c : {x} a.", 2, "needs reconstruction"),
        ("a : type. p : a -> type. c : p _.", 2, "needs reconstruction"),
        ("refuse a : 1 1. c : a.", 1, "unbound name `a`"),
        ("refuse a : type.", 1, "the file says to reject it"),
        ("a : kind.", 1, "`kind` has no classifier"),
        ("a : type. c : b.", 1, "unbound name `b`"),
        ("a : type. c : a. d : c.", 1, "is not a type or a kind"),
        ("a : type. c : a. d = c c.", 1, "takes no argument"),
        ("c : {a:type} a.", 1, "no rule joins"),
        ("c = [x:1] type.", 1, "no rule abstracts"),
        ("a : type. meta u [x:a] : a. check u.", 1, "wrong number of arguments"),
        ("a : type. assume x : a. p : a -> type. meta u : p x.", 2, "not in scope here"),
        ("a : type", 2, "but the file ends"),
        ("%{ a : type.", 2, "never closed"),
        ("%natural numbers\nnat : type.", 2, "a comment needs a space"),
        ("%use equality/rationals.", 2, "outside our fragment"),
        ("%sig S = { a : type. }.", 2, "has no modules"),
        (
            "a : type. d : a. %define e = X %solve d : a. c = d.",
            2,
            "`d` is defined by proof search",
        ),
        ("a : type. c : a->a.", 1, "unless it has spaces around it"),
        ("a : type\nc : a.", 2, "may lack its full stop"),
        ("a : type;\nc : a;", 2, "ends with `.`, not `;`"),
        ("-- naturals\na : type.", 2, "a comment starts with `%`"),
        ("a : type. check λx:a. x.", 2, "the binders of LF are"),
        ("%infix left 5 +.", 2, "a declared constant"),
        ("data D : T.", 2, "system lf-fomega;"),
        ("system lf; meta b : type. solve b = 1 : type => false.", 1, "the constraints are solved"),
        ("system lf-fomega; data D : T. con C : D.", 1, "a constructor's type must be"),
        ("system lf-fomega; data D : T. check unit. con C : Unit -> D.", 2, "before the first"),
        ("system lf-fomega; check π1 pack ⟨⟨⟩, unit : Σw:1. Unit⟩.", 1, "has no projections"),
        ("system lf-fomega; check (Λa:T. unit) Unit.", 1, "brackets"),
        ("system lf-fomega; check unit = unit : Unit.", 1, "wrong level"),
        ("system lf-fomega; check Fun f(w:1): Unit. f.", 1, "is expected"),
    ] {
        expect(EACH, "check", source, status, part);
    }
}

#[test]
fn an_unpacked_variable_may_occur_where_it_reduces_away() {
    let source = "system lf-fomega; data D : Πw:1. T. assume p : Σw:1. Unit.
        check let pack ⟨w, x⟩ = p in fun f(y:D(w)): Unit. x end : D(⟨⟩) -> Unit.";
    expect(EACH, "check", source, 0, "hold");
}

#[test]
fn directives_that_do_not_bear_on_typing_are_skipped() {
    let source = "n : type. %name n N. p : n -> type. %mode p +N. %worlds () (p _). %total N (p N).
        %block b : some {x:n} block {y:p x}. %solve d : p N. d : n. c : p d.";
    expect(EACH, "check", source, 0, "4 claims hold");
}

#[test]
fn a_solution_names_the_right_metavariables() {
    let source = "n : type. refuse r : 1 1. z : n. check z. meta u : n * n. solve π1 u = z : n.";
    expect(
        EACH,
        "check",
        source,
        0,
        "  meta u : n * n := ⟨u', u'' : n * n⟩.\n  meta u' : n := z.\n",
    );
}

#[test]
fn a_claim_that_prints_nothing_leaves_the_last_definition_to_evaluate() {
    let source = "system lf-fomega; def x = ⟨unit, unit⟩. check unit : Unit given ⟨⟩ = ⟨⟩ : 1.";
    expect(EACH, "eval", source, 0, "⟨unit, unit⟩");
}

#[test]
fn a_derivation_is_printed() {
    let (status, text) =
        lemmafuzz(&["check", "--derivation", "-"], "system lf; c : 1. check c = ⟨⟩ : 1.");
    assert!(status == 0 && text.contains("⊢ c ≡ ⟨⟩ : 1   (extensionality at 1)"), "{text}");
}
