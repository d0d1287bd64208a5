//! The driver behind `check` and `eval`. It decides each claim of a file as soon as it is parsed, and then drops it.

use super::verdict::{Answers, PerKernel};
use super::{Abort, Diagnostic, Purpose, Reporter};
use crate::output::complain;
use lemmafuzz_syntax::{Failure, Line, Span};

/// The most errors that are shown for one file.
const MAX_ERRORS: usize = 20;

/// The parser and the kernels of one calculus, at work on one file.
pub trait Session {
    type Claim;
    /// What a kernel finds out about a claim that it accepts, such as a type.
    type Finding;
    type Derivation;
    type Error;

    /// Parses the next claim.
    fn read(&mut self) -> Option<Result<Self::Claim, Abort>>;

    /// What the claim that has just been read says.
    fn statement(&self, claim: &Self::Claim) -> Statement;

    /// Puts a claim to the kernels that are in use.
    fn ask(&mut self, claim: &Self::Claim)
    -> Answers<Self::Finding, Self::Derivation, Self::Error>;

    fn lines<'a>(&'a mut self, derivation: &'a Self::Derivation) -> impl Iterator<Item = Line>;

    /// Puts an error into words. That can take long, so it is done only for an error that is shown.
    fn explain(&self, claim: &Self::Claim, error: &Self::Error) -> Diagnostic;

    /// Acts on a claim that is right, with what the kernels found, or nothing if they reject as the file says.
    fn record(&mut self, claim: &Self::Claim, found: Option<Self::Finding>) -> Result<(), Abort>;

    /// Prints a normal form.
    fn evaluate(&mut self, span: Span, subject: Subject<'_, Self::Claim>) -> Result<(), Abort>;

    /// Whether two kernels that both accept have found the same.
    fn agree(_: &Self::Finding, _: &Self::Finding) -> bool {
        true
    }

    /// What `--derivation` says in place of a derivation.
    fn explain_briefly(&self, claim: &Self::Claim, error: &Self::Error) -> String {
        self.explain(claim, error).title
    }

    /// The type of a claim whose role is [`Role::WholeFile`], if it can be shown.
    fn type_of(&mut self, _: &Self::Claim) -> Option<String> {
        None
    }
}

/// What the driver needs to know of a claim.
#[derive(Clone, Copy)]
pub struct Statement {
    pub span: Span,
    pub role: Role,
    /// Whether the kernels are to accept.
    pub holds: bool,
    /// What acceptance means, such as "the datatype is valid", unless it is that a judgment is derivable.
    pub meaning: Option<&'static str>,
}

impl Statement {
    pub fn new(span: Span, role: Role, holds: bool) -> Self {
        Self { span, role, holds, meaning: None }
    }

    /// A `check` if it holds, and otherwise a `reject`.
    pub fn judgment(span: Span, holds: bool) -> Self {
        Self::new(span, if holds { Role::Term } else { Role::Question }, holds)
    }

    pub fn meaning(self, meaning: &'static str) -> Self {
        Self { meaning: Some(meaning), ..self }
    }
}

/// What a claim is to the rest of its file. A declaration or a definition that fails ends the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It binds this many variables, which have no values.
    Declaration(u32),
    Definition,
    /// It has a term for `eval`.
    Term,
    /// It is the one term of its file.
    WholeFile,
    /// It has nothing to evaluate.
    Question,
}

/// What is evaluated.
pub enum Subject<'a, Claim> {
    /// The term of this claim.
    Term(&'a Claim),
    /// The last definition, which is the variable with this index.
    Definition(u32),
}

/// Does what the reporter's options ask for.
pub fn run<S: Session>(report: Reporter<'_>, mut session: S) -> Result<(), Abort> {
    resume(report, &mut session)
}

/// The same, in a session that can go on with another file.
pub fn resume<S: Session>(report: Reporter<'_>, session: &mut S) -> Result<(), Abort> {
    let (mut exits, mut has_ended) = (Vec::new(), false);
    let mut progress = Progress::default();
    // An error in the text counts even where checking has ended before it.
    while let Some(claim) = session.read().transpose()? {
        if has_ended {
            continue;
        }
        let statement = session.statement(&claim);
        match decide(report, session, &claim, statement) {
            Ok(()) => progress.note(report, session, &claim, statement),
            Err(Abort::Shown(exit)) => {
                exits.push(exit);
                has_ended = matches!(statement.role, Role::Declaration(_) | Role::Definition);
            }
            Err(fatal) => return Err(fatal),
        }
        if exits.len() == MAX_ERRORS {
            complain(&format!("note: {}: stopping after {MAX_ERRORS} errors", report.source.name));
            has_ended = true;
        }
    }
    match exits.into_iter().max() {
        Some(worst) => Err(Abort::Shown(worst)),
        None => progress.close(report, session),
    }
}

fn decide<S: Session>(
    report: Reporter<'_>,
    session: &mut S,
    claim: &S::Claim,
    statement: Statement,
) -> Result<(), Abort> {
    let PerKernel { fast, reference } = session.ask(claim);
    match &reference {
        _ if !report.options.derivation || statement.meaning.is_some() => {}
        Some(Ok((_, Some(derivation)))) => {
            report.derivation(statement.span, session.lines(derivation))?;
        }
        Some(Err(Failure::Rejected(error))) => {
            let reason = session.explain_briefly(claim, error);
            report.remark(statement.span, &format!("no derivation: {reason}"))?;
        }
        _ => {}
    }
    let reference = reference.map(|answer| answer.map(|(found, _)| found));
    let explain = |error: &S::Error| session.explain(claim, error);
    let found = report.verdict(statement, PerKernel { fast, reference }, S::agree, explain)?;
    session.record(claim, found)?;
    if report.evaluates() && matches!(statement.role, Role::Term | Role::WholeFile) {
        session.evaluate(statement.span, Subject::Term(claim))?;
    }
    Ok(())
}

/// What the end of a file needs to know of the claims before it.
#[derive(Default)]
struct Progress {
    claims: usize,
    has_term: bool,
    /// The last definition, and how many variables have followed it.
    definition: Option<(Span, u32)>,
    /// The closing line of a file that is one term.
    typing: Option<String>,
}

impl Progress {
    fn note<S: Session>(
        &mut self,
        report: Reporter<'_>,
        session: &mut S,
        claim: &S::Claim,
        statement: Statement,
    ) {
        self.claims += 1;
        match statement.role {
            Role::Declaration(count) => self.definition.iter_mut().for_each(|it| it.1 += count),
            Role::Definition => self.definition = Some((statement.span, 0)),
            Role::WholeFile if report.options.purpose == Purpose::Check => {
                let ty = session.type_of(claim).map(|ty| format!(": {ty}"));
                self.typing = Some(format!("well typed{}", ty.unwrap_or_default()));
            }
            Role::Term | Role::WholeFile => self.has_term = true,
            Role::Question => {}
        }
    }

    fn close(self, report: Reporter<'_>, session: &mut impl Session) -> Result<(), Abort> {
        match (report.options.purpose, self.definition) {
            (Purpose::Check, _) => report.summary(&self.typing.unwrap_or(match self.claims {
                1 => "1 claim holds".to_owned(),
                count => format!("{count} claims hold"),
            })),
            (Purpose::Prepare, _) => Ok(()),
            (Purpose::Evaluate, _) if self.has_term => Ok(()),
            (Purpose::Evaluate, Some((span, index))) => {
                session.evaluate(span, Subject::Definition(index))
            }
            (Purpose::Evaluate, None) => Err(report.refuse("has no term to evaluate")),
        }
    }
}
