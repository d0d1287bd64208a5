//! Random inductive blocks: their parameters, indices and universes.

use super::builder::Builder;
use super::flaws::{BlockFlaw, Flaw};
use super::levels::{level_parameters, nearby};
use crate::when;
use lemmafuzz_reference::inductive::Role;
use lemmafuzz_reference::inductive::levels::max;
use lemmafuzz_reference::inductive::substitution::{close, local_type};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{Binder, Family, Header, Item, Kind, Level, Mutual, Term};
use std::ops::RangeInclusive;

/// A kind of inductive type, by the rules that apply to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flavor {
    Data,
    Mutual,
    Nested,
    /// It has one parameter, a type in its own universe, so that another type can be nested in it.
    Container,
    /// The same for propositions.
    Connective,
    Structure,
    Unit,
    /// A proposition with one constructor and no fields.
    Equality,
    /// The same, with at least one index.
    IndexedEquality,
    /// A proposition with one constructor, whose fields are proofs.
    Conjunction,
    /// A proposition with one constructor and any fields.
    Existential,
    Proposition,
    /// It is in `Sort u`.
    SometimesProposition,
    /// It would be a structure, but for its indices.
    IndexedStructure,
    /// It would be a structure, but for a recursive field.
    RecursiveStructure,
}

#[derive(Clone, Copy, PartialEq)]
enum Universe {
    Prop,
    /// `Type l`.
    Type,
    /// Any that is never `Prop`.
    Data,
    /// `Sort u`.
    Parameter,
}

/// What a block is to be like.
pub(super) struct Plan {
    pub flavor: Flavor,
    universe: Universe,
    families: usize,
    indices: RangeInclusive<usize>,
    constructors: RangeInclusive<usize>,
    pub fields: RangeInclusive<usize>,
    pub is_recursive: bool,
}

/// A block whose constructors are being made.
pub(super) struct Draft {
    pub plan: Plan,
    pub parameters: Vec<Term>,
    pub level: Level,
    /// Each type at its own level parameters.
    pub types: Vec<Term>,
    /// A type to nest occurrences in.
    pub container: Option<Name>,
}

impl Builder<'_, '_> {
    fn plan(&mut self, flavor: Flavor) -> Plan {
        let families = 1 + usize::from(self.choices.chance(1, 6));
        let any = Plan {
            flavor,
            universe: Universe::Data,
            families: 1,
            indices: 0..=1,
            constructors: 1..=3,
            fields: 0..=2,
            is_recursive: true,
        };
        let single = Plan {
            flavor,
            indices: 0..=0,
            constructors: 1..=1,
            fields: 1..=3,
            is_recursive: false,
            ..any
        };
        match flavor {
            Flavor::Data => any,
            Flavor::Mutual => Plan { families: 2, constructors: 1..=2, ..any },
            Flavor::Nested => {
                let universe =
                    if self.choices.chance(1, 8) { Universe::Prop } else { Universe::Type };
                Plan { universe, families, constructors: 1..=2, fields: 1..=2, ..any }
            }
            Flavor::Container => {
                Plan { universe: Universe::Type, families, constructors: 1..=2, ..any }
            }
            Flavor::Connective => Plan { universe: Universe::Prop, constructors: 1..=2, ..any },
            Flavor::Structure => single,
            Flavor::Unit => Plan {
                universe: if self.choices.chance(1, 4) {
                    Universe::Parameter
                } else {
                    Universe::Data
                },
                fields: 0..=0,
                ..single
            },
            Flavor::Equality => {
                Plan { universe: Universe::Prop, indices: 0..=2, fields: 0..=0, ..single }
            }
            Flavor::IndexedEquality => {
                Plan { universe: Universe::Prop, indices: 1..=2, fields: 0..=0, ..single }
            }
            Flavor::Conjunction => Plan {
                universe: Universe::Prop,
                indices: 0..=1,
                is_recursive: self.choices.chance(1, 2),
                ..single
            },
            Flavor::Existential => Plan { universe: Universe::Prop, ..single },
            Flavor::Proposition => {
                Plan { universe: Universe::Prop, families, constructors: 0..=2, ..any }
            }
            Flavor::SometimesProposition => {
                Plan { universe: Universe::Parameter, constructors: 0..=2, ..any }
            }
            Flavor::IndexedStructure => Plan { indices: 1..=1, fields: 0..=1, ..single },
            Flavor::RecursiveStructure => Plan { is_recursive: true, fields: 1..=2, ..single },
        }
    }

