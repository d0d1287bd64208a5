//! Takes the claims of a file of `lf` to the kernels.

use super::hints;
use crate::front::driver::{Role, Session, Statement, Subject};
use crate::front::reporter::MAX_OUTPUT;
use crate::front::verdict::{Answers, PerKernel};
use crate::front::{Abort, Diagnostic, Options, Reporter};
use crate::output::{Exit, complain};
use lemmafuzz_campaign::Error;
use lemmafuzz_fast::lf as fast;
use lemmafuzz_properties::lf::system_of;
use lemmafuzz_reference::lf::{self as reference, Derivation, Derived};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::lf::{
    Answer, Claim, ClaimKind, Claims, Class, Declaration, Evaluation, Problem, Solution,
    Solvability, System, Tag, Term, TypeError,
};
use lemmafuzz_syntax::{Line, Span};

pub struct Lf<'a> {
    report: Reporter<'a>,
    /// The file as far as it has been read, which knows the fixities.
    claims: Claims<'a>,
    kernels: PerKernel<fast::Kernel, reference::Kernel>,
    /// For `eval`, the value and the type of the last definition.
    definition: Option<[Term; 2]>,
}

/// The system that `--system` names.
pub fn chosen_system(options: &Options) -> Result<Option<System>, Error> {
    options.system.as_ref().map(system_of).transpose()
}

/// The term and the type of a question that gives both.
fn typing(question: &Term) -> Option<[Term; 2]> {
    (question.tag() == Tag::Typing && question.children().len() == 2)
        .then(|| [question[0].clone(), question[1].clone()])
}

impl Session for Lf<'_> {
    type Claim = Claim;
    type Finding = Answer;
    /// The last is that of the claim itself.
    type Derivation = Vec<Derivation>;
    type Error = TypeError;

    fn read(&mut self) -> Option<Result<Claim, Abort>> {
        Some(self.claims.next()?.map_err(|error| self.report.misspelled(error, hints::unexpected)))
    }

    fn statement(&self, claim: &Claim) -> Statement {
        let role = match &claim.kind {
            ClaimKind::Declare(entry) if entry.definition.is_some() => Role::Definition,
            ClaimKind::Declare(_) | ClaimKind::Refuse(_) => Role::Declaration(1),
            ClaimKind::Check(it, _) if it.tag() == Tag::Problem || typing(it).is_some() => {
                Role::Term
            }
            ClaimKind::Check(..) | ClaimKind::Reject(_) => Role::Question,
        };
        Statement::new(claim.span, role, claim.holds())
    }

    fn ask(&mut self, claim: &Claim) -> Answers<Answer, Vec<Derivation>, TypeError> {
        let parts = |derived: Derived| (derived.answer, Some(derived.derivations));
        match &claim.kind {
            ClaimKind::Declare(entry) | ClaimKind::Refuse(entry) => {
                self.kernels.ask(|it| it.declare(entry), |it| it.declare(entry).map(parts))
            }
            ClaimKind::Check(question, _) | ClaimKind::Reject(question) => {
                self.kernels.ask(|it| it.answer(question), |it| it.answer(question).map(parts))
            }
        }
    }

    fn agree(one: &Answer, other: &Answer) -> bool {
        one.solution.outcome == other.solution.outcome
            && one.missing.is_some() == other.missing.is_some()
    }

    fn lines<'a>(&'a mut self, derivations: &'a Vec<Derivation>) -> impl Iterator<Item = Line> {
        derivations.last().into_iter().flat_map(Derivation::lines)
    }

    fn explain(&self, claim: &Claim, error: &TypeError) -> Diagnostic {
        self.explain_at(claim.span, error)
    }

    fn record(&mut self, claim: &Claim, found: Option<Answer>) -> Result<(), Abort> {
        let (report, span) = (self.report, claim.span);
        if let Some(Answer { missing: Some((case, constructor)), .. }) = &found {
            let place = report.place(*case);
            complain(&printable(&format!(
                "warning: {place}: this `case` has no branch for `{constructor}`, so it may get stuck"
            )));
        }
        match (&claim.kind, found.map(|answer| answer.solution)) {
            (ClaimKind::Declare(Declaration { definition: Some(term), ty, .. }), _) => {
                self.definition = report.evaluates().then(|| [term.clone(), ty.clone()]);
                Ok(())
            }
            (ClaimKind::Refuse(entry), _) => self.hold_place(&entry.refused(), span),
            (ClaimKind::Check(_, Some(said)), Some(Solution { outcome, .. }))
                if *said != outcome =>
            {
                let title = format!(
                    "the constraints are {outcome}, and the file says that they are {said}"
                );
                Err(report.show(Exit::Failure, Diagnostic::new(span, title)))
            }
            (ClaimKind::Check(question, said), Some(solution))
                if question.tag() == Tag::Problem && (report.evaluates() || said.is_none()) =>
            {
                self.print_solution(span, &solution)
            }
            _ => Ok(()),
        }
    }

    /// Prints the value of a program, or the canonical form of anything else.
    fn evaluate(&mut self, _: Span, subject: Subject<'_, Claim>) -> Result<(), Abort> {
        let subject = match subject {
            Subject::Term(Claim { kind: ClaimKind::Check(question, _), .. }) => typing(question),
            Subject::Term(_) => None,
            Subject::Definition(_) => self.definition.take(),
        };
        let Some([term, ty]) = &subject else { return Ok(()) };
        let values = self.kernels.ask(
            |fast| fast.evaluate(term, ty),
            |reference| {
                let question = Term::new(Tag::Typing, [term.clone(), ty.clone()]);
                match reference.answer(&question)?.answer.inferred.as_ref().unwrap_or(ty) {
                    ty if ty.classifies_programs() => Ok(reference.evaluate(term)?),
                    ty => Ok(Evaluation::Value(reference.context().canonical(term, ty)?)),
                }
            },
        );
        let agree = |one: &Evaluation, other: &Evaluation| match (one, other) {
            (Evaluation::Value(one), Evaluation::Value(other)) => one == other,
            _ => std::mem::discriminant(one) == std::mem::discriminant(other),
        };
        let (report, span) = (self.report, term.span());
        let explain = |error: &TypeError| self.explain_at(span, error);
        match report.verdict(Statement::judgment(span, true), values, agree, explain)? {
            Some(Evaluation::Value(value)) => {
                report.result(span, &self.claims.printer(MAX_OUTPUT).term(&value))
            }
            Some(Evaluation::Stuck(place)) => {
                let note =
                    "either a `case` has no branch for its value, or an assumption has no value";
                let stuck = Diagnostic::new(self.placed(place, span), "evaluation is stuck here");
                Err(report.show(Exit::Failure, stuck.noting(Some(note))))
            }
            None => Ok(()),
        }
    }
}

