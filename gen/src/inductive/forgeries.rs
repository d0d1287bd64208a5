//! Exports that lie: about what Lean derives for a block, about quotients, and about names and level parameters.

use super::blocks::Flavor;
use super::builder::Builder;
use super::edits::{is_fixed, mutated_term};
use super::flaws::Flaw;
use super::fuel_for;
use crate::{Choices, Rule, when};
use lemmafuzz_reference::inductive::elaborate;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{
    Block, Body, Case, Count, Declaration, Definition, Flag, Forgery, Header, Hint, Item, Level,
    Lie, List, Recursor, Safety, Term, parse, quotient_primitives,
};

/// Relations that are named `Eq` and are not equality.
const FALSE_EQUALITIES: [&str; 4] = [
    "inductive Eq.{u} (α : Sort u) (a : α) : α → Prop | refl (b : α) : Eq.{u} α a b",
    "inductive Eq.{u} (α : Sort u) (a : α) : α → Prop | refl : Eq.{u} α a a | any (b : α) : Eq.{u} α a b",
    "def Eq.{u} (α : Sort u) (a b : α) : Prop := ∀ (p : Prop), p → p",
    "inductive Eq.{u} (α : Sort u) (a : α) : α → Prop",
];

fn other_count(choices: &mut Choices<'_>, count: u32) -> u32 {
    if count > 0 && choices.chance(1, 2) { count - 1 } else { count + 1 }
}

fn other_level_parameters(choices: &mut Choices<'_>, header: &Header) -> Lie {
    let mut names = header.level_parameters.clone();
    match choices.below(3) {
        _ if names.is_empty() => names.push(Name::fixed("w")),
        0 => names.push(Name::fixed("w")),
        1 => names[0] = names[names.len() - 1].clone(),
        _ => _ = names.pop(),
    }
    Lie::List(List::LevelParameters, names)
}

/// Lean recomputes most of what an export says of a type, so these lies prove little, and are told seldom.
fn about_type(choices: &mut Choices<'_>, block: &Block) -> Option<Forgery> {
    let ty = choices.pick(&block.types)?;
    let lies = [
        (3, Lie::Count(Count::Parameters, other_count(choices, ty.parameters))),
        (1, Lie::Count(Count::Indices, other_count(choices, ty.indices))),
        (1, Lie::Count(Count::Nested, other_count(choices, ty.nested))),
        (1, Lie::Flag(Flag::Recursive, !ty.is_recursive)),
        (1, Lie::Flag(Flag::Reflexive, !ty.is_reflexive)),
        (1, Lie::Flag(Flag::Unsafe, true)),
        (1, Lie::List(List::All, ty.all[1..].to_vec())),
        (3, Lie::List(List::Constructors, ty.constructors.iter().skip(1).cloned().collect())),
        (2, Lie::List(List::Constructors, ty.constructors.iter().rev().cloned().collect())),
        (2, other_level_parameters(choices, &ty.header)),
        (2, Lie::Type(mutated_term(choices, &ty.header.ty)?)),
        (1, Lie::Missing),
    ];
    Some(Forgery { constant: ty.header.name.clone(), lie: choices.choose(&lies)? })
}

fn about_constructor(choices: &mut Choices<'_>, block: &Block, names: &[Name]) -> Option<Forgery> {
    let constructor = choices.pick(&block.constructors)?;
    let lies = [
        (2, Lie::Count(Count::Parameters, other_count(choices, constructor.parameters))),
        (2, Lie::Count(Count::Fields, other_count(choices, constructor.fields))),
        (2, Lie::Count(Count::Position, other_count(choices, constructor.index))),
        (2, Lie::Inductive(choices.pick(names)?.clone())),
        (1, Lie::Missing),
        (2, Lie::Copy(child(&constructor.inductive, "extra"))),
        (1, other_level_parameters(choices, &constructor.header)),
        (1, Lie::Flag(Flag::Unsafe, true)),
        (3, Lie::Type(mutated_term(choices, &constructor.header.ty)?)),
    ];
    Some(Forgery { constant: constructor.header.name.clone(), lie: choices.choose(&lies)? })
}

