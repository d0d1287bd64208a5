//! How `check` and `eval` speak, in every calculus. Results go to standard output, and diagnostics to standard error.

use crate::arguments::Kernels;
use crate::input::Source;
use crate::output::{Exit, complain, print};
use lemmafuzz_campaign::{Error, SystemChoice};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::{Fuel, Line, Span, SyntaxError};

/// The most bytes of a normal form that are printed.
pub const MAX_OUTPUT: usize = 64 << 20;

/// The most bytes of a derivation that are printed. Each line repeats its context, so the text grows quadratically.
const MAX_DERIVATION: usize = 8 << 20;

/// The deepest that a line of a derivation is indented.
const MAX_INDENT: usize = 60;

/// The most bytes of an inferred type that are printed.
pub const MAX_TYPE: usize = 10_000;

/// Why a file is read.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Purpose {
    #[default]
    Check,
    /// To print the normal form of each term that is checked, or if there is none, of the last definition.
    Evaluate,
    /// To print nothing but errors, for a command that goes on to do something else with the file.
    Prepare,
}

/// The flags of `check` and `eval`.
#[derive(Clone, Default)]
pub struct Options {
    pub purpose: Purpose,
    /// It overrides a file's header.
    pub system: Option<SystemChoice>,
    pub kernels: Option<Kernels>,
    pub fuel: Option<u64>,
    pub derivation: bool,
}

/// Why the work on a claim or a file ends early.
pub enum Abort {
    /// The user has been told.
    Shown(Exit),
    Fatal(Error),
}

impl From<Error> for Abort {
    fn from(error: Error) -> Self {
        Abort::Fatal(error)
    }
}

impl Abort {
    pub fn exit(result: Result<(), Abort>) -> Exit {
        match result {
            Ok(()) => Exit::Success,
            Err(Abort::Shown(exit)) => exit,
            Err(Abort::Fatal(error)) => Exit::of_error(&error),
        }
    }
}

/// An error at a place in the file.
#[derive(Clone)]
pub struct Diagnostic {
    pub span: Span,
    pub title: String,
    notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(span: Span, title: impl Into<String>) -> Self {
        Self { span, title: title.into(), notes: Vec::new() }
    }

    pub fn noting(mut self, note: Option<impl Into<String>>) -> Self {
        self.notes.extend(note.map(Into::into));
        self
    }
}

/// What to say of the token at this place in a text.
pub type Hint = fn(&str, Span) -> Option<String>;

/// One file, and what is to be done with it.
#[derive(Clone, Copy)]
pub struct Reporter<'a> {
    pub source: &'a Source,
    pub options: &'a Options,
}

impl Reporter<'_> {
    pub fn fuel(&self, default: Fuel) -> Fuel {
        self.options.fuel.map_or(default, Fuel::new)
    }

    pub fn evaluates(&self) -> bool {
        self.options.purpose == Purpose::Evaluate
    }

    pub fn place(&self, span: Span) -> String {
        format!("{}:{}", self.source.name, self.source.line(span))
    }

    /// The start of some text of the file, on one line.
    pub fn quote(&self, span: Span) -> String {
        const LENGTH: usize = 80;
        let words = self.source.text[span.range()].split_whitespace();
        let mut characters = words.flat_map(|word| " ".chars().chain(word.chars())).skip(1);
        let start = printable(&String::from_iter(characters.by_ref().take(LENGTH)));
        if characters.next().is_some() { start + "…" } else { start }
    }

    pub fn unbound(&self, span: Span) -> Diagnostic {
        Diagnostic::new(span, format!("unbound name `{}`", self.quote(span)))
    }

    pub fn show(&self, exit: Exit, Diagnostic { span, title, notes }: Diagnostic) -> Abort {
        complain(&self.source.diagnostic(span, &title, &notes));
        Abort::Shown(exit)
    }

    pub fn unreadable(&self, error: SyntaxError) -> Abort {
        self.misspelled(error, |_, _| None)
    }

    /// The same, with a note on what the writer may have meant by an unexpected token.
    pub fn misspelled(&self, SyntaxError { span, message, .. }: SyntaxError, hint: Hint) -> Abort {
        let note = hint(&self.source.text, span).filter(|_| message.starts_with("expected"));
        self.show(Exit::Usage, Diagnostic::new(span, message).noting(note))
    }

    /// Bad usage, in a sentence whose subject is the file.
    pub fn refuse(&self, predicate: &str) -> Abort {
        Error::Usage(format!("{} {predicate}", self.source.name)).into()
    }

    /// Prints a line about the whole file.
    pub fn summary(&self, text: &str) -> Result<(), Abort> {
        Ok(print(&format!("{}: {text}", self.source.name)).map(drop)?)
    }

    /// Prints a line about one claim.
    pub fn remark(&self, claim: Span, text: &str) -> Result<(), Abort> {
        Ok(print(&format!("{}: {text}", self.place(claim))).map(drop)?)
    }

    pub fn derivation(&self, claim: Span, lines: impl Iterator<Item = Line>) -> Result<(), Abort> {
        self.remark(claim, "derivation")?;
        let mut room = MAX_DERIVATION;
        for (Line { depth, rule, judgment, repeats }, number) in lines.zip(1..) {
            let earlier = repeats.map(|first| format!(", as in {}", first + 1)).unwrap_or_default();
            let bars = "│ ".repeat(depth.min(MAX_INDENT));
            let text = format!("{number:>5}  {bars}{judgment}   ({rule}{earlier})");
            room = room.checked_sub(text.len()).ok_or_else(|| {
                let (place, limit) = (self.place(claim), MAX_DERIVATION >> 20);
                Error::Usage(format!(
                    "{place}: the derivation is longer than the limit of {limit} MiB; without --derivation, the file is checked"
                ))
            })?;
            if !print(&text)? {
                break;
            }
        }
        Ok(())
    }

    /// Prints a normal form. Precondition: it was abbreviated at no less than [`MAX_OUTPUT`] bytes.
    pub fn result(&self, claim: Span, text: &str) -> Result<(), Abort> {
        if text.len() > MAX_OUTPUT {
            let limit = MAX_OUTPUT >> 20;
            let title = format!("the normal form is longer than the limit of {limit} MiB");
            return Err(self.show(Exit::Usage, Diagnostic::new(claim, title)));
        }
        Ok(print(text).map(drop)?)
    }
}
