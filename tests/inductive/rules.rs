//! What the reference expects at the edges of the rules, and that the fast kernel agrees.

use super::{EQ, NAT, export};
use lemmafuzz_fast::inductive as fast;
use lemmafuzz_reference::inductive::{DEFAULT_FUEL, Kernel, Verdict, elaborate};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::inductive::{Condition, Doubt, parse};

const LIST: &str = "inductive L (α : Type) : Type | nil : L α | cons : α → L α → L α ";

/// The reference's verdict, and whether the fast kernel accepts.
#[track_caller]
fn verdicts(source: &str) -> (Verdict, bool) {
    let export = export(source);
    let verdict = Kernel::new(DEFAULT_FUEL).judge(&export.expand()).unwrap();
    (verdict, fast::check(&export, fast::DEFAULT_FUEL, 1).is_ok())
}

#[test]
fn what_lean_accepts_must_be_accepted() {
    for source in [
        "def d : Prop := ∀ (α : Type 5) (p : Prop), p",
        "inductive A : Prop | a : Type 3 → A",
        "inductive A : Type | a : (Prop → A) → A",
        "inductive A.{u} : Sort u | a : A.{u} | b : A.{u}",
        "def[opaque] d : Type := Prop def e (p : d) : Prop := p",
        "inductive A : Type | a : A → Prop → A def d (x : A) : Prop := x.2@A",
        "inductive A : Prop → Prop | a (p : Prop) : A p \
         def d (p : Prop) (h : A p) : Prop := A.rec.{1} (fun (q : Prop) (t : A q) => Prop) (fun (q : Prop) => q) p h",
        &format!("{LIST} inductive T : Type | t : L (L T) → T"),
    ] {
        assert_eq!(verdicts(source), (Verdict::Accepted, true), "{source}");
    }
}

#[test]
fn a_broken_rule_must_be_rejected() {
    use Condition::*;
    for (condition, source) in [
        (ValueType, "def d : Type 1 := Prop"),
        (ValueType, "def d.{u} : Sort (imax 1 u + 1) := Sort (max 1 u)"),
        (ValueType, "def d (α : Type) (x : α) : α := α"),
        (BoundVariable, "def d : Prop := #0"),
        (KnownConstant, "def d : Prop := d"),
        (ProjectionField, "inductive A : Type | a : Prop → A def d (x : A) : Prop := x.257@A"),
        (
            ProjectionOfProof,
            "inductive A : Sort (imax 1 0) | a : Prop → A def d (x : A) : Prop := x.1@A",
        ),
        (Positivity, "def N (α : Type) : Type := α → Prop inductive A : Type | a : N A → A"),
        (
            Positivity,
            "inductive N (α : Type) : Type | n : (α → α) → N α inductive A : Type | a : N A → A",
        ),
        (FieldUniverse, "inductive A.{u} : Sort u | a : Type → A.{u}"),
        (NestedParameters, &format!("{LIST} inductive T : Type | t (p : Prop) : L (p → T) → T")),
        (StatedElimination, "inductive A : Prop | a : A | b : A forge A.rec largeElim := true"),
        (StatedRules, &format!("{NAT} forge Nat.rec rules := [0]")),
        (LiteralType, "def d : Prop := (fun (x : Prop) => x) 1"),
    ] {
        let (verdict, is_accepted) = verdicts(source);
        let is_right = matches!(&verdict, Verdict::Rejected(error) if error.condition == condition);
        assert!(is_right && !is_accepted, "{source}: {verdict:?}");
    }
}

#[test]
fn correct_kernels_may_differ_for_a_stated_reason() {
    use Doubt::*;
    let unit = "inductive U : Type | u : U ";
    for (doubt, source) in [
        (Levels, "def d.{u, v} (α : Sort (max (imax u v) v)) : Sort (imax u v) := α"),
        (HiddenProp, "theorem d (p : Sort (max 0 0)) (x : p) : p := x"),
        (
            SometimesProp,
            "inductive A.{u} (α : Sort u) : Sort u | a : α → A.{u} α def d.{u} (α : Sort u) (x : A.{u} α) : α := x.1@A",
        ),
        (
            Eta,
            &format!("{unit} def d (f g : Prop → U) (P : (Prop → U) → Prop) (h : P f) : P g := h"),
        ),
        (
            StuckProof,
            "inductive A (p : Prop) : Prop | a : p → A p def d (p : Prop) (h : A p) (x : p) : A.rec.{1} p (fun (t : A p) => Prop) (fun (y : p) => p) h := x",
        ),
        (
            Projection,
            "inductive A : Prop → Type | a (p : Prop) : A p def d (p : Prop) (x : A p) : Prop := x.1@A",
        ),
        (InductiveForm, "inductive A : Type | a : (fun (α : Type) => α) A"),
        (Bookkeeping, &format!("{NAT} forge Nat isReflexive := true")),
        (Bookkeeping, "inductive A : Prop forge A.rec name := A.elim"),
        (Order, "def d : Type := e def e : Type := Prop"),
        (Prelude, "inductive Nat : Type def d : Nat := 0"),
        (
            Prelude,
            &format!("{EQ} quotient type Quot.{{u}} (α : Sort u) (r : α → α → Prop) : Sort u"),
        ),
        (Unsafe, "unsafe def d : Prop := d"),
    ] {
        let (verdict, _) = verdicts(source);
        let is_right = matches!(verdict, Verdict::Either { doubt: found, .. } if found == doubt);
        assert!(is_right, "{source}: {verdict:?}");
    }
}

/// Recursors are derived before anything is checked. Unless long applications cost more fuel, this takes hours.
#[test]
fn a_definition_that_grows_as_it_unfolds_runs_out_of_fuel() {
    let case = parse("def d : Type := d Prop inductive A : d").unwrap().case;
    assert!(elaborate(&case, Fuel::new(500_000)).is_err());
}

#[test]
fn the_manual_lists_every_reason_to_differ() {
    let manual = include_str!("../../docs/inductive.md").to_lowercase();
    for doubt in Doubt::ALL {
        assert!(manual.contains(&doubt.text().to_lowercase()), "{doubt}");
    }
}
