//! Edits of single nodes, for near misses and for the shrinker, and what depends on what.

use super::levels::{nearby, rewritten};
use crate::Choices;
use crate::walk::{Editor, Node, Shape, Tree, Walk};
use lemmafuzz_reference::inductive::is_known_by_name;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::split;
use lemmafuzz_syntax::inductive::{Binder, Body, Case, Item, Kind, Level, Term};

/// How many of a case's constants may replace a node.
const MOST_CONSTANTS: usize = 6;

impl Tree for Term {
    fn subtrees(&self) -> impl Iterator<Item = (&Self, u32)> {
        self.kind().children()
    }

    fn map_children(&self, change: impl FnMut(&Self, u32) -> Self) -> Self {
        self.descend(|| self.map(change))
    }

    fn size(&self) -> usize {
        Term::size(self)
    }

    fn loose(&self) -> u32 {
        Term::loose(self)
    }

    fn shape(&self) -> Shape<'_, Self> {
        match self.kind() {
            Kind::Variable(index) => Shape::Variable(*index),
            Kind::Application(function, argument) => Shape::Application(function, argument),
            _ => Shape::Other,
        }
    }

    fn from_shape(shape: Shape<'_, Self>) -> Option<Self> {
        match shape {
            Shape::Variable(index) => Some(Term::variable(index)),
            Shape::Application(function, argument) => Some(function.apply([argument])),
            Shape::Other => None,
        }
    }
}

fn is_quotient(item: &Item) -> bool {
    matches!(item, Item::Definition(definition) if matches!(definition.body, Body::Quotient(_)))
}

/// Whether kernels trust this item to be Lean's own, so that it may be left out and must not be changed.
pub fn is_fixed(item: &Item) -> bool {
    is_quotient(item) || item.name().is_some_and(is_known_by_name)
}

/// Whether the item declares this name, as a recursor too.
pub(super) fn declares(item: &Item, name: &Name) -> bool {
    let Item::Inductive(mutual) = item else { return item.name() == Some(name) };
    let is_type = |name: &Name| mutual.families.iter().any(|family| family.name == *name);
    is_type(name)
        || mutual.constructors().any(|(constructor, _)| constructor == name)
        || name.as_str().rsplit('.').next().is_some_and(|last| last.starts_with("rec"))
            && split(name).is_some_and(|(ty, _)| is_type(&ty))
}

/// The names of the constants that a kernel needs for this node.
pub(super) fn needed_by(term: &Term) -> &[Name] {
    static NUMBERS: [Name; 1] = [Name::fixed("Nat")];
    static STRINGS: [Name; 2] = [Name::fixed("String.ofList"), Name::fixed("Char.ofNat")];
    match term.kind() {
        Kind::Constant(name, _) | Kind::Projection(name, ..) => std::slice::from_ref(name),
        Kind::Number(_) => &NUMBERS,
        Kind::Text(_) => &STRINGS,
        _ => &[],
    }
}

/// Whether the first item needs the second. The primitives of quotients need each other.
pub(super) fn mentions(user: &Item, used: &Item) -> bool {
    is_quotient(user) && is_quotient(used)
        || user.terms().iter().any(|term| {
            term.any(&mut |part, _| needed_by(part).iter().any(|name| declares(used, name)))
        })
}

/// The last item, and those that it depends on.
pub(super) fn trimmed(case: &Case) -> Case {
    let mut is_needed = vec![false; case.items.len()];
    let mut pending = Vec::from_iter(case.items.len().checked_sub(1));
    while let Some(user) = pending.pop() {
        if !std::mem::replace(&mut is_needed[user], true) {
            pending.extend((0..case.items.len()).filter(|&used| {
                !is_needed[used] && mentions(&case.items[user], &case.items[used])
            }));
        }
    }
    Case {
        items: case
            .items
            .iter()
            .zip(is_needed)
            .filter(|(_, is_needed)| *is_needed)
            .map(|(item, _)| item.clone())
            .collect(),
    }
}

/// The items of a case from one position on, without those that are fixed.
pub(super) struct Items<'a> {
    case: &'a Case,
    first: usize,
    constants: Vec<Term>,
}

impl<'a> Items<'a> {
    pub fn new(case: &'a Case, first: usize) -> Self {
        let mut constants = vec![Term::sort(Level::Zero), Term::sort(Level::number(1))];
        for (term, _) in
            case.items[first..].iter().flat_map(Item::terms).flat_map(Tree::descendants)
        {
            if matches!(term.kind(), Kind::Constant(..))
                && constants.len() < MOST_CONSTANTS
                && !constants.contains(term)
            {
                constants.push(term.clone());
            }
        }
        Self { case, first, constants }
    }

    fn editable(&self) -> impl Iterator<Item = &Item> {
        self.case.items[self.first..].iter().filter(|item| !is_fixed(item))
    }