    pub(super) fn among(&mut self, range: &RangeInclusive<usize>) -> usize {
        range.start() + self.choices.below(range.end() - range.start() + 1)
    }

    /// A type of this flavor. Usually it is an earlier one, if there is any.
    pub(super) fn type_of_flavor(&mut self, flavor: Flavor) -> Option<Name> {
        let known = self
            .choices
            .pick_by(&self.types, |(_, own)| usize::from(*own == flavor))
            .map(|(name, _)| name.clone());
        known.filter(|_| !self.choices.chance(1, 5)).or_else(|| self.block(flavor))
    }

    pub(super) fn some_flavor(&mut self) -> Option<Flavor> {
        self.choices.choose(&[
            (8, Flavor::Data),
            (3, Flavor::Mutual),
            (3, Flavor::Nested),
            (2, Flavor::Structure),
            (1, Flavor::Container),
            (1, Flavor::Unit),
            (1, Flavor::Equality),
            (2, Flavor::Conjunction),
            (1, Flavor::Existential),
            (2, Flavor::Proposition),
            (2, Flavor::SometimesProposition),
            (1, Flavor::IndexedStructure),
            (1, Flavor::RecursiveStructure),
        ])
    }

    pub(super) fn has_flaw(&self, flaw: BlockFlaw) -> bool {
        self.flaw == Some(Flaw::Block(flaw))
    }

    /// Declares a block, and gives the name of one of its types.
    pub(super) fn block(&mut self, flavor: Flavor) -> Option<Name> {
        let plan = self.plan(flavor);
        let container = match flavor {
            Flavor::Nested => Some(self.container(plan.universe == Universe::Prop)?),
            _ => None,
        };
        let parameters = match flavor {
            Flavor::Connective => Vec::new(),
            _ if flavor == Flavor::Container
                || plan.universe == Universe::Parameter
                || self.has_flaw(BlockFlaw::Level) =>
            {
                level_parameters(1)
            }
            _ => self.some_level_parameters(),
        };
        let mutual = self.declaration(parameters, |it| it.mutual(plan, container))?;
        let names: Vec<_> = mutual.families.iter().map(|family| family.name.clone()).collect();
        self.push(Item::Inductive(mutual))?;
        self.types.extend(names.iter().map(|name| (name.clone(), flavor)));
        self.choices.pick(&names).cloned()
    }

    /// A type to nest another in. A mistake that is meant for the nested type is not made in it.
    fn container(&mut self, is_proposition: bool) -> Option<Name> {
        let kept = self.flaw.take_if(|flaw| *flaw != Flaw::Block(BlockFlaw::NegativeContainer));
        let container = self.type_of_flavor(if is_proposition {
            Flavor::Connective
        } else {
            Flavor::Container
        });
        self.flaw = kept;
        container
    }

    /// Assumes the parameters, and gives the block's level.
    fn parameters(&mut self, plan: &Plan) -> Option<Level> {
        let own = self.level_parameter();
        let mut level = match plan.universe {
            Universe::Prop => Level::Zero,
            Universe::Parameter => own?,
            Universe::Type | Universe::Data if plan.flavor == Flavor::Container => own?.plus(1),
            Universe::Type | Universe::Data => {
                own.unwrap_or(Level::number(self.choices.chance(1, 6).into())).plus(1)
            }
        };
        if matches!(plan.flavor, Flavor::Container | Flavor::Connective) {
            return self.assume(&Term::sort(level.clone())).map(|_| level);
        }
        let needs_one =
            [BlockFlaw::Parameter, BlockFlaw::ConstructorParameter, BlockFlaw::MutualParameter]
                .iter()
                .any(|flaw| self.has_flaw(*flaw));
        for _ in 0..self.choices.choose(&[(when(!needs_one, 4), 0), (4, 1), (2, 2)])? {
            let is_value = !self.local.hypotheses.is_empty() && self.choices.chance(1, 2);
            let ty = if is_value { self.any_type(1)? } else { Term::sort(self.level()) };
            if let (Kind::Sort(own), Universe::Data) = (ty.kind(), plan.universe) {
                level = max(level, own.clone());
            }
            self.assume(&ty)?;
        }
        Some(level)
    }

