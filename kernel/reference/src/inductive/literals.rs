//! Literals of `Nat` and `String`, and the arithmetic that the kernel does by itself.

use super::kernel::{Checked, Kernel, Role, Rule};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{BigUint, Condition, Doubt, Failure, Kind, Level, Term};

/// Lean leaves a power with a greater exponent to its definition.
const MAX_EXPONENT: u32 = 1 << 24;

const OPERATIONS: [&str; 14] = [
    "Nat.add",
    "Nat.sub",
    "Nat.mul",
    "Nat.div",
    "Nat.mod",
    "Nat.gcd",
    "Nat.pow",
    "Nat.beq",
    "Nat.ble",
    "Nat.land",
    "Nat.lor",
    "Nat.xor",
    "Nat.shiftLeft",
    "Nat.shiftRight",
];

/// Whether kernels give this name a meaning of their own, or build that meaning on it.
///
/// Like Lean, this kernel trusts that `Nat.add` is addition. So what changes a case must leave these declarations alone.
pub fn is_known_by_name(name: &Name) -> bool {
    let others = [
        "Nat",
        "Nat.pred",
        "Nat.log2",
        "Bool",
        "Eq",
        "List",
        "Char",
        "Char.ofNat",
        "String",
        "String.ofList",
    ];
    OPERATIONS.contains(&name.as_str()) || others.contains(&name.as_str())
}

fn gcd(mut left: BigUint, mut right: BigUint) -> BigUint {
    while right != BigUint::ZERO {
        (left, right) = (right.clone(), left % right);
    }
    left
}

impl Kernel {
    fn constructors_of(&self, name: &'static str) -> Vec<Name> {
        match self.get(&Name::fixed(name)).as_ref().map(|constant| &constant.role) {
            Some(Role::Inductive(family)) => family.constructors.clone(),
            _ => Vec::new(),
        }
    }

    fn has_type(&self, name: &'static str, ty: &Term) -> bool {
        let constant = self.get(&Name::fixed(name));
        constant.is_some_and(|constant| {
            constant.header.level_parameters.is_empty() && constant.header.ty == *ty
        })
    }

    fn has_standard_numbers(&self) -> bool {
        let natural = Term::named("Nat");
        self.constructors_of("Nat") == [Name::fixed("Nat.zero"), Name::fixed("Nat.succ")]
            && self.has_type("Nat", &Term::sort(Level::number(1)))
            && self.has_type("Nat.succ", &Term::arrow(natural.clone(), natural.clone()))
            && self.has_type("Nat.zero", &natural)
    }

    fn has_standard_strings(&self) -> bool {
        let characters =
            Term::constant(Name::fixed("List"), [Level::Zero]).apply([&Term::named("Char")]);
        self.has_standard_numbers()
            && self.constructors_of("List") == [Name::fixed("List.nil"), Name::fixed("List.cons")]
            && self.has_type("Char.ofNat", &Term::arrow(Term::named("Nat"), Term::named("Char")))
            && self.has_type("String.ofList", &Term::arrow(characters, Term::named("String")))
    }

    /// ```text
    /// ─────────── (number)    ────────────── (string)
    /// Γ ⊢ n : Nat             Γ ⊢ s : String
    /// ```
    pub(super) fn literal(&mut self, term: &Term) -> Checked<Term> {
        let (ty, is_standard) = match term.kind() {
            Kind::Number(_) => ("Nat", self.has_standard_numbers()),
            _ => ("String", self.has_standard_strings()),
        };
        let details = [("literal", term)];
        self.require(Condition::LiteralType, self.get(&Name::fixed(ty)).is_some(), &details)?;
        if !self.meets(Condition::LiteralType, is_standard) {
            return Err(
                self.undecided(Doubt::Prelude, self.error(Condition::LiteralType, &details))
            );
        }
        if ty == "String" && self.constructors_of("String") != [Name::fixed("String.ofByteArray")] {
            self.doubt(Doubt::Prelude);
        }
        Ok(Term::named(ty))
    }

