//! Pure type systems, as the runner sees them.

use super::fast::Fast;
use super::trial::{Session, Trial};
use super::{Capabilities, InProcess, Pool, faults, relation_table, table};
use crate::record::Explanation;
use crate::{BuiltIn, Error, Fault, Harness, KernelChoice, Property, Setup, SystemChoice};
use lemmafuzz_gen::pts::{self as generate, Enumeration, Family, Generator, fuel_for};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::pts::derive;
use lemmafuzz_syntax::pts::{Case, ClaimKind, Class, Failure, System, json, parse};
use std::sync::Arc;

/// The system that a name or a header denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    match choice {
        SystemChoice::Named(name) => match Family::named(name) {
            Some(family) => {
                let count = family.prepared(None).map_err(Error::Usage)?.specifications();
                let count = count.map_or("many".to_owned(), |count| count.to_string());
                Err(Error::Usage(format!(
                    "`{name}` stands for {count} specifications, so only `run` and `generate` take it"
                )))
            }
            None => {
                System::named(name).map_err(|_| Error::unknown("system", name, Bench::systems()))
            }
        },
        SystemChoice::Header { label, source } => {
            let file = parse(source, &system_of(&SystemChoice::Named("coc".to_owned()))?);
            let file = file.map_err(|error| Error::syntax(label, source, &error))?;
            file.has_header
                .then_some(file.system)
                .ok_or_else(|| Error::Usage(format!("{label} has no `system` header")))
        }
    }
}

impl BuiltIn for Bench {
    const SOURCE: &str = "Barthe 1999";

    fn systems() -> Vec<&'static str> {
        [Self::enumerated_systems(), vec!["random"]].concat()
    }

    fn enumerated_systems() -> Vec<&'static str> {
        [System::NAMES, &["coc+eta"]].concat()
    }

    fn has_system(name: &str) -> bool {
        System::named(name).is_ok() || Family::named(name).is_some()
    }

    fn properties() -> Vec<Property<Self>> {
        table::properties().into_iter().chain(relation_table::properties()).collect()
    }

    fn faults() -> Vec<Fault> {
        faults::all()
    }

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        let family = match choice {
            SystemChoice::Named(name) => Family::named(name),
            SystemChoice::Header { .. } => None,
        };
        // For a family, one member stands in while the kernel says what it can do.
        let stand_in = SystemChoice::Named("coc".to_owned());
        let system = system_of(if family.is_some() { &stand_in } else { choice })?;
        let pool = match &setup.kernel {
            KernelChoice::Fast => Pool::new(InProcess::new("fast", Fast::default)),
            KernelChoice::Plain => faults::plain(),
            KernelChoice::Fault(name) => faults::pool(name)?,
            KernelChoice::External(pool) => pool.clone(),
        };
        let own_kernel = matches!(setup.kernel, KernelChoice::Fast);
        let mut kernel = match pool.lease().connection()?.capabilities(&system) {
            Err(_) if own_kernel => Capabilities { lets: true, ..Capabilities::default() },
            other => other?,
        };
        // Our kernel has η when the system says so. Anyone else's has it or not, and the system follows.
        kernel.eta |= own_kernel && system.eta();
        let name = setup.kernel.name();
        if system.eta() && !kernel.eta {
            return Err(Error::Usage(format!(
                "the system has η, which the kernel `{name}` does not declare"
            )));
        }
        if !own_kernel && !kernel.check && !kernel.infer {
            return Err(Error::Kernel(format!(
                "the kernel `{name}` has neither `check` nor `infer`"
            )));
        }
        let system = system.with_eta(kernel.eta);
        if family.is_some() && (kernel.eta || pool.connector().batch() > 1) {
            return Err(Error::Usage(format!(
                "the kernel `{name}` has η or takes cases in batches, so it needs one fixed system"
            )));
        }
        let cases = match (family, setup.exhaustive) {
            (Some(family), size) => family.prepared(size).map(Cases::Family),
            (None, Some(size)) => Enumeration::new(&system, kernel.lets, size)
                .map(Cases::Enumerated)
                .map_err(|error| error.to_string()),
            (None, None) => Ok(Cases::Generated),
        };
        let cases = cases.map_err(Error::Usage)?;
        kernel.lets &= !matches!(cases, Cases::Family(_));
        let label = match choice {
            SystemChoice::Named(name) if matches!(cases, Cases::Family(_)) => name.clone(),
            SystemChoice::Header { label, .. } if !Self::has_system(system.name()) => label.clone(),
            _ => system.label(),
        };
        Ok(Self {
            label,
            generator: Generator::new(&system, kernel.lets),
            cases,
            system,
            pool,
            kernel,
            own_kernel,
            ignore_hypotheses: setup.ignore_hypotheses,
        })
    }
}

