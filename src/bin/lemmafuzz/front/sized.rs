//! Files and systems of `sized`.

use super::algebraic::{Answers, LazyPrinter, on_declaration, on_term, show_type, unreadable};
use super::driver::{self, Role, Session, Statement, Subject};
use super::verdict::PerKernel;
use super::{Abort, Diagnostic, Front, Reporter};
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_fast::sized as fast;
use lemmafuzz_gen::sized::expected_rules;
use lemmafuzz_properties::sized::system_of;
use lemmafuzz_reference::sized::{self as reference, Derivation};
use lemmafuzz_syntax::sized::{Claim, ClaimKind, Claims, Located, Problem, System, Term, Type};
use lemmafuzz_syntax::{Failure, Line, Span};

pub const FRONT: Front = Front { calculus: "sized", run, describe };

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    let system = report.options.system.as_ref().map(system_of).transpose()?;
    let claims = Claims::new(&report.source.text, system).map_err(|it| unreadable(report, it))?;
    let kernels = report.kernels(
        (fast::DEFAULT_FUEL, |fuel| fast::Kernel::new(claims.scope().clone(), fuel)),
        (reference::DEFAULT_FUEL, |fuel| reference::Kernel::new(claims.scope().clone(), fuel)),
    );
    let printer = LazyPrinter::new(claims.scope().printer());
    driver::run(report, SizedTypes { report, claims, kernels, printer })
}

fn describe(system: &SystemChoice, json: bool) -> Result<String, Error> {
    let system = system_of(system)?;
    let (source, recursion, datatypes) = match system {
        System::Hat => ("λ^, Frade 2003, Figure 3.4", "by stages", "positive"),
        System::Guard => {
            ("λG, Frade 2003, Figures 5.2 and 5.3", "by the guard condition", "strictly positive")
        }
    };
    let (name, rules) = (system.name(), expected_rules(system));
    if json {
        return Ok(serde_json::json!({"calculus": "sized", "name": name, "source": source, "datatypes": datatypes, "rules": rules}).to_string());
    }
    let rules = rules.join(", ");
    Ok(format!(
        "{name}: {source}\ntermination: {recursion}\ndatatypes: {datatypes}\nrules: {rules}"
    ))
}

struct SizedTypes<'a> {
    report: Reporter<'a>,
    claims: Claims<'a>,
    kernels: PerKernel<fast::Kernel, reference::Kernel>,
    printer: LazyPrinter,
}

impl SizedTypes<'_> {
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
}

impl Session for SizedTypes<'_> {
    type Claim = Claim;
    type Finding = Option<Type>;
    type Derivation = Derivation;
    type Error = Diagnostic;

    fn read(&mut self) -> Option<Result<Claim, Abort>> {
        Some(self.claims.next()?.map_err(|error| unreadable(self.report, error)))
    }

    fn statement(&self, &Claim { ref kind, span, .. }: &Claim) -> Statement {
        match *kind {
            ClaimKind::Data(_, holds) => {
                Statement::new(span, Role::Declaration(0), holds).meaning("the datatype is valid")
            }
            ClaimKind::Assume(..) => Statement::new(span, Role::Declaration(1), true),
            ClaimKind::Define(..) => Statement::new(span, Role::Definition, true),
            ClaimKind::Judge(.., holds) => Statement::judgment(span, holds),
        }
    }

    fn ask(&mut self, claim: &Claim) -> Answers {
        let invalid = |problem: Problem| {
            Failure::Rejected(Diagnostic::new(claim.span, problem.message("")).into())
        };
        match &claim.kind {
            ClaimKind::Data(index, _) => on_declaration(self.kernels.ask(
                |fast| fast.validate(*index).map_err(invalid),
                |reference| reference.validate(*index).map_err(invalid),
            )),
            ClaimKind::Assume(..) => on_declaration(self.kernels.ask(|_| Ok(()), |_| Ok(()))),
            ClaimKind::Define(_, term, ty) | ClaimKind::Judge(term, ty, _) => {
                self.judge(term, ty.as_ref())
            }
        }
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
            (ClaimKind::Define(name, Located { term, .. }, _), Some(ty)) => {
                self.kernels.ask(|it| it.define(name, term, ty), |it| it.define(name, term, ty));
                self.printer.declare(name);
            }
            (ClaimKind::Judge(_, None, _), Some(ty)) => show_type(self.report, claim.span, ty)?,
            _ => {}
        }
        Ok(())
    }

    fn evaluate(&mut self, span: Span, subject: Subject<'_, Claim>) -> Result<(), Abort> {
        let term = match subject {
            Subject::Term(Claim { kind: ClaimKind::Judge(subject, ..), .. }) => &subject.term,
            Subject::Term(_) => return Ok(()),
            Subject::Definition(index) => &Term::var(index),
        };
        let forms = self.kernels.ask(|it| it.normalize(term), |it| it.normalize(term));
        self.printer.show_normal_form(self.report, span, forms)
    }
}
