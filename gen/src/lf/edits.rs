//! The edits of one node, for the shared walk. Every case stays grammatical.

use crate::Choices;
use crate::walk::{Editor, Node, Shape, Tree};
use lemmafuzz_reference::lf::Context;
use lemmafuzz_syntax::lf::{Case, Class, Tag, Term};

/// A change to a declaration mostly makes it ill formed, so a node of the question weighs this many times as much.
const QUESTION_WEIGHT: usize = 8;

/// A redex of more nodes is not contracted, since that may copy its argument many times.
const LARGEST_REDEX: usize = 200;

/// How many declared names may replace a node, from the first.
const MOST_NAMES: usize = 8;

impl Tree for Term {
    fn subtrees(&self) -> impl Iterator<Item = (&Term, u32)> {
        self.children().iter().enumerate().map(|(at, child)| (child, self.binders(at)))
    }

    fn map_children(&self, change: impl FnMut(&Term, u32) -> Term) -> Term {
        self.map(change)
    }

    fn size(&self) -> usize {
        self.size()
    }

    fn loose(&self) -> u32 {
        self.loose()
    }

    fn shape(&self) -> Shape<'_, Term> {
        match self.tag() {
            Tag::Bound(index) => Shape::Variable(index),
            Tag::App => Shape::Application(&self[0], &self[1]),
            _ => Shape::Other,
        }
    }

    fn from_shape(shape: Shape<'_, Term>) -> Option<Term> {
        match shape {
            Shape::Variable(index) => Some(Tag::Bound(index).into()),
            Shape::Application(function, argument) => Some(Term::app(function, argument)),
            Shape::Other => None,
        }
    }
}

/// The node without one of its branches, constraints, sides or arguments.
pub(super) fn without_child(term: &Term, index: usize) -> Term {
    let kept = term.children().iter().enumerate().filter(|(at, _)| *at != index);
    term.with(kept.map(|(_, child)| child.clone()))
}

pub(super) struct Edits<'a> {
    pub case: &'a Case,
    /// The case's declarations.
    pub context: &'a Context,
    /// Whether an edit may bring in what only LF/Fω has.
    pub has_programs: bool,
}

impl Editor for Edits<'_> {
    type Tree = Term;
    type Case = Case;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Case> {
        Some(self.case.map(|part| change(part, part.loose()))).filter(Case::is_grammatical)
    }

    /// Types for a type and objects for an object, as far as the node's form tells which it is.
    fn constants(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        let is_type = |kind: &Term| matches!(kind.ending(), Tag::Type | Tag::Base);
        let (types, objects) = match tree.head().tag() {
            Tag::Pi | Tag::Sigma | Tag::One | Tag::UnitType | Tag::Type | Tag::Base => {
                (true, false)
            }
            Tag::Free(..) if self.context.declared(tree.head()).is_some_and(is_type) => {
                (true, false)
            }
            Tag::Bound(_) | Tag::Lam => (true, true),
            Tag::Given | Tag::Bind | Tag::Branch | Tag::Omitted => (false, false),
            Tag::Typing | Tag::Equation | Tag::Problem => (false, false),
            _ => (false, true),
        };
        let built_in = [
            (objects, Tag::Star),
            (objects && self.has_programs, Tag::Unit),
            (types, Tag::One),
            (types && self.has_programs, Tag::UnitType),
            (types, Tag::Type),
        ];
        let names = self.case.declarations.iter().zip(0..).filter(|(entry, _)| {
            !entry.ty.tag().binds() && if is_type(&entry.ty) { types } else { objects }
        });
        let names = names.map(|(entry, place)| entry.at(place)).take(MOST_NAMES);
        built_in
            .into_iter()
            .filter(|(fits, _)| *fits)
            .map(|(_, tag)| tag.into())
            .chain(names)
            .collect()
    }

    fn simpler(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        let reducts = (tree.size() < LARGEST_REDEX).then(|| self.context.head_reducts(tree).ok());
        let mut found = reducts.flatten().unwrap_or_default();
        match (tree.tag(), tree.children().first().map(Term::tag)) {
            (Tag::Case, _) => {
                found.extend((2..tree.children().len()).map(|at| without_child(tree, at)))
            }
            (Tag::App | Tag::Specialise, Some(Tag::Fun | Tag::Generic)) => {
                found.extend(
                    self.context.instantiate(tree[0][1].telescope(Tag::Bind).1, tree.children()),
                );
            }
            _ => {}
        }
        found
    }

    fn altered(
        &self,
        Node { tree, .. }: &Node<Term>,
        _: &Term,
        choices: &mut Choices<'_>,
    ) -> Vec<(usize, Term)> {
        let children = tree.children();
        let retagged =
            |weight, tag| (weight, Term::named(tag, tree.name().clone(), children.iter().cloned()));
        let mut changes = match tree.tag() {
            Tag::Free(class, _) => {
                // The names of LF may stand for one another, and the others only for their own class.
                let is_alike = |other: Class| other == class || class.max(other) <= Class::Variable;
                let alike =
                    self.case.declarations.iter().zip(0..).filter(|(it, _)| is_alike(it.class));
                let alike = Vec::from_iter(alike.map(|(entry, place)| entry.at(place)));
                Vec::from_iter(
                    choices.pick(&alike).map(|head| (40, head.with(children.iter().cloned()))),
                )
            }
            Tag::First => vec![retagged(40, Tag::Second)],
            Tag::Second => vec![retagged(40, Tag::First)],
            Tag::Pi => vec![retagged(2, Tag::Lam), retagged(6, Tag::Sigma)],
            Tag::Sigma | Tag::Lam => vec![retagged(8, Tag::Pi)],
            Tag::Specialise => vec![retagged(8, Tag::App)],
            Tag::Case if children.len() > 2 => {
                vec![(12, without_child(tree, 2 + choices.below(children.len() - 2)))]
            }
            _ => Vec::new(),
        };
        if children.len() > 1 && !tree.tag().binds() {
            let mut exchanged = children.to_vec();
            let at = choices.below(children.len() - 1);
            exchanged.swap(at, at + 1);
            changes.push((8, tree.with(exchanged)));
        }
        changes
    }

    fn weight(&self, node: &Node<Term>) -> usize {
        let declared: usize = self.case.declarations.iter().map(|it| it.parts().count()).sum();
        if node.part < declared { 1 } else { QUESTION_WEIGHT }
    }
}
