//! The calculus, as the runner sees it.

use super::kernel::Subject;
use super::trial::Trial;
use super::{faults, table};
use crate::record::Explanation;
use crate::{BuiltIn, Error, Fault, Harness, Property, Setup, SystemChoice};
use lemmafuzz_gen::domain_free::{self as generate, Drawn, Enumeration, Generator};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_syntax::domain_free::{ClaimKind, File, Rule, System, parse};
use lemmafuzz_syntax::pts;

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

impl BuiltIn for Bench {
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

    fn new(choice: &SystemChoice, setup: &Setup) -> Result<Self, Error> {
        system_of(choice)?;
        let enumerate = |size: usize| {
            let limit = Enumeration::LARGEST;
            let message = format!("`{NAME}` can be enumerated up to size {limit}, and not {size}");
            Enumeration::new(size).ok_or(Error::Usage(message))
        };
        let enumeration = setup.exhaustive.map(enumerate).transpose()?;
        let kernel = faults::FAULTS.subject(&setup.kernel)?;
        Ok(Self { kernel, generator: Generator::default(), enumeration })
    }
}

fn file(label: &str, source: &str) -> Result<File, Error> {
    parse(source).map_err(|error| Error::syntax(label, source, &error))
}

/// The one system with the kernel under test.
pub(super) struct Bench {
    pub kernel: Subject,
    pub generator: Generator,
    enumeration: Option<Enumeration>,
}

pub(super) type Generated = crate::Generated<Drawn>;

impl Bench {
    fn holds(&self, generated: &Generated) -> Option<bool> {
        Trial::new(self, generated).verdict().ok().map(|verdict| verdict.is_ok())
    }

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

impl Harness for Bench {
    const CALCULUS: &str = NAME;
    const EXTENSION: &str = "df";

    type Case = Generated;
    type Session = ();
    type Trial<'a> = Trial<'a>;

    fn system(&self) -> String {
        NAME.to_owned()
    }

    fn generate(&self, choices: &mut Choices<'_>, size: usize, miss: bool) -> Option<Generated> {
        let draw = if miss { Generator::near_miss } else { Generator::well_typed };
        Some(Generated { case: draw(&self.generator, choices, size)?, promised: !miss })
    }

    fn exhaustive(&self) -> Option<u64> {
        Some(self.enumeration.as_ref()?.total())
    }

    fn enumerated(&self, number: u64) -> Option<Generated> {
        Some(Generated { case: self.enumeration.as_ref()?.case(number)?.into(), promised: false })
    }

    fn patience(&self) -> usize {
        1_000
    }

    fn size(generated: &Generated) -> usize {
        generated.case.case.size()
    }

    fn smaller(&self, Generated { case: drawn, .. }: &Generated) -> Vec<Generated> {
        let star = self.generator.star();
        let origins = drawn.origin.iter().flat_map(|it| lemmafuzz_gen::pts::smaller(star, it));
        let erased = origins.take(ORIGIN_VARIANTS).filter_map(|it| self.generator.erased(it));
        let variants = generate::smaller(&drawn.case).into_iter().map(Drawn::from).chain(erased);
        variants.map(Generated::from).collect()
    }

    fn tidy(&self, Generated { case: drawn, promised }: &Generated) -> Option<Generated> {
        Some(Generated { case: generate::tidy_names(&drawn.case).into(), promised: *promised })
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
        trial.verdict().iter().flatten().flat_map(generate::rules_used).collect()
    }

    fn expected_rules(&self) -> Vec<String> {
        Rule::NAMES.map(String::from).into()
    }

    fn features(&self, generated: &Generated) -> Figures {
        generate::features(&generated.case.case)
    }

    fn source(&self, generated: &Generated) -> String {
        let mut text =
            generated.case.case.to_source(generated.is_claimed(|| self.holds(generated)));
        if let Some(origin) = &generated.case.origin {
            let star = self.generator.star();
            let fuel = lemmafuzz_gen::pts::fuel_for(origin.size());
            let holds = lemmafuzz_reference::pts::derive(star, origin, fuel).is_ok();
            text.extend(origin.to_source(star, holds).lines().flat_map(|it| [ORIGIN, it, "\n"]));
        }
        text
    }

    fn json(&self, generated: &Generated) -> Option<String> {
        Some(generated.case.case.to_json(self.holds(generated)?))
    }

    fn read(&self, source: &str) -> Result<Generated, Error> {
        let file = file("the case", source)?;
        let case = file.to_case().ok_or_else(Error::not_a_case)?;
        let promised = file.claims.last().is_some_and(|claim| claim.kind == ClaimKind::Check);
        if case.parts().any(|(part, depth)| part.loose() > depth) {
            return Err(Error::unbound());
        }
        Ok(Generated { case: Drawn { case, origin: self.read_origin(source)? }, promised })
    }
}
