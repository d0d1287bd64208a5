//! The typing rules of Figures 8.4, 8.6, 8.7 and 9.2, and of Definition 9.7.3.

use super::annotations::analysed;
use super::signature::{built, domain, is_subtype};
use crate::algebraic::derivation::{Context, Derivation, Entry};
use crate::algebraic::guard::{Guard, Judgment, Reading};
use crate::algebraic::stages::{apply, at_stage, is_positive};
use lemmafuzz_syntax::algebraic::{
    Binding, Constructor, Form, Kind, Problem, Stage, Substitution, Term, Type, Variable,
};
use lemmafuzz_syntax::subtyping::{Scope, System};

use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::iter::successors;

/// `RP(j, D_d(c))` (Definition 8.4.2), for some datatype `d` whose constructors are those of the branches.
pub fn is_recursive_position(
    scope: &Scope,
    branches: &[(Constructor, Term)],
    constructor: &Constructor,
    index: usize,
) -> bool {
    is_recursive_in(scope, &analysed(scope, branches), constructor, index)
}

fn is_recursive_in(
    scope: &Scope,
    datatypes: &[usize],
    constructor: &Constructor,
    index: usize,
) -> bool {
    datatypes.iter().any(|&datatype| {
        let variant = scope.signature.variant(datatype, &constructor.name);
        let result = variant.and_then(|it| it.fields.get(index)).map(|it| it.uncurried().1.form());
        matches!(result, Some(Form::Data(name, ..)) if scope.signature.same_stratum(datatype, name))
    })
}

type Derived = Result<Derivation, Problem>;

/// The rules, for a scope and a context. A premise under a binder is in an extension of that context.
pub(super) struct Rules<'a> {
    pub scope: &'a Scope,
    /// Whether the context of the scope has a stage variable.
    pub has_stage: &'a dyn Fn(&Variable) -> bool,
    pub context: &'a Context,
    /// The steps that side conditions have taken.
    pub steps: Cell<u64>,
}

