//! Pure type systems, as the runner sees them.

use super::selection::best_case;
use super::trial::Trial;
use super::{Features, avoid, faults, relation_table, table};
use crate::{Error, Stop, unreadable};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Derived, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup,
    SystemChoice,
};
use lemmafuzz_gen::pts::{self as generate, Enumeration, Family, Generator};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_syntax::feature::SHADOWING;
use lemmafuzz_syntax::pts::{
    Case, ClaimKind, Class, Hierarchy, Operation, Question, System, feature, json, parse,
};
use std::sync::Arc;

/// The system of a file that has no header.
const MAIN_SYSTEM: &str = "coc";

/// For a kernel that asks for them, one near miss in this many has an unbound variable.
const ILL_SCOPED: usize = 12;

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
            None => System::named(name).map_err(|_| Error::unknown("system", name, Pts::systems())),
        },
        SystemChoice::Header { label, source } => {
            let file = parse(source, &system_of(&MAIN_SYSTEM.into())?);
            let file = file.map_err(|error| unreadable(label, source, &error))?;
            file.has_header
                .then_some(file.system)
                .ok_or_else(|| Error::Usage(format!("{label} has no `system` header")))
        }
    }
}

impl BuiltIn for Pts {
    const SOURCE: &str = "Barthe 1999";
    const OPTIONAL_FEATURES: &[&str] = &[Question::LET];
    const PROTOCOL_OPERATIONS: &[&str] = Operation::NAMES;

