//! How `check` and `eval` speak, in every calculus. Results go to standard output, and diagnostics to standard error.

use crate::arguments::Kernels;
use crate::input::Source;
use crate::output::{Exit, complain, print};
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_reports::printable;
use lemmafuzz_syntax::{Fuel, Line, Span, SyntaxError};

/// The most bytes of a normal form that are printed.
pub const MAX_OUTPUT: usize = 64 << 20;

/// The most bytes of a derivation that are printed. Each line repeats its context, so the text grows quadratically.
const MAX_DERIVATION: usize = 8 << 20;

/// The most bytes of an inferred type that are printed.
pub const MAX_TYPE: usize = 10_000;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Job {
    #[default]
    Check,
    /// Prints the normal form of each term that is checked, or if there is none, of the last definition.
    Evaluate,
    /// Prints nothing but errors, for a command that goes on to do something else with the file.
    Prepare,
}

/// The flags of `check` and `eval`.
#[derive(Default)]
pub struct Options {
    pub job: Job,
    /// It overrides a file's header.
    pub system: Option<SystemChoice>,
    pub kernels: Option<Kernels>,
    pub fuel: Option<u64>,
    pub derivation: bool,
}

/// Why a claim or a file has no verdict, or the wrong one.
pub enum Stop {
    /// The user has been told.
    Shown(Exit),
    Fatal(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Fatal(error)
    }
}

impl Stop {
    pub fn exit(result: Result<(), Stop>) -> Exit {
        match result {
            Ok(()) => Exit::Success,
            Err(Stop::Shown(exit)) => exit,
            Err(Stop::Fatal(error)) => Exit::of_error(&error),
        }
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
        self.options.job == Job::Evaluate
    }

    pub fn uses_fast(&self) -> bool {
        self.options.kernels != Some(Kernels::Reference)
    }

    pub fn uses_reference(&self) -> bool {
        self.options.derivation || self.options.kernels.is_some_and(|it| it != Kernels::Fast)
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

    pub fn show(&self, exit: Exit, span: Span, title: &str, notes: &[String]) -> Stop {
        complain(&self.source.diagnostic(span, title, notes));
        Stop::Shown(exit)
    }

    pub fn unreadable(&self, error: &SyntaxError) -> Stop {
        self.show(Exit::Usage, error.span, &error.message, &[])
    }

    /// The same, with a note on what the writer may have meant by an unexpected token.
    pub fn misspelled(&self, error: &SyntaxError, hint: Hint) -> Stop {
        let note =
            hint(&self.source.text, error.span).filter(|_| error.message.starts_with("expected"));
        self.show(Exit::Usage, error.span, &error.message, note.as_slice())
    }

    pub fn nothing_to_evaluate(&self) -> Stop {
        Error::Usage(format!("{} has no term to evaluate", self.source.name)).into()
    }

    /// The last line of `check`, for a file of claims.
    pub fn all_hold(&self, count: usize) -> Result<(), Stop> {
        self.summary(&format!("{count} {}", if count == 1 { "claim holds" } else { "claims hold" }))
    }

    /// The last line of `check`, for a file that is one term.
    pub fn well_typed(&self, ty: impl FnOnce() -> Option<String>) -> Result<(), Stop> {
        let ty = (self.options.job == Job::Check).then(ty).flatten();
        self.summary(&ty.map_or("well typed".to_owned(), |ty| format!("well typed: {ty}")))
    }

    fn summary(&self, text: &str) -> Result<(), Stop> {
        if self.options.job == Job::Check {
            print(&format!("{}: {text}", self.source.name))?;
        }
        Ok(())
    }

    /// With `--derivation`, prints one.
    pub fn derivation(&self, claim: Span, lines: impl Iterator<Item = Line>) -> Result<(), Stop> {
        if !self.options.derivation {
            return Ok(());
        }
        print(&format!("{}: derivation", self.place(claim)))?;
        let mut room = MAX_DERIVATION;
        for (Line { depth, rule, judgment, repeats }, number) in lines.zip(1..) {
            let earlier = repeats.map(|first| format!(", as in {}", first + 1)).unwrap_or_default();
            let bars = "│ ".repeat(depth.min(60));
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

    /// With `--derivation`, says why there is none.
    pub fn no_derivation(&self, claim: Span, reason: impl FnOnce() -> String) -> Result<(), Stop> {
        if self.options.derivation {
            print(&format!("{}: no derivation: {}", self.place(claim), reason()))?;
        }
        Ok(())
    }

    /// Prints a normal form. Precondition: it was abbreviated at no less than [`MAX_OUTPUT`] bytes.
    pub fn result(&self, claim: Span, text: &str) -> Result<(), Stop> {
        if text.len() > MAX_OUTPUT {
            let limit = MAX_OUTPUT >> 20;
            let title = format!("the normal form is longer than the limit of {limit} MiB");
            return Err(self.show(Exit::Usage, claim, &title, &[]));
        }
        Ok(print(text).map(drop)?)
    }
}