    /// The variables for a type's indices. They are not in scope afterwards.
    fn indices(&mut self, plan: &Plan) -> Option<Vec<Term>> {
        let is_container = matches!(plan.flavor, Flavor::Container | Flavor::Connective);
        let count = if self.choices.chance(1, 2) {
            self.among(&plan.indices)
        } else {
            *plan.indices.start()
        };
        // Lean cannot nest a type in a family whose indices are of that type.
        self.local.hidden = if is_container { self.local.hypotheses.clone() } else { Vec::new() };
        for _ in 0..count {
            let ty =
                if is_container { self.closed(|it| it.any_type(0))? } else { self.any_type(0)? };
            if *plan.fields.end() == 0 {
                // A constructor without fields has only the parameters to make its indices from.
                self.assume(&ty)?;
            }
            let index = self.variable(&ty);
            self.local.scope.push(index);
        }
        self.local.hidden.clear();
        let mut indices = std::mem::take(&mut self.local.scope);
        if self.has_flaw(BlockFlaw::InIndex) {
            indices.push(self.variable(&Term::sort(Level::Zero)));
        }
        Some(indices)
    }

    /// The parameters, with another type for the last.
    pub(super) fn with_other_parameter(
        &mut self,
        parameters: &[Term],
        rest: &Term,
    ) -> Option<Term> {
        let (last, earlier) = parameters.split_last()?;
        let Kind::Binding(binder, name, _, body) =
            close(Binder::Product, std::slice::from_ref(last), rest).kind().clone()
        else {
            return None;
        };
        let other = match local_type(last).kind() {
            Kind::Sort(level) => {
                Term::sort(nearby(self.choices, level, &self.local.level_parameters))
            }
            _ => Term::sort(self.level()),
        };
        Some(close(Binder::Product, earlier, &Term::new(Kind::Binding(binder, name, other, body))))
    }

    fn arity(&mut self, draft: &Draft, indices: &[Term], is_first: bool) -> Option<Term> {
        let mut sort = self.sort(&draft.level);
        if !is_first && self.errs(Flaw::Block(BlockFlaw::MutualUniverse)) {
            sort = Term::sort(nearby(self.choices, &draft.level, &self.local.level_parameters));
        }
        let rest = close(Binder::Product, indices, &sort);
        if !is_first && self.errs(Flaw::Block(BlockFlaw::MutualParameter)) {
            return self.with_other_parameter(&draft.parameters, &rest);
        }
        let rest = self.sometimes_disguised(rest, 20)?;
        Some(close(Binder::Product, &draft.parameters, &rest))
    }

    fn mutual(&mut self, plan: Plan, container: Option<Name>) -> Option<Mutual> {
        let level = self.parameters(&plan)?;
        if self.has_flaw(BlockFlaw::UnderVariable) {
            let sort = Term::sort(level.clone());
            self.assume(&Term::arrow(sort.clone(), sort))?;
        }
        let indices =
            (0..plan.families).map(|_| self.indices(&plan)).collect::<Option<Vec<_>>>()?;
        let level_parameters = self.local.level_parameters.clone();
        let mut draft = Draft {
            plan,
            parameters: self.local.hypotheses.clone(),
            level,
            types: Vec::new(),
            container,
        };
        // A type with other parameters could be neither used nor constructed at the block's own.
        let usable = if self.has_flaw(BlockFlaw::MutualParameter) { 1 } else { indices.len() };
        let mut families = Vec::new();
        for indices in &indices {
            let name = self.name("ABCDEFGHIJKLMN");
            let header = Header {
                name,
                level_parameters: level_parameters.clone(),
                ty: self.arity(&draft, indices, families.is_empty())?,
            };
            self.kernel.declare(&header, Role::Axiom);
            draft.types.push(header.constant());
            families.push(Family { name: header.name, arity: header.ty, constructors: Vec::new() });
        }
        draft.types.truncate(usable);
        if self.errs(Flaw::Block(BlockFlaw::Arity)) {
            families[0].arity =
                close(Binder::Product, &draft.parameters, &self.closed(|it| it.any_type(1))?);
        } else {
            for (position, family) in families.iter_mut().enumerate().take(usable) {
                for name in ["a", "b", "c"].into_iter().take(self.among(&draft.plan.constructors)) {
                    family
                        .constructors
                        .push((child(&family.name, name), self.constructor(&draft, position)?));
                }
            }
        }
        Some(Mutual {
            level_parameters,
            parameters: draft.parameters.len() as u32,
            families,
            forgeries: Vec::new(),
        })
    }
}