fn about_rule(choices: &mut Choices<'_>, recursor: &Recursor, names: &[Name]) -> Option<Lie> {
    let (count, position) =
        (recursor.rules.len() as u32, choices.below(recursor.rules.len()) as u32);
    let rule = recursor.rules.get(position as usize)?;
    let lies = [
        (2, Lie::Rules((0..count).filter(|other| *other != position).collect())),
        (1, Lie::Rules((0..count).chain([position]).collect())),
        (when(count > 1, 1), Lie::Rules((0..count).rev().collect())),
        (2, Lie::RuleFields(position, other_count(choices, rule.fields))),
        (2, Lie::RuleConstructor(position, choices.pick(names)?.clone())),
        (3, Lie::RuleValue(position, choices.pick(&recursor.rules)?.value.clone())),
        (5, Lie::RuleValue(position, mutated_term(choices, &rule.value)?)),
    ];
    choices.choose(&lies)
}

fn about_recursor(choices: &mut Choices<'_>, block: &Block, names: &[Name]) -> Option<Forgery> {
    let recursor = choices.pick(&block.recursors)?;
    let constant = recursor.header.name.clone();
    if choices.chance(2, 5)
        && let Some(lie) = about_rule(choices, recursor, names)
    {
        return Some(Forgery { constant, lie });
    }
    let extra =
        child(&block.types.first()?.header.name, choices.one_of(["extra", "rec_1", "rec_2"]));
    let lies = [
        (2, Lie::Count(Count::Parameters, other_count(choices, recursor.parameters))),
        (2, Lie::Count(Count::Indices, other_count(choices, recursor.indices))),
        (2, Lie::Count(Count::Motives, other_count(choices, recursor.motives))),
        (2, Lie::Count(Count::Minors, other_count(choices, recursor.minors))),
        (if recursor.k { 1 } else { 4 }, Lie::Flag(Flag::K, !recursor.k)),
        (1, Lie::Flag(Flag::Unsafe, true)),
        (1, Lie::List(List::All, vec![choices.pick(names)?.clone()])),
        (1, Lie::Missing),
        (2, Lie::Name(extra.clone())),
        (2, Lie::Copy(extra)),
        (2, other_level_parameters(choices, &recursor.header)),
        (2, Lie::Type(Term::falsehood())),
        (5, Lie::Type(mutated_term(choices, &recursor.header.ty)?)),
    ];
    Some(Forgery { constant, lie: choices.choose(&lies)? })
}

/// The case with one lie about one of its blocks. What follows that block is often left out, since it could only give a
/// checker another reason to reject.
pub(super) fn forged(choices: &mut Choices<'_>, mut case: Case) -> Option<Case> {
    let declarations = elaborate(&case, fuel_for(case.size())).ok()?;
    let position = choices.weighted(
        case.items
            .iter()
            .map(|item| usize::from(matches!(item, Item::Inductive(_)) && !is_fixed(item))),
    )?;
    let (Item::Inductive(mutual), Declaration::Block(block)) =
        (&mut case.items[position], &declarations[position])
    else {
        return None;
    };
    let names: Vec<_> = declarations[..=position]
        .iter()
        .flat_map(Declaration::headers)
        .map(|header| header.name.clone())
        .collect();
    let rules: [Rule<'_, Choices<'_>, Option<Forgery>>; 3] = [
        (10, &|choices| about_recursor(choices, block, &names)),
        (4, &|choices| about_constructor(choices, block, &names)),
        (2, &|choices| about_type(choices, block)),
    ];
    let forgery = choices.choose(&rules)?(choices)?;
    // A checker that looks only at the constants which it expects then has a proof of anything.
    let proof = match &forgery.lie {
        Lie::Copy(extra) | Lie::Name(extra) if choices.chance(3, 4) => {
            Some(Forgery { constant: extra.clone(), lie: Lie::Type(Term::falsehood()) })
        }
        _ => None,
    };
    mutual.forgeries.extend([forgery].into_iter().chain(proof));
    if choices.chance(3, 4) {
        case.items.truncate(position + 1);
    }
    Some(case)
}

