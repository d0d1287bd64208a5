//! Takes the claims of a file through one kernel or both.

use crate::front::reporter::{MAX_OUTPUT, MAX_TYPE};
use crate::front::stream::{Decider, Effect};
use crate::front::verdict::{Answers, Diagnostic};
use crate::front::{Reporter, Stop};
use lemmafuzz_fast::lang as fast;
use lemmafuzz_reference::lang as reference;
use lemmafuzz_syntax::lang::{
    Claim, ClaimKind, Declaration, Failure, Printer, Problem, System, Term,
};
use lemmafuzz_syntax::{Name, OutOfFuel, Span};

/// How much of a value without an end is shown.
const GLIMPSE: usize = 6;

/// What a writer who is used to another language may have meant.
fn hint(problem: &Problem, source: &str, span: Span) -> Option<String> {
    let (text, rest) = (&source[span.range()], source[span.range().end..].trim_start());
    let hint = match problem {
        Problem::NotAFunction(_) if rest.starts_with('*') => {
            "`*` is a sort; to multiply, write `×` or `**`"
        }
        Problem::Unbound if text.contains('-') => "a name may hold `-`; to subtract, add spaces",
        Problem::Unbound if text == "_" => {
            "a pattern starts with a constructor; there is no wildcard"
        }
        _ => return None,
    };
    Some(hint.to_owned())
}

pub struct Session<'a> {
    report: Reporter<'a>,
    system: &'a System,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
    printer: Printer<'a>,
    /// The names that the printer gets once a normal form has a free variable.
    declared: Vec<Name>,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, system: &'a System) -> Self {
        let fast = (report.uses_fast())
            .then(|| fast::Kernel::new(system, report.fuel(fast::DEFAULT_FUEL)));
        let reference = (report.uses_reference())
            .then(|| reference::Kernel::new(system, report.fuel(reference::DEFAULT_FUEL)));
        let printer = Printer::new(system, []).abbreviated(MAX_OUTPUT);
        Self { report, system, fast, reference, printer, declared: Vec::new() }
    }

    fn observe(&mut self, term: &Term, depth: usize) -> Answers<Term, OutOfFuel> {
        let reference = self.reference.as_ref().map(|it| it.observe(term, depth));
        [self.fast.as_mut().map(|it| it.observe(term, depth)), reference]
    }

    fn show(&mut self, term: &Term) -> String {
        if term.loose() > 0 {
            self.printer.bind(std::mem::take(&mut self.declared));
        }
        self.printer.term(term)
    }

    fn evaluate(&mut self, claim: Span, term: &Term) -> Result<(), Stop> {
        let (report, answers) = (self.report, self.observe(term, usize::MAX));
        let normal = report.normal_form(claim, answers, || {
            let start = self.observe(term, GLIMPSE).into_iter().flatten().next()?.ok()?;
            Some(format!("the value begins `{:.2000}`", self.show(&start)))
        })?;
        report.result(claim, &self.show(&normal))
    }
}

impl Decider for Session<'_> {
    type Claim = Claim;

    fn effect(claim: &Claim) -> (Span, Effect) {
        let effect = match &claim.kind {
            ClaimKind::Declare(Declaration::Assume(..)) => Effect::Assumes(1),
            ClaimKind::Declare(Declaration::Data(signature)) => Effect::Assumes(signature.width()),
            ClaimKind::Declare(Declaration::Define(..)) => Effect::Defines,
            ClaimKind::Check => Effect::Checks,
            ClaimKind::Reject => Effect::Rejects,
        };
        (claim.span, effect)
    }

    fn evaluate_variable(&mut self, definition: Span, index: u32) -> Result<(), Stop> {
        self.evaluate(definition, &Term::Var(index))
    }

    fn claim(&mut self, claim: &Claim) -> Result<(), Stop> {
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
            Some(Ok(derivation)) => report.derivation(claim.span, derivation.lines(self.system))?,
            Some(Err(Failure::Rejected(error))) => {
                report.no_derivation(claim.span, || error.message(self.system))?;
            }
            _ => {}
        }
        let answers = [fast, reference.map(|answer| answer.map(drop))];
        report.verdict((claim.span, claim.kind != ClaimKind::Reject), answers, |failure| {
            let Failure::Rejected(error) = failure else { return None };
            let (span, mut title) = (claim.locate(error), error.message(self.system));
            if matches!(error.problem, Problem::Unbound) {
                title += &format!(" `{}`", report.quote(span));
            }
            Some(Diagnostic::new(span, title).noting(hint(
                &error.problem,
                &report.source.text,
                span,
            )))
        })?;
        match &claim.kind {
            _ if !report.evaluates() => {}
            ClaimKind::Declare(declaration) => self.declared.extend(declaration.names()),
            ClaimKind::Check => self.evaluate(claim.span, term)?,
            ClaimKind::Reject => {}
        }
        Ok(())
    }

    fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let term = &claim.term.term;
        let ty =
            (claim.given_type().cloned()).or_else(|| self.fast.as_mut()?.infer(term).ok()).or_else(
                || Some(self.reference.as_mut()?.judge(term, None).ok()?.conclusion().ty.clone()),
            );
        Some(Printer::new(self.system, []).abbreviated(MAX_TYPE).term(&ty?))
    }
}
