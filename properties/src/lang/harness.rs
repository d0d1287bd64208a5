//! The language, as the runner sees it.

use super::faults::FAULTS;
use super::kernel::Subject;
use super::table;
use super::trial::Trial;
use crate::guarded;
use crate::record::Explanation;
use crate::{BuiltIn, Error, Fault, Harness, Property, Setup, SystemChoice};
use lemmafuzz_gen::lang::{self as generate, Generator};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::lang::Kernel;
use lemmafuzz_syntax::lang::{Case, ClaimKind, System, SystemError, parse, parse_in};
use lemmafuzz_syntax::pts;

/// The language that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    let (label, source) = match choice {
        SystemChoice::Header { label, source } => (label, source),
        SystemChoice::Named(name) => {
            return System::named(name).map_err(|error| match error {
                SystemError::Specification(_) => {
                    let names = pts::System::NAMES.iter().copied().chain(Bench::systems());
                    Error::unknown("system", name, names)
                }
                _ => Error::Usage(error.to_string()),
            });
        }
    };
    match parse(source, &system_of(&SystemChoice::Named("coc".to_owned()))?) {
        Ok(file) if file.has_header => Ok(file.system),
        Ok(_) => Err(Error::Usage(format!("{label} has no `system` header"))),
        Err(error) => Err(Error::syntax(label, source, &error)),
    }
}

impl BuiltIn for Bench {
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

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        let (system, kernel) = (system_of(choice)?, FAULTS.subject(&setup.kernel)?);
        let label = match choice {
            SystemChoice::Header { label, .. } if !Self::has_system(&system.label()) => {
                label.clone()
            }
            _ => system.label(),
        };
        Ok(Self { system, kernel, ignore_hypotheses: setup.ignore_hypotheses, label })
    }
}

/// One language with the kernel under test.
pub(super) struct Bench {
    pub system: System,
    pub kernel: Subject,
    pub ignore_hypotheses: bool,
    label: String,
}

pub(super) type Generated = crate::Generated<Case>;

impl Bench {
    fn holds(&self, case: &Case) -> Option<bool> {
        let derive = || Kernel::new(&self.system, generate::fuel_for(case.size())).derive(case);
        match guarded(u64::MAX, derive).ok()? {
            Err(_) => None,
            answer => Some(answer.is_ok()),
        }
    }
}

impl Harness for Bench {
    const CALCULUS: &str = "lang";
    const EXTENSION: &str = "lang";

    type Case = Generated;
    type Session = ();
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.label.clone()
    }

    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Generated> {
        let draw = if near_miss { Generator::near_miss } else { Generator::well_typed };
        let case = draw(&Generator::new(&self.system), choices, size)?;
        Some(Generated { case, promised: !near_miss })
    }

    fn size(Generated { case, .. }: &Generated) -> usize {
        case.size()
    }

    fn smaller(&self, Generated { case, .. }: &Generated) -> Vec<Generated> {
        let variants = generate::smaller(&self.system, case).into_iter();
        variants.map(Generated::from).collect()
    }

    fn tidy(&self, Generated { case, promised }: &Generated) -> Option<Generated> {
        let case = generate::tidy_names(&self.system, &generate::plain_number(case));
        Some(Generated { case, promised: *promised })
    }

    /// The refutations of the printed rules are shrunk in every run, so they must be cheap.
    fn patience(&self) -> usize {
        if matches!(self.kernel, Subject::Fast) { 240 } else { 2_400 }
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
        trial.verdict().iter().flat_map(generate::rules_used).collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        generate::expected_rules(&self.system)
    }

    fn features(&self, Generated { case, .. }: &Generated) -> Figures {
        generate::features(&self.system, case)
    }

    fn source(&self, generated: &Generated) -> String {
        let case = &generated.case;
        case.to_source(&self.system, generated.is_claimed(|| self.holds(case)))
    }

    fn json(&self, Generated { case, .. }: &Generated) -> Option<String> {
        Some(generate::tidy_names(&self.system, case).to_json(&self.system, self.holds(case)?))
    }

    fn read(&self, source: &str) -> Result<Generated, Error> {
        let file = parse_in(source, &self.system);
        let file = file.map_err(|error| Error::syntax("the case", source, &error))?;
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        if case.fold().loose() > 0 {
            return Err(Error::unbound());
        }
        let promised = file.claims.last().is_some_and(|claim| claim.kind == ClaimKind::Check);
        Ok(Generated { case, promised })
    }
}