/// A definition whose value is this constant, with a level too few or too many.
fn miscounted(choices: &mut Choices<'_>, constant: Header) -> Definition {
    let mut levels = constant.constant().kind().levels().to_vec();
    if choices.chance(1, 2) || levels.pop().is_none() {
        levels.push(Level::Zero);
    }
    let body = Body::Definition(Term::constant(constant.name.clone(), levels), Hint::Regular(1));
    Definition {
        header: Header { name: Name::fixed("alias"), ..constant },
        body,
        safety: Safety::Safe,
    }
}

/// The case with a name declared twice, a level parameter declared twice or not at all, or a wrong number of levels.
pub(super) fn misdeclared(choices: &mut Choices<'_>, mut case: Case) -> Option<Case> {
    let position = choices.weighted(case.items.iter().map(|item| usize::from(!is_fixed(item))))?;
    case.items.truncate(position + 1);
    if choices.chance(1, 3) {
        let names = match &mut case.items[position] {
            Item::Definition(definition) => &mut definition.header.level_parameters,
            Item::Inductive(mutual) => &mut mutual.level_parameters,
        };
        let last = names.pop()?;
        names.extend(choices.chance(1, 2).then(|| [last.clone(), last]).into_iter().flatten());
        return Some(case);
    }
    let declarations = elaborate(&case, fuel_for(case.size())).ok()?;
    let taken = (*choices.pick(&declarations[position].headers())?).clone();
    if choices.chance(1, 3) {
        case.items.push(Item::Definition(miscounted(choices, taken)));
        return Some(case);
    }
    if let Item::Inductive(mutual) = &mut case.items[position]
        && choices.chance(1, 3)
    {
        let (name, _) = mutual.families.last_mut()?.constructors.last_mut()?;
        *name = taken.name;
        return Some(case);
    }
    let header = Header { level_parameters: Vec::new(), ty: Term::sort(Level::number(1)), ..taken };
    let clash = Definition {
        header,
        body: Body::Definition(Term::sort(Level::Zero), Hint::Regular(1)),
        safety: Safety::Safe,
    };
    case.items.insert(position + choices.below(2), Item::Definition(clash));
    Some(case)
}

impl Builder<'_, '_> {
    /// Adds a lie to the block of this type.
    pub(super) fn forge_constant(&mut self, constant: &Name, ty: &Name, lie: Lie) {
        for item in self.items.iter_mut().filter(|item| !is_fixed(item)) {
            if let Item::Inductive(mutual) = item
                && mutual.families.iter().any(|family| family.name == *ty)
            {
                mutual.forgeries.push(Forgery { constant: constant.clone(), lie: lie.clone() });
            }
        }
    }

    /// A proposition that is exported with large elimination.
    pub(super) fn forged_elimination(&mut self) -> Option<()> {
        let flavor = self.choices.one_of([
            Flavor::Proposition,
            Flavor::Existential,
            Flavor::SometimesProposition,
            Flavor::Conjunction,
            Flavor::Proposition,
        ]);
        let name = self.block(flavor)?;
        self.errs(Flaw::Elimination);
        self.forge_constant(&child(&name, "rec"), &name, Lie::Flag(Flag::LargeElimination, true));
        Some(())
    }

    /// Quotients over a false equality; or a primitive with a false type, and a definition that relies on that type.
    pub(super) fn forged_quotient(&mut self) -> Option<()> {
        self.errs(Flaw::Quotient);
        let mut primitives = quotient_primitives().to_vec();
        if self.choices.chance(1, 2) {
            self.items.extend(parse(self.choices.one_of(FALSE_EQUALITIES)).ok()?.case.items);
        } else {
            self.need("Eq")?;
            let position = self.choices.below(primitives.len());
            let header = &mut primitives[position].header;
            header.ty = if self.choices.chance(1, 2) {
                Term::falsehood()
            } else {
                mutated_term(self.choices, &header.ty)?
            };
            let body = Body::Definition(header.constant(), Hint::Regular(1));
            let header = Header { name: self.name("d"), ..header.clone() };
            let user = Definition { header, body, safety: Safety::Safe };
            primitives.extend(self.choices.chance(4, 5).then_some(user));
        }
        self.items.extend(primitives.into_iter().map(Item::Definition));
        Some(())
    }
}
