//! What the files of `sized` and of `subtyping` have in common: their errors, and how their results are shown.

use super::reporter::{MAX_OUTPUT, MAX_TYPE};
use super::verdict::PerKernel;
use super::{Abort, Diagnostic, Purpose, Reporter, verdict};
use crate::output::Exit;
use lemmafuzz_reference::algebraic::Derivation;
use lemmafuzz_syntax::algebraic::{self, Located, Printer, ReadError, Term, Type, TypeError};
use lemmafuzz_syntax::{Failure, Name, OutOfFuel, Span};

/// A kernel finds a type for a term, and nothing for a declaration. Errors are short, and put into words at once.
pub type Answers = verdict::Answers<Option<Type>, Derivation, Diagnostic>;

/// The parser also finds what is ill formed, such as an unknown datatype.
pub fn unreadable(report: Reporter<'_>, ReadError { error, ill_formed, .. }: ReadError) -> Abort {
    let exit = if ill_formed { Exit::Failure } else { Exit::Usage };
    report.show(exit, Diagnostic::new(error.span, error.message))
}

/// The answers on a declaration, which has no type and no derivation.
pub fn on_declaration(answers: PerKernel<Result<(), Failure<Diagnostic>>>) -> Answers {
    PerKernel {
        fast: answers.fast.map(|answer| answer.map(|()| None)),
        reference: answers.reference.map(|answer| answer.map(|()| (None, None))),
    }
}

/// The answers on a term.
pub fn on_term(
    report: Reporter<'_>,
    subject: &Located,
    fast: Option<Result<Type, algebraic::Failure>>,
    reference: Option<Result<Derivation, algebraic::Failure>>,
) -> Answers {
    let explain = |error: &TypeError| {
        let span = subject.locate(error.position);
        Diagnostic::new(span, error.problem.message(&report.quote(span)))
    };
    let explained = |failure| match failure {
        Failure::Rejected(error) => Failure::Rejected(explain(&error).into()),
        Failure::Undecided(error) => {
            let Diagnostic { span, title, .. } = explain(&error);
            let advice = "give some `letrec` here its type, in a `def` or an annotation";
            let note = format!("with the types that were tried, {title}");
            Failure::Undecided(Diagnostic::new(span, advice).noting(Some(note)).into())
        }
        Failure::OutOfFuel(spent) => Failure::OutOfFuel(spent),
        Failure::InvalidStep(reason) => Failure::InvalidStep(reason),
    };
    let typed = |derivation: Derivation| (Some(derivation.ty().clone()), Some(derivation));
    PerKernel {
        fast: fast.map(|answer| answer.map(Some).map_err(explained)),
        reference: reference.map(|answer| answer.map(typed).map_err(explained)),
    }
}

/// Prints the type of a `check` that gives none.
pub fn show_type(report: Reporter<'_>, claim: Span, ty: &Type) -> Result<(), Abort> {
    match report.options.purpose {
        Purpose::Check => report.remark(claim, &ty.abbreviated(MAX_TYPE)),
        Purpose::Evaluate | Purpose::Prepare => Ok(()),
    }
}

/// A printer for a growing context. It learns the names only once it is used, which `check` seldom does.
pub struct LazyPrinter {
    printer: Printer,
    /// The variables of the context that it has. A derivation leaves more than these bound.
    depth: usize,
    pending: Vec<Name>,
}

impl LazyPrinter {
    pub fn new(printer: Printer) -> Self {
        Self { depth: printer.depth(), printer, pending: Vec::new() }
    }

    pub fn declare(&mut self, name: &Name) {
        self.pending.push(name.clone());
    }

    pub fn get(&mut self) -> &mut Printer {
        self.printer.leave(self.depth);
        self.pending.drain(..).for_each(|name| drop(self.printer.bind(&name)));
        self.depth = self.printer.depth();
        &mut self.printer
    }

    pub fn show_normal_form(
        &mut self,
        report: Reporter<'_>,
        span: Span,
        forms: PerKernel<Result<Term, OutOfFuel>>,
    ) -> Result<(), Abort> {
        let normal = report.normal_form(span, forms, || None)?;
        report.result(span, &self.get().term_within(&normal, MAX_OUTPUT))
    }
}
