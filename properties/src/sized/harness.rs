//! λ^ and λG, as the runner sees them.

use super::faults::FAULTS;
use super::kernel::Subject;
use super::table;
use super::trial::Trial;
use crate::record::Explanation;
use crate::{BuiltIn, Error, Fault, Harness, Property, Setup, SystemChoice};
use lemmafuzz_gen::sized::{self as generate, fuel_for};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::sized::{derive, validate};
use lemmafuzz_syntax::sized::{Case, ClaimKind, Failure, System, header, json, parse};

/// The system that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    match choice {
        SystemChoice::Named(name) => {
            System::named(name).ok_or_else(|| Error::unknown("system", name, Bench::systems()))
        }
        SystemChoice::Header { label, source } => header(source).ok_or_else(|| {
            Error::Usage(format!("{label} has no header `system hat;` or `system guard;`"))
        }),
    }
}

impl BuiltIn for Bench {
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

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        Ok(Self { system: system_of(choice)?, kernel: FAULTS.subject(&setup.kernel)? })
    }
}

/// One system with the kernel under test.
pub(super) struct Bench {
    pub system: System,
    pub kernel: Subject,
}

pub(super) type Generated = crate::Generated<Case>;

fn is_derivable(case: &Case) -> Option<bool> {
    match derive(&case.scope, &case.term, case.ty.as_ref(), fuel_for(case.size())) {
        Ok(_) => Some(true),
        Err(Failure::Rejected(_)) => Some(false),
        Err(_) => None,
    }
}

impl Harness for Bench {
    const CALCULUS: &str = "sized";
    const EXTENSION: &str = "sized";

    type Case = Generated;
    type Session = ();
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.system.name().to_owned()
    }

    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Generated> {
        let draw = if near_miss { generate::near_miss } else { generate::well_typed };
        Some(Generated { case: draw(self.system, choices, size)?, promised: !near_miss })
    }

    fn size(Generated { case, .. }: &Generated) -> usize {
        case.size()
    }

    fn smaller(&self, Generated { case, .. }: &Generated) -> Vec<Generated> {
        generate::smaller(case).into_iter().map(Generated::from).collect()
    }

    fn patience(&self) -> usize {
        500
    }

    fn open(&self) -> Result<(), Error> {
        Ok(())
    }

    fn trial<'a>(&'a self, _: &'a mut (), generated: &'a Generated) -> Trial<'a> {
        Trial::new(self, generated)
    }

    fn explain(trial: &mut Trial<'_>) -> Explanation {
        trial.explain()
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        trial.rules_used()
    }

    fn expected_rules(&self) -> Vec<String> {
        generate::expected_rules(self.system)
    }

    fn features(&self, Generated { case, .. }: &Generated) -> Figures {
        generate::features(case)
    }

    fn source(&self, generated: &Generated) -> String {
        let case = &generated.case;
        let holds = generated.is_claimed(|| is_derivable(case));
        case.to_source(holds, |datatype| validate(&case.scope, datatype).is_ok())
    }

    fn json(&self, Generated { case, .. }: &Generated) -> Option<String> {
        Some(json::case(case, is_derivable(case)?))
    }

    fn read(&self, source: &str) -> Result<Generated, Error> {
        let file = parse(source, Some(self.system));
        let file = file.map_err(|unread| Error::syntax("the case", source, &unread.error))?;
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        if case.term.loose() as usize > case.scope.declarations().len() {
            return Err(Error::unbound());
        }
        let last = file.claims.last().map(|claim| &claim.kind);
        Ok(Generated { case, promised: matches!(last, Some(ClaimKind::Judge(_, _, true))) })
    }
}
