//! The fast kernel as a whole: a list of declarations, and the questions that it answers.

use super::evaluate::Heap;
use super::infer::Checker;
use lemmafuzz_syntax::domain_free::{Declaration, Failure, Term};
use lemmafuzz_syntax::{Fuel, OutOfFuel};

/// Fuel for one claim of a file.
pub const DEFAULT_FUEL: Fuel = Fuel::new(75_000_000);

/// Decides judgments about β-normal terms under a growing list of declarations.
pub struct Kernel {
    checker: Checker,
    budget: Fuel,
}

impl Kernel {
    /// A kernel with no declarations, which may spend `fuel` on each call.
    pub fn new(fuel: Fuel) -> Self {
        let (scope, types, naming) = Default::default();
        Self { checker: Checker { heap: Heap::new(), scope, types, naming }, budget: fuel }
    }

    /// Checks a declaration and adds it. Neither its type nor its value is evaluated until someone looks at it.
    pub fn declare(&mut self, entry: &Declaration) -> Result<(), Failure> {
        match &entry.value {
            Some(value) => self.check(value, Some(&entry.ty))?,
            None => self.ask([&entry.ty], |checker| checker.check(&entry.ty, Heap::TYPE))?,
        }
        let checker = &mut self.checker;
        let (ty, value) =
            (checker.delay(&entry.ty), entry.value.as_ref().map(|it| checker.delay(it)));
        checker.bind(&entry.name, ty, value);
        checker.naming.declare();
        checker.heap.declare(1, entry.parts().map(Term::size).sum());
        Ok(())
    }

    /// Decides whether `ty` is a type and the term has it, or with no type, whether the term has one.
    pub fn check(&mut self, term: &Term, ty: Option<&Term>) -> Result<(), Failure> {
        self.ask(ty.into_iter().chain([term]), |checker| {
            let Some(ty) = ty else { return checker.infer(term).map(drop) };
            let ty = checker.check_type(ty).map_err(Failure::in_type)?;
            checker.check(term, ty)
        })
    }

    /// The normal form of the type of a term that is no λ.
    pub fn infer(&mut self, term: &Term) -> Result<Term, Failure> {
        self.ask([term], |checker| {
            let ty = checker.infer(term)?;
            Ok(checker.heap.quote(ty, checker.depth())?)
        })
    }

    /// The normal form of the term, if [`check`](Self::check) accepts it.
    pub fn normalize(&mut self, term: &Term, ty: Option<&Term>) -> Result<Term, Failure> {
        self.check(term, ty)?;
        self.ask([term], |checker| {
            let value = checker.delay(term);
            Ok(checker.heap.quote(value, checker.depth())?)
        })
    }

    /// Algorithmic equality, on terms that are in scope and need not be typable or normal.
    pub fn convertible(&mut self, left: &Term, right: &Term) -> Result<bool, OutOfFuel> {
        self.ask([left, right], |checker| {
            let (left, right) = (checker.delay(left), checker.delay(right));
            checker.heap.convertible(left, right, checker.depth())
        })
    }

    fn ask<'a, T, E>(
        &mut self,
        terms: impl IntoIterator<Item = &'a Term>,
        question: impl FnOnce(&mut Checker) -> Result<T, E>,
    ) -> Result<T, E> {
        let nodes = terms.into_iter().map(Term::size).sum();
        self.checker.heap.begin(self.budget, nodes);
        self.checker.in_region(nodes, question)
    }
}
