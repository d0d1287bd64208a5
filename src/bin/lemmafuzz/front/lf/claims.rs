//! Takes the claims of a file through one kernel or both.

use super::hints;
use crate::front::reporter::MAX_OUTPUT;
use crate::front::verdict::{Answers, Diagnostic};
use crate::front::{Reporter, Stop};
use crate::output::{Exit, complain, print};
use lemmafuzz_fast::lf as fast;
use lemmafuzz_reference::lf as reference;
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::Span;
use lemmafuzz_syntax::lf::{
    Answer, Claim, ClaimKind, Claims, Class, Declaration, Evaluation, Failure, Outcome, Problem,
    Solution, Tag, Term,
};
use std::cell::RefCell;

pub struct Session<'a, 'b> {
    report: Reporter<'a>,
    /// The file as far as it has been read, which knows the fixities.
    claims: &'b RefCell<Claims<'a>>,
    fast: Option<fast::Kernel>,
    reference: Option<reference::Kernel>,
}

/// What a kernel has made up has no place of its own.
fn placed(span: Span, otherwise: Span) -> Span {
    if span == Span::default() { otherwise } else { span }
}

/// Whether `eval` prints anything for a question.
pub fn prints(question: &Term) -> bool {
    question.tag() == Tag::Problem
        || question.tag() == Tag::Typing && question.children().len() == 2
}

fn explain(source: &str, claim: Span, failure: &Failure) -> Diagnostic {
    let Failure::Rejected(error) = failure else {
        return Diagnostic::new(claim, failure.to_string());
    };
    let open = "the solver left the constraints of this branch open, so it may not know all that follows from them";
    let hint =
        (error.problem == Problem::Unbound).then(|| hints::unbound(&source[error.span.range()]));
    Diagnostic::new(placed(error.span, claim), error.to_string())
        .noting(hint.flatten())
        .noting(error.under_open_constraints.then(|| open.to_owned()))
}

impl<'a, 'b> Session<'a, 'b> {
    pub fn new(report: Reporter<'a>, claims: &'b RefCell<Claims<'a>>) -> Self {
        let fast = report.uses_fast().then(|| fast::Kernel::new(report.fuel(fast::DEFAULT_FUEL)));
        let reference = (report.uses_reference())
            .then(|| reference::Kernel::new(report.fuel(reference::DEFAULT_FUEL)));
        Self { report, claims, fast, reference }
    }

    /// The verdict of the kernels. Where both accept, their results have to agree too.
    fn verdict<T>(
        &self,
        (claim, holds): (Span, bool),
        answers: Answers<T, Failure>,
        agree: impl Fn(&T, &T) -> bool,
    ) -> Result<Option<T>, Stop> {
        if matches!(&answers, [Some(Ok(one)), Some(Ok(two))] if !agree(one, two)) {
            let title = "the kernels disagree, which is a bug: both accept, with different results";
            return Err(self.report.show(Exit::Failure, claim, title, &[]));
        }
        self.report.verdict((claim, holds), answers, |failure| {
            Some(explain(&self.report.source.text, claim, failure))
        })
    }

    pub fn claim(&mut self, claim: &Claim) -> Result<(), Stop> {
        let (report, span) = (self.report, claim.span);
        let (fast, derived) = match &claim.kind {
            ClaimKind::Declare(entry) | ClaimKind::Refuse(entry) => (
                self.fast.as_mut().map(|it| it.declare(entry)),
                self.reference.as_mut().map(|it| it.declare(entry)),
            ),
            ClaimKind::Check(question, _) | ClaimKind::Reject(question) => (
                self.fast.as_mut().map(|it| it.answer(question)),
                self.reference.as_mut().map(|it| it.answer(question)),
            ),
        };
        match &derived {
            Some(Ok(derived)) if report.options.derivation => {
                let last = derived.derivations.last().into_iter();
                report.derivation(span, last.flat_map(reference::Derivation::lines))?;
            }
            Some(Err(failure)) => report.no_derivation(span, || failure.to_string())?,
            _ => {}
        }
        let agree = |one: &Answer, two: &Answer| {
            one.solution.outcome == two.solution.outcome
                && one.missing.is_some() == two.missing.is_some()
        };
        let answers = [fast, derived.map(|derived| derived.map(|it| it.answer))];
        let Some(answer) = self.verdict((span, claim.holds()), answers, agree)? else {
            let ClaimKind::Refuse(entry) = &claim.kind else { return Ok(()) };
            return self.claim_refused(&entry.refused(), span);
        };
        if let Some((case, constructor)) = &answer.missing {
            let place = report.place(*case);
            complain(&printable(&format!(
                "warning: {place}: this `case` has no branch for `{constructor}`, so it may get stuck"
            )));
        }
        let (ClaimKind::Check(question, outcome), found) = (&claim.kind, answer.solution.outcome)
        else {
            return Ok(());
        };
        match (question.tag(), outcome) {
            (_, Some(expected)) if *expected != found => {
                let title = format!(
                    "the constraints are {found}, and the file says that they are {expected}"
                );
                Err(report.show(Exit::Failure, span, &title, &[]))
            }
            (Tag::Problem, _) if report.evaluates() || outcome.is_none() => {
                self.print_solution(span, &answer.solution)
            }
            (Tag::Typing, _) if report.evaluates() && prints(question) => {
                self.evaluate(&question[0], &question[1])
            }
            _ => Ok(()),
        }
    }

