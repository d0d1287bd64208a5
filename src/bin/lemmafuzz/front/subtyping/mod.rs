//! Files and systems of `subtyping`.

pub mod compile;

use super::algebraic::{Answers, LazyPrinter, on_declaration, on_term, show_type, unreadable};
use super::driver::{self, Role, Session, Statement, Subject};
use super::verdict::PerKernel;
use super::{Abort, Diagnostic, Front, Reporter};
use crate::output::Exit;
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_fast::subtyping as fast;
use lemmafuzz_gen::subtyping::expected_rules;
use lemmafuzz_properties::subtyping::system_of;
use lemmafuzz_reference::subtyping::decreasing::{Dependence, decreasing};
use lemmafuzz_reference::subtyping::{self as reference, Derivation, environment, signature};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::algebraic::{Located, Term, Type};
use lemmafuzz_syntax::subtyping::{Claim, ClaimKind, Claims, Defect, Flaw, Scope, System};
use lemmafuzz_syntax::{Failure, Line, Span};

pub const FRONT: Front = Front { calculus: "subtyping", run, describe };

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    run_in(report, report.options.system.as_ref().map(system_of).transpose()?)
}

fn run_in(report: Reporter<'_>, system: Option<System>) -> Result<(), Abort> {
    let claims = Claims::new(&report.source.text, system).map_err(|it| unreadable(report, it))?;
    let scope = claims.scope();
    let kernels = report.kernels(
        (fast::DEFAULT_FUEL, |fuel| fast::Kernel::new(scope.clone(), fuel)),
        (reference::DEFAULT_FUEL, |fuel| reference::Kernel::new(scope.clone(), fuel)),
    );
    let printer = LazyPrinter::new(scope.printer());
    let mut equations = scope.environment.functions().iter().flat_map(|it| &it.equations);
    let is_closed = equations.all(|it| it.body.loose() as usize <= it.names.len());
    driver::run(report, Subtyping { report, claims, kernels, printer, is_closed })
}

fn describe(system: &SystemChoice, json: bool) -> Result<String, Error> {
    let system = system_of(system)?;
    let (source, recursion) = match system {
        System::Core => ("Figure 8.4", "letrec, which need not stop"),
        System::Guard => ("Figures 8.5 and 8.6", "letrec, under the guard condition"),
        System::Hat => ("Figure 8.7", "letrec, with stages"),
        System::Fun => ("Figure 9.2", "overloaded functions, defined by equations"),
        System::Def => ("Definition 9.7.3", "overloaded functions, defined with case"),
    };
    let (name, source, rules) =
        (system.name(), format!("Frade 2003, {source}"), expected_rules(system));
    if json {
        return Ok(serde_json::json!({"calculus": "subtyping", "name": name, "source": source, "recursion": recursion, "rules": rules}).to_string());
    }
    Ok(format!("{name}: {source}\nrecursion: {recursion}\nrules: {}", rules.join(", ")))
}

struct Subtyping<'a> {
    report: Reporter<'a>,
    claims: Claims<'a>,
    kernels: PerKernel<fast::Kernel, reference::Kernel>,
    printer: LazyPrinter,
    /// Whether no equation has an unbound name, as one may in an environment that the file rejects.
    is_closed: bool,
}

impl Subtyping<'_> {
    /// With both kernels, the rules confirm an acceptance, and the search a rejection.
    fn judge(&self, subject: &Located, ty: Option<&Type>) -> Answers {
        let (term, fast) = (&subject.term, self.kernels.fast.as_ref());
        let Some(reference) = &self.kernels.reference else {
            return on_term(self.report, subject, fast.map(|fast| fast.check(term, ty)), None);
        };
        let certificate = fast.map(|fast| fast.certify(term, ty));
        let derivation = match &certificate {
            Some(Ok(certificate)) => reference.confirm(term, certificate),
            _ => reference.judge(term, ty),
        };
        on_term(self.report, subject, certificate.map(|it| Ok(it?.ty)), Some(derivation))
    }

    /// The reference's verdict on the environment. A certificate of the fast kernel spares it the search for a body.
    fn well_formed(&self) -> Result<(), Flaw> {
        let (fast, fuel) = (self.kernels.fast.as_ref(), self.report.fuel(reference::DEFAULT_FUEL));
        let judge = |scope: &Scope, term: &Term, ty: &Type| {
            match fast.map(|fast| fast.certify_in(&scope.context, term, Some(ty))) {
                Some(Ok(certificate)) => reference::confirm(scope, term, &certificate, fuel),
                _ => reference::derive(scope, term, Some(ty), fuel),
            }
            .map(drop)
        };
        environment::well_formed(self.claims.scope(), &judge, fuel)
    }

    fn defect(&self, defect: Defect) -> Failure<Diagnostic> {
        let places = self.claims.places();
        let span = places.variant(self.claims.scope(), defect.datatype, &defect.constructor);
        Failure::Rejected(Diagnostic::new(span, printable(&defect.message)).into())
    }

    fn flaw(&self, flaw: Flaw) -> Failure<Diagnostic> {
        let Flaw::Found { function, place, message } = flaw else { return Failure::out_of_fuel() };
        let (name, bodies) = self.claims.places().function(function);
        let span = place.map_or(name, |(index, at)| {
            at.map_or(bodies[index].span, |at| bodies[index].locate(at))
        });
        // An unbound name has no text in a term, but has in the file.
        let named = format!("name `{}`", self.report.quote(span));
        Failure::Rejected(
            Diagnostic::new(span, printable(&message).replace("name `?`", &named)).into(),
        )
    }
}

