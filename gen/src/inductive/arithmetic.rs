//! Equations between literals and what they stand for or compute to.

use super::builder::Builder;
use super::equations::Equation;
use super::flaws::Flaw;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{BigUint, Kind, Term};

/// Numbers around these powers of two find arithmetic that is done in machine words.
const WORD_SIZES: [u32; 5] = [31, 32, 63, 64, 128];

/// The operations that our prelude defines by Lean's own equations.
const PLAIN: [&str; 8] =
    ["Nat.succ", "Nat.add", "Nat.sub", "Nat.mul", "Nat.pow", "Nat.shiftLeft", "Nat.beq", "Nat.ble"];

/// Those that Lean defines by well-founded recursion, and our prelude in another way. A checker may refuse that, so they
/// appear only in near misses.
const BY_DIVISION: [&str; 7] =
    ["Nat.div", "Nat.mod", "Nat.gcd", "Nat.land", "Nat.lor", "Nat.xor", "Nat.shiftRight"];

impl Builder<'_, '_> {
    fn small_number(&mut self) -> Term {
        Term::number(self.choices.below(4))
    }

    fn any_number(&mut self) -> Term {
        if self.choices.chance(1, 2) {
            return self.small_number();
        }
        let power = BigUint::from(1u8) << self.choices.one_of(WORD_SIZES);
        Term::number(power - 1u8 + self.choices.below(4))
    }

    /// The operation on numbers, or on a variable and a number.
    fn operation(&mut self, name: &'static str) -> Option<Term> {
        self.need(if name == "Nat.succ" { "Nat" } else { name })?;
        if matches!(name, "Nat.add" | "Nat.mul") && self.choices.chance(1, 3) {
            let variable = self.assume(&Term::named("Nat"))?;
            return Some(Term::named(name).apply([&variable, &self.small_number()]));
        }
        let function = Term::named(name).apply([&self.any_number()]);
        let second = match name {
            "Nat.succ" => return Some(function),
            "Nat.pow" | "Nat.shiftLeft" | "Nat.shiftRight" if self.choices.chance(1, 3) => {
                Term::number(self.choices.one_of(WORD_SIZES))
            }
            "Nat.pow" | "Nat.shiftLeft" | "Nat.shiftRight" => self.small_number(),
            _ => self.any_number(),
        };
        Some(function.apply([&second]))
    }

    pub(super) fn arithmetic(&mut self) -> Option<Equation> {
        let errs = self.errs(Flaw::Equation);
        let names = if errs && self.choices.chance(1, 2) { &BY_DIVISION[..] } else { &PLAIN };
        let name = *self.choices.pick(names)?;
        let term = self.operation(name)?;
        let value = match (self.kernel.number_of(&term).ok()?, errs) {
            (Some(number), false) => Term::number(number),
            (Some(number), true) if self.choices.chance(1, 3) => Term::number(number + 1u8),
            // A checker accepts this if it computes any wrong number at all.
            (Some(number), true) => {
                self.need("Nat.beq")?;
                let comparison = Term::named("Nat.beq").apply([&term, &Term::number(number)]);
                return Some((comparison, Term::named("Bool.false")));
            }
            (None, true) => self.type_of(&term).and_then(|ty| self.term(&ty, 0))?,
            (None, false) => self.whnf(&term)?,
        };
        Some((term, value))
    }

    pub(super) fn string(&mut self) -> Option<Equation> {
        self.need("Char.ofNat")?;
        self.need("String.ofList")?;
        let texts = ["", "a", "ab", "é", "e\u{301}", "\u{1f600}", "\"\\\n", "\0"]
            .map(|text| Term::new(Kind::Text(text.into())));
        let text = self.choices.pick(&texts)?.clone();
        let other = if self.errs(Flaw::Equation) { self.choices.pick(&texts)? } else { &text };
        let characters = self.whnf(&other.project(&Name::fixed("String"), 0))?;
        Some((text.clone(), Term::named("String.ofList").apply([&characters])))
    }
}
