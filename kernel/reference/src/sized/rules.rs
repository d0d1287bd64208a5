//! The typing rules of Figures 3.4 and 5.3. Nothing else makes a [`Derivation`].

use super::datatypes::{Validity, domain, is_recursive_position};
use crate::algebraic::derivation::{Context, Derivation, Entry};
use crate::algebraic::guard::{Guard, Judgment, Reading};
use crate::algebraic::stages::{apply, at_stage, is_positive, is_subtype};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{
    Constructor, Form, Kind, Problem, Scope, Stage, Substitution, System, Term, Type,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;

type Checked = Result<Derivation, Problem>;

fn require(holds: bool, rule: &'static str) -> Result<(), Problem> {
    if holds { Ok(()) } else { Err(Problem::Rule(rule)) }
}

fn conclude(
    rule: &'static str,
    premises: Vec<Derivation>,
    context: Context,
    term: impl Into<Term>,
    ty: Type,
) -> Derivation {
    Derivation { context, term: term.into(), ty, rule, guard: 0, premises }
}

/// The rules of a scope's system. Those of λG are those of λ^ with every stage ∞, apart from (rec) and (sub).
pub(super) struct Rules<'a> {
    pub scope: &'a Scope,
    pub validity: &'a Validity,
    /// The steps that side conditions have taken, and that have not been paid for.
    pub steps: Cell<u64>,
}

