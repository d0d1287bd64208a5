//! Takes the claims of a file through one kernel or both.

use crate::arguments::Kernels;
use crate::front::reporter::{MAX_OUTPUT, MAX_TYPE};
use crate::front::verdict::{Diagnostic, Meaning, Refusal};
use crate::front::{Reporter, Stop};
use crate::output::{Exit, print};
use lemmafuzz_fast::sized as fast;
use lemmafuzz_reference::sized::{self as reference, reduction, substitution};
use lemmafuzz_syntax::Span;
use lemmafuzz_syntax::sized::{Claim, ClaimKind, Failure, ReadError, Scope, Term, Type};

impl Refusal for Failure {
    fn meaning(&self) -> Meaning {
        match self {
            Failure::Rejected(_) => Meaning::Rejected,
            Failure::Undecided(_) => Meaning::Undecided,
            Failure::OutOfFuel => Meaning::OutOfFuel,
        }
    }
}

/// The parser also finds what is ill formed, such as an unknown datatype.
pub fn unread(report: Reporter<'_>, ReadError { error, ill_formed, .. }: &ReadError) -> Stop {
    let exit = if *ill_formed { Exit::Failure } else { Exit::Usage };
    report.show(exit, error.span, &error.message, &[])
}

/// `locate` gives the text of the subterm at a position, and `advice` is for a judgment that was given up.
pub fn explain(
    report: Reporter<'_>,
    failure: &Failure,
    locate: impl Fn(usize) -> Span,
    advice: &str,
) -> Option<Diagnostic> {
    let (Failure::Rejected(error) | Failure::Undecided(error)) = failure else { return None };
    let span = locate(error.position);
    let message = error.problem.message(&report.quote(span));
    Some(match failure {
        Failure::Rejected(_) => Diagnostic::new(span, message),
        _ => Diagnostic::new(span, advice)
            .noting([format!("with the types that were tried, {message}")]),
    })
}

pub struct Session<'a> {
    report: Reporter<'a>,
    scope: Scope,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, scope: Scope) -> Self {
        Self { report, scope }
    }

    pub fn claim(&mut self, claim: &Claim, is_subject: bool) -> Result<(), Stop> {
        let (term, given, holds) = match &claim.kind {
            ClaimKind::Data(index, valid) => return self.datatype(claim, *index, *valid),
            ClaimKind::Assume(name, ty) => {
                self.scope.assume(name.clone(), ty.clone());
                return Ok(());
            }
            ClaimKind::Define(_, term, ty) => (term, ty, true),
            ClaimKind::Judge(term, ty, holds) => (term, ty, *holds),
        };
        let Some(ty) = self.judge(claim, term, given.as_ref(), holds)? else { return Ok(()) };
        let evaluates = self.report.evaluates();
        if is_subject && evaluates {
            self.evaluate(claim.span, term)?;
        } else if is_subject && given.is_none() {
            print(&format!("{}: {}", self.report.place(claim.span), ty.abbreviated(MAX_TYPE)))?;
        }
        if let ClaimKind::Define(name, ..) = &claim.kind {
            self.scope.define(name.clone(), ty, term.clone());
        }
        Ok(())
    }

    fn datatype(&self, claim: &Claim, index: usize, valid: bool) -> Result<(), Stop> {
        let (report, datatype) = (self.report, &self.scope.signature.datatypes()[index]);
        let fast = report.uses_fast().then(|| fast::validate(&self.scope, datatype));
        let reference = report.uses_reference().then(|| reference::validate(&self.scope, datatype));
        match fast.into_iter().chain(reference).find(|it| it.is_ok() != valid) {
            None => Ok(()),
            Some(Ok(())) => Err(report.unexpected(claim.span, "the datatype is valid")),
            Some(Err(problem)) => {
                Err(report.show(Exit::Failure, claim.span, &problem.message(""), &[]))
            }
        }
    }

    /// The type, unless the claim is rightly rejected. The rules confirm the fast kernel's certificate, and with
    /// `--kernel both` the search has to agree too.
    fn judge(
        &self,
        claim: &Claim,
        term: &Term,
        ty: Option<&Type>,
        holds: bool,
    ) -> Result<Option<Type>, Stop> {
        let (report, scope) = (self.report, &self.scope);
        let search = || reference::derive(scope, term, ty, report.fuel(reference::DEFAULT_FUEL));
        let fast = (report.uses_fast())
            .then(|| fast::check(scope, term, ty, report.fuel(fast::DEFAULT_FUEL)));
        let reference = report.uses_reference().then(|| match &fast {
            Some(Ok(typing)) => {
                if report.options.kernels == Some(Kernels::Both) {
                    search()?;
                }
                reference::confirm(scope, term, &typing.certificate())
            }
            _ => search(),
        });
        match &reference {
            Some(Ok(derivation)) => report.derivation(claim.span, derivation.lines(scope))?,
            Some(Err(Failure::Rejected(error))) => {
                report.no_derivation(claim.span, || error.message(scope, term))?;
            }
            _ => {}
        }
        let fast = fast.map(|answer| answer.map(|typing| typing.ty()));
        let reference = reference.map(|answer| answer.map(|it| it.ty().clone()));
        report.verdict((claim.span, holds), [fast, reference], |failure| {
            explain(report, failure, |at| claim.locate(at), "give each `letrec` here its type")
        })
    }

    fn evaluate(&self, claim: Span, term: &Term) -> Result<(), Stop> {
        let (report, scope) = (self.report, &self.scope);
        let context = scope.declarations().iter().map(|it| it.value.as_ref());
        let fast = (report.uses_fast())
            .then(|| fast::normalize(context, term, report.fuel(fast::DEFAULT_FUEL)));
        let reference = report.uses_reference().then(|| {
            let fuel = &mut report.fuel(reference::DEFAULT_FUEL);
            reduction::normalize(&substitution::unfold(scope, term, fuel)?, fuel)
        });
        let normal = report.normal_form(claim, [fast, reference], || None)?;
        report.result(claim, &scope.printer().abbreviated(MAX_OUTPUT).term(&normal))
    }
}
