//! Literals of `Nat` and `String`, and arithmetic. Like Lean, this trusts that `Nat.add` is defined as addition.

use super::heap::{Checked, Form, Machine, Value};
use super::levels::{Level, LevelList, Shape};
use super::program::{Position, Program, Role, UNDECLARED};
use lemmafuzz_syntax::inductive::{BigUint, Condition, Failure};
use num_integer::Integer;

/// Lean leaves a power with a greater exponent to its definition.
const MAX_EXPONENT: u32 = 1 << 24;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Gcd,
    Power,
    Equal,
    AtMost,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

const OPERATIONS: [(&str, Operation); 14] = [
    ("Nat.add", Operation::Add),
    ("Nat.sub", Operation::Subtract),
    ("Nat.mul", Operation::Multiply),
    ("Nat.div", Operation::Divide),
    ("Nat.mod", Operation::Remainder),
    ("Nat.gcd", Operation::Gcd),
    ("Nat.pow", Operation::Power),
    ("Nat.beq", Operation::Equal),
    ("Nat.ble", Operation::AtMost),
    ("Nat.land", Operation::And),
    ("Nat.lor", Operation::Or),
    ("Nat.xor", Operation::Xor),
    ("Nat.shiftLeft", Operation::ShiftLeft),
    ("Nat.shiftRight", Operation::ShiftRight),
];

/// The constants that literals stand for. Any may be [`UNDECLARED`].
#[derive(Clone, Copy, Default)]
pub(super) struct Literals {
    natural: Position,
    zero: Position,
    successor: Position,
    truths: [Position; 2],
    string: Position,
    of_list: Position,
    character: Position,
    of_number: Position,
    list: Position,
    nil: Position,
    cons: Position,
}

impl Literals {
    /// The last of the constants that a number needs.
    pub fn last_for_numbers(&self) -> Position {
        self.natural.max(self.zero).max(self.successor)
    }

    /// The last of the constants that a string needs.
    pub fn last_for_strings(&self) -> Position {
        let needed = [
            self.string,
            self.of_list,
            self.character,
            self.of_number,
            self.list,
            self.nil,
            self.cons,
        ];
        needed.into_iter().fold(self.last_for_numbers(), Position::max)
    }
}

impl Program<'_> {
    pub(super) fn find_literals(&mut self) {
        self.literals = Literals {
            natural: self.find("Nat"),
            zero: self.find("Nat.zero"),
            successor: self.find("Nat.succ"),
            truths: [self.find("Bool.false"), self.find("Bool.true")],
            string: self.find("String"),
            of_list: self.find("String.ofList"),
            character: self.find("Char"),
            of_number: self.find("Char.ofNat"),
            list: self.find("List"),
            nil: self.find("List.nil"),
            cons: self.find("List.cons"),
        };
        for (name, operation) in OPERATIONS {
            let position = self.find(name) as usize;
            if let Some(Role::Definition(_, _, own)) =
                self.constants.get_mut(position).map(|constant| &mut constant.role)
            {
                *own = Some(operation);
            }
        }
    }

    fn has_constructors(&self, ty: Position, expected: [Position; 2]) -> bool {
        matches!(self.role(ty), Role::Inductive(ty) if ty.constructors.iter().map(|name| self.position(*name)).eq(expected))
    }
}

fn words(bits: u64) -> u64 {
    1 + bits / u64::from(u64::BITS)
}

