//! The checker of derivations refuses what is not an instance of a rule.

use lemmafuzz_reference::domain_free::{DEFAULT_FUEL, Kernel, verify};
use lemmafuzz_syntax::domain_free::{Declaration, Derivation, Judgment, Rule, Term, Typing, parse};

/// Steps that differ from this one in one place: the subject, the type, the context or the premises.
fn forgeries(step: &Derivation) -> Vec<Derivation> {
    let wrong = || Term::app(Term::sort(), Term::sort());
    let (premises, context, typing) = (step.premises(), step.context(), step.typing().cloned());
    let forge = |premises: &[Derivation], context: &_, typing| {
        Derivation::new(
            step.rule(),
            premises.to_vec(),
            Judgment { context: Clone::clone(context), typing },
        )
    };
    let longer = context.extended([Declaration::assumption("x", wrong())]);
    let mut forged = vec![
        forge(premises, &longer, typing.clone()),
        forge(&[premises, std::slice::from_ref(step)].concat(), context, typing.clone()),
    ];
    if let Some(Typing { term, ty }) = typing {
        forged.push(forge(premises, context, Some(Typing { term, ty: wrong() })));
        forged.push(forge(premises, context, Some(Typing { term: wrong(), ty })));
    } else if let Some((rest, last)) = context.split() {
        let changes = [
            Declaration { ty: wrong(), ..last.clone() },
            Declaration { value: Some(wrong()), ..last.clone() },
        ];
        forged.extend(changes.map(|changed| forge(premises, &rest.extended([changed]), None)));
    }
    forged
}

#[test]
fn each_rule_refuses_forged_steps() {
    let text = "def T : Type = Type → Type; assume f : T; check λx → f x → x : T;";
    let case = parse(text).unwrap().to_case().unwrap();
    let kernel = Kernel::in_context(&case.context, DEFAULT_FUEL).unwrap();
    let derivation = kernel.judge(&case.term, case.ty.as_ref()).unwrap();
    assert!(verify(&derivation, &mut { DEFAULT_FUEL }).is_ok());
    assert_eq!(lemmafuzz_gen::domain_free::rules_used(&derivation), Rule::NAMES);
    for step in derivation.steps() {
        for forged in forgeries(step) {
            let refused = verify(&forged, &mut { DEFAULT_FUEL }).err().map(|(it, _)| it.identity());
            assert_eq!(refused, Some(forged.identity()), "{}", forged.conclusion());
        }
    }
}
