//! The reference kernel as a whole: search, then check what the search found.

use super::search::find;
use super::{Derivation, Rewriting, build};
use crate::algebraic::substitution::unfold;
use lemmafuzz_syntax::algebraic::{Failure, Form, Term, Type, Variable};
use lemmafuzz_syntax::subtyping::{Certificate, Scope};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};
use rustc_hash::FxHashSet;

/// A checked derivation, unless there is none. Without a type, it is of any type.
pub fn derive(
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    fuel: Fuel,
) -> Result<Derivation, Failure> {
    confirm(scope, term, &search(scope, term, ty, fuel)?, fuel)
}

/// The same in the annotated system of section 8.5.2.
pub fn derive_annotated(
    scope: &Scope,
    term: &Term,
    annotation: &[usize],
    ty: Option<&Type>,
    fuel: Fuel,
) -> Result<Derivation, Failure> {
    confirm(scope, term, &find(scope, (term, Some(annotation)), ty, fuel)?, fuel)
}

/// A certificate that meets every rule, but for the guard condition and for forms that the system lacks.
pub fn search(
    scope: &Scope,
    term: &Term,
    ty: Option<&Type>,
    fuel: Fuel,
) -> Result<Certificate, Failure> {
    find(scope, (term, None), ty, fuel)
}

/// The derivation that the certificate describes, unless some rule does not apply.
pub fn confirm(
    scope: &Scope,
    term: &Term,
    certificate: &Certificate,
    fuel: Fuel,
) -> Result<Derivation, Failure> {
    let has_stage = |variable: &Variable| scope.context.iter().any(|it| it.1.has_stage(variable));
    build::confirm((scope, &has_stage), term, certificate, fuel)
}

/// Decides judgments in a growing context of assumptions and definitions.
pub struct Kernel {
    scope: Scope,
    /// The value of each variable of the context that has one.
    values: Vec<Option<Term>>,
    /// The stage variables of the context.
    stages: FxHashSet<Variable>,
    fuel: Fuel,
}

impl Kernel {
    /// A kernel for this scope, which may spend `fuel` on each call.
    pub fn new(mut scope: Scope, fuel: Fuel) -> Self {
        let context = std::mem::take(&mut scope.context);
        let mut kernel = Self { scope, values: Vec::new(), stages: FxHashSet::default(), fuel };
        context.iter().for_each(|(name, ty)| kernel.assume(name, ty));
        kernel
    }

    /// Adds `name : ty` to the context.
    pub fn assume(&mut self, name: &Name, ty: &Type) {
        self.declare(name, None, ty);
    }

    /// Adds a variable that stands for `value`. Precondition: the value has the type.
    pub fn define(&mut self, name: &Name, value: &Term, ty: &Type) {
        self.declare(name, Some(value), ty);
    }

    fn declare(&mut self, name: &Name, value: Option<&Term>, ty: &Type) {
        ty.any(&mut |form| {
            if let Form::Data(_, stage, _) = form {
                self.stages.extend(stage.base.clone());
            }
            false
        });
        self.scope.context.push((name.clone(), ty.clone()));
        self.values.push(value.cloned());
    }

    /// As [`derive`].
    pub fn judge(&self, term: &Term, ty: Option<&Type>) -> Result<Derivation, Failure> {
        self.confirm(term, &search(&self.scope, term, ty, self.fuel)?)
    }

    /// As [`confirm`].
    pub fn confirm(&self, term: &Term, certificate: &Certificate) -> Result<Derivation, Failure> {
        build::confirm((&self.scope, &|it| self.stages.contains(it)), term, certificate, self.fuel)
    }

    /// The normal form.
    pub fn normalize(&self, term: &Term) -> Result<Term, OutOfFuel> {
        let (values, fuel) = (&self.values, &mut self.fuel.clone());
        let unfolded = unfold((values.len(), &|level| values[level].as_ref()), term, fuel)?;
        Rewriting::new(&self.scope.environment).normalize(&unfolded, fuel)
    }
}
