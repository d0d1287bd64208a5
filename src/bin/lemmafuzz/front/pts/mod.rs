//! Files and systems of `pts`.

mod claims;
mod describe;
mod foreign;

use super::{Front, Reporter, Stop};
use claims::Session;
use lemmafuzz_properties::pts::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::pts::{Claims, File};

pub struct Pts;

fn open(report: Reporter<'_>) -> Result<Claims<'_>, Stop> {
    let system = report.options.system.as_ref();
    let chosen = system_of(system.unwrap_or(&SystemChoice::Named("coc".to_owned())))?;
    let choose = |header: Option<_>| header.filter(|_| system.is_none()).unwrap_or(chosen);
    Claims::new(&report.source.text, choose)
        .map_err(|error| report.misspelled(&error, foreign::note))
}

pub fn read(report: Reporter<'_>) -> Result<File, Stop> {
    open(report)?.into_file().map_err(|error| report.misspelled(&error, foreign::note))
}

impl Front for Pts {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let claims = open(report)?;
        let system = claims.system().clone();
        report.stream(claims, Claims::is_bare, Session::new(report, &system)?)
    }

    fn describe(&self, system: &SystemChoice, json: bool) -> Result<String, Error> {
        let system = system_of(system)?;
        Ok(if json { describe::json(&system) } else { describe::text(&system) })
    }
}
