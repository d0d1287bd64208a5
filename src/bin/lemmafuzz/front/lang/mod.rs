//! Files and systems of `lang`.

mod claims;

use super::{Front, Reporter, Stop, front};
use claims::Session;
use lemmafuzz_properties::lang::system_of;
use lemmafuzz_properties::{Error, SystemChoice};
use lemmafuzz_syntax::lang::Claims;

pub struct Lang;

impl Front for Lang {
    fn run(&self, report: Reporter<'_>) -> Result<(), Stop> {
        let (chosen, default) = (&report.options.system, SystemChoice::Named("coc".to_owned()));
        let given = system_of(chosen.as_ref().unwrap_or(&default))?;
        let claims = Claims::new(&report.source.text, &given, chosen.is_none());
        let claims = claims.map_err(|error| report.unreadable(&error))?;
        let system = claims.system().clone();
        report.stream(claims, Claims::is_bare, Session::new(report, &system))
    }

    fn describe(&self, choice: &SystemChoice, json: bool) -> Result<String, Error> {
        let system = system_of(choice)?;
        let (label, source) = (system.label(), system.pure().to_string());
        let specification =
            front("pts")?.describe(&SystemChoice::Header { label, source }, json)?;
        let (star, restricted) = (system.pure().sort_name(system.star()), system.is_restricted());
        if json {
            let mut value: serde_json::Value = serde_json::from_str(&specification)
                .map_err(|error| Error::Usage(error.to_string()))?;
            (value["star"], value["restricted"]) = (star.into(), restricted.into());
            return Ok(value.to_string());
        }
        let conversion = match (restricted, system.separates_terms()) {
            (true, true) => {
                "Only terms recurse or come from a case, and no type depends on a term."
            }
            (true, false) => {
                "Only terms recurse or come from a case, but a type may depend on a term that diverges."
            }
            (false, _) => {
                "Types may recurse and come from a case, so checking may run out of fuel."
            }
        };
        Ok(format!("{specification}\nInt and data types have the sort {star}. {conversion}\n"))
    }
}
