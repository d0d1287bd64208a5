//! Takes the claims of a file through one kernel or both.

use crate::arguments::Kernels;
use crate::front::reporter::{MAX_OUTPUT, MAX_TYPE};
use crate::front::sized::claims::explain;
use crate::front::{Job, Reporter, Stop};
use crate::output::{Exit, print};
use lemmafuzz_fast::{sized::DEFAULT_FUEL as FAST_FUEL, subtyping as fast};
use lemmafuzz_reference::sized::{DEFAULT_FUEL as REFERENCE_FUEL, substitution::unfold_in};
use lemmafuzz_reference::subtyping::environment::{Dependence, Flaw, decreasing, well_formed};
use lemmafuzz_reference::subtyping::{Rewriting, confirm, search, signature};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::Span;
use lemmafuzz_syntax::sized::{Failure, Problem, Term, Type, TypeError};
use lemmafuzz_syntax::subtyping::{Certificate, Claim, ClaimKind, File, Located, Scope};

pub struct Session<'a> {
    report: Reporter<'a>,
    file: &'a File,
    kernels: Kernels,
    pub scope: Scope,
    /// The value of each variable of the context that has one.
    values: Vec<Option<&'a Term>>,
    /// The typing of each definition and each `check`, for the compiler.
    pub typings: Vec<Certificate>,
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, file: &'a File) -> Self {
        let (kernels, scope) =
            (report.options.kernels.unwrap_or(Kernels::Fast), file.scope.clone());
        Self { report, file, kernels, scope, values: Vec::new(), typings: Vec::new() }
    }

    /// Decides the claims in order. A declaration that fails ends the file.
    pub fn run(&mut self) -> Result<usize, Stop> {
        let is_needed =
            |claim: &Claim| !matches!(claim.kind, ClaimKind::Judge(..) | ClaimKind::Decreasing(_));
        let (report, file) = (self.report, self.file);
        report.decide(file.claims.iter().map(|it| (it, is_needed(it))), |claim| self.claim(claim))
    }

    /// The verdict of the chosen kernels. With both, the rules confirm an acceptance, and the search a rejection.
    pub fn judge(
        &self,
        scope: &Scope,
        term: &Term,
        ty: Option<&Type>,
    ) -> Result<Certificate, Failure> {
        let confirmed = |typing: Certificate| confirm(scope, term, &typing).map(|_| typing);
        let reference =
            || search(scope, term, ty, self.report.fuel(REFERENCE_FUEL)).and_then(confirmed);
        let fast = || fast::check(scope, term, ty, self.report.fuel(FAST_FUEL));
        // A disagreement is no rejection, so that it cannot satisfy a `reject`.
        let problem = Problem::Recursion("the kernels disagree, which is a bug");
        let bug = || Failure::Undecided(Box::new(TypeError { position: 0, problem }));
        match self.kernels {
            Kernels::Fast => fast(),
            Kernels::Reference => reference(),
            Kernels::Both => match fast() {
                Ok(typing) => confirmed(typing).map_err(|_| bug()),
                Err(failure @ Failure::Rejected(_)) => match reference() {
                    Ok(_) => Err(bug()),
                    Err(Failure::Rejected(_)) => Err(failure),
                    unknown => unknown,
                },
                Err(_) => reference(),
            },
        }
    }

    fn claim(&mut self, claim: &'a Claim) -> Result<(), Stop> {
        let (scope, fuel) = (&self.file.scope, self.report.fuel(FAST_FUEL));
        match &claim.kind {
            ClaimKind::Signature(holds) => match (signature::validate(scope), holds) {
                (Ok(()), false) => {
                    Err(self.report.unexpected(claim.span, "the signature is valid"))
                }
                (Err(defect), true) => {
                    let span = self.file.locate_variant(defect.datatype, &defect.constructor);
                    Err(self.report.show(Exit::Failure, span, &printable(&defect.message), &[]))
                }
                _ => Ok(()),
            },
            ClaimKind::Environment(holds) => {
                let judge = &|scope: &Scope, term: &Term, ty: &Type| {
                    self.judge(scope, term, Some(ty)).map(drop)
                };
                self.environment(claim, well_formed(scope, judge, fuel), *holds, "well formed")
            }
            ClaimKind::Decreasing(holds) => self.environment(
                claim,
                decreasing(scope, Dependence::Transitive, fuel),
                *holds,
                "argument decreasing",
            ),
            ClaimKind::Declare(name, ty, value) => {
                value.iter().try_for_each(|value| self.judgment(claim, value, Some(ty), true))?;
                self.scope.context.push((name.clone(), ty.clone()));
                self.values.push(value.as_ref().map(|it| &it.term));
                Ok(())
            }
            ClaimKind::Judge(subject, ty, holds) => {
                self.judgment(claim, subject, ty.as_ref(), *holds)?;
                if *holds && self.report.evaluates() {
                    self.evaluate(claim.span, &subject.term)
                } else {
                    Ok(())
                }
            }
        }
    }

    fn environment(
        &self,
        claim: &Claim,
        verdict: Result<(), Flaw>,
        holds: bool,
        quality: &str,
    ) -> Result<(), Stop> {
        match (verdict, holds) {
            (Err(Flaw::OutOfFuel), _) => {
                Err(self.report.out_of_fuel(claim.span, "reference", None))
            }
            (Ok(()), false) => {
                Err(self.report.unexpected(claim.span, &format!("the environment is {quality}")))
            }
            (Err(Flaw::Found { function, place, message }), true) => {
                let (name, bodies) = self.file.locate_function(function);
                let span = place.map_or(name, |(index, at)| {
                    at.map_or(bodies[index].span, |at| bodies[index].locate(at))
                });
                Err(self.report.show(Exit::Failure, span, &printable(&message), &[]))
            }
            _ => Ok(()),
        }
    }

    fn judgment(
        &mut self,
        claim: &Claim,
        subject: &Located,
        ty: Option<&Type>,
        holds: bool,
    ) -> Result<(), Stop> {
        let (report, scope, term) = (self.report, &self.scope, &subject.term);
        let answer = self.judge(scope, term, ty);
        let derived = (answer.as_ref().ok().filter(|_| report.options.derivation))
            .map(|typing| confirm(scope, term, typing).map(|derivation| (derivation, typing)));
        match (&answer, &derived) {
            (_, Some(Ok((derivation, _)))) => {
                report.derivation(claim.span, derivation.lines(scope))?
            }
            (Err(Failure::Rejected(error)), _) => {
                report.no_derivation(claim.span, || scope.explain(term, error))?;
            }
            _ => {}
        }
        let confirmed = derived.map(|derived| derived.map(|(_, typing)| typing.clone()));
        let answers =
            if report.uses_fast() { [Some(answer), confirmed] } else { [None, Some(answer)] };
        let typing = report.verdict((claim.span, holds), answers, |failure| {
            explain(report, failure, |at| subject.locate(at), "this judgment was not settled")
        })?;
        let Some(typing) = typing else { return Ok(()) };
        match report.options.job {
            Job::Check if ty.is_none() => {
                _ = print(&format!(
                    "{}: {}",
                    report.place(claim.span),
                    typing.ty.abbreviated(MAX_TYPE)
                ))?
            }
            Job::Prepare => self.typings.push(typing),
            _ => {}
        }
        Ok(())
    }

    fn evaluate(&self, claim: Span, term: &Term) -> Result<(), Stop> {
        let (environment, values) = (&*self.scope.environment, || self.values.iter().copied());
        let mut equations = environment.functions().iter().flat_map(|it| &it.equations);
        if equations.any(|it| it.body.loose() as usize > it.names.len()) {
            return Err(self.report.show(
                Exit::Failure,
                claim,
                "an equation has an unbound name",
                &[],
            ));
        }
        let fast = (self.kernels != Kernels::Reference)
            .then(|| fast::normalize(environment, values(), term, self.report.fuel(FAST_FUEL)));
        let reference = (self.kernels != Kernels::Fast).then(|| {
            let fuel = &mut self.report.fuel(REFERENCE_FUEL);
            Rewriting::new(environment).normalize(&unfold_in(values(), term, fuel)?, fuel)
        });
        let normal = self.report.normal_form(claim, [fast, reference], || None)?;
        self.report.result(claim, &self.scope.printer().abbreviated(MAX_OUTPUT).term(&normal))
    }
}
