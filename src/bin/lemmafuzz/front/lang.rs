//! Files and systems of `lang`.

use super::driver::{self, Role, Session, Statement, Subject};
use super::reporter::{MAX_OUTPUT, MAX_TYPE};
use super::verdict::{Answers, PerKernel};
use super::{Abort, Diagnostic, Front, Reporter, pts};
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_fast::lang as fast;
use lemmafuzz_properties::lang::system_of;
use lemmafuzz_reference::lang as reference;
use lemmafuzz_syntax::lang::{
    Claim, ClaimKind, Claims, Declaration, Derivation, Printer, Problem, System, Term, TypeError,
};
use lemmafuzz_syntax::{Line, Name, OutOfFuel, Span};

/// How much of a value without an end is shown.
const GLIMPSE: usize = 6;

pub const FRONT: Front = Front { calculus: "lang", run, describe };

fn run(report: Reporter<'_>) -> Result<(), Abort> {
    let (chosen, default) = (&report.options.system, SystemChoice::Named("coc".to_owned()));
    let given = system_of(chosen.as_ref().unwrap_or(&default))?;
    let claims = Claims::new(&report.source.text, &given, chosen.is_none());
    let claims = claims.map_err(|error| report.unreadable(error))?;
    let system = &claims.system().clone();
    let kernels = report.kernels(
        (fast::DEFAULT_FUEL, |fuel| fast::Kernel::new(system, fuel)),
        (reference::DEFAULT_FUEL, |fuel| reference::Kernel::new(system, fuel)),
    );
    let printer = Printer::new(system, []).abbreviated(MAX_OUTPUT);
    driver::run(report, Lang { report, claims, system, kernels, printer, declared: Vec::new() })
}

fn describe(choice: &SystemChoice, json: bool) -> Result<String, Error> {
    let system = system_of(choice)?;
    let (label, source) = (system.label(), system.pure().to_string());
    let pure = lemmafuzz_properties::pts::system_of(&SystemChoice::Header { label, source })?;
    let (star, restricted) = (system.pure().sort_name(system.star()), system.is_restricted());
    if json {
        let mut value = pts::describe::json(&pure);
        (value["star"], value["restricted"]) = (star.into(), restricted.into());
        return Ok(value.to_string());
    }
    let conversion = match (restricted, system.separates_terms()) {
        (true, true) => "Only terms recurse or come from a case, and no type depends on a term.",
        (true, false) => {
            "Only terms recurse or come from a case, but a type may depend on a term that diverges."
        }
        (false, _) => "Types may recurse and come from a case, so checking may run out of fuel.",
    };
    let specification = pts::describe::text(&pure);
    Ok(format!("{specification}\nInt and data types have the sort {star}. {conversion}\n"))
}

/// What a writer who is used to another language may have meant.
fn hint(problem: &Problem, source: &str, span: Span) -> Option<&'static str> {
    let (text, rest) = (&source[span.range()], source[span.range().end..].trim_start());
    Some(match problem {
        Problem::NotAFunction(_) if rest.starts_with('*') => {
            "`*` is a sort; to multiply, write `×` or `**`"
        }
        Problem::Unbound if text.contains('-') => "a name may hold `-`; to subtract, add spaces",
        Problem::Unbound if text == "_" => {
            "a pattern starts with a constructor; there is no wildcard"
        }
        _ => return None,
    })
}

struct Lang<'a> {
    report: Reporter<'a>,
    claims: Claims<'a>,
    system: &'a System,
    kernels: PerKernel<fast::Kernel, reference::Kernel>,
    printer: Printer<'a>,
    /// The names that the printer gets once a normal form has a free variable.
    declared: Vec<Name>,
}

impl Lang<'_> {
    fn observe(&mut self, term: &Term, depth: usize) -> PerKernel<Result<Term, OutOfFuel>> {
        self.kernels
            .ask(|fast| fast.observe(term, depth), |reference| reference.observe(term, depth))
    }

    fn show(&mut self, term: &Term) -> String {
        if term.loose() > 0 {
            self.printer.bind(std::mem::take(&mut self.declared));
        }
        self.printer.term(term)
    }
}

impl Session for Lang<'_> {
    type Claim = Claim;
    type Finding = ();
    type Derivation = Derivation;
    type Error = TypeError;

    fn read(&mut self) -> Option<Result<Claim, Abort>> {
        Some(self.claims.next()?.map_err(|error| self.report.unreadable(error)))
    }

    fn statement(&self, claim: &Claim) -> Statement {
        let role = match &claim.kind {
            ClaimKind::Declare(Declaration::Assume(..)) => Role::Declaration(1),
            ClaimKind::Declare(Declaration::Data(data)) => Role::Declaration(data.width()),
            ClaimKind::Declare(Declaration::Define(..)) => Role::Definition,
            ClaimKind::Check if self.claims.is_bare() => Role::WholeFile,
            kind => return Statement::judgment(claim.span, *kind == ClaimKind::Check),
        };
        Statement::new(claim.span, role, true)
    }

    fn ask(&mut self, claim: &Claim) -> Answers<(), Derivation, TypeError> {
        let (term, ty) = (&claim.term.term, claim.given_type());
        match &claim.kind {
            ClaimKind::Declare(declaration) => self.kernels.ask(
                |fast| fast.declare(declaration),
                |reference| Ok(((), Some(reference.declare(declaration)?))),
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
        let span = claim.locate(error);
        let diagnostic = match error.problem {
            Problem::Unbound => self.report.unbound(span),
            _ => Diagnostic::new(span, error.message(self.system)),
        };
        diagnostic.noting(hint(&error.problem, &self.report.source.text, span))
    }

    fn record(&mut self, claim: &Claim, _: Option<()>) -> Result<(), Abort> {
        if let (ClaimKind::Declare(declaration), true) = (&claim.kind, self.report.evaluates()) {
            self.declared.extend(declaration.names());
        }
        Ok(())
    }

    fn evaluate(&mut self, span: Span, subject: Subject<'_, Claim>) -> Result<(), Abort> {
        let term = match subject {
            Subject::Term(claim) => &claim.term.term,
            Subject::Definition(index) => &Term::Var(index),
        };
        let (report, forms) = (self.report, self.observe(term, usize::MAX));
        let normal = report.normal_form(span, forms, || {
            let PerKernel { fast, reference } = self.observe(term, GLIMPSE);
            Some(format!("the value begins `{:.2000}`", self.show(&fast.or(reference)?.ok()?)))
        })?;
        report.result(span, &self.show(&normal))
    }

    fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let (term, PerKernel { fast, reference }) = (&claim.term.term, &mut self.kernels);
        let ty = (claim.given_type().cloned())
            .or_else(|| fast.as_mut()?.infer(term).ok())
            .or_else(|| Some(reference.as_mut()?.judge(term, None).ok()?.conclusion().ty.clone()));
        Some(Printer::new(self.system, []).abbreviated(MAX_TYPE).term(&ty?))
    }
}
