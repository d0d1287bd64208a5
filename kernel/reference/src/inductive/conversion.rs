//! Definitional equality: as Lean decides it, and then as generously as a sound kernel could.

use super::kernel::{Checked, Kernel, Rule};
use super::levels::{is_always_zero, is_at_most, is_never_zero, normal_form};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Condition, Doubt, Hint, Kind, Level, Term};
use std::mem;

impl Kernel {
    /// Runs the code with comparisons that go beyond Lean's, and tells whether it was ever stuck on a proof.
    pub(super) fn generously<T>(
        &mut self,
        code: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(T, bool)> {
        let was_generous = mem::replace(&mut self.is_generous, true);
        let was_stuck = mem::take(&mut self.is_stuck_on_proof);
        let result = code(self);
        let is_stuck = self.is_stuck_on_proof;
        (self.is_generous, self.is_stuck_on_proof) = (was_generous, was_stuck || is_stuck);
        Ok((result?, is_stuck))
    }

    /// Requires `Γ ⊢ left ≡ right`. The condition is broken only if no sound kernel could find them equal.
    pub(super) fn require_equal(
        &mut self,
        left: &Term,
        right: &Term,
        condition: Condition,
        details: &[(&'static str, &Term)],
    ) -> Checked<()> {
        if self.waives(condition) || self.is_equal(left, right)? {
            return Ok(());
        }
        match self.generously(|kernel| kernel.is_equal(left, right))? {
            (true, _) => self.dispute(Doubt::Eta, condition, details),
            (false, true) => self.dispute(Doubt::StuckProof, condition, details),
            (false, false) => return Err(self.broken(condition, details)),
        }
        Ok(())
    }

    /// Whether `low ≤ high` for all values of the parameters.
    pub(super) fn is_level_at_most(&mut self, low: &Level, high: &Level) -> Checked<bool> {
        let least = u64::from(self.waives(Condition::LevelsAtZero));
        Ok(is_at_most(low, high, least, &mut self.fuel)?)
    }

    /// Whether the levels are equal for all values of the parameters.
    pub fn are_levels_equal(&mut self, left: &Level, right: &Level) -> Checked<bool> {
        if left == right {
            return Ok(true);
        }
        let are_equal =
            self.is_level_at_most(left, right)? && self.is_level_at_most(right, left)?;
        if are_equal && normal_form(left) != normal_form(right) {
            self.doubt(Doubt::Levels);
        }
        Ok(are_equal && self.applies(Rule::Levels))
    }

    /// Whether the level is always zero. Older versions of Lean ask only whether it is written `0`.
    pub(super) fn is_zero(&mut self, level: &Level) -> bool {
        if is_always_zero(level) && *level != Level::Zero {
            self.doubt(Doubt::HiddenProp);
        }
        is_always_zero(level)
    }

    /// Whether Lean finds two well-typed terms equal.
    pub fn is_equal(&mut self, left: &Term, right: &Term) -> Checked<bool> {
        if left.size() == right.size() && !left.is(right) {
            self.pay_for(left)?;
        }
        if left == right {
            return Ok(true);
        }
        self.step(|kernel| {
            if let Some(answer) = kernel.proof_irrelevance(left, right)? {
                return Ok(answer);
            }
            let Some((left, right)) = kernel.unfold_both(left, right)? else { return Ok(true) };
            Ok(kernel.congruence(&left, &right)?
                || kernel.extensionality(&left, &right)?
                || kernel.extensionality(&right, &left)?
                || kernel.unit(&left, &right)?
                || kernel.is_generous && kernel.by_type(&left, &right)?)
        })
    }

    /// The type of a well-typed term, in weak head normal form.
    pub fn exposed_type(&mut self, term: &Term) -> Checked<Term> {
        let ty = self.type_of(term)?;
        self.whnf(&ty)
    }

    fn has_type_equal_to(&mut self, term: &Term, ty: &Term) -> Checked<bool> {
        let own = self.type_of(term)?;
        self.is_equal(ty, &own)
    }

    /// ```text
    /// Γ ⊢ P : Prop    Γ ⊢ h : P    Γ ⊢ h′ : P
    /// ─────────────────────────────────────── (proof irrelevance)
    ///              Γ ⊢ h ≡ h′
    /// ```
    /// It has an answer if the left term is a proof.
    fn proof_irrelevance(&mut self, left: &Term, right: &Term) -> Checked<Option<bool>> {
        if matches!(left.kind(), Kind::Sort(_) | Kind::Binding(Binder::Product, ..)) {
            return Ok(None);
        }
        let ty = self.type_of(left)?;
        let level = self.level_of(&ty)?;
        let is_proof = self.is_zero(&level)
            || self.waives(Condition::IrrelevantProposition) && !is_never_zero(&level);
        (is_proof && self.applies(Rule::Irrelevance))
            .then(|| self.has_type_equal_to(right, &ty))
            .transpose()
    }

    /// The weak head normal forms, unless the terms are seen to be equal on the way there. As in Lean, the side with
    /// the greater hint unfolds first.
    fn unfold_both(&mut self, left: &Term, right: &Term) -> Checked<Option<(Term, Term)>> {
        let mut sides = [self.whnf_without_delta(left)?, self.whnf_without_delta(right)?];
        loop {
            self.pay_for(&sides[0])?;
            let hints = [self.unfolding_hint(&sides[0]), self.unfolding_hint(&sides[1])];
            let is_same_regular = matches!(hints[0], Some(Hint::Regular(_)))
                && sides[0].head_name() == sides[1].head_name();
            if sides[0] == sides[1] || is_same_regular && self.congruence(&sides[0], &sides[1])? {
                return Ok(None);
            }
            // Lean does its own arithmetic here only if neither side has a variable, and else unfolds however long it takes.
            let is_closed = !sides.iter().any(Term::has_locals);
            let mut has_unfolded = false;
            for (side, hint) in sides.iter_mut().zip(hints) {
                if hint == hints[0].max(hints[1])
                    && let Some(unfolded) = self.delta(side, is_closed)?
                {
                    *side = self.whnf_without_delta(&unfolded)?;
                    has_unfolded = true;
                }
            }
            if !has_unfolded {
                return Ok(Some(sides.into()));
            }
        }
    }

    /// Terms of the same form are equal if their parts are.
    fn congruence(&mut self, left: &Term, right: &Term) -> Checked<bool> {
        Ok(match (left.kind(), right.kind()) {
            (Kind::Local(..), Kind::Local(..)) => left.is(right),
            (Kind::Sort(level), Kind::Sort(other)) => self.are_levels_equal(level, other)?,
            (Kind::Constant(name, levels), Kind::Constant(other, other_levels))
                if name == other =>
            {
                let mut are_equal = levels.len() == other_levels.len();
                for (level, other) in levels.iter().zip(other_levels.iter()) {
                    are_equal = are_equal && self.are_levels_equal(level, other)?;
                }
                self.meets(Condition::ConstantLevels, are_equal)
            }
            (Kind::Application(function, argument), Kind::Application(other, other_argument)) => {
                self.step(|kernel| kernel.congruence(function, other))?
                    && self.is_equal(argument, other_argument)?
            }
            (
                Kind::Binding(binder, name, domain, body),
                Kind::Binding(other, _, other_domain, other_body),
            ) => {
                binder == other
                    && (self.waives(Condition::EqualDomains)
                        || self.is_equal(domain, other_domain)?)
                    && {
                        let local = [Term::local(name.clone(), domain.clone())];
                        let bodies =
                            (self.substitute(body, &local)?, self.substitute(other_body, &local)?);
                        self.is_equal(&bodies.0, &bodies.1)?
                    }
            }
            (
                Kind::Projection(structure, field, subject),
                Kind::Projection(other, other_field, other_subject),
            ) => {
                structure == other
                    && self.meets(Condition::EqualFields, field == other_field)
                    && self.is_equal(subject, other_subject)?
            }
            (Kind::Number(_), Kind::Number(_)) | (Kind::Text(_), Kind::Text(_)) => {
                self.meets(Condition::EqualLiterals, left == right)
            }
            _ => false,
        })
    }

    /// The rules that bring the right term to the form of the left one, which is a function or a constructor.
    fn extensionality(&mut self, left: &Term, right: &Term) -> Checked<bool> {
        match (left.kind(), right.kind()) {
            (Kind::Binding(..), Kind::Binding(..)) => Ok(false),
            (Kind::Binding(Binder::Lambda, ..), _) => self.function_eta(left, right),
            _ if self.fields_of(left).is_none() || self.fields_of(right).is_some() => Ok(false),
            _ => match self.expand_literal(right)? {
                Some(expanded) => self.is_equal(left, &expanded),
                None => self.structure_eta(left, right),
            },
        }
    }

    /// `Γ ⊢ f ≡ fun (x : A) => f x`, where `Γ ⊢ f : ∀ (x : A), B`
    fn function_eta(&mut self, lambda: &Term, function: &Term) -> Checked<bool> {
        let ty = self.exposed_type(function)?;
        let Kind::Binding(Binder::Product, name, domain, _) = ty.kind() else { return Ok(false) };
        let body = function.apply([&Term::variable(0)]);
        let expanded = Term::new(Kind::Binding(Binder::Lambda, name.clone(), domain.clone(), body));
        Ok(self.applies(Rule::FunctionEta) && self.congruence(lambda, &expanded)?)
    }

    /// `Γ ⊢ e ≡ c p e.1 … e.n`, where `Γ ⊢ e : S p` and `S` is a structure with the constructor `c`
    fn structure_eta(&mut self, constructed: &Term, term: &Term) -> Checked<bool> {
        let ty = self.exposed_type(term)?;
        let Some(expanded) = self.eta_expansion(term, &ty)? else { return Ok(false) };
        Ok(self.has_type_equal_to(constructed, &ty)?
            && self.applies(Rule::StructureEta)
            && self.congruence(constructed, &expanded)?)
    }

    /// ```text
    /// Γ ⊢ a : S p    Γ ⊢ b : S p    S is a structure with no fields
    /// ───────────────────────────────────────────────────────────── (unit)
    ///                         Γ ⊢ a ≡ b
    /// ```
    fn unit(&mut self, left: &Term, right: &Term) -> Checked<bool> {
        if matches!(left.kind(), Kind::Sort(_) | Kind::Binding(..)) {
            return Ok(false);
        }
        let ty = self.exposed_type(left)?;
        let Some(expanded) = self.eta_expansion(left, &ty)? else { return Ok(false) };
        let has_no_fields = self.fields_of(&expanded).is_some_and(|fields| fields.is_empty());
        Ok(self.meets(Condition::UnitFields, has_no_fields)
            && self.has_type_equal_to(right, &ty)?
            && self.applies(Rule::Unit))
    }

    /// What follows from the rules by transitivity, and Lean does not try: η where neither side is expanded yet.
    fn by_type(&mut self, left: &Term, right: &Term) -> Checked<bool> {
        if matches!(left.kind(), Kind::Sort(_) | Kind::Binding(..))
            || matches!(right.kind(), Kind::Binding(..))
        {
            return Ok(false);
        }
        if let (Kind::Text(_), Kind::Text(_)) = (left.kind(), right.kind()) {
            let (Some(left), Some(right)) =
                (self.expand_literal(left)?, self.expand_literal(right)?)
            else {
                return Ok(false);
            };
            return self.is_equal(&left, &right);
        }
        let ty = self.exposed_type(left)?;
        if let Kind::Binding(Binder::Product, name, domain, _) = ty.kind() {
            let argument = Term::local(name.clone(), domain.clone());
            return Ok(self.has_type_equal_to(right, &ty)?
                && self.is_equal(&left.apply([&argument]), &right.apply([&argument]))?);
        }
        Ok(self.is_singleton(&ty)? && self.has_type_equal_to(right, &ty)?)
    }

    /// Whether η and irrelevance make all terms of this type equal.
    fn is_singleton(&mut self, ty: &Term) -> Checked<bool> {
        self.step(|kernel| {
            let ty = kernel.whnf(ty)?;
            if is_always_zero(&kernel.level_of(&ty)?) {
                return Ok(true);
            }
            if let Kind::Binding(Binder::Product, name, domain, codomain) = ty.kind() {
                let codomain =
                    kernel.substitute(codomain, &[Term::local(name.clone(), domain.clone())])?;
                return kernel.is_singleton(&codomain);
            }
            let any = Term::local(Name::ANONYMOUS, ty.clone());
            let Some(expanded) = kernel.eta_expansion(&any, &ty)? else { return Ok(false) };
            for field in kernel.fields_of(&expanded).unwrap_or_default() {
                let field = kernel.type_of(field)?;
                if !kernel.is_singleton(&field)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
