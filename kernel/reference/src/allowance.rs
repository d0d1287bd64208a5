//! The fuel of a whole file.

use lemmafuzz_syntax::Fuel;
use std::cell::Cell;

/// The least that all questions together may spend.
const LEAST: u64 = 20_000_000;

/// A budget for each question, and twice that for all of them.
///
/// A reference kernel keeps derivations, and its work on a claim grows with the context. So a budget for each question
/// would bound neither the memory nor the time that a long file takes.
pub(crate) struct Allowance {
    each: u64,
    left: Cell<u64>,
}

impl Allowance {
    pub fn new(each: Fuel) -> Self {
        Self { each: each.left(), left: Cell::new(each.left().saturating_mul(2).max(LEAST)) }
    }

    /// The fuel of the next question.
    pub fn grant(&self) -> Fuel {
        Fuel::new(self.each.min(self.left.get()))
    }

    /// Charges for a question that got an answer, and left this much of its grant. One that diverges is not charged,
    /// so that it does not cost later claims their answers.
    pub fn settle(&self, unspent: Fuel) {
        self.left.set(self.left.get() - (self.grant().left() - unspent.left()));
    }
}
