//! Variants of a case for the shrinker. They are edits of the folded case, so declarations shrink as binders do.

use super::fuel_for;
use super::positions::{Position, positions, replace};
use lemmafuzz_reference::lang::{Kernel, contract, lower, shift, substitute};
use lemmafuzz_syntax::lang::{Case, Context, Data, Declaration, System, Term};
use lemmafuzz_syntax::{Fuel, Name};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::ops::Range;

/// Only so many of the largest subterms are edited at a time.
const MAX_POSITIONS: usize = 150;

const STEPS: Fuel = Fuel::new(100_000);

/// Variants of the case, smallest first. They need not be well typed, nor all smaller.
pub fn smaller(system: &System, case: &Case) -> Vec<Case> {
    let mut variants = Vec::from_iter(case.ty.as_ref().map(|_| Case { ty: None, ..case.clone() }));
    for subject in [&case.term].into_iter().chain(&case.ty) {
        subjects(&mut case.context.clone(), subject, &mut variants);
    }
    for (length, declaration) in case.context.iter().enumerate() {
        let (mut context, whole) = (case.context[..length].to_vec(), declaration.around(Term::Int));
        subjects(&mut context, &whole, &mut variants);
    }
    variants.sort_by_cached_key(|variant| Reverse(variant.size()));
    variants.truncate(MAX_POSITIONS);
    variants.extend(by_types(system, case).into_iter().flatten());
    let folded = case.fold();
    let mut all = positions(&folded);
    all.sort_by_key(|position| Reverse(position.term.size()));
    for position in all.iter().take(MAX_POSITIONS) {
        let edited = edits(system, position).into_iter().filter(|new| new != position.term);
        variants
            .extend(edited.filter_map(|it| Case::unfold(&replace(&folded, position.number, &it))));
    }
    // A closed term that occurs several times often has to change everywhere at once.
    let (mut seen, mut repeated) = (FxHashSet::default(), FxHashSet::default());
    let closed = all.iter().filter(|it| it.term.loose() == 0 && it.term.size() > 1);
    for it in closed.filter(|it| !seen.insert(it.term) && repeated.insert(it.term)).take(8) {
        let edited = edits(system, &Position { depth: 0, ..*it });
        variants.extend(
            edited.iter().filter_map(|new| Case::unfold(&everywhere(&folded, it.term, new))),
        );
    }
    variants.sort_by_cached_key(Case::size);
    variants
}

fn everywhere(term: &Term, old: &Term, new: &Term) -> Term {
    if term == old { new.clone() } else { term.map(|_, child, _| everywhere(child, old, new)) }
}

