//! The edits of one node, for the shared walk. It sees the case folded into one term, so declarations shrink as
//! binders do.

use crate::Choices;
use crate::walk::{Editor, Node, Shape, Tree};
use lemmafuzz_reference::lang::{contract, unfolding};
use lemmafuzz_syntax::lang::{Alternative, Case, Context, Data, Match, Operator, System, Term};
use lemmafuzz_syntax::{Fuel, Name};
use std::ops::Range;

/// The fuel for one contraction, which is skipped if it needs more.
const STEPS: Fuel = Fuel::new(100_000);

impl Tree for Term {
    fn subtrees(&self) -> impl Iterator<Item = (&Term, u32)> {
        self.children()
    }

    fn map_children(&self, mut change: impl FnMut(&Term, u32) -> Term) -> Term {
        self.map(|_, child, binders| change(child, binders))
    }

    fn size(&self) -> usize {
        self.size()
    }

    fn loose(&self) -> u32 {
        self.loose()
    }

    fn shape(&self) -> Shape<'_, Term> {
        match self {
            Term::Var(index) => Shape::Variable(*index),
            Term::App(node) => Shape::Application(&node.function, &node.argument),
            _ => Shape::Other,
        }
    }

    fn from_shape(shape: Shape<'_, Term>) -> Option<Term> {
        match shape {
            Shape::Variable(index) => Some(Term::Var(index)),
            Shape::Application(function, argument) => {
                Some(Term::app(function.clone(), argument.clone()))
            }
            Shape::Other => None,
        }
    }
}

pub(super) struct Edits<'a> {
    system: &'a System,
    folded: Term,
    /// The number of the first node of the claimed type, which comes last.
    claimed: usize,
}

impl<'a> Edits<'a> {
    pub fn new(system: &'a System, case: &Case) -> Self {
        let folded = case.fold();
        Self { system, claimed: folded.size() - case.ty.as_ref().map_or(0, Term::size), folded }
    }
}

