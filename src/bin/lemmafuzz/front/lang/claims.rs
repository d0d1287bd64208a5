//! Takes the claims of a file through one kernel or both.

use crate::front::reporter::{MAX_OUTPUT, MAX_TYPE};
use crate::front::verdict::{Answers, Diagnostic, Meaning, Refusal};
use crate::front::{Reporter, Stop};
use lemmafuzz_fast::lang as fast;
use lemmafuzz_reference::lang as reference;
use lemmafuzz_syntax::lang::{Claim, ClaimKind, Failure, Language, Printer, Problem, Term};
use lemmafuzz_syntax::{OutOfFuel, Span};

/// How much of a value without an end is shown.
const GLIMPSE: usize = 6;

impl Refusal for Failure {
    fn meaning(&self) -> Meaning {
        match self {
            Failure::Rejected(_) => Meaning::Rejected,
            Failure::OutOfFuel => Meaning::OutOfFuel,
        }
    }
}

pub struct Session<'a> {
    report: Reporter<'a>,
    language: &'a Language,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, language: &'a Language) -> Self {
        let fast = (report.uses_fast())
            .then(|| fast::Kernel::new(language, report.fuel(fast::DEFAULT_FUEL)));
        let reference = (report.uses_reference())
            .then(|| reference::Kernel::new(language, report.fuel(reference::DEFAULT_FUEL)));
        Self { report, language, fast, reference }
    }

    pub fn claim(&mut self, claim: &Claim) -> Result<(), Stop> {
        let (report, term, ty) = (self.report, &claim.term.term, claim.given_type());
        let fast = self.fast.as_mut().map(|kernel| match &claim.kind {
            ClaimKind::Declare(declaration) => kernel.declare(declaration),
            _ => kernel.check(term, ty),
        });
        let reference = self.reference.as_mut().map(|kernel| match &claim.kind {
            ClaimKind::Declare(declaration) => kernel.declare(declaration),
            _ => kernel.judge(term, ty),
        });
        match &reference {
            Some(Ok(derivation)) => {
                report.derivation(claim.span, derivation.lines(self.language))?
            }
            Some(Err(Failure::Rejected(error))) => {
                report.no_derivation(claim.span, || error.message(self.language))?;
            }
            _ => {}
        }
        let answers = [fast, reference.map(|answer| answer.map(drop))];
        report.verdict((claim.span, claim.kind != ClaimKind::Reject), answers, |failure| {
            let Failure::Rejected(error) = failure else { return None };
            let (span, mut title) = (claim.locate(error), error.message(self.language));
            if matches!(error.problem, Problem::Unbound) {
                title += &format!(" `{}`", report.quote(span));
            }
            Some(Diagnostic::new(span, title))
        })?;
        if report.evaluates() && claim.kind == ClaimKind::Check {
            self.evaluate(claim.span, term)?;
        }
        Ok(())
    }

    /// The type of a claim's term. Precondition: nothing is declared.
    pub fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let term = &claim.term.term;
        let ty =
            (claim.given_type().cloned()).or_else(|| self.fast.as_mut()?.infer(term).ok()).or_else(
                || Some(self.reference.as_mut()?.judge(term, None).ok()?.conclusion().ty.clone()),
            );
        Some(Printer::new(self.language, []).abbreviated(MAX_TYPE).term(&ty?))
    }

    fn observe(&mut self, term: &Term, depth: usize) -> Answers<Term, OutOfFuel> {
        let reference = self.reference.as_ref().map(|it| it.observe(term, depth));
        let reference = reference.map(|answer| answer.map_err(|_| OutOfFuel));
        [self.fast.as_mut().map(|it| it.observe(term, depth)), reference]
    }

    fn show(&self, term: &Term, limit: usize) -> String {
        let names = (self.fast.as_ref().map(fast::Kernel::names))
            .or_else(|| Some(self.reference.as_ref()?.context().names()));
        Printer::new(self.language, names.unwrap_or_default()).abbreviated(limit).term(term)
    }

    pub fn evaluate(&mut self, claim: Span, term: &Term) -> Result<(), Stop> {
        let (report, answers) = (self.report, self.observe(term, usize::MAX));
        let normal = report.normal_form(claim, answers, || {
            let start = self.observe(term, GLIMPSE).into_iter().flatten().next()?.ok()?;
            Some(format!("the value begins `{}`", self.show(&start, 2000)))
        })?;
        report.result(claim, &self.show(&normal, MAX_OUTPUT))
    }
}
