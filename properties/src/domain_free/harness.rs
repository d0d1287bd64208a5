//! The calculus, as the runner sees it.

use super::faults::{self, FAULTS};
use super::kernel::{Operation, Own, Question, greeting};
use super::trial::Trial;
use super::{feature, table};
use crate::{Error, Stop, unreadable};
use lemmafuzz_campaign::kernel::{Pool, Session, Subject};
use lemmafuzz_campaign::{
    BuiltIn, Derived, Expectation, Fault, Harness, KernelChoice, Property, Request, Setup,
    SystemChoice,
};
use lemmafuzz_gen::domain_free::{self as generate, Drawn, Enumeration, Generator};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_syntax::domain_free::{ClaimKind, File, Rule, System, parse};
use lemmafuzz_syntax::{pts, speculate};
use std::sync::Arc;

const NAME: &str = System::NAME;

/// In a file, the lines that start with this hold the judgment of `star` that the case was erased from.
const ORIGIN: &str = "-- star: ";

/// The most variants of that judgment that the shrinker gets at once. Each has to be erased anew.
const ORIGIN_VARIANTS: usize = 150;

/// The one system, if a name or a header denotes it.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    match choice {
        SystemChoice::Named(name) if name == NAME => Ok(System),
        SystemChoice::Named(name) => Err(Error::unknown("system", name, [NAME])),
        SystemChoice::Header { label, source } => Ok(file(label, source)?.system),
    }
}

impl BuiltIn for DomainFree {
    const SOURCE: &str = "Abel and Altenkirch";

    fn systems() -> Vec<&'static str> {
        vec![NAME]
    }

    fn enumerated_systems() -> Vec<&'static str> {
        Self::systems()
    }

    fn properties() -> Vec<Property<Self>> {
        table::properties()
    }

    fn faults() -> Vec<Fault> {
        faults::WHOLE.clone()
    }

    fn pool(choice: &KernelChoice) -> Result<Arc<Pool>, Error> {
        FAULTS.pool(choice, Own)
    }

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        system_of(choice)?;
        let enumerate = |size: usize| {
            let limit = Enumeration::LARGEST;
            let message = format!("`{NAME}` can be enumerated up to size {limit}, and not {size}");
            Enumeration::new(size).ok_or(Error::Usage(message))
        };
        let enumeration = setup.exhaustive.map(enumerate).transpose()?;
        let subject = Self::connect(&greeting(), setup)?;
        Ok(Self { subject, generator: Generator::default(), enumeration })
    }
}

fn file(label: &str, source: &str) -> Result<File, Error> {
    parse(source).map_err(|error| unreadable(label, source, &error))
}

/// The one system with the kernel under test.
pub(super) struct DomainFree {
    pub subject: Subject,
    pub generator: Generator,
    enumeration: Option<Enumeration>,
}

impl DomainFree {
    fn read_origin(&self, source: &str) -> Result<Option<pts::Case>, Error> {
        let lines: Vec<&str> =
            source.lines().filter_map(|line| line.strip_prefix(ORIGIN)).collect();
        let unreadable = |why: &str| Error::Usage(format!("the lines after `{ORIGIN}`: {why}"));
        let file = pts::parse_in(&lines.join("\n"), self.generator.star());
        match file.map_err(|error| unreadable(&error.message))?.to_case() {
            None if !lines.is_empty() => Err(unreadable("they are not one judgment")),
            origin => Ok(origin),
        }
    }
}

impl Harness for DomainFree {
    const CALCULUS: &str = NAME;
    const EXTENSION: &str = "df";
    const FEATURES: &[&str] = feature::ALL;

