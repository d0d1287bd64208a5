//! What a case has that a checker may lack, or have a known bug in.

use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::feature::{LET, REDEX};
use lemmafuzz_syntax::inductive::{
    Binder, Body, Case, Flag, Hint, Item, Kind, Lie, Mutual, Safety, Term,
};

/// An axiom is declared. Another's checker gets one only if it declares this feature.
pub(super) const AXIOM: &str = "axiom";

/// The export says something else of an inductive block than Lean derives.
const FORGERY: &str = "forgery";

/// There is a number or a string.
const LITERAL: &str = "literal";

/// A block has several types.
const MUTUAL: &str = "mutual";

/// A type of a block is an argument of an earlier inductive type in one of its own constructors.
const NESTED: &str = "nested";

/// A definition has the hint `opaque`, and unfolds all the same.
const OPAQUE_HINT: &str = "opaque-hint";

const PROJECTION: &str = "projection";
const QUOTIENT: &str = "quotient";

/// A declaration is unsafe or partial.
const UNSAFE: &str = "unsafe";

pub(super) const ALL: &[&str] = &[
    LET,
    REDEX,
    AXIOM,
    FORGERY,
    LITERAL,
    MUTUAL,
    NESTED,
    OPAQUE_HINT,
    PROJECTION,
    QUOTIENT,
    UNSAFE,
];

pub(super) fn uses(case: &Case, feature: &str) -> bool {
    case.items.iter().enumerate().any(|(position, item)| match (feature, item) {
        (LET | REDEX | LITERAL | PROJECTION, _) => {
            let is_such = &mut |part: &Term, _| feature_of(part) == Some(feature);
            item.terms().iter().any(|term| term.any(is_such))
        }
        (AXIOM, Item::Definition(it)) => it.body == Body::Axiom,
        (OPAQUE_HINT, Item::Definition(it)) => matches!(it.body, Body::Definition(_, Hint::Opaque)),
        (QUOTIENT, Item::Definition(it)) => matches!(it.body, Body::Quotient(_)),
        (UNSAFE, Item::Definition(it)) => it.safety != Safety::Safe,
        (UNSAFE, Item::Inductive(it)) => {
            it.forgeries.iter().any(|forgery| forgery.lie == Lie::Flag(Flag::Unsafe, true))
        }
        (FORGERY, Item::Inductive(it)) => !it.forgeries.is_empty(),
        (MUTUAL, Item::Inductive(it)) => it.families.len() > 1,
        (NESTED, Item::Inductive(it)) => is_nested(it, &case.items[..position]),
        _ => false,
    })
}

fn feature_of(term: &Term) -> Option<&'static str> {
    match term.kind() {
        Kind::Let(..) => Some(LET),
        Kind::Number(_) | Kind::Text(_) => Some(LITERAL),
        Kind::Projection(..) => Some(PROJECTION),
        Kind::Application(function, _) => {
            matches!(function.kind(), Kind::Binding(Binder::Lambda, ..)).then_some(REDEX)
        }
        _ => None,
    }
}

fn has_type(mutual: &Mutual, name: Option<&Name>) -> bool {
    mutual.families.iter().any(|family| Some(&family.name) == name)
}

fn is_nested(mutual: &Mutual, earlier: &[Item]) -> bool {
    let is_earlier_type = |name: Option<&Name>| {
        earlier.iter().any(|item| matches!(item, Item::Inductive(it) if has_type(it, name)))
    };
    mutual.constructors().any(|(_, ty)| {
        ty.any(&mut |part, _| {
            matches!(part.kind(), Kind::Application(_, argument)
                if argument.any(&mut |inner, _| has_type(mutual, inner.head_name()))
                    && is_earlier_type(part.head_name()))
        })
    })
}
