//! The planted faults, each with the smallest known cases that show it. One of them loops.

use super::Mistake;
use lemmafuzz_campaign::{Faults, faults};

pub(in super::super) const FAULTS: Faults<Mistake> = faults! {
    in "sized";
    Mistake::StageNotFresh, "sized-stage-not-fresh" in "hat",
        "The stage variable of a letrec may occur in its context.",
        "soundness" => "data A = a; reject λg. letrec f = g f;",
        "strong-normalisation" => "data N = o | s N; reject (letrec f : N^i → N = λx. case x of { o ⇒ o | s ⇒ λy. \
            (letrec g : N^i → N = λz. g y) y }) (s o);";
    Mistake::CallAtSameStage, "sized-call-at-same-stage" in "hat",
        "A recursive call may be at the stage of the argument.",
        "soundness" => "data A = a; reject letrec f = f;",
        "strong-normalisation" => "data A = a; reject (letrec f = f) a;";
    Mistake::StagesReversed, "sized-stages-reversed" in "hat",
        "Subtyping compares stages the wrong way round.",
        "soundness" => "data A = a; reject a : A^i;",
        "completeness" => "data A = a; assume x : A^i; check x : A;",
        "strong-normalisation" => "data A = a; reject (letrec f = f) a;";
    Mistake::CovariantDomain, "sized-covariant-domain" in "hat",
        "Subtyping is covariant in the domain of a function.",
        "soundness" => "data A = a; reject letrec f = f;",
        "strong-normalisation" => "data A = a; reject (letrec f = f) a;";
    Mistake::NegativeDatatype, "sized-negative-datatype" in "hat",
        "A datatype may occur negatively in its constructors.",
        "soundness" | "declarations" => "reject data A = a (A → A); reject a;",
        "strong-normalisation" => "reject data A = a (A → A); \
            reject (λx. x (a x)) (λy. case y of { a ⇒ λf. f y });";
    Mistake::InfinityBelowItself, "sized-infinity-below-itself" in "hat",
        "∞ counts as smaller than ∞, so a letrec may recurse at ∞.",
        "soundness" => "data A = a; reject letrec f : A → A = f;",
        "strong-normalisation" => "data A = a; reject (letrec f : A → A = f) a;";
    Mistake::NoPositivity, "sized-no-positivity" in "hat",
        "The side condition `i pos θ` is dropped.",
        "soundness" => "data A = a; reject λg. letrec f : A^i → A^i → A = g;",
        "strong-normalisation" => "data N = o | s N; reject (letrec f : N^i → (N → N^i) → N = λx. λg. case g (s o) of \
            { o ⇒ o | s ⇒ λm. f m (λn. case g (s n) of { o ⇒ m | s ⇒ λk. k }) }) o (λn. n);";
    Mistake::ArgumentsNotScanned, "sized-arguments-not-scanned" in "guard",
        "The other arguments of a recursive call are not scanned.",
        "soundness" => "data A = a A; reject letrec f = λx. case x of { a ⇒ λy. λz. f y ((λg. y) f) };",
        "strong-normalisation" =>
            "data N = o | s N; reject (letrec f = λx. λz. case x of { o ⇒ z | s ⇒ λy. f y (f o s) }) o;";
    Mistake::OneBranchSmaller, "sized-one-branch-smaller" in "guard",
        "A case counts as smaller when only one branch is.",
        "soundness" => "data A = a A; reject letrec f = λx. f (case x of { a ⇒ λy. y });",
        "strong-normalisation" => "data N = o | s N; reject (letrec f = λx. f (case x of { o ⇒ x | s ⇒ λy. y })) o;";
    Mistake::EscapesToInnerLetrec, "sized-escapes-to-inner-letrec" in "guard",
        "The function may be an argument of an inner letrec.",
        "soundness" => "data A = a; reject letrec f = λx. (letrec g = λy. λh. y) x f;",
        "strong-normalisation" => "data A = a; reject (letrec f = λx. (letrec g = λy. λh. h y) x f) a;";
};
