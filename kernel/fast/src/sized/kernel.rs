//! The fast kernel as a whole: a context of assumptions and definitions, and the questions that it answers.

use super::datatypes::validate;
use super::typing::Typing;
use crate::algebraic::evaluate::{Heap, Program};
use lemmafuzz_syntax::sized::{Certificate, Equation, Failure, Kind, Problem, Scope, Term, Type};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};
use std::cell::OnceCell;

/// Decides judgments in a growing context.
pub struct Kernel {
    scope: Scope,
    pub(super) fuel: Fuel,
    /// What is wrong with each datatype, once that has been asked.
    problems: Vec<OnceCell<Option<Box<Problem>>>>,
    heap: Heap,
}

impl Kernel {
    /// A kernel for this scope, which may spend `fuel` on each call.
    pub fn new(scope: Scope, fuel: Fuel) -> Self {
        let problems = vec![OnceCell::new(); scope.signature.datatypes().len()];
        Self { scope, fuel, problems, heap: Heap::default() }
    }

    pub(super) fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Adds `name : ty` to the context.
    pub fn assume(&mut self, name: &Name, ty: &Type) {
        self.scope.assume(name.clone(), ty.clone());
    }

    /// Adds a variable that stands for `value`. Precondition: the value has the type.
    pub fn define(&mut self, name: &Name, value: &Term, ty: &Type) {
        self.scope.define(name.clone(), ty.clone(), value.clone());
    }

    /// Checks the datatype with this index: by Definition 3.3.5 in `hat`, and by Definition 5.1.2 in `guard`.
    pub fn validate(&self, datatype: usize) -> Result<(), Problem> {
        let declared = &self.scope.signature.datatypes()[datatype];
        let find = || validate(&self.scope, declared).err().map(Box::new);
        self.problems[datatype].get_or_init(find).as_deref().cloned().map_or(Ok(()), Err)
    }

    /// Checks the term against the type, or finds one for it.
    ///
    /// [`Failure::Undecided`] is possible only where several `letrec`s have no annotation.
    pub fn check(&self, term: &Term, ty: Option<&Type>) -> Result<Type, Failure> {
        Ok(self.typing(term, ty)?.ty())
    }

    /// [`check`](Self::check), with all that the reference needs to build a derivation.
    pub fn certify(&self, term: &Term, ty: Option<&Type>) -> Result<Certificate, Failure> {
        Ok(self.typing(term, ty)?.certificate()?)
    }

    /// The normal form, without annotations.
    pub fn normalize(&mut self, term: &Term) -> Result<Term, OutOfFuel> {
        self.heap.normalize(&self.scope, term, self.fuel)
    }

    fn typing<'a>(&'a self, term: &'a Term, ty: Option<&'a Type>) -> Result<Typing<'a>, Failure> {
        Typing::find(self, term, ty).map_err(|mut failure| {
            // A function that is applied is reported with its first argument.
            if let Failure::Rejected(error) | Failure::Undecided(error) = &mut failure
                && matches!(error.problem, Problem::NotSmaller | Problem::Unguarded)
                && let Some(Kind::App(..)) =
                    term.path(error.position - 1).last().map(|it| it.kind())
            {
                error.position -= 1;
            }
            failure
        })
    }
}

impl Program for Scope {
    fn length(&self) -> usize {
        self.declarations().len()
    }

    fn definition(&self, level: usize) -> Option<&Term> {
        self.declarations()[level].value.as_ref()
    }

    fn equations(&self, _: &Name) -> &[Equation] {
        &[]
    }
}
