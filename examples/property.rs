//! Two lemmas about the calculus of constructions, put under test. One of them is false.

use lemmafuzz::{Case, Kernel, Outcome, PropertyTest, Pts, Reference, System, Term, Verdict};

/// Passes if the reference gives the term a type, and `conclusion` holds of that type and the term's normal form.
fn if_typed(system: &System, case: &Case, conclusion: impl Fn(&Term, &Term) -> Outcome) -> Outcome {
    let Case { context, term, .. } = case;
    match (Reference.infer(system, context, term), Reference.normalize(system, context, term)) {
        (Verdict::Accept(ty), Verdict::Accept(normal)) => conclusion(&ty, &normal),
        (Verdict::Reject(_), _) => Outcome::Vacuous,
        _ => Outcome::Unknown,
    }
}

// In your crate, this is a `#[test]`.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let coc = System::named("coc")?;

    let system = coc.clone();
    let preservation = move |case: &Case| {
        if_typed(&system, case, |ty, normal| {
            match Reference.check(&system, &case.context, normal, ty) {
                Verdict::Accept(()) => Outcome::Passed,
                Verdict::Reject(reason) => Outcome::Failed(reason),
                _ => Outcome::Unknown,
            }
        })
    };
    let report = PropertyTest::new(Pts::new(&coc))
        .property("preservation", "A normal form has the type of its term.", preservation)
        .cases(1_000)
        .run()?;
    assert!(report.passed(), "{report}");

    let system = coc.clone();
    let relevance = move |case: &Case| {
        if_typed(&system, case, |_, normal| {
            let is_lost = |&index: &u32| case.term.mentions(index) && !normal.mentions(index);
            match (0..case.term.loose()).find(is_lost) {
                Some(index) => Outcome::Failed(format!("the variable of index {index} is lost")),
                None => Outcome::Passed,
            }
        })
    };
    let report = PropertyTest::new(Pts::new(&coc))
        .property("relevance", "A normal form has every free variable of its term.", relevance)
        .run()?;
    assert!(!report.passed());
    println!("{report}");
    Ok(())
}