    /// Declares what holds the place of a declaration that was rightly rejected.
    fn claim_refused(&mut self, entry: &Declaration, span: Span) -> Result<(), Stop> {
        let fast = self.fast.as_mut().map(|it| it.declare(entry).map(drop));
        let reference = self.reference.as_mut().map(|it| it.declare(entry).map(drop));
        self.verdict((span, true), [fast, reference], PartialEq::eq).map(drop)
    }

    /// The outcome, and each assignment as the declaration of a metavariable with an instance.
    fn print_solution(&self, span: Span, solution: &Solution) -> Result<(), Stop> {
        print(&format!("{}: {}", self.report.place(span), solution.outcome))?;
        if solution.outcome == Outcome::False {
            return Ok(());
        }
        for (place, value) in &solution.assignments {
            let Some(entry) = self.metavariable(*place, solution) else { continue };
            let entry = Declaration { instance: Some(value.clone()), ..entry };
            let text = self.claims.borrow().printer(MAX_OUTPUT).declaration(&entry);
            self.report.result(span, &format!("  {text}"))?;
        }
        Ok(())
    }

    /// The declaration of one of the file's metavariables, or of one that the solver made.
    fn metavariable(&self, place: u32, solution: &Solution) -> Option<Declaration> {
        let fresh = solution.fresh.binary_search_by_key(&Some(place), |(head, _)| head.place());
        let (name, ty) = match (fresh, &self.fast) {
            (Ok(at), _) => (solution.fresh[at].0.name(), solution.fresh[at].1.clone()),
            (_, Some(kernel)) => kernel.declared(place)?,
            _ => return self.reference.as_ref()?.context().entry(place).cloned(),
        };
        Some(Declaration::new(Class::Meta, name.clone(), ty))
    }

    /// Prints the value of a program, or the canonical form of anything else. Precondition: it has the type.
    pub fn evaluate(&mut self, term: &Term, ty: &Term) -> Result<(), Stop> {
        let fast = self.fast.as_mut().map(|kernel| kernel.evaluate(term, ty));
        let reference = self.reference.as_mut().map(|kernel| {
            let inferred =
                kernel.answer(&Term::new(Tag::Typing, [term.clone(), ty.clone()]))?.answer.inferred;
            match inferred.as_ref().unwrap_or(ty) {
                ty if ty.classifies_programs() => Ok(kernel.evaluate(term)?),
                ty => Ok(Evaluation::Value(kernel.context().canonical(term, ty)?)),
            }
        });
        let agree = |one: &Evaluation, two: &Evaluation| match (one, two) {
            (Evaluation::Value(one), Evaluation::Value(two)) => one == two,
            _ => std::mem::discriminant(one) == std::mem::discriminant(two),
        };
        match self.verdict((term.span(), true), [fast, reference], agree)? {
            Some(Evaluation::Value(value)) => self
                .report
                .result(term.span(), &self.claims.borrow().printer(MAX_OUTPUT).term(&value)),
            Some(Evaluation::Stuck(span)) => {
                let note =
                    "either a `case` has no branch for its value, or an assumption has no value";
                let (span, title) = (placed(span, term.span()), "evaluation is stuck here");
                Err(self.report.show(Exit::Failure, span, title, &[note.to_owned()]))
            }
            None => Ok(()),
        }
    }
}