impl Session for Subtyping<'_> {
    type Claim = Claim;
    type Finding = Option<Type>;
    type Derivation = Derivation;
    type Error = Diagnostic;

    fn read(&mut self) -> Option<Result<Claim, Abort>> {
        Some(self.claims.next()?.map_err(|error| unreadable(self.report, error)))
    }

    fn statement(&self, &Claim { ref kind, span, .. }: &Claim) -> Statement {
        let declaration = |holds| Statement::new(span, Role::Declaration(0), holds);
        match *kind {
            ClaimKind::Signature(holds) => declaration(holds).meaning("the signature is valid"),
            ClaimKind::Environment(holds) => {
                declaration(holds).meaning("the environment is well formed")
            }
            ClaimKind::Decreasing(holds) => Statement::new(span, Role::Question, holds)
                .meaning("the environment is argument decreasing"),
            ClaimKind::Assume(..) => Statement::new(span, Role::Declaration(1), true),
            ClaimKind::Define(..) => Statement::new(span, Role::Definition, true),
            ClaimKind::Judge(.., holds) => Statement::judgment(span, holds),
        }
    }

    fn ask(&mut self, claim: &Claim) -> Answers {
        let scope = self.claims.scope();
        let (fast, reference) = (self.kernels.fast.as_ref(), self.kernels.reference.as_ref());
        let (defect, flaw) = (|it| self.defect(it), |it| self.flaw(it));
        on_declaration(match &claim.kind {
            ClaimKind::Signature(_) => PerKernel {
                fast: fast.map(|fast| fast.validate().map_err(defect)),
                reference: reference.map(|_| signature::validate(scope).map_err(defect)),
            },
            ClaimKind::Environment(_) => PerKernel {
                fast: fast.map(|fast| fast.well_formed().map_err(flaw)),
                reference: reference.map(|_| self.well_formed().map_err(flaw)),
            },
            // Only the reference has this test.
            ClaimKind::Decreasing(_) => {
                let fuel = self.report.fuel(reference::DEFAULT_FUEL);
                let answer = decreasing(scope, Dependence::Transitive, fuel).map_err(flaw);
                PerKernel { fast: None, reference: Some(answer) }
            }
            ClaimKind::Assume(..) => self.kernels.ask(|_| Ok(()), |_| Ok(())),
            ClaimKind::Define(_, term, ty) => return self.judge(term, Some(ty)),
            ClaimKind::Judge(term, ty, _) => return self.judge(term, ty.as_ref()),
        })
    }

    fn lines<'a>(&'a mut self, derivation: &'a Derivation) -> impl Iterator<Item = Line> {
        derivation.lines(self.printer.get())
    }

    fn explain(&self, _: &Claim, error: &Diagnostic) -> Diagnostic {
        error.clone()
    }

    fn record(&mut self, claim: &Claim, found: Option<Option<Type>>) -> Result<(), Abort> {
        match (&claim.kind, &found.flatten()) {
            (ClaimKind::Assume(name, ty), _) => {
                self.kernels.ask(|it| it.assume(name, ty), |it| it.assume(name, ty));
                self.printer.declare(name);
            }
            (ClaimKind::Define(name, Located { term, .. }, ty), _) => {
                self.kernels.ask(|it| it.define(name, term, ty), |it| it.define(name, term, ty));
                self.printer.declare(name);
            }
            (ClaimKind::Judge(_, None, _), Some(ty)) => show_type(self.report, claim.span, ty)?,
            _ => {}
        }
        Ok(())
    }

    fn evaluate(&mut self, span: Span, subject: Subject<'_, Claim>) -> Result<(), Abort> {
        if !self.is_closed {
            let title = "nothing can be evaluated, since an equation has an unbound name";
            return Err(self.report.show(Exit::Failure, Diagnostic::new(span, title)));
        }
        let term = match subject {
            Subject::Term(Claim { kind: ClaimKind::Judge(subject, ..), .. }) => &subject.term,
            Subject::Term(_) => return Ok(()),
            Subject::Definition(index) => &Term::var(index),
        };
        let forms = self.kernels.ask(|it| it.normalize(term), |it| it.normalize(term));
        self.printer.show_normal_form(self.report, span, forms)
    }
}
