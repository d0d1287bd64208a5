//! The planted faults, each with the smallest known cases that show it.

use super::Mistake;
use lemmafuzz_campaign::{Faults, faults};

pub(in super::super) const FAULTS: Faults<Mistake> = faults! {
    in "lf";
    Mistake::NoUnitEta, "lf-no-unit-eta" in "lf",
        "Two objects of type 1 are compared by their form.",
        "equality-completeness" => "c : 1. check c = ⟨⟩ : 1.";
    Mistake::NoPairEta, "lf-no-pair-eta" in "lf",
        "A pair is equal only to another pair.",
        "equality-completeness" => "c : 1 * 1. d : 1 * 1. check c = d : 1 * 1.";
    Mistake::NoFunctionEta, "lf-no-function-eta" in "lf",
        "An abstraction is equal only to another abstraction.",
        "equality-completeness" => "c : 1 -> 1. check c = [x:1] x : 1 -> 1.";
    Mistake::SecondProjection, "lf-second-projection" in "lf",
        "The type of a second projection keeps its variable, in place of the first projection.",
        "types-agree" => "assume x : Σ{y:1} ([z:1] 1) y. check π2 x.";
    Mistake::SubstitutionsIgnored, "lf-substitutions-ignored" in "lf",
        "Two occurrences of a metavariable are equal whatever their substitutions.",
        "equality-soundness" => "a : type. meta b [x:a] : type. c : a. d : a. reject b[c] = b[d] : type.";
    Mistake::NoOccursCheck, "lf-no-occurs-check" in "lf",
        "A metavariable may be solved by a term that mentions it.",
        "solutions-solve" => "meta b : type. solve b = b -> 1 : type.";
    Mistake::NonPattern, "lf-non-pattern" in "lf",
        "A metavariable is solved by abstraction whatever its arguments.",
        "solvers-agree" => "a : type. meta b [x:a] : type. c : a. solve b[c] = 1 : type.";
    Mistake::NoScopeCheck, "lf-no-scope-check" in "lf",
        "A metavariable may be solved by a term with variables that it cannot see.",
        "solutions-solve" => "a : type. meta u : a. assume x : a. solve u = x : a.";
    Mistake::ConstraintsLeak, "lf-constraints-leak" in "lf-fomega",
        "A branch's constraints stay in force in the branches after it.",
        "soundness" =>
            "a : type. data D : Πb:type. T. con C : Unit -> D(a). con K : Unit -> D(1). meta b : type. assume x : D(b). reject case x return Unit with K[y] => unit | C[y] => x end.";
    Mistake::UnpackEscape, "lf-unpack-escape" in "lf-fomega",
        "The variable of an unpacking may occur in its type.",
        "soundness" => "data D : Πb:type. T. assume x : Σb:type. D(b). reject let pack ⟨w, y⟩ = x in y end.";
    Mistake::OpenIsFalse, "lf-open-is-false" in "lf-fomega",
        "A branch whose constraints are left open counts as contradictory.",
        "soundness" =>
            "a : type. c : a. data D : Πw:a. T. con C : Unit -> D(c). meta u [z:a] : a. assume x : D(u[c]). reject case x return Unit with C[y] => x end.";
};
