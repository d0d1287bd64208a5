//! Files and the system of `domain-free`.

use super::driver::{self, Role, Session, Statement, Subject};
use super::reporter::{MAX_OUTPUT, MAX_TYPE};
use super::verdict::{Answers, PerKernel};
use super::{Abort, Diagnostic, Front, Reporter};
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_fast::domain_free as fast;
use lemmafuzz_properties::domain_free::system_of;
use lemmafuzz_reference::domain_free as reference;
use lemmafuzz_syntax::domain_free::{
    Claim, ClaimKind, Claims, Derivation, Printer, Problem, Rule, System, Term, TypeError,
};
use lemmafuzz_syntax::{Line, OutOfFuel, Span, pts};

pub const FRONT: Front = Front { calculus: "domain-free", run, describe };

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    report.options.system.as_ref().map(system_of).transpose()?;
    let claims = Claims::new(&report.source.text).map_err(|error| report.unreadable(error))?;
    let kernels = report.kernels(
        (fast::DEFAULT_FUEL, fast::Kernel::new),
        (reference::DEFAULT_FUEL, reference::Kernel::new),
    );
    let printer = Printer::new([]).abbreviated(MAX_OUTPUT);
    driver::run(report, DomainFree { report, claims, kernels, printer })
}

fn describe(system: &SystemChoice, json: bool) -> Result<String, Error> {
    system_of(system)?;
    let star = pts::System::new(&["Type"], &[["Type"; 2]], &[["Type"; 3]]);
    let star = star.map_err(|error| Error::Usage(error.to_string()))?;
    if json {
        let mut value = pts::json::system(&star);
        value["name"] = System::NAME.into();
        return Ok(value.to_string());
    }
    let rules = Rule::NAMES.join(", ");
    Ok(format!("{}\n\nA λ has no domain. The typing rules are {rules}.", star.specification()))
}

struct DomainFree<'a> {
    report: Reporter<'a>,
    claims: Claims<'a>,
    kernels: PerKernel<fast::Kernel, reference::Kernel>,
    printer: Printer,
}

impl Session for DomainFree<'_> {
    type Claim = Claim;
    type Finding = ();
    type Derivation = Derivation;
    type Error = TypeError;

    fn read(&mut self) -> Option<Result<Claim, Abort>> {
        Some(self.claims.next()?.map_err(|error| self.report.unreadable(error)))
    }

    fn statement(&self, claim: &Claim) -> Statement {
        let role = match &claim.kind {
            ClaimKind::Declare(entry) if entry.value.is_some() => Role::Definition,
            ClaimKind::Declare(_) => Role::Declaration(1),
            ClaimKind::Check if self.claims.is_bare() => Role::WholeFile,
            kind => return Statement::judgment(claim.span, *kind == ClaimKind::Check),
        };
        Statement::new(claim.span, role, true)
    }

    fn ask(&mut self, claim: &Claim) -> Answers<(), Derivation, TypeError> {
        let (term, ty) = (&claim.term.term, claim.given_type());
        match &claim.kind {
            ClaimKind::Declare(entry) => self.kernels.ask(
                |fast| fast.declare(entry),
                |reference| Ok(((), entry.value.is_some().then_some(reference.declare(entry)?))),
            ),
            ClaimKind::Check | ClaimKind::Reject => self.kernels.ask(
                |fast| fast.check(term, ty),
                |reference| Ok(((), Some(reference.judge(term, ty)?))),
            ),
        }
    }

    fn lines<'a>(&'a mut self, derivation: &'a Derivation) -> impl Iterator<Item = Line> {
        derivation.lines()
    }

    fn explain(&self, claim: &Claim, error: &TypeError) -> Diagnostic {
        let advice = "give it a type and a name with `def`";
        match &error.problem {
            Problem::Unbound => self.report.unbound(claim.locate(error)),
            problem => Diagnostic::new(claim.locate(error), error.message())
                .noting(matches!(problem, Problem::NotInferable).then_some(advice)),
        }
    }

    fn record(&mut self, claim: &Claim, _: Option<()>) -> Result<(), Abort> {
        if let (ClaimKind::Declare(entry), true) = (&claim.kind, self.report.evaluates()) {
            self.printer.bind([entry.name.clone()]);
        }
        Ok(())
    }

    fn evaluate(&mut self, span: Span, subject: Subject<'_, Claim>) -> Result<(), Abort> {
        let (term, ty) = match subject {
            Subject::Term(claim) => (&claim.term.term, claim.given_type()),
            Subject::Definition(index) => (&Term::var(index), None),
        };
        let forms = self.kernels.ask(
            |fast| fast.normalize(term, ty).map_err(|_| OutOfFuel::now()),
            |reference| reference.normalize(term),
        );
        let normal = self.report.normal_form(span, forms, || None)?;
        self.report.result(span, &self.printer.term(&normal))
    }

    fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let ty = match (claim.given_type(), &mut self.kernels.fast, &self.kernels.reference) {
            (Some(ty), ..) => ty.clone(),
            (_, Some(fast), _) => fast.infer(&claim.term.term).ok()?,
            (.., other) => other.as_ref()?.judge(&claim.term.term, None).ok()?.typing()?.ty.clone(),
        };
        Some(Printer::new([]).abbreviated(MAX_TYPE).term(&ty))
    }
}
