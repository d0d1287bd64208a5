//! The language, as the runner sees it.

use super::faults::FAULTS;
use super::kernel::{Operation, Own, greeting};
use super::trial::Trial;
use super::{feature, table};
use crate::verdict::decided;
use crate::{Error, Stop, unreadable};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Derived, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup,
    SystemChoice,
};
use lemmafuzz_gen::lang::{self as generate, Generator};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_syntax::lang::{Case, ClaimKind, System, SystemError, Term, parse, parse_in};
use lemmafuzz_syntax::pts;
use std::sync::Arc;

/// The language that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    let (label, source) = match choice {
        SystemChoice::Header { label, source } => (label, source),
        SystemChoice::Named(name) => {
            return System::named(name).map_err(|error| match error {
                SystemError::Specification(_) => {
                    let names = pts::System::NAMES.iter().copied().chain(Lang::systems());
                    Error::unknown("system", name, names)
                }
                _ => Error::Usage(error.to_string()),
            });
        }
    };
    match parse(source, &system_of(&Lang::main_system().into())?) {
        Ok(file) if file.has_header => Ok(file.system),
        Ok(_) => Err(Error::Usage(format!("{label} has no `system` header"))),
        Err(error) => Err(unreadable(label, source, &error)),
    }
}

impl BuiltIn for Lang {
    const SOURCE: &str = "Roorda and Jeuring";

    fn systems() -> Vec<&'static str> {
        vec!["coc", "f", "u-minus", "coc+unrestricted"]
    }

    /// A system that is not injective counts, so that the user is told why it cannot be used.
    fn has_system(name: &str) -> bool {
        !matches!(System::named(name), Err(SystemError::Specification(_)))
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
        let system = system_of(choice)?;
        let subject = Self::connect(&greeting(&system), setup)?;
        let label = match choice {
            SystemChoice::Header { label, .. } if !Self::has_system(&system.label()) => {
                label.clone()
            }
            _ => system.label(),
        };
        Ok(Self { system, subject, ignore_hypotheses: setup.ignore_hypotheses, label })
    }
}

/// One language with the kernel under test.
pub(super) struct Lang {
    pub system: System,
    pub subject: Subject,
    pub ignore_hypotheses: bool,
    label: String,
}

impl Harness for Lang {
    const CALCULUS: &str = "lang";
    const EXTENSION: &str = "lang";
    const FEATURES: &[&str] = feature::ALL;

    type Case = Case;
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.label.clone()
    }

    fn subject(&self) -> Option<&Subject> {
        Some(&self.subject)
    }

    fn generate(&self, choices: &mut Choices<'_>, size: usize, near_miss: bool) -> Option<Case> {
        let draw = if near_miss { Generator::near_miss } else { Generator::well_typed };
        draw(&Generator::new(&self.system), choices, size)
    }

    fn size(case: &Case) -> usize {
        case.size()
    }

    fn smaller(&self, case: &Case) -> Vec<Case> {
        generate::smaller(&self.system, case)
    }

    fn tidy(&self, case: &Case) -> Option<Case> {
        Some(generate::tidy_names(&self.system, &generate::plain_number(case)))
    }

    fn uses(&self, case: &Case, name: &str) -> bool {
        feature::uses(case, name)
    }

    fn without(&self, case: Case, features: &[&str]) -> Case {
        feature::without(&self.system, case, features)
    }

    fn constructs(&self, case: &Case) -> Vec<String> {
        feature::constructs(case)
    }

    fn trial<'a>(&'a self, case: &'a Case, kernel: &'a Session<'a>) -> Trial<'a> {
        Trial::new(self, case, kernel)
    }

    fn expectation(trial: &mut Trial<'_>) -> Result<Expectation, Stop> {
        trial.expectation()
    }

    fn place(trial: &mut Trial<'_>) -> Option<&'static str> {
        // An error in a declaration has no place in the term.
        trial.judge(&Term::Int, None).ok()?;
        let error = decided(trial.verdict()).ok()?.err()?;
        let (part, path) = error.place();
        crate::shape::place(&trial.case.term, part, path)
    }

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        Ok(vec![Request::new(trial.question(Operation::Check), trial.expectation()?)])
    }

    fn derivation(trial: &mut Trial<'_>, lines: usize) -> Option<Derived> {
        let derivation = trial.verdict().ok()?;
        Some(Derived { ty: None, lines: derivation.lines(trial.system).take(lines).collect() })
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        trial.verdict().iter().flat_map(generate::rules_used).collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        generate::expected_rules(&self.system)
    }

    fn figures(&self, case: &Case) -> Figures {
        generate::features(&self.system, case)
    }

    fn print(&self, case: &Case, holds: bool) -> String {
        case.to_source(&self.system, holds)
    }

    fn json(&self, case: &Case) -> Option<String> {
        Some(generate::tidy_names(&self.system, case).json_fields(&self.system))
    }

    fn parse(&self, source: &str) -> Result<(Case, bool), Error> {
        let file =
            parse_in(source, &self.system).map_err(|it| unreadable("the case", source, &it))?;
        let is_claimed = file.claims.last().is_some_and(|claim| claim.kind == ClaimKind::Check);
        Ok((file.to_case().ok_or_else(Error::not_a_case)?, is_claimed))
    }

    fn admit(&self, case: Case) -> Result<Case, Error> {
        if case.fold().loose() > 0 { Err(Error::unbound()) } else { Ok(case) }
    }
}
