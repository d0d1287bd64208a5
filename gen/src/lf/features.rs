//! What a case exercises, read off its checked derivation.

use crate::Figures;
use lemmafuzz_reference::lf::{Derivation, Derived};
use lemmafuzz_syntax::lf::{Case, Class, Level, Solvability, System, Tag, Term};
use std::collections::BTreeSet;

/// For each level that a system adds: the rules for its typings, and those for its equations.
const RULES: [(System, Level, &str, &str, &str); 5] = [
    (
        System::Lf,
        Level::Object,
        "object",
        "variable,constant,metavariable,application,abstraction,pair,first projection,second projection,unit,conversion",
        "metavariable,application,abstraction,pair,first projection,second projection,parallel β,parallel conversion,\
         extensionality at Π,extensionality at Σ,extensionality at 1,unfolding,symmetry,transitivity,conversion",
    ),
    (
        System::Lf,
        Level::Family,
        "family",
        "constant,metavariable,application,abstraction,product,sum,unit,conversion",
        "metavariable,application,abstraction,product,sum,parallel β,extensionality at Π,unfolding,symmetry,\
         transitivity,conversion",
    ),
    (System::Lf, Level::Kind, "kind", "type,product", "product"),
    (
        System::Fomega,
        Level::Constructor,
        "type",
        "unit,arrow,product,dependent universal,dependent existential,datatype,universal,variable,abstraction,application",
        "arrow,product,dependent universal,dependent existential,datatype,universal,abstraction,application,parallel β,\
         extensionality at Π,symmetry,transitivity",
    ),
    (
        System::Fomega,
        Level::Program,
        "term",
        "variable,unit,function,LF function,application,pair,first projection,second projection,constructor abstraction,\
         constructor application,LF application,package,unpack,construction,match,case,contradiction,refinement,conversion",
        "",
    ),
];

fn label(level: &str, is_equation: bool, rule: &str) -> String {
    format!("{level}{}: {rule}", if is_equation { " ≡" } else { "" })
}

/// The names of the rules that a system adds, each with its level.
pub fn expected_rules(system: System) -> Vec<String> {
    let rows = RULES.iter().filter(|row| row.0 == system);
    let lists = rows.flat_map(|&(_, _, level, typings, equations)| {
        [(level, false, typings), (level, true, equations)]
    });
    lists
        .flat_map(|(level, is_equation, rules)| {
            rules.split_terminator(',').map(move |it| label(level, is_equation, it))
        })
        .collect()
}

/// Those of the expected rules that the derivations use.
pub fn rules_used(system: System, derived: &Derived) -> Vec<String> {
    let used = derived.derivations.iter().flat_map(Derivation::steps).filter_map(|step| {
        let &(_, _, level, typings, equations) =
            RULES.iter().find(|row| (row.0, row.1) == (system, step.level))?;
        let mut rules = if step.right.is_some() { equations } else { typings }.split(',');
        rules.any(|rule| rule == step.rule()).then_some((level, step.right.is_some(), step.rule()))
    });
    BTreeSet::from_iter(used)
        .into_iter()
        .map(|(level, is_equation, rule)| label(level, is_equation, rule))
        .collect()
}

/// The features of a case, given its derivations if it holds.
pub fn features(system: System, case: &Case, derived: Option<&Derived>) -> Figures {
    let mut features = Figures::default();
    let has = |test: fn(&Term) -> bool| case.question.subterms().any(test);
    features.flag("derivable", derived.is_some());
    if system == System::Lf {
        features.flag("has a metavariable", has(|it| it.is(Class::Meta)));
    } else {
        features.flag("has a case", has(|it| it.tag() == Tag::Case));
        features.flag("lacks a branch", derived.is_some_and(|it| it.answer.missing.is_some()));
    }
    if let Some(derived) = derived {
        if case.question.tag() == Tag::Problem {
            let names = [
                (Solvability::Solved, "problems solved"),
                (Solvability::Open, "problems left open"),
                (Solvability::False, "problems false"),
            ];
            names.into_iter().for_each(|(outcome, name)| {
                features.flag(name, derived.answer.solution.outcome == outcome)
            });
            features.flag("problems pruned or lowered", !derived.answer.solution.fresh.is_empty());
        }
        features.rules = rules_used(system, derived);
    }
    features
}