impl Editor for Edits<'_> {
    type Tree = Term;
    type Case = Case;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Case> {
        Case::unfold(&change(&self.folded, 0))
    }

    fn constants(&self, _: &Node<Term>) -> Vec<Term> {
        vec![Term::Int, Term::Literal(0), Term::Sort(self.system.star())]
    }

    fn simpler(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        let mut found =
            Vec::from_iter(contract(&Context::default(), tree, &mut { STEPS }).ok().flatten());
        match tree {
            Term::Literal(_) => found.push(Term::Literal(1)),
            Term::Case(node) => found.extend(
                (0..node.alternatives.len())
                    .map(|number| edited(node, |alternatives| drop(alternatives.remove(number)))),
            ),
            Term::Let(node) => {
                found.push(Term::lam(node.name.clone(), node.ty.clone(), node.body.clone()))
            }
            Term::Data(node) => simpler_signatures(node, &mut found),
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
        match tree {
            Term::Literal(number) => vec![(24, Term::Literal(number.wrapping_add(1)))],
            Term::Int => vec![(8, Term::app(Term::Int, Term::Literal(0)))],
            Term::Sort(_) => self.system.pure().sorts().map(|sort| (8, Term::Sort(sort))).collect(),
            Term::Operator(_) => Vec::from(Operator::ALL.map(|it| (12, Term::Operator(it)))),
            Term::Lam(node) => {
                vec![(8, Term::pi(node.name.clone(), node.domain.clone(), node.body.clone()))]
            }
            Term::Pi(node) => {
                vec![(8, Term::lam(node.name.clone(), node.domain.clone(), node.body.clone()))]
            }
            // The body may have needed to know the value.
            Term::Let(node) => {
                let function = Term::lam(node.name.clone(), node.ty.clone(), node.body.clone());
                vec![(16, Term::app(function, unfolding(node)))]
            }
            Term::Case(node) => {
                let number = choices.below(node.alternatives.len());
                let changes = changed_alternatives(choices, node, &node.alternatives[number]);
                changes.map(|new| (24, edited(node, |all| all[number] = new))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// A change inside the claimed type is seen by conversion alone, and a `case` has the most side conditions.
    fn weight(&self, node: &Node<Term>) -> usize {
        let weight = if matches!(node.tree, Term::Case(_)) { 5 } else { 1 };
        if node.number >= self.claimed { 3 * weight } else { weight }
    }
}

fn edited(node: &Match, edit: impl FnOnce(&mut Vec<Alternative>)) -> Term {
    let mut alternatives = node.alternatives.clone();
    edit(&mut alternatives);
    Term::case(node.scrutinee.clone(), alternatives)
}

/// The alternative with a variable more or fewer, with the constructor of another, or with a leaf as its body.
fn changed_alternatives(
    choices: &mut Choices<'_>,
    node: &Match,
    old: &Alternative,
) -> impl Iterator<Item = Alternative> + use<> {
    let names = [&old.names[..], &[Name::ANONYMOUS]].concat();
    let wider = Alternative { names, body: old.body.lifted(1), ..old.clone() };
    let narrower = old.names.len().checked_sub(1).and_then(|last| without_name(old, last));
    let other = choices
        .pick(&node.alternatives)
        .map(|it| Alternative { constructor: it.constructor.clone(), ..old.clone() });
    let leaf = choices
        .pick(&[Term::Literal(0), Term::Int, Term::Var(0)])
        .map(|it| Alternative { body: it.clone(), ..old.clone() });
    [Some(wider), narrower, other, leaf].into_iter().flatten()
}

fn without_name(old: &Alternative, position: usize) -> Option<Alternative> {
    let mut new = old.clone();
    new.names.remove(position);
    new.body = old.body.without_variables(
        (new.names.len() - position) as u32,
        1,
        Some(&Term::Literal(0)),
    )?;
    Some(new)
}

/// The `data` without a constructor, a field or a parameter, and its body changed to suit.
fn simpler_signatures(Data { signature, body }: &Data, found: &mut Vec<Term>) {
    let count = signature.width() - 1;
    let parameters = signature.kind.telescope().0.len();
    let without_binder = |ty: &Term, position| ty.without_binder(position, Some(&Term::Int));
    for (number, index) in (0..count).rev().enumerate() {
        let mut fewer = signature.clone();
        let gone = fewer.constructors.remove(number);
        let rest =
            without_alternatives(body, index).without_variables(index, 1, Some(&Term::Literal(0)));
        found.extend(rest.map(|body| Term::data(fewer, body)));
        for field in parameters..gone.ty.telescope().0.len() {
            let mut shorter = signature.clone();
            let Some(ty) = without_binder(&gone.ty, field) else { continue };
            shorter.constructors[number].ty = ty;
            found.push(Term::data(shorter, without_field(body, index..index + 1, field)));
        }
    }
    found.extend((0..parameters).filter_map(|parameter| {
        let mut shorter = signature.clone();
        shorter.kind = without_binder(&signature.kind, parameter)?;
        for constructor in &mut shorter.constructors {
            constructor.ty =
                without_binder(&constructor.ty.without_argument_of(0, parameter), parameter)?;
        }
        Some(Term::data(shorter, without_field(body, 0..count + 1, parameter)))
    }));
    // The type and its constructors as assumptions, which other terms can then replace one by one.
    let constructors = signature.constructors.iter().enumerate();
    let assumed = constructors.rfold(body.clone(), |body, (earlier, it)| {
        Term::lam(it.name.clone(), it.ty.lifted(earlier as u32), body)
    });
    found.push(Term::lam(signature.name.clone(), signature.kind.clone(), assumed));
}

/// The term with each alternative changed or dropped. `change` also gets the index of its constructor, from outside.
fn map_alternatives(
    term: &Term,
    binders: u32,
    change: &dyn Fn(&Alternative, Option<u32>) -> Option<Alternative>,
) -> Term {
    let term = term.map_children(|child, more| map_alternatives(child, binders + more, change));
    let Term::Case(node) = &term else { return term };
    let alternatives = node.alternatives.iter();
    let changed =
        alternatives.filter_map(|it| change(it, it.constructor.loose().checked_sub(binders + 1)));
    Term::case(node.scrutinee.clone(), changed.collect())
}

fn without_alternatives(term: &Term, constructor: u32) -> Term {
    map_alternatives(term, 0, &|old, head| (head != Some(constructor)).then(|| old.clone()))
}

/// Drops the argument at this position wherever one of the variables is applied, or heads a pattern.
fn without_field(term: &Term, heads: Range<u32>, position: usize) -> Term {
    let term =
        heads.clone().fold(term.clone(), |term, head| term.without_argument_of(head, position));
    map_alternatives(&term, 0, &|old, head| match head.is_some_and(|it| heads.contains(&it)) {
        true if position < old.names.len() => without_name(old, position),
        _ => Some(old.clone()),
    })
}
