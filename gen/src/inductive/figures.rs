//! What is noteworthy about a case, for `generate --stats`.

use super::fuel_for;
use crate::Figures;
use lemmafuzz_reference::inductive::levels::{is_always_zero, is_never_zero};
use lemmafuzz_reference::inductive::{Departure, Kernel, Role, Rule, Verdict, elaborate};
use lemmafuzz_syntax::inductive::{Case, Item, Kind};
use lemmafuzz_syntax::speculate;

/// The rules of reduction and conversion that the generator should reach.
pub fn expected_rules() -> Vec<String> {
    Rule::ALL.iter().map(|(_, name)| (*name).to_owned()).collect()
}

/// The features of a case. It needs a rule if the reference accepts it, and does not once that rule is taken away.
pub fn figures(case: &Case) -> Figures {
    let (mut figures, mut kernel) = (Figures::default(), Kernel::new(fuel_for(case.size())));
    let fresh = kernel.clone();
    let Ok(declarations) = speculate(|| elaborate(case, fuel_for(case.size()))) else {
        return figures;
    };
    let verdict = speculate(|| kernel.judge(&declarations));
    let is_accepted = verdict.as_ref().is_ok_and(|verdict| verdict.error().is_none());
    figures.rules = Rule::ALL
        .iter()
        .filter(|(rule, _)| kernel.has_used(*rule))
        .map(|(_, name)| (*name).to_owned())
        .collect();
    figures.flag("must be accepted", verdict == Ok(Verdict::Accepted));
    figures.flag("must be rejected", matches!(verdict, Ok(Verdict::Rejected(_))));
    figures.flag("either", matches!(verdict, Ok(Verdict::Either { .. })));
    for (name, rules) in [
        ("needs a recursor to compute", &[Rule::Iota][..]),
        ("needs proof irrelevance", &[Rule::Irrelevance]),
        ("needs η for structures", &[Rule::StructureEta, Rule::EtaForMajor]),
        ("needs a projection to compute", &[Rule::Projection]),
        ("needs K", &[Rule::K]),
        ("needs a quotient to compute", &[Rule::Quotient]),
        (
            "needs a literal to compute",
            &[Rule::Arithmetic, Rule::NumberLiteral, Rule::StringLiteral],
        ),
    ] {
        let mut without = fresh.clone().departing(rules.iter().copied().map(Departure::Omit));
        let is_used = is_accepted && rules.iter().any(|rule| kernel.has_used(*rule));
        figures.flag(
            name,
            is_used
                && speculate(|| without.judge(&declarations))
                    .is_ok_and(|verdict| verdict.error().is_some()),
        );
    }
    let any_node = |test: &dyn Fn(&Kind) -> bool| {
        case.items
            .iter()
            .flat_map(Item::terms)
            .any(|term| term.any(&mut |part, _| test(part.kind())))
    };
    let any_type = |test: &dyn Fn(&Role) -> bool| {
        case.items
            .iter()
            .filter_map(|item| kernel.get(item.name()?))
            .any(|constant| test(&constant.role))
    };
    figures.flag(
        "polymorphic in a level",
        any_node(&|kind| kind.levels().iter().any(|level| level.any_parameter(&mut |_| true))),
    );
    figures.flag("a level that is sometimes Prop", any_node(&|kind| matches!(kind, Kind::Sort(level) if !is_always_zero(level) && !is_never_zero(level))));
    figures.flag(
        "a mutual or nested type",
        any_type(&|role| matches!(role, Role::Inductive(ty) if ty.all.len() > 1 || ty.nested > 0)),
    );
    figures.flag(
        "a nested type",
        any_type(&|role| matches!(role, Role::Inductive(ty) if ty.nested > 0)),
    );
    figures.flag(
        "a reflexive type",
        any_type(&|role| matches!(role, Role::Inductive(ty) if ty.is_reflexive)),
    );
    figures
}
