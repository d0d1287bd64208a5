//! Axioms in place of hypotheses, for checkers that ask for them. A kernel treats a constant and a variable differently.

use super::edits::is_fixed;
use crate::Choices;
use lemmafuzz_reference::inductive::substitution::instantiate;
use lemmafuzz_syntax::inductive::name::child;
use lemmafuzz_syntax::inductive::{Binder, Body, Case, Definition, Header, Item, Kind, Safety};

/// The most axioms that a case gets.
const MOST_AXIOMS: usize = 8;

/// An axiom for the definition's first hypothesis, and the definition without that hypothesis.
fn postulated(definition: &Definition, number: usize) -> Option<[Definition; 2]> {
    let Definition { header, body, safety } = definition;
    let (
        Kind::Binding(Binder::Product, _, domain, ty),
        Kind::Binding(Binder::Lambda, _, own, value),
    ) = (header.ty.kind(), body.value()?.kind())
    else {
        return None;
    };
    let name = child(&header.name, &format!("given{number}"));
    let given = Header { name, ty: domain.clone(), ..header.clone() };
    let constant = [given.constant()];
    let rest = Definition {
        header: Header { ty: instantiate(ty, &constant), ..header.clone() },
        body: body.map(|_| instantiate(value, &constant)),
        safety: *safety,
    };
    let axiom = Definition { header: given, body: Body::Axiom, safety: Safety::Safe };
    (domain == own).then_some([axiom, rest])
}

/// The case with axioms for some of the first hypotheses of its last definition.
pub fn with_axioms(choices: &mut Choices<'_>, mut case: Case) -> Case {
    for number in 0..choices.below(MOST_AXIOMS + 1) {
        let Some(Item::Definition(last)) = case.items.last().filter(|it| !is_fixed(it)) else {
            break;
        };
        let Some(definitions) = postulated(last, number) else { break };
        case.items.pop();
        case.items.extend(definitions.map(Item::Definition));
    }
    case
}
