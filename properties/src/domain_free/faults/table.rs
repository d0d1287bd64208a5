//! The planted faults, each with the smallest known cases that show it. `loop` is that of the paradox.

use super::Mistake;
use lemmafuzz_campaign::{Faults, faults};

pub(in super::super) const FAULTS: Faults<Mistake> = faults! {
    in "domain-free";
    Mistake::GenericReused, "domain-free-generic-reused" in "domain-free",
        "Equality uses one generic value for every binder.",
        "soundness" => "assume f : ∀(A : Type) → ∀(B : Type) → A; reject f : ∀(A : Type) → ∀(B : Type) → B;",
        "equality-soundness" => "reject λx y → y : Type;";
    Mistake::HeadsIgnored, "domain-free-heads-ignored" in "domain-free",
        "Equality compares the arguments of two applications and not their heads.",
        "soundness" => "assume F : Type → Type; assume G : Type → Type; assume x : F Type; reject x : G Type;",
        "equality-soundness" => "assume a : Type; assume b : Type; reject a (λx → b);";
    Mistake::SpineLengthIgnored, "domain-free-spine-length-ignored" in "domain-free",
        "Equality stops at the end of the shorter list of arguments.",
        "equality-soundness" => "assume x : Type; reject x x;";
    Mistake::LastArgumentOnly, "domain-free-last-argument-only" in "domain-free",
        "Equality compares only the last arguments of two applications.",
        "soundness" => "assume F : Type → Type → Type; assume A : Type; assume x : F A A; reject x : F Type A;",
        "equality-soundness" => "assume a : Type; reject a (a → a) a;";
    Mistake::DomainsIgnored, "domain-free-domains-ignored" in "domain-free",
        "Equality ignores the domains of products.",
        "soundness" => "assume A : Type; assume f : A → A; reject f : Type → A;",
        "equality-soundness" => "check (Type → Type) → Type;";
    Mistake::FunctionBodiesIgnored, "domain-free-function-bodies-ignored" in "domain-free",
        "Equality takes any two λs to be equal.",
        "equality-soundness" => "reject λx → x : λx → Type;";
    Mistake::UndeclaredEta, "domain-free-undeclared-eta" in "domain-free",
        "Equality includes η.",
        "equality-soundness" => "assume f : Type; reject λx → f x : f;";
    Mistake::ArgumentInWrongScope, "domain-free-argument-in-wrong-scope" in "domain-free",
        "An argument is closed in the scope of the function's type.",
        "completeness" => "assume f : ∀(A : Type) → A; assume B : Type; check f B : B;";
    Mistake::ArgumentUnchecked, "domain-free-argument-unchecked" in "domain-free",
        "An argument is not checked.",
        "soundness" => "assume f : Type → Type; reject f f;";
    Mistake::ResultNotInstantiated, "domain-free-result-not-instantiated" in "domain-free",
        "An application's type gets a generic value in place of the argument.",
        "types-agree" => "assume f : ∀(A : Type) → A; check f Type;",
        "completeness" => "assume f : ∀(A : Type) → A; check f Type : Type;";
    Mistake::DomainUnchecked, "domain-free-domain-unchecked" in "domain-free",
        "The domain of a product is not checked.",
        "soundness" => "reject (λx → x) → Type;";
    Mistake::DeclaredTypeUnchecked, "domain-free-declared-type-unchecked" in "domain-free",
        "The type of a declaration is not checked.",
        "soundness" => "reject λx → x : Type;";
    Mistake::ValueUnchecked, "domain-free-value-unchecked" in "domain-free",
        "The value of a definition is not checked.",
        "soundness" => "reject λx → x : Type;";
    Mistake::DefinitionsOpaque, "domain-free-definitions-opaque" in "domain-free",
        "A definition does not unfold.",
        "normal-forms-agree" => "def A : Type = Type; check A;",
        "completeness" => "def A : Type = Type; check Type : A;";
    Mistake::EagerContext, "domain-free-eager-context" in "domain-free",
        "A type is evaluated when its variable is declared, which can diverge.",
        "unused-variables" => "assume x : loop Type; check Type;";
    Mistake::FuelRejects, "domain-free-fuel-rejects" in "domain-free",
        "Running out of fuel counts as a rejection.",
        "completeness" => "assume x : loop Type; check x : loop Type;";
};
