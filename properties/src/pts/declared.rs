//! What follows from the features that a kernel declares: how it is asked, and what it may answer.

use super::harness::Pts;
use super::{Features, avoid};
use crate::verdict::expectation;
use crate::{Error, Stop, premise};
use lemmafuzz_campaign::Expectation;
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::{Annotations, Lenient, annotate};
use lemmafuzz_syntax::pts::{Case, Class, Operation, Question, System};

/// Why a kernel may accept what the rules do not derive.
const MAY_ACCEPT: &str = "it is well typed only through a feature that the kernel declares";

impl Features {
    /// Whether a correct kernel with these may accept more than the rules derive.
    pub(super) fn are_lenient(self) -> bool {
        self.bidirectional || self.cumulative || self.partial_eta
    }

    /// Refuses a system in which the features have no meaning. There is none if each case has its own.
    pub(super) fn suit(self, system: Option<&System>, kernel: &str) -> Result<(), Error> {
        let need = match system.map(|system| system.membership(Class::Functional)) {
            Some(Err(offence)) if self.are_lenient() => {
                format!("a functional system, and {offence}")
            }
            _ if self.cumulative && !system.is_some_and(System::is_chain) => {
                "one fixed system, in which each sort has the next as its type".to_owned()
            }
            _ => return Ok(()),
        };
        let names = self.names().join(", ");
        Err(Error::Usage(format!("the kernel `{kernel}` declares {names}, so it needs {need}")))
    }
}

impl Pts {
    /// The checker for the most that the kernel may accept, in the context of this case.
    pub fn lenient<'a>(&self, system: &'a System, case: &Case) -> Lenient<'a> {
        let checker = Lenient::new(system, &case.context, fuel_for(case.size()));
        checker.with_cumulativity(self.declared.cumulative).with_eta(self.declared.partial_eta)
    }

    /// The question in the form that the kernel takes. The case of [`Operation::Convertible`] has no type.
    pub fn question(
        &self,
        system: &System,
        operation: Operation,
        case: Case,
    ) -> Result<Question, Stop> {
        // A family of specifications may have some that are not functional.
        premise(!self.declared.are_lenient() || system.is(Class::Functional))?;
        match self.declared.bidirectional {
            true => self.erased(system, operation, &case, Annotations::Needed),
            false => Ok(Question { operation, case, system: system.clone() }),
        }
    }

    fn erased(
        &self,
        system: &System,
        mut operation: Operation,
        case: &Case,
        annotations: Annotations,
    ) -> Result<Question, Stop> {
        let system = system.clone().with_bidirectional(true);
        let annotated = |case: &Case| annotate(&system, case, annotations, fuel_for(case.size()));
        let mut erased = annotated(case)?;
        // The second term of a pair gets its names together with the first, as a type would.
        if let Operation::Convertible(other) = &operation {
            erased.ty = Some(annotated(&case.with(other.clone(), None))?.term);
        }
        erased = erased.erased();
        erased.disambiguate(&system);
        erased = avoid::without(&system, erased, &self.subject.excluded);
        if let Operation::Convertible(other) = &mut operation {
            *other = erased.ty.take().ok_or(Stop::Vacuous)?;
        }
        Ok(Question { operation, case: erased, system })
    }

    /// The question about a case that the rules do not derive, and what a kernel with lenient features must answer.
    pub fn underivable(
        &self,
        system: &System,
        operation: Operation,
        case: &Case,
    ) -> Result<(Question, Expectation), Stop> {
        let judged = |question: Question| {
            let system = system.clone();
            let expectation = match self.lenient(&system, &question.case).judge(&question.case) {
                Ok(()) => Expectation::Either(MAY_ACCEPT.into()),
                verdict => expectation(verdict, move |error| error.message(&system))?,
            };
            Ok::<_, Stop>((question, expectation))
        };
        let plain = judged(self.question(system, operation.clone(), case.clone())?)?;
        // The mistake may have been in a domain, which an annotation keeps.
        if self.declared.bidirectional && plain.1.holds().is_none() {
            let annotated =
                judged(self.erased(system, operation, case, Annotations::Everywhere)?)?;
            return Ok(if annotated.1.holds().is_some() { annotated } else { plain });
        }
        Ok(plain)
    }

    /// For a bidirectional kernel, comments that show the case as it gets it.
    pub fn note_on_erasure(&self, system: &System, case: &Case, holds: bool) -> Option<String> {
        let question = match holds {
            _ if !self.declared.bidirectional => return None,
            true => self.question(system, Operation::Check, case.clone()).ok()?,
            false => self.underivable(system, Operation::Check, case).ok()?.0,
        };
        let source = question.case.to_source(system, holds);
        let claims = source.strip_prefix(&format!("{system}\n"))?.lines();
        let comments = String::from_iter(claims.map(|line| format!("--   {line}\n")));
        Some(format!("-- A bidirectional kernel gets it as:\n{comments}"))
    }
}
