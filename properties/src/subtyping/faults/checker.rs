//! A plain kernel over the reference's search.

use super::Slip;
use lemmafuzz_reference::algebraic::guard::{Guard, Judgment, Reading};
use lemmafuzz_reference::subtyping::environment::{self, Flaw, Judge};
use lemmafuzz_reference::subtyping::{derive, is_recursive_position, signature};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::algebraic::{Binding, Failure, Form, Kind, Problem, Term, Type};
use lemmafuzz_syntax::subtyping::{Function, Scope, System};
use std::sync::Arc;

/// The scope in which each function has only its first type.
fn first_types(scope: &Scope) -> Scope {
    let functions = scope.environment.functions().iter();
    let functions = functions.map(|it| Function { types: it.types[..1].to_vec(), ..it.clone() });
    Scope { environment: Arc::new(functions.collect()), ..scope.clone() }
}

#[derive(Clone, Copy)]
pub(in super::super) struct Plain(pub Option<Slip>);

impl Plain {
    pub fn is_valid(self, scope: &Scope) -> bool {
        let system = if self.0 == Some(Slip::OverloadingIgnoresStages) {
            System::Core
        } else {
            scope.system
        };
        signature::declarations(scope).is_ok()
            && (self.0 == Some(Slip::NoStrictOverloading)
                || signature::strict_overloading(&Scope { system, ..scope.clone() }).is_ok())
    }

    pub fn well_formed(self, scope: &Scope, judge: Judge<'_>, fuel: Fuel) -> Result<(), Flaw> {
        let checked = if self.0 == Some(Slip::LaterTypesUnchecked) {
            first_types(scope)
        } else {
            scope.clone()
        };
        environment::well_typed(&checked, &|inner, term, ty| {
            judge(&scope.with_context(inner.context.clone()), term, ty)
        })?;
        if self.0 != Some(Slip::NoOverlapCheck) {
            environment::non_overlapping(scope, fuel)?;
        }
        if self.0 == Some(Slip::NoExhaustivenessCheck) {
            Ok(())
        } else {
            environment::exhaustive(scope, fuel)
        }
    }

    fn is_subtype(self, scope: &Scope, lower: &Type, upper: &Type) -> bool {
        match (lower.form(), upper.form()) {
            (Form::Arrow(a, b), Form::Arrow(c, d)) => {
                let (from, to) =
                    if self.0 == Some(Slip::CovariantDomain) { (a, c) } else { (c, a) };
                self.is_subtype(scope, from, to) && self.is_subtype(scope, b, d)
            }
            _ => signature::is_subtype(&scope.signature, lower, upper),
        }
    }

    fn is_guarded(self, scope: &Scope, bindings: &[Binding]) -> bool {
        let is_recursive = &|all: &[_], it: &_, index| is_recursive_position(scope, all, it, index);
        bindings.iter().rev().zip(1..).all(|(binding, own)| {
            let Kind::Lam(_, body) = binding.body.kind() else { return false };
            let functions = if self.0 == Some(Slip::GuardsOwnCallsOnly) {
                own..=own
            } else {
                1..=bindings.len() as u32
            };
            let goal = Judgment::new(&Vec::from_iter(functions), 0, &[], body);
            Guard { reading: Reading::Repaired, is_recursive }.derive(&goal).is_some()
        })
    }

    pub fn check(
        self,
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
        fuel: Fuel,
    ) -> Result<(), Failure> {
        if let (Kind::Var(index), Some(expected)) = (term.kind(), ty)
            && let Some((_, found)) = scope.context.iter().rev().nth(*index as usize)
        {
            let problem = Problem::Mismatch { expected: expected.clone(), found: found.clone() };
            return self.is_subtype(scope, found, expected).then_some(()).ok_or(problem.at(0));
        }
        let mut scope =
            if self.0 == Some(Slip::FirstTypeOnly) { first_types(scope) } else { scope.clone() };
        if scope.system == System::Guard {
            let is_wrong = |node: &Term| matches!(node.kind(), Kind::Rec(_, all) if !self.is_guarded(&scope, all));
            if let Some(position) = term.subterms().iter().position(|it| is_wrong(it.0)) {
                return Err(Problem::Unguarded.at(position));
            }
            scope.system = System::Core;
        }
        derive(&scope, term, ty, fuel).map(drop)
    }
}
