//! The five systems, as the runner sees them.

use super::faults::FAULTS;
use super::kernel::Subject;
use super::table;
use super::trial::{Trial, well_formed};
use crate::record::Explanation;
use crate::{BuiltIn, Error, Fault, Harness, Property, Setup, SystemChoice};
use lemmafuzz_gen::sized::fuel_for;
use lemmafuzz_gen::{Choices, Figures, subtyping as generate};
use lemmafuzz_reference::subtyping::environment::Flaw;
use lemmafuzz_reference::subtyping::{derive, signature};
use lemmafuzz_syntax::algebraic::Failure;
use lemmafuzz_syntax::subtyping::{Case, ClaimKind, System, header, json, parse};

/// The system that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    let (name, system) = match choice {
        SystemChoice::Named(name) => (name, System::named(name)),
        SystemChoice::Header { label, source } => (label, header(source)),
    };
    system.ok_or_else(|| Error::unknown("system", name, Bench::systems()))
}

impl BuiltIn for Bench {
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

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        Ok(Self { system: system_of(choice)?, kernel: FAULTS.subject(&setup.kernel)? })
    }
}

/// One system with the kernel under test.
pub(super) struct Bench {
    pub system: System,
    pub kernel: Subject,
}

/// A case with its size, which the shrinker asks for often.
pub(super) type Generated = crate::Generated<(Case, usize)>;

fn measured(case: Case, promised: bool) -> Generated {
    let size = case.size();
    Generated { case: (case, size), promised }
}

impl Harness for Bench {
    const CALCULUS: &str = "subtyping";
    const EXTENSION: &str = "subtyping";

    type Case = Generated;
    type Session = ();
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.system.name().into()
    }

    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Generated> {
        let case = match near_miss {
            true => generate::near_miss(self.system, choices, size)?,
            false => generate::well_typed(self.system, choices, size)?,
        };
        Some(measured(case, !near_miss))
    }

    fn size(generated: &Generated) -> usize {
        generated.case.1
    }

    fn smaller(&self, generated: &Generated) -> Vec<Generated> {
        generate::smaller(&generated.case.0).into_iter().map(|case| measured(case, false)).collect()
    }

    fn patience(&self) -> usize {
        100
    }

    fn open(&self) -> Result<(), Error> {
        Ok(())
    }

    fn trial<'a>(&'a self, (): &'a mut (), generated: &'a Generated) -> Trial<'a> {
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

    fn features(&self, generated: &Generated) -> Figures {
        generate::features(&generated.case.0)
    }

    fn source(&self, Generated { case: (case, _), promised }: &Generated) -> String {
        let (scope, fuel) = (&case.scope, fuel_for(case.size()));
        let verdicts = || {
            [
                signature::validate(scope).is_ok(),
                !matches!(well_formed(scope, fuel), Err(Flaw::Found { .. })),
                !matches!(
                    derive(scope, &case.term, case.ty.as_ref(), fuel),
                    Err(Failure::Rejected(_))
                ),
            ]
        };
        case.to_source(
            (!promised)
                .then(|| crate::guarded(u64::MAX, verdicts).ok())
                .flatten()
                .unwrap_or([true; 3]),
        )
    }

    fn json(&self, Generated { case: (case, _), .. }: &Generated) -> Option<String> {
        match derive(&case.scope, &case.term, case.ty.as_ref(), fuel_for(case.size())) {
            verdict @ (Ok(_) | Err(Failure::Rejected(_))) => {
                Some(json::case(case, verdict.is_ok()))
            }
            Err(_) => None,
        }
    }

    fn read(&self, source: &str) -> Result<Generated, Error> {
        let file = parse(source, Some(self.system))
            .map_err(|unread| Error::syntax("the case", source, &unread.error))?;
        let is_closed = |case: &Case| {
            let mut equations =
                case.scope.environment.functions().iter().flat_map(|it| &it.equations);
            case.term.loose() as usize <= case.scope.context.len()
                && equations.all(|it| it.body.loose() as usize <= it.names.len())
        };
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        if !is_closed(&case) {
            return Err(Error::unbound());
        }
        let denies = |kind: &ClaimKind| {
            matches!(
                kind,
                ClaimKind::Signature(false)
                    | ClaimKind::Environment(false)
                    | ClaimKind::Judge(.., false)
            )
        };
        Ok(measured(case, !file.claims.iter().any(|claim| denies(&claim.kind))))
    }
}
