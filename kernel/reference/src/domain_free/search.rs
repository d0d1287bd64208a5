//! Builds derivations for β-normal terms, by inversion of typing (Lemma 2.3).
//!
//! A context is given by the derivation that it is well formed, which is called `ok` throughout.

use super::substitution::lift;
use super::{convertible, instantiate, normalize, weak_head};
use lemmafuzz_syntax::domain_free::{
    Context, Declaration, Derivation, Failure, Form, Judgment, Problem, Rule, Term, Typing,
};
use lemmafuzz_syntax::{Fuel, Name, deep};

/// What a step of a derivation costs, in the units of a step of substitution. It bounds the search's memory.
const STEP_COST: u64 = 8;

pub(super) struct Search {
    pub fuel: Fuel,
}

impl Search {
    /// `Γ, name : ty ⊢ ok`
    fn assume(&mut self, ok: &Derivation, name: &Name, ty: &Term) -> Result<Derivation, Failure> {
        let premises = vec![self.check(ok, ty, &Term::sort())?];
        let context = ok.context().extended([Declaration::assumption(name.clone(), ty.clone())]);
        Ok(Derivation::new(Rule::ExtendedContext, premises, Judgment::ok(context)))
    }

    /// `Γ, entry ⊢ ok`
    pub fn extend(&mut self, ok: &Derivation, entry: &Declaration) -> Result<Derivation, Failure> {
        let Some(value) = &entry.value else { return self.assume(ok, &entry.name, &entry.ty) };
        let ty = self.check(ok, &entry.ty, &Term::sort()).map_err(Failure::in_type)?;
        let premises = vec![ty, self.check(ok, value, &entry.ty)?];
        let context = ok.context().extended([entry.clone()]);
        Ok(Derivation::new(Rule::DefinedContext, premises, Judgment::ok(context)))
    }

    /// A derivation for a term that is no λ, with the type that it concludes.
    pub fn infer(&mut self, ok: &Derivation, term: &Term) -> Result<(Derivation, Term), Failure> {
        let (rule, premises, ty) = deep(|| match term.form() {
            Form::Type => Ok((Rule::TypeFormation, vec![ok.clone()], term.clone())),
            Form::Var(index) => match ok.context().get(*index) {
                Some(entry) => {
                    let ty = lift(&entry.ty, index + 1, &mut self.fuel)?;
                    Ok((Rule::Hypothesis, vec![ok.clone()], ty))
                }
                None => Err(reject(ok, Problem::Unbound)),
            },
            Form::Pi(name, domain, body) => {
                let inner = self.assume(ok, name, domain).map_err(Failure::within(0))?;
                let body = self.check(&inner, body, &Term::sort()).map_err(Failure::within(1))?;
                Ok((Rule::FunctionFormation, vec![body], Term::sort()))
            }
            Form::App(function, argument) => {
                let (typing, ty) = self.infer(ok, function).map_err(Failure::within(0))?;
                let product = weak_head(ok.context(), &ty, &mut self.fuel)?;
                let Form::Pi(_, domain, body) = product.form() else {
                    return Err(Failure::within(0)(reject(ok, Problem::NotAFunction(Some(ty)))));
                };
                let checked = self.check(ok, argument, domain).map_err(Failure::within(1))?;
                let premises = vec![converted(typing, &product), checked];
                let result = instantiate(body, argument, &mut self.fuel)?;
                Ok((Rule::FunctionElimination, premises, result))
            }
            Form::Lam(..) => Err(reject(ok, Problem::NotInferable)),
        })?;
        Ok((self.step(rule, premises, ok, term, ty.clone())?, ty))
    }

    /// `Γ ⊢ term : ty`. Precondition: `Γ ⊢ ty : Type`.
    pub fn check(
        &mut self,
        ok: &Derivation,
        term: &Term,
        ty: &Term,
    ) -> Result<Derivation, Failure> {
        let Form::Lam(name, body) = term.form() else {
            let (typing, found) = self.infer(ok, term)?;
            return match convertible(ok.context(), &found, ty, &mut self.fuel)? {
                true => Ok(converted(typing, ty)),
                false => Err(reject(ok, Problem::Mismatch(Some(ty.clone()), Some(found)))),
            };
        };
        let product = weak_head(ok.context(), ty, &mut self.fuel)?;
        let Form::Pi(_, domain, result) = product.form() else {
            return Err(reject(ok, Problem::UnexpectedFunction(Some(ty.clone()))));
        };
        // CXT-EXT wants a derivation for the domain, where substitution may have made redexes. Definitions stay
        // folded, so a domain that diverges through one is no obstacle.
        let domain = normalize(&Context::default(), domain, &mut self.fuel)?;
        let body = deep(|| {
            let inner = self.assume(ok, name, &domain).map_err(Failure::unplaced)?;
            self.check(&inner, body, result).map_err(Failure::within(0))
        })?;
        let product = Term::pi(name.clone(), domain, result.clone());
        Ok(converted(self.step(Rule::FunctionIntroduction, vec![body], ok, term, product)?, ty))
    }

    fn step(
        &mut self,
        rule: Rule,
        premises: Vec<Derivation>,
        ok: &Derivation,
        term: &Term,
        ty: Term,
    ) -> Result<Derivation, Failure> {
        self.fuel.spend(STEP_COST)?;
        let typing = Typing { term: term.clone(), ty };
        Ok(Derivation::new(
            rule,
            premises,
            Judgment { context: ok.context().clone(), typing: Some(typing) },
        ))
    }
}

/// The typing, followed by CONV unless it has this type already.
pub(super) fn converted(typing: Derivation, ty: &Term) -> Derivation {
    let Some(old) = typing.typing().filter(|old| old.ty != *ty) else { return typing };
    let (context, new) =
        (typing.context().clone(), Typing { term: old.term.clone(), ty: ty.clone() });
    Derivation::new(Rule::Conversion, vec![typing], Judgment { context, typing: Some(new) })
}

fn reject(ok: &Derivation, problem: Problem) -> Failure {
    Failure::rejected(ok.context(), problem)
}
