//! The typing rules.

use super::kernel::{Checked, Kernel, Role};
use super::levels::{self, is_always_zero, is_never_zero};
use super::substitution::{close, local_type};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Condition, Doubt, Kind, Level, Term};

/// Whether the premises of the rules are checked, or the term is known to be well typed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Check,
    Trust,
}

fn is_sort(term: &Term) -> bool {
    matches!(term.kind(), Kind::Sort(_))
}

fn is_product(term: &Term) -> bool {
    matches!(term.kind(), Kind::Binding(Binder::Product, ..))
}

impl Kernel {
    /// The type of a term that is known to be well typed.
    pub fn type_of(&mut self, term: &Term) -> Checked<Term> {
        self.infer(term, Mode::Trust)
    }

    /// The level of the sort of a term that is known to be a type.
    pub fn level_of(&mut self, ty: &Term) -> Checked<Level> {
        self.infer_level(ty, Mode::Trust, Condition::DeclaredType)
    }

    pub(super) fn infer(&mut self, term: &Term, mode: Mode) -> Checked<Term> {
        match term.kind() {
            Kind::Local(_, ty) => Ok(ty.clone()),
            Kind::Variable(_) => Err(self.broken(Condition::BoundVariable, &[("variable", term)])),
            Kind::Sort(level) => self.sort(term, level, mode),
            Kind::Constant(name, levels) => self.constant(term, name, levels, mode),
            Kind::Number(_) | Kind::Text(_) => self.literal(term),
            Kind::Application(..) => self.step(|kernel| kernel.application(term, mode)),
            Kind::Binding(Binder::Lambda, ..) => self.step(|kernel| kernel.lambda(term, mode)),
            Kind::Binding(Binder::Product, ..) => self.step(|kernel| kernel.product(term, mode)),
            Kind::Let(_, ty, value, body) => {
                self.step(|kernel| kernel.local_definition(ty, value, body, mode))
            }
            Kind::Projection(structure, field, subject) => self
                .step(|kernel| kernel.projection(term, structure, *field as usize, subject, mode)),
        }
    }

    /// The weak head normal form of the type of `subject`, which must have a certain form.
    fn expose(
        &mut self,
        ty: &Term,
        has_form: impl Fn(&Self, &Term) -> bool,
        condition: Condition,
        subject: &Term,
    ) -> Checked<Term> {
        let exposed = self.whnf(ty)?;
        if has_form(self, &exposed) {
            return Ok(exposed);
        }
        let details = [("term", subject), ("its type", ty)];
        let (exposed, is_stuck_on_proof) = self.generously(|kernel| kernel.whnf(&exposed))?;
        if has_form(self, &exposed) {
            self.dispute(Doubt::Eta, condition, &details);
            Ok(exposed)
        } else if is_stuck_on_proof {
            Err(self.undecided(Doubt::StuckProof, self.error(condition, &details)))
        } else {
            Err(self.broken(condition, &details))
        }
    }

    /// `Γ ⊢ ty : Sort l`, for the level that is returned.
    pub(super) fn infer_level(
        &mut self,
        ty: &Term,
        mode: Mode,
        condition: Condition,
    ) -> Checked<Level> {
        let sort = self.infer(ty, mode)?;
        if self.waives(condition) && !is_sort(&self.whnf(&sort)?) {
            return Ok(Level::number(1));
        }
        let sort = self.expose(&sort, |_, sort| is_sort(sort), condition, ty)?;
        Ok(sort.kind().levels().first().cloned().unwrap_or(Level::Zero))
    }

    /// ```text
    /// Γ ⊢ e : A    Γ ⊢ A ≡ B
    /// ────────────────────── (conversion)
    ///       Γ ⊢ e : B
    /// ```
    pub(super) fn check(
        &mut self,
        term: &Term,
        expected: &Term,
        condition: Condition,
    ) -> Checked<()> {
        let found = self.infer(term, Mode::Check)?;
        self.require_equal(
            &found,
            expected,
            condition,
            &[("term", term), ("its type", &found), ("expected", expected)],
        )
    }

    fn require_declared_levels(&self, term: &Term) -> Checked<()> {
        let is_unknown =
            |level: &Level| level.any_parameter(&mut |name| !self.level_parameters.contains(name));
        self.require(
            Condition::DeclaredLevel,
            !term.kind().levels().iter().any(is_unknown),
            &[("term", term)],
        )
    }

