//! The fast kernel as a whole: a context of assumptions and definitions, and the questions that it answers.

use super::infer::Inference;
use super::schemes::Schemes;
use super::typing::{self, Reader};
use super::{environment, signature};
use crate::algebraic::evaluate::{Heap, Program};
use crate::algebraic::sharing;
use lemmafuzz_syntax::algebraic::{Equation, Failure, Term, Type};
use lemmafuzz_syntax::subtyping::{Certificate, Defect, Flaw, Scope};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};

/// Decides judgments in a growing context.
pub struct Kernel {
    scope: Scope,
    /// The value of each variable of the context that has one.
    values: Vec<Option<Term>>,
    fuel: Fuel,
    schemes: Schemes,
    heap: Heap,
}

impl Kernel {
    /// A kernel for this scope, which may spend `fuel` on each call.
    pub fn new(scope: Scope, fuel: Fuel) -> Self {
        let (values, schemes) = (vec![None; scope.context.len()], Schemes::new(&scope.signature));
        Self { scope, values, fuel, schemes, heap: Heap::default() }
    }

    /// Adds `name : ty` to the context.
    pub fn assume(&mut self, name: &Name, ty: &Type) {
        self.scope.context.push((name.clone(), ty.clone()));
        self.values.push(None);
    }

    /// Adds a variable that stands for `value`. Precondition: the value has the type.
    pub fn define(&mut self, name: &Name, value: &Term, ty: &Type) {
        self.scope.context.push((name.clone(), ty.clone()));
        self.values.push(Some(value.clone()));
    }

    /// Checks the conditions on the signature.
    pub fn validate(&self) -> Result<(), Defect> {
        signature::validate(&self.scope)
    }

    /// Checks that the environment is well typed, non-overlapping and exhaustive.
    pub fn well_formed(&self) -> Result<(), Flaw> {
        environment::well_formed(self, &self.scope, self.fuel)
    }

    /// Checks the term against the type, or finds one for it. There need be no least.
    pub fn check(&self, term: &Term, ty: Option<&Type>) -> Result<Type, Failure> {
        self.check_in(&self.scope.context, term, ty)
    }

    /// [`check`](Self::check), with all that the reference needs to build a derivation.
    pub fn certify(&self, term: &Term, ty: Option<&Type>) -> Result<Certificate, Failure> {
        self.certify_in(&self.scope.context, term, ty)
    }

    /// [`check`](Self::check) in another context, such as that of an equation.
    pub fn check_in(
        &self,
        context: &[(Name, Type)],
        term: &Term,
        ty: Option<&Type>,
    ) -> Result<Type, Failure> {
        self.typing(context, (term, ty), &|ty, _| Ok(ty))
    }

    /// [`certify`](Self::certify) in another context.
    pub fn certify_in(
        &self,
        context: &[(Name, Type)],
        term: &Term,
        ty: Option<&Type>,
    ) -> Result<Certificate, Failure> {
        self.typing(context, (term, ty), &|ty, it| {
            Ok(Certificate { choices: it.choices(term)?, ty })
        })
    }

    /// The normal form. Arguments are evaluated first.
    pub fn normalize(&mut self, term: &Term) -> Result<Term, OutOfFuel> {
        self.heap.normalize(&(&self.scope, &self.values[..]), term, self.fuel)
    }

    fn typing<T>(
        &self,
        context: &[(Name, Type)],
        judgment: (&Term, Option<&Type>),
        read: &dyn Fn(Type, &mut Reader<'_>) -> Result<T, OutOfFuel>,
    ) -> Result<T, Failure> {
        sharing::attempts(|may_share| {
            let mut inference = Inference::new(&self.scope, &self.schemes, context, self.fuel);
            inference.may_share = may_share;
            (typing::find(&mut inference, judgment, read), inference.is_shared)
        })
    }
}

impl Program for (&Scope, &[Option<Term>]) {
    fn length(&self) -> usize {
        self.1.len()
    }

    fn definition(&self, level: usize) -> Option<&Term> {
        self.1[level].as_ref()
    }

    fn equations(&self, symbol: &Name) -> &[Equation] {
        self.0.environment.equations(symbol)
    }
}
