//! What each calculus adds to the command line: deciding the claims of its files, and showing its systems.

mod domain_free;
mod lang;
mod lf;
pub mod pts;
mod reporter;
mod sized;
mod stream;
pub mod subtyping;
mod verdict;

pub use reporter::{Job, Options, Reporter, Stop};

use lemmafuzz_properties::{Error, SystemChoice};

pub trait Front {
    /// Reads the reporter's file and does its job.
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop>;

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error>;
}

pub fn front(calculus: &str) -> Result<&'static dyn Front, Error> {
    match calculus {
        "pts" => Ok(&pts::Pts),
        "lang" => Ok(&lang::Lang),
        "domain-free" => Ok(&domain_free::DomainFree),
        "sized" => Ok(&sized::SizedTypes),
        "subtyping" => Ok(&subtyping::Subtyping),
        "lf" => Ok(&lf::Lf),
        _ => Err(Error::Usage(format!("the calculus `{calculus}` has no files"))),
    }
}
