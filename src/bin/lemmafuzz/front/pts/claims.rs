//! Takes the claims of a file through one kernel or both.

use super::foreign;
use crate::arguments::Kernels;
use crate::front::reporter::{Hint, MAX_OUTPUT, MAX_TYPE};
use crate::front::stream::{Decider, Effect};
use crate::front::verdict::Diagnostic;
use crate::front::{Reporter, Stop};
use crate::output::complain;
use lemmafuzz_fast::pts as fast;
use lemmafuzz_properties::Error;
use lemmafuzz_reference::pts as reference;
use lemmafuzz_syntax::pts::{Claim, ClaimKind, Failure, Printer, Problem, System, Term, TypeError};
use lemmafuzz_syntax::{OutOfFuel, Span};

pub struct Session<'a> {
    report: Reporter<'a>,
    system: &'a System,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
    /// For the normal forms of each kernel. The reference's scope has no definitions.
    printers: [Printer<'a>; 2],
}

/// A normal form as it is printed.
struct Printed(String);

impl PartialEq for Printed {
    /// The two scopes can differ in how many binders an `@` skips.
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.contains('@')
    }
}

impl<'a> Session<'a> {
    pub fn new(report: Reporter<'a>, system: &'a System) -> Result<Self, Error> {
        let (file, fast) = (&report.source.name, report.fuel(fast::DEFAULT_FUEL));
        let fast = match (report.options.kernels, fast::Kernel::new(system, fast)) {
            (Some(Kernels::Reference), _) | (None, Err(_)) => None,
            (_, Ok(kernel)) => Some(kernel),
            (Some(Kernels::Fast), Err(error)) => {
                return Err(Error::Usage(format!("{file}: {error}; use --kernel reference")));
            }
            (Some(Kernels::Both), Err(error)) => {
                complain(&format!("note: {file}: {error}"));
                None
            }
        };
        let reference = (fast.is_none() || report.uses_reference())
            .then(|| reference::Kernel::new(system, report.fuel(reference::DEFAULT_FUEL)));
        let printers = [(); 2].map(|()| Printer::new(system, []).abbreviated(MAX_OUTPUT));
        Ok(Self { report, system, fast, reference, printers })
    }

    fn explain(&self, claim: &Claim, error: &TypeError) -> Diagnostic {
        let (span, title) = (claim.locate(error.part, error.path()), error.message(self.system));
        if !matches!(error.problem, Problem::Unbound) {
            return Diagnostic::new(span, title);
        }
        let (name, ours) = (self.report.quote(span), self.system.name());
        let has_sort =
            |system: &&&str| System::named(system).is_ok_and(|it| it.sort(&name).is_some());
        let other = System::NAMES.iter().filter(|&&system| system != "stlc").rfind(has_sort);
        let sort = other.map(|other| {
            format!("it is not a sort of `{ours}`, but it is one of `{other}`; --system chooses")
        });
        let note = sort.or_else(|| foreign::note(&self.report.source.text, span));
        Diagnostic::new(span, format!("{title} `{name}`")).noting(note)
    }

    fn evaluate(&mut self, claim: Span, term: &Term) -> Result<(), Stop> {
        let mut show = |normal: Result<Term, Failure>, kernel: usize| {
            normal
                .map(|normal| Printed(self.printers[kernel].term(&normal)))
                .map_err(|_| OutOfFuel::now())
        };
        let fast = self.fast.as_mut().map(|it| show(it.normalize(term), 0));
        let reference = self.reference.as_mut().map(|it| show(it.normalize(term), 1));
        self.report.result(claim, &self.report.normal_form(claim, [fast, reference], || None)?.0)
    }
}

impl Decider for Session<'_> {
    type Claim = Claim;

    const HINT: Hint = foreign::note;

    fn effect(claim: &Claim) -> (Span, Effect) {
        let effect = match claim.kind {
            ClaimKind::Assume(_) => Effect::Assumes(1),
            ClaimKind::Define(_) => Effect::Defines,
            ClaimKind::Check => Effect::Checks,
            ClaimKind::Reject => Effect::Rejects,
        };
        (claim.span, effect)
    }

    fn claim(&mut self, claim: &Claim) -> Result<(), Stop> {
        let (report, term, ty) = (self.report, &claim.term.term, claim.given_type());
        let fast = self.fast.as_mut().map(|kernel| match &claim.kind {
            ClaimKind::Assume(name) => kernel.assume(name, term),
            ClaimKind::Define(name) => kernel.define(name, term, ty),
            ClaimKind::Check | ClaimKind::Reject => kernel.check(term, ty),
        });
        let reference = self.reference.as_mut().map(|kernel| match &claim.kind {
            ClaimKind::Assume(name) => kernel.assume(name, term).map(|()| None),
            ClaimKind::Define(_) => kernel.define(term, ty).map(Some),
            ClaimKind::Check | ClaimKind::Reject => kernel.judge(term, ty).map(Some),
        });
        match &reference {
            Some(Ok(Some(derivation))) => {
                report.derivation(claim.span, derivation.lines(self.system))?;
            }
            Some(Err(Failure::Rejected(error))) => report.no_derivation(claim.span, || {
                let subject = report.quote(claim.locate(error.part, error.path()));
                format!("({}) fails at `{subject}`: {}", error.rule(), error.message(self.system))
            })?,
            _ => {}
        }
        let answers = [fast, reference.map(|answer| answer.map(drop))];
        report.verdict((claim.span, claim.kind != ClaimKind::Reject), answers, |failure| {
            let Failure::Rejected(error) = failure else { return None };
            Some(self.explain(claim, error))
        })?;
        match &claim.kind {
            _ if !report.evaluates() => {}
            ClaimKind::Assume(name) => {
                self.printers.iter_mut().for_each(|it| it.bind(name.clone()))
            }
            ClaimKind::Define(name) => self.printers[0].bind(name.clone()),
            ClaimKind::Check => self.evaluate(claim.span, term)?,
            ClaimKind::Reject => {}
        }
        Ok(())
    }

    fn type_of(&mut self, claim: &Claim) -> Option<String> {
        let ty = match (claim.given_type(), &mut self.fast, &mut self.reference) {
            (Some(ty), ..) => ty.clone(),
            (None, Some(kernel), _) => kernel.describe(&claim.term.term).ok()??,
            (None, None, kernel) => {
                kernel.as_mut()?.judge(&claim.term.term, None).ok()?.conclusion().ty.clone()
            }
        };
        Some(Printer::new(self.system, []).abbreviated(MAX_TYPE).term(&ty))
    }

    fn evaluate_variable(&mut self, definition: Span, index: u32) -> Result<(), Stop> {
        self.evaluate(definition, &Term::Var(index))
    }
}
