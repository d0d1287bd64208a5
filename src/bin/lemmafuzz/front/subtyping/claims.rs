//! Takes the claims of a file through one kernel or both.

use crate::front::sized::voice::{Voice, unread};
use crate::front::{Reporter, Stop};
use crate::output::Exit;
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_reference::subtyping::decreasing::{Dependence, decreasing};
use lemmafuzz_reference::subtyping::environment::{Flaw, well_formed};
use lemmafuzz_reference::subtyping::{self as reference, signature};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::Span;
use lemmafuzz_syntax::algebraic::{Failure, Located, Problem, Term, Type};
use lemmafuzz_syntax::subtyping::{Claim, ClaimKind, Claims, Places, Scope};
use std::cell::Cell;
use std::sync::Arc;

pub struct Session<'a> {
    pub voice: Voice<'a>,
    /// The declarations, with an empty context.
    scope: Scope,
    places: Arc<Places>,
    /// Whether no equation has an unbound name, as one may in an environment that the file rejects.
    is_closed: bool,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, claims: &Claims<'_>) -> Self {
        let (scope, places) = (claims.scope().clone(), claims.places());
        let mut equations = scope.environment.functions().iter().flat_map(|it| &it.equations);
        let fuel = [fast::DEFAULT_FUEL, reference::DEFAULT_FUEL].map(|it| report.fuel(it));
        Self {
            voice: Voice::new(report, scope.printer()),
            is_closed: equations.all(|it| it.body.loose() as usize <= it.names.len()),
            fast: report.uses_fast().then(|| fast::Kernel::new(scope.clone(), fuel[0])),
            reference: report
                .uses_reference()
                .then(|| reference::Kernel::new(scope.clone(), fuel[1])),
            scope,
            places,
        }
    }

    /// Decides the claims in order, and returns their number. A declaration that fails ends the file.
    pub fn run(&mut self, claims: Claims<'_>) -> Result<usize, Stop> {
        let is_needed =
            |claim: &Claim| !matches!(claim.kind, ClaimKind::Judge(..) | ClaimKind::Decreasing(_));
        let report = self.voice.report;
        report.decide(claims, |it| unread(report, it), is_needed, |claim| self.claim(&claim))
    }

    fn claim(&mut self, &Claim { ref kind, span, .. }: &Claim) -> Result<(), Stop> {
        let fuel = self.voice.report.fuel(reference::DEFAULT_FUEL);
        match kind {
            ClaimKind::Signature(holds) => self.signature((span, *holds))?,
            ClaimKind::Environment(holds) => {
                let disagree = Cell::new(false);
                let judge = |scope: &Scope, term: &Term, ty: &Type| {
                    self.obligation(scope, (term, ty), &disagree)
                };
                let verdict = well_formed(&self.scope, &judge, fuel);
                // A disagreement is no flaw, so it cannot satisfy a `reject`.
                self.environment((span, *holds || disagree.get()), verdict, "well formed")?;
            }
            ClaimKind::Decreasing(holds) => {
                let verdict = decreasing(&self.scope, Dependence::Transitive, fuel);
                self.environment((span, *holds), verdict, "argument decreasing")?;
            }
            ClaimKind::Assume(name, ty) => {
                self.voice.declare(name, None);
                self.fast.iter_mut().for_each(|kernel| kernel.assume(name, ty));
                self.reference.iter_mut().for_each(|kernel| kernel.assume(name, ty));
            }
            ClaimKind::Define(name, value, ty) => {
                self.judge((span, true), value, Some(ty))?;
                self.voice.declare(name, Some(span));
                self.fast.iter_mut().for_each(|kernel| kernel.define(name, &value.term, ty));
                self.reference.iter_mut().for_each(|kernel| kernel.define(name, &value.term, ty));
            }
            ClaimKind::Judge(subject, given, holds) => {
                let Some(ty) = self.judge((span, *holds), subject, given.as_ref())? else {
                    return Ok(());
                };
                if self.voice.checked(span, given.is_none().then_some(&ty))? {
                    self.evaluate(span, &subject.term)?;
                }
            }
        }
        Ok(())
    }

    fn signature(&self, (claim, holds): (Span, bool)) -> Result<(), Stop> {
        let report = self.voice.report;
        match (signature::validate(&self.scope), holds) {
            (Ok(()), false) => Err(report.unexpected(claim, "the signature is valid")),
            (Err(defect), true) => {
                let span = self.places.variant(&self.scope, defect.datatype, &defect.constructor);
                Err(report.show(Exit::Failure, span, &printable(&defect.message), &[]))
            }
            _ => Ok(()),
        }
    }

    fn environment(
        &self,
        (claim, holds): (Span, bool),
        verdict: Result<(), Flaw>,
        quality: &str,
    ) -> Result<(), Stop> {
        let report = self.voice.report;
        match (verdict, holds) {
            (Err(Flaw::OutOfFuel), _) => {
                let note = format!("the question was whether the environment is {quality}");
                let kernel = if self.reference.is_some() { "reference" } else { "fast" };
                Err(report.out_of_fuel(claim, kernel, Some(note)))
            }
            (Ok(()), false) => {
                Err(report.unexpected(claim, &format!("the environment is {quality}")))
            }
            (Err(Flaw::Found { function, place, message }), true) => {
                let (name, bodies) = self.places.function(function);
                let span = place.map_or(name, |(index, at)| {
                    at.map_or(bodies[index].span, |at| bodies[index].locate(at))
                });
                // An unbound name has no text in a term, but has in the file.
                let message = printable(&message)
                    .replace("name `?`", &format!("name `{}`", report.quote(span)));
                Err(report.show(Exit::Failure, span, &message, &[]))
            }
            _ => Ok(()),
        }
    }

    /// One verdict on the body of an equation.
    fn obligation(
        &self,
        scope: &Scope,
        (term, ty): (&Term, &Type),
        disagree: &Cell<bool>,
    ) -> Result<(), Failure> {
        let fuel = self.voice.report.fuel(reference::DEFAULT_FUEL);
        let search = || reference::derive(scope, term, Some(ty), fuel).map(drop);
        let (fast, rules) = match &self.fast {
            None => return search(),
            Some(fast) if self.reference.is_none() => {
                return fast.check_in(&scope.context, term, Some(ty)).map(drop);
            }
            Some(fast) => match fast.certify_in(&scope.context, term, Some(ty)) {
                Ok(typing) => (Ok(()), reference::confirm(scope, term, &typing, fuel).map(drop)),
                Err(failure) => (Err(failure), search()),
            },
        };
        match (fast, rules) {
            (Ok(()), Err(Failure::Rejected(error))) | (Err(Failure::Rejected(error)), Ok(())) => {
                disagree.set(true);
                Err(Problem::Recursion("the kernels disagree, which is a bug").at(error.position))
            }
            (fast, Ok(()) | Err(Failure::Rejected(_))) => fast,
            (_, unknown) => unknown,
        }
    }

    /// With both kernels, the rules confirm an acceptance, and the search a rejection.
    fn judge(
        &mut self,
        claim: (Span, bool),
        subject: &Located,
        ty: Option<&Type>,
    ) -> Result<Option<Type>, Stop> {
        let term = &subject.term;
        let Some(reference) = &self.reference else {
            return self.voice.verdict(
                claim,
                subject,
                (self.fast.as_ref().map(|it| it.check(term, ty)), None),
            );
        };
        let typing = self.fast.as_ref().map(|kernel| kernel.certify(term, ty));
        let derivation = match &typing {
            Some(Ok(typing)) => reference.confirm(term, typing),
            _ => reference.judge(term, ty),
        };
        self.voice.verdict(claim, subject, (typing.map(|it| it.map(|it| it.ty)), Some(derivation)))
    }

    pub fn evaluate(&mut self, claim: Span, term: &Term) -> Result<(), Stop> {
        if !self.is_closed {
            let title = "nothing can be evaluated, since an equation has an unbound name";
            return Err(self.voice.report.show(Exit::Failure, claim, title, &[]));
        }
        let reference = self.reference.as_ref().map(|kernel| kernel.normalize(term));
        self.voice.normal_form(claim, [self.fast.as_mut().map(|it| it.normalize(term)), reference])
    }
}