    /// ```text
    /// ───────────────────────── (sort)
    /// Γ ⊢ Sort l : Sort (l + 1)
    /// ```
    fn sort(&mut self, term: &Term, level: &Level, mode: Mode) -> Checked<Term> {
        if mode == Mode::Check {
            self.require_declared_levels(term)?;
        }
        Ok(Term::sort(level.clone().plus(1)))
    }

    /// ```text
    /// c.{u₁ … uₙ} : A is declared
    /// ─────────────────────────── (constant)
    /// Γ ⊢ c.{l₁ … lₙ} : A[u := l]
    /// ```
    fn constant(
        &mut self,
        term: &Term,
        name: &Name,
        levels: &[Level],
        mode: Mode,
    ) -> Checked<Term> {
        let details = [("constant", term)];
        let constant =
            self.get(name).ok_or_else(|| self.broken(Condition::KnownConstant, &details))?;
        if mode == Mode::Check {
            self.require(
                Condition::LevelCount,
                levels.len() == constant.header.level_parameters.len(),
                &details,
            )?;
            self.require_declared_levels(term)?;
        }
        self.at_levels(&constant.header.ty, &constant.header, levels)
    }

    /// ```text
    /// Γ ⊢ f : ∀ (x : A), B    Γ ⊢ a : A
    /// ───────────────────────────────── (application)
    ///       Γ ⊢ f a : B[x := a]
    /// ```
    /// It is applied once for each argument, and the substitutions into `B` are put off until the last.
    fn application(&mut self, term: &Term, mode: Mode) -> Checked<Term> {
        let (head, arguments) = term.spine();
        let (mut ty, mut substituted) = (self.infer(head, mode)?, 0);
        for (position, argument) in arguments.iter().enumerate() {
            if !is_product(&ty) {
                ty = self.substitute(&ty, &arguments[substituted..position])?;
                let function = head.apply(arguments[..position].iter().copied());
                (ty, substituted) = (
                    self.expose(&ty, |_, ty| is_product(ty), Condition::FunctionType, &function)?,
                    position,
                );
            }
            let Kind::Binding(_, _, domain, codomain) = ty.kind() else { break };
            if mode == Mode::Check {
                let domain = self.substitute(domain, &arguments[substituted..position])?;
                self.check(argument, &domain, Condition::ArgumentType)?;
            }
            ty = codomain.clone();
        }
        self.substitute(&ty, &arguments[substituted..])
    }

    /// Opens all the outermost binders of one kind. It gives their locals, the levels of their domains if a condition
    /// asks for those, and the body.
    fn open(
        &mut self,
        mut term: &Term,
        binder: Binder,
        sorted: Option<(Mode, Condition)>,
    ) -> Checked<(Vec<Term>, Vec<Level>, Term)> {
        let (mut locals, mut levels) = (Vec::new(), Vec::new());
        while let Kind::Binding(next, name, domain, body) = term.kind()
            && *next == binder
        {
            let domain = self.substitute(domain, &locals)?;
            if let Some((mode, condition)) = sorted {
                levels.push(self.infer_level(&domain, mode, condition)?);
            }
            locals.push(Term::local(name.clone(), domain));
            term = body;
        }
        let body = self.substitute(term, &locals)?;
        Ok((locals, levels, body))
    }

    /// ```text
    /// Γ ⊢ A : Sort l    Γ, x : A ⊢ e : B
    /// ─────────────────────────────────── (lambda)
    /// Γ ⊢ fun (x : A) => e : ∀ (x : A), B
    /// ```
    fn lambda(&mut self, term: &Term, mode: Mode) -> Checked<Term> {
        let sorted = (mode == Mode::Check && !self.waives(Condition::LambdaDomain))
            .then_some((mode, Condition::LambdaDomain));
        let (locals, _, body) = self.open(term, Binder::Lambda, sorted)?;
        let ty = self.infer(&body, mode)?;
        self.pay_for(&ty)?;
        locals.iter().try_for_each(|local| self.pay_for(local_type(local)))?;
        Ok(close(Binder::Product, &locals, &ty))
    }

