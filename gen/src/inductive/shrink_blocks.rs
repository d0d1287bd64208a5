//! Smaller variants of an inductive block, with the rest of the case adjusted to each.

use super::edits::declares;
use super::shrink::{MOST_BINDERS, everywhere, fillers, with_item, without_arguments};
use crate::walk::Tree;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Case, Item, Kind, Mutual, Term};

/// How many of the arguments that the case gives for a parameter or a field may replace it.
const MOST_GIVEN: usize = 2;

struct Block<'a> {
    case: &'a Case,
    position: usize,
    mutual: &'a Mutual,
}

/// The term with each of its subterms changed, from the leaves up.
fn upwards(term: &Term, change: &impl Fn(&Term) -> Option<Term>) -> Term {
    let term = term.map_children(|child, _| upwards(child, change));
    change(&term).unwrap_or(term)
}

impl Block<'_> {
    fn declares(&self, name: &Name) -> bool {
        declares(&self.case.items[self.position], name)
    }

    fn is_type(&self, name: &Name) -> bool {
        self.mutual.families.iter().any(|family| family.name == *name)
    }

    fn is_recursor(&self, name: &Name) -> bool {
        self.declares(name)
            && !self.is_type(name)
            && self.mutual.constructors().all(|(own, _)| own != name)
    }

    fn edited(&self, edit: impl FnOnce(&mut Mutual)) -> Case {
        let mut mutual = self.mutual.clone();
        edit(&mut mutual);
        with_item(self.case, self.position, Item::Inductive(mutual))
    }

    /// What may stand for the binder at this position of a constant: the usual fillers, or a closed argument of a use.
    fn fillers(&self, binder: usize, is_head: impl Fn(&Name) -> bool) -> Vec<Option<Term>> {
        let mut found = fillers(self.case, self.position);
        let most = found.len() + MOST_GIVEN;
        let terms = self.case.items[self.position..].iter().flat_map(Item::terms);
        for (part, _) in terms.flat_map(Tree::descendants) {
            let given = part.spine().1.get(binder).filter(|it| it.loose() == 0).copied().cloned();
            if part.head_name().is_some_and(&is_head)
                && found.len() < most
                && !found.contains(&given)
            {
                found.push(given);
            }
        }
        found
    }

    fn without_parameter(&self, parameter: usize, filler: Option<&Term>) -> Option<Case> {
        let mut case = without_arguments(self.edited(|it| it.parameters -= 1), parameter, |name| {
            self.declares(name)
        });
        for term in case.items[self.position].terms_mut() {
            *term = term.without_binder(parameter, filler)?;
        }
        Some(case)
    }

    /// The last parameter becomes the first field of each constructor.
    fn with_parameter_as_field(&self) -> Option<Case> {
        let last = (self.mutual.parameters as usize).checked_sub(1)?;
        let mut shorter = self.mutual.clone();
        shorter.parameters -= 1;
        for family in &mut shorter.families {
            family.arity = family.arity.without_binder(last, None)?;
        }
        Some(without_arguments(self.edited(|it| *it = shorter), last, |name| self.is_type(name)))
    }

    /// The case with the projections after a field renumbered, and the field's binder gone from this minor premise.
    fn after_losing_field(&self, case: Case, family: &Name, minor: usize, field: usize) -> Case {
        let adjust = |part: &Term| match part.kind() {
            Kind::Projection(name, later, subject) if name == family && *later as usize > field => {
                Some(subject.project(name, *later as usize - 1))
            }
            Kind::Application(function, premise)
                if function.spine().1.len() == minor && self.is_recursor(part.head_name()?) =>
            {
                Some(function.apply([&premise.without_binder(field, None)?]))
            }
            _ => None,
        };
        everywhere(case, |term| upwards(term, &adjust))
    }

    /// The variants without one constructor, or without one of its fields. Its minor premise is at this position.
    fn simpler_constructor(
        &self,
        family: usize,
        constructor: usize,
        minor: usize,
        found: &mut Vec<Case>,
    ) {
        let (owner, parameters) = (&self.mutual.families[family], self.mutual.parameters as usize);
        let (name, ty) = &owner.constructors[constructor];
        let shorter = self.edited(|it| drop(it.families[family].constructors.remove(constructor)));
        found.push(without_arguments(shorter, minor, |name| self.is_recursor(name)));
        for binder in parameters..parameters + MOST_BINDERS {
            let types = match ty.without_binder(binder, None) {
                Some(ty) => vec![ty],
                None if ty.without_binder(binder, Some(ty)).is_none() => break,
                None => (self.fillers(binder, |own| own == name).iter())
                    .filter_map(|filler| ty.without_binder(binder, filler.as_ref()))
                    .collect(),
            };
            for ty in types {
                let shorter =
                    self.edited(|it| it.families[family].constructors[constructor].1 = ty);
                let shorter = without_arguments(shorter, binder, |own| own == name);
                found.push(self.after_losing_field(
                    shorter,
                    &owner.name,
                    minor,
                    binder - parameters,
                ));
            }
        }
    }
}

pub(super) fn simpler_blocks(case: &Case, position: usize, mutual: &Mutual, found: &mut Vec<Case>) {
    let (block, parameters) = (Block { case, position, mutual }, mutual.parameters as usize);
    for forgery in 0..mutual.forgeries.len() {
        found.push(block.edited(|it| drop(it.forgeries.remove(forgery))));
    }
    for parameter in 0..parameters.min(MOST_BINDERS) {
        let fillers = block.fillers(parameter, |name| block.declares(name));
        found.extend(
            fillers.iter().filter_map(|it| block.without_parameter(parameter, it.as_ref())),
        );
    }
    found.extend(block.with_parameter_as_field());
    let mut minor = parameters + mutual.families.len();
    for (number, family) in mutual.families.iter().enumerate() {
        if mutual.families.len() > 1 {
            let shorter = block.edited(|it| drop(it.families.remove(number)));
            found.push(without_arguments(shorter, parameters + number, |name| {
                block.is_recursor(name)
            }));
        }
        for index in parameters..parameters + MOST_BINDERS {
            let Some(arity) = family.arity.without_binder(index, None) else { continue };
            let shorter = block.edited(|it| it.families[number].arity = arity);
            found.push(without_arguments(shorter, index, |name| *name == family.name));
        }
        for constructor in 0..family.constructors.len() {
            block.simpler_constructor(number, constructor, minor, found);
            minor += 1;
        }
    }
}
