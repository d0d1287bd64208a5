//! What a case exercises, read off its checked derivation.

use super::fuel_for;
use crate::Figures;
use lemmafuzz_reference::domain_free::Kernel;
use lemmafuzz_syntax::domain_free::{Case, Derivation, Failure, Form, Rule};

/// The names of the rules that a derivation uses.
pub fn rules_used(derivation: &Derivation) -> Vec<String> {
    let mut used = [false; Rule::NAMES.len()];
    derivation.steps().for_each(|step| used[step.rule() as usize] = true);
    Rule::NAMES.iter().zip(used).filter(|(_, used)| *used).map(|(name, _)| (*name).into()).collect()
}

/// The features of a case. Those that need a derivation count only among the well-typed cases.
pub fn features(case: &Case) -> Figures {
    let reference = Kernel::in_context(&case.context, fuel_for(case.size()));
    let verdict = reference.and_then(|kernel| kernel.judge(&case.term, case.ty.as_ref()));
    let rejected = matches!(verdict, Err(Failure::Rejected(_)));
    let mut features = Figures::default();
    features.flag("ill typed", rejected);
    features.flag("undecided", verdict.is_err() && !rejected);
    features.flag("with a definition", case.context.iter().any(|entry| entry.value.is_some()));
    let lambdas = case.parts().flat_map(|(part, _)| part.subterms());
    features.shares.push(crate::used_variables(lambdas.filter_map(
        |(term, _)| match term.form() {
            Form::Lam(_, body) => Some(body.mentions(0)),
            _ => None,
        },
    )));
    if let Ok(derivation) = verdict {
        features.rules = rules_used(&derivation);
        let converts = features.rules.iter().any(|rule| rule == Rule::Conversion.name());
        features.flag("with a real conversion step", converts);
    }
    features
}