impl Rules<'_> {
    /// The conclusion, if the side conditions hold and the premises, less the variables bound, are in this context.
    fn conclude(
        &self,
        (rule, holds): (&'static str, bool),
        premises: Vec<Derivation>,
        kind: Kind,
        ty: Type,
    ) -> Derived {
        let term = Term::from(kind);
        let is_here = |(premise, (_, binders)): (&Derivation, (&Term, u32))| {
            let mut outer = successors(Some(&premise.context), |it| Some(it.split()?.1));
            outer.nth(binders as usize).is_some_and(|outer| outer.is(self.context))
        };
        if !holds || !premises.iter().zip(term.children()).all(is_here) {
            return Err(Problem::Rule(rule));
        }
        Ok(Derivation { rule, context: self.context.clone(), term, ty, guard: 0, premises })
    }

    /// Whether the stage variable is not in `Γ`.
    fn is_fresh(&self, variable: &Variable) -> bool {
        let (is_bound, steps) = self.context.has_stage(variable);
        self.steps.set(self.steps.get() + steps);
        !is_bound && !(self.has_stage)(variable)
    }

    /// Whether `dˢ τ⃗` is a type of the system.
    fn is_type(&self, datatype: usize, stage: &Stage, parameters: &[Type]) -> bool {
        let declared = self.scope.signature.datatypes().get(datatype);
        declared.is_some_and(|it| it.parameters.len() == parameters.len())
            && (self.scope.system == System::Hat || *stage == Stage::INFINITY)
    }

    /// ```text
    /// ───────── (var)   if (x : τ) ∈ Γ
    /// Γ ⊢ x : τ
    /// ```
    pub fn variable(&self, index: u32) -> Derived {
        let mut count = 0;
        let bound =
            self.context.items().inspect(|_| count += 1).nth(index as usize).map(|it| &it.ty);
        self.steps.set(count as u64 / 8);
        let declared = || Some(&self.scope.context.iter().rev().nth(index as usize - count)?.1);
        let ty = bound.or_else(declared).ok_or(Problem::Unbound)?;
        self.conclude(("var", true), vec![], Kind::Var(index), ty.clone())
    }

    /// ```text
    ///  Γ, x : τ ⊢ e : σ
    /// ───────────────── (abs)
    /// Γ ⊢ λx. e : τ → σ
    /// ```
    pub fn abstraction(&self, body: Derivation) -> Derived {
        let Entry { name, ty: domain, .. } =
            body.context.items().next().ok_or(Problem::Rule("abs"))?;
        let kind = Kind::Lam(name.clone(), body.term.clone());
        let ty = Type::arrow(domain.clone(), body.ty.clone());
        self.conclude(("abs", true), vec![body], kind, ty)
    }

    /// ```text
    /// Γ ⊢ e : τ → σ    Γ ⊢ e' : τ
    /// ─────────────────────────── (app)
    ///        Γ ⊢ e e' : σ
    /// ```
    pub fn application(&self, function: Derivation, argument: Derivation) -> Derived {
        let Form::Arrow(domain, codomain) = function.ty.form().clone() else {
            return Err(Problem::Rule("app"));
        };
        let kind = Kind::App(function.term.clone(), argument.term.clone());
        self.conclude(("app", domain == argument.ty), vec![function, argument], kind, codomain)
    }

    /// ```text
    /// ──────────────────────── (cons)   if c ∈ C(d)
    /// Γ ⊢ c : Inst_d^{s,τ⃗}(c)
    /// ```
    pub fn constructor(
        &self,
        c: &Constructor,
        d: usize,
        s: &Stage,
        parameters: &[Type],
    ) -> Derived {
        let variant = self.scope.signature.variant(d, &c.name).ok_or(Problem::Unbound)?;
        let fields = domain(&self.scope.signature, d, variant, s, parameters);
        let ty = Type::arrows(&fields, built(self.scope, d, s, parameters));
        let holds = self.is_type(d, s, parameters) && c.arity == fields.len();
        self.conclude(("cons", holds), vec![], Kind::Con(c.clone()), ty)
    }

    /// ```text
    /// ──────────────── (fun)   if (f : τ) ∈ ∇
    /// ∇ | Γ ⊢ f : S(τ)
    /// ```
    pub fn function(&self, f: &Constructor, index: usize, substitution: &Substitution) -> Derived {
        let ty = self.scope.environment.types(&f.name).get(index).ok_or(Problem::Unbound)?;
        let holds = self.scope.system.has_functions() && f.is_function();
        self.conclude(("fun", holds), vec![], Kind::Con(f.clone()), apply(substitution, ty))
    }

    /// ```text
    /// Γ ⊢ a : d^ŝ τ⃗    Γ ⊢ bᵢ : Dom_d^{s,τ⃗}(cᵢ) → σ
    /// ────────────────────────────────────────────── (case)   if C(d) = c⃗
    ///          Γ ⊢ case a of { c⃗ ⇒ b⃗ } : σ
    /// ```
    ///
    /// In `cs-def`, `C(d) ⊆ c⃗`, and each other branch has any type.
    pub fn case(
        &self,
        scrutinee: Derivation,
        branches: Vec<(Constructor, Derivation)>,
        (d, s, parameters): (usize, &Stage, &[Type]),
        result: &Type,
    ) -> Derived {
        let terms = Vec::from_iter(branches.iter().map(|(c, it)| (c.clone(), it.term.clone())));
        let fits = |(c, branch): &(Constructor, Derivation)| {
            self.scope.signature.variant(d, &c.name).is_none_or(|variant| {
                let fields = domain(&self.scope.signature, d, variant, s, parameters);
                branch.ty == Type::arrows(&fields, result.clone())
            })
        };
        let holds = self.scope.system != System::Fun
            && self.is_type(d, s, parameters)
            && analysed(self.scope, &terms).contains(&d)
            && scrutinee.ty == built(self.scope, d, s, parameters)
            && branches.iter().all(fits);
        let kind = Kind::Case(scrutinee.term.clone(), terms);
        let premises = [scrutinee].into_iter().chain(branches.into_iter().map(|it| it.1));
        self.conclude(("case", holds), premises.collect(), kind, result.clone())
    }

    /// ```text
    /// Γ, f⃗ : τ⃗ ⊢ eᵢ : τᵢ
    /// ────────────────────────── (rec)   in `cs-guard`, if eᵢ ≡ λxᵢ. aᵢ and G_{f⃗}^{xᵢ}(∅, aᵢ)
    /// Γ ⊢ letrecₖ(f⃗ = e⃗) : τₖ
    ///
    /// Γ, fⱼ : dⱼⁱ τ⃗ⱼ → θⱼ ⊢ eⱼ : dⱼ^î τ⃗ⱼ → θⱼ[i := î]    i pos θⱼ
    /// ─────────────────────────────────────────────────────────── (rec)   in `cs-hat`, if i is not in Γ, τ⃗ⱼ
    ///       Γ ⊢ letrecₖ(f⃗ = e⃗) : dₖˢ τ⃗ₖ → θₖ[i := s]
    /// ```
    pub fn recursion(&self, bodies: Vec<Derivation>, chosen: usize, s: &Stage) -> Derived {
        let inner = bodies.get(chosen).ok_or(Problem::Rule("rec"))?.context.clone();
        let mut functions = Vec::from_iter(inner.items().take(bodies.len()));
        functions.reverse();
        let mut ty = functions.get(chosen).ok_or(Problem::Rule("rec"))?.ty.clone();
        let mut pairs = functions.iter().map(|it| &it.ty).zip(&bodies);
        let typed = match (self.scope.system, argument_of(&ty).and_then(|it| it.0.base.clone())) {
            (System::Core | System::Guard, _) => pairs.all(|(ty, body)| *ty == body.ty),
            (System::Hat, Some(i)) => {
                let own = Stage::from(i.clone());
                ty = at_stage(&ty, &i, s);
                self.is_fresh(&i)
                    && pairs.all(|(ty, body)| {
                        argument_of(ty).is_some_and(|(stage, parameters, result)| {
                            *stage == own
                                && !parameters.iter().any(|it| it.has_stage(&i))
                                && is_positive(&i, result)
                        }) && body.ty == at_stage(ty, &i, &own.plus(1))
                    })
            }
            _ => false,
        };
        if self.scope.system == System::Guard && !self.are_guarded(&bodies) {
            return Err(Problem::Unguarded);
        }
        let holds = typed && bodies.iter().all(|body| body.context.is(&inner));
        let bindings = functions.iter().zip(&bodies).map(|(function, body)| Binding {
            name: function.name.clone(),
            annotation: None,
            body: body.term.clone(),
        });
        let kind = Kind::Rec(chosen, bindings.collect());
        self.conclude(("rec", holds), bodies, kind, ty)
    }

    fn are_guarded(&self, bodies: &[Derivation]) -> bool {
        let known = RefCell::new(FxHashMap::default());
        let is_recursive = &|branches: &[(Constructor, Term)], constructor: &Constructor, index| {
            let mut known = known.borrow_mut();
            let datatypes =
                known.entry(branches.as_ptr()).or_insert_with(|| analysed(self.scope, branches));
            is_recursive_in(self.scope, datatypes, constructor, index)
        };
        let functions = Vec::from_iter(1..=bodies.len() as u32);
        let all = Judgment::new(&functions, 0, &[], &bodies[0].term).counting(&self.steps);
        bodies.iter().all(|body| {
            let Kind::Lam(_, term) = body.term.kind() else { return false };
            Guard { reading: Reading::Repaired, is_recursive }.derive(&all.on(term, 0)).is_some()
        })
    }

    /// ```text
    /// Γ ⊢ e : τ    τ ≤ σ
    /// ────────────────── (sub)
    ///      Γ ⊢ e : σ
    /// ```
    pub fn subsumption(&self, premise: Derivation, ty: &Type) -> Derived {
        if !is_subtype(&self.scope.signature, &premise.ty, ty) {
            return Err(Problem::Mismatch { expected: ty.clone(), found: premise.ty.clone() });
        }
        let (context, term) = (premise.context.clone(), premise.term.clone());
        Ok(Derivation {
            rule: "sub",
            context,
            term,
            ty: ty.clone(),
            guard: 0,
            premises: vec![premise],
        })
    }
}

/// `s`, `τ⃗` and `θ`, if the type is `dˢ τ⃗ → θ`.
pub(super) fn argument_of(ty: &Type) -> Option<(&Stage, &[Type], &Type)> {
    let Form::Arrow(domain, result) = ty.form() else { return None };
    let Form::Data(_, stage, parameters) = domain.form() else { return None };
    Some((stage, parameters, result))
}