    fn declarable() -> Vec<&'static str> {
        Features::default().table().map(|(name, _)| name).to_vec()
    }

    fn main_system() -> &'static str {
        MAIN_SYSTEM
    }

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
        faults::FAULTS.all()
    }

    fn pool(choice: &KernelChoice) -> Result<Arc<Pool>, Error> {
        faults::pool(choice)
    }

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        let family = match choice {
            SystemChoice::Named(name) => Family::named(name),
            SystemChoice::Header { .. } => None,
        };
        // For a family, one member stands in while the kernel says what it can do.
        let stand_in = MAIN_SYSTEM.into();
        let system = system_of(if family.is_some() { &stand_in } else { choice })?;
        if system.axioms().is_empty() && !matches!(setup.kernel, KernelChoice::Fast) {
            let reason = "the system has no axiom, so no judgment is derivable in it";
            return Err(Error::Usage(reason.to_owned()));
        }
        let mut subject = Self::connect(&system.greeting(), setup)?;
        // Our kernel has η when the system says so. Anyone else's has it or not, and the system follows.
        let declared = Features::of(&subject.capabilities);
        let eta = declared.eta || (subject.is_fast && system.eta());
        let name = setup.kernel.name();
        if system.eta() && !eta {
            return Err(Error::Usage(format!(
                "the system has η, which the kernel `{name}` does not declare"
            )));
        }
        let system = system.with_eta(eta).with_bidirectional(false);
        if family.is_some() && (eta || subject.connector().batch() > 1) {
            return Err(Error::Usage(format!(
                "the kernel `{name}` has η or takes cases in batches, so it needs one fixed system"
            )));
        }
        declared.suit(family.is_none().then_some(&system), &name)?;
        subject.excluded.extend(family.is_some().then_some(Question::LET));
        let lets = subject.allows(Question::LET);
        let cases = match (family, setup.exhaustive) {
            (Some(family), size) => family.prepared(size).map(Cases::Family),
            (None, Some(size)) => Enumeration::new(&system.for_generation(), lets, size)
                .map(Cases::Enumerated)
                .map_err(|error| error.to_string()),
            (None, None) => Ok(Cases::Generated),
        };
        let cases = cases.map_err(Error::Usage)?;
        let label = match choice {
            SystemChoice::Named(name) if matches!(cases, Cases::Family(_)) => name.clone(),
            SystemChoice::Header { label, .. } if !Self::has_system(system.name()) => label.clone(),
            _ => system.label(),
        };
        Ok(Self {
            label,
            generator: Generator::new(&system, lets),
            cases,
            system,
            subject,
            declared,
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
pub(super) struct Pts {
    /// The system of every case that has none of its own.
    pub system: System,
    pub subject: Subject,
    pub declared: Features,
    pub ignore_hypotheses: bool,
    label: String,
    generator: Generator,
    cases: Cases,
}

/// A case, with its specification if that was drawn with it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Specified {
    pub case: Case,
    pub system: Option<System>,
}

impl From<Case> for Specified {
    fn from(case: Case) -> Self {
        Self { case, system: None }
    }
}

impl From<(System, Case)> for Specified {
    fn from((system, case): (System, Case)) -> Self {
        Self { case, system: Some(system) }
    }
}

impl Pts {
    pub fn system_of<'a>(&'a self, specified: &'a Specified) -> &'a System {
        specified.system.as_ref().unwrap_or(&self.system)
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
}

impl Harness for Pts {
    const CALCULUS: &str = "pts";
    const EXTENSION: &str = "pts";
    const FEATURES: &[&str] = feature::ALL;
    const FEATURES_OF_NAMES: &[&str] = &[SHADOWING, feature::UNUSUAL_NAMES];

    type Case = Specified;
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        self.label.clone()
    }

    fn subject(&self) -> Option<&Subject> {
        Some(&self.subject)
    }

    fn generate(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<Specified> {
        let case = match self.family() {
            Some(family) => return family.case(choices, size, near_miss).map(Specified::from),
            None if near_miss
                && self.declared.unbound_variables
                && choices.chance(1, ILL_SCOPED) =>
            {
                self.generator.ill_scoped(choices, size)
            }
            None if self.subject.connector().is_slow() => {
                best_case(&self.generator, choices, size, near_miss)
            }
            None if near_miss => self.generator.near_miss(choices, size),
            None => self.generator.well_typed(choices, size),
        };
        case.map(Specified::from)
    }

    fn trivial_cases(&self) -> Vec<lemmafuzz_campaign::Trivial<Specified>> {
        super::trivial::cases(&self.system)
    }

    fn exhaustive(&self) -> Option<u64> {
        match &self.cases {
            Cases::Generated => None,
            Cases::Enumerated(enumeration) => Some(enumeration.total()),
            Cases::Family(family) => family.exhaustive(),
        }
    }

    fn enumerated(&self, number: u64) -> Option<Specified> {
        match &self.cases {
            Cases::Generated => None,
            Cases::Enumerated(enumeration) => enumeration.case(number).map(Specified::from),
            Cases::Family(family) => family.enumerated(number).map(Specified::from),
        }
    }

    /// A specification that was drawn counts too, so that it shrinks with the term.
    fn size(specified: &Specified) -> usize {
        let entries = |it: &System| it.sorts().len() + it.axioms().len() + it.rules().len();
        specified.case.size() + specified.system.as_ref().map_or(0, entries)
    }

    fn smaller(&self, specified: &Specified) -> Vec<Specified> {
        let (system, case) = (self.system_of(specified), &specified.case);
        let specifications = self.family().map_or_else(Vec::new, |it| it.smaller(system, case));
        let terms = generate::smaller(system, case).into_iter();
        let terms = terms.filter(|case| self.subject.allows(Question::LET) || !case.has_let());
        let terms = terms.map(|case| Specified { case, system: specified.system.clone() });
        specifications.into_iter().map(Specified::from).chain(terms).collect()
    }

    fn tidy(&self, specified: &Specified) -> Option<Specified> {
        let case = generate::tidy_names(self.system_of(specified), &specified.case);
        Some(Specified { case, ..specified.clone() })
    }

    fn uses(&self, specified: &Specified, name: &str) -> bool {
        feature::uses(self.system_of(specified), &specified.case, name)
    }

    fn without(&self, Specified { case, system }: Specified, features: &[&str]) -> Specified {
        let case = avoid::without(system.as_ref().unwrap_or(&self.system), case, features);
        Specified { case, system }
    }

    fn constructs(&self, Specified { case, .. }: &Specified) -> Vec<String> {
        crate::shape::constructs([&case.term], case.context.iter().map(|it| &it.ty).chain(&case.ty))
    }

    fn trial<'a>(&'a self, specified: &'a Specified, kernel: &'a Session<'a>) -> Trial<'a> {
        Trial::new(self, specified, kernel)
    }

    fn expectation(trial: &mut Trial<'_>) -> Result<Expectation, Stop> {
        trial.expectation()
    }

    fn place(trial: &mut Trial<'_>) -> Option<&'static str> {
        let error = trial.verdict().ok()?.err()?;
        crate::shape::place(&trial.case.term, error.part, error.path().map(usize::from))
    }

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        trial.requests()
    }

    fn derivation(trial: &mut Trial<'_>, lines: usize) -> Option<Derived> {
        let derivation = trial.verdict().ok()?.ok()?;
        let ty = Some(trial.show(&derivation.conclusion().ty));
        Some(Derived { ty, lines: derivation.lines(trial.system).take(lines).collect() })
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        let used = trial
            .verdict()
            .ok()
            .and_then(Result::ok)
            .map(|it| generate::rules_used(trial.system, &it));
        trial.harness.named_for_reports(used.unwrap_or_default())
    }

    fn expected_rules(&self) -> Vec<String> {
        let mut rules = generate::expected_rules(&self.system);
        rules.retain(|rule| self.subject.allows(Question::LET) || rule != "let");
        self.named_for_reports(rules)
    }

    fn figures(&self, specified: &Specified) -> Figures {
        let mut features = generate::features(self.system_of(specified), &specified.case);
        features.rules = self.named_for_reports(features.rules);
        if let Some(system) = &specified.system {
            Class::ALL.iter().for_each(|&class| features.flag(class.name(), system.is(class)));
            features.flag("known to normalise", system.is_known_to_normalise());
        }
        features
    }

    fn print(&self, specified: &Specified, holds: bool) -> String {
        let (system, case) = (self.system_of(specified), &specified.case);
        case.to_source(system, holds)
            + &self.note_on_erasure(system, case, holds).unwrap_or_default()
    }

    fn json(&self, specified: &Specified) -> Option<String> {
        let (system, case) = (self.system_of(specified), &specified.case);
        let term = |term| json::term(system, &case.context, term);
        let own = specified.system.as_ref().map(|it| format!(r#","system":{}"#, json::system(it)));
        Some(format!(
            r#""context":{},"term":{},"type":{}{}"#,
            json::context(system, &case.context),
            term(&case.term),
            case.ty.as_ref().map_or_else(|| "null".to_owned(), term),
            own.unwrap_or_default(),
        ))
    }

    fn parse(&self, source: &str) -> Result<(Specified, bool), Error> {
        let file = parse(source, &self.system).map_err(|it| unreadable("the case", source, &it))?;
        if file.system.is_bidirectional() {
            return Err(Error::Usage("the case needs the domains of its λs".to_owned()));
        }
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        let is_claimed = file.claims.last().is_some_and(|claim| claim.kind == ClaimKind::Check);
        Ok((Specified { case, system: self.family().map(|_| file.system) }, is_claimed))
    }

    fn admit(&self, mut specified: Specified) -> Result<Specified, Error> {
        let case = &specified.case;
        let scoped = if self.declared.unbound_variables { case.context.len() } else { usize::MAX };
        if case.parts().take(scoped).any(|(term, depth)| term.loose() as usize > depth) {
            return Err(Error::unbound());
        }
        if self.system.is_too_high(case) && !self.subject.is_fast {
            let limit = Hierarchy::HIGHEST_ASKED;
            return Err(Error::Usage(format!(
                "the case has a level past the limit of {limit} for a request"
            )));
        }
        specified.case.disambiguate(specified.system.as_ref().unwrap_or(&self.system));
        Ok(specified)
    }

    fn read_question(
        &self,
        operation: &str,
        text: &str,
    ) -> Result<Arc<dyn lemmafuzz_base::Question>, Error> {
        let question = Question::read(operation, text, &self.system).map_err(|reason| {
            Error::Usage(format!("an earlier request cannot be read: {reason}"))
        })?;
        self.admit(question.case.clone().into())?;
        Ok(Arc::new(question))
    }
}
