//! The edits of one node of a term or a type, for the shared walk.

use super::{Draft, fuel_for, predecessor};
use crate::walk::{Editor, Node, Shape, Tree, Walk};
use crate::{Choices, when};
use lemmafuzz_reference::algebraic::reduction::contract;
use lemmafuzz_syntax::algebraic::{Binding, Constructor, Form, Kind, Stage, Term, Type, Variable};
use lemmafuzz_syntax::deep;

/// How many of the parameters of a recursive function may be dropped, from the first.
const MOST_PARAMETERS: usize = 4;

impl Tree for Term {
    crate::walk::inherent_methods!();

    fn shape(&self) -> Shape<'_, Term> {
        match self.kind() {
            Kind::Var(index) => Shape::Variable(*index),
            Kind::App(function, argument) => Shape::Application(function, argument),
            _ => Shape::Other,
        }
    }

    fn from_shape(shape: Shape<'_, Term>) -> Option<Term> {
        match shape {
            Shape::Variable(index) => Some(Term::var(index)),
            Shape::Application(function, argument) => {
                Some(function.clone().apply([argument.clone()]))
            }
            Shape::Other => None,
        }
    }
}

impl Tree for Type {
    fn subtrees(&self) -> impl Iterator<Item = (&Type, u32)> {
        let (sides, parameters) = match self.form() {
            Form::Var(_) => (None, &[][..]),
            Form::Arrow(from, to) => (Some([from, to]), &[][..]),
            Form::Data(_, _, parameters) => (None, &parameters[..]),
        };
        sides.into_iter().flatten().chain(parameters).map(|child| (child, 0))
    }

    fn map_children(&self, mut change: impl FnMut(&Type, u32) -> Type) -> Type {
        deep(|| match self.form() {
            Form::Var(_) => self.clone(),
            Form::Arrow(from, to) => Type::arrow(change(from, 0), change(to, 0)),
            Form::Data(name, stage, parameters) => {
                Type::data(name, stage.clone(), parameters.iter().map(|it| change(it, 0)).collect())
            }
        })
    }

    fn size(&self) -> usize {
        self.size()
    }
}

pub(super) fn constant(constructor: &Constructor) -> Term {
    Kind::Con(constructor.clone()).into()
}

pub(super) struct TermEdits<'a> {
    draft: &'a Draft,
    constants: Vec<Constructor>,
    /// Whether an edit may bring in a `case`.
    cases: bool,
}

impl Draft {
    pub(super) fn terms(&self, cases: bool) -> Walk<TermEdits<'_>> {
        Walk::new(TermEdits { draft: self, constants: self.constants(), cases })
    }

    /// The case with one node of one term changed. It brings in a `case` only if `cases` is set.
    pub fn with_changed_term(&self, choices: &mut Choices<'_>, cases: bool) -> Option<Draft> {
        self.terms(cases).mutated(choices)
    }

    /// The case with one of its types outside the datatypes changed.
    pub fn with_changed_type(
        &self,
        choices: &mut Choices<'_>,
        change: impl Fn(&mut Choices<'_>, &Type) -> Type,
    ) -> Draft {
        let mut types = Vec::new();
        let mut draft = self.clone();
        draft.change_claimed_types(&mut |ty| {
            types.push(ty.clone());
            ty.clone()
        });
        let chosen = choices.below(types.len());
        let mut numbers = 0..;
        draft.change_claimed_types(&mut |ty| {
            if numbers.next() == Some(chosen) { change(choices, ty) } else { ty.clone() }
        });
        draft
    }
}

impl Editor for TermEdits<'_> {
    type Tree = Term;
    type Case = Draft;

    fn map(&self, change: &mut dyn FnMut(&Term, u32) -> Term) -> Option<Draft> {
        Some(self.draft.edited(|draft| draft.change_terms(change)))
    }

    fn constants(&self, _: &Node<Term>) -> Vec<Term> {
        self.constants.iter().map(constant).collect()
    }

    fn simpler(&self, Node { tree, .. }: &Node<Term>) -> Vec<Term> {
        let mut found = Vec::from_iter(contract(tree, &mut fuel_for(tree.size())).ok().flatten());
        found.extend((tree.size() > 2).then(|| Term::lam("x", Term::var(0))));
        found.extend((0..MOST_PARAMETERS).filter_map(|position| without_parameter(tree, position)));
        match tree.kind() {
            Kind::Rec(chosen, bindings) => {
                found.push(tree.erased());
                found.extend(
                    (0..bindings.len()).filter_map(|gone| without_binding(*chosen, bindings, gone)),
                );
            }
            Kind::Case(scrutinee, branches) if branches.len() > 1 => {
                for gone in 0..branches.len() {
                    let fewer = [&branches[..gone], &branches[gone + 1..]].concat();
                    found.push(Kind::Case(scrutinee.clone(), fewer).into());
                }
            }
            _ => {}
        }
        found
    }

    fn altered(
        &self,
        Node { tree, .. }: &Node<Term>,
        other: &Term,
        choices: &mut Choices<'_>,
    ) -> Vec<(usize, Term)> {
        let under = |body: &Term, count: usize| {
            (0..count).fold(body.lifted(count as u32), |body, _| Term::lam("u", body))
        };
        let Some(datatype) = choices.pick(&self.draft.datatypes) else { return Vec::new() };
        let constructor = datatype.variants[choices.below(datatype.variants.len())].constructor();
        let branches = datatype.variants.iter().map(|variant| {
            (variant.constructor(), under(choices.one_of([tree, other]), variant.fields.len()))
        });
        let mut changes = vec![
            (when(self.cases, 8), Kind::Case(other.clone(), branches.collect()).into()),
            (2, Term::lam("u", Term::var(0)).apply([tree.clone()])),
            (4, under(tree, 1).apply([other.clone()])),
            (when(constructor.arity > 0, 6), constant(&constructor).apply([tree.clone()])),
        ];
        match tree.kind() {
            Kind::Con(old) => {
                let alike =
                    Vec::from_iter(self.constants.iter().filter(|it| it.arity == old.arity));
                changes.extend(choices.pick(&alike).map(|new| (24, constant(new))));
            }
            Kind::Rec(_, bindings) => changes
                .push((24, Kind::Rec(choices.below(bindings.len()), bindings.clone()).into())),
            Kind::Case(scrutinee, branches) => {
                let index = choices.below(branches.len());
                let mut edit = |weight, edit: &dyn Fn(&mut Vec<_>)| {
                    let mut branches = branches.clone();
                    edit(&mut branches);
                    changes.push((weight, Kind::Case(scrutinee.clone(), branches).into()));
                };
                edit(when(branches.len() > 1, 12), &|all| drop(all.remove(index)));
                edit(6, &|all| all.reverse());
                edit(8, &|all| all[index].0 = constructor.clone());
                edit(8, &|all| all.push((constructor.clone(), all[index].1.clone())));
            }
            _ => {}
        }
        changes
    }

    fn weight(&self, node: &Node<Term>) -> usize {
        if matches!(node.tree.kind(), Kind::Var(_) | Kind::Case(..)) { 3 } else { 1 }
    }
}

