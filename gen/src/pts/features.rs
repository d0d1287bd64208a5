//! What a case exercises, read off its checked derivation.

use super::fuel_for;
use crate::Figures;
use crate::walk::Tree;
use lemmafuzz_reference::pts::{convertible, derive, normalize, weak_head};
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Case, Derivation, Failure, Rule, Sort, System, Term};
use rustc_hash::FxHashSet;

const STRUCTURAL: [Rule; 6] = [
    Rule::Start,
    Rule::Weakening,
    Rule::Application,
    Rule::Abstraction,
    Rule::Conversion,
    Rule::Let,
];

/// The names of all that a derivation can use: each axiom, each product rule, and the other rules of Figure 1.
pub fn expected_rules(system: &System) -> Vec<String> {
    let system = &system.for_generation();
    let axioms = system.axioms().iter().map(|&axiom| axiom_name(system, axiom));
    let products = system.rules().iter().map(|&rule| product_name(system, rule));
    axioms.chain(products).chain(STRUCTURAL.map(|rule| rule.name().to_owned())).collect()
}

fn axiom_name(system: &System, axiom: [Sort; 2]) -> String {
    format!("axiom {}", system.show_axiom(axiom))
}

fn product_name(system: &System, rule: [Sort; 3]) -> String {
    format!("product {}", system.show_rule(rule))
}

/// Those of [`expected_rules`] that a checked derivation uses.
pub fn rules_used(system: &System, derivation: &Derivation) -> Vec<String> {
    let sort = |term: &Term| if let Term::Sort(sort) = term { Some(*sort) } else { None };
    let instances = derivation.steps().map(|step| {
        let mut types = step.premises().chain([step]).map(|step| sort(&step.conclusion().ty));
        let sorts = match step.rule() {
            Rule::Axiom => [sort(&step.conclusion().term), types.next().flatten(), None],
            Rule::Product => std::array::from_fn(|_| types.next().flatten()),
            _ => [None; 3],
        };
        (step.rule(), sorts)
    });
    let names = instances.collect::<FxHashSet<_>>().into_iter().map(|(rule, sorts)| match sorts {
        [Some(first), Some(second), Some(third)] => product_name(system, [first, second, third]),
        [Some(sort), Some(ty), None] => axiom_name(system, [sort, ty]),
        _ => rule.name().to_owned(),
    });
    names.collect()
}

/// The features of a case. Those that need a derivation count only among the well-typed cases.
pub fn features(system: &System, case: &Case) -> Figures {
    let (mut features, mut fuel) = (Figures::default(), fuel_for(case.size()));
    let verdict = derive(system, case, fuel);
    features.flag("ill typed", matches!(verdict, Err(Failure::Rejected(_))));
    features.flag("undecided", matches!(verdict, Err(Failure::OutOfFuel(_))));
    let is_beta = |term: &Term| matches!(term, Term::App(_)) && term.is_redex();
    features.flag("with a redex", case.term.contains(&is_beta));
    features.flag("with a let", case.has_let());
    let lambdas =
        case.parts().flat_map(|(part, _)| part.descendants()).filter_map(|(term, _)| match term {
            Term::Lam(node) => Some(node.body.mentions(0)),
            _ => None,
        });
    features.shares.push(crate::used_variables(lambdas));
    let Ok(derivation) = verdict else { return features };
    let normal = normalize(&case.term, &mut fuel.clone());
    features.flag("that reduction enlarges", normal.is_ok_and(|it| it.size() > case.term.size()));
    // The search converts only between types that differ.
    let conversions: Vec<_> =
        derivation.steps().filter(|step| step.rule() == Rule::Conversion).collect();
    features.flag("with a real conversion step", !conversions.is_empty());
    if system.eta() {
        let needs_eta = |step: &&Derivation| {
            let from = step.premises().next().map(|premise| &premise.conclusion().ty);
            from.is_some_and(|from| {
                convertible(from, &step.conclusion().ty, false, &mut fuel) == Ok(false)
            })
        };
        features.flag("that need η", conversions.iter().any(needs_eta));
    }
    let dependent =
        derivation.steps().filter(|step| step.rule() == Rule::Application).any(|step| {
            let argument = step.premises().next_back().map(|argument| &argument.conclusion().ty);
            is_kind(&step.conclusion().ty, &mut fuel)
                && argument.is_some_and(|ty| !is_kind(ty, &mut fuel))
        });
    features.flag("with a type that depends on a term", dependent);
    features.rules = rules_used(system, &derivation);
    features
}

/// Whether the members of this type are types or type families.
pub(super) fn is_kind(ty: &Term, fuel: &mut Fuel) -> bool {
    let mut ty = ty.clone();
    loop {
        match weak_head(&ty, fuel) {
            Ok(Term::Pi(node)) => ty = node.body.clone(),
            other => return matches!(other, Ok(Term::Sort(_))),
        }
    }
}
