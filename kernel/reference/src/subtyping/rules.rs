//! The typing rules of Figures 8.4, 8.6, 8.7 and 9.2, and of Definition 9.7.3.

use super::annotations::analysed;
use super::signature::{built, domain, is_subtype};
use crate::sized::guard::{Guard, Judgment, Reading};
use crate::sized::stages::{apply, at_stage, is_positive};
use lemmafuzz_syntax::Line;
use lemmafuzz_syntax::sized::{
    Binding, Constructor, Form, Kind, Problem, Stage, Substitution, Term, Type,
};
use lemmafuzz_syntax::subtyping::{Scope, System};
use lemmafuzz_syntax::{Name, deep};
use std::iter::successors;
use std::rc::Rc;

/// The variables that are bound inside the scope, innermost first.
#[derive(Clone, Default)]
pub(super) struct Context(Option<Rc<(Name, Type, Context)>>);

impl Context {
    pub fn with(&self, name: &Name, ty: &Type) -> Context {
        Context(Some(Rc::new((name.clone(), ty.clone(), self.clone()))))
    }

    fn entries(&self) -> impl Iterator<Item = &(Name, Type, Context)> {
        successors(self.0.as_deref(), |entry| entry.2.0.as_deref())
    }

    fn is(&self, other: &Context) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some((_, _, mut outer)) = next.and_then(Rc::into_inner) {
            next = outer.0.take();
        }
    }
}

/// A derivation of `Γ ⊢ e : τ`.
pub struct Derivation {
    rule: &'static str,
    context: Context,
    term: Term,
    ty: Type,
    premises: Vec<Derivation>,
}

impl Drop for Derivation {
    fn drop(&mut self) {
        deep(|| self.premises.clear());
    }
}

impl Derivation {
    /// The type in the conclusion.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// Each node from the root down, with its distance from the root.
    fn nodes(&self) -> impl Iterator<Item = (usize, &Derivation)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, node) = pending.pop()?;
            pending.extend(node.premises.iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, node))
        })
    }

    /// The rules that it uses, each once.
    pub fn rules(&self) -> Vec<String> {
        let rules = std::collections::BTreeSet::from_iter(self.nodes().map(|it| it.1.rule));
        rules.into_iter().map(str::to_owned).collect()
    }

    /// Its lines, from the root down.
    pub fn lines<'a>(&'a self, scope: &'a Scope) -> impl Iterator<Item = Line> + 'a {
        self.nodes().map(|(depth, node)| {
            let mut printer = scope.printer().abbreviated(200);
            let entries = Vec::from_iter(node.context.entries());
            let bound = Vec::from_iter(entries.iter().rev().map(|it| (printer.bind(&it.0), &it.1)));
            let shown = bound[bound.len().saturating_sub(6)..].iter();
            let shown =
                Vec::from_iter(shown.map(|(x, ty)| format!("{x} : {}", ty.abbreviated(80))));
            let more = if bound.len() > shown.len() { "…, " } else { "" };
            let (term, ty) = (printer.term(&node.term), node.ty.abbreviated(200));
            let judgment = format!("{more}{} ⊢ {term} : {ty}", shown.join(", "));
            Line {
                depth,
                rule: node.rule,
                judgment: judgment.trim_start().to_owned(),
                repeats: None,
            }
        })
    }
}

/// `RP(j, D_d(c))` (Definition 8.4.2), for some datatype `d` whose constructors are those of the branches.
pub fn is_recursive_position(
    scope: &Scope,
    branches: &[(Constructor, Term)],
    constructor: &Constructor,
    index: usize,
) -> bool {
    analysed(scope, branches).into_iter().any(|datatype| {
        let variant = scope.signature.variant(datatype, &constructor.name);
        let result = variant.and_then(|it| it.fields.get(index)).map(|it| it.uncurried().1.form());
        matches!(result, Some(Form::Data(name, ..)) if scope.signature.same_stratum(datatype, name))
    })
}

type Derived = Result<Derivation, Problem>;

