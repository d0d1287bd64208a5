//! What the files of `sized` and of `subtyping` have in common: their errors, and how their results are shown.

use crate::front::reporter::{MAX_OUTPUT, MAX_TYPE};
use crate::front::verdict::{Answers, Diagnostic};
use crate::front::{Job, Reporter, Stop};
use crate::output::{Exit, print};
use lemmafuzz_reference::sized::Derivation;
use lemmafuzz_syntax::sized::{Failure, Located, Printer, ReadError, Term, Type};
use lemmafuzz_syntax::{Name, OutOfFuel, Span};

/// The parser also finds what is ill formed, such as an unknown datatype.
pub fn unread(report: Reporter<'_>, ReadError { error, ill_formed, .. }: &ReadError) -> Stop {
    let exit = if *ill_formed { Exit::Failure } else { Exit::Usage };
    report.show(exit, error.span, &error.message, &[])
}

/// What a kernel answers, if it was asked.
type Answer<T> = Option<Result<T, Failure>>;

/// Says what the kernels have found in one growing context.
pub struct Voice<'a> {
    pub report: Reporter<'a>,
    printer: Printer,
    /// The variables of the context that the printer has not needed yet.
    unprinted: Vec<Name>,
    /// The last definition, and how many variables have followed it.
    definition: Option<(Span, u32)>,
    has_checked: bool,
}

impl<'a> Voice<'a> {
    pub fn new(report: Reporter<'a>, printer: Printer) -> Self {
        Self { report, printer, unprinted: Vec::new(), definition: None, has_checked: false }
    }

    /// Notes a variable of the context, and if it is defined, where.
    pub fn declare(&mut self, name: &Name, definition: Option<Span>) {
        let earlier = self.definition.map(|(span, index)| (span, index + 1));
        self.definition = definition.map(|span| (span, 0)).or(earlier);
        self.unprinted.push(name.clone());
    }

    /// Lends a printer for the context, and takes back what is bound in it meanwhile.
    fn print<T>(&mut self, write: impl FnOnce(&mut Printer) -> T) -> T {
        self.unprinted.drain(..).for_each(|name| drop(self.printer.bind(&name)));
        let (depth, written) = (self.printer.depth(), write(&mut self.printer));
        self.printer.leave(depth);
        written
    }

    /// The type, unless the claim is rightly rejected.
    pub fn verdict(
        &mut self,
        (claim, holds): (Span, bool),
        subject: &Located,
        (fast, reference): (Answer<Type>, Answer<Derivation>),
    ) -> Result<Option<Type>, Stop> {
        let report = self.report;
        match reference.as_ref().filter(|_| report.options.derivation) {
            Some(Ok(derivation)) => {
                self.print(|it| report.derivation(claim, derivation.lines(it)))?
            }
            Some(Err(Failure::Rejected(error))) => report.no_derivation(claim, || {
                error.problem.message(&report.quote(subject.locate(error.position)))
            })?,
            _ => {}
        }
        let reference = reference.map(|answer| answer.map(|it| it.ty().clone()));
        report
            .verdict((claim, holds), [fast, reference], |failure| explain(report, failure, subject))
    }

    /// After a `check` that holds, prints the type if it was inferred. Returns whether the term is to be evaluated.
    pub fn checked(&mut self, claim: Span, inferred: Option<&Type>) -> Result<bool, Stop> {
        self.has_checked = true;
        if let Some(ty) = inferred.filter(|_| self.report.options.job == Job::Check) {
            print(&format!("{}: {}", self.report.place(claim), ty.abbreviated(MAX_TYPE)))?;
        }
        Ok(self.report.evaluates())
    }

    /// The last definition, if it is to be evaluated because nothing was checked.
    pub fn last_subject(&self) -> Result<Option<(Span, Term)>, Stop> {
        match self.definition {
            _ if self.has_checked || !self.report.evaluates() => Ok(None),
            Some((span, index)) => Ok(Some((span, Term::var(index)))),
            None => Err(self.report.nothing_to_evaluate()),
        }
    }

    pub fn normal_form(
        &mut self,
        claim: Span,
        answers: Answers<Term, OutOfFuel>,
    ) -> Result<(), Stop> {
        let normal = self.report.normal_form(claim, answers, || None)?;
        let text = self.print(|printer| printer.term_within(&normal, MAX_OUTPUT));
        self.report.result(claim, &text)
    }
}

fn explain(report: Reporter<'_>, failure: &Failure, subject: &Located) -> Option<Diagnostic> {
    let (Failure::Rejected(error) | Failure::Undecided(error)) = failure else { return None };
    let span = subject.locate(error.position);
    let message = error.problem.message(&report.quote(span));
    Some(match failure {
        Failure::Rejected(_) => Diagnostic::new(span, message),
        _ => Diagnostic::new(span, "give some `letrec` here its type, in a `def` or an annotation")
            .noting([format!("with the types that were tried, {message}")]),
    })
}
