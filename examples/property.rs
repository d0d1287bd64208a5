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
    let no_growth = move |case: &Case| {
        if_typed(&system, case, |_, normal| match normal.size() {
            size if size <= case.term.size() => Outcome::Passed,
            size => Outcome::Failed(format!("the normal form has {size} nodes")),
        })
    };
    let report = PropertyTest::new(Pts::new(&coc))
        .property("no-growth", "A normal form is no larger than its term.", no_growth)
        .run()?;
    assert!(!report.passed());
    println!("{report}");
    Ok(())
}
