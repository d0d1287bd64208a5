//! Which inductive blocks may be declared (Carneiro, section 2.6.1, with mutual and nested types).

use super::kernel::{Checked, Kernel};
use super::levels::is_plainly_at_most;
use super::recursors::count_products;
use super::shape::{Form, Member, Shape};
use super::substitution::local_type;
use super::typing::Mode;
use lemmafuzz_syntax::inductive::{Condition, Doubt, Failure, Kind, Level, Mutual, Term};

impl Kernel {
    /// The shape of a block whose types and constructors are well typed, if the block is valid.
    ///
    /// Lean's conditions are syntactic. A block that meets them only in normal form is sound, and so it is undecided.
    pub(super) fn admit(&mut self, mutual: &Mutual) -> Checked<Shape> {
        let error = match self.admit_as_written(mutual) {
            Err(Failure::Rejected(error)) => error,
            other => return other,
        };
        let mut normal = mutual.clone();
        let ((), is_stuck_on_proof) = self.generously(|kernel| {
            for family in &mut normal.families {
                for ty in
                    family.constructors.iter_mut().map(|(_, ty)| ty).chain([&mut family.arity])
                {
                    *ty = kernel.normalize(ty)?;
                }
            }
            Ok(())
        })?;
        match self.admit_as_written(&normal) {
            Err(Failure::Rejected(_)) if !is_stuck_on_proof => Err(Failure::Rejected(error)),
            Err(failure @ Failure::OutOfFuel(_)) => Err(failure),
            _ => Err(self.undecided(Doubt::InductiveForm, *error)),
        }
    }

    fn admit_as_written(&mut self, mutual: &Mutual) -> Checked<Shape> {
        let shape = self.shape(mutual)?;
        let level = shape.members[0].level();
        if let Some(occurrence) = shape.dependent_occurrences.first() {
            self.require(Condition::NestedParameters, false, &[("occurrence", occurrence)])?;
        }
        for (position, member) in shape.members.iter().enumerate() {
            let details = [("type", &member.ty), ("its sort", &member.sort)];
            self.require(Condition::Arity, matches!(member.sort.kind(), Kind::Sort(_)), &details)?;
            let is_same_universe = self.are_levels_equal(&member.level(), &level)?;
            self.require(Condition::SameUniverse, is_same_universe, &details)?;
            let is_declared = position < mutual.families.len();
            if is_declared {
                self.same_parameters(&shape, &member.parameter_types, Condition::SameParameters)?;
            }
            for form in &member.constructors {
                if is_declared {
                    self.same_parameters(
                        &shape,
                        &form.parameter_types,
                        Condition::ConstructorParameters,
                    )?;
                }
                self.constructor(&shape, member, form, &level)?;
            }
        }
        if count_products(&mutual.families[0].arity) < mutual.parameters {
            self.doubt(Doubt::InductiveForm);
        }
        if shape.members.len() > mutual.families.len() {
            self.translation(&shape)?;
        }
        if !shape.forms().all(|form| self.is_uniform(&shape, &shape.restore(&form.ty))) {
            self.doubt(Doubt::InductiveForm);
        }
        Ok(shape)
    }

    /// Lean checks the constructors again with the stand-ins, which are not equal to what they stand for.
    fn translation(&mut self, shape: &Shape) -> Checked<()> {
        for form in shape.forms() {
            match self.infer(&form.ty, Mode::Check) {
                Err(Failure::Rejected(error)) => {
                    self.dispute(Doubt::Nesting, error.condition, &[("type", &form.ty)])
                }
                other => _ = other?,
            }
        }
        if shape
            .members
            .iter()
            .flat_map(|member| &member.indices)
            .any(|index| shape.occurs_in(local_type(index)))
        {
            self.dispute(Doubt::Nesting, Condition::IndexOccurrence, &[]);
        }
        Ok(())
    }

    /// Whether each declared type is at its own parameters everywhere, even where reduction or nesting drops it.
    /// Versions of Lean differ on whether they look there.
    fn is_uniform(&self, shape: &Shape, term: &Term) -> bool {
        shape.members.iter().any(|member| member.stand_in == *term)
            || !(matches!(term.kind(), Kind::Constant(..)) && shape.member_at(term).is_some())
                && term.descend(|| {
                    term.kind().children().all(|(child, _)| self.is_uniform(shape, child))
                })
    }

