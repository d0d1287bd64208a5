//! Whether what an export states of a block is what Lean derives.
//!
//! Lean's own replay of an export compares constructors and recursors with those that it derives, and recomputes the
//! counts and flags of types unseen. A false statement is a rejection where Lean rejects it and believing it could do
//! harm. Any other is disputed.

use super::kernel::{Checked, Kernel};
use super::substitution::instantiate_levels;
use super::typing::Mode;
use lemmafuzz_syntax::inductive::{
    Block, Condition, Doubt, Failure, Header, Level, Recursor, Term,
};

impl Kernel {
    fn departs(&mut self, condition: Condition, header: &Header) -> Failure {
        self.undecided(
            Doubt::Bookkeeping,
            self.error(condition, &[("constant", &header.constant())]),
        )
    }

    /// The statements from which Lean assembles the block. If they disagree, it is not known which block is meant.
    pub(super) fn require_one_block(&mut self, stated: &Block) -> Checked<()> {
        let Some(first) = stated.types.first() else {
            return Err(self.undecided(Doubt::Bookkeeping, self.error(Condition::StatedType, &[])));
        };
        for ty in &stated.types {
            if !ty.all.iter().eq(stated.types.iter().map(|ty| &ty.header.name))
                || (ty.parameters, &ty.header.level_parameters)
                    != (first.parameters, &first.header.level_parameters)
            {
                return Err(self.departs(Condition::StatedType, &ty.header));
            }
        }
        let mut listed: Vec<_> = stated.types.iter().flat_map(|ty| &ty.constructors).collect();
        let mut present: Vec<_> =
            stated.constructors.iter().map(|constructor| &constructor.header.name).collect();
        if listed != present {
            listed.sort();
            present.sort();
            self.require(Condition::StatedConstructors, listed == present, &[])?;
            self.dispute(Doubt::Bookkeeping, Condition::StatedConstructors, &[]);
        }
        Ok(())
    }

    /// Precondition: the derived block is declared.
    pub(super) fn compare(&mut self, stated: &Block, derived: &Block) -> Checked<()> {
        for (ty, own) in stated.types.iter().zip(&derived.types) {
            if ty != own {
                self.dispute(
                    Doubt::Bookkeeping,
                    Condition::StatedType,
                    &[("type", &ty.header.constant())],
                );
            }
        }
        for own in &derived.constructors {
            for constructor in
                stated.constructors.iter().filter(|each| each.header.name == own.header.name)
            {
                self.require(
                    Condition::StatedConstructor,
                    constructor == own,
                    &[("constructor", &own.header.constant())],
                )?;
            }
        }
        for (position, recursor) in stated.recursors.iter().enumerate() {
            let (name, constant) = (&recursor.header.name, recursor.header.constant());
            let is_repeated =
                stated.recursors[..position].iter().any(|earlier| earlier.header.name == *name);
            self.require(Condition::FreshName, !is_repeated, &[("name", &constant)])?;
            match derived.recursors.iter().find(|own| own.header.name == *name) {
                Some(own) if recursor == own => {}
                Some(own) => self.compare_recursor(recursor, own)?,
                None => self.extra_recursor(recursor, derived)?,
            }
        }
        if stated.recursors.len() < derived.recursors.len() {
            self.dispute(Doubt::Bookkeeping, Condition::StatedRecursors, &[]);
        }
        Ok(())
    }

    /// A recursor whose name Lean does not derive. It is harmless if it is a true one in all but its name.
    fn extra_recursor(&mut self, stated: &Recursor, derived: &Block) -> Checked<()> {
        self.require_fresh(&stated.header.name)?;
        let is_renaming_of = |own: &Recursor| {
            let header = Header { name: own.header.name.clone(), ..stated.header.clone() };
            Recursor { header, ..stated.clone() } == *own
        };
        if derived.recursors.iter().any(is_renaming_of) {
            return Err(self.departs(Condition::StatedRecursors, &stated.header));
        }
        self.require(Condition::StatedRecursors, false, &[("recursor", &stated.header.constant())])
    }

    fn compare_recursor(&mut self, stated: &Recursor, own: &Recursor) -> Checked<()> {
        let constant = stated.header.constant();
        let details = [("recursor", &constant)];
        let (names, own_names) = (&stated.header.level_parameters, &own.header.level_parameters);
        self.require_distinct(names)?;
        self.require(Condition::StatedElimination, names.len() <= own_names.len(), &details)?;
        let counts = |recursor: &Recursor| {
            (recursor.parameters, recursor.motives, recursor.minors, recursor.indices)
        };
        self.require(Condition::StatedRecursorCounts, counts(stated) == counts(own), &details)?;
        self.require(Condition::StatedK, own.k || !stated.k, &details)?;
        let outline = |recursor: &Recursor| {
            let mut rules: Vec<_> =
                recursor.rules.iter().map(|rule| (rule.constructor.clone(), rule.fields)).collect();
            rules.sort();
            rules
        };
        self.require(Condition::StatedRules, outline(stated) == outline(own), &details)?;
        if names.len() < own_names.len() {
            // A recursor that eliminates only into `Prop` is sound, and what follows may use it as it is stated.
            return Err(self.departs(Condition::StatedElimination, &stated.header));
        }
        if names.len() > own_names.len() {
            return Ok(());
        }
        self.level_parameters.clone_from(names);
        let levels: Vec<_> = names.iter().cloned().map(Level::Parameter).collect();
        let renamed = |term| instantiate_levels(term, own_names, &levels);
        self.compare_term(
            &stated.header.ty,
            &renamed(&own.header.ty),
            Condition::StatedRecursorType,
        )?;
        for rule in &stated.rules {
            if let Some(own) = own.rules.iter().find(|own| own.constructor == rule.constructor) {
                self.compare_term(&rule.value, &renamed(&own.value), Condition::StatedRuleValue)?;
            }
        }
        let order = |recursor: &Recursor| {
            recursor.rules.iter().map(|rule| rule.constructor.clone()).collect::<Vec<_>>()
        };
        if (names, &stated.all) != (own_names, &own.all) || own.k && !stated.k {
            self.dispute(Doubt::Bookkeeping, Condition::StatedRecursorCounts, &details);
        } else if order(stated) != order(own) {
            self.dispute(Doubt::Bookkeeping, Condition::StatedRules, &details);
        }
        Ok(())
    }

    /// Lean wants the very term that it derives. Other kernels are content with an equal one.
    fn compare_term(&mut self, stated: &Term, own: &Term, condition: Condition) -> Checked<()> {
        self.pay_for(stated)?;
        if stated == own || self.waives(condition) {
            return Ok(());
        }
        let details = [("stated", stated), ("derived", own)];
        let own_type = self.type_of(own)?;
        match self.infer(stated, Mode::Check) {
            Err(Failure::Rejected(_)) => return Err(self.broken(condition, &details)),
            ty => self.require_equal(&ty?, &own_type, condition, &details)?,
        }
        self.require_equal(stated, own, condition, &details)?;
        self.dispute(Doubt::Bookkeeping, condition, &details);
        Ok(())
    }
}
