//! What each calculus adds to the command line: deciding the claims of its files, and showing its systems.

mod algebraic;
mod domain_free;
mod driver;
pub mod inductive;
mod lang;
pub mod lf;
pub mod pts;
mod reporter;
mod sized;
pub mod subtyping;
mod verdict;

pub use reporter::{Abort, Diagnostic, Options, Purpose, Reporter};

use lemmafuzz_campaign::{Error, SystemChoice};

/// Each calculus's module has one, named `FRONT`.
pub struct Front {
    calculus: &'static str,
    /// Reads the reporter's file, and hands it to [`driver::run`].
    pub run: fn(Reporter<'_>) -> Result<(), Abort>,
    /// What `lemmafuzz system` prints, as text or with `true`, as JSON.
    pub describe: fn(&SystemChoice, bool) -> Result<String, Error>,
}

macro_rules! fronts {
    ($($(#[$built:meta])? $module:ident,)*) => {
        &[$($(#[$built])? $module::FRONT),*]
    };
}

const FRONTS: &[Front] = lemmafuzz::with_calculi!(fronts);

pub fn front(calculus: &str) -> Result<&'static Front, Error> {
    let found = FRONTS.iter().find(|front| front.calculus == calculus);
    found.ok_or_else(|| Error::Usage(format!("the calculus `{calculus}` has no files")))
}