/// The subject with an assumption of the same type for a child, and its argument at the type that it needs.
fn by_types(system: &System, case: &Case) -> Option<Vec<Case>> {
    let (mut kernel, mut found) = (Kernel::new(system, fuel_for(case.size())), Vec::new());
    case.context.iter().try_for_each(|it| kernel.declare(it).map(|_| ())).ok()?;
    for (number, (child, _)) in case.term.children().enumerate().filter(|(_, it)| it.1 == 0) {
        let Ok(derivation) = kernel.judge(child, None) else { continue };
        let ty = &derivation.conclusion().ty;
        if let (Term::App(node), Term::Pi(product), 0) = (&case.term, ty, number) {
            let (term, ty) = (node.argument.clone(), Some(product.domain.clone()));
            found.push(Case { context: case.context.clone(), term, ty });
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
    let folded = case.fold();
    let mut numbers = positions(&folded);
    numbers.retain(|position| matches!(position.term, Term::Literal(_)));
    let [only] = &numbers[..] else { return case.clone() };
    Case::unfold(&replace(&folded, only.number, &Term::Literal(0))).unwrap_or_else(|| case.clone())
}

/// Each subterm as the subject, with the binders around it as declarations.
fn subjects(context: &mut Vec<Declaration>, term: &Term, found: &mut Vec<Case>) {
    if found.len() > 10 * MAX_POSITIONS {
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

fn edits(system: &System, &Position { term, depth, .. }: &Position<'_>) -> Vec<Term> {
    let mut found = vec![Term::Literal(0), Term::Int, Term::Sort(system.star())];
    found.extend(matches!(term, Term::Literal(..0 | 2..)).then_some(Term::Literal(1)));
    found.extend((0..depth.min(5)).map(Term::Var));
    for (child, binders) in term.children() {
        let fillers = [Term::Int, Term::Literal(0), Term::Var(0)];
        found.extend(fillers.iter().filter_map(|filler| fill(child, 0, binders, filler)));
        found.extend(child.children().filter_map(|(it, more)| lower(it, binders + more)));
    }
    found.extend(contract(&Context::default(), term, &mut { STEPS }).ok().flatten());
    match term {
        Term::Case(node) => found.extend((0..node.alternatives.len()).map(|number| {
            let mut alternatives = node.alternatives.clone();
            alternatives.remove(number);
            Term::case(node.scrutinee.clone(), alternatives)
        })),
        Term::Let(node) => {
            found.push(Term::lam(node.name.clone(), node.ty.clone(), node.body.clone()))
        }
        Term::Data(node) => simpler_signatures(node, &mut found),
        _ => {}
    }
    found.dedup();
    found
}

/// Puts the filler for the `count` variables just outside the innermost `kept`.
fn fill(term: &Term, kept: u32, count: u32, filler: &Term) -> Option<Term> {
    substitute(term, kept, &vec![filler.clone(); count as usize], &mut { STEPS }).ok()
}

/// The `data` without a constructor, a field or a parameter, and its body changed to suit.
fn simpler_signatures(Data { signature, body }: &Data, found: &mut Vec<Term>) {
    let (count, parameters) = (signature.width() - 1, signature.kind.telescope().0.len());
    for (number, index) in (0..count).rev().enumerate() {
        let mut fewer = signature.clone();
        let gone = fewer.constructors.remove(number);
        let rest = fill(&without_alternatives(body, index), index, 1, &Term::Literal(0));
        found.extend(rest.map(|body| Term::data(fewer, body)));
        for field in parameters..gone.ty.telescope().0.len() {
            let mut shorter = signature.clone();
            let Some(ty) = without_binder(&gone.ty, field) else { continue };
            shorter.constructors[number].ty = ty;
            found.push(Term::data(shorter, without_argument(body, index..index + 1, field)));
        }
    }
    found.extend((0..parameters).filter_map(|parameter| {
        let mut shorter = signature.clone();
        shorter.kind = without_binder(&signature.kind, parameter)?;
        for constructor in &mut shorter.constructors {
            let ty = without_argument(&constructor.ty, 0..1, parameter);
            constructor.ty = without_binder(&ty, parameter)?;
        }
        Some(Term::data(shorter, without_argument(body, 0..count + 1, parameter)))
    }));
    let assumed = Term::lam(signature.name.clone(), signature.kind.clone(), body.clone());
    found.extend((count == 0).then_some(assumed));
}

/// A chain of products without the one at this position.
fn without_binder(ty: &Term, position: usize) -> Option<Term> {
    let Term::Pi(node) = ty else { return None };
    match position.checked_sub(1) {
        None => fill(&node.body, 0, 1, &Term::Int),
        Some(rest) => Some(ty.with_child(1, &ty.descend(|| without_binder(&node.body, rest))?)),
    }
}

fn without_alternatives(term: &Term, constructor: u32) -> Term {
    let term = term.map(|_, child, binders| without_alternatives(child, constructor + binders));
    let Term::Case(node) = &term else { return term };
    let mut alternatives = node.alternatives.clone();
    alternatives.retain(|alternative| alternative.constructor != Term::Var(constructor));
    Term::case(node.scrutinee.clone(), alternatives)
}

/// Drops the argument at this position wherever one of the variables is applied, or heads a pattern.
fn without_argument(term: &Term, heads: Range<u32>, position: usize) -> Term {
    let is_head = |term: &Term| matches!(term, Term::Var(index) if heads.contains(index));
    let inside = |term: &Term, binders: u32| {
        without_argument(term, heads.start + binders..heads.end + binders, position)
    };
    let (head, mut arguments) = term.spine();
    if is_head(head) && position < arguments.len() {
        arguments.remove(position);
        return head.clone().applied(arguments.iter().map(|argument| inside(argument, 0)));
    }
    let term = term.map(|_, child, binders| inside(child, binders));
    let Term::Case(node) = &term else { return term };
    let mut alternatives = node.alternatives.clone();
    for it in &mut alternatives {
        if is_head(&it.constructor) && position < it.names.len() {
            it.names.remove(position);
            let kept = (it.names.len() - position) as u32;
            it.body = fill(&it.body, kept, 1, &Term::Literal(0)).unwrap_or(Term::Elided);
        }
    }
    Term::case(node.scrutinee.clone(), alternatives)
}