    /// `0 ⟶ Nat.zero`, `n + 1 ⟶ Nat.succ n`, and `"a…" ⟶ String.ofList [Char.ofNat 97, …]`
    pub(super) fn expand_literal(&mut self, term: &Term) -> Checked<Option<Term>> {
        Ok(match term.kind() {
            Kind::Number(number) if self.applies(Rule::NumberLiteral) => {
                self.fuel.spend(1 + number.bits() / u64::from(u64::BITS))?;
                Some(match *number == BigUint::ZERO {
                    true => Term::named("Nat.zero"),
                    false => Term::named("Nat.succ").apply([&Term::number(number - 1u8)]),
                })
            }
            Kind::Text(text) if self.applies(Rule::StringLiteral) => {
                self.fuel.spend(text.len() as u64)?;
                let list = |name| {
                    Term::constant(Name::fixed(name), [Level::Zero]).apply([&Term::named("Char")])
                };
                let characters = text.chars().rev().fold(list("List.nil"), |rest, character| {
                    let character =
                        Term::named("Char.ofNat").apply([&Term::number(u32::from(character))]);
                    list("List.cons").apply([&character, &rest])
                });
                Some(Term::named("String.ofList").apply([&characters]))
            }
            _ => None,
        })
    }

    /// The number that the term computes to, if it computes to one.
    pub fn number_of(&mut self, term: &Term) -> Checked<Option<BigUint>> {
        let (mut term, mut successors) = (self.whnf(term)?, BigUint::ZERO);
        loop {
            term = match (term.kind(), term.head_name().map(Name::as_str)) {
                (Kind::Number(number), _) => return Ok(Some(successors + number)),
                (_, Some("Nat.zero")) => return Ok(Some(successors)),
                (Kind::Application(_, below), Some("Nat.succ")) => self.whnf(below)?,
                _ => return Ok(None),
            };
            successors += 1u8;
        }
    }

    /// `Nat.add m n ⟶ m + n` for numbers, and likewise for the other operations.
    pub(super) fn arithmetic(&mut self, name: &Name, arguments: &[&Term]) -> Checked<Option<Term>> {
        let ([left, right], true) = (arguments, OPERATIONS.contains(&name.as_str())) else {
            return Ok(None);
        };
        let Some(left) = self.step(|kernel| kernel.number_of(left))? else { return Ok(None) };
        let Some(right) = self.step(|kernel| kernel.number_of(right))? else { return Ok(None) };
        if !self.applies(Rule::Arithmetic) {
            return Ok(None);
        }
        let words = |bits: u64| 1 + bits / u64::from(u64::BITS);
        self.fuel.spend(words(left.bits()).saturating_mul(words(right.bits())))?;
        let exponent = u32::try_from(&right).ok().filter(|exponent| *exponent <= MAX_EXPONENT);
        let truth = |holds| Ok(Some(Term::named(if holds { "Bool.true" } else { "Bool.false" })));
        let result = match name.as_str() {
            "Nat.add" => left + right,
            "Nat.sub" if left >= right => left - right,
            "Nat.mul" => left * right,
            "Nat.div" if right != BigUint::ZERO => left / right,
            "Nat.sub" | "Nat.div" => BigUint::ZERO,
            "Nat.mod" if right == BigUint::ZERO => left,
            "Nat.mod" => left % right,
            "Nat.gcd" => gcd(left, right),
            "Nat.beq" => return truth(left == right),
            "Nat.ble" => return truth(left <= right),
            "Nat.land" => left & right,
            "Nat.lor" => left | right,
            "Nat.xor" => left ^ right,
            "Nat.shiftRight" => {
                u64::try_from(&right).map_or(BigUint::ZERO, |places| left >> places)
            }
            "Nat.shiftLeft" => {
                let places = exponent.ok_or_else(Failure::out_of_fuel)?;
                self.fuel.spend(words(places.into()))?;
                left << places
            }
            _ => {
                let Some(exponent) = exponent else { return Ok(None) };
                self.fuel
                    .spend(words(left.bits().saturating_mul(exponent.into())).saturating_pow(2))?;
                left.pow(exponent)
            }
        };
        Ok(Some(Term::number(result)))
    }
}
