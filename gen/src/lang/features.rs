//! What a case exercises.

use super::fuel_for;
use crate::Figures;
use lemmafuzz_reference::lang::Kernel;
use lemmafuzz_syntax::lang::{Case, Derivation, Rule, Signature, System, Term};
use std::collections::BTreeSet;

/// The rules that derivations in the language can use.
pub fn expected_rules(system: &System) -> Vec<String> {
    let (pure, star) = (system.pure(), Some(system.star()));
    let is_usable = |name: &&str| match *name {
        "axiom" => !pure.axioms().is_empty(),
        "pi" | "abs" | "app" => !pure.rules().is_empty(),
        "data" | "case" | "conv" => system.above(star).is_some(),
        "operator" => system.rho(star, system.rho(star, star)).is_some(),
        _ => true,
    };
    Rule::NAMES.into_iter().filter(is_usable).map(str::to_owned).collect()
}

/// The rules that a derivation uses, each once.
pub fn rules_used(derivation: &Derivation) -> Vec<String> {
    let names: BTreeSet<&str> = derivation.steps().map(|step| step.rule().name()).collect();
    names.into_iter().map(str::to_owned).collect()
}

fn is_existential(signature: &Signature) -> bool {
    let parameters = signature.kind.telescope().0.len();
    let mut fields = signature
        .constructors
        .iter()
        .flat_map(|it| it.ty.telescope().0.into_iter().skip(parameters));
    fields.any(|field| field.body.mentions(0..1))
}

/// The figures of one case.
pub fn features(system: &System, case: &Case) -> Figures {
    let mut kernel = Kernel::new(system, fuel_for(case.size()));
    let derivation = kernel.derive(case).ok();
    let (folded, mut features) = (case.fold(), Figures::default());
    features.flag("well typed", derivation.is_some());
    let mut count = |name, test: fn(&Term) -> bool| features.flag(name, folded.contains(&test));
    count("with a case", |it| matches!(it, Term::Case(_)));
    count("with arithmetic", |it| it.as_arithmetic().is_some());
    count("with a recursive definition", |it| matches!(it, Term::Let(it) if it.is_recursive()));
    count(
        "with a parameterised data type",
        |it| matches!(it, Term::Data(it) if matches!(it.signature.kind, Term::Pi(_))),
    );
    count(
        "with an existential type",
        |it| matches!(it, Term::Data(it) if is_existential(&it.signature)),
    );
    features.flag("with a local data type", case.term.contains(&|it| matches!(it, Term::Data(_))));
    features.rules = derivation.as_ref().map_or_else(Vec::new, rules_used);
    features
}