/// Where the cases of a run come from.
enum Cases {
    Generated,
    Enumerated(Enumeration),
    /// Each case has a specification of its own.
    Family(Family),
}

/// One system, or a family of them, with the kernel under test.
pub(super) struct Bench {
    /// The system of every case that has none of its own.
    pub system: System,
    pub pool: Arc<Pool>,
    pub kernel: Capabilities,
    /// Whether the kernel under test is the fast one, which then may not vouch for anything.
    pub own_kernel: bool,
    pub ignore_hypotheses: bool,
    label: String,
    generator: Generator,
    cases: Cases,
}

/// A case, and whether the generator promised that it is well typed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Generated {
    pub case: Case,
    pub promised: bool,
    /// Its specification, if that was drawn with it.
    system: Option<System>,
}

impl From<Case> for Generated {
    fn from(case: Case) -> Self {
        Self { case, promised: false, system: None }
    }
}

impl From<(System, Case)> for Generated {
    fn from((system, case): (System, Case)) -> Self {
        Self { case, promised: false, system: Some(system) }
    }
}

impl Bench {
    pub fn system_of<'a>(&'a self, generated: &'a Generated) -> &'a System {
        generated.system.as_ref().unwrap_or(&self.system)
    }

    /// Whether a lemma with this hypothesis is to be tested on some of the cases.
    pub fn admits(&self, hypothesis: fn(&System) -> bool) -> bool {
        self.ignore_hypotheses || self.family().is_some() || hypothesis(&self.system)
    }

    fn family(&self) -> Option<&Family> {
        if let Cases::Family(family) = &self.cases { Some(family) } else { None }
    }

    /// In a family, all axioms count as one rule and so do all products.
    fn named_for_reports(&self, mut rules: Vec<String>) -> Vec<String> {
        if self.family().is_some() {
            rules.iter_mut().for_each(|rule| rule.truncate(rule.find(' ').unwrap_or(rule.len())));
            rules.sort_unstable();
            rules.dedup();
        }
        rules
    }

    fn is_derivable(&self, generated: &Generated) -> Option<bool> {
        let case = &generated.case;
        match derive(self.system_of(generated), case, fuel_for(case.size())) {
            Ok(_) => Some(true),
            Err(Failure::Rejected(_)) => Some(false),
            Err(_) => None,
        }
    }
}

impl Harness for Bench {
    const CALCULUS: &str = "pts";
    const EXTENSION: &str = "pts";

