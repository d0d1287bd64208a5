//! The planted faults, each with the smallest known cases that show it.

use super::Mistake;
use lemmafuzz_campaign::{Faults, faults};

pub(in super::super) const FAULTS: Faults<Mistake> = faults! {
    in "lang";
    Mistake::LetEscapes, "lang-let-escapes" in "coc",
        "The type of a let is its body's, with the variable left free: (let) as printed.",
        "types-agree" => "check let a : * = Int in λx : a. 0;";
    Mistake::DataEscapes, "lang-data-escapes" in "coc",
        "The type of a data may mention what it declares: (data) as printed.",
        "soundness" => "reject data T : * = { A : T } in A;";
    Mistake::FieldEscapes, "lang-existential-escapes" in "coc",
        "The type of a case may mention a field: (case) without the premise Γ ⊢ t : s.",
        "soundness" => "data T : * = { A : ∀a : *. a → T }; assume x : T; reject case x of { A a y ⇒ y };";
    Mistake::DomainUnchecked, "lang-integer-context-unchecked" in "coc",
        "A domain is checked only where the context is used, and an integer does not use it: (int1) and (int2) as printed.",
        "soundness" => "reject λx : Int Int. 0;";
    Mistake::ValueUnchecked, "lang-let-value-unchecked" in "coc",
        "A definition's value is not compared with its type.",
        "soundness" => "def a : * = 0; reject 0;";
    Mistake::LetOpaque, "lang-let-opaque" in "coc",
        "Conversion does not unfold definitions.",
        "completeness" => "def a : * = Int; check 0 : a;";
    Mistake::RecursiveType, "lang-recursive-type" in "coc",
        "The restriction allows a recursive type.",
        "soundness" => "def a : * = a; reject 0;";
    Mistake::LargeCase, "lang-large-case" in "coc",
        "The restriction allows a case that returns a type.",
        "soundness" => "data T : * = { A : T }; reject case A of { A ⇒ Int };";
    Mistake::FirstBranchOnly, "lang-first-branch-only" in "coc",
        "The types of later alternatives are not compared with the first.",
        "soundness" => "data T : * = { A : T }; reject case A of { A ⇒ 0; A ⇒ Int };";
    Mistake::ForeignPattern, "lang-foreign-pattern" in "coc",
        "A pattern may name a constructor of any type.",
        "soundness" => "data T : * = { A : T }; reject case 0 of { A ⇒ 0 };";
    Mistake::ResultUnchecked, "lang-constructor-result-unchecked" in "coc",
        "A constructor may return any type.",
        "soundness" => "data T : * = { A : Int }; reject 0;";
    Mistake::ParameterOpaque, "lang-parameter-opaque" in "coc",
        "A pattern's parameters are not identified with those of the scrutinee's type.",
        "completeness" => "data T : * → * = { A : ∀a : *. T a }; check case A Int of { A a ⇒ A a };";
    Mistake::SyntacticEscape, "lang-escape-check-unreduced" in "coc",
        "A type is held to escape if it mentions a local name, even one that reduction removes.",
        "completeness" => "check data T : * = { } in λx : (let a : * = T in Int). 0;";
    Mistake::RuleUnchecked, "lang-abstraction-unchecked" in "f",
        "(abs) does not ask for a product rule.",
        "soundness" => "reject λa : *. a;";
    Mistake::NumbersAlike, "lang-numbers-convertible" in "coc",
        "Conversion finds any two integers equal.",
        "soundness" => "data T : Int → * = { }; assume x : T 0; reject x : T 1;";
    Mistake::ArgumentsAlike, "lang-arguments-convertible" in "coc",
        "Conversion does not compare the arguments of a type constructor.",
        "soundness" => "data T : Int → * = { }; assume x : T 0; reject x : T 1;";
    Mistake::FieldsReversed, "lang-fields-reversed" in "coc",
        "Case reduction binds the variables of a pattern in reverse.",
        "interpreter-agrees" => "data T : * = { A : Int → Int → T }; check case A 0 1 of { A x y ⇒ x };",
        "completeness" => "data T : * = { A : Int → Int → T }; assume a : Int → *; assume x : a 0; \
            check x : a (case A 0 1 of { A y z ⇒ y });";
    Mistake::MatchByArity, "lang-match-by-arity" in "coc",
        "Case reduction takes the first alternative with enough variables.",
        "interpreter-agrees" => "data T : * = { A : T; B : T }; check case B of { A ⇒ 0; B ⇒ 1 };",
        "completeness" => "data T : * = { A : T; B : T }; assume a : T → *; assume x : a B; \
            check x : a (case B of { A ⇒ A; B ⇒ B });";
    Mistake::OperandsSwapped, "lang-operands-swapped" in "coc",
        "Arithmetic takes its operands in the wrong order.",
        "interpreter-agrees" => "check 0 - 1;",
        "completeness" => "assume a : Int → *; assume x : a 1; check x : a (1 - 0);";
    Mistake::DataBlocks, "lang-data-blocks-redex" in "coc",
        "A data around a function, a scrutinee or an operand keeps it from being used.",
        "interpreter-agrees" => "check (data T : * = { } in λx : Int. T) 0;",
        "completeness" => "check 0 : (data T : * = { } in λx : Int. let a : * = T in Int) 0;";
    Mistake::EagerArguments, "lang-eager-arguments" in "coc",
        "An argument is normalised before it is passed, so infinite data diverges.",
        "interpreter-agrees" => "def x : Int = x; check (λy : Int. 0) x;";
    Mistake::UnfoldsOnce, "lang-let-unfolds-once" in "coc",
        "A recursive let loses its variable after one unfolding.",
        "interpreter-agrees" => "assume f : Int → Int; check let x : Int = f x in x;";
    Mistake::DefinitionUnshifted, "lang-definition-unshifted" in "coc",
        "δ puts a definition under later variables without shifting it.",
        "interpreter-agrees" => "assume a : *; def b : * = a; assume x : Int; check b;",
        "completeness" => "assume a : *; def b : * = a; assume x : a; assume y : a; check x : b;";
};
