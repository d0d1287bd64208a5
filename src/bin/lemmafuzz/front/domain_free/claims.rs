//! Takes the claims of a file through one kernel or both.

use crate::front::reporter::MAX_OUTPUT;
use crate::front::verdict::{Diagnostic, Meaning, Refusal};
use crate::front::{Reporter, Stop};
use lemmafuzz_fast::domain_free as fast;
use lemmafuzz_reference::domain_free::{self as reference, normalize};
use lemmafuzz_syntax::domain_free::{Claim, Failure, Printer, Problem, Statement, Term};
use lemmafuzz_syntax::{OutOfFuel, Span};

impl Refusal for Failure {
    fn meaning(&self) -> Meaning {
        match self {
            Failure::Rejected(_) => Meaning::Rejected,
            Failure::NotInferable(_) => Meaning::Undecided,
            Failure::OutOfFuel => Meaning::OutOfFuel,
        }
    }
}

pub struct Session<'a> {
    report: Reporter<'a>,
    fast: Option<fast::Kernel<'a>>,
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

    pub fn claim(&mut self, claim: &'a Claim) -> Result<(), Stop> {
        let report = self.report;
        let fast = self.fast.as_mut().map(|kernel| match &claim.statement {
            Statement::Declare(entry) => kernel.declare(entry),
            Statement::Judge { term, ty, .. } => kernel.check(term, ty.as_ref()),
        });
        let reference = self.reference.as_mut().map(|kernel| match &claim.statement {
            Statement::Declare(entry) => kernel.declare(entry),
            Statement::Judge { term, ty, .. } => kernel.judge(term, ty.as_ref()),
        });
        match (&reference, &claim.statement) {
            (Some(Ok(_)), Statement::Declare(entry)) if entry.value.is_none() => {}
            (Some(Ok(derivation)), _) => report.derivation(claim.span, derivation.lines())?,
            (Some(Err(Failure::Rejected(error))), _) => {
                report.no_derivation(claim.span, || error.message())?;
            }
            _ => {}
        }
        let holds = !matches!(claim.statement, Statement::Judge { holds: false, .. });
        let answers = [fast, reference.map(|answer| answer.map(drop))];
        report.verdict((claim.span, holds), answers, |it| self.explain(claim.span, it))?;
        match &claim.statement {
            Statement::Declare(entry) => self.printer.bind(entry.name.clone()),
            Statement::Judge { term, ty, .. } if holds && report.evaluates() => {
                self.evaluate(claim.span, term, ty.as_ref())?;
            }
            Statement::Judge { .. } => {}
        }
        Ok(())
    }

    fn explain(&self, claim: Span, failure: &Failure) -> Option<Diagnostic> {
        let span = |subject: &Term| subject.span().unwrap_or(claim);
        Some(match failure {
            Failure::Rejected(error) => {
                let (span, mut title) = (span(&error.subject), error.message());
                if matches!(error.problem, Problem::Unbound) {
                    title += &format!(" `{}`", self.report.quote(span));
                }
                Diagnostic::new(span, title)
            }
            Failure::NotInferable(function) => {
                Diagnostic::new(span(function), "the type of a λ cannot be inferred")
                    .noting(["give it a type and a name with `def`".to_owned()])
            }
            Failure::OutOfFuel => return None,
        })
    }

    fn evaluate(&mut self, claim: Span, term: &'a Term, ty: Option<&'a Term>) -> Result<(), Stop> {
        let fuel = &mut self.report.fuel(reference::DEFAULT_FUEL);
        let fast = self.fast.as_mut().map(|it| it.normalize(term, ty).map_err(|_| OutOfFuel));
        let reference = self.reference.as_ref().map(|it| normalize(it.context(), term, fuel));
        let normal = self.report.normal_form(claim, [fast, reference], || None)?;
        self.report.result(claim, &self.printer.term(&normal))
    }
}
