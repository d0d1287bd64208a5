//! Files and systems of `pts`.

pub(super) mod describe;
mod foreign;

use super::driver::{self, Role, Session, Statement, Subject};
use super::reporter::{MAX_OUTPUT, MAX_TYPE};
use super::verdict::{Answers, PerKernel};
use super::{Abort, Diagnostic, Front, Reporter};
use crate::arguments::Kernels;
use crate::input::{STANDARD_INPUT, Source};
use crate::output::complain;
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_fast::pts as fast;
use lemmafuzz_properties::pts::system_of;
use lemmafuzz_reference::pts as reference;
use lemmafuzz_syntax::pts::{
    Claim, ClaimKind, Claims, Derivation, Failure, File, Printer, Problem, System, Term, TypeError,
};
use lemmafuzz_syntax::{Line, OutOfFuel, Span};

pub const FRONT: Front = Front { calculus: "pts", run, describe };

/// The extension of Morte's files, whose conversion has η and whose normal forms are η-short.
const MORTE: &str = "mt";

/// The system of a file that has no header, which its extension may name.
fn usual_system(source: &Source) -> SystemChoice {
    SystemChoice::Named(String::from(match source.extension().as_str() {
        "dhall" => "dhall",
        MORTE => "coc+eta",
        _ => "coc",
    }))
}

fn open(report: Reporter<'_>) -> Result<Claims<'_>, Abort> {
    let system = report.options.system.as_ref();
    let chosen = system_of(system.unwrap_or(&usual_system(report.source)))?;
    let choose = |header: Option<_>| header.filter(|_| system.is_none()).unwrap_or(chosen);
    let claims =
        Claims::new(&report.source.text, choose).map_err(|it| foreign::abort(report, it))?;
    if claims.system().is_bidirectional() {
        let reason = "it is written for a bidirectional checker, and lemmafuzz's kernels need the domains of λs";
        return Err(Error::Usage(format!("{}: {reason}", report.source.name)).into());
    }
    // The files of Dhall's Prelude have no extension. Standard input is in our own syntax, as a request's text is.
    let is_dhall = match report.source.extension().as_str() {
        "dhall" => true,
        "" => claims.system().name() == "dhall" && report.source.name != STANDARD_INPUT,
        _ => false,
    };
    Ok(if is_dhall { claims.in_dhall() } else { claims })
}

pub fn read(report: Reporter<'_>) -> Result<File, Abort> {
    open(report)?.into_file().map_err(|error| foreign::abort(report, error))
}

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    let claims = open(report)?;
    let system = &claims.system().clone();
    let kernels = kernels(report, system)?;
    let printers = [(); 2].map(|()| Printer::new(system, []).abbreviated(MAX_OUTPUT));
    driver::run(report, Pts { report, claims, system, kernels, printers })
}

fn describe(system: &SystemChoice, json: bool) -> Result<String, Error> {
    let system = system_of(system)?;
    Ok(if json { describe::json(&system).to_string() } else { describe::text(&system) })
}

/// The reference stands in for the fast kernel in a system that is not functional.
fn kernels(
    report: Reporter<'_>,
    system: &System,
) -> Result<PerKernel<fast::Kernel, reference::Kernel>, Error> {
    let new_reference = |fuel| reference::Kernel::new(system, fuel);
    let PerKernel { fast, reference } = report.kernels(
        (fast::DEFAULT_FUEL, |fuel| fast::Kernel::new(system, fuel)),
        (reference::DEFAULT_FUEL, new_reference),
    );
    let file = &report.source.name;
    match (fast.transpose(), report.options.kernels) {
        (Ok(fast), _) => return Ok(PerKernel { fast, reference }),
        (Err(error), Some(Kernels::Fast)) => {
            return Err(Error::Usage(format!("{file}: {error}; use --kernel reference")));
        }
        (Err(error), Some(_)) => complain(&format!("note: {file}: {error}")),
        (Err(_), None) => {}
    }
    let reference = Some(new_reference(report.fuel(reference::DEFAULT_FUEL)));
    Ok(PerKernel { fast: None, reference })
}

struct Pts<'a> {
    report: Reporter<'a>,
    claims: Claims<'a>,
    system: &'a System,
    kernels: PerKernel<fast::Kernel, reference::Kernel>,
    /// For the normal forms of each kernel. The reference's scope has no definitions.
    printers: [Printer<'a>; 2],
}

/// A normal form as it is printed.
struct Printed(String);

impl PartialEq for Printed {
    /// The two scopes can differ in how many binders an `@` skips.
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.contains('@') || other.0.contains('@')
    }
}

