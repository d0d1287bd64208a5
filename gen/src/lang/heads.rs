//! (app) backwards: a variable or a constructor, applied to what makes its type the goal.

use super::builder::{Builder, STEPS, Size};
use lemmafuzz_reference::lang::{expose, lower, shift};
use lemmafuzz_syntax::lang::{Context, Entry, Role, Sort, Term};

/// The most arguments that a head is given.
const MAX_ARGUMENTS: usize = 8;

/// A term that may be applied: a variable, or a recursive call on a smaller argument.
pub(super) struct Head {
    /// The length of the context in which the term and the type stand.
    depth: u32,
    term: Term,
    /// Its products are exposed.
    ty: Term,
    /// What the type is like after each number of arguments.
    keys: Vec<Key>,
}

/// The outermost form of a type.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    /// An argument decides.
    Any,
    Product,
    Sort(Sort),
    Int,
    Level(u32),
    Other,
}

/// The innermost `arguments` variables of the context are not known yet.
fn key(ty: &Term, context: &Context, arguments: u32) -> Key {
    match ty.spine().0 {
        Term::Pi(_) => Key::Product,
        Term::Sort(sort) => Key::Sort(*sort),
        Term::Int => Key::Int,
        Term::Var(index) if *index >= arguments => Key::Level(context.depth() - 1 - index),
        _ if ty.mentions(0..arguments) => Key::Any,
        _ => Key::Other,
    }
}

fn exposed(context: &Context, ty: &Term, keys: &mut Vec<Key>) -> Option<Term> {
    let ty = expose(context, ty, &mut { STEPS }).ok()?;
    keys.push(key(&ty, context, keys.len() as u32));
    match &ty {
        Term::Pi(node) if keys.len() <= MAX_ARGUMENTS => {
            let inside = context.extended([Entry::assumed(&node.name, &node.domain)]);
            Some(ty.with_child(1, &exposed(&inside, &node.body, keys)?))
        }
        _ => Some(ty),
    }
}

impl Builder<'_, '_> {
    pub fn offer(&mut self, term: Term, ty: &Term) {
        let (depth, mut keys) = (self.context.depth(), Vec::new());
        if let Some(ty) = exposed(&self.context, ty, &mut keys) {
            self.heads.push(Head { depth, term, ty, keys });
        }
    }

    /// A head and its type, as they are written here.
    pub fn head(&self, number: usize) -> (Term, Term) {
        let Head { depth, term, ty, .. } = &self.heads[number];
        let distance = self.context.depth() - depth;
        (shift(term, distance), shift(ty, distance))
    }

    /// Recent heads are favoured, so that what is bound gets used.
    pub fn recency(&self, number: usize) -> usize {
        [12, 8, 6, 4].get(self.heads.len() - 1 - number).copied().unwrap_or(2)
    }

    /// Precondition: the goal is exposed.
    pub fn application(
        &mut self,
        goal: &Term,
        size: Size,
        only_constructors: bool,
    ) -> Option<Term> {
        let wanted = key(goal, &self.context, 0);
        let mut candidates = Vec::new();
        let has_atom = matches!(wanted, Key::Int | Key::Sort(_));
        for (number, head) in self.heads.iter().enumerate() {
            let role = || self.context.get(self.context.depth() - head.depth).map(|it| &it.role);
            if only_constructors && !matches!(role(), Some(Role::Constructor(_))) {
                continue;
            }
            // Each argument takes about as many nodes as its type.
            let (mut cost, mut rest) = (0, &head.ty);
            for (count, &key) in head.keys.iter().enumerate() {
                if let (1.., Term::Pi(node)) = (count, rest) {
                    cost += 1 + node.domain.size() as Size;
                    rest = &node.body;
                }
                // The weight is highest where the arguments about fill the size.
                let fit = match count {
                    _ if key != wanted && key != Key::Any => continue,
                    0 if size > 4 => 1,
                    0 => 16,
                    _ if size >= cost => 16,
                    _ if size < -2 || (has_atom && size + 2 < cost) => continue,
                    _ => 1 + 2 / count,
                };
                candidates.push((fit * self.recency(number), (number, count)));
            }
        }
        self.first_with(&mut candidates, |builder, (number, count)| {
            builder.apply_to_goal(number, count, goal, size)
        })
    }

    fn apply_to_goal(
        &mut self,
        number: usize,
        count: usize,
        goal: &Term,
        size: Size,
    ) -> Option<Term> {
        let (head, mut ty) = self.head(number);
        let mut arguments = vec![None; count];
        let result = (0..count).try_fold(&ty, |ty, _| Some(ty.child(1)?.0))?;
        self.read_off(result, goal, 0, &mut arguments);
        // The arguments that the result does not depend on can wait until it is known to fit.
        let (mut left, mut waiting) = (size - 1 - count as Size, Vec::new());
        for (position, argument) in arguments.iter_mut().enumerate() {
            let Term::Pi(node) = ty.clone() else { return None };
            match (&*argument, self.expose(&node.domain)?) {
                (Some(found), Term::Sort(sort)) if self.sort(found) != Some(sort) => return None,
                (Some(_), _) => {}
                (None, _) if node.body.mentions(0..1) => {
                    let size = self.type_size(left);
                    *argument = Some(self.term(&node.domain, size)?);
                }
                (None, _) => waiting.push((position, node.domain.clone())),
            }
            left -= argument.as_ref().map_or(0, Term::size) as Size;
            ty = self.instantiate(&node.body, argument.as_ref().unwrap_or(&Term::Elided))?;
        }
        if !self.convertible(&ty, goal) {
            return None;
        }
        let share = (left / waiting.len().max(1) as Size).max(size.min(1) - 1);
        for (position, domain) in waiting {
            arguments[position] = Some(self.term(&domain, share)?);
        }
        Some(head.applied(arguments.into_iter().flatten()))
    }

    /// First-order matching, which only suggests arguments: conversion has the last word.
    fn read_off(&self, pattern: &Term, target: &Term, bound: u32, arguments: &mut [Option<Term>]) {
        let count = arguments.len() as u32;
        match (pattern, target) {
            (Term::Var(index), _) if (bound..bound + count).contains(index) => {
                let slot = &mut arguments[(bound + count - 1 - index) as usize];
                *slot = slot.take().or_else(|| lower(target, bound));
            }
            (Term::Pi(pattern), Term::Pi(target)) => {
                self.read_off(&pattern.domain, &target.domain, bound, arguments);
                self.read_off(&pattern.body, &target.body, bound + 1, arguments);
            }
            (Term::App(_), Term::App(_)) => {
                let ((Term::Var(one), patterns), (Term::Var(other), targets)) =
                    (pattern.spine(), target.spine())
                else {
                    return;
                };
                let entry = other.checked_sub(bound).and_then(|index| self.context.get(index));
                let is_rigid = entry.is_some_and(|entry| !matches!(entry.role, Role::Defined(_)));
                if is_rigid && *one == other + count && patterns.len() == targets.len() {
                    for (pattern, target) in patterns.iter().zip(&targets) {
                        self.read_off(pattern, target, bound, arguments);
                    }
                }
            }
            _ => {}
        }
    }
}
