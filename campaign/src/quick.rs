//! Runs a target's properties through QuickCheck, for `cargo test`.

use crate::record::Counts;
use crate::{Counterexample, DEFAULT_SIZE, Error, Replayed, Role, Sample, Stop, Target};
use lemmafuzz_base::Choices;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};
use std::cell::RefCell;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Cargo runs a test in the folder of its package.
const REGRESSIONS: &str = "regressions";

thread_local! {
    /// `Arbitrary` and `Testable` take no parameters, so the target under test and its counts wait here.
    static CURRENT: RefCell<Option<(Target, Vec<Counts>)>> = const { RefCell::new(None) };
}

/// A case of the current target, unless the generator gave up.
#[derive(Clone, Debug)]
struct Drawn(Option<Sample>);

impl Arbitrary for Drawn {
    fn arbitrary(source: &mut Gen) -> Self {
        let (size, near_miss) = (source.size(), bool::arbitrary(source));
        Drawn(CURRENT.with_borrow(|current| {
            current.as_ref()?.0.draw(Choices::from_quickcheck(source), size, near_miss)
        }))
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(
            self.0
                .as_ref()
                .map_or_else(Vec::new, Sample::smaller)
                .into_iter()
                .map(|sample| Drawn(Some(sample))),
        )
    }
}

fn all_hold(Drawn(sample): Drawn) -> TestResult {
    CURRENT.with_borrow_mut(|current| {
        let (Some(sample), Some((target, counts))) = (sample, current) else {
            return TestResult::discard();
        };
        let outcomes = match sample.test(&Vec::from_iter(0..counts.len())) {
            Ok(outcomes) => outcomes,
            Err(error) => return TestResult::error(error.to_string()),
        };
        for ((about, counts), outcome) in target.properties().iter().zip(counts).zip(outcomes) {
            match outcome {
                Err(Stop::Failed(evidence)) if about.role != Role::Printed => {
                    return TestResult::error(format!("{}: {}", about.name, evidence.message));
                }
                outcome => counts.count(&outcome),
            }
        }
        TestResult::passed()
    })
}

/// Runs the saved counterexamples of the target's system, and says what became of each. Returns how many still fail.
fn regressions(target: &Target) -> Result<usize, Error> {
    let folder = match std::env::var_os("LEMMAFUZZ_REGRESSIONS") {
        Some(folder) => PathBuf::from(folder),
        None if Path::new(REGRESSIONS).is_dir() => PathBuf::from(REGRESSIONS),
        None => return Ok(0),
    };
    let mut failing = 0;
    for path in Counterexample::search(&folder, &[target.extension()])? {
        let in_file = |error: Error| Error::Usage(format!("{}: {error}", path.display()));
        let bytes = std::fs::read(&path).map_err(Error::io("read", &path))?;
        let text = crate::decode(bytes);
        if !Counterexample::recognises(&text) {
            continue;
        }
        let saved = Counterexample::parse(&text).map_err(in_file)?;
        let ours = (&*saved.calculus, &*saved.system) == (target.calculus(), target.system());
        let Some(property) = target.property(&saved.property).filter(|_| ours) else { continue };
        let outcome = target.read(&saved.source).and_then(|sample| sample.test(&[property]));
        let replayed =
            saved.verdict(target.properties()[property].role, outcome.map_err(in_file)?.remove(0));
        failing += usize::from(matches!(replayed, Replayed::StillFails(_)));
        // The test harness hides what `eprintln!` prints in a test that passes.
        let _ = writeln!(std::io::stderr(), "{}: {} {replayed}", path.display(), saved.property);
    }
    Ok(failing)
}

/// The number in a variable of the environment, if that is set.
pub fn setting(variable: &str) -> Result<Option<u64>, Error> {
    let parse = |text: String| {
        let wrong = |_| Error::Usage(format!("{variable} must be a whole number, and is {text:?}"));
        text.trim().parse().map_err(wrong)
    };
    std::env::var(variable).ok().map(parse).transpose()
}

/// Tests every property of the target, and returns their counts in order.
///
/// The counterexamples of the target's system in the folder `regressions` run first. `LEMMAFUZZ_REGRESSIONS`,
/// `LEMMAFUZZ_SEED` and `LEMMAFUZZ_CASES` override that folder, the seed, which is 0, and the number of cases.
///
/// # Panics
///
/// If a saved counterexample still fails, and with a shrunk counterexample if a property does.
pub fn quickcheck(target: &Target, cases: u64) -> Vec<Counts> {
    let setting = |name: &str| setting(name).unwrap_or_else(|error| panic!("{error}"));
    let seed = setting("LEMMAFUZZ_SEED").unwrap_or(0);
    let cases = setting("LEMMAFUZZ_CASES").unwrap_or(cases);
    let failing = regressions(target).unwrap_or_else(|error| panic!("{error}"));
    assert!(failing == 0, "saved counterexamples that still fail: {failing}");
    CURRENT.set(Some((target.clone(), vec![Counts::default(); target.properties().len()])));
    let source = Gen::from_size_and_seed(
        DEFAULT_SIZE,
        crate::case_seed(seed, target.calculus(), target.system(), DEFAULT_SIZE, 0),
    );
    QuickCheck::new()
        .rng(source)
        .tests(cases)
        .max_tests(cases.saturating_mul(2))
        .quickcheck(all_hold as fn(Drawn) -> TestResult);
    CURRENT.take().map_or_else(Vec::new, |(_, counts)| counts)
}
