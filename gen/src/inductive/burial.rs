//! Mistakes in places that reduction drops, which a kernel notices only if it checks every premise of every rule.

use super::edits::Items;
use crate::Choices;
use crate::walk::{Tree, Walk};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Case, Kind, Level, Term};

/// A term that breaks one rule where a term of `Type` is needed, under this many binders.
fn ill_formed(choices: &mut Choices<'_>, depth: u32) -> Option<Term> {
    let proposition = Term::sort(Level::Zero);
    let identity = lambda(proposition.clone(), Term::variable(0));
    let undeclared = Level::imax_of(Level::Parameter(Name::fixed("undeclared")), Level::Zero);
    let wrong = [
        (8, Term::sort(Level::number(1))),
        (2, Term::variable(depth + choices.below(2) as u32)),
        (2, Term::sort(undeclared)),
        (1, Term::named("undeclared")),
        (1, proposition.apply([&proposition])),
        (1, Term::arrow(identity.clone(), proposition.clone())),
        (1, Term::arrow(proposition.clone(), identity.clone())),
        (1, lambda(identity, proposition.clone()).apply([&proposition])),
        (1, proposition.project(&Name::fixed("undeclared"), 0)),
        (1, Term::number(0u8)),
    ];
    choices.choose(&wrong)
}

fn lambda(domain: Term, body: Term) -> Term {
    Term::new(Kind::Binding(Binder::Lambda, Name::fixed("z"), domain, body))
}

/// A `let` or a β-redex that binds the value and reduces to the body.
fn ignoring(choices: &mut Choices<'_>, ty: Term, value: Term, body: &Term) -> Term {
    match choices.chance(1, 2) {
        true => lambda(ty, body.lifted(1)).apply([&value]),
        false => Term::new(Kind::Let(Name::fixed("z"), ty, value, body.lifted(1))),
    }
}

/// The case with one node put under a redex that has a mistake in its argument or in its annotation. The redex reduces
/// to the node, so the rest of the case stays as well typed as it was.
pub(super) fn buried(choices: &mut Choices<'_>, case: &Case, first: usize) -> Option<Case> {
    let walk = Walk::new(Items::new(case, first));
    let node = choices.pick(walk.nodes())?;
    let (mut ty, mut value) = (Term::sort(Level::number(1)), ill_formed(choices, node.depth)?);
    if choices.chance(1, 3) {
        ty = ignoring(choices, ty.clone(), value, &ty);
        value = Term::sort(Level::Zero);
    }
    walk.replaced(&[(node.number, ignoring(choices, ty, value, &node.tree))])
}
