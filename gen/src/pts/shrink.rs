//! Variants of a case for the shrinker: those of the shared walk, and the judgments that this one rests on.

use super::edits::Edits;
use super::{fuel_for, together};
use crate::walk::{Node, Telescope, Tree, Walk};
use lemmafuzz_reference::pts::derive;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::pts::{Case, Declaration, Derivation, System, Term};

/// How far down two types are followed to where they differ.
const DEEPEST_DIFFERENCE: usize = 24;

/// Among how many of the latest declarations an assumed function may give way to a λ.
const MOST_FUNCTIONS: usize = 4;

/// Variants of the case. They need not be well typed, nor all smaller.
pub fn smaller(system: &System, case: &Case) -> Vec<Case> {
    let edits = Edits { system, lets: true, case };
    let untyped = case.with(case.term.clone(), None);
    let mut found = vec![untyped.clone()];
    // A new outermost variable, which the next edit can put for a whole type.
    for ty in edits.sorts().into_iter().take(1) {
        let context = [&[Declaration { name: "X".into(), ty }], &case.context[..]].concat();
        found.push(Case { context, ..case.clone() });
    }
    found.extend(case.with_simpler_contexts(&edits.sorts()));
    for (level, entry) in case.context.iter().enumerate().rev().take(MOST_FUNCTIONS) {
        if let Term::Pi(product) = &entry.ty {
            let identity = Term::lam("x", product.domain.clone(), Term::Var(0));
            found.push(case.substituted(level, &identity));
        }
    }
    let walk = Walk::new(edits);
    let mut judgments = Vec::from_iter(premise(case));
    judgments
        .extend(walk.places().into_iter().filter_map(|node| subject(case, walk.nodes(), node)));
    if let Ok(derivation) = derive(system, &untyped, fuel_for(case.size())) {
        judgments.extend(assumed(case, &walk, &derivation));
        judgments.extend(compared(case, &derivation.conclusion().ty));
    }
    found.extend(judgments.iter().map(Case::trimmed));
    found.extend(together::in_look_alikes(&walk).iter().map(Case::trimmed));
    found.extend(together::with_assumptions(system, case, &walk).iter().map(Case::trimmed));
    found.extend(together::with_lower_orders(case).iter().map(Case::trimmed));
    found.extend(discharged(case));
    found.extend(walk.smaller());
    found.retain(|variant| variant != case && !system.is_too_high(variant));
    found.iter_mut().for_each(|case| case.disambiguate(system));
    found
}

fn extended(context: &[Declaration], name: &Name, ty: &Term) -> Vec<Declaration> {
    [context, &[Declaration { name: name.clone(), ty: ty.clone() }]].concat()
}

/// A case with no type, in which the last declaration has become a product around the term.
fn discharged(case: &Case) -> Option<Case> {
    let (Declaration { name, ty }, context) =
        case.context.split_last().filter(|_| case.ty.is_none())?;
    let term = Term::pi(name.clone(), ty.clone(), case.term.clone());
    Some(Case { context: context.to_vec(), term, ty: None })
}

/// A subterm as the subject of a case of its own, with the λs and products around it as declarations.
fn subject(case: &Case, nodes: &[Node<Term>], node: &Node<Term>) -> Option<Case> {
    let mut context = case.context[..node.part.min(case.context.len())].to_vec();
    for outer in nodes[..node.number].iter().filter(|it| it.number + it.tree.size() > node.number) {
        let (body, _) = outer.tree.children().last()?;
        let is_in_body = node.number >= outer.number + outer.tree.size() - body.size();
        match &outer.tree {
            Term::Lam(binder) | Term::Pi(binder) if is_in_body => {
                context.push(Declaration { name: binder.name.clone(), ty: binder.domain.clone() });
            }
            Term::Let(_) if is_in_body => return None,
            _ => {}
        }
    }
    Some(Case { context, term: node.tree.clone(), ty: None })
}

/// The premise of the last rule that has a claimed type: about the body of a λ, an argument, or the value of a `let`.
fn premise(case: &Case) -> Option<Case> {
    match (&case.term, &case.ty) {
        (Term::Lam(function), Some(Term::Pi(product))) => Some(Case {
            context: extended(&case.context, &function.name, &function.domain),
            term: function.body.clone(),
            ty: Some(product.body.clone()),
        }),
        (Term::Let(node), _) => Some(case.with(node.value.clone(), node.annotation.clone())),
        (Term::App(node), _) => {
            let declared = |index: u32| {
                Some(case.context.iter().nth_back(index as usize)?.ty.lifted(index + 1))
            };
            let function = match node.function {
                Term::Var(index) => declared(index),
                _ => Some(node.function.clone()),
            };
            match function {
                Some(Term::Lam(binder) | Term::Pi(binder)) => {
                    Some(case.with(node.argument.clone(), Some(binder.domain.clone())))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// A subterm of the subject replaced by a new assumption of its type, where that type needs no local variable.
fn assumed(case: &Case, walk: &Walk<Edits<'_>>, derivation: &Derivation) -> Vec<Case> {
    let outer = case.context.len() as u32;
    let is_compound_subject =
        |node: &&Node<Term>| node.part == case.context.len() && node.tree.size() > 1;
    let variants = walk.places().into_iter().filter(is_compound_subject).filter_map(|node| {
        let typing = derivation
            .steps()
            .map(Derivation::conclusion)
            .find(|judgment| judgment.term == node.tree)?;
        let ty = typing.ty.moved(node.depth, outer).filter(|ty| ty.loose() <= outer)?;
        // The new variable is first the one just outside the context, and then moves to its end.
        let marked = walk.replaced(&[(node.number, Term::Var(node.depth))])?;
        let inside =
            |index, binders| Some(Term::Var(binders + if index == outer { 0 } else { index + 1 }));
        Some(Case {
            context: extended(&case.context, &"x".into(), &ty),
            term: marked.term.map_free(inside)?,
            ty: case.ty.as_ref().map(|ty| ty.lifted(1)),
        })
    });
    variants.collect()
}

/// The claimed type against the actual one, narrowed to each pair of parts on the way to where they differ. The
/// binders on that way become declarations, or products around both parts.
fn compared(case: &Case, actual: &Term) -> Vec<Case> {
    let judgment = |context: &[Declaration], [left, right]: [Term; 2]| Case {
        context: extended(context, &"x".into(), &left),
        term: Term::Var(0),
        ty: Some(right.lifted(1)),
    };
    let Some(claimed) = &case.ty else { return Vec::new() };
    let mut found = Vec::new();
    let mut context = case.context.clone();
    let mut pair = [actual, claimed];
    for _ in 0..DEEPEST_DIFFERENCE {
        found.push(judgment(&context, pair.map(Term::clone)));
        let binders = &context[case.context.len()..];
        let closed = |part: &Term| {
            let product = |body, it: &Declaration| Term::pi(it.name.clone(), it.ty.clone(), body);
            binders.iter().rev().fold(part.clone(), product)
        };
        found.push(judgment(&case.context, pair.map(closed)));
        let mut children = pair[0].children().zip(pair[1].children());
        pair = match (children.find(|(left, right)| left != right), pair[0]) {
            (Some(((left, 0), (right, 0))), _) => [left, right],
            (Some(((left, 1), (right, 1))), Term::Lam(node) | Term::Pi(node)) => {
                context = extended(&context, &node.name, &node.domain);
                [left, right]
            }
            _ => break,
        };
    }
    found
}
