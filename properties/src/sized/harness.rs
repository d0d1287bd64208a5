//! λ^ and λG, as the runner sees them.

use super::faults::FAULTS;
use super::kernel::{Operation, Own, greeting};
use super::trial::{SHOWN, Trial};
use super::{feature, table};
use crate::{Error, Stop, unreadable};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Derived, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup,
    SystemChoice,
};
use lemmafuzz_gen::sized::{self as generate, fuel_for};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::sized::{derive, validate};
use lemmafuzz_syntax::sized::{Case, ClaimKind, Failure, System, header, json, parse};
use std::sync::Arc;

/// The system that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    match choice {
        SystemChoice::Named(name) => {
            System::named(name).ok_or_else(|| Error::unknown("system", name, SizedTypes::systems()))
        }
        SystemChoice::Header { label, source } => header(source).ok_or_else(|| {
            Error::Usage(format!("{label} has no header `system hat;` or `system guard;`"))
        }),
    }
}

impl BuiltIn for SizedTypes {
    const SOURCE: &str = "Frade 2003, chapters 3 to 5";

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
pub(super) struct SizedTypes {
    pub system: System,
    pub subject: Subject,
}

impl Harness for SizedTypes {
    const CALCULUS: &str = "sized";
    const EXTENSION: &str = "sized";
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
        let draw = if near_miss { generate::near_miss } else { generate::well_typed };
        draw(self.system, choices, size)
    }

    fn size(case: &Case) -> usize {
        case.size()
    }

    fn smaller(&self, case: &Case) -> Vec<Case> {
        generate::smaller(case)
    }

    fn uses(&self, case: &Case, name: &str) -> bool {
        feature::uses(case, name)
    }

    fn without(&self, case: Case, features: &[&str]) -> Case {
        feature::without(case, features)
    }

    fn trial<'a>(&'a self, case: &'a Case, kernel: &'a Session<'a>) -> Trial<'a> {
        Trial::new(case, kernel)
    }

    fn expectation(trial: &mut Trial<'_>) -> Result<Expectation, Stop> {
        trial.expectation()
    }

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        Ok(vec![Request::new(trial.question(Operation::Check), trial.expectation()?)])
    }

    fn derivation(trial: &mut Trial<'_>, lines: usize) -> Option<Derived> {
        let derivation = trial.verdict().ok()?;
        let lines = derivation.lines(&mut trial.case.scope.printer()).take(lines).collect();
        Some(Derived { ty: Some(derivation.ty().abbreviated(SHOWN)), lines })
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        trial.verdict().into_iter().flat_map(|derivation| derivation.rules()).collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        generate::expected_rules(self.system)
    }

    fn figures(&self, case: &Case) -> Figures {
        generate::features(case)
    }

    fn print(&self, case: &Case, holds: bool) -> String {
        let verdict = || derive(&case.scope, &case.term, case.ty.as_ref(), fuel_for(case.size()));
        let is_derivable = holds || !matches!(verdict(), Err(Failure::Rejected(_)));
        case.to_source(is_derivable, |datatype| holds || validate(&case.scope, datatype).is_ok())
    }

    fn json(&self, case: &Case) -> Option<String> {
        Some(json::fields(case))
    }

    fn parse(&self, source: &str) -> Result<(Case, bool), Error> {
        let file = parse(source, Some(self.system))
            .map_err(|it| unreadable("the case", source, &it.error))?;
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        let last = file.claims.last().map(|claim| &claim.kind);
        let is_valid = |datatype| validate(&case.scope, datatype).is_ok();
        let is_claimed = matches!(last, Some(ClaimKind::Judge(_, _, true)))
            && case.scope.signature.datatypes().iter().all(is_valid);
        Ok((case, is_claimed))
    }

    fn admit(&self, case: Case) -> Result<Case, Error> {
        let is_open = case.term.loose() as usize > case.scope.declarations().len();
        if is_open { Err(Error::unbound()) } else { Ok(case) }
    }
}
