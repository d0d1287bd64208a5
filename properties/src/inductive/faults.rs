//! Planted faults. Each is the reference with one side condition waived or one rule left out, which is how most faults of
//! real checkers look from outside.

use lemmafuzz_campaign::{Faults, faults};
use lemmafuzz_reference::inductive::Departure::{self, Omit, Waive};
use lemmafuzz_reference::inductive::Rule;
use lemmafuzz_syntax::inductive::Condition;

pub(super) const FAULTS: Faults<Departure> = faults! {
    in "inductive";
    Waive(Condition::FreshName), "lean-name-declared-twice" in "lean",
        "A later declaration replaces an earlier one of the same name.",
        "soundness" => "inductive A : Prop reject inductive A : Prop";
    Waive(Condition::DistinctLevelParameters), "lean-level-parameter-twice" in "lean",
        "A declaration may have one level parameter twice.",
        "soundness" => "reject inductive A.{u, u} : Prop";
    Waive(Condition::DeclaredLevel), "lean-level-undeclared" in "lean",
        "A level parameter need not be declared.",
        "soundness" => "reject inductive A : Sort u";
    Waive(Condition::LevelCount), "lean-levels-not-counted" in "lean",
        "A constant may have too many levels or too few.",
        "soundness" => "inductive A : Prop reject def d : Prop := A.{0}";
    Waive(Condition::KnownConstant), "lean-unsafe-usable" in "lean",
        "A safe definition may use an unsafe one.",
        "soundness" => "unsafe def d : Type := Prop reject inductive A : d";
    Waive(Condition::TheoremType), "lean-theorem-of-data" in "lean",
        "A theorem's type need not be a proposition.",
        "soundness" => "reject theorem d : Type := Prop";
    Waive(Condition::LambdaDomain), "lean-domain-unchecked" in "lean",
        "The domain of a function is not checked.",
        "soundness" => "reject inductive A : (fun (x : let z : Prop := Prop; Type) => Type) Prop";
    Waive(Condition::LetType), "lean-let-type-unchecked" in "lean",
        "The annotation of a let is not checked.",
        "soundness" => "reject inductive A : let x : (let z : Type := Type; Type) := Prop; Type";
    Waive(Condition::LetValue), "lean-let-value-unchecked" in "lean",
        "The value of a let need not have the annotated type.",
        "soundness" => "reject inductive A : let z : Prop := Prop; z";
    Waive(Condition::LevelsAtZero), "lean-imax-is-max" in "lean",
        "Levels are compared as if no parameter were zero.",
        "soundness" => "reject def d.{u} : Type (max 1 u) := Sort u";
    Waive(Condition::ConstantLevels), "lean-constant-levels-ignored" in "lean",
        "A constant at different levels is equal to itself.",
        "soundness" => "inductive A.{u} : Prop reject def d (x : A.{0}) : A.{1} := x";
    Waive(Condition::EqualDomains), "lean-domains-ignored" in "lean",
        "Binders are compared without their domains.",
        "soundness" => "reject def d : Prop → Type := fun (x : Type) => Prop";
    Waive(Condition::EqualFields), "lean-fields-confused" in "lean",
        "Projections are compared without their fields.",
        "soundness" => "inductive A : Type | a : Prop → Prop → A reject def d (x : A) (y : x.1@A) : x.2@A := y";
    Waive(Condition::EqualLiterals), "lean-literals-confused" in "lean",
        "Any two literals are equal.",
        "soundness" => "inductive Nat : Type | zero : Nat | succ : Nat → Nat reject def d (f : Nat → Prop) (x : f 0) : f 1 := x";
    Waive(Condition::OpaqueValue), "lean-opaque-unfolds" in "lean",
        "An opaque constant unfolds.",
        "soundness" => "opaque d : Type := Prop reject inductive A : d";
    Waive(Condition::IrrelevantProposition), "lean-irrelevance-at-any-level" in "lean",
        "Terms are irrelevant if their type is a proposition at some levels.",
        "soundness" => "inductive A.{u} : Sort u | a : A.{u} | b : A.{u} \
            reject def d.{u} (x : A.{u}) (f : A.{u} → Type) (y : f A.b.{u}) : f x := y";
    Waive(Condition::KIndices), "lean-k-ignores-indices" in "lean",
        "K applies whatever the indices are.",
        "soundness" => "inductive A : Prop → Prop | a : A (∀ (p : Prop), p) reject def d (p : Prop) (h : A p) : p → p := \
            fun (x : A.rec.{1} (fun (q : Prop) (t : A q) => Prop) p p h) => x";
    Waive(Condition::EtaIndices), "lean-eta-with-indices" in "lean",
        "η applies to a family with indices.",
        "soundness" => "inductive A : Type → Type | a : A Prop reject def d (x : A Prop) (f : A Prop → Prop) (h : f x) : f A.a := h";
    Waive(Condition::EtaRecursion), "lean-eta-with-recursion" in "lean",
        "η applies to a recursive type.",
        "soundness" => "inductive A : Type | a : A → A reject def d (x : A) (f : A → Prop) (h : f x) : f (A.a x.1@A) := h";
    Waive(Condition::UnitFields), "lean-unit-with-fields" in "lean",
        "All values of any structure are equal.",
        "soundness" => "inductive A : Type | a : Prop → A reject def d (x y : A) (h : x.1@A) : y.1@A := h";
    Waive(Condition::ProjectionName), "lean-projection-misnamed" in "lean",
        "A projection may name any type.",
        "soundness" => "inductive A : Type | a : Prop → A reject def d : Prop := ∀ (x : A), x.1@B";
    Waive(Condition::ProjectionOfProof), "lean-data-out-of-proof" in "lean",
        "Data may be projected out of a proof.",
        "soundness" => "inductive A : Prop | a : Prop → A reject def d : Prop := ∀ (x : A), x.1@A";
    Waive(Condition::Arity), "lean-arity-without-sort" in "lean",
        "An inductive type's own type need not end in a sort.",
        "soundness" => "inductive A : Prop reject inductive B : A";
    Waive(Condition::SameParameters), "lean-mutual-parameters-differ" in "lean",
        "Mutual types may give a parameter different types.",
        "soundness" => "reject mutual inductive A (x : Prop) : Prop inductive B (x : Type) : Prop end";
    Waive(Condition::SameUniverse), "lean-mutual-universes-differ" in "lean",
        "Mutual types may be in different universes.",
        "soundness" => "reject mutual inductive A : Prop inductive B : Type end";
    Waive(Condition::ConstructorResult), "lean-constructor-of-another-type" in "lean",
        "A constructor may end in any type.",
        "soundness" => "reject inductive A : Prop | a : Prop";
    Waive(Condition::FieldUniverse), "lean-field-too-large" in "lean",
        "A field may be in any universe.",
        "soundness" => "reject inductive A : Type | a : Type → A";
    Waive(Condition::Positivity), "lean-negative-occurrence" in "lean",
        "A type may occur to the left of an arrow in its own fields.",
        "soundness" => "reject inductive A : Prop | a : (A → A) → A";
    Waive(Condition::Occurrence), "lean-occurrence-under-variable" in "lean",
        "A type may be the argument of any function in its own fields.",
        "soundness" => "reject inductive A : Prop | a (f : Prop → Prop) : f A → A";
    Waive(Condition::UniformParameters), "lean-parameters-not-uniform" in "lean",
        "A type may occur at other parameters.",
        "soundness" => "reject inductive A (α : Type) : Prop | a : A Prop";
    Waive(Condition::UniformLevels), "lean-levels-not-uniform" in "lean",
        "A type may occur at other levels.",
        "soundness" => "reject inductive A.{u} : Prop | a : A.{0}";
    Waive(Condition::IndexOccurrence), "lean-occurrence-in-index" in "lean",
        "A type may occur in its own indices.",
        "soundness" => "reject inductive A : Type → Type | a : A (A Prop)";
    Waive(Condition::EliminationLevel), "lean-sort-u-eliminates" in "lean",
        "A type in Sort u eliminates into any sort.",
        "soundness" => "reject inductive A.{u} : Sort u | a : A.{u} | b : A.{u} forge A.rec largeElim := true",
        "completeness" => "inductive A.{u} : Sort u | a : A.{u} | b : A.{u}";
    Waive(Condition::EliminationConstructors), "lean-disjunction-eliminates" in "lean",
        "A proposition with several constructors eliminates into any sort.",
        "soundness" => "reject inductive A : Prop | a : A | b : A forge A.rec largeElim := true",
        "completeness" => "inductive A : Prop | a : A | b : A";
    Waive(Condition::EliminationFields), "lean-existential-eliminates" in "lean",
        "A proposition with data in its fields eliminates into any sort.",
        "soundness" => "reject inductive A : Prop | a : Prop → A forge A.rec largeElim := true",
        "completeness" => "inductive A : Prop | a : Prop → A";
    Waive(Condition::EliminationMutual), "lean-mutual-proposition-eliminates" in "lean",
        "Mutual propositions eliminate into any sort if the first would.",
        "soundness" => "reject mutual inductive A : Prop inductive B : Prop end forge A.rec largeElim := true",
        "completeness" => "mutual inductive A : Prop inductive B : Prop end";
    Waive(Condition::StatedConstructor), "lean-constructor-counts-unchecked" in "lean",
        "A constructor's position and counts are not checked.",
        "soundness" => "reject inductive A : Prop | a : A forge A.a numFields := 1";
    Waive(Condition::StatedRecursors), "lean-extra-recursor" in "lean",
        "A block may have recursors that are not derived.",
        "soundness" => "reject inductive A : Prop forge A.rec copy := A.extra forge A.extra type := Prop";
    Waive(Condition::StatedRecursorCounts), "lean-recursor-counts-unchecked" in "lean",
        "A recursor's counts are not checked.",
        "soundness" => "reject inductive A : Prop forge A.rec numMinors := 1";
    Waive(Condition::StatedK), "lean-k-unchecked" in "lean",
        "A recursor's flag for K is not checked.",
        "soundness" => "reject inductive A : Prop forge A.rec k := true";
    Waive(Condition::StatedRecursorType), "lean-recursor-type-unchecked" in "lean",
        "A recursor's type is not checked.",
        "soundness" => "reject inductive A : Prop forge A.rec type := Prop";
    Waive(Condition::StatedRuleValue), "lean-rule-unchecked" in "lean",
        "The value of a recursor's rule is not checked.",
        "soundness" => "reject inductive A : Prop | a : A forge A.rec rhs 0 := Prop";
    Waive(Condition::QuotientEquality), "lean-quotients-over-any-relation" in "lean",
        "Quotients may be declared over any relation that is named Eq.",
        "soundness" => "inductive Eq.{u} (α : Sort u) (a : α) : α → Prop \
            reject quotient lift Quot.lift.{u, v} (α : Sort u) (r : α → α → Prop) (β : Sort v) (f : α → β) : \
            (∀ (a b : α), r a b → Eq.{v} β (f a) (f b)) → Quot.{u} α r → β";
    Omit(Rule::K), "lean-no-k" in "lean",
        "K is missing.",
        "completeness" => "inductive A : Prop | a : A def d (h : A) (x : A) : A.rec.{1} (fun (t : A) => Prop) A h := x";
    Omit(Rule::Irrelevance), "lean-no-irrelevance" in "lean",
        "Proof irrelevance is missing.",
        "completeness" => "inductive A : Prop def d (x y : A) (f : A → Prop) (h : f x) : f y := h";
    Omit(Rule::FunctionEta), "lean-no-function-eta" in "lean",
        "η for functions is missing.",
        "completeness" => "def d (g : Prop → Prop) (f : (Prop → Prop) → Prop) (h : f g) : f (fun (x : Prop) => g x) := h";
    Omit(Rule::StructureEta), "lean-no-structure-eta" in "lean",
        "η for structures is missing.",
        "completeness" => "inductive A : Type | a : Prop → A def d (x : A) (f : A → Prop) (h : f x) : f (A.a x.1@A) := h";
    Omit(Rule::EtaForMajor), "lean-no-eta-for-major" in "lean",
        "A recursor is stuck on a variable of a structure.",
        "completeness" => "inductive A : Type | a : A def d (x : A) : A.rec.{2} (fun (t : A) => Type) A x := x";
    Omit(Rule::Unit), "lean-no-unit" in "lean",
        "Two variables of a unit-like type are different.",
        "completeness" => "inductive A : Type | a : A def d (x y : A) (f : A → Prop) (h : f x) : f y := h";
    Omit(Rule::Levels), "lean-levels-as-written" in "lean",
        "Levels are equal only if they are written alike.",
        "completeness" => "def d : Sort (max 0 1) := Prop";
};
