//! The typing rules of Figures 3.4 and 5.3. Nothing else can make a [`Derivation`].

use super::datatypes::{domain, is_recursive_position, validate};
use super::guard::{Guard, Judgment, Reading};
use super::stages::{apply, at_stage, is_positive, is_subtype};
use lemmafuzz_syntax::Line;
use lemmafuzz_syntax::sized::{
    Constructor, Form, Kind, Problem, Scope, Stage, Substitution, System, Term, Type,
};
use lemmafuzz_syntax::{Name, deep};
use std::collections::BTreeSet;
use std::rc::Rc;

/// What a judgment assumes beyond its scope.
#[derive(Clone, Default)]
pub(super) struct Context(Option<Rc<Entry>>);

struct Entry {
    outer: Context,
    name: Name,
    ty: Type,
}

impl Context {
    pub fn with(&self, name: &Name, ty: &Type) -> Context {
        Context(Some(Rc::new(Entry { outer: self.clone(), name: name.clone(), ty: ty.clone() })))
    }

    /// Innermost first.
    fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.0.as_deref(), |entry| entry.outer.0.as_deref())
    }

    fn is(&self, other: &Context) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        deep(|| drop(self.outer.0.take()));
    }
}

/// A derivation of `Γ ⊢ e : σ`, every step of which has been checked.
pub struct Derivation {
    context: Context,
    term: Term,
    ty: Type,
    rule: &'static str,
    /// The rules of Figure 5.2 that the guard of a `letrec` uses, as bits.
    guard: u16,
    premises: Vec<Derivation>,
}

impl Drop for Derivation {
    fn drop(&mut self) {
        if !self.premises.is_empty() {
            deep(|| self.premises.clear());
        }
    }
}

impl Derivation {
    /// The type in the conclusion.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    fn steps(&self) -> impl Iterator<Item = (usize, &Derivation)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, step) = pending.pop()?;
            pending.extend(step.premises.iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, step))
        })
    }

    /// The names of the rules used, each once.
    pub fn rules(&self) -> Vec<String> {
        let names = BTreeSet::from_iter(self.steps().map(|(_, step)| step.rule));
        let guard = self.steps().fold(0, |used, (_, step)| used | step.guard);
        let guard =
            (1..=8).filter(|rule| guard >> rule & 1 == 1).map(|rule| format!("guard {rule}"));
        names.into_iter().map(str::to_owned).chain(guard).collect()
    }

    /// The steps from the root down.
    pub fn lines<'a>(&'a self, scope: &'a Scope) -> impl Iterator<Item = Line> + 'a {
        self.steps().map(|(depth, step)| {
            let mut printer = scope.printer().abbreviated(200);
            let entries = Vec::from_iter(step.context.entries()).into_iter().rev();
            let context = entries
                .map(|it| format!("{} : {}", printer.bind(&it.name), it.ty.abbreviated(200)));
            let context = Vec::from_iter(context).join(", ");
            let (term, ty) = (printer.term(&step.term), step.ty.abbreviated(200));
            let judgment = format!("{context} ⊢ {term} : {ty}").trim_start().to_owned();
            Line { depth, rule: step.rule, judgment, repeats: None }
        })
    }
}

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
pub(super) struct Rules<'a>(pub &'a Scope);

impl Rules<'_> {
    fn hat(&self, stage: &Stage) -> Stage {
        stage.plus((self.0.system == System::Hat).into())
    }

    /// ```text
    /// ───────── (var)  if (x : σ) ∈ Γ
    /// Γ ⊢ x : σ
    /// ```
    ///
    /// A definition has each instance of its type, by Lemma 4.2.7 and its like for type variables.
    pub fn var(&self, context: &Context, index: u32, instance: &Substitution) -> Checked {
        let ty = match context.entries().nth(index as usize) {
            Some(entry) => entry.ty.clone(),
            None => {
                let declared = self.0.lookup(index as usize - context.entries().count());
                let declared = declared.ok_or(Problem::Unbound)?;
                let is_generic =
                    instance.types.iter().all(|it| declared.generic_types.contains(&it.0))
                        && instance.stages.iter().all(|it| declared.generic_stages.contains(&it.0));
                require(is_generic, "var")?;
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
        let bound = body.context.0.clone().ok_or(Problem::Rule("abs"))?;
        let term = Term::lam(bound.name.clone(), body.term.clone());
        let ty = Type::arrow(bound.ty.clone(), body.ty.clone());
        Ok(conclude("abs", vec![body], bound.outer.clone(), term, ty))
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
        let (datatype, variant) = self.0.signature.variant(name).ok_or(Problem::Unbound)?;
        validate(self.0, datatype)?;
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
        let datatype = self.0.signature.datatype(name).ok_or(Problem::Unbound)?;
        validate(self.0, datatype)?;
        require(*outer == self.hat(stage) && branches.len() == datatype.variants.len(), "case")?;
        for variant in &datatype.variants {
            let found = branches.iter().find(|(it, _)| *it == variant.constructor());
            let (_, branch) = found.ok_or_else(|| Problem::Branches(name.clone()))?;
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
        let bound = body.context.0.clone().ok_or(Problem::Rule("rec"))?;
        let Form::Arrow(domain, result) = bound.ty.form() else { return Err(Problem::Rule("rec")) };
        let Form::Data(_, own @ Stage { base: Some(i), hats: 0 }, parameters) = domain.form()
        else {
            return Err(Problem::Rule("rec"));
        };
        let mut types = bound.outer.entries().map(|entry| &entry.ty).chain(parameters);
        let is_fresh = !self.0.has_stage(i) && !types.any(|ty| ty.has_stage(i));
        require(self.0.system == System::Hat && is_fresh && is_positive(i, result), "rec")?;
        require(body.ty == at_stage(&bound.ty, i, &own.plus(1)), "rec")?;
        let term = Term::rec(bound.name.clone(), None, body.term.clone());
        Ok(conclude("rec", vec![body], bound.outer.clone(), term, at_stage(&bound.ty, i, stage)))
    }

    /// ```text
    /// Γ, f : d τ⃗ → σ ⊢ λx. a : d τ⃗ → σ    G_f^x(∅, a)
    /// ─────────────────────────────────────────────── (rec)
    ///       Γ ⊢ (letrec f = λx. a) : d τ⃗ → σ
    /// ```
    pub fn guarded_rec(&self, body: Derivation) -> Checked {
        let bound = body.context.0.clone().ok_or(Problem::Rule("rec"))?;
        let on_data =
            matches!(bound.ty.form(), Form::Arrow(it, _) if matches!(it.form(), Form::Data(..)));
        require(self.0.system == System::Guard && on_data && body.ty == bound.ty, "rec")?;
        let Kind::Lam(_, inside) = body.term.kind() else {
            return Err(Problem::Recursion("the body of a `letrec` must start with `λ`"));
        };
        let is_recursive =
            &|_: &[_], it: &_, index| is_recursive_position(&self.0.signature, it, index);
        let guard = Guard { reading: Reading::Repaired, is_recursive }
            .derive(&Judgment::new(&[1], 0, &[], inside))
            .ok_or(Problem::Recursion("the `letrec` is not guarded by destructors"))?;
        let term = Term::rec(bound.name.clone(), None, body.term.clone());
        let mut derivation =
            conclude("rec", vec![body], bound.outer.clone(), term, bound.ty.clone());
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
        require(self.0.system == System::Hat && is_subtype(&premise.ty, ty), "sub")?;
        let (context, term) = (premise.context.clone(), premise.term.clone());
        Ok(conclude("sub", vec![premise], context, term, ty.clone()))
    }
}