impl Machine<'_> {
    pub(super) fn number(&mut self, number: BigUint) -> Value {
        let position = *self.number_positions.entry(number).or_insert_with_key(|number| {
            self.numbers.push(number.clone());
            self.numbers.len() as u32 - 1
        });
        self.value(Form::Number(position))
    }

    fn known(&mut self, position: Position, levels: LevelList) -> Checked<Value> {
        if position == UNDECLARED {
            return Err(self.broken(Condition::LiteralType, &[]));
        }
        Ok(self.value(Form::Constant(position, levels)))
    }

    fn plain(&mut self, position: Position) -> Checked<Value> {
        self.known(position, LevelList::EMPTY)
    }

    /// `List`, or one of its constructors, applied to `Char`.
    fn at_characters(&mut self, position: Position) -> Checked<Value> {
        let levels = self.levels.list([Level::ZERO].into_iter().collect());
        let form = Form::Application(
            self.known(position, levels)?,
            self.plain(self.program.literals.character)?,
        );
        Ok(self.value(form))
    }

    /// Whether the value's type is a function from these domains to this result.
    fn has_signature(&mut self, value: Value, domains: &[Value], result: Value) -> Checked<bool> {
        let variables: Vec<_> = domains
            .iter()
            .zip(0..)
            .map(|(domain, number)| self.value(Form::Variable(number, *domain)))
            .collect();
        let ty = self.type_of(value)?;
        self.conforms(ty, &variables, result)
    }

    /// The type of a literal, once the constants that it stands for are seen to have Lean's types.
    pub(super) fn type_of_literal(&mut self, literal: Value) -> Checked<Value> {
        let (program, known) = (self.program, self.program.literals);
        let (natural, zero, successor) =
            (self.plain(known.natural)?, self.plain(known.zero)?, self.plain(known.successor)?);
        let one = self.levels.level(Shape::Successor(Level::ZERO));
        let (sort, mut ty) = (self.value(Form::Sort(one)), natural);
        let mut is_standard = program
            .has_constructors(known.natural, [known.zero, known.successor])
            && program.constants[known.natural as usize].header.level_parameters.is_empty()
            && self.has_signature(natural, &[], sort)?
            && self.has_signature(zero, &[], natural)?
            && self.has_signature(successor, &[natural], natural)?;
        if let Form::Text(_) = self.form(literal) {
            ty = self.plain(known.string)?;
            let (character, of_number, of_list) = (
                self.plain(known.character)?,
                self.plain(known.of_number)?,
                self.plain(known.of_list)?,
            );
            let (list, nil, cons) = (
                self.at_characters(known.list)?,
                self.at_characters(known.nil)?,
                self.at_characters(known.cons)?,
            );
            is_standard = is_standard
                && program.has_constructors(known.list, [known.nil, known.cons])
                && self.has_signature(of_number, &[natural], character)?
                && self.has_signature(of_list, &[list], ty)?
                && self.has_signature(nil, &[], list)?
                && self.has_signature(cons, &[character, list], list)?;
        }
        if is_standard {
            Ok(ty)
        } else {
            Err(self.broken(Condition::LiteralType, &[("literal", literal)]))
        }
    }

    /// A constructor in place of a literal. Any other value is returned as it is.
    #[inline]
    pub(super) fn expand_literal(&mut self, value: Value) -> Checked<Value> {
        match self.form(value) {
            Form::Number(position) => self.expand_number(position),
            Form::Text(position) => self.expand_text(position),
            _ => Ok(value),
        }
    }

    fn expand_number(&mut self, position: u32) -> Checked<Value> {
        let (number, known) = (&self.numbers[position as usize], self.program.literals);
        if *number == BigUint::ZERO {
            return self.plain(known.zero);
        }
        self.fuel.spend(words(number.bits()))?;
        let below = number - 1u8;
        let form = Form::Application(self.plain(known.successor)?, self.number(below));
        Ok(self.value(form))
    }

    fn expand_text(&mut self, position: u32) -> Checked<Value> {
        let known = self.program.literals;
        let (mut list, cons, of_number) = (
            self.at_characters(known.nil)?,
            self.at_characters(known.cons)?,
            self.plain(known.of_number)?,
        );
        for character in self.program.export.text(position).chars().rev() {
            self.fuel.spend(1)?;
            let code = self.number(u32::from(character).into());
            let character = self.apply(of_number, &[code])?;
            list = self.apply(cons, &[character, list])?;
        }
        let of_list = self.plain(known.of_list)?;
        let string = self.apply(of_list, &[list])?;
        self.whnf(string)
    }

    /// The number that the value computes to, if it computes to one.
    fn number_of(&mut self, mut value: Value) -> Checked<Option<BigUint>> {
        let known = self.program.literals;
        for successors in 0u64.. {
            value = self.whnf(value)?;
            value = match self.form(value) {
                Form::Number(position) => {
                    return Ok(Some(&self.numbers[position as usize] + successors));
                }
                Form::Constant(position, _) if position == known.zero => {
                    return Ok(Some(successors.into()));
                }
                // An open term, such as `x + 1000000`, may have very many successors and still be no number.
                Form::Application(_, below)
                    if self.applied_constant(value) == known.successor
                        && self.cell(below).depth == 0 =>
                {
                    below
                }
                _ => break,
            };
            self.fuel.spend(1)?;
        }
        Ok(None)
    }

    pub(super) fn arithmetic(
        &mut self,
        operation: Option<Operation>,
        arguments: &[Value],
    ) -> Checked<Option<Value>> {
        let (Some(operation), &[left, right]) = (operation, arguments) else { return Ok(None) };
        let Some(left) = self.number_of(left)? else { return Ok(None) };
        let Some(right) = self.number_of(right)? else { return Ok(None) };
        self.fuel.spend(words(left.bits()) + words(right.bits()))?;
        let (truths, exponent) = (
            self.program.literals.truths,
            u32::try_from(&right).ok().filter(|&small| small <= MAX_EXPONENT),
        );
        let result = match operation {
            Operation::Equal => return self.plain(truths[usize::from(left == right)]).map(Some),
            Operation::AtMost => return self.plain(truths[usize::from(left <= right)]).map(Some),
            Operation::Add => left + right,
            Operation::Subtract if left < right => BigUint::ZERO,
            Operation::Subtract => left - right,
            Operation::Divide if right == BigUint::ZERO => right,
            Operation::Remainder if right == BigUint::ZERO => left,
            Operation::Multiply | Operation::Divide | Operation::Remainder | Operation::Gcd => {
                self.pay_for_product(left.bits(), right.bits())?;
                match operation {
                    Operation::Multiply => left * right,
                    Operation::Divide => left / right,
                    Operation::Remainder => left % right,
                    _ => left.gcd(&right),
                }
            }
            Operation::And => left & right,
            Operation::Or => left | right,
            Operation::Xor => left ^ right,
            Operation::ShiftRight => {
                u64::try_from(&right).map_or(BigUint::ZERO, |places| left >> places)
            }
            Operation::ShiftLeft => {
                let places = exponent.ok_or_else(Failure::out_of_fuel)?;
                self.fuel.spend(words(places.into()))?;
                left << places
            }
            Operation::Power => {
                let Some(exponent) = exponent else { return Ok(None) };
                let bits = left.bits().saturating_sub(1).saturating_mul(exponent.into());
                self.pay_for_product(bits, bits)?;
                left.pow(exponent)
            }
        };
        Ok(Some(self.number(result)))
    }

    /// Pays for multiplying or dividing numbers of these lengths, at about the cost of Karatsuba's method.
    fn pay_for_product(&mut self, left: u64, right: u64) -> Checked<()> {
        Ok(self
            .fuel
            .spend(words(left.max(right)).saturating_mul(words(left.min(right)).isqrt()))?)
    }
}
