//! The reference kernel as a whole: search, then check what the search found.

use super::datatypes::{Validity, validate};
use super::search::search;
use super::{Derivation, build};
use crate::algebraic::reduction;
use crate::algebraic::substitution::unfold;
use lemmafuzz_syntax::sized::{Certificate, Failure, Problem, Scope, Term, Type};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};

/// Decides one judgment, as [`Kernel::judge`] does.
pub fn derive(
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    fuel: Fuel,
) -> Result<Derivation, Failure> {
    confirm(scope, term, &search(scope, term, ty, fuel)?, fuel)
}

/// Confirms one certificate, as [`Kernel::confirm`] does.
pub fn confirm(
    scope: &Scope,
    term: &Term,
    certificate: &Certificate,
    fuel: Fuel,
) -> Result<Derivation, Failure> {
    build::confirm((scope, &Validity::default()), term, certificate, fuel)
}

/// Decides judgments in a growing context of assumptions and definitions.
pub struct Kernel {
    scope: Scope,
    fuel: Fuel,
    validity: Validity,
}

impl Kernel {
    /// A kernel for this scope, which may spend `fuel` on each call.
    pub fn new(scope: Scope, fuel: Fuel) -> Self {
        Self { scope, fuel, validity: Validity::default() }
    }

    /// Adds `name : ty` to the context.
    pub fn assume(&mut self, name: &Name, ty: &Type) {
        self.scope.assume(name.clone(), ty.clone());
    }

    /// Adds a variable that stands for `value`. Precondition: the value has the type.
    pub fn define(&mut self, name: &Name, value: &Term, ty: &Type) {
        self.scope.define(name.clone(), ty.clone(), value.clone());
    }

    /// Checks the datatype with this index.
    pub fn validate(&self, datatype: usize) -> Result<(), Problem> {
        validate(&self.scope, &self.scope.signature.datatypes()[datatype])
    }

    /// A derivation of the term at this type, or at some type, in which each `letrec` has the type that it is annotated
    /// with. The search is complete: a rejection means that there is none.
    pub fn judge(&self, term: &Term, ty: Option<&Type>) -> Result<Derivation, Failure> {
        self.confirm(term, &search(&self.scope, term, ty, self.fuel)?)
    }

    /// The derivation that a certificate describes. A rejection means that the certificate is wrong, and no more.
    pub fn confirm(&self, term: &Term, certificate: &Certificate) -> Result<Derivation, Failure> {
        build::confirm((&self.scope, &self.validity), term, certificate, self.fuel)
    }

    /// The normal form, without annotations.
    pub fn normalize(&self, term: &Term) -> Result<Term, OutOfFuel> {
        let (context, fuel) = (self.scope.declarations(), &mut self.fuel.clone());
        let unfolded = unfold((context.len(), &|level| context[level].value.as_ref()), term, fuel)?;
        reduction::normalize(&unfolded, fuel)
    }
}
