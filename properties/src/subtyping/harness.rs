//! The five systems, as the runner sees them.

use super::faults::FAULTS;
use super::kernel::{Operation, Own, greeting};
use super::trial::{Trial, well_formed};
use super::{feature, table};
use crate::{Error, Stop, unreadable};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Derived, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup,
    SystemChoice,
};
use lemmafuzz_gen::subtyping::fuel_for;
use lemmafuzz_gen::{Choices, Figures, subtyping as generate};
use lemmafuzz_reference::subtyping::environment::Flaw;
use lemmafuzz_reference::subtyping::{derive, signature};
use lemmafuzz_syntax::algebraic::Failure;
use lemmafuzz_syntax::subtyping::{Case, ClaimKind, System, header, json, parse};
use std::sync::Arc;

/// The system that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    let (name, system) = match choice {
        SystemChoice::Named(name) => (name, System::named(name)),
        SystemChoice::Header { label, source } => (label, header(source)),
    };
    system.ok_or_else(|| Error::unknown("system", name, Subtyping::systems()))
}

impl BuiltIn for Subtyping {
    const SOURCE: &str = "Frade 2003, chapters 7 to 9";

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
pub(super) struct Subtyping {
    pub system: System,
    pub subject: Subject,
}

/// A case with its size, which the shrinker asks for often.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Measured {
    case: Case,
    size: usize,
}

impl From<Case> for Measured {
    fn from(case: Case) -> Self {
        Self { size: case.size(), case }
    }
}

impl Harness for Subtyping {
    const CALCULUS: &str = "subtyping";
    const EXTENSION: &str = "subtyping";
    const FEATURES: &[&str] = feature::ALL;

    type Case = Measured;
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.system.name().into()
    }

    fn subject(&self) -> Option<&Subject> {
        Some(&self.subject)
    }

    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Measured> {
        let draw = if near_miss { generate::near_miss } else { generate::well_typed };
        draw(self.system, choices, size).map(Measured::from)
    }

    fn size(measured: &Measured) -> usize {
        measured.size
    }

    fn smaller(&self, measured: &Measured) -> Vec<Measured> {
        generate::smaller(&measured.case).into_iter().map(Measured::from).collect()
    }

    fn uses(&self, measured: &Measured, name: &str) -> bool {
        feature::uses(&measured.case, name)
    }

    fn without(&self, measured: Measured, features: &[&str]) -> Measured {
        feature::without(measured.case, features).into()
    }

    fn trial<'a>(&'a self, measured: &'a Measured, kernel: &'a Session<'a>) -> Trial<'a> {
        Trial::new(&measured.case, kernel)
    }

    fn expectation(trial: &mut Trial<'_>) -> Result<Expectation, Stop> {
        trial.expectation()
    }

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        Ok(vec![Request::new(trial.question(Operation::Check), trial.expectation()?)])
    }

    fn derivation(trial: &mut Trial<'_>, lines: usize) -> Option<Derived> {
        let (derivation, _) = trial.verdict().ok()?;
        Some(Derived {
            ty: None,
            lines: derivation.lines(&mut trial.scope.printer()).take(lines).collect(),
        })
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        trial.verdict().into_iter().flat_map(|(derivation, _)| derivation.rules()).collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        generate::expected_rules(self.system)
    }

    fn figures(&self, measured: &Measured) -> Figures {
        generate::features(&measured.case)
    }

    fn print(&self, Measured { case, size }: &Measured, holds: bool) -> String {
        let (scope, fuel) = (&case.scope, fuel_for(*size));
        let judgment = || derive(scope, &case.term, case.ty.as_ref(), fuel);
        case.to_source([
            holds || signature::validate(scope).is_ok(),
            holds || !matches!(well_formed(scope, fuel), Err(Flaw::Found { .. })),
            holds || !matches!(judgment(), Err(Failure::Rejected(_))),
        ])
    }

    fn json(&self, measured: &Measured) -> Option<String> {
        Some(json::fields(&measured.case))
    }

    fn parse(&self, source: &str) -> Result<(Measured, bool), Error> {
        let file = parse(source, Some(self.system))
            .map_err(|it| unreadable("the case", source, &it.error))?;
        let denies = |kind: &ClaimKind| {
            matches!(
                kind,
                ClaimKind::Signature(false)
                    | ClaimKind::Environment(false)
                    | ClaimKind::Judge(.., false)
            )
        };
        let is_claimed = !file.claims.iter().any(|claim| denies(&claim.kind));
        Ok((file.to_case().ok_or_else(Error::not_a_case)?.into(), is_claimed))
    }

    fn admit(&self, measured: Measured) -> Result<Measured, Error> {
        let Case { scope, term, .. } = &measured.case;
        let mut equations = scope.environment.functions().iter().flat_map(|it| &it.equations);
        let is_closed = term.loose() as usize <= scope.context.len()
            && equations.all(|it| it.body.loose() as usize <= it.names.len());
        if is_closed { Ok(measured) } else { Err(Error::unbound()) }
    }
}
