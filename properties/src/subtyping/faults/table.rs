//! The planted faults, each with the smallest known cases that show it.

use super::Mistake;
use lemmafuzz_campaign::{Faults, faults};

pub(in super::super) const FAULTS: Faults<Mistake> = faults! {
    in "subtyping";
    Mistake::NoStrictOverloading, "subtyping-no-strict-overloading" in "cs",
        "Constructors need not be strictly overloaded (section 7.1.1).",
        "signatures" => "data A = s B; data B = s A; sub A ≤ B; check s;",
        "subject-reduction" => "data A = s B; data B = o | s A; sub A ≤ B; \
            check case s o of { o ⇒ s o | s ⇒ λx. x } : A;";
    Mistake::OverloadingIgnoresStages, "subtyping-overloading-ignores-stages" in "cs-hat",
        "Strict overloading is checked without stages.",
        "signatures" => "data A = s B; data B = s B; sub A ≤ B; check s;";
    Mistake::CovariantDomain, "subtyping-covariant-domain" in "cs",
        "A function type grows with its domain.",
        "soundness" => "data A = o; data B = o; sub A ≤ B; reject λx. x : B → A;",
        "completeness" => "data A = o; data B = o | s B; sub A ≤ B; check s : A → B;";
    Mistake::GuardsOwnCallsOnly, "subtyping-guards-own-calls-only" in "cs-guard",
        "In a mutual recursion, only the calls of a function to itself are guarded (Example 8.4.1).",
        "soundness" => "data A = o; reject letrec (f, g) = (λx. g, λx. x) in f;",
        "strong-normalisation" => "data A = o; reject (letrec (f, g) = (λx. g x, λx. f x) in f) o;";
    Mistake::FirstTypeOnly, "subtyping-first-type-only" in "cs-fun",
        "A use of a function takes only its first type.",
        "completeness" => "data A = o; fun f : A → A, a → a = x ⇒ x; check f f;",
        "environments" => "data A = o; fun f : A → A, a → a = x ⇒ f x; check o;";
    Mistake::LaterTypesUnchecked, "subtyping-later-types-unchecked" in "cs-fun",
        "Equations are not checked again when a function gets another type (Example 9.1.22).",
        "environments" => "data A = o; fun f : A → A, A = x ⇒ x; check o;",
        "subject-reduction" => "data A = o; fun f : A → A, a = x ⇒ o; reject environment; check f f;";
    Mistake::NoOverlapCheck, "subtyping-no-overlap-check" in "cs-fun",
        "Equations may overlap.",
        "environments" => "data A = o; fun f : A → A = x ⇒ o | x ⇒ x; check o;",
        "confluence" => "data A = o; fun f : A → A = x ⇒ o | x ⇒ x; reject f f;";
    Mistake::NoExhaustivenessCheck, "subtyping-no-exhaustiveness-check" in "cs-fun",
        "Equations need not be exhaustive.",
        "environments" => "data A = o | b; fun f : A → A = o ⇒ o; check o;",
        "totality" => "data A = o | b; fun f : A → A = o ⇒ o; check f b;";
};