impl Rules<'_> {
    fn hat(&self, stage: &Stage) -> Stage {
        stage.plus((self.scope.system == System::Hat).into())
    }

    /// ```text
    /// ───────── (var)  if (x : σ) ∈ Γ
    /// Γ ⊢ x : σ
    /// ```
    ///
    /// A definition has each instance of its type, by Lemma 4.2.7 and its like for type variables.
    pub fn var(&self, context: &Context, index: u32, instance: &Substitution) -> Checked {
        let mut count = 0;
        let bound = context.items().inspect(|_| count += 1).nth(index as usize);
        self.steps.set(count as u64 / 8);
        let ty = match bound {
            Some(Entry { ty, .. }) => ty.clone(),
            None => {
                let declared = self.scope.lookup(index as usize - count).ok_or(Problem::Unbound)?;
                let [types, stages] =
                    [&declared.generic_types, &declared.generic_stages].map(FxHashSet::from_iter);
                let is_generic = instance.types.iter().all(|it| types.contains(&it.0))
                    && instance.stages.iter().all(|it| stages.contains(&it.0));
                require(is_generic, "var")?;
                self.steps.set(self.steps.get() + 4 * declared.ty.size() as u64);
                apply(instance, &declared.ty)
            }
        };
        Ok(conclude("var", Vec::new(), context.clone(), Kind::Var(index), ty))
    }

    /// ```text
    ///  Γ, x : τ ⊢ e : σ
    /// ────────────────── (abs)
    /// Γ ⊢ λx. e : τ → σ
    /// ```
    pub fn abs(&self, body: Derivation) -> Checked {
        let (Entry { name, ty: domain, .. }, outer) =
            body.context.split().ok_or(Problem::Rule("abs"))?;
        let (term, outer) = (Term::lam(name.clone(), body.term.clone()), outer.clone());
        let ty = Type::arrow(domain.clone(), body.ty.clone());
        Ok(conclude("abs", vec![body], outer, term, ty))
    }

    /// ```text
    /// Γ ⊢ e : τ → σ    Γ ⊢ e' : τ
    /// ─────────────────────────── (app)
    ///        Γ ⊢ e e' : σ
    /// ```
    pub fn app(&self, function: Derivation, argument: Derivation) -> Checked {
        let Form::Arrow(domain, codomain) = function.ty.form() else {
            return Err(Problem::Rule("app"));
        };
        require(function.context.is(&argument.context) && *domain == argument.ty, "app")?;
        let term = Kind::App(function.term.clone(), argument.term.clone());
        let (context, ty) = (function.context.clone(), codomain.clone());
        Ok(conclude("app", vec![function, argument], context, term, ty))
    }

    /// ```text
    /// ─────────────────────────── (cons)  if c ∈ C(d)
    /// Γ ⊢ c : Domˢ_τ⃗(c) → d^ŝ τ⃗
    /// ```
    pub fn cons(
        &self,
        context: &Context,
        name: &Name,
        stage: &Stage,
        parameters: &[Type],
    ) -> Checked {
        let (datatype, variant) = self.scope.signature.variant(name).ok_or(Problem::Unbound)?;
        self.validity.check(self.scope, datatype)?;
        require(parameters.len() == datatype.parameters.len(), "cons")?;
        let result = Type::data(&datatype.name, self.hat(stage), parameters.to_vec());
        let ty = Type::arrows(&domain(datatype, variant, stage, parameters), result);
        Ok(conclude("cons", Vec::new(), context.clone(), Kind::Con(variant.constructor()), ty))
    }

    /// ```text
    /// Γ ⊢ e' : d^ŝ τ⃗    Γ ⊢ eᵢ : Domˢ_τ⃗(cᵢ) → θ
    /// ───────────────────────────────────────── (case)  if C(d) = {c₁, …, cₙ}
    /// Γ ⊢ case e' of {c₁ ⇒ e₁ | … | cₙ ⇒ eₙ} : θ
    /// ```
    pub fn case(
        &self,
        scrutinee: Derivation,
        branches: Vec<(Constructor, Derivation)>,
        stage: &Stage,
        result: &Type,
    ) -> Checked {
        let Form::Data(name, outer, parameters) = scrutinee.ty.form() else {
            return Err(Problem::Rule("case"));
        };
        let datatype = self.scope.signature.datatype(name).ok_or(Problem::Unbound)?;
        self.validity.check(self.scope, datatype)?;
        require(*outer == self.hat(stage) && branches.len() == datatype.variants.len(), "case")?;
        let named = FxHashMap::from_iter(branches.iter().map(|(it, branch)| (it, branch)));
        for variant in &datatype.variants {
            let found = named.get(&variant.constructor());
            let branch = found.ok_or_else(|| Problem::Branches(name.clone()))?;
            let ty = Type::arrows(&domain(datatype, variant, stage, parameters), result.clone());
            require(branch.context.is(&scrutinee.context) && branch.ty == ty, "case")?;
        }
        let terms = branches.iter().map(|(it, branch)| (it.clone(), branch.term.clone()));
        let term = Kind::Case(scrutinee.term.clone(), terms.collect());
        let context = scrutinee.context.clone();
        let premises = [scrutinee].into_iter().chain(branches.into_iter().map(|it| it.1));
        Ok(conclude("case", premises.collect(), context, term, result.clone()))
    }

    /// ```text
    /// Γ, f : dⁱ τ⃗ → θ ⊢ e : d^î τ⃗ → θ[i := î]    i pos θ
    /// ────────────────────────────────────────────────── (rec)  if i not in Γ, τ⃗
    ///       Γ ⊢ (letrec f = e) : dˢ τ⃗ → θ[i := s]
    /// ```
    pub fn rec(&self, body: Derivation, stage: &Stage) -> Checked {
        let context = body.context.clone();
        let (Entry { name, ty, .. }, outer) = context.split().ok_or(Problem::Rule("rec"))?;
        let Form::Arrow(domain, result) = ty.form() else { return Err(Problem::Rule("rec")) };
        let Form::Data(_, own @ Stage { base: Some(i), hats: 0 }, parameters) = domain.form()
        else {
            return Err(Problem::Rule("rec"));
        };
        let (is_bound, steps) = outer.has_stage(i);
        let is_fresh =
            !is_bound && !self.scope.has_stage(i) && !parameters.iter().any(|it| it.has_stage(i));
        self.steps.set(steps);
        require(self.scope.system == System::Hat && is_fresh && is_positive(i, result), "rec")?;
        require(body.ty == at_stage(ty, i, &own.plus(1)), "rec")?;
        let term = Term::rec(name.clone(), None, body.term.clone());
        Ok(conclude("rec", vec![body], outer.clone(), term, at_stage(ty, i, stage)))
    }

    /// ```text
    /// Γ, f : d τ⃗ → σ ⊢ λx. a : d τ⃗ → σ    G_f^x(∅, a)
    /// ─────────────────────────────────────────────── (rec)
    ///       Γ ⊢ (letrec f = λx. a) : d τ⃗ → σ
    /// ```
    pub fn guarded_rec(&self, body: Derivation) -> Checked {
        let context = body.context.clone();
        let (Entry { name, ty, .. }, outer) = context.split().ok_or(Problem::Rule("rec"))?;
        let on_data =
            matches!(ty.form(), Form::Arrow(it, _) if matches!(it.form(), Form::Data(..)));
        require(self.scope.system == System::Guard && on_data && body.ty == *ty, "rec")?;
        let Kind::Lam(_, inside) = body.term.kind() else {
            return Err(Problem::Recursion("the body of a `letrec` must start with `λ`"));
        };
        let is_recursive =
            &|_: &[_], it: &_, index| is_recursive_position(&self.scope.signature, it, index);
        let guard = Guard { reading: Reading::Repaired, is_recursive }
            .derive(&Judgment::new(&[1], 0, &[], inside).counting(&self.steps))
            .ok_or(Problem::Recursion("the `letrec` is not guarded by destructors"))?;
        let term = Term::rec(name.clone(), None, body.term.clone());
        let mut derivation = conclude("rec", vec![body], outer.clone(), term, ty.clone());
        derivation.guard = guard;
        Ok(derivation)
    }

    /// ```text
    /// Γ ⊢ e : σ    σ ≤ σ'
    /// ─────────────────── (sub)
    ///     Γ ⊢ e : σ'
    /// ```
    ///
    /// The step is left out where the types are the same.
    pub fn sub(&self, premise: Derivation, ty: &Type) -> Checked {
        if premise.ty == *ty {
            return Ok(premise);
        }
        require(self.scope.system == System::Hat && is_subtype(&premise.ty, ty), "sub")?;
        let (context, term) = (premise.context.clone(), premise.term.clone());
        Ok(conclude("sub", vec![premise], context, term, ty.clone()))
    }
}
