//! The figures of `generate --stats`.

use super::fuel_for;
use crate::Figures;
use lemmafuzz_reference::algebraic::reduction::{Redex, redex, step};
use lemmafuzz_reference::algebraic::substitution::occurrences;
use lemmafuzz_reference::sized::derive;
use lemmafuzz_syntax::sized::{Case, Constructor, Form, Kind, System, Term};

/// The rules that derivations of the system can use.
pub fn expected_rules(system: System) -> Vec<String> {
    let mut rules = ["var", "abs", "app", "cons", "case", "rec"].map(str::to_owned).to_vec();
    match system {
        System::Hat => rules.push("sub".to_owned()),
        System::Guard => rules.extend((1..=8).map(|rule| format!("guard {rule}"))),
    }
    rules
}

/// The body of a `letrec` that uses its function.
fn recursive_body(term: &Term) -> Option<&Term> {
    let Kind::Rec(_, bindings) = term.kind() else { return None };
    Some(&bindings[0].body).filter(|body| !occurrences(body, 0).is_empty())
}

/// Whether a leftmost outermost run unfolds a `letrec`, and whether it unfolds one that calls itself twice.
fn unfoldings(term: &Term) -> (bool, bool) {
    let (mut term, mut fuel, mut unfolded) = (term.clone(), fuel_for(term.size()), Vec::new());
    for _ in 0..200 {
        let subterms = term.subterms();
        let Some(position) = subterms.iter().position(|it| redex(it.0).is_some()) else { break };
        if redex(subterms[position].0) == Some(Redex::Mu) {
            let function = subterms[position + 1].0;
            if recursive_body(function).is_some() && unfolded.contains(function) {
                return (true, true);
            }
            unfolded.push(function.clone());
        }
        match step(&term, &[position], &mut fuel) {
            Ok(next) if next.size() < 100_000 => term = next,
            _ => break,
        }
    }
    (!unfolded.is_empty(), false)
}

/// What is noteworthy about a case.
pub fn features(case: &Case) -> Figures {
    let (mut features, subterms) = (Figures::default(), case.term.subterms());
    let derivation = derive(&case.scope, &case.term, case.ty.as_ref(), fuel_for(case.size()));
    let bodies = Vec::from_iter(subterms.iter().filter_map(|it| recursive_body(it.0)));
    let is_higher_order = |constructor: &Constructor| {
        case.scope.signature.variant(&constructor.name).is_some_and(|(datatype, variant)| {
            let mut fields = variant.fields.iter();
            fields.any(|it| matches!(it.form(), Form::Arrow(..)) && it.has_datatype(&datatype.name))
        })
    };
    let has_higher_order = subterms.iter().any(|(term, _)| match term.kind() {
        Kind::Con(constructor) => is_higher_order(constructor),
        Kind::Case(_, branches) => branches.iter().any(|it| is_higher_order(&it.0)),
        _ => false,
    });
    // The argument of each use of a recursive function, or nothing where it is not applied.
    let uses = bodies.iter().flat_map(|body| {
        let subterms = body.subterms();
        occurrences(body, 0).into_iter().map(move |at| {
            match subterms[at.saturating_sub(1)].0.kind() {
                Kind::App(_, argument) => Some(argument),
                _ => None,
            }
        })
    });
    let uses = Vec::from_iter(uses);
    let is_computed = |argument: &&Term| matches!(argument.spine().0.kind(), Kind::Rec(..));
    let is_nested = |body: &&Term| body.subterms().iter().any(|it| recursive_body(it.0).is_some());
    let (unfolds, recurses) = unfoldings(&case.term);
    features.flag("well typed", derivation.is_ok());
    features.flag("closed", case.term.loose() == 0);
    features.flag("has a recursive call", !bodies.is_empty());
    features.flag("unfolds a letrec", unfolds);
    features.flag("makes a recursive call when run", recurses);
    features.flag("nested recursion", bodies.iter().any(is_nested));
    features.flag("higher-order constructor", has_higher_order);
    features.flag("recursion through a function", uses.iter().flatten().any(is_computed));
    features.flag("recursive function as an argument", uses.iter().any(Option::is_none));
    features.flag("has an annotation", case.term != case.term.erased());
    features.rules = derivation.map_or_else(|_| Vec::new(), |derivation| derivation.rules());
    features
}
