//! The derivation checker refuses what is not a derivation.

use lemmafuzz_gen::Choices;
use lemmafuzz_gen::lang::Generator;
use lemmafuzz_reference::lang::{DEFAULT_FUEL, Kernel, verify};
use lemmafuzz_syntax::lang::{Derivation, Judgment, Rule, System, Term, parse};
use std::collections::BTreeSet;

fn is_valid(system: &System, derivation: &Derivation) -> bool {
    verify(system, derivation, &mut { DEFAULT_FUEL }).is_ok()
}

fn derive(source: &str) -> (System, Derivation) {
    let file = parse(source, &System::named("coc").unwrap()).unwrap();
    let derivation = Kernel::new(&file.system, DEFAULT_FUEL).derive(&file.to_case().unwrap());
    (file.system, derivation.unwrap())
}

#[test]
fn each_rule_refuses_another_conclusion_and_a_missing_premise() {
    let (system, mut seen) = (System::named("coc").unwrap(), BTreeSet::new());
    for seed in 0..40 {
        let Some(case) = Generator::new(&system).well_typed(&mut Choices::seeded(seed), 30) else {
            continue;
        };
        let whole = Kernel::new(&system, DEFAULT_FUEL).derive(&case).unwrap();
        assert!(is_valid(&system, &whole));
        for step in whole.steps() {
            let (rule, premises, right) = (step.rule(), step.premises(), step.conclusion());
            seen.insert(rule.name());
            let other_type = Judgment { ty: Term::Literal(0), ..right.clone() };
            let other_subject = Judgment { term: Term::Elided, ..right.clone() };
            for wrong in [other_type, other_subject] {
                assert!(
                    !is_valid(&system, &Derivation::new(rule, premises.to_vec(), wrong)),
                    "{rule:?}"
                );
            }
            if let [_, rest @ ..] = premises {
                assert!(
                    !is_valid(&system, &Derivation::new(rule, rest.to_vec(), right.clone())),
                    "{rule:?}"
                );
            }
        }
    }
    assert_eq!(seen, BTreeSet::from(Rule::NAMES));
}

#[test]
fn the_printed_conclusion_of_let_is_refused() {
    let (system, step) = derive("let a : * = Int in λx : a. x");
    let ty = step.premises()[2].conclusion().ty.clone();
    let printed = Judgment { ty, ..step.conclusion().clone() };
    assert!(!is_valid(&system, &Derivation::new(Rule::Let, step.premises().to_vec(), printed)));
}

#[test]
fn the_restriction_is_part_of_the_rules() {
    for term in ["let a : * = a → Int in 0", "data T : * = { A : T } in case A of { A ⇒ Int }"]
    {
        let (unrestricted, derivation) = derive(&format!("unrestricted; {term}"));
        assert!(is_valid(&unrestricted, &derivation));
        assert!(!is_valid(&System::named("coc").unwrap(), &derivation));
    }
}
