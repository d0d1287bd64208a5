//! Takes the claims of a file through one kernel or both.

use super::voice::Voice;
use crate::front::{Reporter, Stop};
use crate::output::Exit;
use lemmafuzz_fast::sized as fast;
use lemmafuzz_reference::sized as reference;
use lemmafuzz_syntax::Span;
use lemmafuzz_syntax::sized::{Claim, ClaimKind, Located, Scope, Term, Type};

pub struct Session<'a> {
    pub voice: Voice<'a>,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, scope: &Scope) -> Self {
        let fuel = [fast::DEFAULT_FUEL, reference::DEFAULT_FUEL].map(|it| report.fuel(it));
        Self {
            voice: Voice::new(report, scope.printer()),
            fast: report.uses_fast().then(|| fast::Kernel::new(scope.clone(), fuel[0])),
            reference: report
                .uses_reference()
                .then(|| reference::Kernel::new(scope.clone(), fuel[1])),
        }
    }

    pub fn claim(&mut self, Claim { kind, span, .. }: &Claim) -> Result<(), Stop> {
        match kind {
            ClaimKind::Data(index, valid) => return self.datatype(*span, *index, *valid),
            ClaimKind::Assume(name, ty) => {
                self.fast.iter_mut().for_each(|kernel| kernel.assume(name, ty));
                self.reference.iter_mut().for_each(|kernel| kernel.assume(name, ty));
                self.voice.declare(name, None);
            }
            ClaimKind::Define(name, value, given) => {
                let Some(ty) = self.judge((*span, true), value, given.as_ref())? else {
                    return Ok(());
                };
                self.fast.iter_mut().for_each(|kernel| kernel.define(name, &value.term, &ty));
                self.reference.iter_mut().for_each(|kernel| kernel.define(name, &value.term, &ty));
                self.voice.declare(name, Some(*span));
            }
            ClaimKind::Judge(subject, given, holds) => {
                if let Some(ty) = self.judge((*span, *holds), subject, given.as_ref())?
                    && self.voice.checked(*span, given.is_none().then_some(&ty))?
                {
                    self.evaluate(*span, &subject.term)?;
                }
            }
        }
        Ok(())
    }

    fn datatype(&self, claim: Span, index: usize, valid: bool) -> Result<(), Stop> {
        let fast = self.fast.iter().map(|kernel| kernel.validate(index));
        let reference = self.reference.iter().map(|kernel| kernel.validate(index));
        let report = self.voice.report;
        match fast.chain(reference).find(|it| it.is_ok() != valid) {
            None => Ok(()),
            Some(Ok(())) => Err(report.unexpected(claim, "the datatype is valid")),
            Some(Err(problem)) => Err(report.show(Exit::Failure, claim, &problem.message(""), &[])),
        }
    }

    /// With both kernels, the rules confirm an acceptance, and the search a rejection.
    fn judge(
        &mut self,
        claim: (Span, bool),
        subject: &Located,
        ty: Option<&Type>,
    ) -> Result<Option<Type>, Stop> {
        let (term, fast) = (&subject.term, self.fast.as_ref());
        let answers = match &self.reference {
            None => (fast.map(|kernel| kernel.check(term, ty)), None),
            Some(reference) => match fast.map(|kernel| kernel.certify(term, ty)) {
                Some(Ok(typing)) => {
                    (Some(Ok(typing.ty.clone())), Some(reference.confirm(term, &typing)))
                }
                other => (other.map(|it| it.map(|it| it.ty)), Some(reference.judge(term, ty))),
            },
        };
        self.voice.verdict(claim, subject, answers)
    }

    pub fn evaluate(&mut self, claim: Span, term: &Term) -> Result<(), Stop> {
        let fast = self.fast.as_mut().map(|kernel| kernel.normalize(term));
        self.voice.normal_form(claim, [fast, self.reference.as_ref().map(|it| it.normalize(term))])
    }
}
