//! Variants of a case for the shrinker: those of the shared walk, and the judgments that this one rests on.

use super::edits::Edits;
use super::fuel_for;
use crate::walk::{Tree, Walk};
use lemmafuzz_reference::lang::{Kernel, lower, shift};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lang::{Case, Declaration, System, Term};
use std::cmp::Reverse;

/// Only so many of the largest subterms become subjects.
const MOST_SUBJECTS: usize = 150;

/// Variants of the case. They need not be well typed, nor all smaller.
pub fn smaller(system: &System, case: &Case) -> Vec<Case> {
    let mut variants = Vec::from_iter(case.ty.as_ref().map(|_| Case { ty: None, ..case.clone() }));
    for subject in [&case.term].into_iter().chain(&case.ty) {
        subjects(&mut case.context.clone(), subject, &mut variants);
    }
    for (length, declaration) in case.context.iter().enumerate() {
        if let Declaration::Define(_, ty, value) = declaration {
            let (context, ty) = (case.context[..length].to_vec(), Some(ty.clone()));
            variants.extend(lower(value, 1).map(|term| Case { context, term, ty }));
        }
        subjects(
            &mut case.context[..length].to_vec(),
            &declaration.around(Term::Int),
            &mut variants,
        );
    }
    variants.sort_by_cached_key(|variant| Reverse(variant.size()));
    variants.truncate(MOST_SUBJECTS);
    variants.extend(by_types(system, case).into_iter().flatten());
    variants.extend(Walk::new(Edits::new(system, case)).smaller());
    variants
}

/// The subject with an assumption of the same type for a child, and its argument at the type that it needs.
fn by_types(system: &System, case: &Case) -> Option<Vec<Case>> {
    let mut kernel = Kernel::new(system, fuel_for(case.size()));
    let mut found = Vec::new();
    case.context.iter().try_for_each(|it| kernel.declare(it).map(|_| ())).ok()?;
    for (number, (child, _)) in case.term.children().enumerate().filter(|(_, it)| it.1 == 0) {
        let Ok(derivation) = kernel.judge(child, None) else { continue };
        let ty = &derivation.conclusion().ty;
        if let (Term::App(node), Term::Pi(product), 0) = (&case.term, ty, number) {
            found.push(Case {
                term: node.argument.clone(),
                ty: Some(product.domain.clone()),
                ..case.clone()
            });
        }
        let mut context = case.context.clone();
        context.push(Declaration::Assume(Name::fixed("assumed"), ty.clone()));
        let term = shift(&case.term, 1).with_child(number, &Term::Var(0));
        found.push(Case { context, term, ty: case.ty.as_ref().map(|ty| shift(ty, 1)) });
    }
    Some(found)
}

/// The case with 0 for its number, if it has only one, whose value can then hardly matter.
pub fn plain_number(case: &Case) -> Case {
    fn zeroed(term: &Term) -> Term {
        if matches!(term, Term::Literal(_)) {
            Term::Literal(0)
        } else {
            term.map_children(|it, _| zeroed(it))
        }
    }
    let folded = case.fold();
    let numbers = folded.descendants().filter(|(term, _)| matches!(term, Term::Literal(_)));
    let plain = (numbers.count() == 1).then(|| Case::unfold(&zeroed(&folded)));
    plain.flatten().unwrap_or_else(|| case.clone())
}

/// Each subterm as the subject, with the binders around it as declarations.
fn subjects(context: &mut Vec<Declaration>, term: &Term, found: &mut Vec<Case>) {
    if found.len() > 10 * MOST_SUBJECTS {
        return;
    }
    found.push(Case { context: context.clone(), term: term.clone(), ty: None });
    for (number, (child, binders)) in term.children().enumerate() {
        let declared = match (term, Declaration::of(term)) {
            (Term::Pi(node), _) => {
                Some(Declaration::Assume(node.name.clone(), node.domain.clone()))
            }
            (_, declared) => declared.map(|(declaration, _)| declaration),
        };
        match declared.filter(|_| term.child(number + 1).is_none()) {
            Some(declaration) => {
                context.push(declaration);
                term.descend(|| subjects(context, child, found));
                context.pop();
            }
            None => lower(child, binders).iter().for_each(|it| subjects(context, it, found)),
        }
    }
}
