//! The constants that kernels know by name. The arithmetic is defined by plain recursion, and strings are plain lists.

use super::blocks::Flavor;
use super::builder::Builder;
use super::edits::mentions;
use lemmafuzz_syntax::inductive::{Item, parse};
use std::sync::LazyLock;

const SOURCE: &str = "
inductive Eq.{u_1} (α : Sort u_1) (a : α) : α → Prop | refl : Eq.{u_1} α a a
inductive Bool : Type | false : Bool | true : Bool
inductive Nat : Type | zero : Nat | succ (n : Nat) : Nat
def Nat.pred (n : Nat) : Nat := Nat.rec.{1} (fun (t : Nat) => Nat) Nat.zero (fun (k r : Nat) => k) n
def Nat.add (m n : Nat) : Nat := Nat.rec.{1} (fun (t : Nat) => Nat) m (fun (k r : Nat) => Nat.succ r) n
def[2] Nat.sub (m n : Nat) : Nat := Nat.rec.{1} (fun (t : Nat) => Nat) m (fun (k r : Nat) => Nat.pred r) n
def[2] Nat.mul (m n : Nat) : Nat := Nat.rec.{1} (fun (t : Nat) => Nat) Nat.zero (fun (k r : Nat) => Nat.add r m) n
def[3] Nat.pow (m n : Nat) : Nat :=
  Nat.rec.{1} (fun (t : Nat) => Nat) (Nat.succ Nat.zero) (fun (k r : Nat) => Nat.mul r m) n
def Nat.beq (m : Nat) : Nat → Bool := Nat.rec.{1} (fun (t : Nat) => Nat → Bool)
  (Nat.rec.{1} (fun (t : Nat) => Bool) Bool.true (fun (k : Nat) (r : Bool) => Bool.false))
  (fun (j : Nat) (f : Nat → Bool) => Nat.rec.{1} (fun (t : Nat) => Bool) Bool.false (fun (k : Nat) (r : Bool) => f k)) m
def Nat.ble (m : Nat) : Nat → Bool := Nat.rec.{1} (fun (t : Nat) => Nat → Bool)
  (fun (n : Nat) => Bool.true)
  (fun (j : Nat) (f : Nat → Bool) => Nat.rec.{1} (fun (t : Nat) => Bool) Bool.false (fun (k : Nat) (r : Bool) => f k)) m
def[3] Nat.shiftLeft (m n : Nat) : Nat := Nat.rec.{1} (fun (t : Nat) => Nat → Nat)
  (fun (a : Nat) => a) (fun (k : Nat) (f : Nat → Nat) (a : Nat) => f (Nat.mul 2 a)) n m
def[3] Nat.div (m n : Nat) : Nat := Nat.rec.{1} (fun (t : Nat) => Nat) 0
  (fun (k r : Nat) => Bool.rec.{1} (fun (t : Bool) => Nat) r (Nat.succ r) (Nat.beq (Nat.mul (Nat.succ r) n) (Nat.succ k))) m
def[4] Nat.mod (m n : Nat) : Nat := Nat.sub m (Nat.mul n (Nat.div m n))
def[4] Nat.shiftRight (m n : Nat) : Nat := Nat.div m (Nat.pow 2 n)
def[5] Nat.gcd (m : Nat) : Nat → Nat := Nat.rec.{1} (fun (t : Nat) => Nat → Nat → Nat) (fun (a b : Nat) => b)
  (fun (k : Nat) (f : Nat → Nat → Nat) (a b : Nat) => Bool.rec.{1} (fun (t : Bool) => Nat) (f (Nat.mod b a) a) b (Nat.beq a 0)) m m
def[5] Nat.land (m : Nat) : Nat → Nat := Nat.rec.{1} (fun (t : Nat) => Nat → Nat → Nat) (fun (a b : Nat) => 0)
  (fun (k : Nat) (f : Nat → Nat → Nat) (a b : Nat) =>
    Nat.add (Nat.mul 2 (f (Nat.div a 2) (Nat.div b 2))) (Nat.mul (Nat.mod a 2) (Nat.mod b 2))) m m
def[6] Nat.lor (m n : Nat) : Nat := Nat.sub (Nat.add m n) (Nat.land m n)
def[7] Nat.xor (m n : Nat) : Nat := Nat.sub (Nat.lor m n) (Nat.land m n)
inductive List.{u} (α : Type u) : Type u | nil : List.{u} α | cons : α → List.{u} α → List.{u} α
inductive Char : Type | mk : Nat → Char
def Char.ofNat : Nat → Char := Char.mk
inductive String : Type | mk : List.{0} Char → String
def String.ofList : List.{0} Char → String := String.mk";

static ITEMS: LazyLock<Vec<Item>> =
    LazyLock::new(|| parse(SOURCE).expect("the text is in the notation").case.items);

impl Builder<'_, '_> {
    /// Declares this constant of the prelude and those that it needs, unless they are there.
    pub(super) fn need(&mut self, name: &str) -> Option<()> {
        let position =
            ITEMS.iter().position(|item| item.name().is_some_and(|own| own.as_str() == name))?;
        let item = &ITEMS[position];
        if self.kernel.get(item.name()?).is_some() {
            return Some(());
        }
        for earlier in ITEMS[..position].iter().filter(|earlier| mentions(item, earlier)) {
            self.need(earlier.name()?.as_str())?;
        }
        if let Item::Inductive(_) = item {
            self.types.push((
                item.name()?.clone(),
                if name == "Eq" { Flavor::IndexedEquality } else { Flavor::Data },
            ));
        }
        self.push(item.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use lemmafuzz_reference::inductive::{DEFAULT_FUEL, Departure, Kernel, Rule};
    use lemmafuzz_syntax::inductive::Term;

    /// Kernels trust these names, so a definition that meant something else would make every expectation doubtful.
    #[test]
    fn each_operation_is_defined_as_what_kernels_compute() {
        let mut computing = Kernel::new(DEFAULT_FUEL);
        ITEMS.iter().for_each(|item| _ = computing.assume(item).unwrap());
        let mut unfolding = computing.clone().departing([Departure::Omit(Rule::Arithmetic)]);
        let names = ITEMS.iter().filter_map(Item::name);
        let binary =
            names.filter(|it| it.as_str().starts_with("Nat.") && it.as_str() != "Nat.pred");
        for name in binary {
            for (left, right) in [(0u8, 0u8), (0, 2), (2, 0), (1, 1), (3, 2), (2, 3), (6, 3)] {
                let call = Term::constant(name.clone(), []);
                let call = call.apply([&Term::number(left), &Term::number(right)]);
                // Only this operation unfolds: those that it calls are tested in their own turn.
                let unfolded = unfolding.reduce_once(&call).unwrap().unwrap();
                assert_ne!(unfolded.head_name(), Some(name));
                let computed = computing.whnf(&call).unwrap();
                assert_eq!(computing.is_equal(&unfolded, &computed), Ok(true), "{call}");
            }
        }
    }
}
