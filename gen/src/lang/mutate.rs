//! One small change to a case.

use super::positions::{Position, positions, replace};
use crate::Choices;
use lemmafuzz_reference::lang::{instantiate, shift, unfolding};
use lemmafuzz_syntax::lang::{Case, Match, Operator, System, Term};
use lemmafuzz_syntax::{Fuel, Name};

pub(super) fn mutate(system: &System, choices: &mut Choices<'_>, case: &Case) -> Option<Case> {
    let folded = case.fold();
    let all = positions(&folded);
    // A change inside the claimed type, which comes last, is seen by conversion alone.
    let claimed = all.len() - case.ty.as_ref().map_or(0, Term::size);
    let weight = |it: &Position<'_>| {
        let weight = if matches!(it.term, Term::Case(_)) { 5 } else { 1 };
        if it.number >= claimed { 3 * weight } else { weight }
    };
    let weights: Vec<usize> = all.iter().map(weight).collect();
    (0..12).find_map(|_| {
        let position = &all[choices.weighted(&weights)?];
        let new = change(system, choices, position).filter(|new| new != position.term)?;
        Case::unfold(&replace(&folded, position.number, &new))
    })
}

fn change(system: &System, choices: &mut Choices<'_>, at: &Position<'_>) -> Option<Term> {
    let variable = Term::Var(choices.below(at.depth.min(8) as usize) as u32);
    Some(match (at.term, choices.below(4)) {
        (Term::Var(index), 0) => Term::Var(index + 1),
        (Term::Var(index), 1) => Term::Var(index.checked_sub(1)?),
        (Term::Var(_), 2) | (Term::Sort(_) | Term::Literal(_), 3) => Term::Int,
        (Term::Literal(number), 0 | 1) => Term::Literal(number.wrapping_add(1)),
        (Term::Int, 1) => Term::app(Term::Int, Term::Literal(0)),
        (Term::Int, 0) => Term::Sort(system.star()),
        (Term::Var(_) | Term::Int | Term::Literal(_), _) => variable,
        (Term::Sort(_), _) => Term::Sort(*choices.pick(&Vec::from_iter(system.pure().sorts()))?),
        (Term::Operator(_), _) => Term::Operator(*choices.pick(&Operator::ALL)?),
        (Term::App(node), 0) => node.function.clone(),
        (Term::App(node), 1) => Term::app(at.term.clone(), node.argument.clone()),
        (Term::App(outer), _) => {
            let Term::App(inner) = &outer.function else { return None };
            inner.function.clone().applied([&outer.argument, &inner.argument].map(Term::clone))
        }
        (Term::Lam(node), 0) => Term::pi(node.name.clone(), node.domain.clone(), node.body.clone()),
        (Term::Pi(node), 0) => Term::lam(node.name.clone(), node.domain.clone(), node.body.clone()),
        // The body may have needed to know the value.
        (Term::Let(node), 0 | 1) => {
            let function = Term::lam(node.name.clone(), node.ty.clone(), node.body.clone());
            Term::app(function, unfolding(node))
        }
        (Term::Case(node), way) => change_alternative(choices, node, way)?,
        _ => return None,
    })
}

fn change_alternative(choices: &mut Choices<'_>, node: &Match, way: usize) -> Option<Term> {
    let mut alternatives = node.alternatives.clone();
    let (one, other) = (choices.below(alternatives.len()), choices.pick(&node.alternatives)?);
    let changed = &mut alternatives[one];
    match way {
        0 => {
            changed.names.push(Name::ANONYMOUS);
            changed.body = shift(&changed.body, 1);
        }
        1 => {
            changed.names.pop()?;
            changed.body = instantiate(&changed.body, &Term::Int, &mut Fuel::new(100_000)).ok()?;
        }
        2 => changed.constructor = other.constructor.clone(),
        _ => changed.body = [Term::Literal(0), Term::Int, Term::Var(0)][choices.below(3)].clone(),
    }
    Some(Term::case(node.scrutinee.clone(), alternatives))
}