    fn same_parameters(
        &mut self,
        shape: &Shape,
        domains: &[Term],
        condition: Condition,
    ) -> Checked<()> {
        shape.parameters.iter().map(local_type).zip(domains).try_for_each(|(expected, domain)| {
            self.require_equal(
                domain,
                expected,
                condition,
                &[("parameter's type", domain), ("expected", expected)],
            )
        })
    }

    /// ```text
    /// each field A : Sort l′ is positive    imax l′ l ≤ l    the result is t p i
    /// ────────────────────────────────────────────────────────────────────────── (constructor)
    ///             ∀ (x : A), t p i is a constructor of t : … → Sort l
    /// ```
    fn constructor(
        &mut self,
        shape: &Shape,
        member: &Member,
        form: &Form,
        level: &Level,
    ) -> Checked<()> {
        for field in form.fields.iter().map(local_type) {
            let details = [("constructor", form.term.head()), ("field", field)];
            if !self.is_zero(level) {
                let own = self.level_of(field)?;
                let fits =
                    self.is_level_at_most(&Level::imax_of(own.clone(), level.clone()), level)?;
                self.require(Condition::FieldUniverse, fits, &details)?;
                if fits && !self.is_level_at_most(&own, level)? {
                    // Lean's rules for projections would be unsound for such a type, so it is not known what follows.
                    return Err(self
                        .undecided(Doubt::Levels, self.error(Condition::FieldUniverse, &details)));
                }
                if !is_plainly_at_most(&own, level) {
                    self.doubt(Doubt::Levels);
                }
            }
            self.positivity(shape, field, &details)?;
        }
        let details = [("constructor", form.term.head()), ("its result", &form.result)];
        let is_own = shape
            .member_at(&form.result)
            .is_some_and(|found| shape.members[found].stand_in.is(&member.stand_in));
        self.require(Condition::ConstructorResult, is_own, &details)?;
        if is_own { self.occurrence(shape, member, &form.result, &details) } else { Ok(()) }
    }

    /// A field mentions no member, or is `∀ (z : B), t p i` where neither `B` nor `i` does.
    fn positivity(
        &mut self,
        shape: &Shape,
        field: &Term,
        details: &[(&'static str, &Term)],
    ) -> Checked<()> {
        self.pay_for(field)?;
        if !shape.occurs_in(field) {
            return Ok(());
        }
        let (arguments, result) = self.telescope(field)?;
        for part in arguments.iter().map(local_type).chain([&result]) {
            self.pay_for(part)?;
        }
        let is_negative = arguments.iter().any(|argument| shape.occurs_in(local_type(argument)));
        self.require(Condition::Positivity, !is_negative, details)?;
        match shape.member_at(&result) {
            Some(member) => self.occurrence(shape, &shape.members[member], &result, details),
            None => self.require(Condition::Occurrence, !shape.occurs_in(&result), details),
        }
    }

    /// An occurrence of a member is at the block's own levels and parameters, and no member is in its indices.
    fn occurrence(
        &mut self,
        shape: &Shape,
        member: &Member,
        term: &Term,
        details: &[(&'static str, &Term)],
    ) -> Checked<()> {
        let ((head, arguments), (own_head, parameters)) = (term.spine(), member.stand_in.spine());
        for (level, own) in head
            .kind()
            .levels()
            .iter()
            .zip(own_head.kind().levels())
            .filter(|(level, own)| level != own)
        {
            let are_equal = self.are_levels_equal(level, own)?;
            self.require(Condition::UniformLevels, are_equal, details)?;
            self.dispute(Doubt::InductiveForm, Condition::UniformLevels, details);
        }
        for (argument, parameter) in
            arguments.iter().zip(&parameters).filter(|(argument, parameter)| argument != parameter)
        {
            self.require_equal(argument, parameter, Condition::UniformParameters, details)?;
            self.dispute(Doubt::InductiveForm, Condition::UniformParameters, details);
        }
        let is_in_index = member.indices_in(term).into_iter().any(|index| shape.occurs_in(index));
        self.require(Condition::IndexOccurrence, !is_in_index, details)
    }
}