/// The rules, for a scope and a context. A premise under a binder is in an extension of that context.
pub(super) struct Rules<'a>(pub &'a Scope, pub &'a Context);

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
            let mut outer = successors(Some(&premise.context), |it| Some(&it.0.as_ref()?.2));
            outer.nth(binders as usize).is_some_and(|outer| outer.is(self.1))
        };
        if !holds || !premises.iter().zip(term.children()).all(is_here) {
            return Err(Problem::Rule(rule));
        }
        Ok(Derivation { rule, context: self.1.clone(), term, ty, premises })
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        let outer = self.0.context.iter().rev().map(|it| &it.1);
        self.1.entries().map(|it| &it.1).chain(outer)
    }

    /// Whether `dˢ τ⃗` is a type of the system.
    fn is_type(&self, datatype: usize, stage: &Stage, parameters: &[Type]) -> bool {
        let declared = self.0.signature.datatypes().get(datatype);
        declared.is_some_and(|it| it.parameters.len() == parameters.len())
            && (self.0.system == System::Hat || *stage == Stage::INFINITY)
    }

    /// ```text
    /// ───────── (var)   if (x : τ) ∈ Γ
    /// Γ ⊢ x : τ
    /// ```
    pub fn variable(&self, index: u32) -> Derived {
        let ty = self.types().nth(index as usize).ok_or(Problem::Unbound)?;
        self.conclude(("var", true), vec![], Kind::Var(index), ty.clone())
    }

    /// ```text
    ///  Γ, x : τ ⊢ e : σ
    /// ───────────────── (abs)
    /// Γ ⊢ λx. e : τ → σ
    /// ```
    pub fn abstraction(&self, body: Derivation) -> Derived {
        let (name, domain, _) = body.context.entries().next().ok_or(Problem::Rule("abs"))?;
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
        let variant = self.0.signature.variant(d, &c.name).ok_or(Problem::Unbound)?;
        let fields = domain(&self.0.signature, d, variant, s, parameters);
        let ty = Type::arrows(&fields, built(self.0, d, s, parameters));
        let holds = self.is_type(d, s, parameters) && c.arity == fields.len();
        self.conclude(("cons", holds), vec![], Kind::Con(c.clone()), ty)
    }

    /// ```text
    /// ──────────────── (fun)   if (f : τ) ∈ ∇
    /// ∇ | Γ ⊢ f : S(τ)
    /// ```
    pub fn function(&self, f: &Constructor, index: usize, substitution: &Substitution) -> Derived {
        let ty = self.0.environment.types(&f.name).get(index).ok_or(Problem::Unbound)?;
        let holds = self.0.system.has_functions() && f.is_function();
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
            self.0.signature.variant(d, &c.name).is_none_or(|variant| {
                let fields = domain(&self.0.signature, d, variant, s, parameters);
                branch.ty == Type::arrows(&fields, result.clone())
            })
        };
        let holds = self.0.system != System::Fun
            && self.is_type(d, s, parameters)
            && analysed(self.0, &terms).contains(&d)
            && scrutinee.ty == built(self.0, d, s, parameters)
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
        let mut functions = Vec::from_iter(inner.entries().take(bodies.len()));
        functions.reverse();
        let mut ty = functions.get(chosen).ok_or(Problem::Rule("rec"))?.1.clone();
        let mut pairs = functions.iter().map(|it| &it.1).zip(&bodies);
        let typed = match (self.0.system, argument_of(&ty).and_then(|it| it.0.base.clone())) {
            (System::Core | System::Guard, _) => pairs.all(|(ty, body)| *ty == body.ty),
            (System::Hat, Some(i)) => {
                let own = Stage::from(i.clone());
                ty = at_stage(&ty, &i, s);
                !self.types().any(|ty| ty.has_stage(&i))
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
        if self.0.system == System::Guard && !bodies.iter().all(|it| self.is_guarded(it, &bodies)) {
            return Err(Problem::Unguarded);
        }
        let holds = typed && bodies.iter().all(|body| body.context.is(&inner));
        let bindings = functions.iter().zip(&bodies).map(|(function, body)| Binding {
            name: function.0.clone(),
            annotation: None,
            body: body.term.clone(),
        });
        let kind = Kind::Rec(chosen, bindings.collect());
        self.conclude(("rec", holds), bodies, kind, ty)
    }

    fn is_guarded(&self, body: &Derivation, all: &[Derivation]) -> bool {
        let Kind::Lam(_, term) = body.term.kind() else { return false };
        let is_recursive = &|all: &[_], c: &_, index| is_recursive_position(self.0, all, c, index);
        let goal = Judgment::new(&Vec::from_iter(1..=all.len() as u32), 0, &[], term);
        Guard { reading: Reading::Repaired, is_recursive }.derive(&goal).is_some()
    }

    /// ```text
    /// Γ ⊢ e : τ    τ ≤ σ
    /// ────────────────── (sub)
    ///      Γ ⊢ e : σ
    /// ```
    pub fn subsumption(&self, premise: Derivation, ty: &Type) -> Derived {
        if !is_subtype(&self.0.signature, &premise.ty, ty) {
            return Err(Problem::Mismatch { expected: ty.clone(), found: premise.ty.clone() });
        }
        let (context, term) = (premise.context.clone(), premise.term.clone());
        Ok(Derivation { rule: "sub", context, term, ty: ty.clone(), premises: vec![premise] })
    }
}

/// `s`, `τ⃗` and `θ`, if the type is `dˢ τ⃗ → θ`.
pub(super) fn argument_of(ty: &Type) -> Option<(&Stage, &[Type], &Type)> {
    let Form::Arrow(domain, result) = ty.form() else { return None };
    let Form::Data(_, stage, parameters) = domain.form() else { return None };
    Some((stage, parameters, result))
}
