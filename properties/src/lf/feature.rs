//! What a case has that a checker may lack, or have a known bug in.

use lemmafuzz_syntax::feature::{Binders, CASE, CONTEXT, DATA, LET, REDEX, Rename, SHADOWING};
use lemmafuzz_syntax::lf::{Case, Class, Tag, Term};

/// There is a Σ or a product type, a pair, a package or a projection.
const PAIR: &str = "pair";

/// There is LF's type `1`, or its object.
const UNIT: &str = "unit";

/// A metavariable is declared.
const METAVARIABLE: &str = "metavariable";

/// The question is an equation or a problem, or assumes an equation.
const EQUATION: &str = "equation";

pub(super) const ALL: &[&str] =
    &[SHADOWING, LET, REDEX, CONTEXT, PAIR, UNIT, METAVARIABLE, EQUATION, DATA, CASE];

/// A constant or a value with a definition counts as a `let`.
pub(super) fn uses(case: &Case, feature: &str) -> bool {
    let declares =
        |classes: &[Class]| case.declarations.iter().any(|it| classes.contains(&it.class));
    match feature {
        SHADOWING => Named(case.clone()).has_shadowing(),
        LET => case.declarations.iter().any(|entry| entry.definition.is_some()),
        CONTEXT => declares(&[Class::Variable, Class::TypeVariable, Class::Value]),
        METAVARIABLE => declares(&[Class::Meta]),
        DATA => declares(&[Class::Datatype, Class::Constructor]),
        _ => case.parts().flat_map(Term::subterms).any(|term| feature_of(term) == Some(feature)),
    }
}

/// The features that are no matter of names or of the context, and the forms of objects that none of them covers.
pub(super) fn constructs(case: &Case) -> Vec<String> {
    let features = ALL.iter().copied().filter(|it| ![SHADOWING, CONTEXT, PAIR].contains(it));
    let forms = case.parts().flat_map(Term::subterms).filter_map(|term| match term.tag() {
        Tag::Lam => Some("λ"),
        Tag::App => Some("application"),
        Tag::Pair | Tag::Tuple => Some(PAIR),
        Tag::First | Tag::Second => Some("projection"),
        Tag::Pack | Tag::Unpack => Some("package"),
        _ => None,
    });
    features.filter(|it| uses(case, it)).chain(forms).map(str::to_owned).collect()
}

fn feature_of(term: &Term) -> Option<&'static str> {
    match term.tag() {
        Tag::Sigma | Tag::Pair | Tag::First | Tag::Second => Some(PAIR),
        Tag::Tuple | Tag::Pack | Tag::Unpack => Some(PAIR),
        Tag::One | Tag::Star => Some(UNIT),
        Tag::Equation => Some(EQUATION),
        Tag::Case => Some(CASE),
        Tag::App if term[0].tag() == Tag::Lam => Some(REDEX),
        _ => None,
    }
}

/// The case without shadowing, if that is among the features.
pub(super) fn without(case: Case, features: &[&str]) -> Case {
    if features.contains(&SHADOWING) { Named(case).unshadowed(|_| false).0 } else { case }
}

struct Named(Case);

impl Binders for Named {
    fn renamed(&self, rename: &mut Rename<'_>) -> Self {
        let mut placed = self.0.placed();
        placed.iter_mut().for_each(|(_, entry)| entry.name = rename(&entry.name));
        Self(Case::arranged(placed, &self.0.question).map(|part| renamed(part, rename)))
    }
}

fn renamed(term: &Term, rename: &mut Rename<'_>) -> Term {
    let mut inside = |term: &Term| term.map(|child, _| renamed(child, rename));
    match term.tag() {
        // The type of a `fun` is written with the name of the function's own parameter.
        Tag::Fun => term.with([inside(&term[0]), renamed(&term[1], rename)]),
        // An arrow is written with no name.
        Tag::Pi | Tag::Sigma if term.name().is_anonymous() && !term[1].mentions(0) => inside(term),
        tag if tag.binds() => {
            let children = inside(term).children().to_vec();
            Term::named(tag, rename(term.name()), children)
        }
        _ => inside(term),
    }
}