impl<'a> Lf<'a> {
    pub fn open(report: Reporter<'a>) -> Result<Self, Abort> {
        let claims = Claims::new(&report.source.text, chosen_system(report.options)?)
            .map_err(|error| report.misspelled(error, hints::unexpected))?;
        let kernels = report.kernels(
            (fast::DEFAULT_FUEL, fast::Kernel::new),
            (reference::DEFAULT_FUEL, reference::Kernel::new),
        );
        Ok(Self { report, claims, kernels, definition: None })
    }

    /// Goes on with another file, in the signature so far.
    pub fn resume(&mut self, report: Reporter<'a>) -> Result<(), Abort> {
        (self.report, self.definition) = (report, None);
        let resumed = self.claims.resume(&report.source.text, chosen_system(report.options)?);
        resumed.map_err(|error| report.misspelled(error, hints::unexpected))
    }

    /// What a kernel has made up has no place of its own, and a definition of an earlier file has none in this one.
    fn placed(&self, span: Span, otherwise: Span) -> Span {
        let is_here =
            span != Span::default() && self.report.source.text.get(span.range()).is_some();
        if is_here { span } else { otherwise }
    }

    fn explain_at(&self, claim: Span, error: &TypeError) -> Diagnostic {
        let open = "the solver left the constraints of this branch open, so it may not know all that follows from them";
        let hidden =
            "a name between `%` signs is a declaration that a later one of that name hides";
        let span = self.placed(error.span, claim);
        let text = &self.report.source.text[span.range()];
        let message = error.message(&self.claims.printer(TypeError::SHOWN));
        // No name has a `%` of its own.
        let has_hidden = message.contains('%');
        Diagnostic::new(span, message)
            .noting(has_hidden.then_some(hidden))
            .noting((error.problem == Problem::Unbound).then(|| hints::unbound(text)).flatten())
            .noting(error.under_open_constraints.then_some(open))
    }

    /// Declares what holds the place of a declaration that was rightly rejected.
    fn hold_place(&mut self, entry: &Declaration, span: Span) -> Result<(), Abort> {
        let answers =
            self.kernels.ask(|it| it.declare(entry).map(drop), |it| it.declare(entry).map(drop));
        let explain = |error: &TypeError| self.explain_at(span, error);
        self.report.verdict(Statement::judgment(span, true), answers, <()>::eq, explain).map(drop)
    }

    /// The outcome, and each assignment as the declaration of a metavariable with an instance.
    fn print_solution(&self, span: Span, solution: &Solution) -> Result<(), Abort> {
        self.report.remark(span, &solution.outcome.to_string())?;
        if solution.outcome == Solvability::False {
            return Ok(());
        }
        for (place, value) in &solution.assignments {
            let Some(entry) = self.metavariable(*place, solution) else { continue };
            let entry = Declaration { instance: Some(value.clone()), ..entry };
            let text = self.claims.printer(MAX_OUTPUT).declaration(&entry);
            self.report.result(span, &format!("  {text}"))?;
        }
        Ok(())
    }

    /// The declaration of one of the file's metavariables, or of one that the solver made.
    fn metavariable(&self, place: u32, solution: &Solution) -> Option<Declaration> {
        let fresh = solution.fresh.binary_search_by_key(&Some(place), |(head, _)| head.place());
        let (name, ty) = match (fresh, &self.kernels.fast) {
            (Ok(at), _) => (solution.fresh[at].0.name(), solution.fresh[at].1.clone()),
            (_, Some(kernel)) => kernel.declared(place)?,
            _ => return self.kernels.reference.as_ref()?.context().entry(place).cloned(),
        };
        Some(Declaration::new(Class::Meta, name.clone(), ty))
    }
}
