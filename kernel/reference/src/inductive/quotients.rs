//! The constants of quotients (Carneiro, section 2.7.1).

use super::kernel::{Checked, Kernel, Role};
use super::substitution::instantiate_levels;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{
    Body, Condition, Definition, Doubt, Failure, Header, Level, Primitive, Term,
    quotient_primitives, standard_equality,
};

/// The type of a constant at the level parameters of another, if they have as many.
fn type_at_parameters_of(header: &Header, standard: &Header) -> Option<Term> {
    let levels: Vec<_> = standard.level_parameters.iter().cloned().map(Level::Parameter).collect();
    (levels.len() == header.level_parameters.len())
        .then(|| instantiate_levels(&header.ty, &header.level_parameters, &levels))
}

impl Kernel {
    /// `Quot.lift` asks that a function respect `Eq`. With a weaker relation of that name, it could lift anything.
    fn require_equality(&mut self) -> Checked<()> {
        let condition = Condition::QuotientEquality;
        let equality = self.get(&Name::fixed("Eq")).ok_or_else(|| self.broken(condition, &[]))?;
        let reflexivity = match &equality.role {
            Role::Inductive(family) if family.constructors.len() == 1 => {
                self.get(&family.constructors[0])
            }
            _ => None,
        };
        let Some(reflexivity) = reflexivity else { return self.require(condition, false, &[]) };
        for (declared, standard) in [equality, reflexivity].iter().zip(standard_equality()) {
            let details = [("type", &declared.header.ty), ("expected", &standard.header.ty)];
            match type_at_parameters_of(&declared.header, &standard.header) {
                Some(ty) if ty == standard.header.ty => {}
                Some(ty) => {
                    self.require_equal(&ty, &standard.header.ty, condition, &details)?;
                    self.dispute(Doubt::Prelude, condition, &details);
                }
                None => self.require(condition, false, &details)?,
            }
        }
        Ok(())
    }

    /// Lean declares all four constants at the first line for any of them, and ignores the types that the lines state.
    /// So a false type is harmless until something relies on it.
    pub(super) fn quotient_line(&mut self, header: &Header, primitive: Primitive) -> Checked<()> {
        let standard = &quotient_primitives()[primitive as usize].header;
        let details = [("type", &header.ty), ("expected", &standard.ty)];
        if header.name != standard.name {
            return Err(
                self.undecided(Doubt::Prelude, self.error(Condition::StatedQuotient, &details))
            );
        }
        if self.primitives.is_empty() {
            match self.require_equality() {
                Err(Failure::Rejected(_)) => {
                    self.dispute(Doubt::Prelude, Condition::QuotientEquality, &[])
                }
                other => other?,
            }
            for Definition { header, body, .. } in quotient_primitives() {
                self.require_fresh(&header.name)?;
                if let Body::Quotient(primitive) = body {
                    self.declare(header, Role::Quotient(*primitive));
                }
            }
        }
        self.require(
            Condition::FreshName,
            !self.primitives.contains(&primitive),
            &[("name", &header.constant())],
        )?;
        self.primitives.push(primitive);
        if primitive == Primitive::Lift {
            self.require_equality()?;
        }
        if type_at_parameters_of(header, standard).as_ref() != Some(&standard.ty) {
            self.dispute(Doubt::Bookkeeping, Condition::StatedQuotient, &details);
        }
        if self.waives(Condition::StatedQuotient) {
            self.declare(header, Role::Quotient(primitive));
        }
        Ok(())
    }
}
