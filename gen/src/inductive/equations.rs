//! Pairs of terms that are equal by one rule. With [`Flaw::Equation`], they miss one of that rule's conditions.

use super::blocks::Flavor;
use super::builder::{Builder, product};
use super::flaws::Flaw;
use super::levels::{level_parameters, nearby, rewritten, written_level};
use super::recursion::Major;
use crate::when;
use lemmafuzz_reference::inductive::Role;
use lemmafuzz_reference::inductive::substitution::{close, instantiate_levels};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{
    Binder, Body, Count, Family, Flag, Item, Kind, Level, Lie, Mutual, Term, quotient_primitives,
};

pub(super) type Equation = (Term, Term);

/// A normal form with more nodes is not written out.
const LARGEST_NORMAL_FORM: usize = 80;

impl Builder<'_, '_> {
    pub(super) fn equation(&mut self, depth: usize) -> Option<Equation> {
        if self.flaw == Some(Flaw::Levels) {
            return self.equal_levels();
        }
        // A mistake is as likely in a rare rule as in a common one.
        let is_flawed = self.flaw == Some(Flaw::Equation);
        let weight = |usual| if is_flawed { 4 } else { usual };
        self.first_of(&mut [
            (when(!is_flawed, 34), &|it| it.iota(depth)),
            (weight(11), &|it| it.irrelevance(depth)),
            (weight(11), &|it| it.structure_eta()),
            (weight(12), &|it| it.projection(depth)),
            (if is_flawed { 8 } else { 4 }, &|it| it.k(depth)),
            (weight(3), &|it| it.unit()),
            (weight(3), &|it| it.eta_for_major(depth)),
            (weight(3), &|it| it.function_eta()),
            (weight(4), &|it| it.delta(depth)),
            (2 * weight(2), &|it| it.equal_levels()),
            (when(!is_flawed, 2), &|it| it.quotient(depth)),
            (weight(3), &|it| it.arithmetic()),
            (1, &|it| it.string()),
            (when(depth > 0, weight(5) / 2), &|it| it.under_binder(depth - 1)),
            (when(depth > 0, weight(5) / 2), &|it| {
                let (left, right) = it.equation(depth - 1)?;
                let ty = Term::arrow(it.type_of(&left)?, it.data_type(0)?);
                let function = it.assume(&ty)?;
                Some((function.apply([&left]), function.apply([&right])))
            }),
        ])
    }

    fn under_binder(&mut self, depth: usize) -> Option<Equation> {
        let domain = self.any_type(0)?;
        let (variable, (left, right)) = self.under(&domain, |it, _| it.equation(depth))?;
        let variable = [variable];
        Some((close(Binder::Lambda, &variable, &left), close(Binder::Lambda, &variable, &right)))
    }

    /// The term and one of its reducts.
    fn with_reduct(&mut self, term: Term) -> Option<Equation> {
        let normal = self.choices.chance(1, 2).then(|| self.kernel.normalize(&term).ok()).flatten();
        let reduct = normal
            .filter(|normal| normal.size() <= LARGEST_NORMAL_FORM)
            .or_else(|| self.whnf(&term))?;
        (reduct != term).then_some((term, reduct))
    }

    /// A type of the right flavor, or of a wrong one if the mistake is to be made. It also tells which.
    fn type_for(&mut self, right: Flavor, wrong: &[Flavor]) -> Option<(Name, bool)> {
        let errs = self.errs(Flaw::Equation);
        let flavor = if errs { *self.choices.pick(wrong)? } else { right };
        Some((self.type_of_flavor(flavor)?, errs))
    }

    fn iota(&mut self, depth: usize) -> Option<Equation> {
        let known = self
            .choices
            .pick(&self.types)
            .map(|(name, _)| name.clone())
            .filter(|_| !self.choices.chance(1, 4));
        let name = known.or_else(|| self.some_flavor().and_then(|flavor| self.block(flavor)))?;
        let term = self.recursion(&name, None, Major::Constructed, depth + 1)?;
        self.with_reduct(term)
    }

    /// A recursor on a variable, and what it would compute to if that variable were this other term.
    fn as_if(
        &mut self,
        term: Term,
        major: impl FnOnce(&mut Self, &Term) -> Option<Term>,
    ) -> Option<Equation> {
        let Kind::Application(function, variable) = term.kind() else { return None };
        let constructed = function.apply([&major(self, variable)?]);
        Some((term.clone(), self.with_reduct(constructed)?.1))
    }