    /// The level parameters of the item that the node is in.
    fn level_parameters(&self, node: &Node<Term>) -> &[Name] {
        let mut owners =
            self.editable().flat_map(|item| item.terms().into_iter().map(move |_| item));
        owners.nth(node.part).map_or(&[], Item::level_parameters)
    }
}

/// The sort or constant with other levels.
pub(super) fn with_levels(term: &Term, mut levels: Vec<Level>) -> Term {
    match term.kind() {
        Kind::Constant(name, _) => Term::constant(name.clone(), levels),
        _ => levels.pop().map_or_else(|| term.clone(), Term::sort),
    }
}

impl Editor for Items<'_> {
    type Tree = Term;
    type Case = Case;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Case> {
        let mut case = self.case.clone();
        for item in case.items[self.first..].iter_mut().filter(|item| !is_fixed(item)) {
            item.terms_mut().into_iter().for_each(|term| *term = change(term, 0));
        }
        Some(case)
    }

    fn constants(&self, _: &Node<Term>) -> Vec<Term> {
        self.constants.clone()
    }

    fn simpler(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        let mut found = Vec::new();
        match tree.kind() {
            Kind::Let(_, _, value, body) => found.extend(body.without_variables(0, 1, Some(value))),
            Kind::Application(function, argument) => {
                if let Kind::Binding(Binder::Lambda, _, _, body) = function.kind() {
                    found.extend(body.without_variables(0, 1, Some(argument)));
                }
            }
            Kind::Number(number) => found.extend(
                [0u8.into(), number >> 1u8].map(|smaller| Term::new(Kind::Number(smaller))),
            ),
            _ => {}
        }
        for (position, level) in tree.kind().levels().iter().enumerate() {
            let parts = match level {
                Level::Successor(below) => vec![(**below).clone()],
                Level::Max(pair) | Level::IMax(pair) => vec![pair.0.clone(), pair.1.clone()],
                Level::Parameter(_) => vec![Level::Zero],
                Level::Zero => Vec::new(),
            };
            found.extend(parts.into_iter().map(|part| {
                let mut levels = tree.kind().levels().to_vec();
                levels[position] = part;
                with_levels(tree, levels)
            }));
        }
        found
    }

    fn altered(
        &self,
        node: &Node<Term>,
        other: &Term,
        choices: &mut Choices<'_>,
    ) -> Vec<(usize, Term)> {
        let (tree, mut found) = (&node.tree, Vec::new());
        let mut levels = tree.kind().levels().to_vec();
        if let Kind::Constant(..) = tree.kind() {
            found.push((4, with_levels(tree, [&levels[..], &[Level::Zero]].concat())));
            found.push((4, with_levels(tree, levels[..levels.len().saturating_sub(1)].to_vec())));
        }
        let position = choices.below(levels.len());
        if let Some(level) = levels.get_mut(position) {
            let disguised =
                if choices.chance(1, 4) { rewritten(choices, level) } else { level.clone() };
            *level = nearby(choices, &disguised, self.level_parameters(node));
            found.push((40, with_levels(tree, levels)));
        }
        match tree.kind() {
            Kind::Projection(structure, field, subject) => {
                found.push((20, subject.project(structure, *field as usize ^ 1)));
                found.extend(
                    other.head_name().map(|name| (10, subject.project(name, *field as usize))),
                );
            }
            Kind::Binding(binder, name, domain, body) => {
                let binder =
                    if *binder == Binder::Lambda { Binder::Product } else { Binder::Lambda };
                found.push((
                    2,
                    Term::new(Kind::Binding(binder, name.clone(), domain.clone(), body.clone())),
                ));
            }
            Kind::Number(number) => found.push((30, Term::number(number + 1u8))),
            _ => {}
        }
        found
    }
}

/// The case with one node changed, in an item from this position on. Half of the time it ends with that item.
pub(super) fn mutated(choices: &mut Choices<'_>, case: &Case, first: usize) -> Option<Case> {
    let mut changed = Walk::new(Items::new(case, first)).mutated(choices)?;
    if choices.chance(1, 2) {
        let position = changed.items.iter().zip(&case.items).position(|(new, old)| new != old)?;
        changed.items.truncate(position + 1);
    }
    Some(changed)
}

/// One closed term.
struct Alone<'a>(&'a Term);

impl Editor for Alone<'_> {
    type Tree = Term;
    type Case = Term;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Term> {
        Some(change(self.0, 0))
    }

    fn constants(&self, _: &Node<Term>) -> Vec<Term> {
        vec![Term::sort(Level::Zero), Term::sort(Level::number(1))]
    }
}

/// The closed term with one node changed.
pub(super) fn mutated_term(choices: &mut Choices<'_>, term: &Term) -> Option<Term> {
    Walk::new(Alone(term)).mutated(choices)
}