    type Case = Generated;
    type Session = Session;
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
        if let Some(family) = self.family() {
            let drawn = family.case(choices, size, near_miss)?;
            return Some(Generated { promised: !near_miss, ..drawn.into() });
        }
        let case = self.pool.draw(&self.generator, choices, size, near_miss);
        Some(Generated { promised: !near_miss, ..case?.into() })
    }

    fn exhaustive(&self) -> Option<u64> {
        match &self.cases {
            Cases::Generated => None,
            Cases::Enumerated(enumeration) => Some(enumeration.total()),
            Cases::Family(family) => family.exhaustive(),
        }
    }

    fn enumerated(&self, number: u64) -> Option<Generated> {
        match &self.cases {
            Cases::Generated => None,
            Cases::Enumerated(enumeration) => enumeration.case(number).map(Generated::from),
            Cases::Family(family) => family.enumerated(number).map(Generated::from),
        }
    }

    /// A specification that was drawn counts too, so that it shrinks with the term.
    fn size(generated: &Generated) -> usize {
        let entries = |it: &System| it.sorts().len() + it.axioms().len() + it.rules().len();
        generated.case.size() + generated.system.as_ref().map_or(0, entries)
    }

    fn smaller(&self, generated: &Generated) -> Vec<Generated> {
        let (system, case) = (self.system_of(generated), &generated.case);
        let specifications = self.family().map_or_else(Vec::new, |it| it.smaller(system, case));
        let terms = generate::smaller(system, case).into_iter();
        let terms = terms.map(|case| Generated { system: generated.system.clone(), ..case.into() });
        specifications.into_iter().map(Generated::from).chain(terms).collect()
    }

    fn tidy(&self, generated: &Generated) -> Option<Generated> {
        let case = generate::tidy_names(self.system_of(generated), &generated.case);
        Some(Generated { case, ..generated.clone() })
    }

    fn patience(&self) -> usize {
        self.pool.connector().patience()
    }

    fn batch(&self) -> usize {
        self.pool.connector().batch()
    }

    fn open(&self) -> Result<Session, Error> {
        Ok(Session::new(&self.pool))
    }

    fn prepare(&self, session: &mut Session, cases: &[&Generated]) -> Result<(), Error> {
        session.prepare(self, cases)
    }

    fn trial<'a>(&'a self, session: &'a mut Session, generated: &'a Generated) -> Trial<'a> {
        Trial::new(self, session, generated)
    }

    fn explain(trial: &mut Trial<'_>) -> Explanation {
        trial.explain()
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        let used = trial
            .verdict()
            .ok()
            .and_then(Result::ok)
            .map(|it| generate::rules_used(trial.system, &it));
        trial.bench.named_for_reports(used.unwrap_or_default())
    }

    fn expected_rules(&self) -> Vec<String> {
        let mut rules = generate::expected_rules(&self.system);
        rules.retain(|rule| self.kernel.lets || rule != "let");
        self.named_for_reports(rules)
    }

    fn features(&self, generated: &Generated) -> Figures {
        let mut features = generate::features(self.system_of(generated), &generated.case);
        features.rules = self.named_for_reports(features.rules);
        if let Some(system) = &generated.system {
            Class::ALL.iter().for_each(|&class| features.flag(class.name(), system.is(class)));
            features.flag("known to normalise", system.is_known_to_normalise());
        }
        features
    }

    fn source(&self, generated: &Generated) -> String {
        let holds = || generated.promised || self.is_derivable(generated) != Some(false);
        let holds = crate::guarded(u64::MAX, holds).unwrap_or(true);
        generated.case.to_source(self.system_of(generated), holds)
    }

    fn json(&self, generated: &Generated) -> Option<String> {
        let (system, case) = (self.system_of(generated), &generated.case);
        let term = |term| json::term(system, &case.context, term);
        let own = generated.system.as_ref().map(|it| format!(r#","system":{}"#, json::system(it)));
        Some(format!(
            r#"{{"context":{},"term":{},"type":{},"well_typed":{}{}}}"#,
            json::context(system, &case.context),
            term(&case.term),
            case.ty.as_ref().map_or_else(|| "null".to_owned(), term),
            self.is_derivable(generated)?,
            own.unwrap_or_default(),
        ))
    }

    fn read(&self, source: &str) -> Result<Generated, Error> {
        let file = parse(source, &self.system);
        let file = file.map_err(|error| Error::syntax("the case", source, &error))?;
        let mut case = file.to_case().ok_or_else(Error::not_a_case)?;
        if case.parts().any(|(term, depth)| term.loose() as usize > depth) {
            return Err(Error::unbound());
        }
        if case.has_let() && !self.kernel.lets {
            return Err(Error::Usage(
                "the case has a `let`, which the kernel does not declare".to_owned(),
            ));
        }
        let system = self.family().map(|_| file.system.clone());
        case.disambiguate(system.as_ref().unwrap_or(&self.system));
        Ok(Generated {
            case,
            system,
            promised: file.claims.last().is_some_and(|claim| claim.kind == ClaimKind::Check),
        })
    }
}
