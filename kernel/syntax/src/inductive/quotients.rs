//! The types that Lean fixes for quotients, and for the equality that they need.

use super::{Definition, Item, parse};
use std::sync::LazyLock;

const SOURCE: &str = "
axiom Eq.{u} (α : Sort u) : α → α → Prop
axiom Eq.refl.{u} (α : Sort u) (a : α) : Eq.{u} α a a
quotient type Quot.{u} (α : Sort u) (r : α → α → Prop) : Sort u
quotient ctor Quot.mk.{u} (α : Sort u) (r : α → α → Prop) (a : α) : Quot.{u} α r
quotient lift Quot.lift.{u, v} (α : Sort u) (r : α → α → Prop) (β : Sort v) (f : α → β) :
  (∀ (a b : α), r a b → Eq.{v} β (f a) (f b)) → Quot.{u} α r → β
quotient ind Quot.ind.{u} (α : Sort u) (r : α → α → Prop) (β : Quot.{u} α r → Prop) :
  (∀ (a : α), β (Quot.mk.{u} α r a)) → ∀ (q : Quot.{u} α r), β q";

/// The types of `Eq` and of its constructor, and then the four primitives.
static STANDARD: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let case = parse(SOURCE).expect("the text is in the notation").case;
    let definitions = case.items.into_iter().filter_map(|item| match item {
        Item::Definition(definition) => Some(definition),
        Item::Inductive(_) => None,
    });
    definitions.collect()
});

/// `Quot`, `Quot.mk`, `Quot.lift` and `Quot.ind`, as Lean declares them.
pub fn quotient_primitives() -> &'static [Definition] {
    &STANDARD[2..]
}

/// The types of `Eq` and of its constructor, as axioms.
pub fn standard_equality() -> &'static [Definition] {
    &STANDARD[..2]
}
