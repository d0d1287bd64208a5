//! Both systems, as the runner sees them.

use super::faults::FAULTS;
use super::kernel::Subject;
use super::needs::{needs_fomega, with_needs};
use super::table;
use super::trial::{Trial, decided};
use crate::record::Explanation;
use crate::{BuiltIn, Error, Fault, Harness, Property, Setup, SystemChoice};
use lemmafuzz_gen::lf::{expected_rules, fuel_for, generate, rules_used, smaller};
use lemmafuzz_gen::{Choices, Figures};
use lemmafuzz_reference::lf::Kernel;
use lemmafuzz_syntax::lf::{Case, Claims, Printer, System, Tag, parse};

/// The system that a name or a file denotes.
pub fn system_of(choice: &SystemChoice) -> Result<System, Error> {
    match choice {
        SystemChoice::Named(name) => {
            System::named(name).ok_or_else(|| Error::unknown("system", name, Bench::systems()))
        }
        SystemChoice::Header { label, source } => Claims::new(source, None)
            .map(|claims| claims.system())
            .map_err(|error| Error::syntax(label, source, &error)),
    }
}

impl BuiltIn for Bench {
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

impl Harness for Bench {
    const CALCULUS: &str = "lf";
    const EXTENSION: &str = "elf";
    const COMMENT: &str = "%";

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
        let case = generate(self.system, choices, size, near_miss)?;
        Some(Generated { case, promised: !near_miss })
    }

    fn size(Generated { case, .. }: &Generated) -> usize {
        case.size()
    }

    fn smaller(&self, Generated { case, .. }: &Generated) -> Vec<Generated> {
        let is_ours = |case: &Case| self.system == System::Fomega || !needs_fomega(case);
        smaller(case).into_iter().filter(is_ours).map(Generated::from).collect()
    }

    fn patience(&self) -> usize {
        600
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
        trial.derived().map_or_else(|_| Vec::new(), |derived| rules_used(trial.system, derived))
    }

    fn expected_rules(&self) -> Vec<String> {
        expected_rules(self.system)
    }

    fn features(&self, Generated { case, .. }: &Generated) -> Figures {
        with_needs(self.system, case)
    }

    fn source(&self, Generated { case, promised }: &Generated) -> String {
        let failing = crate::guarded(u64::MAX, || if *promised { None } else { failing(case) });
        case.to_source(self.system, &failing.ok().flatten().unwrap_or_default())
    }

    fn json(&self, Generated { case, .. }: &Generated) -> Option<String> {
        let failing = failing(case)?;
        // Read back, so that the names are those of the source.
        let source = case.to_source(self.system, &failing);
        let (case, _) = parse(&source, None).ok()?.to_case()?;
        let (text, question) = (|term| Printer::new(usize::MAX).term(term), &case.question);
        let context = Vec::from_iter(
            case.declarations.iter().map(|it| Printer::new(usize::MAX).declaration(it)),
        );
        let (form, term, ty) = match question.tag() {
            Tag::Typing => {
                ("typing", &question[0], Some(&question[1]).filter(|ty| ty.tag() != Tag::Omitted))
            }
            Tag::Equation => ("equation", question, Some(question.last())),
            _ => ("problem", question, None),
        };
        let json = serde_json::json!({
            "context": context, "question": form, "term": text(term), "type": ty.map(text),
            "well_typed": failing.is_empty(), "text": source,
        });
        Some(json.to_string())
    }

    fn read(&self, source: &str) -> Result<Generated, Error> {
        let file = parse(source, Some(self.system))
            .map_err(|error| Error::syntax("the case", source, &error))?;
        let (case, promised) = file.to_case().ok_or_else(Error::not_a_case)?;
        if case.is_grammatical() { Ok(Generated { case, promised }) } else { Err(Error::unbound()) }
    }
}
