//! Properties and calculi from outside the repository.

mod support;

use lemmafuzz::{
    Calculus, Case, Choices, Kernel, KernelTest, Outcome, PropertyTest, Pts, Reference, System,
    Term, Verdict,
};

struct Lists;

impl Calculus for Lists {
    const NAME: &str = "lists";
    const COMMENT: &str = "#";

    type Case = Vec<usize>;

    fn generate(&self, choices: &mut Choices<'_>, size: usize, _: bool) -> Option<Vec<usize>> {
        Some((0..choices.below(size)).map(|_| choices.below(10)).collect())
    }

    fn size(case: &Vec<usize>) -> usize {
        case.len()
    }

    fn print(&self, case: &Vec<usize>) -> String {
        case.iter().map(|it| format!("{it} ")).collect()
    }

    fn smaller(&self, case: &Vec<usize>) -> Vec<Vec<usize>> {
        (0..case.len()).map(|at| [&case[..at], &case[at + 1..]].concat()).collect()
    }

    fn admits(&self, case: &Vec<usize>) -> bool {
        case.len() >= 3
    }

    fn parse(&self, source: &str) -> Result<Vec<usize>, String> {
        source.split_whitespace().map(|it| it.parse().map_err(|_| format!("`{it}`?"))).collect()
    }
}

fn lists(test: fn(&[usize]) -> Outcome) -> PropertyTest<Lists> {
    PropertyTest::new(Lists).cases(300).property("it", "It holds.", move |case| test(case))
}

fn no_seven(case: &[usize]) -> Outcome {
    if case.contains(&7) { Outcome::Failed("a <b>seven</b>".into()) } else { Outcome::Passed }
}

#[test]
fn a_failure_shrinks_within_what_is_admitted_and_runs_again() {
    let folder = tempfile::tempdir().unwrap();
    let report = lists(no_seven).out(folder.path()).run().unwrap();
    let found = &report.counterexamples()[0];
    assert!(!report.passed() && found.size == 3 && found.source.contains('7'), "{report}");
    let saved = std::fs::read_dir(folder.path().join("counterexamples")).unwrap().next().unwrap();
    let saved = std::fs::read_to_string(saved.unwrap().path()).unwrap();
    assert!(saved.starts_with("# lemmafuzz counterexample"));
    for source in [&saved, &found.source] {
        assert_eq!(lists(no_seven).run_case(source).unwrap(), std::slice::from_ref(found));
    }
    assert_eq!(lists(no_seven).run_case("1 2 3").unwrap(), []);
    assert!(lists(no_seven).run_case("7").unwrap_err().to_string().contains("does not admit"));
    let folder = folder.path().to_str().unwrap();
    let page = support::lemmafuzz(&["report", folder, "--format", "html"], "");
    page.says("a &lt;b&gt;seven");
}

#[test]
fn a_panic_fails_and_nothing_but_a_pass_passes() {
    let report = lists(|case| if case[9] > 9 { Outcome::Vacuous } else { Outcome::Passed });
    assert!(report.run().unwrap().counterexamples()[0].message.contains("out of bounds"));
    assert!(lists(|_| Outcome::Passed).run().unwrap().passed());
    assert!(!lists(|_| Outcome::Unknown).run().unwrap().passed());
    let test = lists(|_| Outcome::Passed).property("never", "", |_| Outcome::Vacuous);
    let report = test.run().unwrap();
    assert!(!report.passed() && report.to_string().contains("`never` is untested"), "{report}");
}

#[test]
fn a_bad_name_or_no_property_is_refused() {
    let refusal = |test: PropertyTest<Lists>| test.run().unwrap_err().to_string();
    assert!(refusal(PropertyTest::new(Lists)).contains("no property"));
    for (name, cause) in [("it", "two properties"), ("../up", "ASCII letters"), ("", "ASCII")] {
        assert!(refusal(lists(no_seven).property(name, "", |_| Outcome::Passed)).contains(cause));
    }
}

#[test]
fn a_false_lemma_about_a_pure_type_system_gets_its_least_counterexample() {
    let system = System::named("f").unwrap();
    let test = PropertyTest::new(Pts::new(&system));
    let test =
        test.property("normal", "No typable term is a redex.", move |case: &Case| match Reference
            .infer(&system, &case.context, &case.term)
        {
            Verdict::Accept(_) if case.term.is_redex() => Outcome::Failed("it is one".into()),
            Verdict::Accept(_) => Outcome::Passed,
            _ => Outcome::Vacuous,
        });
    let found = test.run().unwrap().counterexamples()[0].clone();
    assert_eq!(found.size, 7, "{}", found.source);
    assert_eq!(test.run_case(&found.source).unwrap().len(), 1);
}

#[test]
fn the_reference_is_a_kernel_that_takes_anything() {
    let system = System::named("coc").unwrap();
    let report = KernelTest::new(&system, || Reference).cases(300).run().unwrap();
    assert!(report.passed() && report.to_string().contains("conversion-agrees"), "{report}");
    assert!(matches!(Reference.infer(&system, &[], &Term::Var(3)), Verdict::Reject(_)));
}