impl Session for Pts<'_> {
    type Claim = Claim;
    type Finding = ();
    type Derivation = Derivation;
    type Error = TypeError;

    fn read(&mut self) -> Option<Result<Claim, Abort>> {
        Some(self.claims.next()?.map_err(|error| foreign::abort(self.report, error)))
    }

    fn statement(&self, claim: &Claim) -> Statement {
        let role = match &claim.kind {
            ClaimKind::Assume(_) => Role::Declaration(1),
            ClaimKind::Define(_) => Role::Definition,
            ClaimKind::Check if self.claims.is_bare() => Role::WholeFile,
            kind => return Statement::judgment(claim.span, *kind == ClaimKind::Check),
        };
        Statement::new(claim.span, role, true)
    }

    fn ask(&mut self, claim: &Claim) -> Answers<(), Derivation, TypeError> {
        let (term, ty) = (&claim.term.term, claim.given_type());
        match &claim.kind {
            ClaimKind::Assume(name) => self.kernels.ask(
                |fast| fast.assume(name, term),
                |reference| Ok((reference.assume(name, term)?, None)),
            ),
            ClaimKind::Define(name) => self.kernels.ask(
                |fast| fast.define(name, term, ty),
                |reference| Ok(((), Some(reference.define(term, ty)?))),
            ),
            ClaimKind::Check | ClaimKind::Reject => self.kernels.ask(
                |fast| fast.check(term, ty),
                |reference| Ok(((), Some(reference.judge(term, ty)?))),
            ),
        }
    }

    fn lines<'a>(&'a mut self, derivation: &'a Derivation) -> impl Iterator<Item = Line> {
        derivation.lines(self.system)
    }

    fn explain(&self, claim: &Claim, error: &TypeError) -> Diagnostic {
        let span = claim.locate(error.part, error.path());
        if !matches!(error.problem, Problem::Unbound) {
            return Diagnostic::new(span, error.message(self.system));
        }
        let (name, ours) = (self.report.quote(span), self.system.name());
        let has_sort =
            |system: &&&str| System::named(system).is_ok_and(|it| it.sort(&name).is_some());
        let other = System::NAMES.iter().filter(|&&system| system != "stlc").rfind(has_sort);
        let sort = other.map(|other| {
            format!("it is not a sort of `{ours}`, but it is one of `{other}`; --system chooses")
        });
        let note = sort.or_else(|| foreign::note(&self.report.source.text, span));
        self.report.unbound(span).noting(note)
    }

    fn explain_briefly(&self, claim: &Claim, error: &TypeError) -> String {
        let subject = self.report.quote(claim.locate(error.part, error.path()));
        format!("({}) fails at `{subject}`: {}", error.rule(), error.message(self.system))
    }

    fn record(&mut self, claim: &Claim, _: Option<()>) -> Result<(), Abort> {
        match &claim.kind {
            _ if !self.report.evaluates() => {}
            ClaimKind::Assume(name) => {
                self.printers.iter_mut().for_each(|it| it.bind(name.clone()))
            }
            ClaimKind::Define(name) => self.printers[0].bind(name.clone()),
            ClaimKind::Check | ClaimKind::Reject => {}
        }
        Ok(())
    }

    fn evaluate(&mut self, span: Span, subject: Subject<'_, Claim>) -> Result<(), Abort> {
        let term = match subject {
            Subject::Term(claim) => &claim.term.term,
            Subject::Definition(index) => &Term::Var(index),
        };
        let fuel = self.report.fuel(fast::DEFAULT_FUEL);
        let is_short = self.system.eta() && self.report.source.extension() == MORTE;
        let show = |normal: Result<Term, Failure>, printer: &mut Printer<'_>| {
            let mut normal = normal.map_err(|_| OutOfFuel::now())?;
            if is_short {
                normal = reference::eta_short(&normal, &mut { fuel })?;
            }
            Ok::<_, OutOfFuel>(Printed(printer.term(&normal)))
        };
        let [for_fast, for_reference] = &mut self.printers;
        let forms = self.kernels.ask(
            |fast| show(fast.normalize(term), for_fast),
            |reference| show(reference.normalize(term), for_reference),
        );
        self.report.result(span, &self.report.normal_form(span, forms, || None)?.0)
    }

    fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let term = &claim.term.term;
        let ty = match (claim.given_type(), &mut self.kernels.fast, &mut self.kernels.reference) {
            (Some(ty), ..) => ty.clone(),
            (_, Some(fast), _) => fast.describe(term).ok()??,
            (.., other) => other.as_mut()?.judge(term, None).ok()?.conclusion().ty.clone(),
        };
        Some(Printer::new(self.system, []).abbreviated(MAX_TYPE).term(&ty))
    }
}