    type Case = Drawn;
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        NAME.to_owned()
    }

    fn subject(&self) -> Option<&Subject> {
        Some(&self.subject)
    }

    fn generate(&self, choices: &mut Choices<'_>, size: usize, near_miss: bool) -> Option<Drawn> {
        let draw = if near_miss { Generator::near_miss } else { Generator::well_typed };
        draw(&self.generator, choices, size)
    }

    fn exhaustive(&self) -> Option<u64> {
        Some(self.enumeration.as_ref()?.total())
    }

    fn enumerated(&self, number: u64) -> Option<Drawn> {
        Some(self.enumeration.as_ref()?.case(number)?.into())
    }

    fn size(drawn: &Drawn) -> usize {
        drawn.case.size()
    }

    fn smaller(&self, drawn: &Drawn) -> Vec<Drawn> {
        let star = self.generator.star();
        let origins = drawn.origin.iter().flat_map(|it| lemmafuzz_gen::pts::smaller(star, it));
        let erased = origins.take(ORIGIN_VARIANTS).filter_map(|it| self.generator.erased(it));
        generate::smaller(&drawn.case).into_iter().map(Drawn::from).chain(erased).collect()
    }

    fn tidy(&self, drawn: &Drawn) -> Option<Drawn> {
        Some(generate::tidy_names(&drawn.case).into())
    }

    fn uses(&self, drawn: &Drawn, name: &str) -> bool {
        feature::uses(&drawn.case, name)
    }

    fn without(&self, drawn: Drawn, features: &[&str]) -> Drawn {
        let case = feature::without(drawn.case.clone(), features);
        Drawn { origin: drawn.origin.filter(|_| case == drawn.case), case }
    }

    fn constructs(&self, drawn: &Drawn) -> Vec<String> {
        feature::constructs(&drawn.case)
    }

    fn trial<'a>(&'a self, case: &'a Drawn, kernel: &'a Session<'a>) -> Trial<'a> {
        Trial::new(self, case, kernel)
    }

    fn expectation(trial: &mut Trial<'_>) -> Result<Expectation, Stop> {
        trial.expectation()
    }

    fn place(trial: &mut Trial<'_>) -> Option<&'static str> {
        let error = trial.verdict().ok()?.err()?;
        let (part, path) = error.place();
        crate::shape::place(&trial.case.term, part, path)
    }

    fn requests(trial: &mut Trial<'_>) -> Result<Vec<Request>, Stop> {
        trial.requests()
    }

    fn derivation(trial: &mut Trial<'_>, lines: usize) -> Option<Derived> {
        let derivation = trial.verdict().ok()?.ok()?;
        let ty = derivation.typing().map(|typing| trial.show(&typing.ty));
        Some(Derived { ty, lines: derivation.lines().take(lines).collect() })
    }

    fn rules_used(trial: &mut Trial<'_>) -> Vec<String> {
        trial.verdict().iter().flatten().flat_map(generate::rules_used).collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        Rule::NAMES.map(String::from).into()
    }

    fn figures(&self, drawn: &Drawn) -> Figures {
        generate::features(&drawn.case)
    }

    fn print(&self, drawn: &Drawn, holds: bool) -> String {
        let mut text = drawn.case.to_source(holds);
        if let Some(origin) = &drawn.origin {
            let star = self.generator.star();
            let fuel = lemmafuzz_gen::pts::fuel_for(origin.size());
            // A comment makes no claim that anything rests on.
            let holds = speculate(|| lemmafuzz_reference::pts::derive(star, origin, fuel)).is_ok();
            text.extend(origin.to_source(star, holds).lines().flat_map(|it| [ORIGIN, it, "\n"]));
        }
        text
    }

    fn json(&self, drawn: &Drawn) -> Option<String> {
        Some(drawn.case.json_fields())
    }

    fn parse(&self, source: &str) -> Result<(Drawn, bool), Error> {
        let file = file("the case", source)?;
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        let is_claimed = file.claims.last().is_some_and(|claim| claim.kind == ClaimKind::Check);
        Ok((Drawn { case, origin: self.read_origin(source)? }, is_claimed))
    }

    fn admit(&self, drawn: Drawn) -> Result<Drawn, Error> {
        let is_open = drawn.case.parts().any(|(part, depth)| part.loose() > depth);
        if is_open { Err(Error::unbound()) } else { Ok(drawn) }
    }

    /// A claim that was made a declaration is not well formed as a case, so the reference is not asked.
    fn read_question(
        &self,
        operation: &str,
        text: &str,
    ) -> Result<Arc<dyn lemmafuzz_base::Question>, Error> {
        let operation = Operation::named(operation)
            .ok_or_else(|| Error::Usage(format!("`{NAME}` has no operation `{operation}`")))?;
        let case = self.admit(self.parse(text)?.0)?.case;
        Ok(Arc::new(Question { operation, fuel: generate::fuel_for(case.size()), case }))
    }
}