    fn k(&mut self, depth: usize) -> Option<Equation> {
        let right = self.choices.one_of([Flavor::Equality, Flavor::IndexedEquality]);
        let wrong = self.choices.choose(&[
            (4, Flavor::IndexedEquality),
            (1, Flavor::IndexedStructure),
            (1, Flavor::Conjunction),
        ])?;
        let (name, errs) = self.type_for(right, &[wrong])?;
        let is_equality = wrong == Flavor::IndexedEquality;
        let term = self.recursion(
            &name,
            None,
            if errs && is_equality { Major::Unrelated } else { Major::LikeConstructor },
            depth,
        )?;
        if errs && !is_equality && self.choices.chance(1, 2) {
            self.forge_constant(&child(&name, "rec"), &name, Lie::Flag(Flag::K, true));
        }
        self.as_if(term, |it, major| {
            let ty = it.exposed_type(major)?;
            it.constructed(&ty, 1)
        })
    }

    fn eta_expanded(&mut self, term: &Term) -> Option<Term> {
        let ty = self.exposed_type(term)?;
        Some(self.kernel.only_constructor(&ty)?.1.apply(&self.projections(term)?))
    }

    /// A structure, or a type that is nearly one. The export may then say that it is one.
    fn structure(&mut self, right: Flavor, wrong: &[Flavor]) -> Option<Name> {
        let (name, errs) = self.type_for(right, wrong)?;
        if errs && self.choices.chance(1, 3) {
            self.forge_constant(&name, &name, Lie::Flag(Flag::Recursive, false));
            self.forge_constant(&name, &name, Lie::Count(Count::Indices, 0));
        }
        Some(name)
    }

    fn eta_for_major(&mut self, depth: usize) -> Option<Equation> {
        let name = self.structure(
            Flavor::Structure,
            &[Flavor::IndexedStructure, Flavor::RecursiveStructure],
        )?;
        let term = self.recursion(&name, None, Major::LikeConstructor, depth)?;
        self.as_if(term, Self::eta_expanded)
    }

    /// A variable of a type that a constructor of this inductive type has.
    fn inhabitant(&mut self, name: &Name) -> Option<Term> {
        let ty = self.instance(name, 0)?;
        let has_indices =
            matches!(&self.kernel.get(name)?.role, Role::Inductive(family) if family.indices > 0);
        let ty = if has_indices {
            self.constructed(&ty, 1).and_then(|value| self.type_of(&value))?
        } else {
            ty
        };
        let ty = self.sometimes_disguised(ty, 10)?;
        self.assume(&ty)
    }

    fn structure_eta(&mut self) -> Option<Equation> {
        let name = self.structure(
            Flavor::Structure,
            &[Flavor::IndexedStructure, Flavor::RecursiveStructure],
        )?;
        let variable = self.inhabitant(&name)?;
        Some((self.eta_expanded(&variable)?, variable))
    }

    fn unit(&mut self) -> Option<Equation> {
        let name = self.structure(
            Flavor::Unit,
            &[
                Flavor::IndexedStructure,
                Flavor::Structure,
                Flavor::Data,
                Flavor::SometimesProposition,
            ],
        )?;
        let variable = self.inhabitant(&name)?;
        let ty = self.type_of(&variable)?;
        Some((variable, self.assume(&ty)?))
    }

    fn irrelevance(&mut self, depth: usize) -> Option<Equation> {
        let level = if self.errs(Flaw::Equation) {
            written_level(self.choices, &self.local.level_parameters, 1)
        } else {
            Level::Zero
        };
        let sort = self.sort(&level);
        let proposition = self.term(&sort, depth)?;
        Some((self.term(&proposition, depth)?, self.assume(&proposition)?))
    }

    fn projection(&mut self, depth: usize) -> Option<Equation> {
        let flavor =
            if self.choices.chance(1, 8) { Flavor::RecursiveStructure } else { Flavor::Structure };
        let name = self.type_of_flavor(flavor)?;
        if self.errs(Flaw::Equation) {
            let variable = self.inhabitant(&name)?;
            return Some((self.some_field(&variable)?, self.some_field(&variable)?))
                .filter(|(left, right)| left != right);
        }
        let ty = self.instance(&name, 0)?;
        let value = self.constructed(&ty, depth + 1)?;
        let value = self.sometimes_disguised(value, 5)?;
        let field = self.some_field(&value)?;
        self.with_reduct(field)
    }