/// A `letrec` with its arguments, without one of its function's parameters, and without that argument of each call.
fn without_parameter(term: &Term, position: usize) -> Option<Term> {
    let (head, mut arguments) = term.spine();
    let Kind::Rec(_, bindings) = head.kind() else { return None };
    let [Binding { name, annotation, body }] = &bindings[..] else { return None };
    let body = body.without_argument_of(0, position).without_binder(position, None)?;
    let annotation =
        annotation.as_ref().map(Type::uncurried).filter(|(domains, _)| position < domains.len());
    let annotation = annotation.map(|(mut domains, result)| {
        domains.remove(position);
        domains.into_iter().rfold(result.clone(), |to, from| Type::arrow(from.clone(), to))
    });
    if position < arguments.len() {
        arguments.remove(position);
    }
    Some(Term::rec(name.clone(), annotation, body).apply(arguments.into_iter().cloned()))
}

/// A mutual `letrec` without one function, whose calls go to the chosen one.
fn without_binding(chosen: usize, bindings: &[Binding], gone: usize) -> Option<Term> {
    if gone == chosen {
        return None;
    }
    let mut rest = bindings.to_vec();
    rest.remove(gone);
    let chosen = chosen - usize::from(gone < chosen);
    let heir = (rest.len() - 1 - chosen) as u32;
    let index = (rest.len() - gone) as u32;
    let renumbered = |old: u32| if old == index { heir } else { old - u32::from(old > index) };
    for binding in &mut rest {
        binding.body =
            binding.body.map_free(|old, binders| Term::variable(renumbered(old) + binders))?;
    }
    Some(Kind::Rec(chosen, rest).into())
}

pub(super) struct TypeEdits<'a>(pub &'a Draft);

impl Editor for TypeEdits<'_> {
    type Tree = Type;
    type Case = Draft;

    fn map(&self, change: &mut dyn FnMut(&Type, u32) -> Type) -> Option<Draft> {
        Some(self.0.edited(|draft| draft.change_types(&mut |ty| change(ty, 0))))
    }

    fn constants(&self, _: &Node<Type>) -> Vec<Type> {
        let plain = self.0.datatypes.iter().filter(|datatype| datatype.parameters.is_empty());
        let plain = plain.map(|datatype| Type::data(&datatype.name, Stage::INFINITY, Vec::new()));
        plain.chain([Form::Var("a".into()).into()]).collect()
    }

    fn simpler(&self, Node { tree, .. }: &Node<Type>) -> Vec<Type> {
        let Form::Data(name, stage, parameters) = tree.form() else { return vec![tree.erased()] };
        let lower = predecessor(stage);
        let mut found =
            Vec::from([Stage::INFINITY, lower].map(|it| Type::data(name, it, parameters.clone())));
        let plain = self.0.datatypes.iter().filter(|it| it.parameters.is_empty());
        found.extend(plain.map(|datatype| Type::data(&datatype.name, stage.clone(), Vec::new())));
        found
    }
}

/// The type with one stage changed: by a hat, to ∞, or to another of its own or of these variables.
pub fn changed_stage(choices: &mut Choices<'_>, ty: &Type, others: &[Variable]) -> Type {
    let mut stages = Vec::new();
    ty.map_stages(|stage, _| {
        stages.push(stage.clone());
        stage
    });
    let variables =
        Vec::from_iter(others.iter().chain(stages.iter().flat_map(|stage| &stage.base)));
    let chosen =
        choices.weighted(stages.iter().map(|stage| if stage.base.is_some() { 4 } else { 1 }));
    let mut numbers = 0..;
    ty.map_stages(|stage, _| {
        if numbers.next() != chosen {
            return stage;
        }
        let is_finite = stage.base.is_some();
        let base = choices.pick(&variables).map(|&variable| variable.clone());
        let changes = [
            (if is_finite { 5 } else { 1 }, stage.plus(1)),
            (when(stage.hats > 0, 4), predecessor(&stage)),
            (when(is_finite, 4), Stage::INFINITY),
            (if is_finite { 5 } else { 15 }, Stage { base, ..stage }),
        ];
        choices.choose(&changes).unwrap_or(stage)
    })
}
