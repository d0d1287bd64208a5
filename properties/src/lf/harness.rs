//! Both systems, as the runner sees them.

use super::faults::FAULTS;
use super::kernel::{Operation, Own, greeting, json_fields};
use super::needs::{needs_fomega, with_needs};
use super::trial::Trial;
use super::{feature, table};
use crate::verdict::decided;
use crate::{Error, Stop, unreadable};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Derived, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup,
    SystemChoice,
};
use lemmafuzz_gen::lf::{expected_rules, fuel_for, generate, rules_used, smaller};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::lf::Kernel;
use lemmafuzz_syntax::lf::{Case, Claims, System, parse};
use std::sync::Arc;

/// The system that a name or a file denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    match choice {
        SystemChoice::Named(name) => {
            System::named(name).ok_or_else(|| Error::unknown("system", name, Lf::systems()))
        }
        SystemChoice::Header { label, source } => Claims::new(source, None)
            .map(|claims| claims.system())
            .map_err(|error| unreadable(label, source, &error)),
    }
}

impl BuiltIn for Lf {
    const SOURCE: &str = "Sarkar and Crary 2005";

    fn systems() -> Vec<&'static str> {
        System::ALL.map(System::name).to_vec()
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
        Ok(Self { system, subject: Self::connect(&greeting(system), setup)? })
    }
}

/// One system with the kernel under test.
pub(super) struct Lf {
    pub system: System,
    pub subject: Subject,
}

/// The places of the declarations that the reference rejects, and the one after them if it rejects the question.
fn failing(case: &Case) -> Option<Vec<usize>> {
    let (mut kernel, mut failing) = (Kernel::new(fuel_for(case.size())), Vec::new());
    for (place, entry) in case.declarations.iter().enumerate() {
        if decided(kernel.declare(entry)).ok()?.is_err() {
            kernel.declare(&entry.refused()).ok()?;
            failing.push(place);
        }
    }
    failing.extend(
        decided(kernel.answer(&case.question)).ok()?.err().map(|_| case.declarations.len()),
    );
    Some(failing)
}

impl Harness for Lf {
    const CALCULUS: &str = "lf";
    const EXTENSION: &str = "elf";
    const COMMENT: &str = "%";
    const FEATURES: &[&str] = feature::ALL;

    type Case = Case;
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.system.name().to_owned()
    }

    fn subject(&self) -> Option<&Subject> {
        Some(&self.subject)
    }

    fn generate(&self, choices: &mut Choices<'_>, size: usize, near_miss: bool) -> Option<Case> {
        generate(self.system, choices, size, near_miss)
    }

    fn size(case: &Case) -> usize {
        case.size()
    }

    fn smaller(&self, case: &Case) -> Vec<Case> {
        let is_ours = |case: &Case| self.system == System::Fomega || !needs_fomega(case);
        smaller(case).into_iter().filter(is_ours).collect()
    }

    fn uses(&self, case: &Case, name: &str) -> bool {
        feature::uses(case, name)
    }

    fn without(&self, case: Case, features: &[&str]) -> Case {
        feature::without(case, features)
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

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        Ok(vec![Request::new(trial.question(Operation::Check), trial.expectation()?)])
    }

    fn derivation(trial: &mut Trial<'_>, lines: usize) -> Option<Derived> {
        let derived = trial.verdict().ok()?;
        let ty = derived.answer.inferred.as_ref().map(ToString::to_string);
        Some(Derived { ty, lines: derived.derivations.last()?.lines().take(lines).collect() })
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        trial.derived().map_or_else(|_| Vec::new(), |derived| rules_used(trial.system, derived))
    }

    fn expected_rules(&self) -> Vec<String> {
        expected_rules(self.system)
    }

    fn figures(&self, case: &Case) -> Figures {
        with_needs(self.system, case)
    }

    fn print(&self, case: &Case, holds: bool) -> String {
        let failing = if holds { None } else { failing(case) };
        case.to_source(self.system, &failing.unwrap_or_default())
    }

    fn json(&self, case: &Case) -> Option<String> {
        let text = serde_json::Value::from(case.to_source(self.system, &failing(case)?));
        Some(format!(r#"{},"text":{text}"#, json_fields(self.system, case)))
    }

    fn parse(&self, source: &str) -> Result<(Case, bool), Error> {
        let file =
            parse(source, Some(self.system)).map_err(|it| unreadable("the case", source, &it))?;
        file.to_case().ok_or_else(Error::not_a_case)
    }

    fn admit(&self, case: Case) -> Result<Case, Error> {
        if case.is_grammatical() { Ok(case) } else { Err(Error::unbound()) }
    }
}
