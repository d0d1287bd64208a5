//! The calculus, as the runner sees it.

use super::export::LeanExport;
use super::faults::FAULTS;
use super::feature::{self, AXIOM};
use super::kernel::{Own, Question, greeting};
use super::table;
use super::trial::Trial;
use crate::{Error, Stop, unreadable};
use lemmafuzz_base::{Question as _, speculate};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup, Syntax,
    SystemChoice,
};
use lemmafuzz_fast::inductive as fast;
use lemmafuzz_gen::inductive::{self as generate, Library, fuel_for};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::inductive::{Kernel, Rule, Verdict, elaborate};
use lemmafuzz_syntax::inductive::{Case, Export, parse};
use std::sync::Arc;

/// The name of the one system.
pub const SYSTEM: &str = "lean";

/// The most terms that an export may have if cases are to be cut from it. Each takes about 100 bytes.
const MAX_LIBRARY_TERMS: usize = 20_000_000;

/// Refuses a name or a header that does not denote the one system. An export denotes it.
pub fn require_system(choice: &SystemChoice) -> Result<(), Error> {
    match choice {
        SystemChoice::Named(name) if name != SYSTEM => {
            Err(Error::unknown("system", name, [SYSTEM]))
        }
        SystemChoice::Header { label, source } if !Export::starts(source) => {
            parse(source).map(drop).map_err(|error| unreadable(label, source, &error))
        }
        _ => Ok(()),
    }
}

/// The declarations of an export, which must be valid.
fn library(label: &str, source: &str) -> Result<Library, Error> {
    let export = Export::read(source.as_bytes())
        .map_err(|error| Error::Usage(format!("{label}, {error}")))?;
    if export.declarations().is_empty() || export.terms().len() > MAX_LIBRARY_TERMS {
        let limits =
            format!("at least one declaration and at most {MAX_LIBRARY_TERMS} expressions");
        return Err(Error::Usage(format!(
            "{label}: cases can be cut only from an export with {limits}"
        )));
    }
    fast::check(&export, fast::DEFAULT_FUEL, 1).map_err(|stopped| {
        Error::Usage(format!(
            "{label}: cases can be cut only from a valid export: {}",
            stopped.failure
        ))
    })?;
    Ok(Library::new(&export.expand()))
}

/// The system `lean` with the kernel under test.
pub(super) struct Inductive {
    subject: Subject,
    /// A user's export, from which cases are cut in place of random ones.
    library: Option<Library>,
    /// Whether another's kernel has declared that it takes axioms.
    wants_axioms: bool,
}

impl BuiltIn for Inductive {
    const SOURCE: &str = "Carneiro";
    const OPTIONAL_FEATURES: &[&str] = &[AXIOM];

    fn systems() -> Vec<&'static str> {
        vec![SYSTEM]
    }

    fn recognizes(text: &str) -> bool {
        Export::starts(text)
    }

    fn properties() -> Vec<Property<Self>> {
        table::properties()
    }

    fn faults() -> Vec<Fault> {
        FAULTS.all()
    }

    fn pool(choice: &KernelChoice) -> Result<Arc<Pool>, Error> {
        FAULTS.pool(choice, Own)
    }

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        require_system(choice)?;
        let library = match choice {
            SystemChoice::Header { label, source } if Export::starts(source) => {
                Some(library(label, source)?)
            }
            _ => None,
        };
        let subject = Self::connect(&greeting(), setup)?;
        let wants_axioms =
            matches!(setup.kernel, KernelChoice::External(_)) && subject.allows(AXIOM);
        Ok(Self { subject, library, wants_axioms })
    }
}

/// The position of the first item that a kernel may refuse, if a rule is broken there or later.
fn first_rejected(case: &Case) -> Option<usize> {
    let fuel = fuel_for(case.size());
    let declarations = elaborate(case, fuel).ok()?;
    let verdict = |last: usize| Kernel::new(fuel).judge(&declarations[..=last]);
    matches!(verdict(declarations.len().checked_sub(1)?), Ok(Verdict::Rejected(_))).then_some(())?;
    (0..declarations.len())
        .find(|&last| !verdict(last).is_ok_and(|verdict| verdict.error().is_none()))
}

impl Harness for Inductive {
    const CALCULUS: &str = "inductive";
    const EXTENSION: &str = "inductive";
    const FEATURES: &[&str] = feature::ALL;

    type Case = Case;
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        SYSTEM.to_owned()
    }

    fn subject(&self) -> Option<&Subject> {
        Some(&self.subject)
    }

    fn generate(&self, choices: &mut Choices<'_>, size: usize, near_miss: bool) -> Option<Case> {
        let case = match (&self.library, near_miss) {
            (None, false) => generate::well_typed(choices, size),
            (None, true) => generate::near_miss(choices, size),
            (Some(library), false) => library.original(choices, size),
            (Some(library), true) => library.near_miss(choices, size),
        }?;
        Some(if self.wants_axioms { generate::with_axioms(choices, case) } else { case })
    }

    fn uses(&self, case: &Case, name: &str) -> bool {
        feature::uses(case, name)
    }

    fn syntaxes() -> Vec<Arc<dyn Syntax>> {
        vec![Arc::new(LeanExport)]
    }

    fn size(case: &Case) -> usize {
        case.size()
    }

    fn smaller(&self, case: &Case) -> Vec<Case> {
        generate::smaller(case)
    }

    fn tidy(&self, case: &Case) -> Option<Case> {
        Some(generate::tidy(case))
    }

    fn trial<'a>(&'a self, case: &'a Case, _: &'a Session<'a>) -> Trial<'a> {
        Trial::new(case)
    }

    fn expectation(trial: &mut Trial<'_>) -> Result<Expectation, Stop> {
        trial.expectation()
    }

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        Ok(vec![Request::new(trial.judged()?.question.clone(), trial.expectation()?)])
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        let Ok(judged) = trial.judged() else { return Vec::new() };
        Rule::ALL
            .iter()
            .filter(|(rule, _)| judged.kernel.has_used(*rule))
            .map(|(_, name)| (*name).to_owned())
            .collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        generate::expected_rules()
    }

    fn figures(&self, case: &Case) -> Figures {
        generate::figures(case)
    }

    fn print(&self, case: &Case, holds: bool) -> String {
        case.to_source(if holds { None } else { speculate(|| first_rejected(case)) })
    }

    fn json(&self, case: &Case) -> Option<String> {
        speculate(|| Question::new(case)).ok().map(|question| question.fields())
    }

    fn parse(&self, source: &str) -> Result<(Case, bool), Error> {
        let file = parse(source).map_err(|error| unreadable("the case", source, &error))?;
        if file.case.items.is_empty() {
            Err(Error::not_a_case())
        } else {
            Ok((file.case, file.rejected.is_none()))
        }
    }
}