    fn function_eta(&mut self) -> Option<Equation> {
        let domain = self.any_type(0)?;
        let ty = self.bind(Binder::Product, &domain, |it, _| it.data_type(1))?;
        if self.errs(Flaw::Equation) {
            let other = Term::new(Kind::Binding(
                Binder::Product,
                Name::ANONYMOUS,
                self.any_type(0)?,
                product(&ty)?.1.clone(),
            ));
            return Some((ty, other));
        }
        let function = self.assume(&ty)?;
        let expanded = self.bind(Binder::Lambda, &domain, |it, variable| {
            Some(function.apply([&it.sometimes_disguised(variable.clone(), 4)?]))
        })?;
        Some((function, expanded))
    }

    /// A call of a new definition, and its body.
    fn delta(&mut self, depth: usize) -> Option<Equation> {
        let (is_opaque, parameters) = (self.errs(Flaw::Equation), self.some_level_parameters());
        let (name, count) = self.declaration(parameters, |it| {
            let ty = it.data_type(1)?;
            let value = it.term(&ty, depth + 1)?;
            let name = if is_opaque {
                it.declare(&ty, Body::Opaque(value))
            } else {
                it.define(&ty, &value)
            };
            name.zip(Some(it.local.hypotheses.len()))
        })?;
        let (constant, declared) = (self.at_some_levels(&name)?, self.kernel.get(&name)?);
        let (Role::Definition(value, _) | Role::Opaque(value)) = &declared.role else {
            return None;
        };
        let call = self.saturate(&constant, count, 0)?;
        let unfolded =
            instantiate_levels(value, &declared.header.level_parameters, constant.kind().levels())
                .apply(call.spine().1);
        Some((call.clone(), self.whnf(&unfolded)?))
    }

    /// Two sorts, or a type at two levels.
    fn equal_levels(&mut self) -> Option<Equation> {
        let errs = self.errs(Flaw::Equation) || self.errs(Flaw::Levels);
        let depth = 1 + self.choices.below(if errs { 3 } else { 2 });
        let level = written_level(self.choices, &self.local.level_parameters, depth);
        let mut other = rewritten(self.choices, &level);
        if errs {
            other = nearby(
                self.choices,
                if depth == 1 { &level } else { &other },
                &self.local.level_parameters,
            );
        }
        if self.choices.chance(2, 3) {
            return Some((Term::sort(level), Term::sort(other)));
        }
        let family = Family {
            name: self.name("PQRS"),
            arity: Term::sort(Level::number(1)),
            constructors: Vec::new(),
        };
        let [left, right] =
            [level, other].map(|level| Term::constant(family.name.clone(), [level]));
        self.push(Item::Inductive(Mutual {
            level_parameters: level_parameters(1),
            parameters: 0,
            families: vec![family],
            forgeries: Vec::new(),
        }))?;
        Some((left, right))
    }

    pub(super) fn need_quotients(&mut self) -> Option<()> {
        self.need("Eq")?;
        let missing: Vec<_> = quotient_primitives()
            .iter()
            .filter(|primitive| self.kernel.get(&primitive.header.name).is_none())
            .collect();
        missing.into_iter().try_for_each(|primitive| self.push(Item::Definition(primitive.clone())))
    }

    fn quotient(&mut self, depth: usize) -> Option<Equation> {
        self.need_quotients()?;
        let (carrier, result) = (self.any_type(0)?, self.data_type(0)?);
        let levels = [self.kernel.level_of(&carrier).ok()?, self.kernel.level_of(&result).ok()?];
        let relation = self.term(
            &Term::arrow(carrier.clone(), Term::arrow(carrier.clone(), Term::sort(Level::Zero))),
            0,
        )?;
        let class = Term::constant(Name::fixed("Quot.mk"), [levels[0].clone()]).apply([
            &carrier,
            &relation,
            &self.term(&carrier, depth)?,
        ]);
        let lift =
            Term::constant(Name::fixed("Quot.lift"), levels).apply([&carrier, &relation, &result]);
        let lift = self.saturate(&lift, 2, 0)?.apply([&self.sometimes_disguised(class, 4)?]);
        self.with_reduct(lift)
    }
}
