//! The reference checks derivations that it did not find itself.

use lemmafuzz_reference::lf::{Context, DEFAULT_FUEL, Derivation, derive, rules};
use lemmafuzz_syntax::lf::{Case, Failure, Tag, parse};

/// The context of a signature, and the typing of each of its constants.
fn constants<const N: usize>(source: &str) -> (Context, [Derivation; N]) {
    let declarations = Vec::from_iter(parse(source, None).unwrap().declarations().cloned());
    let context = Context::of(&declarations, DEFAULT_FUEL);
    let typings = std::array::from_fn(|place| {
        rules::name(&context, &declarations[place].at(place as u32), &[]).unwrap()
    });
    (context, typings)
}

#[test]
fn a_derivation_by_hand_checks() {
    let (context, [_, _, c]) = constants("a : type. f : a -> a. c : 1.");
    let star = rules::axiom(&context, &Tag::Star.into()).unwrap();
    let equation = rules::symmetry(&rules::unit_extensionality(&c, &star).unwrap()).unwrap();
    assert_eq!(equation.to_string(), "⊢ ⟨⟩ ≡ c : 1");
}

#[test]
fn premises_that_do_not_fit_are_refused() {
    let (context, [a, f, c, d, one]) = constants("a : type. f : a -> a. c : a. d : a. one : 1.");
    let (_, [_, _, foreign]) = constants("a : type. f : a -> a. c : a.");
    let (inner, variable) = context.entering(&f.ty);
    let variable = rules::name(&inner, &variable, &[]).unwrap();
    let unit = rules::axiom(&context, &Tag::One.into()).unwrap();
    assert!(rules::abstraction(Tag::Lam, &a, &variable).is_ok());
    for attempt in [
        rules::application(Tag::App, &f, &one),
        rules::application(Tag::App, &f, &foreign),
        rules::application(Tag::App, &c, &d),
        rules::abstraction(Tag::Lam, &a, &c),
        rules::abstraction(Tag::Lam, &unit, &variable),
        rules::unit_extensionality(&c, &d),
        rules::function_extensionality(&f, &f, &variable),
        rules::transitivity(&c, &d),
        rules::conversion(&one, &a),
        rules::projection(Tag::First, &c),
        rules::unfolding(&c),
    ] {
        assert!(
            matches!(attempt, Err(Failure::InvalidStep(_))),
            "{:?}",
            attempt.map(|it| it.to_string())
        );
    }
}

#[test]
fn a_binder_does_not_capture_a_name_from_past_the_context() {
    let (case, _) =
        parse("system lf-fomega; assume t : T. check λr:T. t.", None).unwrap().to_case().unwrap();
    assert!(derive(&case, DEFAULT_FUEL).is_ok());
    let dangling = Case { declarations: Vec::new(), ..case };
    assert!(matches!(derive(&dangling, DEFAULT_FUEL), Err(Failure::Rejected(_))));
}