    /// ```text
    /// Γ ⊢ A : Sort l    Γ, x : A ⊢ B : Sort m
    /// ─────────────────────────────────────── (product)
    ///   Γ ⊢ ∀ (x : A), B : Sort (imax l m)
    /// ```
    fn product(&mut self, term: &Term, mode: Mode) -> Checked<Term> {
        let (_, domains, body) =
            self.open(term, Binder::Product, Some((mode, Condition::ProductDomain)))?;
        let mut level = self.infer_level(&body, mode, Condition::ProductCodomain)?;
        for domain in domains.into_iter().rev() {
            level = levels::bounded(levels::imax(domain, level))?;
        }
        Ok(Term::sort(level))
    }

    /// ```text
    /// Γ ⊢ A : Sort l    Γ ⊢ a : A    Γ ⊢ e[x := a] : B
    /// ──────────────────────────────────────────────── (let)
    ///          Γ ⊢ let x : A := a; e : B
    /// ```
    fn local_definition(
        &mut self,
        ty: &Term,
        value: &Term,
        body: &Term,
        mode: Mode,
    ) -> Checked<Term> {
        if mode == Mode::Check {
            if !self.waives(Condition::LetType) {
                self.infer_level(ty, mode, Condition::LetType)?;
            }
            self.check(value, ty, Condition::LetValue)?;
        }
        let body = self.substitute(body, &[value])?;
        self.infer(&body, mode)
    }

    /// ```text
    /// Γ ⊢ e : S p    S has the one constructor c : ∀ p (x₁ : A₁) … (xₙ : Aₙ), S p
    /// ─────────────────────────────────────────────────────────────────────────── (projection)
    ///                 Γ ⊢ e.i : Aᵢ[x₁ := e.1, …, xᵢ₋₁ := e.(i − 1)]
    /// ```
    /// If `S p` is a proposition, then `Aᵢ` must be one, and so must each earlier field on which a later one depends.
    fn projection(
        &mut self,
        term: &Term,
        structure: &Name,
        field: usize,
        subject: &Term,
        mode: Mode,
    ) -> Checked<Term> {
        let ty = self.infer(subject, mode)?;
        let is_structure = |kernel: &Self, ty: &Term| kernel.only_constructor(ty).is_some();
        let ty = self.expose(&ty, is_structure, Condition::ProjectionStructure, subject)?;
        let details = [("projection", term), ("type of its subject", &ty)];
        let (inductive, constructor) = self
            .only_constructor(&ty)
            .ok_or_else(|| self.broken(Condition::ProjectionStructure, &details))?;
        self.require(Condition::ProjectionName, inductive.header.name == *structure, &details)?;
        if matches!(&inductive.role, Role::Inductive(family) if family.indices > 0) {
            self.doubt(Doubt::Projection);
        }
        let level = if mode == Mode::Check { self.level_of(&ty)? } else { Level::number(1) };
        let (mut rest, mut forbidden) = (self.type_of(&constructor)?, Vec::new());
        for earlier in 0.. {
            let Kind::Binding(Binder::Product, _, domain, later) = rest.kind() else { break };
            let projected = subject.project(structure, earlier);
            if earlier == field {
                let is_allowed = self.may_project(&level, domain)?;
                self.require(Condition::ProjectionOfProof, is_allowed, &details)?;
                if !forbidden.is_empty() {
                    let normal = self.normalize(domain)?;
                    let depends =
                        forbidden.iter().any(|data| normal.any(&mut |part, _| part == data));
                    self.require(Condition::ProjectionDependency, !depends, &details)?;
                    self.dispute(Doubt::Projection, Condition::ProjectionDependency, &details);
                }
                return Ok(domain.clone());
            }
            self.pay_for(later)?;
            if later.uses(0) && !self.may_project(&level, domain)? {
                forbidden.push(self.normalize(&projected)?);
            }
            rest = self.substitute(later, &[projected])?;
        }
        Err(self.broken(Condition::ProjectionField, &details))
    }

    /// Whether a field of this type is a proof wherever a structure of this level is one.
    fn may_project(&mut self, structure: &Level, field: &Term) -> Checked<bool> {
        if is_never_zero(structure) {
            return Ok(true);
        }
        let field = self.level_of(field)?;
        if !is_always_zero(structure) && !is_always_zero(&field) {
            // A field of such a structure is in no higher universe, so it is a proof where the structure is.
            self.doubt(Doubt::SometimesProp);
            return Ok(true);
        }
        Ok(self.is_zero(&field))
    }
}
