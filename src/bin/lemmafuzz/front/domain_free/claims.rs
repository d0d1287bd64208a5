//! Takes the claims of a file through one kernel or both.

use crate::front::reporter::{MAX_OUTPUT, MAX_TYPE};
use crate::front::stream::{Decider, Effect};
use crate::front::verdict::Diagnostic;
use crate::front::{Reporter, Stop};
use lemmafuzz_fast::domain_free as fast;
use lemmafuzz_reference::domain_free as reference;
use lemmafuzz_syntax::domain_free::{Claim, ClaimKind, Failure, Printer, Problem, Term};
use lemmafuzz_syntax::{OutOfFuel, Span};

pub struct Session<'a> {
    report: Reporter<'a>,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
    printer: Printer,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>) -> Self {
        let fast = report.uses_fast().then(|| fast::Kernel::new(report.fuel(fast::DEFAULT_FUEL)));
        let reference = (report.uses_reference())
            .then(|| reference::Kernel::new(report.fuel(reference::DEFAULT_FUEL)));
        Self { report, fast, reference, printer: Printer::new([]).abbreviated(MAX_OUTPUT) }
    }

    fn explain(&self, claim: &Claim, failure: &Failure) -> Option<Diagnostic> {
        let (Failure::Rejected(error) | Failure::Undecided(error)) = failure else {
            return None;
        };
        let (span, title) = (claim.locate(error), error.message());
        Some(match error.problem {
            Problem::Unbound => {
                Diagnostic::new(span, format!("{title} `{}`", self.report.quote(span)))
            }
            Problem::NotInferable => Diagnostic::new(span, title)
                .noting(["give it a type and a name with `def`".to_owned()]),
            _ => Diagnostic::new(span, title),
        })
    }

    fn evaluate(&mut self, claim: Span, term: &Term, ty: Option<&Term>) -> Result<(), Stop> {
        let fast =
            self.fast.as_mut().map(|it| it.normalize(term, ty).map_err(|_| OutOfFuel::now()));
        let reference = self.reference.as_ref().map(|it| it.normalize(term));
        let normal = self.report.normal_form(claim, [fast, reference], || None)?;
        self.report.result(claim, &self.printer.term(&normal))
    }
}

impl Decider for Session<'_> {
    type Claim = Claim;

    fn effect(Claim { kind, span, .. }: &Claim) -> (Span, Effect) {
        match kind {
            ClaimKind::Declare(entry) if entry.value.is_some() => (*span, Effect::Defines),
            ClaimKind::Declare(_) => (*span, Effect::Assumes(1)),
            ClaimKind::Check => (*span, Effect::Checks),
            ClaimKind::Reject => (*span, Effect::Rejects),
        }
    }

    fn claim(&mut self, claim: &Claim) -> Result<(), Stop> {
        let (report, term, ty) = (self.report, &claim.term.term, claim.given_type());
        let declared = if let ClaimKind::Declare(entry) = &claim.kind { Some(entry) } else { None };
        let fast = self.fast.as_mut().map(|kernel| match declared {
            Some(entry) => kernel.declare(entry),
            None => kernel.check(term, ty),
        });
        let reference = self.reference.as_mut().map(|kernel| match declared {
            Some(entry) => kernel.declare(entry),
            None => kernel.judge(term, ty),
        });
        match &reference {
            Some(Ok(_)) if declared.is_some_and(|entry| entry.value.is_none()) => {}
            Some(Ok(derivation)) => report.derivation(claim.span, derivation.lines())?,
            Some(Err(Failure::Rejected(error))) => {
                report.no_derivation(claim.span, || error.message())?;
            }
            _ => {}
        }
        let (holds, reference) =
            (claim.kind != ClaimKind::Reject, reference.map(|it| it.map(drop)));
        report.verdict((claim.span, holds), [fast, reference], |it| self.explain(claim, it))?;
        match declared {
            _ if !report.evaluates() || !holds => {}
            Some(entry) => self.printer.bind([entry.name.clone()]),
            None => self.evaluate(claim.span, term, ty)?,
        }
        Ok(())
    }

    fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let ty = match (claim.given_type(), &mut self.fast, &self.reference) {
            (Some(ty), ..) => ty.clone(),
            (_, Some(fast), _) => fast.infer(&claim.term.term).ok()?,
            (.., other) => other.as_ref()?.judge(&claim.term.term, None).ok()?.typing()?.ty.clone(),
        };
        Some(Printer::new([]).abbreviated(MAX_TYPE).term(&ty))
    }

    fn evaluate_variable(&mut self, definition: Span, index: u32) -> Result<(), Stop> {
        self.evaluate(definition, &Term::var(index), None)
    }
}
